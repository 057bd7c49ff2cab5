//! The nonterminals and classes that a syntax error can name in place of their tokens.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::number;
use crate::grammar::{Grammar, NonterminalId, Production, Repeat, Symbol, TerminalKind};
use crate::index::IdSet;
use crate::lr::{Cfg, Column};

/// Without `#[name]`, a nonterminal with fewer first tokens is not worth its place in the tables.
const WORTH_NAMING: usize = 5;

/// Values of the runtime's `Group`.
pub fn groups(grammar: &Grammar, cfg: &Cfg) -> Vec<TokenStream> {
    let mut groups = Vec::new();
    for (id, symbol) in grammar.nonterminals.entries() {
        let column = |id| cfg.column(Symbol::Nonterminal(id));
        let first = cfg.first_of(&[column(id)]).0;
        if let Some(name) = &symbol.described {
            groups.push(group(name, true, levels(grammar, id).into_iter().map(column), &first));
        } else if first.iter().count() >= WORTH_NAMING {
            groups.push(group(&symbol.name, false, [column(id)], &first));
        }
    }
    for class in grammar.terminals.iter() {
        if let TerminalKind::Class(members) = &class.kind
            && !class.described.is_empty()
        {
            let members = members.iter().map(|member| Column(member.0)).collect();
            groups.push(group(&class.described, class.described != class.name, [], &members));
        }
    }
    groups
}

/// A nonterminal and the levels of operands below it. After `E -> E1 "+"` only a `T` can come,
/// but to a reader that is an expression too.
fn levels(grammar: &Grammar, top: NonterminalId) -> Vec<NonterminalId> {
    let mut levels = vec![top];
    loop {
        let level = levels[levels.len() - 1];
        let productions =
            || grammar.nonterminals[level].productions.iter().map(|&id| &grammar.productions[id]);
        let has = |production: &Production, symbol| production.subtrees().any(|subtree| subtree.1 == symbol);
        let is_operand =
            |symbol| productions().any(|own| own.body.len() >= 3 && has(own, level) && has(own, symbol));
        let units = productions().filter_map(|production| match &*production.body {
            [only] if only.repeat == Repeat::Once => only.symbol.nonterminal(),
            _ => None,
        });
        let mut unnamed = units.filter(|&unit| grammar.nonterminals[unit].described.is_none());
        match unnamed.find(|&unit| !levels.contains(&unit) && is_operand(unit)) {
            Some(lower) => levels.push(lower),
            None => return levels,
        }
    }
}

fn group(
    name: &str,
    is_named: bool,
    columns: impl IntoIterator<Item = Column>,
    terminals: &IdSet<Column>,
) -> TokenStream {
    let mut bits = vec![0u8; terminals.iter().last().map_or(0, |last| last.0 / 8 + 1)];
    for terminal in terminals.iter() {
        bits[terminal.0 / 8] |= 1 << (terminal.0 % 8);
    }
    let (columns, bits) = (columns.into_iter().map(number), Literal::byte_string(&bits));
    quote!(rt::Group { name: #name, is_named: #is_named, columns: &[#(#columns),*], terminals: #bits })
}
