//! Parse tables for every LR(1) grammar, at about the size of LALR tables.
//!
//! The LR(0) automaton gets LALR lookaheads. Where merging states could have changed an action,
//! those states are split again, so the parser always acts as the canonical LR(1) one would.

mod automaton;
mod cfg;
mod conflict;
mod example;
mod lookahead;
mod table;
#[cfg(test)]
mod tests;

pub use cfg::{Cfg, Meaning, Rule};
pub use table::{Action, Table};

use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use automaton::Automaton;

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
    let errors = conflict::explain(grammar, &parser);
    if errors.is_empty() { Ok(parser) } else { Err(errors) }
}

impl Parser {
    /// Each state's items and actions, for people.
    pub fn describe(&self) -> String {
        let mut lines = Vec::new();
        for (id, state) in self.automaton.states.entries() {
            lines.push(format!("state {}", id.0));
            lines.extend(
                self.automaton.cores[state.core]
                    .kernel
                    .iter()
                    .map(|&item| format!("    {}", self.cfg.item_text(item))),
            );
            lines.extend(self.table.rows[id].entries().filter_map(|(column, action)| {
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
