//! How a grammar collects its aspects.
//!
//! An aspect expands to a `macro_rules!` that calls this macro again with the aspect's tokens added,
//! which keeps their spans. So the input is `[runtime] { grammar }`, and then `(path) { aspect }`
//! for each aspect fetched so far.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::{Declaration, Part, part};
use crate::diagnostic::Diagnostic;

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

    let (mut parts, mut fetched, mut texts) = (vec![own], Vec::new(), Vec::new());
    while let (Some(path), Some(tokens)) = (groups.next(), groups.next()) {
        fetched.push(path.to_string());
        // Two paths may lead to one aspect.
        let text = tokens.to_string();
        if !texts.contains(&text) {
            texts.push(text);
            parts.extend(part(tokens, errors));
        }
    }
    let declarations = parts.iter().flat_map(|part| &part.declarations);
    let mut paths = declarations.flat_map(|declaration| match declaration {
        Declaration::With(paths) => paths.as_slice(),
        _ => &[],
    });
    match paths.find(|path| !fetched.contains(&path.to_token_stream().to_string())) {
        Some(path) => {
            errors.clear();
            Reading::Expansion(quote!(#path! { #input (#path) }))
        }
        None => Reading::Whole(parts, runtime),
    }
}

fn callback(aspect: &Part, tokens: &TokenStream) -> TokenStream {
    let name = &aspect.header.name;
    let docs = &aspect.header.markers.docs;
    // A name of its own, so that the `use` takes the macro and not a module of the aspect's name.
    let hidden = format_ident!("__sdd_aspect_{}", name);
    let export = quote_spanned!(name.span()=> pub(crate) use #hidden as #name;);
    quote! {
        #(#docs)*
        #[allow(unused_macros)]
        macro_rules! #hidden {
            ([$($runtime:tt)*] $($so_far:tt)*) => {
                $($runtime)*::__private::expand! { [$($runtime)*] $($so_far)* { #tokens } }
            };
        }
        #[allow(clippy::redundant_pub_crate, unused_imports)]
        #export
    }
}
