//! Warnings, and the checks that only rustc can decide.
//!
//! Stable Rust gives a macro no warnings of its own. So each unused name becomes an unused item with
//! the user's span, which rustc reports and `#[allow]` silences as usual. Any other warning becomes
//! the use of a deprecated item.

use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

use super::names::type_name;
use crate::analysis::Evaluator;
use crate::checked::Checked;
use crate::grammar::TypeId;
use crate::notation::escape_keyword;
use crate::rust::{Distinction, Rust, Unused, UnusedKind, Warning};

pub fn lints(Checked { rust, analysis, is_sound, .. }: &Checked) -> TokenStream {
    let (lints, unused) = (&rust.markers.lints, rust.unused.iter().map(unused));
    let warnings = rust.warnings.iter().filter(|_| *is_sound).map(|Warning { name, diagnostic }| {
        deprecated(&Ident::new(name, diagnostic.site().first()), &diagnostic.message)
    });
    let unproven = (analysis.evaluator == Evaluator::UnprovenGraph).then(|| {
        let note = "Knuth's test ran out of its budget, so each tree is checked for cycles at run time";
        deprecated(&rust.name, note)
    });
    let distinctions = (!rust.distinctions.is_empty()).then(|| distinctions(rust));
    quote! {
        #[allow(non_upper_case_globals, non_snake_case, clippy::all, clippy::pedantic)]
        #(#lints)*
        const _: () = { #(#unused)* #({ #warnings })* #unproven };
        #distinctions
    }
}

fn unused(Unused { name, kind, lints }: &Unused) -> TokenStream {
    let name = escape_keyword(name.clone());
    let item = match kind {
        UnusedKind::Token | UnusedKind::Nonterminal => {
            quote_spanned!(name.span()=> #(#lints)* const #name: () = ();)
        }
        UnusedKind::Attribute => {
            quote_spanned!(name.span()=> struct Attributes { #(#lints)* #name: u8 } let _ = Attributes { #name: 0 };)
        }
    };
    quote!({ #item })
}

fn deprecated(name: &Ident, note: &str) -> TokenStream {
    quote!(#[deprecated(note = #note)] const #name: () = (); let () = #name;)
}

/// An inherent constant is found before a trait's, and `Pair` has one only for equal types.
fn distinctions(rust: &Rust) -> TokenStream {
    let (module, runtime) = (&rust.name, &rust.runtime);
    let tuple = |types: &Vec<TypeId>| {
        let types = types.iter().map(|&id| {
            let (name, own) = (type_name(id), rust.lifetimes.among([&rust.types.all[id].tokens]));
            let lifetimes = own.iter().map(|_| quote!('static));
            quote!(<#module::Rules as #module::Types<'static>>::#name<#(#lifetimes),*>)
        });
        quote!((#(#types,)*))
    };
    let checks = rust.distinctions.iter().map(|Distinction { types, error }| {
        let ([left, right], message) = (types.each_ref().map(tuple), &error.message);
        let panic = quote_spanned!(error.site().first()=> ::core::panic!("{}", #message));
        quote!(const _: () = if __Pair::<#left, #right>::IS_SAME { #panic };)
    });
    quote! {
        #[allow(unused, non_camel_case_types, unused_qualifications, clippy::all, clippy::pedantic, clippy::restriction)]
        const _: () = {
            struct __Pair<A, B>(A, B);
            impl<A> __Pair<A, A> { const IS_SAME: #runtime::bool = true; }
            trait __Differs { const IS_SAME: #runtime::bool = false; }
            impl<A, B> __Differs for __Pair<A, B> {}
            #(#checks)*
        };
    }
}
