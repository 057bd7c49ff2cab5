//! The action of each state on each symbol, with yacc's use of precedence.

use std::cmp::Ordering;

use super::automaton::{Automaton, Holder, StateId};
use super::cfg::{Cfg, Column, LrRuleId};
use super::lookahead::{self, Doubt};
use crate::grammar::{Associativity, Grammar, TerminalId};
use crate::index::{IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Error,
    /// A shift, or a goto.
    Go(StateId),
    Reduce(LrRuleId),
}

pub struct Table {
    pub rows: IdVec<StateId, IdVec<Column, Action>>,
    /// The cells with more than one action, in order. Reductions come before the shift.
    pub conflicts: Vec<((StateId, Column), Vec<Action>)>,
    pub(super) doubts: Vec<Doubt>,
}

impl Table {
    pub(super) fn new(grammar: &Grammar, cfg: &Cfg, automaton: &Automaton) -> Self {
        let lookaheads = lookahead::propagate(automaton);
        let mut table = Table { rows: IdVec::default(), conflicts: Vec::new(), doubts: Vec::new() };
        for state in automaton.states.ids() {
            let mut row: IdVec<Column, Action> = IdVec::from(vec![Action::Error; cfg.names.len()]);
            for (step, next) in automaton.moves(state) {
                row[step.symbol] = Action::Go(next);
            }
            let reductions = &automaton.core(state).reductions;
            let mut contested = IdSet::new();
            for &(rule, holder) in reductions {
                for terminal in lookaheads[state][holder].iter() {
                    match row[terminal] {
                        Action::Error => row[terminal] = Action::Reduce(rule),
                        _ => _ = contested.insert(terminal),
                    }
                }
            }
            for terminal in contested.iter() {
                let first = row[terminal];
                let rivals = reductions
                    .iter()
                    .copied()
                    .filter(|&(_, holder)| lookaheads[state][holder].contains(terminal))
                    .collect_vec();
                let shift = matches!(first, Action::Go(_)).then_some(first);
                let left = resolve(grammar, cfg, terminal, shift, &rivals);
                // A lookahead too many does no harm where the shift wins, or conflicts in any case.
                if !matches!(left[..], [Action::Go(_)] | [_, Action::Go(_)]) {
                    let core = automaton.states[state].core;
                    table.doubts.push_all(rivals.iter().map(|&(_, holder)| Doubt { core, holder, terminal }));
                }
                row[terminal] = left.first().copied().unwrap_or(Action::Error);
                if left.len() > 1 {
                    table.conflicts.push(((state, terminal), left));
                }
            }
            table.rows.push(row);
        }
        table
    }

    pub(super) fn actions(&self, state: StateId, terminal: Column) -> &[Action] {
        match self.conflicts.binary_search_by_key(&(state, terminal), |conflict| conflict.0) {
            Ok(index) => &self.conflicts[index].1,
            Err(_) => std::slice::from_ref(&self.rows[state][terminal]),
        }
    }
}

/// The actions that precedence leaves.
fn resolve(
    grammar: &Grammar,
    cfg: &Cfg,
    terminal: Column,
    shift: Option<Action>,
    rivals: &[(LrRuleId, Holder)],
) -> Vec<Action> {
    let token = grammar.terminals[TerminalId(terminal.0)].precedence.filter(|_| shift.is_some());
    let (mut left, mut may_shift) = (Vec::new(), true);
    // As in Lemon, the higher of two reductions wins, but only where `#[prec]` asks for it.
    let asked = |rule: LrRuleId| grammar.productions[cfg.rules[rule].origin].precedence.map(|own| own.level);
    let is_beaten = |rule| asked(rule).is_some() && rivals.iter().any(|rival| asked(rival.0) > asked(rule));
    for &(rule, _) in rivals.iter().filter(|rival| !is_beaten(rival.0)) {
        let (reduces, shifts) = match cfg.rules[rule].precedence.zip(token) {
            None => (true, true),
            Some((own, token)) => match (own.level.cmp(&token.level), token.associativity) {
                (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => (true, false),
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => (false, true),
                (Ordering::Equal, Associativity::None) => (false, false),
            },
        };
        left.push_all(reduces.then_some(Action::Reduce(rule)));
        may_shift &= shifts;
    }
    left.push_all(shift.filter(|_| may_shift));
    left
}
