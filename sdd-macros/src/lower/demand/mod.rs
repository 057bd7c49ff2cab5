//! What needs evaluation on demand: references, parameters, circular attributes, collections and
//! computed trees.

mod collections;
mod parameters;
mod trees;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub use parameters::Arguments;

use super::Lowering;
use super::scope::Scope;
use super::supply::Written;
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{FunctionId, ProductionId, RuleKind, Slot};
use crate::notation::{AttributeDeclaration, RustCode, attribute_name};
use crate::rust::RustType;

/// One of something stands alone, and any other number as a tuple.
fn tuple(parts: &[impl quote::ToTokens]) -> TokenStream {
    match parts {
        [only] => quote!(#only),
        _ => quote!((#(#parts),*)),
    }
}

impl Lowering<'_> {
    pub fn needs_demand(&mut self, cause: &'static str, site: Site) {
        self.grammar.on_demand.get_or_insert((cause, site));
    }

    pub fn bottom_of(&mut self, declaration: &AttributeDeclaration) -> Option<FunctionId> {
        let (bottom, ty) = (declaration.markers.circular.clone()?, RustType::new(&declaration.ty).tokens);
        self.needs_demand("a circular attribute", declaration.names[0].span().into());
        self.rust.compared.push(ty.clone());
        Some(self.lone_function(RustCode::Parsed(bottom), ty).0)
    }

    pub fn remote_attribute(&mut self, attribute: &Ident) -> Result<(), Diagnostic> {
        self.needs_demand("`->`", attribute.span().into());
        let name = attribute_name(attribute);
        let all = self.grammar.nonterminals.iter().flat_map(|symbol| symbol.attributes.iter());
        let known: Vec<_> = all.map(|known| known.name.as_str()).chain(["span"]).collect();
        if known.contains(&name.as_str()) {
            return Ok(());
        }
        let error = Diagnostic::new(attribute.span(), format!("no symbol has an attribute `{name}`"));
        let error = error.suggest(&name, known, "`->` reads an attribute of the node that a `Ref` refers to");
        Err(self.doubtful.get(&name).cloned().unwrap_or_else(|| self.report(error)))
    }

    /// The rules that come before any shorthand: a collection's, a placed child's, and a forward's.
    pub fn supply_on_demand(&mut self, id: ProductionId, slot: Slot, written: &Written) -> bool {
        let production = &self.grammar.productions[id];
        let collection = self.grammar.attribute(production, slot).and_then(|attribute| attribute.collection);
        let mut trees = production.trees.iter();
        let found = match (slot, collection) {
            (_, Some(collection)) => Some((RuleKind::Collect(collection), None)),
            (Slot::Child(child, _), _) => {
                trees.find(|tree| tree.shares.contains(&child)).map(|tree| (RuleKind::Shared, Some(tree)))
            }
            (Slot::Head(attribute), _) if written.contributions.iter().all(|added| added.0 != slot) => trees
                .find(|tree| tree.is_forward)
                .map(|tree| (RuleKind::Computed(Some(attribute)), Some(tree))),
            _ => None,
        };
        let Some((kind, tree)) = found else { return false };
        let (input, site) =
            (tree.map(|tree| Slot::Local(tree.local)), tree.map_or(production.site, |tree| tree.site));
        self.grammar.productions[id].supply(slot, kind, input, site);
        true
    }

    /// On demand a rule runs late, never or again, so none may have an effect.
    pub fn refuse_effects(&mut self) {
        let Some((cause, _)) = self.grammar.on_demand else { return };
        let (what, site) = match (&self.rust.context, self.grammar.first_effect()) {
            (Some((name, _)), _) => ("a context", name.span().into()),
            // A misplaced rule looks like an action too.
            (None, Some(action)) if self.errors.is_empty() => ("an action", action.site),
            (None, _) => return,
        };
        let error = Diagnostic::new(site, format!("{what} cannot be combined with {cause}"))
            .line("note: such a grammar is evaluated on demand, where a rule runs late, never or again");
        self.report(
            error
                .help("carry the state in a `chain`, or gather what is produced with a fold or a collection"),
        );
    }
}

impl Scope<'_, '_> {
    /// Shows the latest rule as the user wrote it, and not as it was wrapped.
    fn retitle(&mut self, written: String) {
        if let Some(rule) = self.lowering.grammar.productions[self.production].rules.last_mut() {
            rule.text = Some(written);
        }
    }
}
