//! The `translator` command. It alone reads files, prints and exits.

mod back;
mod emit;
mod front;
mod native;
mod run;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand, ValueEnum};

use back::{Back, Purpose};
use front::{Input, Language};

/// A compiler that shows every stage as the textbook prints it
#[derive(Debug, Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Compile a program and run it
    Run(run::Run),
    /// Print one stage of the translation
    Emit(emit::Emit),
    /// Report a program's errors
    Check(Input),
}

/// How `emit` lays a stage out.
#[derive(Args, Debug)]
struct Layout {
    /// The form of the output
    #[arg(long, default_value = "text")]
    format: Format,
    /// Number the instructions from N, and jump to numbers
    #[arg(long, value_name = "N")]
    positions: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
}

/// Why a command did not finish.
#[derive(Debug)]
enum Failure {
    /// The program cannot be read, is invalid or faulted: whole messages, each starting `error`.
    Program(String),
    /// The command was called wrongly: one message, without `error`.
    Usage(String),
    /// Standard output cannot be written.
    Output(io::Error),
}

fn execute(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Run(run) => return run.execute(),
        Command::Emit(emit) => emit.execute()?,
        Command::Check(input) => check(&input)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn check(input: &Input) -> Result<(), Failure> {
    let (source, back) = (input.read()?, Back::default());
    match input.language() {
        Language::Asm => back.assembly(input, &source, Purpose::Run).map(drop),
        Language::Tm => back.tm(input, &source, Purpose::Run).map(drop),
        _ => input.translate(&source, |_| {}).map(drop),
    }
}

fn main() -> ExitCode {
    let (message, status) = match execute(Cli::parse().command) {
        Ok(status) => return status,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {
            return ExitCode::SUCCESS;
        }
        Err(Failure::Output(error)) => (format!("error: cannot write the output: {error}"), 1),
        Err(Failure::Program(messages)) => (messages, 1),
        Err(Failure::Usage(message)) => (format!("error: {message}"), 2),
    };
    // Nothing is left to tell if standard error is closed too.
    let _ = writeln!(io::stderr(), "{}", message.trim_end());
    ExitCode::from(status)
}
