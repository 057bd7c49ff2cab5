//! A user's package in a folder of its own.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

/// As the workspace has it, so that what is built there serves here.
const PROFILE: &str = "profile.dev = { debug = false, incremental = false }";

/// A library that depends on `sdd-runtime`. Its root is the file `lib.rs`.
pub fn create(name: &str, files: &[(&str, &str)]) -> TempDir {
    let (folder, ours) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
    let manifest = format!(
        "package = {{ name = {name:?}, edition = \"2024\" }}\nlib.path = \"lib.rs\"\ndependencies.sdd-runtime.path = {:?}\n{PROFILE}",
        ours.join("sdd-runtime")
    );
    for (file, text) in files.iter().chain(&[("Cargo.toml", manifest.as_str())]) {
        fs::write(folder.path().join(file), text).unwrap();
    }
    fs::copy(ours.join("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();
    folder
}

/// This build's folder. A package that shares it finds most dependencies built.
pub fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}
