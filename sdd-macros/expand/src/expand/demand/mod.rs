//! The evaluator for documents, and for grammars that only evaluation on demand can run: a typed
//! function for each attribute and each rule, over the runtime's tables.

mod attributes;
mod collections;
mod items;
mod layout;
mod policy;
mod questions;
mod rules;
mod tables;

use proc_macro2::TokenStream;
use quote::quote;

use super::document::has_documents;
use super::names::body_or_stub;
use super::start::Start;
use crate::checked::Checked;
use crate::contract::FIRST_SITE;
use crate::grammar::Grammar;
use crate::rust::Rust;
use attributes::{Attributes, Numbers};
use collections::Collections;
use items::Items;
use layout::Layout;
use questions::Questions;
use rules::Rules;

#[derive(Default)]
pub struct OnDemand {
    /// For the module.
    pub inside: TokenStream,
    pub beside: TokenStream,
}

pub fn on_demand(checked: &Checked, starts: &[Start]) -> OnDemand {
    let &Checked { ref grammar, ref rust, is_sound, .. } = checked;
    if !has_documents(grammar, rust) {
        return OnDemand::default();
    }
    let mut items = Items::default();
    // Looking into a column takes more code than a call, and plain grammars seldom get documents.
    let is_worth_it = is_sound && grammar.on_demand.is_some();
    let followed = policy::followed(grammar, rust);
    let costly = if is_worth_it { policy::costly(grammar, rust, &followed) } else { Default::default() };
    let layout = Layout::new(grammar, followed, costly, &mut items.tables);
    if is_sound {
        functions(grammar, rust, &layout, &mut items);
    } else {
        items.tables = Default::default();
    }
    let questions = Questions { grammar, rust, is_sound, layout: &layout };
    let outputs = starts.iter().filter(|start| start.can_evaluate()).map(|start| {
        let (path, output) = (start.inner_path(), start.output.ty());
        let stored = body_or_stub(is_sound, || questions.output(start, true));
        let moved = grammar.on_demand.map(|_| {
            let body = body_or_stub(is_sound, || questions.output(start, false));
            quote! {
                #[inline]
                fn moved(cx: &Reader<'src, true>) -> rt::Result<#path::#output, Error<'src>> { use #path::Output; #body }
            }
        });
        quote! {
            impl<'src> #path::Start {
                #[inline]
                pub(super) fn stored(cx: &Reader<'src, false>) -> rt::Result<#path::#output, Error<'src>> { use #path::Output; #stored }
                #moved
            }
        }
    });
    let (functions, definition) = (&items.tokens, tables::definition(&items.tables, grammar, rust));
    OnDemand { inside: quote!(#functions #definition #(#outputs)*), beside: questions.methods() }
}

fn functions<'g>(grammar: &'g Grammar, rust: &'g Rust, layout: &Layout<'g>, items: &mut Items) {
    let productions = &grammar.productions;
    let mut attributes = Attributes::new(grammar, rust, layout);
    let mut collections = Collections::new(&rust.collections);
    let body_sites: usize = productions.iter().map(|production| production.subtrees().count()).sum();
    let (mut first_site, mut first_tree) = (FIRST_SITE, 0);
    for (number, production) in productions.iter().enumerate() {
        let mut rules = Rules::new(grammar, rust, (layout, items), production, first_tree);
        let numbers =
            Numbers { production: number, first_site, first_tree_site: FIRST_SITE + body_sites + first_tree };
        attributes.add_production(production, numbers, &mut rules);
        collections.add_production(production, number, &mut rules);
        first_site += production.subtrees().count();
        first_tree += production.trees.len();
    }
    attributes.finish(items);
    collections.finish(items);
}
