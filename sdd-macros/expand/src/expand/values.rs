//! The enums that hold tokens' values in a tree, and attributes' values in the dependency graph.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{alias, cloned, number, type_name};
use crate::grammar::{Grammar, Symbol, TerminalId, TerminalKind, TypeId};
use crate::index::Id;
use crate::index::IdSet;
use crate::iter::IteratorExt;
use crate::rust::{Rust, Types};

pub fn getter(ty: TypeId) -> Ident {
    format_ident!("t{}", ty.index())
}

/// Formats with `Debug`, or as a placeholder.
pub fn shown(reference: TokenStream) -> TokenStream {
    quote!({ use rt::{Opaque as _, Show as _}; (&rt::Shown(#reference)).show(f) })
}

/// The type of a leaf's value. A literal is no leaf.
pub fn leaf_type(grammar: &Grammar, terminal: TerminalId) -> Option<TypeId> {
    let terminal = &grammar.terminals[terminal];
    (terminal.kind != TerminalKind::Literal).then(|| terminal.value.unwrap_or(Types::UNIT))
}

/// A variant of the runtime's `Symbol`.
pub fn symbol(grammar: &Grammar, symbol: Symbol) -> TokenStream {
    let (kind, symbol) = match symbol {
        Symbol::Nonterminal(symbol) => (quote!(Nonterminal), number(symbol)),
        Symbol::Terminal(terminal) if leaf_type(grammar, terminal).is_some() => {
            (quote!(Token), number(terminal))
        }
        Symbol::Terminal(terminal) => (quote!(Literal), number(terminal)),
    };
    quote!(#kind(#symbol))
}

pub fn values(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let (tokens, attributes) = (token_values(grammar, rust), attribute_values(grammar, rust));
    quote!(#tokens #attributes)
}

/// The terminals that a tree keeps values for.
pub fn leaves(grammar: &Grammar, rust: &Rust) -> Vec<(TerminalId, TypeId)> {
    let used = grammar.occurrences().filter_map(|occurrence| match occurrence.symbol {
        Symbol::Terminal(terminal) => Some(terminal),
        Symbol::Nonterminal(_) => None,
    });
    let mut terminals: IdSet<_> = used.collect();
    if let Some((_, mappings)) = &rust.supplied {
        terminals.extend(mappings.iter().map(|mapping| mapping.0));
    }
    terminals.iter().filter_map(|terminal| Some((terminal, leaf_type(grammar, terminal)?))).collect_vec()
}

/// The types that `Value` has a variant for. Any other would only make it larger.
pub fn value_types(grammar: &Grammar, rust: &Rust) -> Vec<TypeId> {
    let mut types = IdSet::new();
    types.insert(Types::UNIT);
    for attribute in grammar.attributes() {
        types.insert(attribute.ty);
        types.extend(attribute.parameters);
    }
    for production in grammar.productions.iter() {
        types.extend(production.locals.iter().map(|local| local.ty));
    }
    types.extend(rust.collections.iter().map(|collection| collection.element));
    types.iter().collect_vec()
}

fn token_values(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let leaves = leaves(grammar, rust);
    let types = leaves.iter().map(|leaf| leaf.1).sorted_unique();
    let names = types.iter().copied().map(type_name).collect_vec();
    let getters = types.iter().copied().map(getter);
    let clones = types.iter().map(|&ty| cloned(ty, quote!(value)));
    quote! {
        pub(super) enum TokenValue<'src> {
            #(#names(#names<'src>),)*
            Never(rt::Infallible, ::core::marker::PhantomData<&'src ()>),
        }

        impl<'src> TokenValue<'src> {
            #(
                #[inline(always)]
                fn #getters(self) -> #names<'src> {
                    let Self::#names(value) = self else { ::core::unreachable!() };
                    value
                }
            )*
        }

        impl rt::Clone for TokenValue<'_> {
            #[inline(always)]
            fn clone(&self) -> Self {
                match self { #(Self::#names(value) => Self::#names(#clones),)* Self::Never(never, _) => match *never {} }
            }
        }
    }
}

fn attribute_values(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let types = value_types(grammar, rust);
    let types = types.iter().copied();
    let names = types.clone().map(type_name).collect_vec();
    let (aliases, getters) = (types.clone().map(alias), types.clone().map(getter));
    let (clones, shown) = (types.map(|ty| cloned(ty, quote!(value))), shown(quote!(value)));
    quote! {
        /// The value of any attribute in an annotated tree. It prints with `{:?}`, and the
        /// functions in [`symbols`] give it its type.
        #[non_exhaustive]
        pub enum Value<'src> {
            #(#[doc(hidden)] #names(#aliases),)*
            #[doc(hidden)] Never(rt::Infallible, Lifetimes<'src>),
        }

        impl<'src> Value<'src> {
            #(
                #[inline]
                pub(super) fn #getters(&self) -> &#names<'src> {
                    let Self::#names(value) = self else { ::core::unreachable!() };
                    value
                }
            )*
        }

        impl rt::Clone for Value<'_> {
            #[inline]
            fn clone(&self) -> Self {
                match self { #(Self::#names(value) => Self::#names(#clones),)* Self::Never(never, _) => match *never {} }
            }
        }

        impl ::core::fmt::Debug for Value<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                match self { #(Self::#names(value) => #shown)* Self::Never(never, _) => match *never {} }
            }
        }
    }
}
