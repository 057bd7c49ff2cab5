//! Finds the ways in which each nonterminal is visited, from the start symbols down.

use super::dependencies::Merged;
use super::plan::{Plan, Protocol, ProtocolId, Step, Visit};
use super::schedule::{self, Constraints};
use crate::grammar::{Grammar, Production, RuleId, Slot};
use crate::index::IdVec;
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;

/// The number of protocols can be exponential. Past this many for each nonterminal on average,
/// the grammar runs on the dependency graph.
const PROTOCOLS_PER_NONTERMINAL: usize = 64;

/// Gives `None` past the limit, and for a chain whose list would have to be left half done.
pub fn make(grammar: &Grammar, merged: &Merged) -> Option<Plan> {
    let has_effects = grammar.first_effect().is_some();
    let constraints =
        grammar.productions.map(|production| Constraints::new(grammar, production, merged, has_effects));
    let mut wanted: IdVec<ProtocolId, _> =
        grammar.starts.iter().map(|&start| (start, vec![Visit::whole(grammar, start)])).collect();
    let mut known = IndexMap::new();
    for (id, key) in wanted.entries() {
        known.insert(key.clone(), id);
    }
    let mut plan = Plan::default();
    while let Some((symbol, visits)) = wanted.get(plan.protocols.len()).cloned() {
        if wanted.len() > PROTOCOLS_PER_NONTERMINAL * grammar.nonterminals.len() {
            return None;
        }
        let mut protocol_for =
            |symbol, visits| *known.get_or_insert_with((symbol, visits), |key| wanted.push(key.clone()));
        let productions = grammar.nonterminals[symbol].productions.iter();
        let steps = productions
            .map(|&id| schedule::steps(&constraints[id], &visits, &mut protocol_for))
            .try_collect_vec()?;
        plan.protocols.push(Protocol { symbol, visits, steps });
    }
    Some(plan)
}

/// One visit from left to right, whatever the dependencies. The graph's sort departs from it
/// where it must.
pub fn plain_walk(grammar: &Grammar) -> Plan {
    let others = grammar.nonterminals.ids().filter(|symbol| !grammar.starts.contains(symbol));
    let symbols = grammar.starts.iter().copied().chain(others).collect_vec();
    let protocol_for =
        |symbol| ProtocolId(symbols.iter().position(|&known| known == symbol).unwrap_or_default());
    let walk = |production: &Production| {
        let rules = |wanted: &dyn Fn(Slot, Option<usize>) -> bool| -> Vec<RuleId> {
            production
                .rules
                .entries()
                .filter(|(_, rule)| wanted(rule.target, rule.place))
                .map(|(id, _)| id)
                .collect_vec()
        };
        let mut steps = Vec::new();
        for (child, occurrence) in production.body.entries() {
            steps.push_all(
                rules(&|slot, place| place == Some(child.0) && !production.is_per_element(slot))
                    .into_iter()
                    .map(Step::Rule),
            );
            if let Some(symbol) = occurrence.symbol.nonterminal() {
                let each = rules(&|slot, _| matches!(slot, Slot::Child(heir, _) if heir == child));
                steps.push(Step::Visit { child, protocol: protocol_for(symbol), visit: 0, each });
            }
        }
        steps.push_all(rules(&|slot, _| !matches!(slot, Slot::Child(..))).into_iter().map(Step::Rule));
        vec![steps]
    };
    let protocols = symbols.iter().map(|&symbol| {
        let steps = grammar.nonterminals[symbol]
            .productions
            .iter()
            .map(|&id| walk(&grammar.productions[id]))
            .collect_vec();
        Protocol { symbol, visits: vec![Visit::whole(grammar, symbol)], steps }
    });
    Plan { protocols: protocols.collect() }
}
