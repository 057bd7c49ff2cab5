//! `translator emit`.

use std::mem::ManuallyDrop;
use std::sync::LazyLock;

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use serde_json::json;
use translator::machine::Assembly;
use translator::source::Source;
use translator::tac::{Listing, Program};
use translator::{c, flow, ssa};

use crate::back::Back;
use crate::front::Purpose;
use crate::{Failure, Format, Layout, front, pictures, print};

#[derive(Args, Debug)]
pub struct Emit {
    /// What to print
    stage: Stage,
    #[command(flatten)]
    input: front::Input,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    back: Back,
    /// Print the stage before optimising, and again after each pass
    #[arg(long)]
    each_pass: bool,
    #[command(flatten)]
    choice: pictures::Choice,
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Early(front::Stage),
    Drawn(pictures::Stage),
    Late(LateStage),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LateStage {
    /// Three-address code
    Tac,
    /// Basic blocks, with their dominators and dominance frontiers
    Cfg,
    /// Static single-assignment form
    Ssa,
    /// Continuation-passing style
    Cps,
    /// Assembly for the target machine
    Asm,
    /// The cost of each instruction of that assembly
    Cost,
    /// Assembly for Louden's Tiny Machine
    Tm,
    /// A C program
    C,
}

impl ValueEnum for Stage {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Stage>> = LazyLock::new(|| {
            let early = front::Stage::value_variants().iter().copied().map(Stage::Early);
            let drawn = pictures::Stage::value_variants().iter().copied().map(Stage::Drawn);
            let mut all: Vec<_> =
                early.chain(LateStage::value_variants().iter().copied().map(Stage::Late)).collect();
            // The parse tree comes after the tokens.
            all.splice(1..1, drawn);
            all
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Early(stage) => stage.to_possible_value(),
            Self::Drawn(stage) => stage.to_possible_value(),
            Self::Late(stage) => stage.to_possible_value(),
        }
    }
}

impl Emit {
    pub fn execute(&self) -> Result<(), Failure> {
        if !matches!(self.stage, Stage::Drawn(_)) {
            self.choice.refuse()?;
        }
        let source = self.input.read()?;
        match self.stage {
            _ if self.each_pass => print(self.each_pass(&source)?),
            // This is the stage for large programs: its text is not held, and its code is left to the exit to free.
            Stage::Late(LateStage::Tac) if self.layout.format == Format::Text => {
                let code = ManuallyDrop::new(self.back.code(&self.input, &source, Purpose::Print)?);
                print(self.listing(&code))
            }
            _ => print(self.text(&source, &self.back)?),
        }
    }

    fn listing<'a>(&self, code: &'a Program) -> Listing<'a> {
        Listing::new(code).bare(self.input.is_inline()).positions(self.layout.positions)
    }

    fn each_pass(&self, source: &Source) -> Result<String, Failure> {
        if self.back.passes().is_empty() || self.layout.format != Format::Text {
            return Err(Failure::Usage("--each-pass prints text, and needs -O or --passes".into()));
        }
        let mut last = self.text(source, &self.back.stopping_after(0))?;
        let mut all = format!("// at first\n{last}");
        for (count, pass) in (1..).zip(self.back.passes()) {
            let text = self.text(source, &self.back.stopping_after(count))?;
            all += &match text == last {
                true => format!("\n// after {}: no change\n", pass.name()),
                false => format!("\n// after {}\n{text}", pass.name()),
            };
            last = text;
        }
        Ok(all)
    }

    fn text(&self, source: &Source, back: &Back) -> Result<String, Failure> {
        let Self { input, layout, .. } = self;
        let stage = match self.stage {
            Stage::Drawn(_) if layout.positions.is_some() => {
                return Err(Failure::Usage("this stage has no --positions".into()));
            }
            Stage::Drawn(stage) => return self.choice.emit(stage, input, source, layout.format),
            Stage::Early(stage) => {
                return input.emit(stage, source, layout, |program| back.optimise(program));
            }
            Stage::Late(stage) => stage,
        };
        let (has_format, formats) = match stage {
            LateStage::Cfg => (layout.format != Format::Json, "text, dot or svg"),
            LateStage::Cost => (!layout.format.is_image(), "text or json"),
            _ => (layout.format == Format::Text, "text"),
        };
        if !has_format {
            return Err(Failure::Usage(format!("this stage is printed only as {formats}")));
        }
        if layout.positions.is_some() && stage != LateStage::Tac {
            return Err(Failure::Usage("this stage has no --positions".into()));
        }
        let code = || back.code(input, source, Purpose::Print);
        let too_large = |error: ssa::TooLarge| Failure::at(source, error.pos, error);
        Ok(match stage {
            LateStage::Tac => self.listing(&code()?).to_string(),
            LateStage::Cfg if layout.format.is_image() => {
                layout.format.render(&translator::pictures::flow_graph(&code()?))?
            }
            LateStage::Cfg => flow::graph_text(&code()?),
            LateStage::Ssa => ssa::ssa_text(&code()?).map_err(too_large)?,
            LateStage::Cps => ssa::cps_text(&code()?).map_err(too_large)?,
            LateStage::Asm => back.assembly(input, source, Purpose::Print)?.to_string(),
            LateStage::Cost => costs(&back.assembly(input, source, Purpose::Print)?, layout.format),
            LateStage::Tm => back.tm(input, source, Purpose::Print)?.0.to_string(),
            LateStage::C => {
                c::translate(&code()?, source).map_err(|fault| Failure::at(source, fault.pos, fault))?
            }
        })
    }
}

fn costs(assembly: &Assembly, format: Format) -> String {
    let total: u64 = assembly.costs().map(|(cost, _)| u64::from(cost)).sum();
    match format {
        Format::Text | Format::Dot | Format::Svg => assembly
            .costs()
            .map(|(cost, text)| format!("{cost}  {text}\n"))
            .chain([format!("total {total}\n")])
            .collect(),
        Format::Json => {
            let rows: Vec<_> =
                assembly.costs().map(|(cost, text)| json!({ "cost": cost, "instruction": text })).collect();
            format!("{:#}\n", json!({ "instructions": rows, "total": total }))
        }
    }
}
