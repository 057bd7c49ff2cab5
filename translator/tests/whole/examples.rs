//! The commands that the help and the manual show, run by a shell.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use pretty_assertions::assert_eq;

use crate::support::command::{BINARY, Finished, SAMPLES, finish, has_cc, words};

/// Runs a line in a new folder that holds the samples, with standard error in standard output.
fn shell(line: &str) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    for sample in fs::read_dir(SAMPLES).unwrap().map(Result::unwrap) {
        fs::copy(sample.path(), folder.path().join(sample.file_name())).unwrap();
    }
    let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("exec 2>&1; {line}")]).current_dir(&folder);
    finish(shell.env("PATH", path).env("NO_COLOR", "1"), "")
}

#[test]
fn every_help_text_has_examples_that_work() {
    for command in ["", "run", "emit", "check", "explore", "completions"] {
        let help = finish(&mut words(&format!("{command} --help")), "").output();
        let (_, examples) = help.split_once("Examples:\n").expect(&help);
        for example in examples.lines() {
            let run = shell(example);
            assert_eq!(run.status, 0, "{example}\n{}", run.stdout);
        }
    }
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let pages = ["translator", "dragon", "klein", "tac", "optimiser", "machine", "tm", "c"];
    for page in pages.map(|page| format!("../docs/{page}.md")).into_iter().chain(["README.md".into()]) {
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(&page)).unwrap();
        for block in text.split("```console").skip(1) {
            let (block, _) = block.split_once("\n```").unwrap();
            for example in block.split("\n$ ").skip(1).filter(|line| has_cc() || !line.contains(" cc ")) {
                let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
                assert_eq!(shell(line).stdout.trim_end(), shown.trim_end(), "{page}: {line}");
            }
        }
    }
}
