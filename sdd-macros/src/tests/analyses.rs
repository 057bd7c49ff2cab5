//! Holds the analyses to brute force, on random grammars.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;
use pretty_assertions::assert_eq;

use super::checked;
use super::interpreter::{Interpreter, sentence};
use super::random::{Model, Name, Production, Repeat, is_inherited, is_synthesized};
use super::seeds::seeds;
use crate::analysis::Evaluator;
use crate::analysis::plan::{Plan, Step};
use crate::checked::Checked;
use crate::grammar::{Grammar, Property, RuleKind, Slot};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Class {
    SAttributed,
    OnePass,
    LAttributed,
    Strong,
    NonCircular,
    Circular,
}

pub fn class(checked: &Checked) -> Class {
    let classes = [Class::SAttributed, Class::OnePass, Class::LAttributed, Class::Strong];
    let properties =
        [Property::SAttributed, Property::OnePass, Property::LAttributed, Property::StronglyNonCircular];
    match properties.iter().position(|property| checked.analysis.properties.contains(property)) {
        _ if !checked.is_sound => Class::Circular,
        _ if checked.analysis.evaluator == Evaluator::Graph => Class::NonCircular,
        strongest => classes[strongest.unwrap()],
    }
}

#[test]
fn random_grammars_are_judged_as_brute_force_judges_them() {
    let mut seen = BTreeMap::new();
    for seed in seeds(1250) {
        let model = Model::random(seed);
        let notation = model.notation("g");
        let (checked, errors) = checked(&notation);
        *seen.entry(class(&checked)).or_insert(0) += 1;
        let case = format!("seed {seed}:\n{notation}\n{errors:#?}");

        let shown = errors
            .iter()
            .map(|error| error.split("this cycle is `").nth(1).expect(&case).split('`').next().unwrap());
        let smallest = shown
            .inspect(|text| assert!(Interpreter::new(&model, text).run().is_err(), "{case}"))
            .map(|text| text.split(' ').count())
            .min();
        let mut rng = Rng::with_seed(seed);
        for depth in 0..12 {
            let words = sentence(&model, &mut rng, 0, depth % 4);
            if smallest.is_none_or(|smallest| words.len() < smallest) {
                assert!(
                    Interpreter::new(&model, &words.join(" ")).run().is_ok(),
                    "{words:?} has a cycle; {case}"
                );
            }
        }
        if checked.is_sound {
            let holds = |property| checked.analysis.properties.contains(&property);
            assert_eq!(
                holds(Property::SAttributed),
                model.attributes.iter().flatten().all(|name| !is_inherited(Name::Head(name))),
                "{case}"
            );
            assert_eq!(holds(Property::LAttributed), goes_left_to_right(&model, true), "{case}");
            assert_eq!(holds(Property::OnePass), goes_left_to_right(&model, false), "{case}");
            if model
                .productions
                .iter()
                .all(|production| production.body.iter().all(|child| child.1 == Repeat::Once))
            {
                assert_eq!(holds(Property::StronglyNonCircular), is_strong(&model), "{case}");
            }
            if checked.analysis.evaluator != Evaluator::Graph {
                assert_eq!(fault_in_plan(&checked.grammar, &checked.analysis.plan), None, "{case}");
            } else if holds(Property::StronglyNonCircular) {
                let has_chained_list = |production: &Production| {
                    production
                        .body
                        .iter()
                        .any(|&(symbol, repeat)| repeat != Repeat::Once && model.has(symbol, "c_in"))
                };
                assert!(model.productions.iter().any(has_chained_list), "no plan; {case}");
            }
        }
    }
    assert!(seen.len() == 6 && seen.values().all(|&count| count >= 10), "{seen:?}");
}

/// What a value of a production is made from, shorthands included.
fn inputs(model: &Model, production: &Production, name: Name) -> Vec<Name> {
    let chain_before =
        |place| match (0..place).rfind(|&left: &usize| model.has(production.body[left].0, "c_in")) {
            Some(left) => Name::Child(left, "c_out"),
            None => Name::Head("c_in"),
        };
    match (production.rules.iter().find(|rule| rule.target == name), name) {
        (Some(rule), _) => rule.inputs.iter().map(|input| input.0).collect(),
        (_, Name::Child(_, "e")) => vec![Name::Head("e")],
        (_, Name::Child(child, "c_in")) => vec![chain_before(child)],
        (_, Name::Head("c_out")) => vec![chain_before(production.body.len())],
        (_, Name::Head("f")) => {
            model.names(production).into_iter().filter(|name| matches!(name, Name::Child(_, "f"))).collect()
        }
        _ => Vec::new(),
    }
}

fn closure(from: Name, mut next: impl FnMut(Name) -> Vec<Name>) -> HashSet<Name> {
    let (mut reached, mut pending) = (HashSet::new(), next(from));
    while let Some(name) = pending.pop() {
        if reached.insert(name) {
            pending.extend(next(name));
        }
    }
    reached
}

fn goes_left_to_right(model: &Model, may_use_own_results: bool) -> bool {
    model.productions.iter().all(|production| {
        model.names(production).into_iter().filter(|&name| is_inherited(name)).all(|target| {
            let Name::Child(heir, _) = target else { return true };
            let through_locals = |name| {
                if name == target || matches!(name, Name::Local(_)) {
                    inputs(model, production, name)
                } else {
                    Vec::new()
                }
            };
            closure(target, through_locals).into_iter().all(|used| match used {
                Name::Child(child, attribute) if child == heir => {
                    let is_threaded = attribute == "c_in" && production.body[child].1 != Repeat::Once;
                    may_use_own_results || !(is_synthesized(used) || is_threaded)
                }
                Name::Child(child, _) => child < heir,
                _ => !is_synthesized(used),
            })
        })
    })
}

/// The strong test, for a grammar without lists.
fn is_strong(model: &Model) -> bool {
    let mut needs: HashSet<(usize, &str, &str)> = HashSet::new();
    loop {
        let before = needs.len();
        for production in &model.productions {
            for name in
                model.names(production).into_iter().chain(production.rules.iter().map(|rule| rule.target))
            {
                let needed = closure(name, |name| match name {
                    Name::Child(child, result) if is_synthesized(name) => {
                        let own = needs
                            .iter()
                            .filter(|need| (need.0, need.1) == (production.body[child].0, result));
                        own.map(|need| Name::Child(child, need.2)).collect()
                    }
                    _ => inputs(model, production, name),
                });
                if needed.contains(&name) {
                    return false;
                }
                for given in needed.into_iter().filter(|&given| is_inherited(given)) {
                    if let (Name::Head(result), Name::Head(given)) = (name, given) {
                        needs.insert((production.head, result, given));
                    }
                }
            }
        }
        if needs.len() == before {
            return true;
        }
    }
}

/// Replays each production's steps: everything is computed once, after its inputs, and each child
/// gets all its visits in order. By induction, that orders every dependency of every tree.
fn fault_in_plan(grammar: &Grammar, plan: &Plan) -> Option<String> {
    for protocol in plan.protocols.iter() {
        for (&id, visits) in grammar.nonterminals[protocol.symbol].productions.iter().zip(&protocol.steps) {
            let production = &grammar.productions[id];
            let (mut known, mut is_valid) = (Vec::new(), true);
            let mut visited = production.body.map(|_| Vec::new());
            for (own, steps) in protocol.visits.iter().zip(visits) {
                known.extend(own.takes.iter().map(Slot::Head));
                for step in steps {
                    let rules = match step {
                        Step::Rule(rule) => std::slice::from_ref(rule),
                        Step::Visit { each, .. } => each,
                    };
                    let rules = rules.iter().map(|&rule| &production.rules[rule]);
                    is_valid &=
                        rules.clone().flat_map(|rule| &rule.inputs).all(|input| known.contains(&input.slot));
                    known.extend(rules.clone().map(|rule| rule.target));
                    let &Step::Visit { child, protocol, visit, .. } = step else { continue };
                    visited[child].push((protocol, visit));
                    let visit = &plan.protocols[protocol].visits[visit];
                    is_valid &= visit.takes.iter().all(|given| known.contains(&Slot::Child(child, given)));
                    known.extend(visit.gives.iter().map(|result| Slot::Child(child, result)));
                    for rule in rules {
                        if let RuleKind::Previous { out, last } = rule.kind {
                            is_valid &= visit.gives.contains(out);
                            known.push(Slot::Local(last));
                        }
                    }
                }
                is_valid &= own.gives.iter().all(|result| known.contains(&Slot::Head(result)));
            }
            is_valid &= known.iter().collect::<HashSet<_>>().len() == known.len();
            is_valid &= production.rules.iter().all(|rule| known.contains(&rule.target));
            is_valid &= production.subtrees().all(|(child, symbol)| {
                let followed = visited[child][0].0;
                let all = (0..plan.protocols[followed].visits.len()).map(|visit| (followed, visit));
                plan.protocols[followed].symbol == symbol && all.eq(visited[child].iter().copied())
            });
            if !is_valid {
                return Some(production.text.clone());
            }
        }
    }
    None
}
