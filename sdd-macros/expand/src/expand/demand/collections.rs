//! For each collection, the functions that find its contributions and gather its elements.

use proc_macro2::Ident;
use quote::{format_ident, quote};

use super::items::Items;
use super::layout::{Definition, Kind, Subject};
use super::rules::{Rules, access_parameter, collected};
use crate::expand::names::{clone_function, plain};
use crate::grammar::{CollectionId, Production};
use crate::index::{Id, IdVec};
use crate::iter::IteratorExt;
use crate::rust::Collection;

/// A production's number, and the functions for the two sides of a `+=` in it.
struct Contribution {
    production: usize,
    targets: Ident,
    value: Ident,
}

pub struct Collections<'g>(IdVec<CollectionId, (&'g Collection, Vec<Contribution>)>);

impl<'g> Collections<'g> {
    pub fn new(collections: &'g [Collection]) -> Self {
        Collections(collections.iter().map(|collection| (collection, Vec::new())).collect())
    }

    pub fn add_production(&mut self, production: &Production, number: usize, rules: &mut Rules) {
        for own in &production.contributions {
            let (targets, value) = (rules.local(own.targets), rules.local(own.value));
            self.0[own.collection].1.push(Contribution { production: number, targets, value });
        }
    }

    pub fn finish(self, items: &mut Items) {
        for (id, (collection, contributions)) in self.0.entries() {
            let numbered = (0u32..).zip(contributions).collect_vec();
            let by_production = numbered.chunk_by(|a, b| a.1.production == b.1.production).collect_vec();
            let productions = by_production.iter().map(|own| plain(own[0].1.production)).collect_vec();
            let additions = by_production.iter().map(|own| {
                let (numbers, targets) = (own.iter().map(|own| own.0), own.iter().map(|own| &own.1.targets));
                quote!(#(contributions.add(node, #numbers, &*#targets(cx, node, rt::Access::SOLE)?);)*)
            });
            let rule = format_ident!("contributions_{}", id.index());
            let body = quote! {
                cx.contributions(
                    |production| match production { #(#productions => true,)* _ => false },
                    |node, contributions| rt::Ok(match cx.production(node) { #(#productions => { #additions })* _ => {} }),
                )
            };
            items.add(&rule, access_parameter(), Kind::Contributions, body);
            let column = items.tables.column(
                Kind::Contributions,
                Definition { subject: Subject::Contributions, rule, bottom: None },
            );

            let (numbers, values) = (0u32.., contributions.iter().map(|own| &own.value));
            let (contributions, clone) = (column.stored(), clone_function(collection.element));
            let collect = format_ident!("collect_{}", id.index());
            let body = quote! {
                let contributions = { let node = cx.root(); #contributions }?;
                let own = contributions.of(node);
                let mut elements = rt::Vec::with_capacity(own.len());
                for (node, rule) in own {
                    // A new contributor can get the number of an old one, and the list is then the same.
                    cx.watch(node);
                    let element = match rule { #(#numbers => #values(cx, node, rt::Access::SHARED),)* _ => rt::Err(cx.absent()) };
                    elements.push(element?.take(#clone));
                }
                rt::owned(Rules::#collect(elements.into_iter()))
            };
            items.add(&collected(id), access_parameter(), Kind::Value(collection.ty), body);
        }
    }
}
