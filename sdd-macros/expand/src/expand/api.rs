//! The items that all start symbols share: `Builder`, `symbols`, `GRAMMAR` and `PROPERTIES`.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{attribute_docs, symbol_docs};
use super::names::{ident, number};
use super::values::getter;
use crate::checked::Checked;
use crate::grammar::{Grammar, Property};
use crate::iter::IteratorExt;
use crate::rust::Rust;

pub fn interface(checked: &Checked) -> TokenStream {
    // After an error the demands count as met, so that assertions about them raise no more.
    let holds = |property| {
        checked.analysis.properties.contains(&property)
            || (!checked.is_sound && checked.grammar.demands.contains(&property))
    };
    let properties = Property::ALL.map(holds);
    quote! {
        /// The classes that this grammar belongs to.
        pub const PROPERTIES: rt::Properties = rt::properties(#(#properties),*);

        /// The productions and their rules, as data.
        pub static GRAMMAR: rt::Grammar = rt::grammar(&SYNTAX, &SEMANTICS);

        /// Makes a [`Tree`] without text, with one method per production.
        pub struct Builder<'src>(pub(super) rt::Builder<'src, TokenValue<'src>>);

        impl Builder<'_> {
            /// A builder without nodes.
            #[inline]
            pub fn new() -> Self {
                Builder(rt::Builder::new(&SYNTAX))
            }

            /// Takes in a node of the document that this builder works for, with all below it.
            pub fn place<S: rt::Nonterminal>(&self, node: rt::Ref<S>) -> rt::Subtree<'_, S> {
                self.0.place(node)
            }
        }

        impl ::core::default::Default for Builder<'_> {
            #[inline]
            fn default() -> Self {
                Self::new()
            }
        }
    }
}

pub fn symbols(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let names = grammar.nonterminals.iter().map(|symbol| ident(&symbol.name)).collect_vec();
    let (texts, numbers) =
        (grammar.nonterminals.iter().map(|symbol| &symbol.name), grammar.nonterminals.ids().map(number));
    let docs = grammar.nonterminals.ids().map(|symbol| symbol_docs(grammar, rust, symbol));
    quote! {
        /// The nonterminals. Each has a function per attribute, which reads it from a node of
        /// an annotated tree and gives `None` for another symbol's node.
        pub mod symbols {
            #(#docs pub enum #names {})*
        }

        #(impl rt::Nonterminal for symbols::#names { const NAME: &'static str = #texts; const NUMBER: u16 = #numbers; })*
    }
}

pub fn accessors(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let (module, runtime) = (&rust.name, &rust.runtime);
    let impls = grammar.nonterminals.entries().map(|(id, symbol)| {
        let plain = symbol.attributes.entries().filter(|(_, attribute)| attribute.parameters.is_none());
        let functions = plain.map(|(index, attribute)| {
            let (name, ty, getter) = (ident(&attribute.name), rust.user_type(attribute.ty), getter(attribute.ty));
            let (docs, id, index) = (attribute_docs(rust, attribute), number(id), number(index));
            quote! {
                #docs
                #[inline]
                pub fn #name<'__node, 'src>(__node: #runtime::Node<'__node, #module::Value<'src>>) -> #runtime::Option<&'__node #ty> {
                    #runtime::attribute(__node, #id, #index).map(#module::Value::#getter)
                }
            }
        });
        let name = ident(&symbol.name);
        quote!(impl #module::symbols::#name { #(#functions)* })
    });
    impls.collect_tokens()
}
