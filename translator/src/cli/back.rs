//! The command line's back half: what to optimise, and how to generate code.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use translator::codegen::Options;
use translator::machine::{Assembly, REGISTERS};
use translator::opt::{Pass, optimise};
use translator::source::Source;
use translator::tac::Program;
use translator::tm;

use crate::Failure;
use crate::front::{Input, Language, Purpose, VARIANTS};

#[derive(Args, Clone, Debug, Default)]
pub struct Back {
    /// Optimise
    #[arg(short = 'O')]
    optimise: bool,
    /// Optimise with just these passes, in this order
    #[arg(long, value_name = "PASS,...", value_delimiter = ',', value_parser = pass_parser())]
    passes: Vec<Pass>,
    /// Generate code from one template for each instruction, as the textbook first does
    #[arg(long, help_heading = VARIANTS)]
    skeleton: bool,
    /// How many general registers to use [default: 16, on TM 6]
    #[arg(long, value_name = "N", help_heading = VARIANTS)]
    #[arg(value_parser = clap::value_parser!(u8).range(register_range()))]
    registers: Option<u8>,
}

fn pass_parser() -> impl TypedValueParser<Value = Pass> {
    let named =
        |name: String| Pass::ALL.iter().copied().find(|pass| pass.name() == name).ok_or("no such pass");
    PossibleValuesParser::new(Pass::ALL.iter().map(|pass| pass.name())).try_map(named)
}

fn register_range() -> std::ops::RangeInclusive<i64> {
    i64::from(*REGISTERS.start())..=i64::from(*REGISTERS.end())
}

impl Back {
    pub fn passes(&self) -> &[Pass] {
        if self.optimise && self.passes.is_empty() { Pass::STANDARD } else { &self.passes }
    }

    /// The same flags, but with only the first `count` passes.
    pub fn stopping_after(&self, count: usize) -> Self {
        Self { optimise: false, passes: self.passes()[..count].to_vec(), ..self.clone() }
    }

    pub fn optimise(&self, program: &mut Program) {
        optimise(program, self.passes());
    }

    /// The three-address code, after `inspect` has seen it unoptimised.
    fn inspected_code(
        &self,
        input: &Input,
        source: &Source,
        purpose: Purpose,
        inspect: impl FnOnce(&Program) -> Result<(), Failure>,
    ) -> Result<Program, Failure> {
        if matches!(input.language(), Language::Asm | Language::Tm) {
            return Err(Failure::Usage("assembly cannot be translated to another form or target".into()));
        }
        let mut verdict = Ok(());
        let program = input.translate(source, purpose, |program| {
            verdict = inspect(program);
            if verdict.is_ok() {
                self.optimise(program);
            }
        })?;
        verdict.map(|()| program)
    }

    /// The three-address code. To be run, it must have the body of every function that it calls.
    pub fn code(&self, input: &Input, source: &Source, purpose: Purpose) -> Result<Program, Failure> {
        self.inspected_code(input, source, purpose, |program| purpose.check(source, program))
    }

    pub fn assembly(&self, input: &Input, source: &Source, purpose: Purpose) -> Result<Assembly, Failure> {
        if input.language() != Language::Asm {
            return Ok(Assembly::compile(&self.code(input, source, purpose)?, &self.options(purpose)));
        }
        self.refuse_for_assembly()?;
        let parse = if input.is_inline() { Assembly::parse_snippet } else { Assembly::parse };
        let assembly = parse(source.text(), self.registers.unwrap_or(*REGISTERS.end()));
        let assembly = assembly.map_err(|errors| Failure::invalid(source, &errors))?;
        input.warn(source, assembly.warnings());
        match assembly.undefined_label().filter(|_| purpose == Purpose::Run) {
            Some((label, pos)) => {
                Err(Failure::at(source, pos, format!("the label `{label}` is not defined")))
            }
            None => Ok(assembly),
        }
    }

    /// The TM program, and the three-address code that it was made from.
    pub fn tm(
        &self,
        input: &Input,
        source: &Source,
        purpose: Purpose,
    ) -> Result<(tm::Program, Option<Program>), Failure> {
        if input.language() == Language::Tm {
            self.refuse_for_assembly()?;
            let program =
                tm::Program::parse(source.text()).map_err(|errors| Failure::invalid(source, &errors))?;
            return Ok((program, None));
        }
        let refused = |refusal: tm::Refusal| Failure::at(source, refusal.pos, refusal);
        let code = self.inspected_code(input, source, purpose, |program| {
            purpose.check(source, program).and(tm::check(program).map_err(refused))
        })?;
        Ok((tm::Program::compile(&code, &self.options(purpose)).map_err(refused)?, Some(code)))
    }

    fn refuse_for_assembly(&self) -> Result<(), Failure> {
        if self.skeleton || !self.passes().is_empty() {
            return Err(Failure::Usage(
                "assembly is taken as it is, without -O, --passes or --skeleton".into(),
            ));
        }
        Ok(())
    }

    fn options(&self, purpose: Purpose) -> Options {
        let mut options = Options::default();
        (options.skeleton, options.registers, options.comments) =
            (self.skeleton, self.registers, purpose == Purpose::Print);
        options
    }
}
