//! Finds the symbols and attributes that are declared for nothing.

use proc_macro2::Ident;

use super::scope::ReadAttributes;
use super::symbols::Symbols;
use crate::analysis::reachable;
use crate::grammar::{Grammar, Repeat, Symbol};
use crate::iter::{IteratorExt, VecExt};
use crate::notation::{
    AttributeDeclaration, Declaration, Markers, Part, alternatives, attribute_name, declarations,
};
use crate::rust::{Unused, UnusedKind};

pub fn find(parts: &[Part], grammar: &Grammar, symbols: &Symbols, read: &ReadAttributes) -> Vec<Unused> {
    let mut unused = Vec::new();
    let mut add = |name: &Ident, kind, markers: &Markers| {
        unused.push(Unused { name: name.clone(), kind, lints: markers.lints.clone() })
    };

    for declaration in declarations(parts) {
        match declaration {
            Declaration::Token(token) => {
                let symbol = symbols.get(&token.name);
                let separates = |repeat: Repeat| repeat.separator().map(Symbol::Terminal) == symbol;
                if !grammar
                    .occurrences()
                    .any(|occurrence| Some(occurrence.symbol) == symbol || separates(occurrence.repeat))
                {
                    add(&token.name, UnusedKind::Token, &token.markers);
                }
            }
            // A document's user can ask for any attribute.
            Declaration::Attributes(declaration) if grammar.on_demand.is_none() => {
                for name in declaration
                    .names
                    .iter()
                    .filter(|name| !is_read(name, declaration, grammar, symbols, read))
                {
                    add(name, UnusedKind::Attribute, &declaration.markers);
                }
            }
            _ => {}
        }
    }
    let mut roots = grammar.starts.clone();
    for production in grammar.productions.iter() {
        roots.push_all(production.trees.iter().map(|tree| tree.symbol));
    }
    let mut accounted = reachable(grammar, &roots);
    for alternative in alternatives(parts) {
        if symbols.nonterminal(&alternative.head).is_some_and(|head| accounted.insert(head)) {
            add(&alternative.head, UnusedKind::Nonterminal, &alternative.markers);
        }
    }
    unused
}

/// Whether a written rule reads it on any of its symbols, or it is part of the output.
fn is_read(
    name: &Ident,
    declaration: &AttributeDeclaration,
    grammar: &Grammar,
    symbols: &Symbols,
    read: &ReadAttributes,
) -> bool {
    let name = attribute_name(name);
    let names = if declaration.direction.is_some() {
        vec![name]
    } else {
        vec![format!("{name}_in"), format!("{name}_out")]
    };
    let listed = declaration.symbols.iter().filter_map(|symbol| symbols.nonterminal(symbol)).collect_vec();
    let owners = if listed.is_empty() { grammar.nonterminals.ids().collect_vec() } else { listed };
    owners.into_iter().any(|owner| {
        let mut own =
            grammar.nonterminals[owner].attributes.entries().filter(|(_, known)| names.contains(&known.name));
        own.any(|(attribute, _)| grammar.starts.contains(&owner) || read.contains(&(owner, attribute)))
    })
}
