//! The shortest ways to complete what the parser has begun: Dijkstra's search, in which each edge
//! fills in the rest of a kernel item and reduces it.

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::log::Event;
use crate::contract::{END, ERROR};
use crate::parser::input::TokenSource;
use crate::parser::lookahead::Lookahead;
use crate::parser::stack::{Stack, Trial};
use crate::parser::tables::{LrRule, Tables};
use crate::sort::insert_sorted;

/// Costs count nodes too, since a tree without tokens can be large.
const NODE: u64 = 1;
const TOKEN: u64 = 16;
const RECOVERY_POINT: u64 = 64 * TOKEN;
/// A symbol that costs more is never inserted. A shortest text can be exponential in the grammar.
const MOST: u64 = TOKEN << 20;

/// How many completions skipping looks at: with steps in hand, and without.
const MANY_ANCHORS: usize = 256;
const FEW_ANCHORS: usize = 8;
const STEPS_PER_ANCHOR: isize = 16;

/// The symbols of a rule from `from` up to `to`. If that is all, the rule is reduced.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Piece {
    rule: usize,
    from: u16,
    to: u16,
}

pub type Path = Vec<Piece>;

pub struct Completions {
    tables: &'static Tables,
    /// By column, the cost of its shortest text, and for a nonterminal the rule that gives it.
    shortest: Vec<Option<(u64, usize)>>,
}

impl Completions {
    pub fn new(tables: &'static Tables, insertable: &[u16]) -> Self {
        let mut all = Completions { tables, shortest: vec![None; tables.for_errors.columns] };
        insertable.iter().for_each(|&terminal| all.shortest[usize::from(terminal)] = Some((TOKEN, 0)));
        all.shortest[usize::from(ERROR)] = Some((RECOVERY_POINT, 0));
        let mut changed = true;
        while core::mem::take(&mut changed) {
            for (rule, &LrRule(column, to, _)) in tables.rules.iter().enumerate().rev() {
                let cost = all.cost(Piece { rule, from: 0, to }).filter(|&cost| cost <= MOST);
                let known = &mut all.shortest[usize::from(column)];
                if let Some(cost) = cost.filter(|&cost| known.is_none_or(|known| cost < known.0)) {
                    (*known, changed) = (Some((cost, rule)), true);
                }
            }
        }
        all
    }

    fn symbols(&self, Piece { rule, from, to }: Piece) -> impl Iterator<Item = u16> + use<> {
        self.tables.for_errors.bodies.get(rule).take(to.into()).skip(from.into())
    }

    fn cost(&self, piece: Piece) -> Option<u64> {
        self.symbols(piece).try_fold(NODE, |sum, symbol| Some(sum + self.shortest[usize::from(symbol)]?.0))
    }

    /// Gives the moves that a path stands for.
    pub fn spell(&self, path: &[Piece], mut emit: impl FnMut(Event)) {
        let mut pending: Vec<_> = path.iter().rev().copied().collect();
        while let Some(piece) = pending.pop() {
            let Some(symbol) = self.symbols(piece).next() else {
                if piece.to == self.tables.rules[piece.rule].1 {
                    emit(Event::Reduce(piece.rule));
                }
                continue;
            };
            pending.push(Piece { from: piece.from + 1, ..piece });
            match self.shortest[usize::from(symbol)] {
                Some((_, rule)) if symbol >= self.tables.tokens().end => {
                    pending.push(Piece { rule, from: 0, to: self.tables.rules[rule].1 })
                }
                _ => emit(Event::Insert(symbol)),
            }
        }
    }

    /// The way to where the input may end.
    pub fn whole(&self, stack: &Stack) -> Option<Path> {
        let mut walk = Walk::new(self, stack);
        loop {
            let node = walk.next(stack)?;
            if self.tables.after(stack.top(&walk.reached[node].trial), END).is_some() {
                return Some(walk.path(node));
            }
        }
    }

    pub fn anchors<'c>(&'c self, stack: &Stack, steps: isize) -> Anchors<'c> {
        let left = if steps > 0 { MANY_ANCHORS } else { FEW_ANCHORS };
        Anchors { walk: Walk::new(self, stack), left, refused: Vec::new() }
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    trial: Trial,
    /// The node before it, and what is inserted after that.
    origin: Option<(usize, Piece)>,
}

struct Walk<'c> {
    completions: &'c Completions,
    reached: Vec<Node>,
    pending: BinaryHeap<Reverse<(u64, Node)>>,
    /// The height and the top state say all, since the entries below are the stack's own.
    seen: BTreeSet<(usize, u16)>,
}

impl<'c> Walk<'c> {
    fn new(completions: &'c Completions, stack: &Stack) -> Self {
        let pending = BinaryHeap::from([Reverse((0, Node { trial: stack.trial(), origin: None }))]);
        Walk { completions, reached: Vec::new(), pending, seen: BTreeSet::new() }
    }

    /// The next cheapest node.
    fn next(&mut self, stack: &Stack) -> Option<usize> {
        let (cost, node) = loop {
            let Reverse((cost, node)) = self.pending.pop()?;
            if self.seen.insert((node.trial.height(), stack.top(&node.trial))) {
                break (cost, node);
            }
        };
        let (tables, index) = (stack.tables, self.reached.len());
        for (rule, dot) in tables.kernel(stack.top(&node.trial)) {
            // Only in a first state is the dot in front, and there the start symbol alone is missing.
            let LrRule(head, len, _) = tables.rules[rule];
            let piece = Piece { rule, from: dot, to: if dot == 0 { 1 } else { len } };
            let Some(more) = self.completions.cost(piece) else { continue };
            let column = if dot == 0 { self.completions.symbols(piece).next()? } else { head };
            let mut trial = node.trial.clone();
            stack.try_reduce(&mut trial, dot, column);
            self.pending.push(Reverse((cost + more, Node { trial, origin: Some((index, piece)) })));
        }
        self.reached.push(node);
        Some(index)
    }

    /// Adds the places inside the piece that leads to a node.
    fn add_halfway(&mut self, stack: &Stack, node: usize) {
        let Some((before, piece)) = self.reached[node].origin else { return };
        let mut trial = self.reached[before].trial.clone();
        for (symbol, to) in self.completions.symbols(piece).zip(piece.from + 1..piece.to) {
            let Some(state) = stack.tables.after(stack.top(&trial), symbol) else { return };
            trial.push(state);
            self.reached.push(Node { trial: trial.clone(), origin: Some((before, Piece { to, ..piece })) });
        }
    }

    fn path(&self, node: usize) -> Path {
        let origins =
            core::iter::successors(self.reached[node].origin, |origin| self.reached[origin.0].origin);
        let mut path: Path = origins.map(|origin| origin.1).collect();
        path.reverse();
        path
    }
}

/// The places at which skipping can stop. They are found as they are needed.
pub struct Anchors<'c> {
    walk: Walk<'c>,
    left: usize,
    /// The terminals that fit at none, sorted.
    refused: Vec<u16>,
}

impl Anchors<'_> {
    /// The cheapest way to a place where the text at `at` fits. `token` is how it reads now.
    pub fn find(
        &mut self,
        stack: &mut Stack,
        source: &dyn TokenSource<'_>,
        at: u32,
        token: Lookahead,
        steps: &mut isize,
    ) -> Option<Path> {
        let is_contextual = source.is_contextual();
        (is_contextual || insert_sorted(&mut self.refused, token.terminal)).then_some(())?;
        let mut anchor = 0;
        loop {
            if anchor == self.walk.reached.len() {
                self.left = self.left.checked_sub(1)?;
                *steps -= STEPS_PER_ANCHOR;
                let node = self.walk.next(stack)?;
                self.walk.add_halfway(stack, node);
            }
            let trial = &self.walk.reached[anchor].trial;
            let mut fits = |terminal| stack.fits_after(trial, terminal);
            let token = if is_contextual { source.read(at, &mut fits).0 } else { token };
            if fits(token.terminal) {
                return Some(self.walk.path(anchor));
            }
            anchor += 1;
        }
    }
}
