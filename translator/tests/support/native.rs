//! The C compiler: as an independent judge of programs that are also C, and of the C that we write.

use std::process::Command;

use pretty_assertions::assert_eq;
use translator::source::Source;
use translator::tac::Program;

use super::command::{Finished, finish, has_cc};
use super::{INPUT, Seen};

/// Compiles with the first of the `choices` of flags that works, and runs.
fn compile_and_run(text: &str, choices: &[&str]) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test.c"), text).unwrap();
    let mut errors = String::new();
    for flags in choices {
        let mut cc = Command::new("cc");
        let compiled =
            finish(cc.current_dir(&folder).args(flags.split(' ')).args(["test.c", "-o", "test"]), "");
        if compiled.status == 0 {
            return finish(&mut Command::new(folder.path().join("test")), INPUT);
        }
        errors = compiled.stderr;
    }
    panic!("{errors}\n{text}");
}

/// Runs what `emit c` wrote, with every warning an error, and with the sanitiser if there is one.
pub fn run_strictly(text: &str) -> Finished {
    let strict = "-std=c11 -Wall -pedantic -Werror";
    compile_and_run(text, &[&format!("{strict} -fsanitize=undefined -fno-sanitize-recover"), strict])
}

/// Holds a Dragon program that is also C to what C makes of it.
pub fn assert_means_the_same_in_c(text: &str, seen: &Seen) {
    const PRELUDE: &str =
        "#include <stdbool.h>\n#include <stdio.h>\n#define output(x) printf(\"%d\\n\", (int) (x))\n";
    if has_cc() {
        let run =
            compile_and_run(&format!("{PRELUDE}{text}"), &["-w -fwrapv -fsigned-char -ffp-contract=off"]);
        assert_eq!(seen.printed(), (run.stdout.as_str(), Ok(run.status as u8)), "{text}");
    }
}

/// Holds the target `c` to what another one showed.
pub fn assert_target_c_agrees(program: &Program, seen: &Seen, origin: &str) {
    if has_cc() {
        let run = run_strictly(&translator::c::translate(program, &Source::new("random", "")).unwrap());
        let (status, message) = match seen.end {
            Ok(status) => (status.into(), String::new()),
            Err(kind) => (1, format!("error: {kind}\n --> random:1\n")),
        };
        assert_eq!((&run.stdout, run.status, run.stderr), (&seen.output, status, message), "{origin}");
    }
}
