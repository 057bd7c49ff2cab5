//! Syntax errors, in words that a student can act on.

use std::borrow::Cow;

use sdd_runtime::Error;

use super::rules::dragon;
use crate::front::messages::{Phrase, syntax_error};
use crate::front::{Errors, Options};
use crate::source::{Diagnostic, Source};

const PHRASES: &[Phrase] = &[
    Phrase {
        name: "a statement",
        witness: "`if`",
        tokens: "`if`, `while`, `do`, `repeat`, `for`, `switch`, `case`, `default`, `goto`, `break`, \
                 `continue`, `return`, `{`, `;`, a name, a constant, a string, `(`, `-`, `+`, `~`, `!`, \
                 `*`, `&`, `++`, `--`",
    },
    Phrase {
        name: "an expression",
        witness: "a constant",
        tokens: "a name, a constant, a string, `(`, `-`, `+`, `~`, `!`, `*`, `&`, `++`, `--`",
    },
    Phrase {
        name: "a type",
        witness: "`int`",
        tokens: "`int`, `float`, `double`, `char`, `bool`, `void`, `struct`, `const`",
    },
    Phrase {
        name: "an operator",
        witness: "`%`",
        tokens: "`*`, `/`, `%`, `+`, `-`, `<<`, `>>`, `&`, `^`, `|`, `<`, `<=`, `>`, `>=`, `==`, `!=`, \
                 `&&`, `||`, `?`, `=`, `*=`, `/=`, `%=`, `+=`, `-=`, `<<=`, `>>=`, `&=`, `^=`, `|=`, \
                 `++`, `--`, `[`, `.`, `->`, `(`, `,`, a string",
    },
];

/// The text to parse. A snippet gets its last `;` if it needs one.
pub fn completed(source: &Source, options: Options) -> Cow<'_, str> {
    let text = source.text();
    let at_end = |error: &Error| error.span().start() >= text.trim_end().len();
    let ends_early = |text: &str| dragon::recover(text).errors.last().is_some_and(at_end);
    if options.snippet && ends_early(text) {
        let longer = format!("{text}\n;");
        if !ends_early(&longer) {
            return longer.into();
        }
    }
    text.into()
}

/// The parser's errors, without those that only follow from the one before.
pub fn errors(text: &str, errors: &[Error]) -> Errors {
    let line = |error: &Error| error.position().map(|position| position.line);
    let mut diagnostics = Errors::new();
    for (index, error) in errors.iter().enumerate() {
        // The parser resumes at a `;` or a `{`, which may be inside the brackets of a broken line.
        let closes = matches!(&text[error.span().range()], ")" | "}");
        if !(closes && index > 0 && line(&errors[index - 1]) == line(error)) {
            diagnostics.push(explain(text, error));
        }
    }
    diagnostics
}

fn explain(text: &str, error: &Error) -> Diagnostic {
    let span = error.span().range();
    let found = &text[span.clone()];
    let expects = |token| matches!(error.kind(), sdd_runtime::ErrorKind::Syntax { expected, .. } if expected.contains(&token));
    let message = match dragon::tokens(found)
        .next()
        .and_then(Result::ok)
        .map(|token| token.name())
    {
        Some("reserved") => format!("`{found}` is not in the language"),
        Some("directive") => "the preprocessor is not in the language".into(),
        Some("(") if expects("a name") && expects("`*`") => {
            "declarators in parentheses are not in the language".into()
        }
        _ => {
            return syntax_error(text, error, PHRASES, |found| {
                dragon::tokens(found).all(|token| token.is_ok())
            });
        }
    };
    Diagnostic::new(message, span)
}
