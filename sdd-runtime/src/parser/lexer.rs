//! The bridge to the generated logos lexer, and the values of tokens.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;

use logos::{Lexer, Logos};

use super::input::Lookahead;
use crate::error::quoted;
use crate::{Error, ErrorKind, Span};

/// The terminals that every grammar has. The macro numbers a grammar's own after these.
pub(super) const END: u16 = 0;
pub(super) const ERROR: u16 = 1;
pub(super) const UNKNOWN: u16 = 2;
pub(super) const UNCLOSED: u16 = 3;

/// Why the lexer found no token.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum LexError {
    /// No pattern matches.
    #[default]
    Unknown,
    /// An `#[extend]` function found no end.
    Unclosed,
}

/// A generated logos enum.
pub trait Terminals: for<'s> Logos<'s, Source = str, Extras = (), Error = LexError> {
    /// The terminal's column in the parse table.
    fn number(self) -> u16;
}

pub(super) fn check_length<E>(text: &str) -> Result<(), Error<E>> {
    if text.len() < u32::MAX as usize { Ok(()) } else { Err(Error::tree("the input has 4 GiB or more")) }
}

/// The text must have passed [`check_length`].
#[inline(always)]
pub(super) fn next_token<L: Terminals>(lexer: &mut Lexer<'_, L>) -> Lookahead {
    let terminal = match lexer.next() {
        Some(Ok(token)) => token.number(),
        Some(Err(LexError::Unknown)) => UNKNOWN,
        Some(Err(LexError::Unclosed)) => UNCLOSED,
        None => END,
    };
    let span = lexer.span();
    let span = Span { start: span.start as u32, end: span.end as u32 };
    Lookahead { terminal, link: span.start, span }
}

/// The error for a token that is never closed. It has no position yet.
pub(super) fn unclosed<E>(text: &str, span: Span) -> Error<E> {
    // The token runs to the end of the text, so show only its first word.
    let word = text.trim_start().find(char::is_whitespace).unwrap_or(text.trim_start().len());
    let opening = &text[..text.len() - text.trim_start().len() + word];
    let span = Span::new(span.start(), span.start() + opening.len());
    let message = format!("{} is never closed", quoted(opening));
    Error::new(ErrorKind::Token { message }, span, None)
}

/// The logos callback for `#[extend(function)]`.
pub fn extend<L: Terminals>(
    lexer: &mut Lexer<'_, L>,
    function: fn(&str) -> Option<usize>,
) -> Result<(), LexError> {
    let rest = lexer.remainder();
    let more = function(rest).filter(|&more| rest.is_char_boundary(more));
    // What is never closed takes the rest, so that recovery does not read its inside as tokens.
    lexer.bump(more.unwrap_or(rest.len()));
    more.map(drop).ok_or(LexError::Unclosed)
}

/// A generated enum of token values.
pub trait Convert<'src>: Sized {
    /// The value of a named token, or why it has none.
    fn convert(terminal: u16, lexeme: &'src str) -> Result<Self, String>;
}

/// What the function after `=>` may return.
#[diagnostic::on_unimplemented(
    message = "this function must return `{T}`, `Option<{T}>` or `Result<{T}, impl Display>`",
    label = "it returns `{Self}`"
)]
pub trait Conversion<T> {
    /// The value, or the reason for the failure, which may be empty.
    fn into_value(self) -> Result<T, String>;
}

#[diagnostic::do_not_recommend]
impl<T> Conversion<T> for T {
    #[inline]
    fn into_value(self) -> Result<T, String> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T> Conversion<T> for Option<T> {
    #[inline]
    fn into_value(self) -> Result<T, String> {
        self.ok_or_else(String::new)
    }
}

#[diagnostic::do_not_recommend]
impl<T, E: Display> Conversion<T> for Result<T, E> {
    #[inline]
    fn into_value(self) -> Result<T, String> {
        self.map_err(|error| error.to_string())
    }
}

/// Calls the function after `=>`. Passing a closure here lets it infer its parameter's type.
#[inline]
pub fn convert<'src, T, R: Conversion<T>>(
    function: impl FnOnce(&'src str) -> R,
    lexeme: &'src str,
) -> Result<T, String> {
    function(lexeme).into_value()
}
