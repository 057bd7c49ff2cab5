//! `translator emit`.

use std::io::{self, Write};
use std::sync::LazyLock;

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use translator::tac::Listing;

use crate::{Failure, Format, Layout, front};

#[derive(Args, Debug)]
pub struct Emit {
    /// What to print
    stage: Stage,
    #[command(flatten)]
    input: front::Input,
    #[command(flatten)]
    layout: Layout,
}

#[derive(Clone, Copy, Debug)]
enum Stage {
    Early(front::Stage),
    Late(LateStage),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum LateStage {
    /// Three-address code
    Tac,
}

impl ValueEnum for Stage {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<Stage>> = LazyLock::new(|| {
            let early = front::Stage::value_variants()
                .iter()
                .copied()
                .map(Stage::Early);
            early
                .chain(LateStage::value_variants().iter().copied().map(Stage::Late))
                .collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Early(stage) => stage.to_possible_value(),
            Self::Late(stage) => stage.to_possible_value(),
        }
    }
}

impl Emit {
    pub fn execute(&self) -> Result<(), Failure> {
        let source = self.input.read()?;
        let text = match self.stage {
            Stage::Early(stage) => self.input.emit(stage, &source, &self.layout, |_| {})?,
            Stage::Late(_) if self.layout.format != Format::Text => {
                return Err(Failure::Usage("this stage is printed only as text".into()));
            }
            Stage::Late(LateStage::Tac) => {
                let program = self.input.translate(&source, |_| {})?;
                let listing = Listing::new(&program).bare(self.input.is_inline());
                listing.positions(self.layout.positions).to_string()
            }
        };
        let mut out = io::stdout().lock();
        out.write_all(text.as_bytes())
            .and_then(|()| out.flush())
            .map_err(Failure::Output)
    }
}
