//! Property tests of the passes, run on definitions given as text.

mod analyses;
mod collections;
mod compiled;
mod contextual;
mod damage;
mod interpreter;
mod large;
mod random;
mod regexes;
#[path = "../../../tests/common/rustc.rs"]
mod rustc;
#[path = "../../../tests/common/seeds.rs"]
mod seeds;
mod showing;
mod spelt_out;
mod tables;

use std::fs;
use std::process::Command;

use proc_macro2::TokenStream;
use quote::quote;

use crate::checked::Checked;
use crate::compile::check;
use crate::lower::lower;
use crate::notation::{Reading, read};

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

/// Compiles and runs a user's program.
fn run_program(main: &str) {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("main.rs");
    fs::write(&source, main).unwrap();
    for mut step in [rustc::rustc(&source), Command::new(folder.path().join("main"))] {
        let output = step.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}
