//! The parser as a workspace sees it: without the types of its lexer and of its tokens' values.

use core::marker::PhantomData;

use super::input::{Input, TokenSource};
use super::recovery::reuse::{Candidates, Reparsed, following, reparse};
use super::recovery::tokens_in_context;
use super::tables::Tables;
use super::values::Convert;
use crate::change::Change;
use crate::contract::END;
use crate::error::Error;
use crate::span::Span;

/// Whether a terminal stands for text that is no token.
#[cfg(feature = "lsp")]
pub fn is_invalid(terminal: u16) -> bool {
    terminal <= crate::contract::UNCLOSED
}

/// The tokens that a change has left as they were, by offsets in the new text.
#[derive(Clone, Copy)]
pub struct Unchanged {
    /// The start of the last of those before it, or 0.
    pub until: u32,
    /// The start of the first of those after it.
    pub from: u32,
}

/// What can be done with one text.
pub trait Parser<'t> {
    /// Its tokens.
    fn source(&self) -> &dyn TokenSource<'t>;
    /// Parses with repair.
    fn parse(&self, old: Option<&mut dyn Candidates>) -> (Option<Reparsed<'t>>, Vec<Error>);
    /// The terminal and the span of each token, also of those that a repair deletes.
    fn tokens(&self) -> Vec<(u16, Span)>;
    /// The terminals that can come after the text.
    fn following(&self) -> Vec<u16>;

    /// Compares the tokens with those before a change. A token can depend on text far ahead, so this
    /// starts at the top. Both sources must be plain.
    fn unchanged(&self, old: &dyn TokenSource<'_>, change: Change) -> Unchanged {
        let new = self.source();
        let read = |source: &dyn TokenSource<'_>, at| source.read(at, &mut |_| true).0;
        let (mut until, mut at) = (0, 0);
        let (mut before, mut after) = loop {
            let (before, after) = (read(old, at), read(new, at));
            let is_same = (before.terminal, before.span) == (after.terminal, after.span);
            if !is_same || after.span.end > change.start || after.terminal == END {
                break (before, after);
            }
            (until, at) = (after.span.start, after.span.end);
        };
        // Once both lexers start a token at one place after the change, they go on alike.
        while before.span.start < change.old_end || change.moved(before.span.start) != after.span.start {
            if before.span.start < change.old_end || change.moved(before.span.start) < after.span.start {
                before = read(old, before.span.end);
            } else {
                after = read(new, after.span.end);
            }
        }
        Unchanged { until, from: after.span.start }
    }
}

/// A text for the parser of one start symbol. `T` is the value of any token.
pub struct Text<T, I> {
    parser: (&'static Tables, u16),
    input: I,
    values: PhantomData<T>,
}

impl<T, I> Text<T, I> {
    /// The text must be shorter than 4 GiB.
    pub fn new(tables: &'static Tables, start: u16, input: I) -> Self {
        Text { parser: (tables, start), input, values: PhantomData }
    }
}

impl<'t, T: Convert<'t>, I: Input<'t, T>> Parser<'t> for Text<T, I> {
    fn source(&self) -> &dyn TokenSource<'t> {
        &self.input
    }

    fn parse(&self, old: Option<&mut dyn Candidates>) -> (Option<Reparsed<'t>>, Vec<Error>) {
        reparse(self.parser, &self.input, old)
    }

    fn tokens(&self) -> Vec<(u16, Span)> {
        let (tables, start) = self.parser;
        let tokens = if self.input.is_contextual() {
            tokens_in_context(tables, start, &self.input)
        } else {
            let all = core::iter::repeat_with(self.input.tokens(tables, start));
            all.take_while(|token| token.terminal != END).collect()
        };
        tokens.into_iter().map(|token| (token.terminal, token.span)).collect()
    }

    fn following(&self) -> Vec<u16> {
        following(self.parser, &self.input)
    }
}
