//! `Output`: the attributes of a start symbol.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::attribute_docs;
use super::names::{cloned, ident, number, type_name};
use super::user::projection;
use super::values::{getter, shown};
use crate::grammar::{Attribute, AttributeId, Direction, Grammar, NonterminalId};
use crate::iter::IteratorExt;
use crate::notation::source_lifetime;
use crate::rust::{PRIMITIVES, Rust};

pub struct Output<'g> {
    pub grammar: &'g Grammar,
    pub rust: &'g Rust,
    pub symbol: NonterminalId,
}

impl Output<'_> {
    pub fn fields(&self) -> impl Iterator<Item = (AttributeId, &Attribute)> {
        let attributes = self.grammar.nonterminals[self.symbol].attributes.entries();
        attributes.filter(|(_, attribute)| {
            attribute.direction == Direction::Synthesized && attribute.parameters.is_none()
        })
    }

    /// The lifetimes that `Output` needs: as its parameters, and as its arguments.
    fn generics(&self) -> (Option<TokenStream>, Option<TokenStream>) {
        let types = || self.fields().map(|(_, attribute)| &self.rust.types.all[attribute.ty]);
        let own = self.rust.lifetimes.among(types().map(|ty| &ty.tokens));
        let all = types().any(|ty| ty.borrows).then(source_lifetime).into_iter().chain(own).collect_vec();
        let parameters = self.rust.lifetimes.parameters(&all);
        (!all.is_empty()).then(|| (quote!(<#parameters>), quote!(<#(#all),*>))).unzip()
    }

    pub fn ty(&self) -> TokenStream {
        let (_, arguments) = self.generics();
        quote!(Output #arguments)
    }

    /// Makes an `Output` of a tuple.
    pub fn of_tuple(&self, tuple: TokenStream) -> TokenStream {
        let fields = self.fields().map(|(_, attribute)| ident(&attribute.name));
        let indices = (0..).map(syn::Index::from);
        quote!({ let values = #tuple; Output { #(#fields: values.#indices),* } })
    }

    /// An editor shows a field's type as it is written. So an outline has the struct beside the
    /// grammar, where it can name the user's types, and the module gets it through a trait.
    pub fn outlined(&self, path: &TokenStream) -> TokenStream {
        let (parameters, arguments) = self.generics();
        let fields = self.fields().map(|(_, attribute)| {
            let (mut name, ty) = (ident(&attribute.name), self.rust.user_type(attribute.ty));
            name.set_span(attribute.site.first());
            let docs = attribute_docs(self.rust, attribute);
            quote!(#docs pub #name: #ty,)
        });
        let module = &self.rust.name;
        quote! {
            const _: () = {
                /// The synthesized attributes of the start symbol.
                #[derive(Clone, Debug, PartialEq)]
                pub struct Output #parameters { #(#fields)* }
                impl #parameters #path::Outputs #arguments for #module::Rules { type Output = Output #arguments; }
            };
        }
    }

    pub fn definition(&self, is_outline: bool) -> TokenStream {
        let (parameters, arguments) = self.generics();
        if is_outline {
            return quote! {
                pub trait Outputs #parameters { type Output; }
                /// The synthesized attributes of the start symbol.
                pub type Output #arguments = <Rules as Outputs #arguments>::Output;
            };
        }
        let names = self.fields().map(|(_, attribute)| ident(&attribute.name)).collect_vec();
        let labels = self.fields().map(|(_, attribute)| &attribute.name);
        let docs = self.fields().map(|(_, attribute)| attribute_docs(self.rust, attribute));
        let types: Vec<_> = self
            .fields()
            .map(|(_, attribute)| {
                let ty = &self.rust.types.all[attribute.ty];
                match PRIMITIVES.contains(&ty.tokens.to_string().as_str()) {
                    true => ty.tokens.clone(),
                    false => projection(self.rust, ty, &type_name(attribute.ty)),
                }
            })
            .collect_vec();
        let clones =
            self.fields().zip(&names).map(|((_, attribute), name)| cloned(attribute.ty, quote!(&self.#name)));
        let shown = names.iter().map(|name| shown(quote!(&self.#name)));
        quote! {
            /// The synthesized attributes of the start symbol.
            pub struct Output #parameters { #(#docs pub #names: #types,)* }

            impl #parameters rt::Clone for Output #arguments {
                fn clone(&self) -> Self {
                    Output { #(#names: #clones,)* }
                }
            }

            // With `for<…>`, a bound that fails takes the impl away and is no error.
            impl #parameters ::core::cmp::PartialEq for Output #arguments where #(for<'__any> #types: ::core::cmp::PartialEq,)* {
                fn eq(&self, other: &Self) -> bool {
                    true #(&& ::core::cmp::PartialEq::eq(&self.#names, &other.#names))*
                }
            }

            impl #parameters ::core::fmt::Debug for Output #arguments {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("Output") #(.field(#labels, &rt::Formatted(|f| #shown)))* .finish()
                }
            }
        }
    }

    /// The function that takes an `Output` from the root of an annotated tree.
    pub fn reader(&self) -> TokenStream {
        let (output, names) = (self.ty(), self.fields().map(|(_, attribute)| ident(&attribute.name)));
        let from_root = self.fields().map(|(id, attribute)| {
            let (start, id, getter) = (number(self.symbol), number(id), getter(attribute.ty));
            cloned(attribute.ty, quote!(rt::attribute(root, #start, #id).unwrap().#getter()))
        });
        quote! {
            #[inline]
            fn output<'src>(root: rt::Node<'_, Value<'src>>) -> #output {
                Output { #(#names: #from_root,)* }
            }
        }
    }
}
