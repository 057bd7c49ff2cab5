//! Precedence can make the parser reduce for ever, by rules that consume no token.

use super::Parser;
use super::automaton::StateId;
use super::cfg::{Cfg, Column, LrRuleId};
use super::table::Action;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::index::{IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexSet;

pub fn check(grammar: &Grammar, parser: &Parser) -> Option<Diagnostic> {
    let Parser { cfg, table, automaton } = parser;
    let is_tokenless = |rule: LrRuleId| cfg.last_terminal(&cfg.rules[rule].body).is_none();
    let suspects = table.doubts.iter().filter(|doubt| {
        let reductions = &automaton.cores[doubt.core].reductions;
        reductions.iter().any(|&(rule, holder)| holder == doubt.holder && is_tokenless(rule))
    });
    let terminals = suspects.map(|doubt| doubt.terminal).sorted_unique();
    if terminals.is_empty() {
        return None;
    }
    let symbols = repeatable(cfg);
    let rule = automaton.states.ids().find_map(|state| {
        let mut moves = automaton.moves(state).filter(|(step, _)| symbols.contains(step.symbol));
        moves.find_map(|(_, next)| {
            terminals.iter().find_map(|&terminal| endless_rule(parser, vec![state, next], terminal))
        })
    })?;
    let production = &grammar.productions[cfg.rules[rule].origin];
    let message = format!("with these precedences, the parser would reduce `{}` for ever", production.text);
    let help = "a nonterminal reaches itself without a token in between; remove that recursion";
    Some(Diagnostic::new(production.site, message).help(help))
}

/// One of these is pushed again and again in any endless run: a nonterminal that derives just itself,
/// or an empty one that hides a left recursion. Most grammars have none.
fn repeatable(cfg: &Cfg) -> IdSet<Column> {
    let (mut corners, mut units) = (cfg.names.map(|_| Vec::new()), cfg.names.map(|_| Vec::new()));
    let mut hidden = Vec::new();
    for rule in cfg.rules.iter() {
        for (at, &symbol) in rule.body.iter().enumerate() {
            if !cfg.is_terminal(symbol) {
                corners[rule.head].push(symbol);
                if rule.body[at + 1..].iter().all(|&later| cfg.is_nullable(later)) {
                    units[rule.head].push(symbol);
                }
                if at > 0 {
                    hidden.push((rule, symbol));
                }
            }
            if !cfg.is_nullable(symbol) {
                break;
            }
        }
    }
    let mut symbols: IdSet<_> = cfg.names.ids().filter(|&symbol| reaches(&units, symbol, symbol)).collect();
    for (rule, symbol) in hidden {
        if reaches(&corners, symbol, rule.head) {
            symbols.insert(rule.body[0]);
        }
    }
    symbols
}

/// By one edge or more.
fn reaches(edges: &IdVec<Column, Vec<Column>>, from: Column, to: Column) -> bool {
    let (mut pending, mut seen) = (vec![from], IdSet::new());
    while let Some(symbol) = pending.pop() {
        pending.push_all(edges[symbol].iter().copied().filter(|&next| seen.insert(next)));
    }
    seen.contains(to)
}

fn endless_rule(
    Parser { cfg, table, automaton }: &Parser,
    mut stack: Vec<StateId>,
    terminal: Column,
) -> Option<LrRuleId> {
    let mut seen = IndexSet::new();
    loop {
        let Action::Reduce(rule) = table.rows[*stack.last()?][terminal] else { return None };
        if stack.len() > automaton.states.len() + 1 || !seen.insert(stack.clone()) {
            return Some(rule);
        }
        stack.truncate(stack.len().checked_sub(cfg.rules[rule].body.len())?);
        stack.push(automaton.goto(*stack.last()?, cfg.rules[rule].head)?);
    }
}
