//! Every compile error. `TRYBUILD=overwrite cargo test --test ui` rewrites the expected messages.

#[path = "common/rustc.rs"]
mod rustc;

use std::collections::HashSet;
use std::path::Path;

use serde_json::Value;

#[test]
fn messages() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}

#[test]
fn the_readme_shows_a_real_message() {
    let readme = include_str!("../README.md");
    assert!(readme.contains(include_str!("ui/readme.stderr")));
    let mut productions = include_str!("ui/readme.rs").lines().filter(|line| line.contains("->"));
    assert!(productions.all(|line| readme.contains(line.trim())));
}

/// cargo hides a repeated error, and so does rustc unless it is incremental. An editor shows it twice.
#[test]
fn an_editor_gets_each_error_once_and_at_its_own_place() {
    let files = ["arrows", "collections", "locals", "names", "on_demand", "parameters", "together", "trees"];
    let ui = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/ui");
    let modules = files.map(|name| format!("#[path = {:?}] mod {name};", ui.join(name).with_extension("rs")));
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("lib.rs");
    std::fs::write(&root, modules.concat()).unwrap();
    let mut rustc = rustc::rustc(&root);
    rustc.args(["--crate-type=lib", "--emit=metadata", "--error-format=json", "-Cincremental=state"]);
    let output = rustc.current_dir(&folder).output().unwrap();

    let records = serde_json::Deserializer::from_slice(&output.stderr).into_iter::<Value>();
    let mut seen = HashSet::new();
    for message in records.map(Result::unwrap).filter(|own| own["level"] == "error") {
        let shown = message["rendered"].as_str().unwrap();
        for span in message["spans"].as_array().unwrap().iter().filter(|span| span["is_primary"] == true) {
            assert!(
                !span["text"][0]["text"].as_str().unwrap().starts_with("sdd!"),
                "on all of a grammar: {shown}"
            );
        }
        assert!(seen.insert(shown.to_owned()), "twice: {shown}");
    }
    assert!(seen.len() > 50, "{}", String::from_utf8_lossy(&output.stderr));
}
