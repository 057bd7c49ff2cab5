//! Source files, and messages about places in them.

use std::ops::Range;

/// A program's text, and the name that messages call it by.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

/// An error at some bytes of a [`Source`].
#[derive(Clone, Debug)]
pub struct Diagnostic {
    message: String,
    span: Range<usize>,
}

impl Diagnostic {
    /// An error about `span`, which may be empty.
    pub fn new(message: impl Into<String>, span: Range<usize>) -> Self {
        let message = message.into();
        Self { message, span }
    }
}

impl Source {
    /// A source whose lines end in `\n`.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let (name, text) = (name.into(), text.into());
        Self { name, text }
    }

    /// The name of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, which all offsets count in. Its lines end in `\n`.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The errors as the user sees them, each starting with `error`.
    pub fn render(&self, errors: &[Diagnostic]) -> String {
        let render = |error: &Diagnostic| {
            let line = 1 + self.text[..error.span.start].matches('\n').count();
            format!("error: {}\n --> {}:{line}", error.message, self.name)
        };
        errors.iter().map(render).collect::<Vec<_>>().join("\n")
    }
}
