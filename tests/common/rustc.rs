//! Compiles a user's program against the runtime that this build has made. A package of its own would
//! build the macro again, as its dependencies get other features there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::Value;

static RUNTIME: LazyLock<PathBuf> = LazyLock::new(|| {
    // An example has the tests' features, so after `cargo test` there is nothing to build.
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().find(|own| own.join("examples").is_dir());
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--offline", "--example=calculator", "--message-format=json"]);
    let output = cargo.current_dir(root.unwrap()).output().unwrap();
    let mut records = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().flatten();
    let runtime =
        records.find(|record| record["target"]["name"] == "sdd_runtime" && record["filenames"].is_array());
    let runtime = runtime.unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    runtime["filenames"][0].as_str().unwrap().into()
});

/// The compiler, for a crate whose root is this file. Its output stands beside that.
pub fn rustc(root: &Path) -> Command {
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.arg(root).args(["--edition=2024", "--out-dir"]).arg(root.parent().unwrap());
    rustc.arg("-L").arg(RUNTIME.parent().unwrap()).arg(format!("--extern=sdd_runtime={}", RUNTIME.display()));
    rustc
}
