//! The plan: for each way in which a nonterminal is visited, what each of its productions does in
//! each visit. A parent settles the way for each child, as in Engelfriet and Filé's construction,
//! so a node needs no state to tell what has been computed.

use crate::grammar::{
    AttributeId, Child, Direction, Grammar, NonterminalId, Production, Purity, Rule, RuleId, Slot,
};
use crate::index::{IdSet, IdVec, ids};

ids!(ProtocolId);

/// The first protocols are those of the start symbols.
#[derive(Default)]
pub struct Plan {
    pub protocols: IdVec<ProtocolId, Protocol>,
}

pub struct Protocol {
    pub symbol: NonterminalId,
    pub visits: Vec<Visit>,
    /// By the symbol's productions, then by visit.
    pub steps: Vec<Vec<Vec<Step>>>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Visit {
    pub takes: IdSet<AttributeId>,
    pub gives: IdSet<AttributeId>,
}

#[derive(Clone)]
pub enum Step {
    /// For an attribute of a list's elements, it runs for them all.
    Rule(RuleId),
    /// Visits a child, or each element of a list after running the rules in `each` for it.
    Visit { child: Child, protocol: ProtocolId, visit: usize, each: Vec<RuleId> },
}

impl Step {
    pub fn rule(&self) -> Option<RuleId> {
        if let Step::Rule(rule) = *self { Some(rule) } else { None }
    }
}

impl Visit {
    pub fn whole(grammar: &Grammar, symbol: NonterminalId) -> Self {
        let going = |direction| grammar.nonterminals[symbol].attributes_going(direction).collect();
        Visit { takes: going(Direction::Inherited), gives: going(Direction::Synthesized) }
    }
}

/// The effects that are written before this one and may be moved in front of it. Aspects do not
/// know of each other, so one never moves another's effects.
pub fn earlier_effects(production: &Production, rule: RuleId) -> impl Iterator<Item = RuleId> {
    let later = &production.rules[rule];
    let is_ordered = move |earlier: &Rule| {
        (earlier.purity, later.purity) == (Purity::Effect, Purity::Effect)
            && later.part.is_some()
            && earlier.part == later.part
            && !production.is_per_element(earlier.target)
    };
    production.rules.entries().take(rule.0).filter(move |(_, earlier)| is_ordered(earlier)).map(|(id, _)| id)
}

/// How many of the body's symbols are visited before a rule runs, if nothing moves it.
pub fn natural_place(production: &Production, rule: RuleId) -> usize {
    match (production.rules[rule].place, production.rules[rule].target) {
        (place, Slot::Child(child, _)) => place.map_or(child.0, |place| place.min(child.0)),
        (place, _) => place.unwrap_or(production.body.len()),
    }
}
