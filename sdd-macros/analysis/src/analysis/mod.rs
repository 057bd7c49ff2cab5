//! What is proved about a definition's attributes, and the plan that follows from it.

mod cycle;
mod demands;
mod dependencies;
mod derivation;
mod knuth;
pub mod plan;
mod planner;
mod schedule;

pub use derivation::reachable;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Property};
use crate::iter::VecExt;
use knuth::Verdict;
use plan::Plan;

#[derive(Default)]
pub struct Analysis {
    pub properties: Vec<Property>,
    pub evaluator: Evaluator,
    pub plan: Plan,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Evaluator {
    /// At each reduction, or node by node in postorder.
    Reductions,
    Visits,
    /// The dependency graph. The plan only says which order to prefer.
    #[default]
    Graph,
    /// The same, where Knuth's test ran out of its budget and a tree may have a cycle.
    UnprovenGraph,
    /// Edges are found as rules follow references. There is no plan.
    OnDemand,
}

/// Every nonterminal must derive some text. Returns whether that holds.
pub fn check_derivations(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> bool {
    let before = errors.len();
    errors.extend(derivation::barren(grammar));
    if errors.len() == before {
        errors.extend(derivation::unparsable(grammar));
    }
    errors.len() == before
}

/// Works on an incomplete grammar too: a missing rule only takes edges away.
pub fn analyse(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Analysis {
    let merged = dependencies::merge(grammar);
    let verdict = match merged.cycle {
        None => Verdict::NonCircular,
        Some(_) => knuth::test(grammar, knuth::BUDGET),
    };
    if let Verdict::Circular(witnesses) = &verdict {
        errors.push_all(witnesses.iter().map(|witness| witness.explain(grammar)));
        return Analysis::default();
    }
    if let Some(cause) = grammar.on_demand {
        errors.push_all(demands::refuse(grammar, cause));
        return Analysis { evaluator: Evaluator::OnDemand, ..Analysis::default() };
    }
    let properties = demands::check(grammar, &merged, errors);
    if !errors.is_empty() {
        return Analysis { properties, ..Analysis::default() };
    }
    let has_scheme =
        grammar.productions.iter().any(|production| production.rules.iter().any(|rule| rule.place.is_some()));
    let (evaluator, plan) = match merged.cycle.is_none().then(|| planner::make(grammar, &merged)).flatten() {
        Some(plan) if properties.contains(&Property::SAttributed) && !has_scheme => {
            (Evaluator::Reductions, plan)
        }
        Some(plan) => (Evaluator::Visits, plan),
        None if matches!(verdict, Verdict::Undecided) => {
            (Evaluator::UnprovenGraph, planner::plain_walk(grammar))
        }
        None => (Evaluator::Graph, planner::plain_walk(grammar)),
    };
    Analysis { properties, evaluator, plan }
}
