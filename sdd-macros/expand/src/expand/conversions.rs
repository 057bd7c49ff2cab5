//! How the parser gets a token's value: from its text, or without any where a repair inserts it.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::{alias, number, type_name};
use super::values::leaves;
use crate::grammar::{Grammar, TerminalId, TypeId};
use crate::index::Id;
use crate::lexer::{Lexer, sample};
use crate::rust::Rust;

pub fn conversions(grammar: &Grammar, rust: &Rust, lexer: Option<&Lexer>) -> TokenStream {
    let (mut arms, mut typed, mut placeholders) = (Vec::new(), Vec::new(), Vec::new());
    for (terminal, ty) in leaves(grammar, rust) {
        let (variant, label) = (type_name(ty), number(terminal));
        if grammar.terminals[terminal].value.is_none() {
            arms.push(quote!(#label => Self::#variant(()),));
            continue;
        }
        // A supplied token may bring its value.
        if rust.conversions.iter().any(|known| known.token == terminal) {
            let function = format_ident!("convert_{}", terminal.index());
            arms.push(quote!(#label => Self::#variant(Rules::#function(lexeme)?),));
        }
        placeholders.push(placeholder(grammar, rust, lexer, terminal, ty));
        typed.push(label);
    }
    quote! {
        impl<'src> rt::Convert<'src> for TokenValue<'src> {
            const TYPED: &'static [u16] = &[#(#typed),*];

            #[inline(always)]
            fn convert(terminal: u16, lexeme: &'src str) -> rt::Result<Self, rt::String> {
                rt::Ok(match terminal { #(#arms)* _ => ::core::unreachable!() })
            }

            #[inline]
            fn placeholder(terminal: u16) -> rt::Option<Self> {
                use rt::{WithDefault as _, WithoutDefault as _};
                match terminal { #(#typed => #placeholders,)* _ => rt::None }
            }
        }
    }
}

/// After a mistake, so that `Language` is still implemented.
pub fn stub() -> TokenStream {
    quote! {
        impl<'src> rt::Convert<'src> for TokenValue<'src> {
            const TYPED: &'static [u16] = &[];
            fn convert(_: u16, _: &'src str) -> rt::Result<Self, rt::String> { loop {} }
            fn placeholder(_: u16) -> rt::Option<Self> { loop {} }
        }
    }
}

fn placeholder(
    grammar: &Grammar,
    rust: &Rust,
    lexer: Option<&Lexer>,
    terminal: TerminalId,
    ty: TypeId,
) -> TokenStream {
    let (variant, label, ty) = (type_name(ty), number(terminal), alias(ty));
    if rust.placeholders.iter().any(|given| given.0 == terminal) {
        let function = format_ident!("placeholder_{}", terminal.index());
        return quote!(rt::Some(Self::#variant(Rules::#function())));
    }
    // With `#[extend]`, the regex matches only the start of what the conversion expects.
    let pattern = grammar.patterns.find(|pattern| pattern.token == Some(terminal));
    let pattern = pattern.filter(|&pattern| rust.extensions[pattern].is_none());
    let regex = pattern.zip(lexer).map(|(id, lexer)| &lexer.patterns[id].expression);
    let samples = (0..2).filter_map(|variant| sample(regex?, variant));
    quote! {
        rt::None #(.or_else(|| Self::convert(#label, #samples).ok()))*
            .or_else(|| (&rt::DefaultOf::<#ty>(::core::marker::PhantomData)).value().map(Self::#variant))
    }
}
