//! Runs three-address code on the simulated targets, in every configuration.

use translator::codegen::Options;
use translator::exec::{Console, FaultKind, Outcome, Settings};
use translator::machine::Assembly;
use translator::opt::{Pass, optimise};
use translator::tac::{Listing, Program};
use translator::{interpreter, tm};

/// What every program here reads.
pub const INPUT: &str = "3 -4 5 60 7";

/// All that a user can see of a run.
#[derive(Debug, PartialEq)]
pub struct Seen {
    pub output: String,
    pub end: Result<i32, FaultKind>,
    pub variables: Vec<(String, String)>,
}

/// What a run showed, and its cost or else its number of instructions.
pub fn observe(run: impl FnOnce(&Settings, &mut Console) -> Outcome) -> (Seen, u64) {
    let mut settings = Settings::default();
    (settings.variables, settings.memory, settings.max_steps) = (true, Some(1 << 20), Some(50_000_000));
    let (mut input, mut output) = (INPUT.as_bytes(), Vec::new());
    let outcome = run(&settings, &mut Console::new(&mut input, &mut output));
    let end = outcome.end.map(|status| status & 0xff).map_err(|fault| fault.kind);
    let seen = Seen { output: String::from_utf8_lossy(&output).into(), end, variables: outcome.variables };
    (seen, outcome.cost.unwrap_or(outcome.executed))
}

pub fn interpret(program: &Program) -> Seen {
    observe(|settings, console| interpreter::run(program, settings, console)).0
}

pub fn optimised(program: &Program, passes: &[Pass]) -> Program {
    let mut program = program.clone();
    optimise(&mut program, passes);
    program
}

pub fn options(skeleton: bool, registers: Option<u8>) -> Options {
    let mut options = Options::default();
    (options.skeleton, options.registers, options.comments) = (skeleton, registers, true);
    options
}

/// Holds each pass alone, `-O`, the machine and TM to what the interpreter does with the plain code.
/// Assembly runs as it is generated, and again after printing and reading. Tells whether TM took it.
pub fn assert_all_agree(program: &Program, context: &str) -> bool {
    let expected = interpret(program);
    let agree = |seen: Seen, how: String, code: &dyn std::fmt::Display| {
        assert!(
            seen == expected,
            "{how} differs\n{context}\n{code}\nexpected {expected:?}\nbut got  {seen:?}"
        );
    };
    for &pass in Pass::ALL {
        let code = optimised(program, &[pass]);
        agree(interpret(&code), format!("the pass {}", pass.name()), &Listing::new(&code));
    }
    let best = optimised(program, Pass::STANDARD);
    agree(interpret(&best), "-O".into(), &Listing::new(&best));

    let fits_tm = tm::check(program).is_ok();
    for (code, level) in [(program, "plain"), (&best, "-O")] {
        for registers in [None, Some(3), Some(5)] {
            let how = |target| format!("{target}, {level}, with {registers:?} registers,");
            let assembly = Assembly::compile(code, &options(false, registers));
            agree(
                observe(|settings, console| assembly.run(settings, console, None)).0,
                how("machine"),
                &assembly,
            );
            if registers == Some(3) {
                let read = Assembly::parse(&assembly.to_string(), 3).expect("printed assembly is valid");
                let seen = observe(|settings, console| read.run(settings, console, None)).0;
                assert_eq!((seen.output, seen.end), (expected.output.clone(), expected.end), "{assembly}");
            }
            if fits_tm {
                let tiny = tm::Program::compile(code, &options(false, registers)).expect("it was checked");
                agree(observe(|settings, console| tiny.run(settings, console, None)).0, how("TM"), &tiny);
            }
        }
    }
    fits_tm
}

/// How many random programs to try: `usual`, or `$SEEDS` times as many.
pub fn seeds(usual: u64) -> u64 {
    usual * std::env::var("SEEDS").map_or(1, |factor| factor.parse().expect("SEEDS is a number"))
}
