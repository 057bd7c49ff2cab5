//! Holds inferred symbols, `E::*` and `X.index` to the same grammar spelt out in full.

use super::checked;
use super::random::{Model, Name};
use crate::checked::Checked;

/// By the manual's table, with no worklist. `named` stands before `..`.
fn owners(model: &Model, ends: &[&'static str], named: Option<usize>) -> Vec<bool> {
    let mut has = Vec::from_iter((0..model.attributes.len()).map(|symbol| named == Some(symbol)));
    for _ in 0..=has.len() {
        for production in &model.productions {
            let names = production
                .rules
                .iter()
                .flat_map(|rule| rule.inputs.iter().map(|input| input.0).chain([rule.target]));
            for name in names {
                match name {
                    Name::Head(own) if ends.contains(&own) => has[production.head] = true,
                    Name::Child(child, own) if ends.contains(&own) => has[production.body[child].0] = true,
                    _ => {}
                }
            }
            let mut bearers = (0..production.body.len()).filter(|&child| has[production.body[child].0]);
            let is_open =
                |child| production.rules.iter().all(|rule| rule.target != Name::Child(child, ends[0]));
            has[production.head] |= match ends[0] {
                "e" => bearers.any(is_open),
                "f" => bearers.next().is_some(),
                _ => bearers.next().is_some_and(is_open),
            };
        }
    }
    has
}

/// Each production's rules with their inputs, and the grammar's properties and evaluator.
fn outline((Checked { grammar, analysis, .. }, errors): &(Checked, Vec<String>)) -> Vec<String> {
    let rules = grammar.productions.iter().flat_map(|production| {
        production.rules.iter().map(move |rule| {
            let inputs: Vec<_> =
                rule.inputs.iter().map(|input| grammar.slot_name(production, input.slot)).collect();
            format!("{}: {} from {inputs:?}", production.text, grammar.slot_name(production, rule.target))
        })
    });
    rules
        .chain(analysis.properties.iter().map(|property| property.name().into()))
        .chain([format!("evaluator {}", analysis.evaluator as u8)])
        .chain(errors.clone())
        .collect()
}

fn code(checked: &Checked) -> Vec<Option<&str>> {
    let rules = checked.grammar.productions.iter().flat_map(|production| production.rules.iter());
    rules.map(|rule| rule.text.as_deref()).collect()
}

#[test]
fn an_inferred_attribute_stands_where_a_full_list_would_put_it() {
    assert!(infers_as_listed(false) > 50);
}

#[test]
fn so_it_does_after_a_named_symbol() {
    assert!(infers_as_listed(true) > 25);
}

/// Returns in how many grammars the inferred lists are shorter.
fn infers_as_listed(names_last: bool) -> usize {
    let mut shortened = 0;
    for seed in 0..300 {
        let mut model = Model::random(seed);
        let notation = model.notation("inferred");
        let lines = notation.lines().map(|line| match line.split_once(" for ") {
            Some((declaration, list)) if line.starts_with(['#', 'c']) => match names_last {
                true => format!("{declaration} for {}, ..;", list.rsplit([' ', ';']).nth(1).unwrap()),
                false => format!("{declaration};"),
            },
            _ => line.into(),
        });
        let inferred = checked(&lines.collect::<Vec<_>>().join("\n"));

        let listed = model.attributes.clone();
        for ends in [&["e"][..], &["f"], &["c_in", "c_out"]] {
            let named = listed.iter().rposition(|own| own.contains(&ends[0])).filter(|_| names_last);
            for (symbol, has) in owners(&model, ends, named).into_iter().enumerate() {
                model.attributes[symbol].retain(|own| !ends.contains(own));
                model.attributes[symbol].extend(ends.iter().filter(|_| has));
            }
        }
        shortened += usize::from(listed.concat().len() != model.attributes.concat().len());
        assert_eq!(outline(&inferred), outline(&checked(&model.notation("inferred"))), "seed {seed}");
    }
    shortened
}

#[test]
fn general_rules_are_those_that_each_production_would_repeat() {
    let (mut sound, mut circular) = (0, 0);
    for seed in 0..200 {
        let model = Model::random(seed).with_general_rules(seed);
        let notations = [model.notation_with_general_rules("general"), model.notation("general")];
        let [mut general, mut full] = notations.each_ref().map(|notation| checked(notation));
        // A cycle within `E::*` is one mistake, and one in each production when it is spelt out.
        assert!(general.1.len() <= full.1.len(), "seed {seed}");
        general.1.truncate(1);
        full.1.truncate(1);
        assert_eq!(outline(&general), outline(&full), "seed {seed}");
        assert_eq!(code(&general.0), code(&full.0), "seed {seed}");
        if notations[0] != notations[1] {
            *if full.1.is_empty() { &mut sound } else { &mut circular } += 1;
        }
    }
    assert!(sound > 30 && circular > 30, "{sound} sound, {circular} circular");
}

/// The values are held to the interpreter in `compiled`.
#[test]
fn an_index_adds_no_dependency() {
    let mut indexed = 0;
    for seed in 0..200 {
        let mut model = Model::random(seed);
        let notation = model.notation("indexed");
        if notation.contains(".index") {
            indexed += 1;
            model
                .productions
                .iter_mut()
                .flat_map(|own| &mut own.rules)
                .for_each(|rule| rule.reads_index = false);
            assert_eq!(
                outline(&checked(&notation)),
                outline(&checked(&model.notation("indexed"))),
                "seed {seed}"
            );
        }
    }
    assert!(indexed > 30, "{indexed} with an index");
}
