//! The `translator` command. It alone reads files, prints and exits.

mod back;
mod emit;
mod examples;
mod failure;
mod front;
mod guess;
mod native;
mod pictures;
mod run;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use sdd_runtime::draw::Diagram;

use back::Back;
use failure::Failure;
use front::{Input, Language, Purpose};

/// A compiler that shows every stage as the textbook prints it
#[derive(Debug, Parser)]
#[command(version, after_help = examples::ALL)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Compile a program and run it
    #[command(after_help = examples::RUN)]
    Run(run::Run),
    /// Print one stage of the translation
    #[command(after_help = examples::EMIT)]
    Emit(emit::Emit),
    /// Write a page that steps through the translation as the textbook shows it, for a browser
    #[command(after_help = examples::EXPLORE)]
    Explore(pictures::Explore),
    /// Report a program's errors
    #[command(after_help = examples::CHECK)]
    Check(Input),
    /// Print a script that lets a shell complete this command's words
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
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
    Dot,
    Svg,
}

impl Format {
    fn is_image(self) -> bool {
        matches!(self, Self::Dot | Self::Svg)
    }

    /// For the formats that are images.
    fn render(self, diagram: &Diagram) -> Result<String, Failure> {
        let text = if self == Self::Dot { diagram.dot() } else { diagram.svg() };
        text.map_err(|error| Failure::Other(format!("{error}, or use --format dot")))
    }
}

fn execute(command: Command) -> Result<ExitCode, Failure> {
    match command {
        Command::Run(run) => return run.execute(),
        Command::Emit(emit) => emit.execute()?,
        Command::Explore(explore) => explore.execute()?,
        Command::Check(input) => check(&input)?,
        Command::Completions { shell } => completions(shell)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn check(input: &Input) -> Result<(), Failure> {
    let (source, back) = (input.read()?, Back::default());
    match input.language() {
        Language::Asm => back.assembly(input, &source, Purpose::Run).map(drop),
        Language::Tm => back.tm(input, &source, Purpose::Run).map(drop),
        _ => input.translate(&source, Purpose::Run, |_| {}).map(drop),
    }
}

fn print(text: impl Display) -> Result<(), Failure> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write!(out, "{text}").and_then(|()| out.flush()).map_err(Failure::Output)
}

fn completions(shell: Shell) -> Result<(), Failure> {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "translator", &mut script);
    print(String::from_utf8_lossy(&script))
}

fn main() -> ExitCode {
    execute(Cli::parse().command).unwrap_or_else(Failure::report)
}
