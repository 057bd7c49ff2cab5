//! Parse tables for every LR(1) grammar, at about the size of LALR tables.
//!
//! The LR(0) automaton gets LALR lookaheads. Where merging states could have changed an action,
//! those states are split again, so the parser always acts as the canonical LR(1) one would.

mod automaton;
mod cfg;
mod conflict;
mod endless;
mod example;
mod lookahead;
mod table;

pub use automaton::{Automaton, StateId};
pub use cfg::{Cfg, Column, Item, LrRule, LrRuleId, Meaning};
pub use table::{Action, Table};

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TerminalId};
use crate::index::IdSet;
use crate::iter::{IteratorExt, VecExt};
use lookahead::Doubt;

/// A table cell is an `i16`.
pub const LIMIT: usize = i16::MAX as usize;

pub struct Parser {
    pub cfg: Cfg,
    pub table: Table,
    automaton: Automaton,
}

pub fn build(grammar: &Grammar) -> Result<Parser, Vec<Diagnostic>> {
    let too_large = || {
        let error = Diagnostic::new(
            grammar.nonterminals[grammar.starts[0]].site,
            format!("the parser needs more than {LIMIT} states or rules"),
        );
        vec![error.help("split the language into several grammars")]
    };
    let cfg = Cfg::new(grammar);
    let mut automaton = Automaton::lr0(&cfg).filter(|_| cfg.rules.len() <= LIMIT).ok_or_else(too_large)?;
    let mut table = Table::new(grammar, &cfg, &automaton);
    if !table.doubts.is_empty() {
        let split = lookahead::split(&automaton, cfg.starts, &table.doubts).ok_or_else(too_large)?;
        if split.states.len() > automaton.states.len() {
            table = Table::new(grammar, &cfg, &split);
            automaton = split;
        }
    }
    let parser = Parser { cfg, table, automaton };
    if !parser.table.conflicts.is_empty() {
        return Err(conflict::explain(grammar, &parser));
    }
    endless::check(grammar, &parser).map_or(Ok(parser), |error| Err(vec![error]))
}

impl Parser {
    /// The parts of a set of tokens that can come at one place, as a canonical LR(1) parser knows them.
    pub fn expected_together(&self, tokens: &IdSet<TerminalId>) -> Vec<IdSet<TerminalId>> {
        let tokens: IdSet<Column> = tokens.iter().map(|token| Column(token.0)).collect();
        let mut doubts = Vec::new();
        for (core, own) in self.automaton.cores.entries() {
            for &(_, holder) in &own.reductions {
                doubts.push_all(tokens.iter().map(|terminal| Doubt { core, holder, terminal }));
            }
        }
        // Past the limit, merged states give a few tokens too many.
        let split = lookahead::split(&self.automaton, self.cfg.starts, &doubts);
        let automaton = split.as_ref().unwrap_or(&self.automaton);
        let lookaheads = lookahead::propagate(automaton);
        let expected = |state| {
            let reduces = |token| {
                automaton.core(state).reductions.iter().any(|own| lookaheads[state][own.1].contains(token))
            };
            let fitting =
                tokens.iter().filter(|&token| automaton.goto(state, token).is_some() || reduces(token));
            fitting.map(|token| TerminalId(token.0)).collect::<IdSet<_>>()
        };
        automaton.states.ids().map(expected).sorted_unique()
    }

    /// The items of each state's kernel.
    pub fn kernels(&self) -> impl Iterator<Item = &[Item]> {
        self.automaton.states.ids().map(|state| self.automaton.core(state).kernel.as_slice())
    }

    /// Each state's items and actions, for people.
    pub fn describe(&self) -> String {
        let mut lines = Vec::new();
        for (id, state) in self.automaton.states.entries() {
            lines.push(format!("state {}", id.0));
            lines.push_all(
                self.automaton.cores[state.core]
                    .kernel
                    .iter()
                    .map(|&item| format!("    {}", self.cfg.item_text(item))),
            );
            lines.push_all(self.table.rows[id].entries().filter_map(|(column, action)| {
                let name = &self.cfg.names[column];
                match *action {
                    Action::Error => None,
                    Action::Go(next) if self.cfg.is_terminal(column) => {
                        Some(format!("  {name}: shift to {}", next.0))
                    }
                    Action::Go(next) => Some(format!("  {name}: go to {}", next.0)),
                    Action::Reduce(rule) => Some(format!("  {name}: reduce {}", self.cfg.rule_text(rule))),
                }
            }));
            lines.push(String::new());
        }
        lines.join("\n")
    }
}
