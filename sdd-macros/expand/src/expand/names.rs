//! The numbers and names by which generated code refers to the parts of a grammar.

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

use crate::grammar::TypeId;
use crate::index::Id;
use crate::notation::escape_keyword;
use crate::rust::clone_name;

pub fn number(id: impl Id) -> Literal {
    Literal::usize_unsuffixed(id.index())
}

pub fn plain(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

pub fn ident(name: &str) -> Ident {
    escape_keyword(Ident::new(name, Span::call_site()))
}

/// A type's alias in the module, its associated type, and its variant in the enums of values.
pub fn type_name(ty: TypeId) -> Ident {
    format_ident!("T{}", ty.index())
}

pub fn alias(ty: TypeId) -> TokenStream {
    let name = type_name(ty);
    quote!(#name<'src>)
}

pub fn clone_function(ty: TypeId) -> TokenStream {
    let clone = clone_name(ty);
    quote!(Rules::#clone)
}

pub fn cloned(ty: TypeId, reference: TokenStream) -> TokenStream {
    let clone = clone_function(ty);
    quote!(#clone(#reference))
}

pub fn snake_case(name: &str) -> String {
    let (mut snake, mut after_small) = (String::new(), false);
    for c in name.chars() {
        if c.is_uppercase() && after_small {
            snake.push('_');
        }
        after_small = c.is_lowercase() || c.is_numeric();
        snake.extend(c.to_lowercase());
    }
    snake
}

/// After an error, functions are only declared.
pub fn body_or_stub(is_sound: bool, body: impl FnOnce() -> TokenStream) -> TokenStream {
    if is_sound { body() } else { quote!(loop {}) }
}
