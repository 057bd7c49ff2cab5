//! The front ends: syntax-directed definitions from source text to three-address code.

pub(crate) mod dragon;
pub(crate) mod klein;
mod listing;
mod messages;
mod operators;
pub(crate) mod views;

use messages::{Errors, counted, duplicate, error, require};

use crate::forms::{self, SyntaxTree, Table};
use crate::source::{Diagnostic, Source};
use crate::tac::Program;

/// The number of elements of an array that is not declared.
const UNDECLARED_LENGTH: u32 = 1000;

/// A language that a front end reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The textbook's source language, grown to hold C-Minus and much of C.
    Dragon,
    /// A small functional language.
    Klein,
    /// Three-address code, as it is printed or as the textbook writes it.
    Tac,
}

/// How to read and translate a program.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The text is a line from a book. In Dragon, names need no declaration, and the last `;` may be
    /// left out. In Klein, it may be one expression.
    pub snippet: bool,
    /// Three-address code may jump to a label that it does not have, which ends it.
    pub fragment: bool,
    /// Dragon's arrays are laid out by columns, unless the program could tell.
    pub column_major: bool,
    /// Subscripts of Dragon's arrays are checked at run time.
    pub bounds_check: bool,
}

/// A result, or all of the program's errors in the order of the text.
pub type Checked<T> = Result<T, Vec<Diagnostic>>;

/// Translates a program to three-address code.
///
/// ```
/// use translator::front::{Language, Options, translate};
/// use translator::source::Source;
/// use translator::tac::Listing;
///
/// let source = Source::new("sum.dragon", "int a, b; a = a + b;");
/// let program = translate(&source, Language::Dragon, Options::default()).unwrap();
/// assert_eq!(Listing::new(&program).bare(true).to_string(), "    t1 = a + b\n    a = t1\n");
/// ```
pub fn translate(source: &Source, language: Language, options: Options) -> Checked<Program> {
    translate_with_warnings(source, language, options).map(|(program, _)| program)
}

/// The same as [`translate`], with the likely slips in a valid program.
pub fn translate_with_warnings(
    source: &Source,
    language: Language,
    options: Options,
) -> Checked<(Program, Vec<Diagnostic>)> {
    match language {
        Language::Dragon => Ok((dragon::translate(source, options)?, Vec::new())),
        Language::Klein => Ok((klein::translate(source, options)?, Vec::new())),
        Language::Tac => listing::translate(source, options),
    }
}

/// The tokens of a program, which need not be valid otherwise.
pub fn tokens(source: &Source, language: Language) -> Checked<Table> {
    let text = source.text();
    let tokens: Vec<_> = match language {
        Language::Dragon => dragon::tokens(text).collect(),
        Language::Klein => klein::tokens(text).collect(),
        Language::Tac => listing::tokens(text).collect(),
    };
    let errors = tokens.iter().filter_map(|token| token.as_ref().err());
    let errors: Errors = errors.map(|error| messages::stray(text, error)).collect();
    messages::unless(errors, || forms::tokens(text, tokens.iter().flatten()))
}

/// The syntax tree of a valid program. Three-address code has none.
pub fn syntax_tree(source: &Source, language: Language, options: Options) -> Checked<Option<SyntaxTree>> {
    translate(source, language, options)?;
    Ok(match language {
        Language::Dragon => dragon::syntax_tree(source, options),
        Language::Klein => klein::syntax_tree(source, options),
        Language::Tac => None,
    })
}

/// The symbol tables of a valid program: names, types, offsets and widths.
pub fn symbols(source: &Source, language: Language, options: Options) -> Checked<Table> {
    match language {
        Language::Dragon => dragon::symbols(source, options),
        _ => translate(source, language, options).map(|program| forms::variables(&program)),
    }
}
