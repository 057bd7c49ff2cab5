//! Random Dragon programs, and short ways to translate and run a text.
#![allow(dead_code, reason = "each test file uses its own part")]

mod generator;

use generator::{Flavour, Generator};
use translator::exec::{Console, FaultKind, Outcome, Settings};
use translator::front::{Language, Options, translate};
use translator::interpreter;
use translator::source::Source;
use translator::tac::Program;

/// What a C compiler needs in front of [`program`]. Its `int` must wrap and its `char` be signed.
pub const C_PRELUDE: &str =
    "#include <stdbool.h>\n#include <stdio.h>\n#define output(x) printf(\"%d\\n\", (int) (x))\n";

/// A program that ends, never faults, reads no input, and means the same in C.
pub fn program(seed: u64) -> String {
    Generator::new(seed, Flavour::Portable).program()
}

/// The same without floats and character output, so that TM can run it.
pub fn integer_program(seed: u64) -> String {
    Generator::new(seed, Flavour::Integers).program()
}

/// The same with effects inside expressions, so that only Dragon's order of evaluation defines it.
pub fn ordered_program(seed: u64) -> String {
    Generator::new(seed, Flavour::Ordered).program()
}

/// Translates a text that must be valid.
pub fn compile_as(text: &str, language: Language, options: Options) -> Program {
    let source = Source::new("test", text);
    translate(&source, language, options)
        .unwrap_or_else(|errors| panic!("{}\n\n{text:.20000}", source.render(&errors)))
}

/// Translates a Dragon program that must be valid.
pub fn compile(text: &str) -> Program {
    compile_as(text, Language::Dragon, Options::default())
}

/// What a run prints, and its exit status or its fault.
pub type Ran = (String, Result<u8, FaultKind>);

pub fn observe(arguments: &[i32], run: impl FnOnce(&Settings, &mut Console) -> Outcome) -> Ran {
    let mut settings = Settings::default();
    (settings.arguments, settings.memory) = (arguments.into(), Some(1 << 23));
    let (mut input, mut output) = (&b"12 -5 x"[..], Vec::new());
    let outcome = run(&settings, &mut Console::new(&mut input, &mut output));
    (
        String::from_utf8_lossy(&output).into(),
        outcome.end.map(|status| status as u8).map_err(|fault| fault.kind),
    )
}

/// Runs a program on the interpreter, with `12 -5 x` as its input.
pub fn interpret(program: &Program, arguments: &[i32]) -> Ran {
    observe(arguments, |settings, console| interpreter::run(program, settings, console))
}
