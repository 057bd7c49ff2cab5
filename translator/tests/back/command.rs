//! Starts commands.

use std::io::{Seek, Write};
use std::process::Command;

const TARGETS: [&str; 4] = ["tac", "machine", "tm", "c"];

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    /// Standard output, of a command that must have succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    /// A number that `--stats` printed.
    #[track_caller]
    pub fn statistic(&self, name: &str) -> u64 {
        let value =
            self.stderr.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": ")?.parse().ok());
        value.unwrap_or_else(|| panic!("no {name} in {self:?}"))
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, parts: &[&str]) {
        assert!(
            self.status == status && parts.iter().all(|part| self.stderr.contains(part)),
            "wanted {status} and {parts:?}: {self:#?}"
        );
    }
}

pub fn finish(command: &mut Command, input: &str) -> Finished {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
    let output = command.stdin(stdin).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Finished {
        status: output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
        stdout,
        stderr,
    }
}

/// The translator with these words, and with `-e text` before any `--`.
pub fn command(words: &str, text: &str) -> Command {
    let (flags, arguments) = words.split_once(" -- ").unwrap_or((words, ""));
    let mut command = Command::new(env!("CARGO_BIN_EXE_translator"));
    command.args(flags.split_whitespace()).args(["-e", text, "--"]).args(arguments.split_whitespace());
    command
}

pub fn translator(words: &str, text: &str) -> Finished {
    finish(&mut command(words, text), "")
}

/// The translator on a file of that name.
pub fn on_file(words: &str, name: &str, text: &str, input: &str) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_translator"));
    finish(command.current_dir(folder.path()).args(words.split_whitespace()).arg(name), input)
}

/// What is printed, on one line: without comments, and with `; ` between the lines.
#[track_caller]
pub fn listing(words: &str, text: &str) -> String {
    let output = translator(words, text).output();
    let lines = output
        .lines()
        .map(|line| line.split("//").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" "));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}

/// Tests of the target `c` say so and pass where there is no C compiler.
pub fn has_cc() -> bool {
    let found = Command::new("cc").arg("--version").output().is_ok();
    if !found {
        let _ = writeln!(std::io::stderr(), "skipped: no C compiler");
    }
    found
}

pub fn targets() -> impl Iterator<Item = &'static str> {
    TARGETS.into_iter().filter(|&target| target != "c" || has_cc())
}
