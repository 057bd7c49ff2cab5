//! The generated module's rustdoc: the grammar, and what the macro decided about it.

use proc_macro2::TokenStream;
use quote::quote;

use crate::analysis::Evaluator;
use crate::analysis::plan::Plan;
use crate::checked::Checked;
use crate::diagnostic::listed;
use crate::grammar::{Attribute, AttributeId, Direction, Grammar, NonterminalId, Property};
use crate::index::IdSet;
use crate::iter::{IteratorExt, VecExt};
use crate::rust::{Rust, readable};

pub fn module_docs(checked: &Checked) -> String {
    let (grammar, analysis) = (&checked.grammar, &checked.analysis);
    let mut lines = vec!["\n\n# Grammar\n\n~~~~text".to_owned()];
    for pattern in grammar.patterns.iter() {
        let skip = pattern.kept_as.as_ref().map_or("skip".into(), |name| format!("skip {name} ="));
        let declaration =
            pattern.token.map_or(skip, |token| format!("token {} =", grammar.terminals[token].name));
        lines.push(format!("{declaration} {:?};", pattern.regex));
    }
    lines.push_all(
        grammar
            .nonterminals
            .iter()
            .flat_map(|symbol| &symbol.productions)
            .map(|&id| grammar.productions[id].text.clone()),
    );
    lines.push("~~~~".into());
    if checked.is_outline {
        return lines.join("\n");
    }
    lines.push("\n# Properties\n\n| property | holds |\n| --- | --- |".into());
    for property in Property::ALL {
        lines.push(format!(
            "| `{}` | {} |",
            property.name(),
            if analysis.properties.contains(&property) { "yes" } else { "no" }
        ));
    }
    lines.push(String::from(match analysis.evaluator {
        Evaluator::Reductions => "\nThe rules run at each reduction, so `run` builds no tree.",
        Evaluator::Visits => "\nThe rules run by a plan that was made at compile time.",
        Evaluator::Graph => "\nNo tree has a cycle. The rules run in an order that is found for each tree.",
        Evaluator::OnDemand => "\nThe rules run on demand.",
        Evaluator::UnprovenGraph => {
            "\nKnuth's test ran out of its budget. Each tree is checked for cycles when it is evaluated."
        }
    }));
    lines.push_all(
        checked.parser.as_ref().map(|parser| format!("The parser has {} states.", parser.table.rows.len())),
    );
    if matches!(analysis.evaluator, Evaluator::Reductions | Evaluator::Visits) {
        lines.push("\n# Visits\n\n| nonterminal | what each visit takes and gives |\n| --- | --- |".into());
        for symbol in grammar.nonterminals.ids() {
            lines.push_all(
                visits_of(grammar, &analysis.plan, symbol)
                    .map(|visits| format!("| `{}` | {visits} |", grammar.nonterminals[symbol].name)),
            );
        }
    }
    lines.join("\n")
}

/// A line for each way in which a nonterminal is visited.
fn visits_of(grammar: &Grammar, plan: &Plan, symbol: NonterminalId) -> impl Iterator<Item = String> {
    let attributes = &grammar.nonterminals[symbol].attributes;
    let names = move |set: &IdSet<AttributeId>| {
        if set.is_empty() { "nothing".into() } else { listed(set.iter().map(|id| &attributes[id].name)) }
    };
    plan.protocols.iter().filter(move |protocol| protocol.symbol == symbol).map(move |protocol| {
        let visits = protocol
            .visits
            .iter()
            .map(|visit| format!("takes {}, gives {}", names(&visit.takes), names(&visit.gives)));
        visits.collect_vec().join("; then ")
    })
}

pub fn symbol_docs(grammar: &Grammar, rust: &Rust, id: NonterminalId) -> TokenStream {
    let symbol = &grammar.nonterminals[id];
    let productions = symbol.productions.iter().map(|&id| grammar.productions[id].text.as_str());
    let (own, generated) = (
        own_docs(rust, &symbol.name),
        format!("\n\n~~~~text\n{}\n~~~~", productions.collect_vec().join("\n")),
    );
    quote!(#(#own)* #[doc = #generated])
}

pub fn attribute_docs(rust: &Rust, attribute: &Attribute) -> TokenStream {
    let keyword = match attribute.direction {
        _ if attribute.collection.is_some() => "collection",
        Direction::Synthesized => "syn",
        Direction::Inherited => "inh",
    };
    let generated = format!("\n\n`{keyword} {}: {}`", attribute.name, readable(rust.user_type(attribute.ty)));
    let own = &rust.declarations[attribute.declaration].docs;
    quote!(#(#own)* #[doc = #generated])
}

fn own_docs<'r>(rust: &'r Rust, name: &str) -> &'r [TokenStream] {
    rust.docs.get(name).map_or(&[], Vec::as_slice)
}
