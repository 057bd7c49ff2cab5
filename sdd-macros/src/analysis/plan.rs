//! The plan: for each way in which a nonterminal is visited, what each of its productions does in
//! each visit. A parent settles the way for each child, as in Engelfriet and Filé's construction,
//! so a node needs no state to tell what has been computed.

use std::collections::HashMap;

use super::dependencies::Merged;
use super::schedule::{self, Layout};
use crate::grammar::{
    AttributeId, Child, Direction, Grammar, NonterminalId, Production, Purity, Rule, RuleId, Slot,
};
use crate::index::{IdSet, IdVec, ids};

ids!(ProtocolId);

/// The number of protocols can be exponential. Past this many for each nonterminal on average,
/// the grammar runs on the dependency graph.
const PROTOCOLS_PER_NONTERMINAL: usize = 64;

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
    fn whole(grammar: &Grammar, symbol: NonterminalId) -> Self {
        let going = |direction| grammar.nonterminals[symbol].attributes_going(direction).collect();
        Visit { takes: going(Direction::Inherited), gives: going(Direction::Synthesized) }
    }
}

/// Gives `None` past the limit, and for a chain whose list would have to be left half done.
pub fn make(grammar: &Grammar, merged: &Merged) -> Option<Plan> {
    let has_effects = grammar.first_effect().is_some();
    let layouts = grammar.productions.map(|production| Layout::new(grammar, production, merged, has_effects));
    let mut wanted: IdVec<ProtocolId, _> =
        grammar.starts.iter().map(|&start| (start, vec![Visit::whole(grammar, start)])).collect();
    let mut known: HashMap<_, _> = wanted.iter().cloned().zip(wanted.ids()).collect();
    let mut plan = Plan::default();
    while let Some((symbol, visits)) = wanted.get(plan.protocols.len()).cloned() {
        if wanted.len() > PROTOCOLS_PER_NONTERMINAL * grammar.nonterminals.len() {
            return None;
        }
        let mut protocol_for = |symbol, visits| {
            *known.entry((symbol, visits)).or_insert_with_key(|key| wanted.push(key.clone()))
        };
        let productions = grammar.nonterminals[symbol].productions.iter();
        let steps = productions
            .map(|&id| schedule::steps(&layouts[id], &visits, &mut protocol_for))
            .collect::<Option<_>>()?;
        plan.protocols.push(Protocol { symbol, visits, steps });
    }
    Some(plan)
}

/// One visit from left to right, whatever the dependencies. The graph's sort departs from it
/// where it must.
pub fn plain_walk(grammar: &Grammar) -> Plan {
    let others = grammar.nonterminals.ids().filter(|symbol| !grammar.starts.contains(symbol));
    let symbols: Vec<_> = grammar.starts.iter().copied().chain(others).collect();
    let protocol_for =
        |symbol| ProtocolId(symbols.iter().position(|&known| known == symbol).unwrap_or_default());
    let walk = |production: &Production| {
        let rules = |wanted: &dyn Fn(Slot, Option<usize>) -> bool| -> Vec<RuleId> {
            production
                .rules
                .entries()
                .filter(|(_, rule)| wanted(rule.target, rule.place))
                .map(|(id, _)| id)
                .collect()
        };
        let mut steps = Vec::new();
        for (child, occurrence) in production.body.entries() {
            steps.extend(
                rules(&|slot, place| place == Some(child.0) && !production.is_per_element(slot))
                    .into_iter()
                    .map(Step::Rule),
            );
            if let Some(symbol) = occurrence.symbol.nonterminal() {
                let each = rules(&|slot, _| matches!(slot, Slot::Child(heir, _) if heir == child));
                steps.push(Step::Visit { child, protocol: protocol_for(symbol), visit: 0, each });
            }
        }
        steps.extend(rules(&|slot, _| !matches!(slot, Slot::Child(..))).into_iter().map(Step::Rule));
        vec![steps]
    };
    let protocols = symbols.iter().map(|&symbol| {
        let steps = grammar.nonterminals[symbol]
            .productions
            .iter()
            .map(|&id| walk(&grammar.productions[id]))
            .collect();
        Protocol { symbol, visits: vec![Visit::whole(grammar, symbol)], steps }
    });
    Plan { protocols: protocols.collect() }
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
