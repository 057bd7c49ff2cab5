//! How a grammar collects its aspects.
//!
//! An aspect expands to a `macro_rules!` that calls this macro again with the aspect's tokens added,
//! which keeps their spans. So the input is `[runtime] { grammar }`, and then `(path) { aspect }`
//! for each aspect fetched so far.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::Path;

use super::{Part, is_punct, part, regrouped};
use crate::diagnostic::Diagnostic;
use crate::iter::IteratorExt;
use crate::map::IndexMap;

pub enum Reading {
    /// The grammar and all its aspects, and the path of the runtime crate.
    Whole(Vec<Part>, TokenStream),
    /// Nothing to compile yet: this is the expansion.
    Expansion(TokenStream),
}

pub fn read(input: TokenStream, errors: &mut Vec<Diagnostic>) -> Reading {
    let mut groups = input.clone().into_iter().filter_map(|token| match token {
        TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    });
    let (Some(runtime), Some(own_tokens)) = (groups.next(), groups.next()) else {
        errors.push(Diagnostic::new(Span::call_site(), "call this macro as `sdd_runtime::sdd!`"));
        return Reading::Expansion(TokenStream::new());
    };
    let Some(own) = part(own_tokens.clone(), errors) else {
        return Reading::Expansion(TokenStream::new());
    };
    if own.header.is_aspect {
        // The grammar that takes the aspect in reports its mistakes.
        errors.clear();
        return Reading::Expansion(callback(&own, &own_tokens));
    }

    // By the text of a path, the aspect that it leads to. Two paths may lead to one.
    let (mut parts, mut fetched, mut texts) = (vec![Some(own)], IndexMap::new(), IndexMap::new());
    while let (Some(path), Some(tokens)) = (groups.next(), groups.next()) {
        let index = *texts.get_or_insert_with(tokens.to_string(), |_| {
            parts.push(part(tokens, errors));
            parts.len() - 1
        });
        fetched.insert(path.to_string(), index);
    }
    let unfetched = |path: &&Path| !fetched.contains_key(&path.to_token_stream().to_string());
    if let Some(path) = parts.iter().flatten().flat_map(Part::paths).find(unfetched) {
        errors.clear();
        return Reading::Expansion(quote!(#path! { $ #input (#path) }));
    }
    let mut ordered = Vec::new();
    order(0, &mut parts, &fetched, &mut ordered);
    ordered.rotate_right(1);
    Reading::Whole(ordered, runtime)
}

/// Puts a part after the aspects that it builds on.
fn order(
    index: usize,
    parts: &mut [Option<Part>],
    fetched: &IndexMap<String, usize>,
    ordered: &mut Vec<Part>,
) {
    let Some(part) = parts[index].take() else { return };
    for path in part.paths() {
        order(fetched[&path.to_token_stream().to_string()], parts, fetched, ordered);
    }
    ordered.push(part);
}

fn callback(aspect: &Part, tokens: &TokenStream) -> TokenStream {
    let name = &aspect.header.name;
    let (docs, tokens) = (&aspect.header.markers.docs, escape_dollars(tokens.clone()));
    // A name of its own, so that the `use` takes the macro and not a module of the aspect's name.
    let hidden = format_ident!("__sdd_aspect_{}", name);
    let export = quote_spanned!(name.span()=> pub(crate) use #hidden as #name;);
    quote! {
        #(#docs)*
        #[allow(unused_macros)]
        macro_rules! #hidden {
            ($dollar:tt [$($runtime:tt)*] $($so_far:tt)*) => {
                $($runtime)*::__private::expand! { [$($runtime)*] $($so_far)* { #tokens } }
            };
        }
        #[allow(clippy::redundant_pub_crate, unused_imports)]
        #export
    }
}

/// A rule may define a macro of its own, whose `$` the aspect's macro must not read.
fn escape_dollars(tokens: TokenStream) -> TokenStream {
    let escaped = tokens.into_iter().map(|token| match &token {
        TokenTree::Group(group) => regrouped(group, escape_dollars(group.stream())).into(),
        _ if is_punct(&token, '$') => quote!($dollar),
        _ => token.into(),
    });
    escaped.collect_tokens()
}
