//! `Language`: what a workspace and a language server need of a grammar.

use proc_macro2::TokenStream;
use quote::quote;

use super::lexer::lexed;
use super::names::{body_or_stub, ident, number, plain};
use crate::checked::Checked;
use crate::grammar::{Grammar, ProductionId, Repeat, Symbol};

/// Only a grammar that reads text by itself has one.
pub fn language(checked: &Checked) -> TokenStream {
    let Checked { grammar, rust, .. } = checked;
    if grammar.starts.is_empty() || !grammar.has_parser || rust.supplied.is_some() {
        return TokenStream::new();
    }
    let (start, files) = match list_of_files(grammar) {
        Some((production, start)) => {
            let production = number(production);
            (start, quote!(rt::Some(#production)))
        }
        None => (grammar.first_parsed_start(), quote!(rt::None)),
    };
    let file = ident(&grammar.nonterminals[grammar.starts[start]].name);
    let (start, input) = (plain(start), lexed(rust, quote!(text)));
    let engine = quote!(rt::Document<'src, impl rt::Definition<'src, Token: rt::Convert<'src>> + use<'src>>);
    let parse = body_or_stub(
        checked.is_sound,
        || quote!(work(&rt::Text::<TokenValue<'t>, _>::new(TABLES, #start, #input))),
    );
    quote! {
        rt::with_workspace! {
            /// Names this grammar to a `Workspace` or a `Server`.
            pub enum Language {}

            impl rt::Language for Language {
                type Document<'src> = Document<'src>;
                type File = symbols::#file;
                const SYNTAX: &'static rt::Syntax = &SYNTAX;
                const FILES: rt::Option<u16> = #files;

                #[inline]
                fn empty<'src>() -> Document<'src> {
                    Document(rt::Document::empty(&SYNTAX), ::core::marker::PhantomData)
                }

                #[inline]
                fn engine<'d, 'src>(document: &'d Self::Document<'src>) -> &'d #engine {
                    &document.0
                }

                #[inline]
                fn engine_mut<'d, 'src>(document: &'d mut Self::Document<'src>) -> &'d mut #engine {
                    &mut document.0
                }

                #[inline]
                fn with_parser<'t, R>(text: &'t str, work: impl ::core::ops::FnOnce(&dyn rt::Parser<'t>) -> R) -> R {
                    #parse
                }
            }
        }
    }
}

/// The production `#[no_parser] Root -> File*` between the first start symbol and a further one,
/// and the number of that start symbol.
fn list_of_files(grammar: &Grammar) -> Option<(ProductionId, usize)> {
    let starts = &grammar.starts;
    grammar.nonterminals[*starts.first()?].productions.iter().find_map(|&id| {
        let production = &grammar.productions[id];
        let list = production.body.iter().next().filter(|_| production.body.len() == 1)?;
        let start = starts.iter().position(|&start| list.symbol == Symbol::Nonterminal(start))?;
        (!production.is_parsed && list.repeat == Repeat::Star && start > 0).then_some((id, start))
    })
}
