//! What a generated lexer does, and the three kinds: by logos, by a table, and by a table in context.

use alloc::format;
use core::marker::PhantomData;

use logos::Logos;

use super::lookahead::{Extension, Fits, Lookahead, extent};
use super::scanner::{Scanner, is_blank};
use super::stack::Stack;
use super::tables::Tables;
use crate::contract::{END, UNCLOSED, UNKNOWN};
use crate::error::{Error, ErrorKind, quoted};
use crate::span::Span;

/// A generated lexer. Its texts must have passed [`check_length`].
pub trait Lexer {
    /// Whether a token depends on what the parser can take.
    const IS_CONTEXTUAL: bool = false;
    /// The next token at an offset or after it.
    fn read(text: &str, at: usize, fits: Fits<'_>) -> Lookahead;
    /// The tokens for a parser that starts in this state.
    fn tokens(text: &str, tables: &'static Tables, start: u16) -> impl FnMut() -> Lookahead;
}

/// Why logos found no token.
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
    /// As [`Scanner::blanks`].
    const BLANKS: u64;
    /// The terminal's column in the parse table.
    fn number(self) -> u16;
}

pub(super) fn check_length<E>(text: &str) -> Result<(), Error<E>> {
    if text.len() < u32::MAX as usize { Ok(()) } else { Err(Error::tree("the input has 4 GiB or more")) }
}

/// The lexer of a logos enum.
pub struct ByLogos<L>(PhantomData<L>);

impl<L: Terminals> Lexer for ByLogos<L> {
    #[inline(always)]
    fn read(text: &str, at: usize, _: Fits<'_>) -> Lookahead {
        let mut lexer = L::lexer(text);
        lexer.bump(at);
        next_token(&mut lexer)
    }

    #[inline(always)]
    fn tokens(text: &str, _: &'static Tables, _: u16) -> impl FnMut() -> Lookahead {
        let mut lexer = L::lexer(text);
        #[inline(always)]
        move || next_token(&mut lexer)
    }
}

#[inline(always)]
fn next_token<L: Terminals>(lexer: &mut logos::Lexer<'_, L>) -> Lookahead {
    // Most tokens follow one blank or none. Here that is a branch of its own, and in logos a jump.
    if lexer.remainder().as_bytes().first().is_some_and(|&byte| is_blank(L::BLANKS, byte)) {
        lexer.bump(1);
    }
    let terminal = match lexer.next() {
        Some(Ok(token)) => token.number(),
        Some(Err(LexError::Unknown)) => UNKNOWN,
        Some(Err(LexError::Unclosed)) => UNCLOSED,
        None => END,
    };
    let span = lexer.span();
    // Without `max`, one wide load reads both offsets, and waits until logos's two stores have ended.
    Lookahead::lexed(terminal, span.start, span.end.max(span.start))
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
pub fn extend<L: Terminals>(lexer: &mut logos::Lexer<'_, L>, function: Extension) -> Result<(), LexError> {
    let (more, is_closed) = extent(function, lexer.remainder());
    lexer.bump(more);
    if is_closed { Ok(()) } else { Err(LexError::Unclosed) }
}

/// Names a generated table.
pub trait Scans {
    /// The table.
    const SCANNER: &'static Scanner;
}

/// The lexer that takes the longest match among all tokens.
pub struct ByTable<S>(PhantomData<S>);

impl<S: Scans> Lexer for ByTable<S> {
    fn read(text: &str, at: usize, _: Fits<'_>) -> Lookahead {
        S::SCANNER.plain(text, at)
    }

    #[inline(always)]
    fn tokens(text: &str, _: &'static Tables, _: u16) -> impl FnMut() -> Lookahead {
        let mut at = 0;
        #[inline(always)]
        move || {
            let token = S::SCANNER.plain(text, at);
            at = token.span.end as usize;
            token
        }
    }
}

/// The lexer that takes the longest match among the tokens that fit.
pub struct InContext<S>(PhantomData<S>);

impl<S: Scans> Lexer for InContext<S> {
    const IS_CONTEXTUAL: bool = true;

    fn read(text: &str, at: usize, fits: Fits<'_>) -> Lookahead {
        S::SCANNER.in_context(text, at, fits)
    }

    /// A state's lookaheads may be merged with another's, so only the whole stack knows what fits.
    fn tokens(text: &str, tables: &'static Tables, start: u16) -> impl FnMut() -> Lookahead {
        let (mut at, mut stack) = (0, Stack::new(tables, start));
        move || {
            let token = S::SCANNER.in_context(text, at, |terminal| stack.fits(terminal));
            stack.feed(token.terminal, |_| {});
            at = token.span.end as usize;
            token
        }
    }
}
