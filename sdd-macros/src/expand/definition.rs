//! What the runtime must know to evaluate a grammar on demand.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};

use super::graph::Numbered;
use super::values::getter;
use super::{Generator, number, type_name};
use crate::diagnostic::Site;
use crate::grammar::{Contribution, Slot, TypeId};
use crate::index::Id;
use crate::rust::Collection;

impl Generator<'_> {
    fn parameter_types(&self) -> BTreeSet<TypeId> {
        let attributes = self.grammar.nonterminals.iter().flat_map(|symbol| symbol.attributes.iter());
        attributes.filter_map(|attribute| attribute.parameters).collect()
    }

    /// The variants of the runtime's `Extension`.
    pub fn extensions(&self, functions: &mut Numbered) -> Vec<TokenStream> {
        let mut extensions = Vec::new();
        for (nonterminal, symbol) in self.grammar.nonterminals.entries() {
            for (id, attribute) in symbol.attributes.entries() {
                let Some(bottom) = attribute.bottom else { continue };
                let (call, check) = (self.call(bottom, std::iter::empty()), self.question_mark());
                let (nonterminal, id, bottom) =
                    (number(nonterminal), number(id), functions.add(attribute.ty, quote!(#call #check)));
                extensions
                    .push(quote!(Circular { nonterminal: #nonterminal, attribute: #id, bottom: #bottom }));
            }
        }
        for (id, production) in self.grammar.productions.entries() {
            let id = number(id);
            for &Contribution { collection, targets, value } in &production.contributions {
                let (collection, targets, value) = (number(collection), number(targets), number(value));
                extensions.push(quote!(Contribution { production: #id, collection: #collection, targets: #targets, value: #value }));
            }
            for tree in &production.trees {
                let inherited = tree.inherited.iter().filter_map(|&(attribute, local)| {
                    let (attribute, rule) =
                        (number(attribute), number(production.rule_for(Slot::Local(local))?));
                    Some(quote!((#attribute, #rule)))
                });
                let (local, shares) = (number(tree.local), tree.shares.iter().copied().map(number));
                extensions.push(quote!(Tree { production: #id, local: #local, inherited: &[#(#inherited),*], shares: &[#(#shares),*] }));
            }
        }
        extensions
    }

    pub fn definition(&self) -> TokenStream {
        let context = if self.grammar.on_demand.is_some() { quote!(document) } else { quote!(&mut ()) };
        let (call, read) = (
            self.body(|| quote!(function(number)(inputs, #context))),
            self.body(|| quote!(read(number, node))),
        );
        let types = self.value_types().into_iter().map(type_name);
        let keys = self
            .parameter_types()
            .into_iter()
            .map(|ty| (type_name(ty), format_ident!("hash_{}", ty.index())));
        let keys = keys.map(|(variant, hash)| quote!(Value::#variant(value) => Rules::#hash(value, hasher),));
        let productions = self.grammar.productions.iter();
        let mut locals = productions.flat_map(|production| {
            let trees = production.trees.iter().map(|tree| tree.local);
            trees
                .chain(production.contributions.iter().map(|added| added.targets))
                .map(|local| production.locals[local].ty)
        });
        let nodes = locals.next().map(getter).map_or(quote!(&[]), |getter| quote!(&value.#getter().0));
        quote! {
            impl<'src> rt::Definition<'src> for Rules {
                type Token = TokenValue<'src>;
                type Value = Value<'src>;
                type Failure = Failure<'src>;
                const SEMANTICS: &'static rt::Semantics = &SEMANTICS;
                const UNIT: Value<'src> = Value::T0(());

                #[inline]
                fn call(number: u32, inputs: &rt::Arguments<'_, Value<'src>>, document: &Reader<'src>) -> rt::Result<Value<'src>, Failure<'src>> {
                    #call
                }

                #[inline]
                fn read(number: u32, node: rt::Cursor<'_, 'src, TokenValue<'src>>) -> Value<'src> {
                    #read
                }

                #[inline]
                fn equal(left: &Value<'src>, right: &Value<'src>) -> bool {
                    use rt::{Compare as _, Incomparable as _};
                    match (left, right) {
                        #((Value::#types(left), Value::#types(right)) => (&rt::Compared(left, right)).equal(),)*
                        _ => false,
                    }
                }

                #[inline]
                fn hash(arguments: &Value<'src>, hasher: &mut impl ::core::hash::Hasher) {
                    match arguments { #(#keys)* _ => {} }
                }

                #[inline]
                fn nodes<'v>(value: &'v Value<'src>) -> &'v [rt::NodeId] {
                    #nodes
                }
            }
        }
    }

    /// Each has the span of a declared type, so that a missing trait is reported there.
    pub fn bounded_functions(&self) -> TokenStream {
        let runtime = &self.rust.runtime;
        let hashes = self.parameter_types().into_iter().map(|ty| {
            let (name, ty) = (format_ident!("hash_{}", ty.index()), self.user_type(ty));
            let hash = quote!(<#ty as #runtime::Parameters>::hash);
            quote! {
                #[inline]
                fn #name(__value: &#ty, __hasher: &mut impl ::core::hash::Hasher) {
                                        #hash(__value, __hasher)
                }
            }
        });
        let collections = self.rust.collections.entries().map(|(id, Collection { ty, element, .. })| {
            let (name, ty, element) = (format_ident!("collect_{}", id.index()), self.user_type(*ty), self.user_type(*element));
            let collect = quote_spanned!(Site::of(ty).first()=> <#ty as ::core::iter::FromIterator<#element>>::from_iter);
            quote! {
                #[inline]
                fn #name(__values: impl ::core::iter::Iterator<Item = #element>) -> #ty { #collect(__values) }
            }
        });
        let compared =
            self.rust.compared.iter().map(|ty| quote!(let () = <#ty as #runtime::Circular>::REQUIRED;));
        quote!(#(#hashes)* #(#collections)* #[inline] fn compared() { #(#compared)* })
    }
}
