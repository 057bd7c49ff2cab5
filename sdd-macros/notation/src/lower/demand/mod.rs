//! What needs evaluation on demand: parameters, collections and computed trees.

pub mod collections;
pub mod parameters;
pub mod trees;

use proc_macro2::TokenStream;
use quote::quote;

use super::errors::Errors;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::rust::Rust;

/// One of something stands alone, and any other number as a tuple.
pub fn tuple(parts: &[impl quote::ToTokens]) -> TokenStream {
    match parts {
        [only] => quote!(#only),
        _ => quote!((#(#parts),*)),
    }
}

/// On demand a rule runs late, never or again, so none may have an effect.
pub fn refuse_effects(grammar: &Grammar, rust: &Rust, errors: &Errors) {
    let Some((cause, _)) = grammar.on_demand else { return };
    let (what, site) = match (&rust.context, grammar.first_effect()) {
        (Some((name, _)), _) => ("a context", name.span().into()),
        // A misplaced rule looks like an action too.
        (None, Some(action)) if errors.is_empty() => ("an action", action.site),
        (None, _) => return,
    };
    let error = Diagnostic::new(site, format!("{what} cannot be combined with {cause}"))
        .line("note: such a grammar is evaluated on demand, where a rule runs late, never or again");
    errors.report(
        error.help("carry the state in a `chain`, or gather what is produced with a fold or a collection"),
    );
}
