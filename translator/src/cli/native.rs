//! Runs a program as C: compiles it in a temporary folder, and starts it.

use std::process::{Command, ExitStatus, Stdio};
use std::{env, fs, io};

use translator::c::Hosted;
use translator::exec::{Outcome, Settings};
use translator::source::Source;
use translator::tac::Program;

use crate::Failure;

/// A C compiler's optimiser takes more than linear time, so a larger file goes without.
const OPTIMISED_BYTES: usize = 200_000;

pub fn run(program: &Program, settings: &Settings, source: &Source) -> Result<Outcome, Failure> {
    let hosted = Hosted::new(program, settings).map_err(|fault| Failure::at(source, fault.pos, fault))?;
    let text = hosted.text();
    let unwritable = |error| Failure::Other(format!("cannot write a temporary file: {error}"));
    let folder = tempfile::tempdir().map_err(unwritable)?;
    let (file, binary) = (
        folder.path().join("program.c"),
        folder.path().join("program").with_extension(env::consts::EXE_EXTENSION),
    );
    fs::write(&file, &text).map_err(unwritable)?;

    // As for make, `CC` may hold flags after the compiler's name.
    let command = env::var("CC").unwrap_or_default();
    let mut words = command.split_whitespace();
    let compiler = words.next().unwrap_or("cc");
    let level = if text.len() <= OPTIMISED_BYTES { "-O1" } else { "-O0" };
    let compiled = Command::new(compiler)
        .args(["-std=c11", level])
        .args(words)
        .arg("-o")
        .args([&binary, &file])
        .stdin(Stdio::null())
        .output();
    let compiled = compiled.map_err(|error| {
        Failure::Other(format!(
            "the target `c` needs a C compiler, and `{compiler}` cannot be started: {error}"
        ))
    })?;
    if !compiled.status.success() {
        return Err(Failure::Other(format!(
            "the C compiler `{compiler}` failed:\n{}",
            String::from_utf8_lossy(&compiled.stderr)
        )));
    }

    let status = Command::new(&binary)
        .args(settings.arguments.iter().map(i32::to_string))
        .current_dir(folder.path())
        .status();
    let status =
        status.map_err(|error| Failure::Other(format!("cannot start the compiled program: {error}")))?;
    match fs::read(folder.path().join(Hosted::REPORT)).ok().and_then(|report| hosted.outcome(&report)) {
        Some(outcome) if status.success() => Ok(outcome),
        _ if met_closed_pipe(status) => Err(Failure::Output(io::ErrorKind::BrokenPipe.into())),
        _ => Err(Failure::Other(format!("the compiled program did not finish: {status}"))),
    }
}

#[cfg(unix)]
fn met_closed_pipe(status: ExitStatus) -> bool {
    const SIGPIPE: i32 = 13;
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(SIGPIPE)
}

#[cfg(not(unix))]
fn met_closed_pipe(_: ExitStatus) -> bool {
    false
}
