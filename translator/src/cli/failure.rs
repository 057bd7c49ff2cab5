//! Why a command did not finish, and how that is told.

use std::io::{self, Write};
use std::process::ExitCode;

use annotate_snippets::renderer::DEFAULT_ERROR_STYLE;
use translator::source::{Diagnostic, Source};
use translator::tac::Pos;

#[derive(Debug)]
pub enum Failure {
    /// The program is invalid or has faulted: whole messages in colour, each starting `error`.
    Program(String),
    /// The command was called wrongly: one message, without `error`.
    Usage(String),
    /// Standard output cannot be written.
    Output(io::Error),
    /// What has no place in the program, such as a missing file: one message, without `error`.
    Other(String),
}

impl Failure {
    pub fn invalid(source: &Source, errors: &[Diagnostic]) -> Self {
        Self::Program(source.render_in_colour(errors))
    }

    /// An error at one place of the source.
    pub fn at(source: &Source, pos: Pos, message: impl ToString) -> Self {
        let offset = pos.0 as usize;
        Self::invalid(source, &[Diagnostic::new(message.to_string(), offset..offset)])
    }

    /// Prints it, in colour only where that is wanted, and gives the exit status.
    pub fn report(self) -> ExitCode {
        let line = |message| format!("{DEFAULT_ERROR_STYLE}error{DEFAULT_ERROR_STYLE:#}: {message}");
        let (text, status) = match self {
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
            Self::Output(error) => (line(format!("cannot write the output: {error}")), 1),
            Self::Program(messages) => (messages, 1),
            Self::Other(message) => (line(message), 1),
            Self::Usage(message) => (line(message), 2),
        };
        // Nothing is left to tell if standard error is closed too.
        let _ = writeln!(anstream::stderr(), "{}", text.trim_end());
        ExitCode::from(status)
    }
}
