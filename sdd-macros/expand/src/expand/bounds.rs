//! The traits that evaluation on demand requires of the user's types, each named in one place.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use crate::diagnostic::Site;
use crate::grammar::{Grammar, TypeId};
use crate::index::Id;
use crate::iter::IteratorExt;
use crate::rust::{Collection, Rust};

fn parameter_types(grammar: &Grammar) -> Vec<TypeId> {
    grammar.attributes().filter_map(|attribute| attribute.parameters).sorted_unique()
}

/// Each has the span of a declared type, so that a missing trait is reported there.
pub fn bounded_functions(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let runtime = &rust.runtime;
    let hashes = parameter_types(grammar).into_iter().map(|ty| {
        let (name, ty) = (format_ident!("hash_{}", ty.index()), rust.user_type(ty));
        let hash = quote!(<#ty as #runtime::Parameters>::hash);
        quote! {
            #[inline]
            fn #name(__value: &#ty, __hasher: &mut impl ::core::hash::Hasher) {
                #hash(__value, __hasher)
            }
        }
    });
    let collections = rust.collections.entries().map(|(id, Collection { ty, element, .. })| {
        let (name, ty, element) =
            (format_ident!("collect_{}", id.index()), rust.user_type(*ty), rust.user_type(*element));
        let collect =
            quote_spanned!(Site::of(ty).first()=> <#ty as ::core::iter::FromIterator<#element>>::from_iter);
        quote! {
            #[inline]
            fn #name(__values: impl ::core::iter::Iterator<Item = #element>) -> #ty { #collect(__values) }
        }
    });
    let compared = rust.compared.iter().map(|ty| quote!(let () = <#ty as #runtime::Circular>::REQUIRED;));
    quote!(#(#hashes)* #(#collections)* #[inline] fn compared() { #(#compared)* })
}
