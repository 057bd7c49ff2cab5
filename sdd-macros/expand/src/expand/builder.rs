//! The typed builder's methods: one per production.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::names::{ident, number, snake_case, type_name};
use super::values::leaf_type;
use crate::contract::ERROR;
use crate::grammar::{Child, Grammar, NonterminalId, Occurrence, ProductionId, Repeat, Symbol};
use crate::index::Id;
use crate::map::IndexSet;
use crate::rust::Rust;

pub fn builder_methods(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let module = &rust.name;
    let mut taken = IndexSet::new();
    let mut methods = Vec::new();
    for symbol in grammar.nonterminals.iter() {
        for (position, &id) in (1..).zip(&symbol.productions) {
            let own = grammar.productions[id].name.as_deref().map_or(position.to_string(), snake_case);
            let mut name = format!("{}_{own}", snake_case(&symbol.name));
            // `E::Add` and `e::add` are different productions.
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            methods.push(builder_method(grammar, rust, &name, id));
        }
    }
    quote!(impl<'src> #module::Builder<'src> { #(#methods)* })
}

fn subtree(grammar: &Grammar, rust: &Rust, symbol: NonterminalId, lifetime: TokenStream) -> TokenStream {
    let (module, runtime, name) = (&rust.name, &rust.runtime, ident(&grammar.nonterminals[symbol].name));
    quote!(#runtime::Subtree<#lifetime, #module::symbols::#name>)
}

fn builder_method(grammar: &Grammar, rust: &Rust, name: &str, id: ProductionId) -> TokenStream {
    let production = &grammar.productions[id];
    let (name, docs, head, id) = (
        ident(name),
        format!("`{}`", production.text),
        subtree(grammar, rust, production.head, quote!('b)),
        number(id),
    );
    let (parameters, links): (Vec<_>, Vec<_>) = production
        .body
        .entries()
        .map(|(child, occurrence)| argument(grammar, rust, child, occurrence))
        .unzip();
    let parameters = parameters.into_iter().flatten();
    quote! {
        #[doc = #docs]
        #[inline]
        pub fn #name<'b>(&'b self, #(#parameters),*) -> #head {
            self.0.node(#id, &[#(#links),*])
        }
    }
}

/// The parameter for a place in a body, if it needs one, and the link that is made of it.
fn argument(
    grammar: &Grammar,
    rust: &Rust,
    child: Child,
    occurrence: &Occurrence,
) -> (Option<TokenStream>, TokenStream) {
    let (module, runtime) = (&rust.name, &rust.runtime);
    let stem =
        if occurrence.name.starts_with(['"', '(']) { "literal".into() } else { snake_case(&occurrence.name) };
    let name = format_ident!("{stem}_{}", child.index() + 1);
    let (ty, link) = match occurrence.symbol {
        Symbol::Nonterminal(symbol) => {
            (Some(subtree(grammar, rust, symbol, quote!('b))), quote!(self.0.child(#name)))
        }
        Symbol::Terminal(terminal) => match leaf_type(grammar, terminal).map(|ty| (ty, type_name(ty))) {
            None => (None, quote!(0)),
            Some((_, unit)) if terminal == ERROR => {
                (None, quote!(self.0.token("", #module::TokenValue::#unit(()))))
            }
            Some((_, unit)) if grammar.terminals[terminal].value.is_none() => (
                Some(quote!(&'src #runtime::str)),
                quote!(self.0.token(#name, #module::TokenValue::#unit(()))),
            ),
            Some((ty, variant)) => (
                Some(rust.user_type(ty).clone()),
                quote!(self.0.token("", #module::TokenValue::#variant(#name))),
            ),
        },
    };
    let (ty, elements) = match (occurrence.repeat, ty) {
        (Repeat::Once, ty) => return (ty.map(|ty| quote!(#name: #ty)), link),
        (Repeat::Optional, Some(ty)) => (quote!(#runtime::Option<#ty>), quote!(#name)),
        (Repeat::Optional, None) => (quote!(#runtime::bool), quote!(#name.then_some(()))),
        (_, Some(ty)) => (quote!(impl #runtime::IntoIterator<Item = #ty>), quote!(#name)),
        (_, None) => (quote!(#runtime::usize), quote!(0..#name)),
    };
    (Some(quote!(#name: #ty)), quote!(self.0.list(#elements, |#name| #link)))
}
