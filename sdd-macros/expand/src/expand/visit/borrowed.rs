//! Finds the inherited values that a visit only looks at. A reference to those is all that it needs.

use super::schedule::Schedule;
use crate::analysis::plan::{Plan, ProtocolId, Step};
use crate::grammar::{AttributeId, Passing, RuleId, Slot};
use crate::index::IdVec;
use crate::iter::VecExt;
use crate::map::{IndexMap, IndexSet};

/// An inherited attribute, in all visits of a protocol.
pub type Parameter = (ProtocolId, AttributeId);

/// The parameters that need more than a reference: a rule takes them, a later visit needs them, they
/// could be freed before a descent, or they are handed to another such parameter.
pub fn owned_parameters(plan: &Plan, schedules: &IdVec<ProtocolId, Vec<Schedule>>) -> IndexSet<Parameter> {
    let (mut pending, mut givers) = (Vec::new(), IndexMap::<_, Vec<_>>::new());
    for (id, protocol) in plan.protocols.entries() {
        for schedule in &schedules[id] {
            for (index, visit) in protocol.visits.iter().enumerate() {
                let owned = visit.takes.iter().filter(|&own| needs_value(schedule, index, Slot::Head(own)));
                pending.push_all(owned.map(|own| (id, own)));
            }
            for step in schedule.steps.iter().flatten() {
                let &Step::Visit { child, protocol, visit, .. } = step else { continue };
                for attribute in schedule.visit(protocol, visit).takes.iter() {
                    if let Slot::Head(own) = schedule.source(Slot::Child(child, attribute)) {
                        givers.get_or_insert_default((protocol, attribute)).push((id, own));
                    }
                }
            }
        }
    }
    let mut owned = IndexSet::new();
    while let Some(parameter) = pending.pop() {
        owned.insert(parameter);
        pending.push_all(std::mem::take(givers.get_or_insert_default(parameter)));
    }
    owned
}

fn needs_value(schedule: &Schedule, visit: usize, slot: Slot) -> bool {
    let (steps, uses) = (&schedule.steps[visit], |step: &Step| schedule.uses(step).contains(&slot));
    let owns = |&rule: &RuleId| {
        let inputs = &schedule.production.rules[rule].inputs;
        inputs.iter().any(|input| input.slot == slot && input.passing == Passing::Owned)
    };
    let is_owned = steps.iter().any(|step| match step {
        Step::Rule(rule) => owns(rule),
        Step::Visit { each, .. } => each.iter().any(owns),
    });
    is_owned
        || schedule.steps[visit + 1..].iter().any(|later| later.iter().any(uses))
        || steps.iter().rev().take_while(|step| !uses(step)).any(|step| step.rule().is_none())
}
