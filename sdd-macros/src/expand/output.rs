//! `Output`: the attributes of a start symbol.

use proc_macro2::TokenStream;
use quote::quote;

use super::start::Start;
use super::values::{getter, shown};
use super::{cloned, ident, number, type_name};
use crate::grammar::{Attribute, AttributeId, Direction};

const PRIMITIVES: [&str; 16] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize",
];

impl Start<'_> {
    pub fn outputs(&self) -> impl Iterator<Item = (AttributeId, &Attribute)> {
        let attributes = self.grammar.nonterminals[self.symbol].attributes.entries();
        attributes.filter(|(_, attribute)| {
            attribute.direction == Direction::Synthesized && attribute.parameters.is_none()
        })
    }

    fn output_lifetime(&self) -> Option<TokenStream> {
        self.outputs().any(|(_, attribute)| self.rust.types.all[attribute.ty].borrows).then(|| quote!(<'src>))
    }

    pub fn output_type(&self) -> TokenStream {
        let lifetime = self.output_lifetime();
        quote!(Output #lifetime)
    }

    /// Makes an `Output` of a tuple.
    pub fn output_from(&self, tuple: TokenStream) -> TokenStream {
        let fields = self.outputs().map(|(_, attribute)| ident(&attribute.name));
        let indices = (0..).map(syn::Index::from);
        quote!({ let values = #tuple; Output { #(#fields: values.#indices),* } })
    }

    pub fn output(&self) -> TokenStream {
        let lifetime = self.output_lifetime();
        let names: Vec<_> = self.outputs().map(|(_, attribute)| ident(&attribute.name)).collect();
        let labels = self.outputs().map(|(_, attribute)| &attribute.name);
        let docs = self.outputs().map(|(_, attribute)| self.attribute_docs(attribute));
        let types: Vec<_> = self
            .outputs()
            .map(|(_, attribute)| {
                let (ty, name) = (&self.rust.types.all[attribute.ty], type_name(attribute.ty));
                match PRIMITIVES.contains(&ty.tokens.to_string().as_str()) {
                    true => ty.tokens.clone(),
                    false if ty.borrows => quote!(#name<'src>),
                    false => quote!(#name<'static>),
                }
            })
            .collect();
        let clones = self
            .outputs()
            .zip(&names)
            .map(|((_, attribute), name)| cloned(attribute.ty, quote!(&self.#name)));
        let shown = names.iter().map(|name| shown(quote!(&self.#name)));
        let from_root = self.outputs().map(|(id, attribute)| {
            let (start, id, getter) = (number(self.symbol), number(id), getter(attribute.ty));
            cloned(attribute.ty, quote!(rt::planned(rt::attribute(root, #start, #id)).#getter()))
        });
        quote! {
            /// The synthesized attributes of the start symbol.
            pub struct Output #lifetime { #(#docs pub #names: #types,)* }

            impl #lifetime rt::Clone for Output #lifetime {
                fn clone(&self) -> Self {
                    Output { #(#names: #clones,)* }
                }
            }

            // With `for<…>`, a bound that fails takes the impl away and is no error.
            impl #lifetime ::core::cmp::PartialEq for Output #lifetime where #(for<'any> #types: ::core::cmp::PartialEq,)* {
                fn eq(&self, other: &Self) -> bool {
                    true #(&& ::core::cmp::PartialEq::eq(&self.#names, &other.#names))*
                }
            }

            impl #lifetime ::core::fmt::Debug for Output #lifetime {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("Output") #(.field(#labels, &rt::Formatted(|f| #shown)))* .finish()
                }
            }

            #[inline]
            fn output<'src>(root: rt::Node<'_, Value<'src>>) -> Output #lifetime {
                Output { #(#names: #from_root,)* }
            }
        }
    }
}
