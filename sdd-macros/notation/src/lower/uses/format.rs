//! The names in a format string.

use proc_macro2::{Ident, Span};
use quote::format_ident;
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::{Expr, LitStr};

use crate::iter::{IteratorExt, VecExt};
use crate::notation::escape_keyword;

/// The variables that it would capture: values, widths and precisions.
pub fn captured(string: &LitStr) -> Vec<String> {
    let (format, mut names) = (string.value().replace("{{", ""), Vec::new());
    for (placeholder, _) in format.split('{').skip(1).filter_map(|rest| rest.split_once('}')) {
        let (argument, style) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        let counts = style.split_inclusive('$').filter_map(|before| before.strip_suffix('$'));
        let counts =
            counts.filter_map(|before| before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next());
        names.push_all(
            counts.map(|name| name.trim_start_matches('0')).chain([argument.trim()]).map(String::from),
        );
    }
    names
}

/// Rust does not allow `{X.a}`. This gives each a name, and returns the arguments with those names.
pub fn name_attributes(string: &mut LitStr) -> Vec<Expr> {
    let (span, format, mut named) = (string.span(), string.value(), Vec::new());
    let mut placeholder = |rest: &str| {
        let (argument, after) = rest.split_at(rest.find([':', '}'])?);
        let (owner, attribute) = argument.split_once('.').filter(|_| !argument.contains([' ', '#']))?;
        let (name, owner, attribute) =
            (format_ident!("__{}", named.len()), word(owner, span)?, word(attribute, span)?);
        named.push(syn::parse_quote_spanned!(span=> #name = #owner.#attribute));
        Some(format!("{name}{after}"))
    };
    let pieces = format.split("{{").map(|piece| {
        let parts = piece.split('{').enumerate();
        let parts = parts
            .map(|(index, part)| (index > 0).then(|| placeholder(part)).flatten().unwrap_or(part.into()));
        parts.collect_vec().join("{")
    });
    let rewritten = pieces.collect_vec().join("{{");
    if !named.is_empty() {
        *string = LitStr::new(&rewritten, span);
    }
    named
}

fn word(text: &str, span: Span) -> Option<Ident> {
    Ident::parse_any.parse_str(text).ok().map(|_| escape_keyword(Ident::new(text, span)))
}
