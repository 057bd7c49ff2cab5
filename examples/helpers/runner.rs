//! The command line that the examples share.

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use sdd_runtime::Error;

/// Prints the translation of the first argument, or else of the textbook's input.
pub fn run<E: Display>(textbook: &str, translate: fn(&str) -> Result<String, Error<E>>) -> ExitCode {
    let input =
        std::env::args_os().nth(1).map_or(textbook.into(), |text| text.to_string_lossy().into_owned());
    match translate(&input) {
        Ok(output) => {
            // A closed pipe is no failure.
            let _ = writeln!(std::io::stdout(), "{}", output.trim_end());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.render("input", &input));
            ExitCode::FAILURE
        }
    }
}
