//! The errors for attributes that no rule and no shorthand defines.

use super::attributes::Supplies;
use super::errors::Errors;
use super::supply::sources;
use crate::diagnostic::{Diagnostic, listed};
use crate::grammar::{Attribute, Direction, Grammar, ProductionId, Rule, Slot};
use crate::iter::IteratorExt;

pub struct Missing {
    pub production: ProductionId,
    pub slot: Slot,
}

impl Missing {
    fn attribute<'g>(&self, grammar: &'g Grammar) -> &'g Attribute {
        let production = &grammar.productions[self.production];
        grammar.attribute(production, self.slot).expect("a production owes only attributes")
    }
}

/// One error per production, or one in all for an attribute that no rule defines.
pub fn report(mut missing: Vec<Missing>, grammar: &Grammar, supplies: &Supplies, errors: &Errors) {
    missing.retain(|lack| errors.doubt_about(None, &lack.attribute(grammar).name).is_none());
    let mut never_defined = Vec::new();
    for lack in &missing {
        let attribute = lack.attribute(grammar);
        let name = attribute.name.clone();
        let has_name = |id: ProductionId, slot| {
            grammar.attribute(&grammar.productions[id], slot).is_some_and(|other| other.name == name)
        };
        let lacking = missing.iter().filter(|other| has_name(other.production, other.slot)).count();
        let defines_it =
            |id| grammar.productions[id].rules.iter().any(|rule: &Rule| has_name(id, rule.target));
        if lacking > 1 && !never_defined.contains(&name) && !grammar.productions.ids().any(defines_it) {
            let first = &grammar.productions[lack.production];
            let error = Diagnostic::new(attribute.site, format!("no rule defines `{name}`"))
                .line(format!(
                    "note: {lacking} rules are missing, the first for `{}` in `{}`",
                    grammar.slot_name(first, lack.slot),
                    first.text
                ))
                .help("write them, or let `#[default(value)]` on this declaration supply them");
            errors.report(error);
            never_defined.push(name);
        }
    }
    let rest =
        missing.iter().filter(|lack| !never_defined.contains(&lack.attribute(grammar).name)).collect_vec();
    for group in rest.chunk_by(|a, b| a.production == b.production) {
        let production = &grammar.productions[group[0].production];
        let names = group.iter().map(|lack| grammar.slot_name(production, lack.slot));
        let error = Diagnostic::new(
            production.site,
            format!("`{}` has no rule for {}", production.text, listed(names)),
        );
        let mut remedy = remedy(group[0], grammar, supplies);
        if let Some(name) = &production.name {
            let head = &grammar.nonterminals[production.head].name;
            remedy += &format!("; any aspect can, in `{head}::{name} {{ … }}`");
        }
        let error = error.help(remedy);
        errors.report(error);
    }
}

fn remedy(
    lack @ &Missing { production: id, slot }: &Missing,
    grammar: &Grammar,
    supplies: &Supplies,
) -> String {
    let production = &grammar.productions[id];
    let (attribute, name) = (lack.attribute(grammar), grammar.slot_name(production, slot));
    let copies = supplies[attribute.declaration].copy;
    let sources = sources(grammar, production, slot);
    let why = match &sources[..] {
        _ if attribute.chain_out.is_some() => "; the chain has to start here".into(),
        &[only] if !production.is_per_element(only) => {
            let source = grammar.slot_name(production, only);
            return format!(
                "add a rule such as `{name} = {source};`, which `#[copy]` on the declaration would supply"
            );
        }
        _ if !copies => String::new(),
        [] if attribute.direction == Direction::Inherited => {
            "; the head has no such attribute for `#[copy]`".into()
        }
        [] => "; no child has such an attribute for `#[copy]`".into(),
        [_] => "; `#[copy]` does not take from a list".into(),
        many => format!(
            "; `#[copy]` cannot choose between {}",
            listed(many.iter().map(|&source| grammar.slot_name(production, source)))
        ),
    };
    let parameters = if attribute.parameters.is_some() { "(…)" } else { "" };
    format!("add `{name}{parameters} = …;`{why}")
}
