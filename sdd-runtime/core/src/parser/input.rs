//! Where tokens come from: the generated lexer, or the user's iterator.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::marker::PhantomData;

use super::lexer::{Lexer, check_length};
use super::lookahead::{Fits, Lookahead};
use super::tables::Tables;
use crate::contract::{END, UNKNOWN};
use crate::error::Error;
use crate::span::Span;

/// Tokens that can be read from any place, since a repair looks ahead. The first place is 0.
pub trait TokenSource<'src> {
    /// The text that the spans refer to.
    fn text(&self) -> &'src str;
    /// Whether a token depends on what the parser can take.
    fn is_contextual(&self) -> bool;
    /// Whether places are offsets, and a token depends only on the text from its place on.
    fn is_plain(&self) -> bool {
        false
    }
    /// The token at a place, and the place after it. The end of input comes for ever.
    fn read(&self, at: u32, fits: Fits<'_>) -> (Lookahead, u32);
    /// Why some text is no token, if the lexer has said.
    fn reason(&self, token: Lookahead) -> Option<&str>;
}

/// All that a parse needs, with tokens whose values are `T`.
pub trait Input<'src, T>: TokenSource<'src> {
    /// Must pass before anything is read.
    fn check_size<E>(&self) -> Result<(), Error<E>>;
    /// The tokens for a parser that starts in this state.
    fn tokens(&self, tables: &'static Tables, start: u16) -> impl FnMut() -> Lookahead;
    /// The value that a token came with.
    fn value(&self, link: u32) -> Option<T>;
    /// The spans of supplied tokens.
    fn marks(&self) -> Vec<Span>;
}

/// A text, for the lexer `L`.
pub struct Lexed<'src, L>(pub &'src str, pub PhantomData<L>);

impl<'src, L: Lexer> TokenSource<'src> for Lexed<'src, L> {
    #[inline(always)]
    fn text(&self) -> &'src str {
        self.0
    }

    fn is_contextual(&self) -> bool {
        L::IS_CONTEXTUAL
    }

    fn is_plain(&self) -> bool {
        !L::IS_CONTEXTUAL
    }

    fn read(&self, at: u32, fits: Fits<'_>) -> (Lookahead, u32) {
        let token = L::read(self.0, at as usize, fits);
        (token, token.span.end)
    }

    fn reason(&self, _: Lookahead) -> Option<&str> {
        None
    }
}

impl<'src, L: Lexer, T> Input<'src, T> for Lexed<'src, L> {
    #[inline(always)]
    fn check_size<E>(&self) -> Result<(), Error<E>> {
        check_length(self.0)
    }

    #[inline(always)]
    fn tokens(&self, tables: &'static Tables, start: u16) -> impl FnMut() -> Lookahead {
        L::tokens(self.0, tables, start)
    }

    #[inline(always)]
    fn value(&self, _: u32) -> Option<T> {
        None
    }

    fn marks(&self) -> Vec<Span> {
        Vec::new()
    }
}

/// An item of a user's iterator of tokens `K`: `(token, span)`, or `(Result<token, impl Debug>, span)`
/// as logos gives it. The span is a `Range<usize>` or a [`Span`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a token with its span",
    label = "expected items such as `({K}, Range<usize>)`",
    note = "a logos lexer gives them after `.spanned()`"
)]
pub trait Spanned<K> {
    /// The token, unless the text there is none, and the span.
    fn split(self) -> (Option<K>, Span);

    /// Why the text is no token, if the lexer says.
    fn reason(&self) -> Option<String> {
        None
    }
}

impl<K, S: Into<Span>> Spanned<K> for (K, S) {
    fn split(self) -> (Option<K>, Span) {
        (Some(self.0), self.1.into())
    }
}

// Not `Display`, which logos's default error, `()`, does not have.
impl<K, E: Debug, S: Into<Span>> Spanned<K> for (Result<K, E>, S) {
    fn split(self) -> (Option<K>, Span) {
        (self.0.ok(), self.1.into())
    }

    fn reason(&self) -> Option<String> {
        let shown = format!("{:?}", self.0.as_ref().err()?);
        match shown.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(string) => Some(unescaped(string)),
            None => (shown != "()").then_some(shown),
        }
    }
}

/// Takes back what `Debug` does to quotes and backslashes.
fn unescaped(string: &str) -> String {
    string.split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
}

/// A user's token as the grammar knows it: its terminal, and its value if it brings one.
pub type Classified<T> = Option<(u16, Option<T>)>;

/// A user's tokens, or those that a filter gives.
pub struct Supplied<'src, T> {
    text: &'src str,
    tokens: Vec<(u16, Span, Option<T>)>,
    /// By the index of a token, in ascending order.
    reasons: Vec<(usize, String)>,
}

impl<'src, T> Supplied<'src, T> {
    /// Reads them all.
    pub fn new<K>(
        text: &'src str,
        tokens: impl IntoIterator<Item: Spanned<K>>,
        classify: impl Fn(K) -> Classified<T>,
    ) -> Self {
        let mut reasons = Vec::new();
        let tokens = tokens.into_iter().enumerate().map(|(index, item)| {
            reasons.extend(item.reason().map(|reason| (index, reason)));
            let (token, span) = item.split();
            let (terminal, value) = token.and_then(&classify).unwrap_or((UNKNOWN, None));
            (terminal, span, value)
        });
        Supplied { text, tokens: tokens.collect(), reasons }
    }
}

impl<'src, T> TokenSource<'src> for Supplied<'src, T> {
    fn text(&self) -> &'src str {
        self.text
    }

    fn is_contextual(&self) -> bool {
        false
    }

    #[inline]
    fn read(&self, link: u32, _: Fits<'_>) -> (Lookahead, u32) {
        if let Some(&(terminal, span, _)) = self.tokens.get(link as usize) {
            return (Lookahead { terminal, link, span }, link + 1);
        }
        let end = self.tokens.last().map_or(0, |last| last.1.end()).max(self.text.len());
        (Lookahead { terminal: END, link, span: Span::new(end, end) }, link)
    }

    fn reason(&self, token: Lookahead) -> Option<&str> {
        let found = self.reasons.binary_search_by_key(&(token.link as usize), |reason| reason.0);
        found.ok().map(|found| self.reasons[found].1.as_str())
    }
}

impl<'src, T: Clone> Input<'src, T> for Supplied<'src, T> {
    fn check_size<E>(&self) -> Result<(), Error<E>> {
        if self.tokens.len() >= u32::MAX as usize {
            return Err(Error::tree("the input has 2^32 tokens or more"));
        }
        check_length(self.text)
    }

    fn tokens(&self, _: &'static Tables, _: u16) -> impl FnMut() -> Lookahead {
        let mut at = 0;
        move || {
            let token;
            (token, at) = self.read(at, &mut |_| true);
            token
        }
    }

    fn value(&self, link: u32) -> Option<T> {
        self.tokens[link as usize].2.clone()
    }

    fn marks(&self) -> Vec<Span> {
        self.tokens.iter().map(|token| token.1).collect()
    }
}
