//! The values of tokens.

use alloc::format;
use alloc::string::{String, ToString};
use core::fmt::Display;
use core::marker::PhantomData;

use crate::error::{Error, ErrorKind, quoted};
use crate::span::Span;

/// A generated enum of token values.
pub trait Convert<'src>: Sized {
    /// The terminals that have a type, and stand in a production.
    const TYPED: &'static [u16];
    /// The value of a named token, or why it has none.
    fn convert(terminal: u16, lexeme: &'src str) -> Result<Self, String>;
    /// A value for an inserted token that has a type.
    fn placeholder(terminal: u16) -> Option<Self>;
}

/// The value of a token that a repair inserts. Only a member of a class has a lexeme.
pub(crate) fn inserted_value<'src, T: Convert<'src>>(terminal: u16, lexeme: &'src str) -> Option<T> {
    let has_text = !lexeme.is_empty() || !T::TYPED.contains(&terminal);
    has_text.then(|| T::convert(terminal, lexeme).ok()).flatten().or_else(|| T::placeholder(terminal))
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

/// The error for a token without a value. It has no position yet.
#[cold]
pub(super) fn invalid<E>(lexeme: &str, reason: &str, span: Span) -> Error<E> {
    let message = match (lexeme, reason) {
        (_, "") => format!("{} is not valid", quoted(lexeme)),
        ("", _) => reason.into(),
        _ => format!("{} is not valid: {reason}", quoted(lexeme)),
    };
    Error::new(ErrorKind::Token { message }, span, None)
}

/// `(&DefaultOf(…)).value()` finds [`WithDefault`] first, and the other only if its bound fails.
pub struct DefaultOf<T>(pub PhantomData<T>);

/// For types with `Default`.
pub trait WithDefault<T> {
    /// The default.
    fn value(&self) -> Option<T>;
}

impl<T: Default> WithDefault<T> for DefaultOf<T> {
    fn value(&self) -> Option<T> {
        Some(T::default())
    }
}

/// For all others.
pub trait WithoutDefault<T> {
    /// Nothing.
    fn value(&self) -> Option<T> {
        None
    }
}

impl<T> WithoutDefault<T> for &DefaultOf<T> {}
