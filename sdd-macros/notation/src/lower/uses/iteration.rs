//! Sees where a rule only runs through a value, so that any iterator would do in its place.

use syn::Expr;

use super::finder::Finder;
use crate::grammar::Slot;
use crate::lower::text;
use crate::notation::Reference;

/// These ask no more of an iterator than its length and both of its ends.
const ADAPTERS: [&str; 12] = [
    "chain",
    "enumerate",
    "filter",
    "filter_map",
    "flat_map",
    "flatten",
    "map",
    "rev",
    "skip",
    "take",
    "take_while",
    "zip",
];

/// Their results do not hold the iterator.
const CONSUMERS: [&str; 16] = [
    "all",
    "any",
    "collect",
    "count",
    "find",
    "find_map",
    "fold",
    "for_each",
    "max",
    "min",
    "partition",
    "position",
    "product",
    "reduce",
    "sum",
    "unzip",
];

impl Finder<'_> {
    /// The list that an expression runs through, if it is an attribute of a list's elements.
    pub fn consumed_list(&mut self, expr: &Expr) -> Option<Slot> {
        let list = consumed(expr).filter(|list| self.names.is_list(list))?;
        if self.in_foreign_macro || self.bound.contains(&text(&list.owner)) {
            return None;
        }
        Some(self.names.attribute(&list)?.ok()?.0)
    }
}

/// The `X.a` of `for x in X.a`, or of a chain such as `X.a.into_iter().flatten().collect()`.
fn consumed(expr: &Expr) -> Option<Reference> {
    match expr {
        Expr::ForLoop(walk) => Reference::of(&walk.expr).or_else(|| source(&walk.expr)),
        Expr::MethodCall(call) if CONSUMERS.iter().any(|name| call.method == name) => source(&call.receiver),
        _ => None,
    }
}

fn source(mut iterator: &Expr) -> Option<Reference> {
    while let Expr::MethodCall(call) = iterator {
        if call.method == "into_iter" {
            return Reference::of(&call.receiver);
        }
        iterator = ADAPTERS.iter().any(|name| call.method == name).then_some(&call.receiver)?;
    }
    None
}
