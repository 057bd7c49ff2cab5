//! Positions for what is found outside the rules, where there is no `sdd_runtime::Error` to carry them.
#![allow(dead_code)] // No example needs all of it.

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

/// Turns byte offsets into positions.
pub struct Lines<'src> {
    text: &'src str,
    starts: Vec<usize>,
}

impl<'src> Lines<'src> {
    pub fn new(text: &'src str) -> Self {
        let starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Lines { text, starts }
    }

    /// `line:column`, both from 1.
    pub fn position(&self, offset: usize) -> String {
        let line = self.starts.partition_point(|&start| start <= offset);
        format!("{line}:{}", self.text[self.starts[line - 1]..offset].chars().count() + 1)
    }
}

/// A mistake at a byte offset of the input.
#[derive(Debug)]
pub struct Located {
    pub offset: usize,
    pub message: String,
}

impl Located {
    pub fn new(offset: usize, message: impl Display) -> Self {
        Located { offset, message: message.to_string() }
    }

    pub fn describe(&self, input: &str) -> String {
        format!("{}: {}", Lines::new(input).position(self.offset), self.message)
    }
}

impl<E: Display> From<sdd_runtime::Error<E>> for Located {
    fn from(error: sdd_runtime::Error<E>) -> Self {
        Located::new(error.span().range().start, error.message())
    }
}

/// Prints the translation of the first argument, or else of `default`.
pub fn run(default: &str, translate: fn(&str) -> Result<String, Located>) -> ExitCode {
    let input = std::env::args_os().nth(1).map_or(default.into(), |text| text.to_string_lossy().into_owned());
    match translate(&input) {
        Ok(output) => {
            // A closed pipe is no failure.
            let _ = writeln!(std::io::stdout(), "{}", output.trim_end());
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: input:{}", error.describe(&input));
            ExitCode::FAILURE
        }
    }
}
