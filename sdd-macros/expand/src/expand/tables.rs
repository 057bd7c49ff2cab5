//! The constant tables of the syntax and of the parser.

use proc_macro2::TokenStream;
use quote::quote;

use super::bytes::lists;
use super::cells::cells;
use super::groups::groups;
use super::names::{number, plain};
use super::values::symbol;
use crate::contract::ERROR;
use crate::grammar::{Grammar, Occurrence, Repeat, Symbol, TerminalKind};
use crate::lr::{Meaning, Parser};

pub fn syntax_table(grammar: &Grammar) -> TokenStream {
    let terminals = grammar.terminals.iter().map(|terminal| {
        let (name, described, is_literal) =
            (&terminal.name, &terminal.described, terminal.kind == TerminalKind::Literal);
        let has_value = terminal.value.is_some();
        quote!(rt::Terminal { name: #name, described: #described, is_literal: #is_literal, has_value: #has_value })
    });
    let nonterminals = grammar.nonterminals.iter().map(|symbol| &symbol.name);
    let productions = grammar.productions.entries().map(|(id, production)| {
        let alternative =
            plain(grammar.nonterminals[production.head].productions.partition_point(|&other| other < id));
        let (head, text) = (number(production.head), &production.text);
        let body = production.body.iter().map(|own| occurrence(grammar, own));
        quote!(rt::Production { head: #head, alternative: #alternative, text: #text, body: &[#(#body),*] })
    });
    quote! {
        static SYNTAX: rt::Syntax = {
            use rt::{Occurrence, Repeat::*, Symbol::*};
            rt::Syntax { terminals: &[#(#terminals),*], nonterminals: &[#(#nonterminals),*], productions: &[#(#productions),*] }
        };
    }
}

fn occurrence(grammar: &Grammar, occurrence: &Occurrence) -> TokenStream {
    let symbol = symbol(grammar, occurrence.symbol);
    let repeat = match occurrence.repeat {
        Repeat::Once => quote!(Once),
        Repeat::Optional => quote!(Optional),
        Repeat::Star => quote!(Star),
        Repeat::Plus => quote!(Plus),
        Repeat::Separated { by, may_be_empty, may_trail } => {
            let by = number(by);
            quote!(Separated { by: #by, may_be_empty: #may_be_empty, may_trail: #may_trail })
        }
    };
    quote!(Occurrence(#symbol, #repeat))
}

pub fn parse_tables(grammar: &Grammar, parser: &Parser) -> TokenStream {
    let Parser { cfg, table, .. } = parser;
    let rules = cfg.rules.iter().map(|rule| {
        let (head, len, production) = (number(rule.head), plain(rule.body.len()), number(rule.origin));
        let has_lists = grammar.productions[rule.origin].body.iter().any(Occurrence::is_list);
        let meaning = match rule.meaning {
            Meaning::Production { absent } if has_lists => quote!(Lists(#production, #absent)),
            Meaning::Production { .. } => quote!(Plain(#production)),
            Meaning::First => quote!(First),
            Meaning::Next => quote!(Next),
            Meaning::Maybe => quote!(Maybe),
        };
        quote!(rt::LrRule(#head, #len, rt::Reduce::#meaning))
    });
    let mut occurrences = grammar.occurrences();
    let recovers = occurrences.any(|occurrence| occurrence.symbol == Symbol::Terminal(ERROR));
    let (data, cells) = cells(table);
    let bodies = lists(cfg.rules.iter().map(|rule| rule.body.iter().map(|column| column.0)));
    let kernels =
        lists(parser.kernels().map(|kernel| kernel.iter().flat_map(|item| [item.rule.0, item.dot])));
    let (groups, columns) = (groups(grammar, cfg), plain(cfg.names.len()));
    let keeps = if grammar.keeps_skips() { quote!(Some(SCANNER)) } else { quote!(None) };
    quote! {
        #data
        static FOR_ERRORS: rt::ForErrors = rt::ForErrors {
            recovers: #recovers, columns: #columns, bodies: #bodies, kernels: #kernels, groups: &[#(#groups),*],
        };
        // A constant, so that the optimiser sees each rule's head and length.
        const TABLES: &rt::Tables = &rt::Tables { syntax: &SYNTAX, cells: rt::Cells::#cells, rules: &[#(#rules),*], keeps: rt::#keeps, for_errors: &FOR_ERRORS };
    }
}
