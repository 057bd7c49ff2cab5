//! The rules of `E::*`. They are lowered and checked once, as those of a production without a body.
//! Each production of `E` then gets a copy of those that it does not override, with the same functions.

use super::written::{Earlier, Refinement, Written};
use crate::grammar::{ComputedTree, Contribution, Input, LocalId, LocalKind, Production, Rule, RuleId, Slot};
use crate::iter::{IteratorExt, VecExt};
use crate::map::{IndexMap, IndexSet};

pub struct General {
    pub production: Production,
    pub written: Written,
}

impl General {
    pub fn copy_into(&self, production: &mut Production, written: &mut Written) {
        let mut copier = Copier { from: &self.production, to: production, locals: IndexMap::new() };
        let mut overridden: IndexSet<_> =
            written.targets.iter().copied().filter(|slot| matches!(slot, Slot::Head(_))).collect();
        for tree in &self.production.trees {
            overridden.extend(copier.tree(tree).into_iter().map(Slot::Local));
        }
        let is_refined = |rule: &Rule| {
            written.refinements.iter().any(|own| (own.rule.target, own.rule.part) == (rule.target, rule.part))
        };
        let refinements = self.written.refinements.iter().filter(|own| !is_refined(&own.rule)).collect_vec();

        let rules = self.production.rules.entries().filter(|(_, rule)| !overridden.contains(&rule.target));
        for (id, _) in rules {
            copier.add_rule(id);
        }
        for &Contribution { collection, targets, value } in &self.production.contributions {
            let (targets, value) = (copier.local(targets), copier.local(value));
            copier.to.contributions.push(Contribution { collection, targets, value });
        }
        let targets = self.written.targets.iter().filter(|slot| !overridden.contains(slot));
        written.targets.push_all(targets.map(|&slot| copier.slot(slot)));
        written
            .additions
            .push_all(self.written.additions.iter().map(|&(fold, added)| (fold, copier.slot(added))));
        written.refinements.push_all(refinements.into_iter().map(|own| copier.refinement(own)));
        written.damaged |= self.written.damaged;
    }
}

struct Copier<'l> {
    from: &'l Production,
    to: &'l mut Production,
    locals: IndexMap<LocalId, LocalId>,
}

impl Copier<'_> {
    fn local(&mut self, local: LocalId) -> LocalId {
        *self.locals.get_or_insert_with(local, |_| self.to.locals.push(self.from.locals[local].clone()))
    }

    fn slot(&mut self, slot: Slot) -> Slot {
        if let Slot::Local(local) = slot { Slot::Local(self.local(local)) } else { slot }
    }

    /// A production's own `forward` wins. Returns the locals that this overrides.
    fn tree(&mut self, tree: &ComputedTree) -> Vec<LocalId> {
        let locals =
            |tree: &ComputedTree| tree.inherited.iter().map(|own| own.1).chain([tree.local]).collect_vec();
        if let Some(own) = self.to.trees.iter().find(|own| own.is_forward && tree.is_forward) {
            self.locals.extend(locals(tree).into_iter().zip(locals(own)));
            return locals(tree);
        }
        let local = self.local(tree.local);
        let inherited =
            tree.inherited.iter().map(|&(attribute, own)| (attribute, self.local(own))).collect_vec();
        self.to.trees.push(ComputedTree { local, inherited, ..tree.clone() });
        Vec::new()
    }

    fn rule(&mut self, rule: &Rule) -> Rule {
        let inputs =
            rule.inputs.iter().map(|&input| Input { slot: self.slot(input.slot), ..input }).collect_vec();
        Rule { inputs, target: self.slot(rule.target), ..rule.clone() }
    }

    fn add_rule(&mut self, id: RuleId) {
        let rule = &self.from.rules[id];
        if let Slot::Local(local) = rule.target
            && self.from.locals[local].kind == LocalKind::Operand
            && let input = rule.inputs.first().map(|input| self.slot(input.slot))
            && let Some(Slot::Local(known)) = self.to.operand(rule.kind, input)
        {
            self.locals.insert(local, known);
            return;
        }
        let rule = Rule { original: Some(id), ..self.rule(rule) };
        self.to.rules.push(rule);
    }

    fn refinement(&mut self, refinement: &Refinement) -> Refinement {
        let earlier = match refinement.earlier {
            Earlier::Local(local) => Earlier::Local(self.local(local)),
            ref other => other.clone(),
        };
        Refinement { rule: self.rule(&refinement.rule), earlier, ..refinement.clone() }
    }
}
