//! The lexer on its own.

use alloc::vec::Vec;

use super::lexer::{END, Terminals, UNCLOSED, UNKNOWN, check_length, next_token, unclosed};
use crate::schema::Syntax;
use crate::{Error, ErrorKind, Position, Span};

/// A token of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token<'src> {
    name: &'static str,
    is_literal: bool,
    lexeme: &'src str,
    span: Span,
}

impl<'src> Token<'src> {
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

/// The tokens of a text. It goes on after text that is no token.
pub fn tokens<'src, L: Terminals>(
    syntax: &'static Syntax,
    text: &'src str,
) -> impl Iterator<Item = Result<Token<'src>, Error>> {
    let too_long = check_length(text).err();
    let mut lexer = L::lexer(if too_long.is_some() { "" } else { text });
    let mut locate = Position::locator(text);
    too_long.map(Err).into_iter().chain(core::iter::from_fn(move || {
        let found = next_token(&mut lexer);
        let (span, lexeme) = (found.span, lexer.slice());
        let mut error = match found.terminal {
            END => return None,
            UNCLOSED => unclosed(lexeme, span),
            UNKNOWN => {
                Error::new(ErrorKind::Syntax { found: Some(lexeme.into()), expected: Vec::new() }, span, None)
            }
            terminal => {
                let terminal = &syntax.terminals[usize::from(terminal)];
                return Some(Ok(Token {
                    name: terminal.name,
                    is_literal: terminal.is_literal,
                    lexeme,
                    span,
                }));
            }
        };
        error.locate(&mut locate);
        Some(Err(error))
    }))
}
