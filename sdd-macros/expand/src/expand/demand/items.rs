//! The functions and tables that have been written so far.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::layout::{Kind, Tables};
use crate::map::IndexMap;

/// The generated functions. Equal ones are written once.
#[derive(Default)]
pub struct Items {
    pub tokens: TokenStream,
    names: IndexMap<String, Ident>,
    pub tables: Tables,
}

impl Items {
    pub fn add(&mut self, name: &Ident, parameters: TokenStream, kind: Kind, body: TokenStream) {
        self.tokens.extend(quote!(#[inline]));
        self.write(name, parameters, kind, body);
    }

    fn write(&mut self, name: &Ident, parameters: TokenStream, kind: Kind, body: TokenStream) {
        let outcome = kind.outcome();
        self.tokens.extend(quote! {
            pub(super) fn #name<'src, const __ONCE: bool>(cx: &Reader<'src, __ONCE>, node: rt::NodeId, #parameters) -> #outcome { #body }
        });
    }

    pub fn intern(&mut self, parameters: TokenStream, kind: Kind, body: TokenStream) -> Ident {
        self.intern_with(quote!(#[inline]), parameters, kind, body)
    }

    pub fn intern_with(
        &mut self,
        attribute: TokenStream,
        parameters: TokenStream,
        kind: Kind,
        body: TokenStream,
    ) -> Ident {
        let (text, count) = (format!("{parameters} {} {body}", kind.marker()), self.names.len());
        if let Some(name) = self.names.get(&text) {
            return name.clone();
        }
        let name = format_ident!("step_{count}");
        self.tokens.extend(attribute);
        self.write(&name, parameters, kind, body);
        self.names.insert(text, name.clone());
        name
    }
}
