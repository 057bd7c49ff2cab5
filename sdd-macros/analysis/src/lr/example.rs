//! Finds inputs that show a conflict's two readings. Every search here is bounded.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Parser;
use super::automaton::StateId;
use super::cfg::{Column, Item, LrRuleId};
use super::table::Action;
use crate::contract::END;
use crate::index::IdVec;
use crate::iter::{IteratorExt, VecExt};
use crate::map::{IndexMap, IndexSet};

/// A longer input explains nothing.
const LONGEST: usize = 60;
/// Steps of one search.
const STEPS: usize = 20_000;
/// Parses followed at once.
const PARSES: usize = 32;

/// A parse under way, or a finished one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reading {
    pub tokens: Vec<Column>,
    /// Each state, with the number of tokens before its symbol.
    stack: Vec<(StateId, usize)>,
    /// The node that the disputed action leads to, and its tokens.
    pub node: Option<(LrRuleId, usize, usize)>,
    /// While that node is looked for: a stack height within it, and a token that it starts before.
    sought: Option<(usize, usize)>,
}

pub struct Examples<'p> {
    parser: &'p Parser,
    shortest: IdVec<Column, Option<Vec<Column>>>,
    predecessors: IdVec<StateId, Vec<StateId>>,
}

impl<'p> Examples<'p> {
    pub fn new(parser: &'p Parser) -> Self {
        let (cfg, automaton) = (&parser.cfg, &parser.automaton);
        let shortest = cfg.names.ids().map(|column| cfg.is_terminal(column).then(|| vec![column])).collect();
        let mut examples = Examples { parser, shortest, predecessors: automaton.states.map(|_| Vec::new()) };
        for state in automaton.states.ids() {
            for (_, next) in automaton.moves(state) {
                examples.predecessors[next].push(state);
            }
        }
        // A recovery point is no text, so it serves only where nothing else does.
        let cost = |tokens: &[Column]| (tokens.contains(&Column(crate::contract::ERROR.0)), tokens.len());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in cfg.rules.iter() {
                let best = &examples.shortest[rule.head];
                if let Some(tokens) = examples
                    .expand(&rule.body)
                    .filter(|tokens| best.as_ref().is_none_or(|best| cost(tokens) < cost(best)))
                {
                    (examples.shortest[rule.head], changed) = (Some(tokens), true);
                }
            }
        }
        examples
    }

    fn expand(&self, symbols: &[Column]) -> Option<Vec<Column>> {
        let tokens =
            symbols.iter().map(|&symbol| self.shortest[symbol].as_deref()).try_collect_vec()?.concat();
        (tokens.len() <= LONGEST).then_some(tokens)
    }

    /// An input for each action, the same one if the grammar is found ambiguous, and how many
    /// tokens stand before the conflict.
    pub fn find(
        &self,
        state: StateId,
        terminal: Column,
        reduced: LrRuleId,
        other: Action,
    ) -> Option<([Reading; 2], usize)> {
        let (start, path) = self.path(state, reduced, terminal)?;
        let mut before = Reading { tokens: Vec::new(), stack: vec![(start, 0)], sought: None, node: None };
        for symbol in path {
            before = self.push(before, symbol)?;
        }
        let [first, second] = [Action::Reduce(reduced), other].map(|action| {
            let mut reading = before.clone();
            match action {
                Action::Reduce(rule) => {
                    reading.sought = Some((usize::MAX, usize::MAX));
                    self.advance(self.reduce(reading, rule).into_iter().collect_vec(), terminal)
                }
                _ => {
                    reading.sought = Some((reading.stack.len() + 1, reading.tokens.len()));
                    self.push(reading, terminal).into_iter().collect_vec()
                }
            }
        });
        let complete = |parses: &[Reading]| {
            parses
                .iter()
                .filter_map(|parse| self.complete(parse.clone()))
                .min_by_key(|whole| whole.tokens.len())
        };
        let (one, two) = (complete(&first)?, complete(&second)?);
        let follow = |parses: &[Reading], whole: &Reading| {
            let rest = &whole.tokens[before.tokens.len() + 1..];
            self.complete(
                rest.iter()
                    .fold(parses.to_vec(), |parses, &token| self.advance(parses, token))
                    .into_iter()
                    .next()?,
            )
        };
        let readings = match (follow(&second, &one), follow(&first, &two)) {
            (Some(same), _) => [one, same],
            (_, Some(same)) => [same, two],
            _ => [one, two],
        };
        Some((readings, before.tokens.len()))
    }

    /// A start, and the cheapest symbols from it to a state so that the terminal can follow the reduction.
    /// This is Dijkstra's search backwards over items, knowing whether the terminal is still owed.
    fn path(&self, state: StateId, rule: LrRuleId, terminal: Column) -> Option<(StateId, Vec<Column>)> {
        let (cfg, automaton) = (&self.parser.cfg, &self.parser.automaton);
        let start = (state, Item { rule, dot: cfg.rules[rule].body.len() }, true);
        let (mut pending, mut toward_start) =
            (BinaryHeap::from([Reverse((0, start, None))]), IndexMap::new());
        while let Some(Reverse((cost, at @ (state, item, is_owed), from))) = pending.pop() {
            if toward_start.contains_key(&at) {
                continue;
            }
            (toward_start.len() < STEPS).then_some(())?;
            toward_start.insert(at, from);
            let rule = &cfg.rules[item.rule];
            if item.dot > 0 {
                let Some(tokens) = &self.shortest[rule.body[item.dot - 1]] else { continue };
                let earlier = self.predecessors[state]
                    .iter()
                    .map(|&earlier| (earlier, Item { dot: item.dot - 1, ..item }, is_owed));
                pending.extend(earlier.map(|earlier| Reverse((cost + tokens.len(), earlier, Some(at)))));
            } else if item.rule.0 < cfg.starts && !is_owed {
                let steps = std::iter::successors(Some(at), |step| toward_start[step])
                    .map(|step| step.1)
                    .collect_vec();
                let symbols = steps
                    .iter()
                    .filter(|item| item.dot > 0)
                    .map(|item| cfg.rules[item.rule].body[item.dot - 1]);
                return Some((state, symbols.collect_vec()));
            } else {
                for &parent in automaton
                    .core(state)
                    .items
                    .iter()
                    .filter(|&&parent| cfg.rest(parent).first() == Some(&rule.head))
                {
                    let (first, nullable) = cfg.first_of(&cfg.rest(parent)[1..]);
                    let is_owed = is_owed && !first.contains(terminal);
                    if let Some(after) = self.expand(&cfg.rest(parent)[1..]).filter(|_| nullable || !is_owed)
                    {
                        pending.push(Reverse((cost + after.len(), (state, parent, is_owed), Some(at))));
                    }
                }
            }
        }
        None
    }

    fn push(&self, mut reading: Reading, symbol: Column) -> Option<Reading> {
        let next = self.parser.automaton.goto(reading.stack.last()?.0, symbol)?;
        reading.stack.push((next, reading.tokens.len()));
        reading.tokens.extend(self.shortest[symbol].as_ref()?);
        (reading.tokens.len() <= LONGEST).then_some(reading)
    }

    fn reduce(&self, mut reading: Reading, id: LrRuleId) -> Option<Reading> {
        let rule = &self.parser.cfg.rules[id];
        let base = reading.stack.len().checked_sub(rule.body.len())?;
        let start = reading.stack.get(base).map_or(reading.tokens.len(), |first| first.1);
        if let Some((_, token)) = reading.sought.take_if(|sought| base < sought.0) {
            reading.node = Some((id, start, reading.tokens.len()));
            reading.sought = (start >= token && token > 0).then_some((base + 1, token));
        }
        reading.stack.truncate(base);
        reading.stack.push((self.parser.automaton.goto(reading.stack.last()?.0, rule.head)?, start));
        Some(reading)
    }

    /// The parses after one more token.
    fn advance(&self, mut pending: Vec<Reading>, terminal: Column) -> Vec<Reading> {
        let (mut shifted, mut steps) = (Vec::new(), 0..PARSES * PARSES);
        while let Some((reading, _)) = pending.pop().zip(steps.next()).filter(|_| shifted.len() < PARSES) {
            for &action in self.parser.table.actions(reading.stack[reading.stack.len() - 1].0, terminal) {
                match action {
                    Action::Go(_) => shifted.push_all(self.push(reading.clone(), terminal)),
                    Action::Reduce(rule) => {
                        pending.splice(..0, self.reduce(reading.clone(), rule)).for_each(drop)
                    }
                    Action::Error => {}
                }
            }
        }
        shifted
    }

    /// Ends a parse with as few tokens as possible, by finishing one kernel item after another.
    fn complete(&self, reading: Reading) -> Option<Reading> {
        let (mut pending, mut seen) = (BinaryHeap::from([Reverse((0, reading))]), IndexSet::new());
        while let Some(Reverse((_, reading))) = pending.pop() {
            if reading.tokens.last() == Some(&Column(END.0)) {
                return Some(reading);
            }
            let state = reading.stack.last()?.0;
            if !seen.insert((reading.stack.len(), state)) {
                continue;
            }
            for &item in &self.parser.automaton.core(state).kernel {
                let filled = self
                    .parser
                    .cfg
                    .rest(item)
                    .iter()
                    .try_fold(reading.clone(), |reading, &symbol| self.push(reading, symbol));
                let ended = if item.rule.0 < self.parser.cfg.starts {
                    filled
                } else {
                    filled.and_then(|filled| self.reduce(filled, item.rule))
                };
                pending.extend(ended.map(|ended| Reverse((ended.tokens.len(), ended))));
            }
        }
        None
    }
}
