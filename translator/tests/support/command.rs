//! Starts commands.

use std::io::{Seek, Write};
use std::process::Command;
use std::sync::LazyLock;

use super::agreement::check_round_trips;

pub const BINARY: &str = env!("CARGO_BIN_EXE_translator");
pub const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");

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

pub fn finish(command: &mut Command, input: impl AsRef<[u8]>) -> Finished {
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_ref()).and_then(|()| stdin.rewind()).unwrap();
    let output = command.stdin(stdin).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Finished {
        status: output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
        stdout,
        stderr,
    }
}

/// The translator with these words, whatever the user's settings for colour.
pub fn words(words: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(words.split_whitespace()).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

/// The translator with these words, and with `-e text` before any `--`.
pub fn command(call: &str, text: &str) -> Command {
    let (flags, arguments) = call.split_once(" -- ").unwrap_or((call, ""));
    check_round_trips(text, flags.contains("--lang klein"), true);
    let mut command = words(flags);
    command.args(["-e", text, "--"]).args(arguments.split_whitespace());
    command
}

pub fn translator(words: &str, text: &str) -> Finished {
    finish(&mut command(words, text), "")
}

/// The translator on a file of that name.
pub fn on_file(call: &str, name: &str, text: &str, input: &str) -> Finished {
    check_round_trips(text, name.ends_with(".kln"), false);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    finish(words(call).current_dir(folder.path()).arg(name), input)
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
    static FOUND: LazyLock<bool> = LazyLock::new(|| Command::new("cc").arg("--version").output().is_ok());
    if !*FOUND {
        let _ = writeln!(std::io::stderr(), "skipped: no C compiler");
    }
    *FOUND
}

pub fn targets() -> impl Iterator<Item = &'static str> {
    TARGETS.into_iter().filter(|&target| target != "c" || has_cc())
}
