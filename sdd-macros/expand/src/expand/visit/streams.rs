//! Finds the lists that need not be made: a rule runs through one just once, and its elements come
//! straight from their nodes. The rule then gets an iterator that visits them.

use super::schedule::Schedule;
use crate::analysis::plan::{Plan, Protocol, ProtocolId, Step};
use crate::grammar::{Purity, Rule, RuleKind, Slot};
use crate::index::{IdSet, IdVec};
use crate::rust::Rust;

pub struct Streams<'g> {
    rust: &'g Rust,
    /// Their first visit only puts one value together, so nothing can tell when it runs, or whether.
    trivial: IdSet<ProtocolId>,
}

impl<'g> Streams<'g> {
    pub fn new(rust: &'g Rust, plan: &Plan, schedules: &IdVec<ProtocolId, Vec<Schedule>>) -> Self {
        let mut trivial = IdSet::new();
        for (id, protocol) in plan.protocols.entries() {
            let Some(first) = protocol.visits.first() else { continue };
            if first.takes.iter().count() == 0
                && first.gives.iter().count() == 1
                && schedules[id].iter().all(|schedule| opens_trivially(rust, protocol, schedule))
            {
                trivial.insert(id);
            }
        }
        Streams { rust, trivial }
    }

    /// Whether the first of these steps visits a list for an iterator.
    pub fn opens(&self, schedule: &Schedule, steps: &[Step]) -> bool {
        let [Step::Visit { protocol, visit: 0, each, .. }, later @ ..] = steps else { return false };
        if !each.is_empty() || !self.trivial.contains(*protocol) {
            return false;
        }
        let mut list = schedule.definitions(&steps[0])[0];
        // The iterator borrows the visitor, and so the context.
        let rules = later.iter().map_while(|step| Some(&schedule.production.rules[step.rule()?]));
        for rule in rules.take_while(|rule| rule.purity != Purity::Effect) {
            let Some(input) = rule.inputs.iter().position(|input| input.slot == list) else { continue };
            match rule.kind {
                _ if !schedule.has_one_reader(list) || schedule.production.is_per_element(rule.target) => {
                    break;
                }
                RuleKind::Gather => list = rule.target,
                RuleKind::Call(function) => return self.rust.functions[function].iterated == Some(input),
                _ => break,
            }
        }
        false
    }
}

fn opens_trivially(rust: &Rust, protocol: &Protocol, schedule: &Schedule) -> bool {
    let later = schedule.uses_from(protocol, 1);
    let is_kept = |slot: Slot| later.iter().any(|used| used.contains(&slot));
    let is_trivial = |rule: &Rule| match rule.kind {
        RuleKind::Read(..) => true,
        RuleKind::Copy => !is_kept(rule.target),
        RuleKind::Call(function) => {
            rust.functions[function].is_trivial && rule.purity == Purity::Pure && !is_kept(rule.target)
        }
        _ => false,
    };
    schedule.steps[0]
        .iter()
        .all(|step| step.rule().is_some_and(|rule| is_trivial(&schedule.production.rules[rule])))
}
