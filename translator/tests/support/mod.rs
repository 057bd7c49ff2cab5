//! Short ways to translate and run a text, and makers of random programs.

pub mod agreement;
pub mod command;
pub mod generator;
pub mod native;
pub mod random_code;
#[path = "../../../tests/common/seeds.rs"]
mod seeds;

pub use seeds::seeds;
use translator::exec::{Console, FaultKind, Outcome, Settings};
use translator::front::{Language, Options, translate};
use translator::interpreter;
use translator::machine::Assembly;
use translator::opt::{Pass, optimise};
use translator::source::Source;
use translator::tac::Program;

/// What every program here reads.
pub const INPUT: &str = "12 -5 3 60 7";

/// All that a user can see of a run.
#[derive(Debug, PartialEq)]
pub struct Seen {
    pub output: String,
    pub end: Result<u8, FaultKind>,
    pub variables: Vec<(String, String)>,
}

impl Seen {
    /// Without the variables, whose names and layouts a listing or a variant may change.
    pub fn printed(&self) -> (&str, Result<u8, FaultKind>) {
        (&self.output, self.end)
    }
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

pub fn optimised(program: &Program, passes: &[Pass]) -> Program {
    let mut program = program.clone();
    optimise(&mut program, passes);
    program
}

pub fn observe(arguments: &[i32], run: impl FnOnce(&Settings, &mut Console) -> Outcome) -> Seen {
    let mut settings = Settings::default();
    (settings.arguments, settings.variables) = (arguments.into(), true);
    (settings.memory, settings.max_steps) = (Some(1 << 22), Some(50_000_000));
    let (mut input, mut output) = (INPUT.as_bytes(), Vec::new());
    let outcome = run(&settings, &mut Console::new(&mut input, &mut output));
    let end = outcome.end.map(|status| status as u8).map_err(|fault| fault.kind);
    Seen { output: String::from_utf8_lossy(&output).into(), end, variables: outcome.variables }
}

/// The same, for a program that may never end.
pub fn briefly(arguments: &[i32], run: impl FnOnce(&Settings, &mut Console) -> Outcome) -> Seen {
    observe(arguments, |settings, console| {
        let mut settings = settings.clone();
        (settings.max_steps, settings.variables) = (Some(50_000), false);
        run(&settings, console)
    })
}

pub fn interpret(program: &Program, arguments: &[i32]) -> Seen {
    observe(arguments, |settings, console| interpreter::run(program, settings, console))
}

pub fn simulate(assembly: &Assembly, arguments: &[i32]) -> Seen {
    observe(arguments, |settings, console| assembly.run(settings, console, None))
}
