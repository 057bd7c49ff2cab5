//! Oberon-0, as the LDTA 2011 Tool Challenge has it: five levels of a language and five tasks. Each
//! task has a file, with an aspect for each level that adds to it.

pub mod c;
pub mod editor;
pub mod lower;
pub mod names;
pub mod print;
pub mod syntax;
pub mod types;

use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use std::process::ExitCode;

use c::{PRELUDE, c_operator, c_type};
use names::{Errors, Kind, PREDEFINED, calculate, constant, require};
use print::{below, joined};
use sdd_runtime::{Code, Error, LineIndex, Span, code, sdd};
use syntax::end_of_comment;
use types::{Formal, Ty};

const USAGE: &str = "usage: oberon check|print|c [--level 4|5] FILE, or oberon --lsp";

sdd! { #[s_attributed] grammar printer; with print::level4; }
sdd! { grammar checker4; with types::level4; }
sdd! { pub grammar checker5; with editor::level5; }
// What is right at level 4 means the same at level 5.
sdd! { grammar compiler; with c::level5; }

pub fn translate(verb: &str, level: &str, text: &str) -> Result<String, Vec<(Span, String)>> {
    let stopped = |error: Error| vec![(error.span(), error.message())];
    let errors = match (verb, level) {
        ("print", _) => return Ok(printer::run(text).map_err(stopped)?.text),
        (_, "4") => checker4::run(text).map_err(stopped)?.errors,
        _ => checker5::run(text).map_err(stopped)?.errors,
    };
    match verb {
        _ if !errors.is_empty() => Err(errors.into_vec()),
        "c" => Ok(compiler::run(text).map_err(stopped)?.c),
        _ => Ok(String::new()),
    }
}

fn run(verb: &str, level: &str, file: &str) -> Result<String, String> {
    let bytes = std::fs::read(file).map_err(|error| format!("cannot read `{file}`: {error}"))?;
    let text = String::from_utf8_lossy(&bytes);
    translate(verb, level, &text).map_err(|mut errors| {
        errors.sort_by_key(|error| error.0.start());
        let lines = LineIndex::new(&text);
        let render = |(span, message)| Error::at_indexed(message, span, &lines).render(file, &text);
        errors.into_iter().map(render).collect::<Vec<_>>().join("\n\n")
    })
}

fn main() -> ExitCode {
    let arguments: Vec<_> =
        std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        [verb @ ("check" | "print" | "c"), file] => run(verb, "5", file),
        [verb @ ("check" | "print" | "c"), "--level", level @ ("4" | "5"), file] => run(verb, level, file),
        ["--lsp"] => return editor::server().run(),
        _ => Err(USAGE.into()),
    };
    // A closed pipe is no failure.
    match outcome {
        Ok(ref output) => _ = std::io::stdout().write_all(output.as_bytes()),
        Err(ref message) => _ = writeln!(std::io::stderr(), "{message}"),
    }
    ExitCode::from(u8::from(outcome.is_err()))
}
