//! Property tests of the passes, run on definitions given as text.

mod analyses;
mod compiled;
mod contextual;
mod damage;
mod interpreter;
mod large;
mod random;
mod regexes;
mod showing;
mod spelt_out;

use std::fs;
use std::path::Path;
use std::process::Command;

use proc_macro2::TokenStream;
use quote::quote;

use crate::checked::Checked;
use crate::compile::check;
use crate::lower::lower;
use crate::notation::{Reading, read};

const PROFILE: &str = "profile.dev = { debug = false, incremental = false }";

fn macro_input(definition: &TokenStream) -> TokenStream {
    quote!([::sdd_runtime] { #definition })
}

/// What the passes make of a definition, and their messages.
pub fn checked(definition: &str) -> (Checked, Vec<String>) {
    let mut errors = Vec::new();
    let Reading::Whole(parts, runtime) = read(macro_input(&definition.parse().unwrap()), &mut errors) else {
        panic!("not a whole grammar: {definition}")
    };
    let checked = check(lower(&parts, &runtime, &mut errors), &mut errors).unwrap();
    (checked, errors.into_iter().map(|error| error.message).collect())
}

/// Compiles and runs a user's program. It shares this build's folder, and so most dependencies.
fn run_program(name: &str, main: &str) {
    let (folder, root) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join(".."));
    let runtime = root.join("sdd-runtime");
    let manifest = format!(
        "package = {{ name = {name:?}, edition = \"2024\" }}\ndependencies.sdd-runtime.path = {runtime:?}\n{PROFILE}"
    );
    fs::create_dir(folder.path().join("src")).unwrap();
    fs::write(folder.path().join("src/main.rs"), main).unwrap();
    fs::write(folder.path().join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();

    let target = std::env::current_exe().unwrap().ancestors().nth(3).unwrap().to_owned();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--quiet", "--offline", "--target-dir"]).arg(target).current_dir(folder.path());
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
