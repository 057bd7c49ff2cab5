//! Syntax errors, in words that a student can act on.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use sdd_runtime::{Error, ErrorKind, Token};

use super::rules::dragon;
use crate::front::messages::{Phrase, stray, syntax_error};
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
    if errors.is_empty() {
        return Errors::new();
    }
    let line_starts: Vec<usize> = text.match_indices('\n').map(|(newline, _)| newline + 1).collect();
    let line = |offset: usize| line_starts.partition_point(|&start| start <= offset);
    let (mut diagnostics, mut lines) = (Errors::new(), FxHashSet::default());
    for error in errors {
        let is_first = lines.insert(line(error.span().start()));
        // The parser resumes at a `;` or a `{`, which may be inside the brackets of a broken line.
        if is_first || !matches!(&text[error.span().range()], ")" | "}") {
            diagnostics.push(explain(text, error));
        }
    }
    // These are wrong wherever they stand, even in text that the parser skipped.
    let foreign = dragon::tokens(text).filter_map(|token| match token {
        Ok(token) => Some(Diagnostic::new(left_out(&token)?, token.span().range())),
        Err(error) => Some(stray(text, &error)),
    });
    diagnostics.extend(foreign.filter(|error| lines.insert(line(error.span().start))));
    diagnostics
}

/// The message for a token of C that Dragon lacks.
fn left_out(token: &Token) -> Option<String> {
    match token.name() {
        "reserved" => Some(format!("`{}` is not in the language", token.lexeme())),
        "directive" => Some("the preprocessor is not in the language".into()),
        _ => None,
    }
}

fn explain(text: &str, error: &Error) -> Diagnostic {
    let span = error.span().range();
    let expects =
        |token| matches!(error.kind(), ErrorKind::Syntax { expected, .. } if expected.contains(&token));
    let message = match dragon::tokens(&text[span.clone()]).next() {
        Some(Ok(token)) if token.name() == "(" && expects("a name") && expects("`*`") => {
            Some("declarators in parentheses are not in the language".into())
        }
        Some(Ok(token)) => left_out(&token),
        _ => None,
    };
    let is_token = |found: &str| dragon::tokens(found).all(|token| token.is_ok());
    message.map_or_else(
        || syntax_error(text, error, PHRASES, is_token),
        |message| Diagnostic::new(message, span),
    )
}
