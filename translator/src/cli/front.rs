//! The command line's front half: reading a program, translating it, and the early stages.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use translator::source::Source;
use translator::tac::Program;

use crate::{Failure, Layout};

/// Which program to take, and how to translate it.
#[derive(Args, Debug)]
pub struct Input {
    /// The program, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    file: Option<PathBuf>,
    /// Take TEXT as the program
    #[arg(short = 'e', allow_hyphen_values = true)]
    text: Option<String>,
    /// The program's language [default: by its extension]
    #[arg(long)]
    lang: Option<Language>,
}

/// The back ends read `Asm` and `Tm` themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Language {
    Dragon,
    Klein,
    Tac,
    Asm,
    Tm,
}

/// The stages that [`Input::emit`] prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Stage {}

impl Input {
    /// Whether the program was given with `-e`.
    pub fn is_inline(&self) -> bool {
        self.text.is_some()
    }

    pub fn language(&self) -> Language {
        let extension = self
            .file
            .as_ref()
            .and_then(|file| file.extension()?.to_str());
        self.lang.unwrap_or(match extension {
            Some("kln") => Language::Klein,
            Some("tac") => Language::Tac,
            Some("asm") => Language::Asm,
            Some("tm") => Language::Tm,
            _ => Language::Dragon,
        })
    }

    pub fn read(&self) -> Result<Source, Failure> {
        let Some(file) = &self.file else {
            return Ok(Source::new("<text>", self.text.clone().unwrap_or_default()));
        };
        let name = file.display().to_string();
        match std::fs::read_to_string(file) {
            Ok(text) => Ok(Source::new(name, text)),
            Err(error) => Err(Failure::Program(format!(
                "error: cannot read {name}: {error}"
            ))),
        }
    }

    /// The three-address code of a Dragon, Klein or three-address program, after `optimise`.
    pub fn translate(
        &self,
        source: &Source,
        _optimise: impl FnOnce(&mut Program),
    ) -> Result<Program, Failure> {
        Err(Failure::Usage(format!(
            "no front end reads {}",
            source.name()
        )))
    }

    /// The text of an early stage. Those that show three-address code pass it through `optimise`.
    pub fn emit(
        &self,
        stage: Stage,
        _source: &Source,
        _layout: &Layout,
        _optimise: impl FnOnce(&mut Program),
    ) -> Result<String, Failure> {
        match stage {}
    }
}
