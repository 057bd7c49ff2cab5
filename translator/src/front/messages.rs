//! What the front ends share to gather errors, and to word the parser's.

use sdd_runtime::{Code, ErrorKind, Span, code};

use super::Checked;
use crate::source::{Diagnostic, stray_character};

/// The attribute that folds gather. Joining two takes constant time, and none takes no memory.
pub type Errors = Code<Diagnostic>;

#[cold]
pub fn error(span: Span, message: String) -> Errors {
    code![Diagnostic::new(message, span.range())]
}

/// An error about the second of two things, which points at the first as well.
#[cold]
pub fn duplicate(span: Span, first: Span, message: String) -> Errors {
    code![Diagnostic::new(message, span.range()).and("the first is here", first.range())]
}

/// No error if the condition holds, and otherwise one at the span, with a formatted message.
macro_rules! require {
    ($condition:expr, $span:expr, $($message:tt)+) => {
        if $condition {
            $crate::front::Errors::new()
        } else {
            $crate::front::error($span, format!($($message)+))
        }
    };
}
pub(super) use require;

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The result, unless there are errors.
pub fn unless<T>(errors: Errors, result: impl FnOnce() -> T) -> Checked<T> {
    if errors.is_empty() {
        return Ok(result());
    }
    let mut errors = errors.into_vec();
    errors.sort_by_key(|error| error.span().start);
    errors.dedup();
    Err(errors)
}

/// A phrase for a set of expected tokens, such as "an expression".
pub struct Phrase {
    pub name: &'static str,
    /// A token that is expected only where the whole set is.
    pub witness: &'static str,
    /// The set, as syntax errors name the tokens, with `, ` between them.
    pub tokens: &'static str,
}

/// The error for text that is no token.
pub fn stray(text: &str, error: &sdd_runtime::Error) -> Diagnostic {
    let start = error.span().start();
    match (error.kind(), text[start..].chars().next()) {
        (ErrorKind::Syntax { .. }, Some(quote @ ('"' | '\''))) => {
            Diagnostic::new(format!("this `{quote}` is not closed on its line"), start..start + 1)
        }
        (ErrorKind::Syntax { .. }, Some(character)) => {
            Diagnostic::new(stray_character(character), start..start + character.len_utf8())
        }
        _ => Diagnostic::new(error.message(), error.span().range()),
    }
}

/// A parser's error in few words. `is_token` tells a misplaced token from text that is none.
pub fn syntax_error(
    text: &str,
    error: &sdd_runtime::Error,
    phrases: &[Phrase],
    is_token: fn(&str) -> bool,
) -> Diagnostic {
    let ErrorKind::Syntax { found, expected, .. } = error.kind() else {
        return stray(text, error);
    };
    let found = match found.as_deref() {
        None => "the end of the input".into(),
        Some("\n") => "the end of the line".into(),
        Some(found) if !is_token(found) => return stray(text, error),
        Some(found) if found.len() > 40 => {
            format!("`{}…`", found.chars().take(32).collect::<String>())
        }
        Some(found) => format!("`{found}`"),
    };
    let (mut tokens, mut sets) = (expected.clone(), Vec::new());
    for phrase in phrases {
        if tokens.contains(&phrase.witness) {
            tokens.retain(|&token| !phrase.tokens.split(", ").any(|member| member == token));
            sets.push(phrase.name);
        }
    }
    tokens.extend(sets);
    let message = match tokens.split_last() {
        None => format!("{found} cannot stand here"),
        Some((only, [])) => format!("expected {only}, found {found}"),
        Some((last, rest)) => format!("expected {} or {last}, found {found}", rest.join(", ")),
    };
    Diagnostic::new(message, error.span().range())
}

/// An error of the engine itself, such as a tree that is too large.
pub fn failure(failure: sdd_runtime::Error) -> Errors {
    error(failure.span(), failure.message())
}
