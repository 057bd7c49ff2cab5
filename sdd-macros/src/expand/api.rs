//! The items that all start symbols share: `Builder`, `symbols`, `GRAMMAR` and `PROPERTIES`.

use proc_macro2::TokenStream;
use quote::quote;

use super::values::getter;
use super::{Generator, ident, number};
use crate::grammar::Property;

impl Generator<'_> {
    pub fn interface(&self) -> TokenStream {
        // After an error the demands count as met, so that assertions about them raise no more.
        let holds = |property| {
            self.checked.analysis.properties.contains(&property)
                || (!self.checked.is_sound && self.grammar.demands.contains(&property))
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

    pub fn symbols(&self) -> TokenStream {
        let names: Vec<_> = self.grammar.nonterminals.iter().map(|symbol| ident(&symbol.name)).collect();
        let (texts, numbers) = (
            self.grammar.nonterminals.iter().map(|symbol| &symbol.name),
            self.grammar.nonterminals.ids().map(number),
        );
        let docs = self.grammar.nonterminals.ids().map(|symbol| self.symbol_docs(symbol));
        quote! {
            /// The nonterminals. Each has a function per attribute, which reads it from a node of
            /// an annotated tree and gives `None` for another symbol's node.
            pub mod symbols {
                #(#docs pub enum #names {})*
            }

            #(impl rt::Nonterminal for symbols::#names { const NAME: &'static str = #texts; const NUMBER: u16 = #numbers; })*
        }
    }

    pub fn accessors(&self) -> TokenStream {
        let (module, runtime) = (&self.rust.name, &self.rust.runtime);
        let impls = self.grammar.nonterminals.entries().map(|(id, symbol)| {
            let plain = symbol.attributes.entries().filter(|(_, attribute)| attribute.parameters.is_none());
let functions = plain.map(|(index, attribute)| {
                let (name, ty, getter) = (ident(&attribute.name), self.user_type(attribute.ty), getter(attribute.ty));
                let (docs, id, index) = (self.attribute_docs(attribute), number(id), number(index));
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
        impls.collect()
    }
}
