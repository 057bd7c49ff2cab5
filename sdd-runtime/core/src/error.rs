//! What can go wrong while parsing or evaluating, and how it is shown.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt::{self, Display};
use core::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::contract::END_OF_INPUT;
use crate::sort::sort_by_key;
use crate::span::{LineIndex, Position, Span, first_column};

/// A failure of parsing or evaluation. `E` is the grammar's `error` type.
///
/// It displays as `line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error<E = Infallible>(Box<Located<E>>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located<E> {
    kind: ErrorKind<E>,
    span: Span,
    position: Option<Position>,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind<E = Infallible> {
    /// The text is not in the language.
    #[non_exhaustive]
    Syntax {
        /// The text that does not fit, or `None` at the end of the input.
        found: Option<String>,
        /// Exactly the tokens that could stand there, as messages name them.
        expected: Vec<&'static str>,
        /// The same in fewer words, with the names of nonterminals and classes.
        summary: Vec<&'static str>,
        /// What `repair` has changed to go on, in the order of the text.
        repairs: Vec<Repair>,
    },
    /// A token has no value of its type, or is never closed.
    #[non_exhaustive]
    Token {
        /// What is wrong with it.
        message: String,
    },
    /// A rule failed.
    Rule(E),
    /// The tree's dependency graph has a cycle.
    #[non_exhaustive]
    Cycle {
        /// The instances with their places. Each needs the next, and the last needs the first.
        instances: Vec<String>,
    },
    /// A circular attribute has not reached a fixed point within the bound.
    #[non_exhaustive]
    Unsettled {
        /// An instance that still changes.
        instance: String,
        /// The bound.
        rounds: u32,
    },
    /// A tree is too large, or was built or edited wrongly.
    #[non_exhaustive]
    Tree {
        /// What is wrong with it.
        message: String,
    },
}

/// A change that `repair` makes at one place: it deletes tokens, inserts some, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Repair {
    /// What is deleted, or else the empty span after the token before.
    pub span: Span,
    /// The text of what is deleted.
    pub deleted: Option<String>,
    /// The tokens that take its place, as messages name them.
    pub inserted: Vec<&'static str>,
}

impl<E> ErrorKind<E> {
    pub(crate) fn syntax(
        found: Option<String>,
        expected: Vec<&'static str>,
        summary: Vec<&'static str>,
    ) -> Self {
        ErrorKind::Syntax { found, expected, summary, repairs: Vec::new() }
    }
}

impl<E> Error<E> {
    #[cold]
    pub(crate) fn new(kind: ErrorKind<E>, span: Span, text: Option<&str>) -> Self {
        let position = text.map(|text| Position::of(text, span.start()));
        #[cfg(feature = "workspace")]
        let position = position.or_else(|| span.position());
        Error(Box::new(Located { kind, span, position }))
    }

    /// An error of your own at a span of `text`, as if a rule had failed there.
    pub fn at(error: E, span: Span, text: &str) -> Self {
        Error::new(ErrorKind::Rule(error), span, Some(text))
    }

    /// The same as [`Error::at`], in constant time: for many errors in one text.
    pub fn at_indexed(error: E, span: Span, lines: &LineIndex<'_>) -> Self {
        Error::new(ErrorKind::Rule(error), span, None).located(lines)
    }

    pub(crate) fn located(mut self, lines: &LineIndex<'_>) -> Self {
        self.locate(&mut |offset| lines.position(offset));
        self
    }

    pub(crate) fn tree(message: impl Into<String>) -> Self {
        Error::new(ErrorKind::Tree { message: message.into() }, Span::default(), None)
    }

    /// Sorts errors and gives them positions, in one pass over the text.
    pub(crate) fn locate_all(errors: &mut [Self], text: &str) {
        sort_by_key(errors, Error::span);
        let mut locate = Position::locator(text);
        for error in errors {
            error.locate(&mut locate);
        }
    }

    pub(crate) fn locate(&mut self, locate: &mut impl FnMut(usize) -> Position) {
        self.0.position = Some(locate(self.span().start()));
    }

    /// Replaces its spans by others for the same text.
    #[cfg(feature = "workspace")]
    pub(crate) fn map_spans(&mut self, mut map: impl FnMut(Span) -> Span) {
        self.0.span = map(self.0.span);
        self.repairs_mut().into_iter().flatten().for_each(|repair| repair.span = map(repair.span));
    }

    pub(crate) fn repairs_mut(&mut self) -> Option<&mut Vec<Repair>> {
        match &mut self.0.kind {
            ErrorKind::Syntax { repairs, .. } => Some(repairs),
            _ => None,
        }
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind<E> {
        &self.0.kind
    }

    /// The cause, for taking a rule's error out.
    pub fn into_kind(self) -> ErrorKind<E> {
        self.0.kind
    }

    /// The token that does not fit, or the node whose rule failed.
    pub fn span(&self) -> Span {
        self.0.span
    }

    /// The file of its span, if that comes from a workspace.
    #[cfg(feature = "workspace")]
    pub fn file(&self) -> Option<crate::FileId> {
        self.span().file()
    }

    /// Where the span starts. A tree made without text has no positions.
    pub fn position(&self) -> Option<Position> {
        self.0.position
    }
}

impl<E: Display> Error<E> {
    /// The message without its position.
    pub fn message(&self) -> String {
        self.kind().to_string()
    }

    /// The message with the lines of `text` that it is about, in rustc's style.
    pub fn render(&self, file_name: &str, text: &str) -> String {
        let (lines, marked) = excerpt(text, self.span());
        let position = self.position().unwrap_or_else(|| Position::of(text, self.span().start()));
        let snippet = Snippet::source(lines).line_start(position.line).path(file_name);
        let snippet = snippet.annotation(AnnotationKind::Primary.span(marked));
        Renderer::plain().render(&[Level::ERROR.primary_title(self.message()).element(snippet)])
    }
}

/// The lines that a span touches, and its place in them. Each ends in LF: the renderer knows no
/// CR, and shows no empty last line.
fn excerpt(text: &str, span: Span) -> (String, Range<usize>) {
    const LINE_ENDS: [char; 2] = ['\r', '\n'];
    let is_inside =
        |at: usize| !text.is_char_boundary(at) || text[..at].ends_with('\r') && text[at..].starts_with('\n');
    let [start, end] = [span.start(), span.end()].map(|offset| {
        let at = (0..=offset.min(text.len())).rfind(|&at| !is_inside(at));
        at.unwrap_or(0).max(first_column(text))
    });
    let first = text[..start].rfind(LINE_ENDS).map_or(first_column(text), |at| at + 1);
    let last = text[end..].find(LINE_ENDS).map_or(text.len(), |at| end + at);
    let (before, after) = (&text[first..start], &text[end..last]);
    let marked = text[start..end].replace("\r\n", "\n").replace('\r', "\n");
    ([before, &marked, after, "\n"].concat(), before.len()..before.len() + marked.len())
}

impl<E: Display> Display for Error<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.position() {
            Some(position) => write!(f, "{position}: {}", self.kind()),
            None => self.kind().fmt(f),
        }
    }
}

impl<E: Display + fmt::Debug> core::error::Error for Error<E> {}

impl<E: Display> Display for ErrorKind<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            ErrorKind::Syntax { summary, repairs, .. } if !repairs.is_empty() => {
                write_repairs(f, repairs, summary)
            }
            ErrorKind::Syntax { found, summary, .. } => {
                let found = found.as_deref().map_or_else(|| END_OF_INPUT.to_owned(), quoted);
                match summary.is_empty() {
                    true => write!(f, "unexpected {found}"),
                    false => write!(f, "expected {}, found {found}", listed(summary, "or")),
                }
            }
            ErrorKind::Token { message } | ErrorKind::Tree { message } => f.write_str(message),
            ErrorKind::Rule(error) => error.fmt(f),
            ErrorKind::Unsettled { instance, rounds } => {
                write!(f, "{instance} still changes after {rounds} rounds")
            }
            ErrorKind::Cycle { instances } => {
                const SHOWN: usize = 24;
                f.write_str("the attributes form a cycle: ")?;
                for instance in instances.iter().take(SHOWN) {
                    write!(f, "{instance} needs ")?;
                }
                if instances.len() > SHOWN {
                    write!(f, "{} more, of which the last needs ", instances.len() - SHOWN)?;
                }
                f.write_str(instances.first().map_or("", String::as_str))
            }
        }
    }
}

/// A message lists at most so many tokens.
pub(crate) const LISTED: usize = 10;

/// "a", "a or b", "a, b or c", and past the limit "a, b or 9 more".
fn listed(names: &[&str], conjunction: &str) -> String {
    match names {
        [] | [_] => names.concat(),
        [rest @ .., last] if names.len() <= LISTED => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => format!("{} {conjunction} {} more", names[..LISTED - 2].join(", "), names.len() - (LISTED - 2)),
    }
}

fn write_repairs(f: &mut fmt::Formatter<'_>, repairs: &[Repair], summary: &[&'static str]) -> fmt::Result {
    const SHOWN: usize = 3;
    for (index, Repair { deleted, inserted, .. }) in repairs.iter().take(SHOWN).enumerate() {
        // Where one thing is expected, its name says more than the token that stands in for it.
        let mut inserted = inserted.clone();
        if let (0, Some(first), &[expected]) = (index, inserted.first_mut(), summary) {
            *first = expected;
        }
        let inserted = listed(&inserted, "and");
        let (joint, place) = if index == 0 { ("", " here") } else { (", then ", "") };
        match deleted.as_deref().map(quoted) {
            None => write!(f, "{joint}expected {inserted}{place}")?,
            Some(deleted) if inserted.is_empty() => write!(f, "{joint}unexpected {deleted}")?,
            Some(deleted) => write!(f, "{joint}expected {inserted} in place of {deleted}")?,
        }
    }
    f.write_str(if repairs.len() > SHOWN { ", and more" } else { "" })
}

/// Puts a piece of input between backticks: short, on one line, and with nothing invisible.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut shown = String::from("`");
    for (index, c) in text.chars().enumerate() {
        match c {
            _ if index == SHOWN => return shown + "…`",
            '\'' | '"' | '\\' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown + "`"
}
