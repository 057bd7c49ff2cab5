//! The parser's states alone, and trials on top of them. A trial makes a token's reductions on the
//! side (Denny's lookahead correction), so the stack stays as the last good token left it.

use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;

use super::tables::{Action, LrRule, Tables};

/// A trial that goes deep into the stack leaves a shortcut after every so many entries.
const STRIDE: usize = 16;

/// The stack as it would be: so many of its entries, and then others.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trial {
    kept: usize,
    pushed: Vec<u16>,
}

impl Trial {
    pub fn of_height(kept: usize) -> Self {
        Trial { kept, pushed: Vec::new() }
    }

    pub fn height(&self) -> usize {
        self.kept + self.pushed.len()
    }

    pub fn push(&mut self, state: u16) {
        self.pushed.push(state);
    }
}

pub(super) struct Stack {
    pub tables: &'static Tables,
    states: Vec<u16>,
    /// From a height, a state on top of it and a terminal, to where its reductions lead. Without
    /// these, each trial at the end of a right-recursive list would take the whole list's time.
    shortcuts: BTreeMap<(usize, u16, u16), (usize, u16)>,
    spare: Trial,
}

impl Stack {
    pub fn new(tables: &'static Tables, start: u16) -> Self {
        Stack { tables, states: vec![start], shortcuts: BTreeMap::new(), spare: Trial::default() }
    }

    pub fn height(&self) -> usize {
        self.states.len()
    }

    pub fn trial(&self) -> Trial {
        Trial::of_height(self.height())
    }

    #[inline]
    pub fn top(&self, trial: &Trial) -> u16 {
        trial.pushed.last().map_or_else(|| self.states[trial.kept - 1], |&state| state)
    }

    /// Replaces so many entries of a trial by a nonterminal.
    #[inline]
    pub fn try_reduce(&self, trial: &mut Trial, len: u16, column: u16) {
        let own = trial.pushed.len().min(len.into());
        trial.pushed.truncate(trial.pushed.len() - own);
        trial.kept -= usize::from(len) - own;
        trial.pushed.push(self.tables.goto(self.top(trial), column));
    }

    /// Reduces and shifts. After `false` the trial is of no use.
    pub fn try_shift(&mut self, trial: &mut Trial, terminal: u16) -> bool {
        self.try_shift_through(trial, terminal, |_| {})
    }

    /// The same, and names the states on the way.
    #[inline]
    pub fn try_shift_through(
        &mut self,
        trial: &mut Trial,
        terminal: u16,
        mut visit: impl FnMut(u16),
    ) -> bool {
        let (first, mut passed, mut deepest) = (trial.kept, Vec::new(), (0, 0));
        let fits = loop {
            let (state, before) = (self.top(trial), trial.kept);
            visit(state);
            let LrRule(column, len, _) = match self.tables.action(state, terminal) {
                Action::Reduce(rule) => self.tables.rules[rule],
                Action::Shift(state) => {
                    trial.push(state);
                    break true;
                }
                Action::Error => break false,
            };
            self.try_reduce(trial, len, column);
            if trial.kept / STRIDE < before / STRIDE && trial.kept + STRIDE < first {
                let place = (trial.kept, trial.pushed[0], terminal);
                match self.shortcuts.get(&place) {
                    Some(&known) => (trial.kept, trial.pushed[0]) = known,
                    None => passed.push(place),
                }
            }
            if trial.kept < before {
                deepest = (trial.kept, trial.pushed[0]);
            }
        };
        for place in passed {
            self.shortcuts.insert(place, deepest);
        }
        fits
    }

    #[inline]
    pub fn fits_after(&mut self, trial: &Trial, terminal: u16) -> bool {
        match self.tables.action(self.top(trial), terminal) {
            Action::Shift(_) => true,
            Action::Error => false,
            Action::Reduce(_) => {
                let mut spare = core::mem::take(&mut self.spare);
                spare.kept = trial.kept;
                spare.pushed.clone_from(&trial.pushed);
                let fits = self.try_shift(&mut spare, terminal);
                self.spare = spare;
                fits
            }
        }
    }

    #[inline]
    pub fn fits(&mut self, terminal: u16) -> bool {
        self.fits_after(&self.trial(), terminal)
    }

    /// Makes a terminal's reductions, and shifts it if it fits.
    #[inline]
    pub fn feed(&mut self, terminal: u16, mut reduced: impl FnMut(usize)) {
        loop {
            match self.tables.action(self.states[self.height() - 1], terminal) {
                Action::Reduce(rule) => {
                    self.reduce(rule);
                    reduced(rule);
                }
                Action::Shift(state) => return self.push(state),
                Action::Error => return,
            }
        }
    }

    #[inline]
    pub fn push(&mut self, state: u16) {
        self.states.push(state);
    }

    #[inline]
    pub fn reduce(&mut self, rule: usize) {
        let LrRule(column, len, _) = self.tables.rules[rule];
        self.truncate(self.height() - usize::from(len));
        self.push(self.tables.goto(self.states[self.height() - 1], column));
    }

    #[inline]
    pub fn truncate(&mut self, height: usize) {
        self.states.truncate(height);
        while self.shortcuts.last_key_value().is_some_and(|(place, _)| place.0 > height) {
            self.shortcuts.pop_last();
        }
    }
}
