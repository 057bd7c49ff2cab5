//! The driver for text with errors. It tries each token's reductions on the side before it makes
//! them (Denny's lookahead correction), so an error finds the stack as the last good token left it.

use alloc::borrow::ToOwned;
use alloc::vec;
use alloc::vec::Vec;
use core::convert::Infallible;

use super::input::Lookahead;
use super::lexer::{END, ERROR, UNCLOSED, unclosed};
use super::machine::Machine;
use super::reduction::Reduction;
use super::tables::{Action, Rule, Tables};
use crate::error::END_OF_INPUT;
use crate::{Error, ErrorKind, Span};

/// As in yacc, so many tokens must fit after an error before another is reported.
const QUIET_TOKENS: usize = 3;

/// Takes reductions, and can take them back.
pub(super) trait Sink<'src> {
    fn reduce(&mut self, reduction: &Reduction<'_, 'src>) -> u32;
    fn nodes(&self) -> usize;
    fn truncate(&mut self, nodes: usize);
}

impl Sink<'_> for () {
    fn reduce(&mut self, _: &Reduction<'_, '_>) -> u32 {
        0
    }
    fn nodes(&self) -> usize {
        0
    }
    fn truncate(&mut self, _: usize) {}
}

/// How much had been built when a symbol on the stack began.
#[derive(Clone, Copy, Default)]
struct Mark {
    nodes: usize,
    items: usize,
}

pub(super) struct Careful<'s, 'src> {
    tables: &'static Tables,
    machine: Machine<'s, 'src>,
    sink: &'s mut dyn Sink<'src>,
    /// One for each entry of the stack.
    marks: Vec<Mark>,
    shifted_since_error: usize,
}

impl<'s, 'src> Careful<'s, 'src> {
    pub fn new(tables: &'static Tables, machine: Machine<'s, 'src>, sink: &'s mut dyn Sink<'src>) -> Self {
        Careful { tables, machine, sink, marks: vec![Mark::default()], shifted_since_error: QUIET_TOKENS }
    }

    /// Returns the first token that does not fit, if there is one.
    pub fn parse_until_error(
        &mut self,
        mut token: Lookahead,
        next: &mut dyn FnMut() -> Lookahead,
    ) -> Option<Lookahead> {
        while self.fits(token.terminal) {
            self.feed(token);
            if token.terminal == END {
                return None;
            }
            self.shifted_since_error += 1;
            token = next();
        }
        Some(token)
    }

    /// Returns whether the parse reached its end.
    pub fn parse_recovering<E>(
        &mut self,
        next: &mut dyn FnMut() -> Lookahead,
        errors: &mut Vec<Error<E>>,
    ) -> bool {
        let mut token = next();
        while let Some(misfit) = self.parse_until_error(token, next) {
            if self.shifted_since_error >= QUIET_TOKENS {
                errors.push(self.syntax_error(misfit));
            }
            self.shifted_since_error = 0;
            match self.recover(misfit, next) {
                Some(resumed) => token = resumed,
                None => return false,
            }
        }
        true
    }

    /// Shifts `error` in place of what is in its way, and returns the next token that fits.
    fn recover(&mut self, mut token: Lookahead, next: &mut dyn FnMut() -> Lookahead) -> Option<Lookahead> {
        if !self.tables.recovers {
            return None;
        }
        let mut span = Span { start: token.span.start, end: token.span.start };
        while !self.fits(ERROR) {
            if self.machine.stack.len() == 1 {
                return None;
            }
            span = span.to(self.machine.stack.pop()?.span);
            let mark = self.marks.pop()?;
            self.machine.lists.items.truncate(mark.items);
            self.sink.truncate(mark.nodes);
        }
        self.feed(Lookahead { terminal: ERROR, link: 0, span });
        while !self.fits(token.terminal) {
            if token.terminal == END {
                return None;
            }
            let error = self.machine.stack.pop()?;
            self.machine
                .shift(error.state, Lookahead { terminal: ERROR, link: 0, span: error.span.to(token.span) });
            token = next();
        }
        Some(token)
    }

    /// Whether the terminal would be shifted after its reductions.
    fn fits(&self, terminal: u16) -> bool {
        let tables = self.tables;
        let (mut kept, mut pushed) = (self.machine.stack.len(), Vec::new());
        let top = |kept: usize, pushed: &[u16]| {
            pushed.last().map_or(self.machine.stack[kept - 1].state, |&state| state)
        };
        loop {
            match tables.action(top(kept, &pushed), terminal) {
                Action::Shift(_) => return true,
                Action::Error => return false,
                Action::Reduce(rule) => {
                    let Rule(column, len, _) = tables.rules[rule];
                    let own = pushed.len().min(len.into());
                    pushed.truncate(pushed.len() - own);
                    kept -= usize::from(len) - own;
                    pushed.push(tables.goto(top(kept, &pushed), column));
                }
            }
        }
    }

    /// Reduces for a token that fits, and shifts it.
    fn feed(&mut self, token: Lookahead) {
        self.machine.lookahead = token;
        loop {
            let mark = Mark { nodes: self.sink.nodes(), items: self.machine.lists.items.len() };
            let state = self.machine.stack[self.machine.stack.len() - 1].state;
            match self.tables.action(state, token.terminal) {
                Action::Reduce(rule) => {
                    let Ok(()) = self.machine.reduce(self.tables, rule, |reduction| {
                        Ok::<_, Infallible>(self.sink.reduce(reduction))
                    });
                    // The new entry inherits the mark of its first symbol, if it has one.
                    self.marks.resize(self.machine.stack.len(), mark);
                }
                Action::Shift(state) => {
                    self.marks.push(mark);
                    return self.machine.shift(state, token);
                }
                Action::Error => unreachable!("the token fits"),
            }
        }
    }

    /// The error for a token that does not fit. It has no position yet.
    pub fn syntax_error<E>(&self, misfit: Lookahead) -> Error<E> {
        let text = misfit.span.of(self.machine.text);
        if misfit.terminal == UNCLOSED {
            return unclosed(text, misfit.span);
        }
        let own = (0..).zip(self.tables.syntax.terminals).skip(usize::from(UNCLOSED) + 1);
        let mut expected = Vec::new();
        for (_, terminal) in own.filter(|&(number, _)| self.fits(number)) {
            if !expected.contains(&terminal.described) {
                expected.push(terminal.described);
            }
        }
        expected.extend(self.fits(END).then_some(END_OF_INPUT));
        // A supplied token may come without text.
        let name = self.tables.syntax.terminals[usize::from(misfit.terminal)].name;
        let found = (misfit.terminal != END).then(|| if text.is_empty() { name } else { text }.to_owned());
        Error::new(ErrorKind::Syntax { found, expected }, misfit.span, None)
    }
}
