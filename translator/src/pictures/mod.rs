//! Pictures of a translation, drawn by [`sdd_runtime::draw`].

mod diagrams;
mod panes;

use std::borrow::Cow;

pub use diagrams::{block_dags, dag, flow_graph, syntax_tree};
pub use panes::{Line, assembly_lines, listing_lines};
use sdd_runtime::draw::Drawing;

pub use crate::front::views::Views;
use crate::front::{self, Checked, Language, Options, dragon, klein};
use crate::source::{Diagnostic, Source};

/// A drawing keeps some 25 attribute instances for each token, so it takes no more tokens than this.
pub const MAX_TOKENS: usize = 100_000;

/// The text that a drawing shows, and that its spans count in. In Dragon it has the same lines as the
/// program, after the preprocessor.
pub fn drawn_source(source: &Source, language: Language, options: Options) -> Checked<Cow<'_, Source>> {
    front::translate(source, language, options)?;
    Ok(if language == Language::Dragon { dragon::preprocess(source).source } else { Cow::Borrowed(source) })
}

/// Evaluates a valid program by its dependency graph, and hands `take` the drawing of that. There is
/// none of three-address code.
///
/// ```
/// use sdd_runtime::draw::Format;
/// use translator::front::{Language, Options};
/// use translator::source::Source;
///
/// let source = Source::new("sum.dragon", "int a, b; a + b;");
/// let text = translator::pictures::draw(&source, Language::Dragon, Options::default(), |drawing| {
///     drawing.only(["E.addr"]).tree(Format::Text).unwrap()
/// });
/// assert!(text.unwrap().unwrap().contains("E  addr = t1"));
/// ```
pub fn draw<T>(
    source: &Source,
    language: Language,
    options: Options,
    take: impl FnOnce(Drawing) -> T,
) -> Checked<Option<T>> {
    draw_views(source, language, options, |views| take(views.whole))
}

/// The same as [`draw`], with both views.
pub fn draw_views<T>(
    source: &Source,
    language: Language,
    options: Options,
    take: impl FnOnce(Views) -> T,
) -> Checked<Option<T>> {
    let source = &*drawn_source(source, language, options)?;
    match language {
        Language::Dragon => check_length(dragon::tokens(source.text()).flatten())
            .map(|()| dragon::draw(source, options, take)),
        Language::Klein => {
            check_length(klein::tokens(source.text()).flatten()).map(|()| klein::draw(source, options, take))
        }
        Language::Tac => Ok(None),
    }
}

fn check_length<'src>(mut tokens: impl Iterator<Item = sdd_runtime::Token<'src>>) -> Checked<()> {
    tokens.nth(MAX_TOKENS).map_or(Ok(()), |token| {
        let message =
            format!("a parse tree is drawn for at most {MAX_TOKENS} tokens; cut the program off here");
        Err(vec![Diagnostic::new(message, token.span().range())])
    })
}
