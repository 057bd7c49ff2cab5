//! The tokens as users see them: on their own, or in a filter.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::input::{Input, Lexed, Spanned, Supplied, TokenSource};
use super::lexer::{Lexer, check_length};
use super::lookahead::Lookahead;
use super::recovery::{lexical_error, tokens_in_context};
use super::tables::Tables;
use crate::contract::{END, UNCLOSED};
use crate::error::{Error, ErrorKind};
use crate::schema::{Syntax, Terminal};
use crate::span::{Position, Span};

/// A token of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'src> {
    name: &'static str,
    is_literal: bool,
    lexeme: &'src str,
    span: Span,
    origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// With this terminal.
    Lexer(u16),
    Filter,
    /// A filter's complaint, which stands in place of the name.
    Invalid,
}

impl<'src> Token<'src> {
    /// For a filter: a token that is declared with this name. Rules see the text of its span.
    pub fn named(name: &'static str, span: impl Into<Span>) -> Self {
        Token { name, is_literal: false, lexeme: "", span: span.into(), origin: Origin::Filter }
    }

    /// For a filter: a literal token, such as a `";"` that the text leaves out.
    pub fn literal(text: &'static str, span: impl Into<Span>) -> Self {
        Token { is_literal: true, ..Token::named(text, span) }
    }

    /// For a filter: an error with this message, which the parser meets like a token.
    pub fn invalid(message: &'static str, span: impl Into<Span>) -> Self {
        Token { origin: Origin::Invalid, ..Token::named(message, span) }
    }

    fn lexed(syntax: &Syntax, text: &'src str, Lookahead { terminal, span, .. }: Lookahead) -> Self {
        let Terminal { name, is_literal, .. } = syntax.terminals[usize::from(terminal)];
        Token { name, is_literal, lexeme: span.of(text), span, origin: Origin::Lexer(terminal) }
    }

    /// The name that it is declared with, or a literal's text.
    pub fn name(self) -> &'static str {
        self.name
    }

    /// Whether it is a literal, such as `"while"`.
    pub fn is_literal(self) -> bool {
        self.is_literal
    }

    /// Its text.
    pub fn lexeme(self) -> &'src str {
        self.lexeme
    }

    /// Its bytes in the input.
    pub fn span(self) -> Span {
        self.span
    }
}

/// Gives `None` at the end of the input.
fn next(source: &dyn TokenSource<'_>, at: &mut u32) -> Option<Lookahead> {
    let token;
    (token, *at) = source.read(*at, &mut |_| true);
    (token.terminal != END).then_some(token)
}

/// The tokens of a text. It goes on after text that is no token.
pub fn tokens<'src, T>(
    tables: &'static Tables,
    start: u16,
    input: impl Input<'src, T>,
) -> impl Iterator<Item = Result<Token<'src>, Error>> {
    let (too_long, text) = (input.check_size().err(), input.text());
    let mut known = match too_long {
        Some(_) => Some(Vec::new().into_iter()),
        None => input.is_contextual().then(|| tokens_in_context(tables, start, &input).into_iter()),
    };
    let (mut at, mut locate) = (0, Position::locator(text));
    too_long.map(Err).into_iter().chain(core::iter::from_fn(move || {
        let token = known.as_mut().map_or_else(|| next(&input, &mut at), Iterator::next)?;
        if token.terminal > UNCLOSED {
            return Some(Ok(Token::lexed(tables.syntax, text, token)));
        }
        let mut error = lexical_error(&input, token).unwrap_or_else(|| {
            let found = Some(token.span.of(text).into());
            Error::new(ErrorKind::syntax(found, Vec::new(), Vec::new()), token.span, None)
        });
        error.locate(&mut locate);
        Some(Err(error))
    }))
}

/// A filter's token with its terminal, or what is wrong with it.
struct Resolved(Result<u16, String>, Span);

impl Spanned<u16> for Resolved {
    fn split(self) -> (Option<u16>, Span) {
        (self.0.ok(), self.1)
    }

    fn reason(&self) -> Option<String> {
        self.0.clone().err()
    }
}

/// The tokens that a filter makes of the lexer's.
pub fn filtered<'src, L: Lexer, T>(
    syntax: &'static Syntax,
    text: &'src str,
    filter: fn(&'src str, Vec<Token<'src>>) -> Vec<Token<'src>>,
) -> Supplied<'src, T> {
    let (source, mut at) = (Lexed::<L>(text, PhantomData), 0);
    let lexed = core::iter::from_fn(|| Some(Token::lexed(syntax, text, next(&source, &mut at)?)));
    let tokens = if check_length::<()>(text).is_ok() { filter(text, lexed.collect()) } else { Vec::new() };
    let resolve = |token: Token<'_>| match token.origin {
        Origin::Lexer(terminal) => Ok(terminal),
        Origin::Invalid => Err(token.name.into()),
        Origin::Filter => {
            let mut own = (0..).zip(syntax.terminals).skip(usize::from(UNCLOSED) + 1);
            let found =
                own.find(|(_, known)| (known.name, known.is_literal) == (token.name, token.is_literal));
            found
                .map(|found| found.0)
                .ok_or_else(|| format!("the filter gives `{}`, which is no token of the grammar", token.name))
        }
    };
    let resolved = tokens.into_iter().map(|token| Resolved(resolve(token), token.span));
    Supplied::new(text, resolved, |terminal| Some((terminal, None)))
}
