//! The front ends and the printed forms, through the library and the command.

#[path = "../support/mod.rs"]
mod support;

mod checks;
mod dragon;
mod files;
mod forms;
mod klein;
mod limits;
mod listing;
mod random;

use std::io::Write;
use std::process::{Command, Stdio};

use pretty_assertions::assert_eq;
use support::{Ran, compile_as, interpret, observe};
use translator::forms::{fall_through, reuse_temps, share_subexpressions};
use translator::front::{Language, Options, translate};
use translator::machine::Assembly;
use translator::source::Source;
use translator::tac::{Listing, Program};

/// Runs the command, and gives its status, its output and its errors.
fn command(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_translator"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().expect("no signal ends it"), text(output.stdout), text(output.stderr))
}

fn on_machine(program: &Program, arguments: &[i32]) -> Ran {
    let assembly = Assembly::compile(program, &Default::default());
    observe(arguments, |settings, console| assembly.run(settings, console, None))
}

/// Runs a program on the interpreter, and holds everything else to that run: the machine, each
/// variant of the translation, and each of those after printing it and reading it back.
fn run_every_way(text: &str, language: Language, arguments: &[i32]) -> Ran {
    let plain = compile_as(text, language, Options::default());
    let expected = interpret(&plain, arguments);
    assert_eq!(on_machine(&plain, arguments), expected, "on the machine:\n{text}");

    let (mut by_columns, mut checked) = (Options::default(), Options::default());
    (by_columns.column_major, checked.bounds_check) = (true, true);
    let changed = |changes: &[fn(&mut Program)]| {
        let mut program = plain.clone();
        changes.iter().for_each(|change| change(&mut program));
        program
    };
    let variants = [
        ("plain", plain.clone()),
        ("--fall-through", changed(&[fall_through])),
        ("--dag", changed(&[share_subexpressions])),
        ("--reuse-temps", changed(&[reuse_temps])),
        ("all three", changed(&[fall_through, share_subexpressions, reuse_temps])),
        ("--column-major", compile_as(text, language, by_columns)),
        ("--bounds-check", compile_as(text, language, checked)),
    ];
    for (name, program) in variants {
        assert_eq!(interpret(&program, arguments), expected, "{name}:\n{text}");
        let listing = Listing::new(&program).positions((name == "all three").then_some(100));
        let read = compile_as(&listing.to_string(), Language::Tac, Options::default());
        assert_eq!(interpret(&read, arguments), expected, "{name}, read back:\n{listing}");
    }
    expected
}

/// The errors of a text, each as the text that it marks and its message.
fn errors(text: &str, language: Language) -> Vec<String> {
    let source = Source::new("test", text);
    let errors = translate(&source, language, Options::default()).err().unwrap_or_default();
    // An empty span stands for what starts there.
    let marked = |span: std::ops::Range<usize>| {
        let rest = if span.is_empty() { &text[span.start..] } else { &text[span] };
        rest.lines().next().unwrap_or_default()
    };
    errors.iter().map(|error| format!("{} => {}", marked(error.span()), error.message())).collect()
}

/// Takes cases that empty lines part: a program, then a line for each of its errors after `! `.
fn assert_errors(cases: &str, language: Language) {
    let found = cases.trim().split("\n\n").map(|case| {
        let program: Vec<_> = case.lines().filter(|line| !line.starts_with("! ")).collect();
        let errors = errors(&program.join("\n"), language).into_iter().map(|error| format!("\n! {error}"));
        program.join("\n") + &errors.collect::<String>()
    });
    let found = found.collect::<Vec<_>>().join("\n\n");
    assert_eq!(cases.trim(), found);
}
