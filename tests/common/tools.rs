//! What pictures are checked against: other programs, and the images of the manual.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io, thread};

/// The first of the programs that is on the `PATH`. Without one the test is to be skipped.
pub fn find(names: &[&str]) -> Option<PathBuf> {
    let folders: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let mut candidates = names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    let found = candidates.find(|path| path.is_file());
    if found.is_none() {
        skip(names[0]);
    }
    found
}

/// Says that a test is skipped for lack of a program, or fails it if `SDD_REQUIRE_TOOLS` is set.
pub fn skip(program: &str) {
    assert!(env::var_os("SDD_REQUIRE_TOOLS").is_none(), "`{program}` is not installed");
    let test = thread::current().name().unwrap_or("a test").to_owned();
    // The test harness would swallow `eprintln!`.
    let notice = format!("SKIPPED {test}: `{program}` is not installed\n");
    io::stderr().write_all(notice.as_bytes()).unwrap();
}

/// What Graphviz makes of a DOT text, which it must take without a word.
pub fn graphviz(dot: &str, format: &str) -> Option<String> {
    let (program, folder) = (find(&["dot"])?, tempfile::tempdir().unwrap());
    let file = folder.path().join("graph.dot");
    fs::write(&file, dot).unwrap();
    let output = Command::new(program).arg(format!("-T{format}")).arg(file).output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && complaint.is_empty(), "{complaint}\n{dot}");
    Some(String::from_utf8(output.stdout).unwrap())
}

/// Holds an image in `docs/` to what is drawn now. `SDD_UPDATE_PICTURES=1` rewrites it instead.
pub fn assert_manual_shows(file: &str, svg: &str) {
    let mut folders = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().map(|folder| folder.join("docs"));
    let path = folders.find(|docs| docs.is_dir()).unwrap().join(file);
    if env::var_os("SDD_UPDATE_PICTURES").is_some() {
        fs::write(&path, svg).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap();
    assert!(committed.lines().eq(svg.lines()), "docs/{file} is stale: test with SDD_UPDATE_PICTURES=1");
}
