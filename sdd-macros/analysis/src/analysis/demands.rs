//! The four properties. Each either holds, or has the errors that a demand for it would give.

use super::dependencies::Merged;
use crate::diagnostic::{Diagnostic, Site, listed};
use crate::grammar::{Child, Direction, Grammar, Intrinsic, Production, Property, Rule, RuleKind, Slot};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexSet;

/// Returns the properties that hold. The grammar is known not to be circular.
pub fn check(grammar: &Grammar, merged: &Merged, errors: &mut Vec<Diagnostic>) -> Vec<Property> {
    let (mut holding, mut is_reported) = (Vec::new(), false);
    for property in Property::ALL {
        let violations = match property {
            Property::SAttributed => inherited_attributes(grammar),
            Property::LAttributed | Property::OnePass => {
                let rules = grammar
                    .productions
                    .iter()
                    .flat_map(|production| production.rules.iter().map(move |rule| (production, rule)));
                rules
                    .filter_map(|(production, rule)| backward_use(grammar, production, rule, property))
                    .collect_vec()
            }
            Property::StronglyNonCircular => merged_cycle(grammar, merged).into_iter().collect(),
        };
        if violations.is_empty() {
            holding.push(property);
        } else if grammar.demands.contains(&property) && !std::mem::replace(&mut is_reported, true) {
            // What breaks several demands is one mistake.
            errors.extend(violations);
        }
    }
    holding
}

/// A grammar that is evaluated on demand has none of the properties.
pub fn refuse(grammar: &Grammar, (cause, site): (&str, Site)) -> Option<Diagnostic> {
    let demand = grammar.demands.first()?.name();
    let message = format!("{cause} needs evaluation on demand, so `#[{demand}]` cannot hold");
    Some(
        Diagnostic::new(site, message)
            .help("remove the demand: the order of such rules is known only at run time"),
    )
}

/// One error per name, at a rule that defines it.
fn inherited_attributes(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut names = IndexSet::new();
    let attributes = grammar
        .nonterminals
        .iter()
        .flat_map(|symbol| symbol.attributes.iter().map(move |attribute| (symbol, attribute)));
    let inherited = attributes.filter(|(_, attribute)| {
        attribute.direction == Direction::Inherited && names.insert(&attribute.name)
    });
    let explain = inherited.map(|(symbol, attribute)| {
        let rule = grammar.productions.iter().find_map(|production| {
            let defines = |rule: &&Rule| {
                grammar
                    .attribute(production, rule.target)
                    .is_some_and(|defined| std::ptr::eq(defined, attribute))
            };
            production.rules.iter().find(defines)
        });
        let message =
            format!("`{}.{}` is inherited, so the grammar is not S-attributed", symbol.name, attribute.name);
        Diagnostic::new(rule.map_or(attribute.site, |rule| rule.site), message).help(
            "`#[s_attributed]` allows only `syn` attributes; `#[l_attributed]` allows inherited ones too",
        )
    });
    explain.collect_vec()
}

/// Where a value comes from, seen from a child that is about to inherit it.
enum Origin {
    HeadSynthesized,
    Right,
    OwnSynthesized,
}

/// Follows a rule for an inherited attribute through the locals, to a value that comes too late.
fn backward_use(
    grammar: &Grammar,
    production: &Production,
    rule: &Rule,
    property: Property,
) -> Option<Diagnostic> {
    let Slot::Child(heir, _) = rule.target else { return None };
    let mut pending: Vec<(Slot, Vec<Slot>)> =
        rule.inputs.iter().rev().map(|input| (input.slot, Vec::new())).collect_vec();
    let mut seen = IndexSet::new();
    while let Some((slot, mut via)) = pending.pop() {
        if !seen.insert(slot) {
            continue;
        }
        let definition = production.rule_for(slot).map(|rule| &production.rules[rule]);
        match origin(grammar, production, heir, slot, definition) {
            Some(Origin::OwnSynthesized) if property == Property::LAttributed => {}
            Some(origin) => return Some(explain(grammar, production, rule, (slot, &via, origin), property)),
            None => {}
        }
        if let (Slot::Local(_), Some(definition)) = (slot, definition) {
            via.push_all(matches!(definition.kind, RuleKind::Call(_) | RuleKind::Copy).then_some(slot));
            pending.push_all(definition.inputs.iter().rev().map(|input| (input.slot, via.clone())));
        }
    }
    None
}

fn origin(
    grammar: &Grammar,
    production: &Production,
    heir: Child,
    slot: Slot,
    definition: Option<&Rule>,
) -> Option<Origin> {
    let is_synthesized = grammar
        .attribute(production, slot)
        .is_some_and(|attribute| attribute.direction == Direction::Synthesized);
    let (child, is_result) = match (slot, definition.map(|rule| rule.kind)) {
        (Slot::Head(_), _) => return is_synthesized.then_some(Origin::HeadSynthesized),
        // All but a list's first `_in` come from an element's `_out`.
        (Slot::Child(child, _), Some(RuleKind::Previous { .. }))
        | (_, Some(RuleKind::Last { child, .. })) => (child, true),
        (Slot::Child(child, _), _) => (child, is_synthesized),
        (_, Some(RuleKind::Read(Some(token), Intrinsic::Lexeme | Intrinsic::Value))) => (token, false),
        _ => return None,
    };
    if child > heir {
        Some(Origin::Right)
    } else {
        (child == heir && is_result).then_some(Origin::OwnSynthesized)
    }
}

fn explain(
    grammar: &Grammar,
    production: &Production,
    rule: &Rule,
    (used, via, origin): (Slot, &[Slot], Origin),
    property: Property,
) -> Diagnostic {
    let name = |slot| grammar.slot_name(production, slot);
    let target = name(rule.target);
    let why = match origin {
        Origin::HeadSynthesized => "a synthesized attribute of the head",
        Origin::Right => "which stands to its right",
        Origin::OwnSynthesized => "a result of the same symbol",
    };
    let class = if property == Property::OnePass { "one-pass" } else { "L-attributed" };
    let error = Diagnostic::new(
        rule.site,
        format!("`{target}` uses `{}`, {why}, so the grammar is not {class}", name(used)),
    );
    let via = via.iter().map(|&local| name(local)).filter(|local| !local.contains('.')).collect_vec();
    let error =
        if via.is_empty() { error } else { error.line(format!("note: it does so through {}", listed(via))) };
    let weaker = if matches!(origin, Origin::OwnSynthesized) {
        Property::LAttributed
    } else {
        Property::StronglyNonCircular
    };
    error.help(format!("use only what the head inherits and the symbols to the left, or demand `#[{}]`, which allows more visits", weaker.name()))
}

fn merged_cycle(grammar: &Grammar, merged: &Merged) -> Option<Diagnostic> {
    let (production, slots) = merged.cycle.as_ref()?;
    let production = &grammar.productions[*production];
    let site = slots
        .iter()
        .filter_map(|&slot| production.rule_for(slot))
        .min()
        .map_or(production.site, |rule| production.rules[rule].site);
    let error = Diagnostic::new(
        site,
        format!(
            "the grammar is not strongly non-circular: merged, its dependencies form a cycle in `{}`",
            production.text
        ),
    );
    let steps = slots.iter().zip(slots.iter().cycle().skip(1)).map(|(&slot, &next)| {
        let verb = if production.rule_for(slot).is_some() { "needs" } else { "in some subtree needs" };
        format!(
            "  `{}` {verb} `{}`",
            grammar.slot_name(production, slot),
            grammar.slot_name(production, next)
        )
    });
    Some(steps.fold(error, Diagnostic::line).help(
        "without `#[strongly_non_circular]` the grammar compiles, and runs on the slower dependency graph",
    ))
}
