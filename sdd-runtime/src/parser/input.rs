//! Where tokens come from: the generated lexer, or the user's iterator.

use alloc::vec::Vec;
use core::marker::PhantomData;

use super::lexer::{END, Terminals, UNKNOWN, check_length, next_token};
use crate::{Error, Span};

/// A token on its way to the stack.
#[derive(Clone, Copy, Default)]
pub struct Lookahead {
    pub(super) terminal: u16,
    /// Its offset in the text, or its index among supplied tokens.
    pub(super) link: u32,
    pub(super) span: Span,
}

/// Tokens that can be read more than once, since a parse starts again to explain an error.
pub trait Input<'src, T> {
    /// The text that the spans refer to.
    fn text(&self) -> &'src str;
    /// The tokens from the start, and then the end of input for ever.
    fn tokens<E>(&self) -> Result<impl FnMut() -> Lookahead, Error<E>>;
    /// The value that a token came with.
    fn value(&self, link: u32) -> Option<T>;
    /// The spans of supplied tokens.
    fn marks(&self) -> Vec<Span>;
}

/// A text, for the lexer `L`.
pub struct Lexed<'src, L>(pub &'src str, pub PhantomData<L>);

impl<'src, L: Terminals, T> Input<'src, T> for Lexed<'src, L> {
    #[inline(always)]
    fn text(&self) -> &'src str {
        self.0
    }

    #[inline(always)]
    fn tokens<E>(&self) -> Result<impl FnMut() -> Lookahead, Error<E>> {
        check_length(self.0)?;
        let mut lexer = L::lexer(self.0);
        Ok(
            #[inline(always)]
            move || next_token(&mut lexer),
        )
    }

    #[inline(always)]
    fn value(&self, _: u32) -> Option<T> {
        None
    }

    fn marks(&self) -> Vec<Span> {
        Vec::new()
    }
}

/// An item of a user's iterator of tokens `K`: `(token, span)`, or `(Result<token, _>, span)` as
/// logos gives it. The span is a `Range<usize>` or a [`Span`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a token with its span",
    label = "expected items such as `({K}, Range<usize>)`",
    note = "a logos lexer gives them after `.spanned()`"
)]
pub trait Spanned<K> {
    /// The token, unless the text there is none, and the span.
    fn split(self) -> (Option<K>, Span);
}

impl<K, S: Into<Span>> Spanned<K> for (K, S) {
    fn split(self) -> (Option<K>, Span) {
        (Some(self.0), self.1.into())
    }
}

impl<K, E, S: Into<Span>> Spanned<K> for (Result<K, E>, S) {
    fn split(self) -> (Option<K>, Span) {
        (self.0.ok(), self.1.into())
    }
}

/// A user's token as the grammar knows it: its terminal, and its value if it brings one.
pub type Classified<T> = Option<(u16, Option<T>)>;

/// A user's tokens.
pub struct Supplied<'src, T> {
    text: &'src str,
    tokens: Vec<(u16, Span, Option<T>)>,
}

impl<'src, T> Supplied<'src, T> {
    /// Reads them all.
    pub fn new<K>(
        text: &'src str,
        tokens: impl IntoIterator<Item: Spanned<K>>,
        classify: impl Fn(K) -> Classified<T>,
    ) -> Self {
        let tokens = tokens.into_iter().map(Spanned::split).map(|(token, span)| {
            let (terminal, value) = token.and_then(&classify).unwrap_or((UNKNOWN, None));
            (terminal, span, value)
        });
        Supplied { text, tokens: tokens.collect() }
    }
}

impl<'src, T: Clone> Input<'src, T> for Supplied<'src, T> {
    fn text(&self) -> &'src str {
        self.text
    }

    fn tokens<E>(&self) -> Result<impl FnMut() -> Lookahead, Error<E>> {
        check_length(self.text)?;
        if self.tokens.len() >= u32::MAX as usize {
            return Err(Error::tree("the input has 2^32 tokens or more"));
        }
        let end = self.tokens.last().map_or(0, |last| last.1.end()).max(self.text.len());
        let end = Lookahead { terminal: END, link: 0, span: Span::new(end, end) };
        let mut tokens = self.tokens.iter().zip(0..);
        Ok(move || {
            tokens.next().map_or(end, |(&(terminal, span, _), link)| Lookahead { terminal, link, span })
        })
    }

    fn value(&self, link: u32) -> Option<T> {
        self.tokens[link as usize].2.clone()
    }

    fn marks(&self) -> Vec<Span> {
        self.tokens.iter().map(|token| token.1).collect()
    }
}
