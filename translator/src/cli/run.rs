//! `translator run`.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use translator::exec::{Console, FaultKind, Outcome, Settings};
use translator::interpreter;
use translator::source::Source;
use translator::tac::{Local, Program, Type};

use crate::back::Back;
use crate::front::{Input, Language, Purpose};
use crate::{Failure, native};

#[derive(Args, Debug)]
pub struct Run {
    #[command(flatten)]
    input: Input,
    /// What runs the program [default: machine, and tm for TM assembly]
    #[arg(long)]
    target: Option<Target>,
    #[command(flatten)]
    back: Back,
    /// Print the number of instructions run, and their cost, on standard error
    #[arg(long)]
    stats: bool,
    /// Print the top-level variables at the end
    #[arg(long)]
    vars: bool,
    /// Print each step of the target machine or of TM on standard error
    #[arg(long)]
    trace: bool,
    /// The size of memory in bytes, or on TM in words [default: the globals and 128 MiB; on TM 1048576]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(i32::MAX)))]
    memory: Option<u32>,
    /// Stop with an error after N instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// The arguments of a Klein or TM program: integers, `true` or `false`
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Target {
    /// The interpreter of three-address code
    Tac,
    /// The simulator of the textbook's target machine
    Machine,
    /// The simulator of Louden's Tiny Machine
    Tm,
    /// A native program, made by the C compiler `cc` or `$CC`
    C,
}

impl Run {
    pub fn execute(&self) -> Result<ExitCode, Failure> {
        let is_tm = self.input.language() == Language::Tm;
        let target = self.target.unwrap_or(if is_tm { Target::Tm } else { Target::Machine });
        if self.trace && matches!(target, Target::Tac | Target::C) {
            return Err(Failure::Usage("--trace needs the target `machine` or `tm`".into()));
        }
        if self.max_steps.is_some() && target == Target::C {
            return Err(Failure::Usage("the target `c` counts no steps, so it has no --max-steps".into()));
        }
        let source = self.input.read()?;
        let stdout = io::stdout().lock();
        let mut out: Box<dyn Write> = match stdout.is_terminal() || self.trace {
            true => Box::new(stdout),
            false => Box::new(BufWriter::with_capacity(1 << 16, stdout)),
        };
        let outcome = self.start(target, &source, &mut out)?;
        let printed =
            outcome.variables.iter().try_for_each(|(name, value)| writeln!(out, "{name} = {value}"));
        let printed = printed.and_then(|()| out.flush());
        if self.stats && target != Target::C {
            let cost = outcome.cost.map_or(String::new(), |cost| format!("cost: {cost}\n"));
            let _ = write!(io::stderr(), "executed: {}\n{cost}", outcome.executed);
        }
        match outcome.end {
            Ok(status) => printed.map(|()| ExitCode::from(status as u8)).map_err(Failure::Output),
            Err(fault) => Err(match fault.kind {
                FaultKind::Write(error) => Failure::Output(error.into()),
                FaultKind::StackOverflow | FaultKind::OutOfMemory => {
                    Failure::at(&source, fault.pos, format!("{fault} (see --memory)"))
                }
                _ => Failure::at(&source, fault.pos, fault),
            }),
        }
    }

    fn start(&self, target: Target, source: &Source, out: &mut dyn Write) -> Result<Outcome, Failure> {
        let (mut stdin, mut stderr) = (io::stdin(), io::LineWriter::new(io::stderr()));
        let console = &mut Console::new(&mut stdin, out);
        let trace = self.trace.then_some(&mut stderr as &mut dyn Write);
        Ok(match target {
            Target::Tac => {
                let program = self.back.code(&self.input, source, Purpose::Run)?;
                interpreter::run(&program, &self.settings(Some(params(&program)))?, console)
            }
            Target::Machine => {
                let assembly = self.back.assembly(&self.input, source, Purpose::Run)?;
                assembly.run(&self.settings(Some(assembly.arguments()))?, console, trace)
            }
            Target::Tm => {
                let (program, code) = self.back.tm(&self.input, source, Purpose::Run)?;
                program.run(&self.settings(code.as_ref().map(params))?, console, trace)
            }
            Target::C => {
                let program = self.back.code(&self.input, source, Purpose::Run)?;
                native::run(&program, &self.settings(Some(params(&program)))?, source)?
            }
        })
    }

    /// Without `params`, the program takes any arguments.
    fn settings(&self, params: Option<&[Local]>) -> Result<Settings, Failure> {
        let expected = || match params {
            None => "the arguments are integers, `true` or `false`".into(),
            Some([]) => "the program takes no arguments".into(),
            Some(params) => format!(
                "the program takes the arguments of main({})",
                params.iter().map(describe).collect::<Vec<_>>().join(", ")
            ),
        };
        if params.is_some_and(|params| params.len() != self.arguments.len()) {
            return Err(Failure::Usage(format!(
                "{}, but got {} after `--`",
                expected(),
                self.arguments.len()
            )));
        }
        let mut settings = Settings::default();
        (settings.memory, settings.max_steps, settings.variables) = (self.memory, self.max_steps, self.vars);
        for (index, text) in self.arguments.iter().enumerate() {
            let value = match (params.map(|params| params[index].ty), text.as_str()) {
                (Some(Type::BOOL) | None, "true" | "1") => Some(1),
                (Some(Type::BOOL) | None, "false" | "0") => Some(0),
                (Some(Type::BOOL), _) => None,
                _ => text.parse().ok(),
            };
            settings.arguments.push(
                value.ok_or_else(|| Failure::Usage(format!("{}, and `{text}` does not fit", expected())))?,
            );
        }
        Ok(settings)
    }
}

fn params(program: &Program) -> &[Local] {
    &program.top.locals[..program.top.params]
}

fn describe(param: &Local) -> String {
    format!(
        "{} : {}",
        param.name.as_deref().unwrap_or("_"),
        if param.ty == Type::BOOL { "boolean" } else { "integer" }
    )
}
