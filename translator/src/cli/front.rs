//! The command line's front half: reading a program, translating it, and the early stages.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use translator::forms::{self, Table};
use translator::front::{self, Checked, Options};
use translator::pictures;
use translator::source::{DecodeError, Diagnostic, MAX_BYTES, Source};
use translator::tac::Program;

use crate::guess::other_language;
use crate::{Failure, Format, Layout};

pub const VARIANTS: &str = "Variants of the translation";

/// Which program to take, and how to translate it.
#[derive(Args, Debug)]
pub struct Input {
    /// The program, or `-` for standard input
    #[arg(required_unless_present = "text", conflicts_with = "text")]
    pub file: Option<PathBuf>,
    /// Take TEXT as the program: names need no declaration, and the last `;` is optional
    #[arg(short = 'e', allow_hyphen_values = true)]
    text: Option<String>,
    /// The program's language [default: by its extension]
    #[arg(long)]
    lang: Option<Language>,
    #[command(flatten)]
    variants: Variants,
    #[arg(skip)]
    has_warned: Cell<bool>,
}

#[derive(Args, Debug)]
struct Variants {
    /// Let control fall through to the next instruction, with `ifFalse`
    #[arg(long, help_heading = VARIANTS)]
    fall_through: bool,
    /// Compute each common subexpression of a basic block once
    #[arg(long, help_heading = VARIANTS)]
    dag: bool,
    /// Reuse a temporary that has no next use
    #[arg(long, help_heading = VARIANTS)]
    reuse_temps: bool,
    /// Lay arrays out by columns
    #[arg(long, help_heading = VARIANTS)]
    column_major: bool,
    /// Check subscripts at run time
    #[arg(long, help_heading = VARIANTS)]
    bounds_check: bool,
}

/// The back ends read `Asm` and `Tm` themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Language {
    /// The textbook's language, with C-Minus and much of C
    Dragon,
    /// A small functional language (.kln)
    Klein,
    /// Three-address code (.tac)
    Tac,
    /// Assembly for the target machine (.asm)
    Asm,
    /// Assembly for Louden's Tiny Machine (.tm)
    Tm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Print,
    Run,
}

impl Purpose {
    pub fn check(self, source: &Source, program: &Program) -> Result<(), Failure> {
        match (self == Self::Run).then(|| program.undefined_call()).flatten() {
            Some((name, pos)) => Err(Failure::at(source, pos, format!("`{name}` is called but has no body"))),
            None => Ok(()),
        }
    }
}

/// The stages that [`Input::emit`] prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// The tokens, with their lines and columns
    Tokens,
    /// The syntax tree
    SyntaxTree,
    /// The syntax tree with shared subexpressions; of three-address code, each basic block's DAG
    Dag,
    /// Postfix notation
    Postfix,
    /// Names, types, offsets and widths
    Symbols,
    /// Quadruples
    Quads,
    /// Triples
    Triples,
    /// A list of instructions, and the triples that it points to
    IndirectTriples,
    /// Each instruction, with the next use of the names in it
    NextUse,
}

impl Input {
    /// Whether the program was given with `-e`.
    pub fn is_inline(&self) -> bool {
        self.text.is_some()
    }

    pub fn language(&self) -> Language {
        let extension = self.file.as_deref().and_then(Path::extension).unwrap_or_default();
        self.lang.unwrap_or(match extension.to_ascii_lowercase().to_str() {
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
        let (name, bytes) = match file.to_str() {
            Some("-") => ("<stdin>".into(), read_all(io::stdin().lock())),
            _ => (file.display().to_string(), File::open(file).and_then(read_all)),
        };
        let reason = |error: io::Error| match error.kind() {
            _ if file.is_dir() => "it is a folder".into(),
            io::ErrorKind::NotFound => "there is no such file".into(),
            _ => error.to_string(),
        };
        let cannot = |reason: String| Failure::Other(format!("cannot read {name}: {reason}"));
        Source::decode(&name, bytes.map_err(reason).map_err(cannot)?).map_err(|error| match error {
            DecodeError::Empty => Failure::Other(format!("{name}:1:1: the file is empty")),
            _ => cannot(error.to_string()),
        })
    }

    /// Runs one of the functions of [`front`].
    pub fn front<'a, T>(
        &self,
        source: &'a Source,
        read: impl FnOnce(&'a Source, front::Language, Options) -> Checked<T>,
    ) -> Result<T, Failure> {
        let language = match self.language() {
            Language::Dragon => front::Language::Dragon,
            Language::Klein => front::Language::Klein,
            Language::Tac => front::Language::Tac,
            Language::Asm | Language::Tm => {
                return Err(Failure::Usage("assembly has no such stage".into()));
            }
        };
        let mut options = Options::default();
        options.snippet = self.is_inline();
        options.fragment = true;
        options.column_major = self.variants.column_major;
        options.bounds_check = self.variants.bounds_check;
        read(source, language, options).map_err(|errors| {
            let is_assumed = self.lang.is_none() && language == front::Language::Dragon;
            let other = is_assumed.then(|| other_language(source)).flatten();
            let note =
                other.map(|(name, flag)| format!("\n\nnote: this reads as {name}: add `--lang {flag}`"));
            Failure::Program(source.render_in_colour(&errors) + &note.unwrap_or_default())
        })
    }

    /// Prints warnings once, however often the program is read.
    pub fn warn(&self, source: &Source, warnings: &[Diagnostic]) {
        if !warnings.is_empty() && !self.has_warned.replace(true) {
            // The command goes on, whether or not this can be said.
            let _ = writeln!(anstream::stderr(), "{}\n", source.render_in_colour(warnings));
        }
    }

    /// The three-address code of a Dragon, Klein or three-address program, after `optimise`.
    pub fn translate(
        &self,
        source: &Source,
        purpose: Purpose,
        optimise: impl FnOnce(&mut Program),
    ) -> Result<Program, Failure> {
        let (mut program, warnings) = self.front(source, |source, language, mut options| {
            options.fragment = purpose == Purpose::Print;
            front::translate_with_warnings(source, language, options)
        })?;
        self.warn(source, &warnings);
        if self.variants.fall_through {
            forms::fall_through(&mut program);
        }
        if self.variants.dag {
            forms::share_subexpressions(&mut program);
        }
        optimise(&mut program);
        if self.variants.reuse_temps {
            forms::reuse_temps(&mut program);
        }
        Ok(program)
    }

    /// The text of an early stage. Those that show three-address code pass it through `optimise`.
    pub fn emit(
        &self,
        stage: Stage,
        source: &Source,
        layout: &Layout,
        optimise: impl FnOnce(&mut Program),
    ) -> Result<String, Failure> {
        let json = layout.format == Format::Json;
        let first = layout.positions.unwrap_or(0);
        let show = |table: Table| {
            if json { table.to_json() + "\n" } else { table.to_string() }
        };
        let no_tree = || Failure::Usage("three-address code has no syntax tree".into());
        let tree = || self.front(source, front::syntax_tree)?.ok_or_else(no_tree);
        let (code, is_listing) =
            (|| self.translate(source, Purpose::Print, optimise), self.language() == Language::Tac);
        Ok(match stage {
            Stage::Dag if is_listing && layout.format.is_image() => {
                layout.format.render(&pictures::block_dags(&code()?))?
            }
            Stage::Dag if is_listing => show(forms::block_dags(&code()?)),
            Stage::SyntaxTree if layout.format.is_image() => {
                layout.format.render(&pictures::syntax_tree(&tree()?))?
            }
            Stage::Dag if layout.format.is_image() => layout.format.render(&pictures::dag(&tree()?))?,
            _ if layout.format.is_image() => {
                return Err(Failure::Usage("this stage is printed only as text or json".into()));
            }
            Stage::Tokens => show(self.front(source, |source, language, _| front::tokens(source, language))?),
            Stage::SyntaxTree if json => show(tree()?.table()),
            Stage::SyntaxTree => tree()?.to_string(),
            Stage::Dag => show(tree()?.dag()),
            Stage::Postfix if json => format!("{}\n", serde_json::json!(tree()?.postfix())),
            Stage::Postfix => tree()?.postfix().iter().map(|line| line.join(" ") + "\n").collect(),
            Stage::Symbols => show(self.front(source, front::symbols)?),
            Stage::Quads => show(forms::quads(&code()?, first)),
            Stage::Triples => show(forms::triples(&code()?, first)),
            Stage::NextUse => show(forms::next_uses(&code()?, layout.positions.unwrap_or(1))),
            Stage::IndirectTriples => match forms::indirect_triples(&code()?, first) {
                (list, triples) if json => {
                    format!("{{\"instructions\": {}, \"triples\": {}}}\n", list.to_json(), triples.to_json())
                }
                (list, triples) => format!("{list}\n{triples}"),
            },
        })
    }
}

/// Reads one byte past the limit at most, so that an endless stream is refused too.
fn read_all(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
