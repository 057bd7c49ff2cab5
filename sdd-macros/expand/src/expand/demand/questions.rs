//! The ways to ask for an attribute: a method of `At`, `->` in a rule, and a start symbol's output.
//! The methods stand beside the grammar, where their signatures can name the user's types.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::layout::{Column, Kind, Layout, Signature};
use crate::expand::docs::attribute_docs;
use crate::expand::names::{body_or_stub, clone_function, ident};
use crate::expand::start::Start;
use crate::grammar::{Attribute, AttributeId, Direction, Grammar, NonterminalId};
use crate::iter::IteratorExt;
use crate::rust::{Rust, Types};

pub struct Questions<'a, 'g> {
    pub grammar: &'g Grammar,
    pub rust: &'g Rust,
    pub is_sound: bool,
    pub layout: &'a Layout<'g>,
}

impl Questions<'_, '_> {
    pub fn methods(&self) -> TokenStream {
        let (module, rust) = (&self.rust.name, self.rust);
        let runtime = &rust.runtime;
        let impls = self.grammar.nonterminals.entries().map(|(id, symbol)| {
            let name = ident(&symbol.name);
            let asked = symbol.attributes.ids().map(|attribute| self.asked(id, attribute));
            let followed = symbol.attributes.entries().filter(|(_, own)| rust.remote.contains(&own.name));
            let followed = followed.map(|(attribute, _)| self.followed(id, attribute)).collect_tokens();
            let followed = (!followed.is_empty()).then(
                || quote!(impl<'src, __Targets: #runtime::Targets<#module::symbols::#name>, const __ONCE: bool> #module::Referent<'_, 'src, #module::symbols::#name, __Targets, __ONCE> { #followed }),
            );
            quote!(impl<'src> #module::At<'_, 'src, #module::symbols::#name> { #(#asked)* } #followed)
        });
        impls.collect_tokens()
    }

    fn declared(&self, symbol: NonterminalId, id: AttributeId) -> (&Attribute, Vec<Ident>, Vec<TokenStream>) {
        let symbol = &self.grammar.nonterminals[symbol];
        let attribute = &symbol.attributes[id];
        let parameters = &self.rust.declarations[attribute.declaration].parameters;
        let (names, types) = parameters.iter().map(|own| (own.name.clone(), own.ty.clone())).unzip();
        (attribute, names, types)
    }

    /// A question from outside is always stored, so that asking again costs nothing.
    fn asked(&self, symbol: NonterminalId, id: AttributeId) -> TokenStream {
        let (attribute, names, types) = self.declared(symbol, id);
        let (module, runtime, failure) = (&self.rust.name, &self.rust.runtime, self.rust.failure_type());
        let family = self.layout.family(symbol, id);
        let body = body_or_stub(self.is_sound, || match Signature::of(attribute) {
            None => {
                let column = self.layout.families[family].column;
                let (marker, index) = (column.kind.marker(), column.index);
                quote!(self.0.ask(self.1, &[], |__cx, __node| __cx.cached::<#module::#marker, #index>(__node)))
            }
            Some(signature) => {
                let (getter, marker, clone) =
                    (self.layout.getter(symbol, id), signature.marker(), clone_function(signature.arguments));
                quote! {
                    use #runtime::{NotReferring as _, Referring as _};
                    let __nodes = [#((&#runtime::Argument(&#names)).node()),*];
                    let __arguments = (#(#names),*);
                    self.0.ask(self.1, &__nodes, |__cx, __node| {
                        let __callee = *#module::#getter(__cx, __node, #runtime::Access::SHARED)?;
                        __cx.remembered::<#module::#marker>(__callee, #module::#clone(&__arguments))
                    })
                }
            }
        });
        let (name, ty) = (ident(&attribute.name), self.rust.user_type(attribute.ty));
        let docs = attribute_docs(self.rust, attribute);
        quote! {
            #docs
            #[inline]
            #[allow(dead_code, unused_imports, unused_variables)]
            pub fn #name(&self, #(#names: #types),*) -> #runtime::Result<#runtime::Shared<#module::Value<'src>, #ty>, #runtime::Error<#failure>> {
                const __ONCE: bool = false;
                #body
            }
        }
    }

    fn followed(&self, symbol: NonterminalId, id: AttributeId) -> TokenStream {
        let (attribute, names, types) = self.declared(symbol, id);
        let (module, runtime) = (&self.rust.name, &self.rust.runtime);
        let (name, ty) = (ident(&attribute.name), self.rust.user_type(attribute.ty));
        let storage = Kind::Value(attribute.ty).storage();
        let body = body_or_stub(self.is_sound, || {
            let (getter, caller) = (self.layout.getter(symbol, id), self.layout.caller(symbol, id));
            let value = match self.layout.column_if_shared(symbol, id) {
                _ if attribute.parameters.is_some() => quote!(#module::#caller(self.0, __node, __arguments)),
                Some(Column { kind, index }) => {
                    let marker = kind.marker();
                    quote!(self.0.followed::<#module::#marker, #index>(::core::convert::Into::into(__target)))
                }
                None => quote!(#module::#getter(self.0, __node, #runtime::Access::SHARED)),
            };
            let [again, clone] =
                [attribute.parameters.unwrap_or(Types::UNIT), attribute.ty].map(clone_function);
            let is_inherited = attribute.direction == Direction::Inherited;
            quote! {
                use #runtime::{NoStandIn as _, StandIn as _};
                let __outcome = self.1.read(((#(#names),*), #module::#again), #module::#clone, |__target, __arguments| {
                    let __node = self.0.reach::<_, __Targets>(__target, #is_inherited)?;
                    #value
                });
                #runtime::Remote::new(__outcome, __Targets::stand_in((&::core::marker::PhantomData::<#ty>).stand_in()))
            }
        });
        quote! {
            #[inline]
            #[allow(unused_imports, unused_variables)]
            fn #name(self, #(#names: #types),*) -> #runtime::Remote<__Targets::Of<#ty>, __Targets::Storage<#module::#storage>> { #body }
        }
    }

    /// An expression for a start symbol's `Output`, from the evaluator `cx`.
    pub fn output(&self, start: &Start, is_stored: bool) -> TokenStream {
        let values = start.output.fields().map(|(id, attribute)| {
            let family = self.layout.family(start.symbol, id);
            let (column, getter) =
                (self.layout.families[family].column, self.layout.getter(start.symbol, id));
            let value = if is_stored { column.stored() } else { quote!(#getter(cx, node, rt::Access::SOLE)) };
            let clone = clone_function(attribute.ty);
            quote!(#value?.take(#clone))
        });
        let output = start.output.of_tuple(quote!((#(#values,)*)));
        quote!(cx.answer(|| { const __ONCE: bool = !#is_stored; let node = cx.root(); rt::Ok(#output) }))
    }
}
