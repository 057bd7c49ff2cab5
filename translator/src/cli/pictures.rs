//! The stages that are pictures, and `translator explore`.

use std::fs;
use std::io::{self, Write};
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use sdd_runtime::draw::{self, Drawing};
use translator::pictures::{self, Views};
use translator::source::Source;
use translator::tac::Listing;

use crate::back::Back;
use crate::front::{Input, Purpose};
use crate::{Failure, Format};

/// The stages that show the evaluation of the front end's definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Stage {
    /// The parse tree, annotated with the values of the attributes
    ParseTree,
    /// The dependency graph of the attributes, in the order of evaluation
    Deps,
}

#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "What a parse tree shows")]
pub struct Choice {
    /// Show the textbook's attributes, and each `gen` with the instruction that it made
    #[arg(long, conflicts_with_all = ["only", "bare"])]
    textbook: bool,
    /// Show only these attributes, each like `addr` or `B.true`
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    only: Vec<String>,
    /// Show no attributes
    #[arg(long, conflicts_with = "only")]
    bare: bool,
    /// Show one node for each chain of unit productions
    #[arg(long)]
    skip_units: bool,
    /// Show the smallest subtree that holds these lines
    #[arg(long, value_name = "FIRST[-LAST]", value_parser = line_range)]
    lines: Option<RangeInclusive<usize>>,
}

#[derive(Args, Debug)]
pub struct Explore {
    /// The page to write, or `-` for standard output [default: NAME.html for NAME.dragon]
    #[arg(short = 'o', value_name = "PAGE.html")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    back: Back,
    #[command(flatten)]
    choice: Choice,
}

fn line_range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.parse(), last.parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a line, such as 7, or an ascending range, such as 7-12"),
    }
}

impl Choice {
    /// For the stages that have no parse tree.
    pub fn refuse(&self) -> Result<(), Failure> {
        if *self == Self::default() {
            return Ok(());
        }
        Err(Failure::Usage(
            "--textbook, --only, --bare, --skip-units and --lines are for parse-tree and deps".into(),
        ))
    }

    /// The text of a stage.
    pub fn emit(
        &self,
        stage: Stage,
        input: &Input,
        source: &Source,
        format: Format,
    ) -> Result<String, Failure> {
        let format = match format {
            Format::Text => draw::Format::Text,
            Format::Json => draw::Format::Json,
            Format::Dot => draw::Format::Dot,
            Format::Svg => draw::Format::Svg,
        };
        self.draw(input, &*input.front(source, pictures::drawn_source)?, |textbook, whole| {
            let drawing = if self.textbook { textbook } else { whole };
            match stage {
                Stage::ParseTree => drawing.tree(format),
                Stage::Deps => drawing.dependencies(format),
            }
        })
    }

    /// `take` gets the textbook's view and the whole one.
    fn draw<T>(
        &self,
        input: &Input,
        source: &Source,
        take: impl for<'a> FnOnce(Drawing<'a>, Drawing<'a>) -> Result<T, draw::Error>,
    ) -> Result<T, Failure> {
        let span = self.lines.as_ref().map(|lines| bytes_of(source, lines)).transpose()?;
        let narrowed = |Views { mut textbook, mut whole, .. }: Views| {
            if self.bare || !self.only.is_empty() {
                whole = whole.only(self.only.iter().map(|name| name.trim()));
            }
            if self.skip_units {
                whole = whole.skip_unit_chains();
            }
            if let Some(span) = span {
                (textbook, whole) = (textbook.within(span.clone()), whole.within(span));
            }
            take(textbook, whole)
        };
        let drawn = input.front(source, |source, language, options| {
            pictures::draw_views(source, language, options, narrowed)
        })?;
        drawn.ok_or_else(|| Failure::Usage("three-address code has no parse tree".into()))?.map_err(|error| {
            match error {
                draw::Error::UnknownName { .. } => Failure::Usage(error.to_string()),
                draw::Error::TooLarge { .. } => {
                    Failure::Other(format!("{error}, with --lines, --textbook, --only or --skip-units"))
                }
                _ => Failure::Other(error.to_string()),
            }
        })
    }
}

fn bytes_of(source: &Source, lines: &RangeInclusive<usize>) -> Result<Range<usize>, Failure> {
    let length = |count| source.text().split_inclusive('\n').take(count).map(str::len).sum();
    let bytes = length(lines.start() - 1)..length(*lines.end());
    if source.text()[bytes.clone()].trim().is_empty() {
        return Err(Failure::Usage(format!("{} has no text in the lines that --lines names", source.name())));
    }
    Ok(bytes)
}

impl Explore {
    pub fn execute(&self) -> Result<(), Failure> {
        let Self { input, back, choice, .. } = self;
        let (original, path) = (input.read()?, self.path()?);
        let source = input.front(&original, pictures::drawn_source)?;
        let code = pictures::listing_lines(
            Listing::new(&back.code(input, &source, Purpose::Print)?).bare(input.is_inline()),
        );
        let assembly = pictures::assembly_lines(&back.assembly(input, &source, Purpose::Print)?);
        let title = if input.is_inline() { original.text() } else { source.name() };
        let page = choice.draw(input, &source, |textbook, whole| {
            let is_narrowed =
                !choice.textbook && (choice.bare || choice.skip_units || !choice.only.is_empty());
            let explorer = if is_narrowed { whole.explorer() } else { textbook.explorer().details(whole) };
            let explorer = explorer.title(title).pane("Three-address code", code).pane("Assembly", assembly);
            path.as_ref().map_or_else(|| explorer.html(), |path| explorer.save(path).map(|()| String::new()))
        })?;
        if let Some(path) = path.filter(|_| self.output.is_none()) {
            // The page is there, whether or not this can be said.
            let _ = writeln!(io::stderr(), "wrote {}", path.display());
        }
        crate::print(page)
    }

    /// There is none for standard output.
    fn path(&self) -> Result<Option<PathBuf>, Failure> {
        let is_stream = |path: &Path| path.as_os_str() == "-";
        let file = self.input.file.as_deref().filter(|file| !is_stream(file));
        let by_name =
            || Path::new(file.and_then(Path::file_name).unwrap_or("explore".as_ref())).with_extension("html");
        let path = self.output.clone().unwrap_or_else(by_name);
        let real = |path: &Path| fs::canonicalize(path).ok();
        if file.and_then(real).is_some_and(|file| Some(file) == real(&path)) {
            return Err(Failure::Usage(format!(
                "{} is the program; name another page with -o",
                path.display()
            )));
        }
        Ok(Some(path).filter(|path| !is_stream(path)))
    }
}
