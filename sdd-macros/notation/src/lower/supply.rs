//! Spells out `chain`, `#[copy]`, `#[fold]` and `#[default]`, and what collections and computed trees give.

use super::attributes::{Supplies, Supply};
use super::errors::Errors;
use super::written::Written;
use crate::diagnostic::{Diagnostic, listed};
use crate::grammar::{
    Attribute, AttributeId, Child, ComputedTree, Grammar, LocalId, LocalKind, NonterminalId, Production,
    Rule, RuleKind, Slot,
};
use crate::iter::IteratorExt;

/// Adds to one production the rules that are not written.
pub struct Supplier<'l> {
    pub grammar: &'l Grammar,
    pub supplies: &'l Supplies,
    pub production: &'l mut Production,
    pub written: &'l Written,
}

/// A chain's inherited end, and where its latest value is.
type Chain = (Slot, Slot);

impl<'l> Supplier<'l> {
    /// For the head and the children. Returns the attributes that are still undefined.
    pub fn attributes(&mut self) -> Vec<Slot> {
        let head = &self.grammar.nonterminals[self.production.head];
        let mut chains: Vec<Chain> =
            head.chains().map(|(chain_in, _)| Slot::Head(chain_in)).map(|start| (start, start)).collect_vec();
        let mut owed = self.grammar.owed(self.production);
        owed.retain(|&slot| {
            let (attribute, is_written) = (self.attribute(slot), self.written.targets.contains(&slot));
            let supply = self.supplies[attribute.declaration];
            let is_defined = match (slot, attribute.chain_out) {
                _ if !is_written && self.on_demand(slot) => true,
                (Slot::Child(child, _), Some(out)) => self.thread(child, slot, out, &mut chains),
                _ if is_written => {
                    self.add_to_rule(slot, self.written.added_to(slot));
                    true
                }
                _ => {
                    self.end_chain(slot, &chains)
                        || self.supply(slot, supply, sources(self.grammar, self.production, slot))
                }
            };
            !is_defined
        });
        owed
    }

    /// For the roots of computed trees.
    pub fn trees(mut self, errors: &Errors) {
        let grammar = self.grammar;
        let head = &grammar.nonterminals[self.production.head];
        for ComputedTree { symbol, inherited, is_forward, site, .. } in self.production.trees.clone() {
            let mut missing = Vec::new();
            for (attribute, local) in inherited {
                let (own, slot) = (&grammar.nonterminals[symbol].attributes[attribute], Slot::Local(local));
                let alike = head
                    .attributes
                    .find(|other| other.is_like(own))
                    .map(Slot::Head)
                    .into_iter()
                    .collect_vec();
                let mut supply = self.supplies[own.declaration];
                supply.copy |= is_forward;
                if !self.written.targets.contains(&slot) && !self.supply(slot, supply, alike) {
                    missing.push(grammar.slot_name(self.production, slot));
                }
            }
            if let Some(first) = missing.first() {
                let message = format!("`{}` has no rule for {}", self.production.text, listed(&missing));
                let help = format!("a computed tree inherits as a child does: add `{first} = …;`");
                errors.report(Diagnostic::new(site, message).help(help));
            }
        }
    }

    fn attribute(&self, slot: Slot) -> &'l Attribute {
        self.grammar.attribute(self.production, slot).expect("a production owes only attributes")
    }

    fn add(&mut self, target: Slot, kind: RuleKind, inputs: impl IntoIterator<Item = Slot>) {
        self.production.supply(target, kind, inputs, self.production.site);
    }

    fn add_local(&mut self, name: String, like: Slot) -> LocalId {
        self.production.add_local_like(self.grammar, LocalKind::Intermediate, name, like)
    }

    /// The rules that come before any shorthand: a collection's, a placed child's, and a forward's.
    fn on_demand(&mut self, slot: Slot) -> bool {
        let mut trees = self.production.trees.iter();
        let found = match (slot, self.attribute(slot).collection) {
            (_, Some(collection)) => Some((RuleKind::Collect(collection), None)),
            (Slot::Child(child, _), _) => {
                trees.find(|tree| tree.shares.contains(&child)).map(|tree| (RuleKind::Shared, Some(tree)))
            }
            (Slot::Head(attribute), _) if self.written.added_to(slot).is_empty() => trees
                .find(|tree| tree.is_forward)
                .map(|tree| (RuleKind::Computed(Some(attribute)), Some(tree))),
            _ => None,
        };
        let Some((kind, tree)) = found else { return false };
        let (input, site) =
            (tree.map(|tree| Slot::Local(tree.local)), tree.map_or(self.production.site, |tree| tree.site));
        self.production.supply(slot, kind, input, site);
        true
    }

    fn latest(&self, chains: &[Chain], chain_in: Slot) -> Option<Slot> {
        let own = self.attribute(chain_in);
        chains.iter().rfind(|chain| self.attribute(chain.0).is_like(own)).map(|chain| chain.1)
    }

    /// Takes a chain through a child.
    fn thread(&mut self, child: Child, slot: Slot, out: AttributeId, chains: &mut Vec<Chain>) -> bool {
        let (before, is_written) = (self.latest(chains, slot), self.written.targets.contains(&slot));
        let mut after = Slot::Child(child, out);
        if self.production.body[child].is_list() {
            let first = self.written.chain_start(slot).or(before);
            let last =
                self.add_local(format!("last {}", self.grammar.slot_name(self.production, after)), slot);
            after = Slot::Local(last);
            self.add(slot, RuleKind::Previous { out, last }, first);
            self.add(after, RuleKind::Last { child, out }, first);
        } else if !is_written && before.is_some() {
            self.add(slot, RuleKind::Copy, before);
        }
        chains.push((slot, after));
        is_written || before.is_some()
    }

    fn end_chain(&mut self, slot: Slot, chains: &[Chain]) -> bool {
        let head = &self.grammar.nonterminals[self.production.head];
        let Some((chain_in, _)) = head.chains().find(|&(_, out)| slot == Slot::Head(out)) else {
            return false;
        };
        self.add(slot, RuleKind::Copy, self.latest(chains, Slot::Head(chain_in)));
        true
    }

    /// Folds values into what a slot's rule gives, where `+=` meets `refine`, or `=` through `E::*`.
    pub fn add_to_rule(&mut self, slot: Slot, added: Vec<Slot>) {
        if !added.is_empty()
            && let Some(fold) = self.supplies[self.attribute(slot).declaration].fold
            && let Some(rule) = self.production.rule_for(slot)
        {
            let name = format!("{} before `+=`", self.grammar.slot_name(self.production, slot));
            let start = Slot::Local(self.add_local(name, slot));
            self.production.rules[rule].target = start;
            self.add(slot, RuleKind::Fold(fold), [start].into_iter().chain(added));
        }
    }

    fn supply(&mut self, slot: Slot, supply: Supply, sources: Vec<Slot>) -> bool {
        if let Some(fold) = supply.fold {
            self.add(slot, RuleKind::Fold(fold), sources.into_iter().chain(self.written.added_to(slot)));
        } else if supply.copy && matches!(sources[..], [only] if !self.production.is_per_element(only)) {
            self.add(slot, RuleKind::Copy, sources);
        } else if let Some((function, purity)) = supply.default {
            let rule = Rule::supplied(slot, RuleKind::Call(function), [], self.production.site);
            self.production.rules.push(Rule { purity, ..rule });
        } else {
            return false;
        }
        true
    }
}

/// Where a copy or a fold for this slot takes its values from.
pub fn sources(grammar: &Grammar, production: &Production, slot: Slot) -> Vec<Slot> {
    let Some(own) = grammar.attribute(production, slot) else { return Vec::new() };
    let alike =
        |symbol: NonterminalId| grammar.nonterminals[symbol].attributes.find(|other| other.is_like(own));
    match slot {
        Slot::Head(_) => production
            .subtrees()
            .filter_map(|(child, symbol)| Some(Slot::Child(child, alike(symbol)?)))
            .collect_vec(),
        _ => alike(production.head).map(Slot::Head).into_iter().collect_vec(),
    }
}
