//! A production's steps as the generated code takes them, with what each uses and defines.

use crate::analysis::plan::{Plan, Protocol, ProtocolId, Step, Visit};
use crate::grammar::{AttributeId, Child, FoldId, Production, RuleId, RuleKind, Slot};
use crate::index::IdSet;
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;

pub struct Schedule<'g> {
    plan: &'g Plan,
    pub production: &'g Production,
    /// By visit.
    pub steps: Vec<Vec<Step>>,
    /// The children's attributes that only copy another slot, which is then passed in their place.
    sources: IndexMap<Slot, Slot>,
    /// How many rules read each slot.
    readers: IndexMap<Slot, usize>,
    /// The lists' attributes that only start a fold. Their loop adds them up, and makes no list.
    pub sums: IndexMap<Slot, FoldId>,
}

pub fn head_slots(attributes: &IdSet<AttributeId>) -> impl Iterator<Item = Slot> {
    attributes.iter().map(Slot::Head)
}

/// The rule for a slot, if that only takes something from the tree.
fn read(production: &Production, slot: Slot) -> Option<RuleId> {
    let is_read = |&rule: &RuleId| matches!(production.rules[rule].kind, RuleKind::Read(..));
    production.rule_for(slot).filter(|rule| matches!(slot, Slot::Local(_)) && is_read(rule))
}

impl<'g> Schedule<'g> {
    pub fn new(plan: &'g Plan, production: &'g Production, steps: &[Vec<Step>]) -> Self {
        let mut readers: IndexMap<Slot, usize> = IndexMap::new();
        for input in production.rules.iter().flat_map(|rule| &rule.inputs) {
            *readers.get_or_insert_default(input.slot) += 1;
        }
        let (mut sources, mut sums) = (IndexMap::new(), IndexMap::new());
        for rule in production.rules.iter() {
            let Some(input) = rule.inputs.first().map(|input| input.slot) else { continue };
            match (rule.kind, rule.target) {
                (RuleKind::Copy, target @ Slot::Child(..))
                    if !readers.contains_key(&target) && !production.is_per_element(input) =>
                {
                    sources.insert(target, input);
                }
                (RuleKind::Fold(fold), _) if production.is_per_element(input) && readers[&input] == 1 => {
                    sums.insert(input, fold);
                }
                _ => {}
            }
        }
        let mut schedule = Schedule { plan, production, steps: Vec::new(), sources, readers, sums };
        schedule.steps = steps.iter().map(|steps| schedule.adapt(steps)).collect_vec();
        schedule
    }

    /// Leaves out the copies for children. A visit takes from the tree what it needs, which costs less
    /// than keeping it from an earlier one.
    fn adapt(&self, steps: &[Step]) -> Vec<Step> {
        let (production, mut adapted, mut done) = (self.production, Vec::new(), IdSet::new());
        let is_kept = |&rule: &RuleId| {
            let target = production.rules[rule].target;
            !self.sources.contains_key(&target) && read(production, target).is_none()
        };
        for mut step in steps.iter().filter(|step| step.rule().as_ref().is_none_or(is_kept)).cloned() {
            if let Step::Visit { each, .. } = &mut step {
                each.retain(is_kept);
            }
            let reads = self.uses(&step).into_iter().filter_map(|slot| read(production, slot));
            adapted.push_all(reads.filter(|&read| done.insert(read)).map(Step::Rule));
            adapted.push(step);
        }
        adapted
    }

    pub fn visit(&self, protocol: ProtocolId, visit: usize) -> &'g Visit {
        &self.plan.protocols[protocol].visits[visit]
    }

    pub fn has_one_reader(&self, slot: Slot) -> bool {
        self.readers.get(&slot) == Some(&1)
    }

    /// The slot whose variable holds a child's inherited attribute.
    pub fn source(&self, slot: Slot) -> Slot {
        self.sources.get(&slot).copied().unwrap_or(slot)
    }

    /// The attributes that a visit takes from variables, and not from rules in its own loop.
    pub fn passed(&self, child: Child, visit: &Visit, each: &[RuleId]) -> Vec<Slot> {
        let taken = visit.takes.iter().map(|attribute| Slot::Child(child, attribute));
        taken
            .filter(|&slot| each.iter().all(|&rule| self.production.rules[rule].target != slot))
            .collect_vec()
    }

    /// A slot stands there once for each use.
    pub fn uses(&self, step: &Step) -> Vec<Slot> {
        let inputs = |&rule: &RuleId| self.production.rules[rule].inputs.iter().map(|input| input.slot);
        match step {
            Step::Rule(rule) => inputs(rule).collect_vec(),
            Step::Visit { child, protocol, visit, each } => {
                let passed = self.passed(*child, self.visit(*protocol, *visit), each);
                each.iter()
                    .flat_map(inputs)
                    .chain(passed.into_iter().map(|slot| self.source(slot)))
                    .collect_vec()
            }
        }
    }

    /// What is used at each moment, from a visit on. That visit's steps are the moments from 0, and
    /// its results the next.
    pub fn uses_from(&self, protocol: &Protocol, first: usize) -> Vec<Vec<Slot>> {
        let mut moments = Vec::new();
        for (index, (visit, steps)) in protocol.visits.iter().zip(&self.steps).enumerate().skip(first) {
            let uses = steps.iter().map(|step| self.uses(step));
            for mut slots in uses.chain([head_slots(&visit.gives).collect_vec()]) {
                slots.retain(|&slot| index == first || read(self.production, slot).is_none());
                moments.push(slots);
            }
        }
        moments
    }

    pub fn definitions(&self, step: &Step) -> Vec<Slot> {
        let targets = |&rule: &RuleId| match self.production.rules[rule].kind {
            RuleKind::Previous { last, .. } => vec![self.production.rules[rule].target, Slot::Local(last)],
            _ => vec![self.production.rules[rule].target],
        };
        match step {
            Step::Rule(rule) => targets(rule),
            Step::Visit { child, protocol, visit, each } => {
                let given = self
                    .visit(*protocol, *visit)
                    .gives
                    .iter()
                    .map(|attribute| Slot::Child(*child, attribute));
                each.iter().flat_map(targets).chain(given).collect_vec()
            }
        }
    }
}
