//! Errors on the user's own tokens. All are collected before any is reported.

use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use crate::iter::IteratorExt;

/// The first and last token of something that the user wrote. The analyses only pass it on.
#[derive(Clone, Copy, Debug)]
pub struct Site(Span, Span);

impl Site {
    pub fn of(tokens: &dyn ToTokens) -> Self {
        let mut spans = tokens.to_token_stream().into_iter().map(|token| token.span());
        let first = spans.next().unwrap_or_else(Span::call_site);
        Site(first, spans.last().unwrap_or(first))
    }

    pub fn to(self, last: Site) -> Self {
        Site(self.0, last.1)
    }

    pub fn first(self) -> Span {
        self.0
    }

    pub fn last(self) -> Span {
        self.1
    }
}

impl From<Span> for Site {
    fn from(span: Span) -> Self {
        Site(span, span)
    }
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    site: Site,
    pub message: String,
}

impl Diagnostic {
    pub fn new(site: impl Into<Site>, message: impl Into<String>) -> Self {
        Diagnostic { site: site.into(), message: message.into() }
    }

    pub fn site(&self) -> Site {
        self.site
    }

    /// Adds a line. Stable Rust gives a macro no other way to attach notes.
    pub fn line(mut self, text: impl AsRef<str>) -> Self {
        self.message = format!("{}\n{}", self.message, text.as_ref());
        self
    }

    pub fn help(self, text: impl AsRef<str>) -> Self {
        self.line(format!("help: {}", text.as_ref()))
    }

    /// Offers the known name that is nearest to a wrong one, or else the other help.
    pub fn suggest<'a>(
        self,
        wrong: &str,
        known: impl IntoIterator<Item = &'a str>,
        otherwise: impl AsRef<str>,
    ) -> Self {
        match nearest(wrong, &known.into_iter().collect_vec()) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self.help(otherwise),
        }
    }
}

impl From<syn::Error> for Diagnostic {
    fn from(error: syn::Error) -> Self {
        Diagnostic::new(error.span(), error.to_string())
    }
}

impl ToTokens for Diagnostic {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let message = &self.message;
        let mut arguments = Group::new(Delimiter::Brace, quote!(#message));
        arguments.set_span(self.site.1);
        tokens.extend(quote_spanned!(self.site.0=> ::core::compile_error! #arguments));
    }
}

pub fn nearest<'a>(wrong: &str, known: &[&'a str]) -> Option<&'a str> {
    let lower = |name: &str| name.to_lowercase().chars().collect_vec();
    let wrong = lower(wrong);
    let distances = known.iter().map(|&name| {
        let letters = lower(name);
        let longer = letters.len().max(wrong.len());
        (edit_distance(&wrong, &letters), longer, name)
    });
    distances
        .filter(|&(distance, longer, _)| distance * 5 <= longer * 2)
        .min_by_key(|found| found.0)
        .map(|found| found.2)
}

/// Levenshtein's distance, where swapping two neighbours is one edit.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows: Vec<Vec<usize>> = (0..=a.len()).map(|i| (i..=i + b.len()).collect_vec()).collect_vec();
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let replace = rows[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            rows[i][j] = replace.min(rows[i - 1][j] + 1).min(rows[i][j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                rows[i][j] = rows[i][j].min(rows[i - 2][j - 2] + 1);
            }
        }
    }
    rows[a.len()][b.len()]
}

/// "`a`", "`a` and `b`", "`a`, `b` and `c`".
pub fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut quoted = Vec::new();
    for name in names {
        quoted.push(format!("`{}`", name.as_ref()));
    }
    joined_with_and(quoted)
}

fn joined_with_and(mut names: Vec<String>) -> String {
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}
