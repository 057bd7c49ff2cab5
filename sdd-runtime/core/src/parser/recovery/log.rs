//! The parser's moves so far, with the stack that they have made.

use alloc::vec;
use alloc::vec::Vec;

use crate::contract::END;
use crate::parser::lookahead::Lookahead;
use crate::parser::stack::Stack;
use crate::parser::tables::Tables;
use crate::span::Span;

#[derive(Clone, Copy)]
pub enum Event {
    Shift(Lookahead),
    /// A token of this terminal, which the text does not have.
    Insert(u16),
    Reduce(usize),
}

/// A symbol on the stack.
#[derive(Clone, Copy)]
struct Entry {
    first_event: usize,
    /// Whether no recovery point fits here, or anywhere below.
    is_barren: bool,
}

pub struct Log {
    pub stack: Stack,
    pub events: Vec<Event>,
    entries: Vec<Entry>,
}

fn record(tables: &Tables, events: &mut Vec<Event>, entries: &mut Vec<Entry>, event: Event) {
    let body = if let Event::Reduce(rule) = event { tables.rules[rule].1.into() } else { 0 };
    let first = entries.drain(entries.len() - body..).next();
    entries
        .push(Entry { first_event: first.map_or(events.len(), |first| first.first_event), is_barren: false });
    events.push(event);
}

impl Log {
    pub fn new(stack: Stack) -> Self {
        Log { stack, events: Vec::new(), entries: vec![Entry { first_event: 0, is_barren: false }] }
    }

    /// Takes a terminal that fits, after its reductions.
    pub fn feed(&mut self, terminal: u16, event: Event) {
        let Log { stack, events, entries } = self;
        let tables = stack.tables;
        stack.feed(terminal, |rule| record(tables, events, entries, Event::Reduce(rule)));
        record(tables, events, entries, event);
    }

    /// Makes a move that the grammar allows, even if precedence has taken it out of the table.
    pub fn force(&mut self, event: Event) {
        let top = self.stack.top(&self.stack.trial());
        match event {
            Event::Reduce(rule) => self.stack.reduce(rule),
            // A state that the table lacks is never looked at: its rule is reduced by force too.
            Event::Insert(terminal) | Event::Shift(Lookahead { terminal, .. }) => {
                self.stack.push(self.stack.tables.after(top, terminal).unwrap_or(top))
            }
        }
        record(self.stack.tables, &mut self.events, &mut self.entries, event);
    }

    /// Takes a whole subtree, which leads to this state.
    #[cfg(feature = "workspace")]
    pub fn push(&mut self, state: u16, subtree: Lookahead) {
        self.stack.push(state);
        record(self.stack.tables, &mut self.events, &mut self.entries, Event::Shift(subtree));
    }

    /// The greatest height at which the stack passes a test, which must always be the same one.
    pub fn highest(&mut self, mut passes: impl FnMut(&mut Stack, usize) -> bool) -> Option<usize> {
        let (entries, stack) = (&mut self.entries, &mut self.stack);
        let mut unknown = (1..=entries.len()).rev().take_while(|&height| !entries[height - 1].is_barren);
        let found = unknown.find(|&height| passes(stack, height));
        if found.is_none() {
            entries
                .iter_mut()
                .rev()
                .take_while(|entry| !entry.is_barren)
                .for_each(|entry| entry.is_barren = true);
        }
        found
    }

    /// The tokens of the text from an event on.
    pub fn tokens_from(&self, event: usize) -> impl Iterator<Item = Lookahead> {
        self.events[event..].iter().filter_map(|event| match *event {
            Event::Shift(token) if token.terminal != END => Some(token),
            _ => None,
        })
    }

    /// Gives up the symbols above a height, and returns what their tokens cover.
    pub fn truncate(&mut self, height: usize) -> Option<Span> {
        let first = self.entries.drain(height..).next()?.first_event;
        let span = self.tokens_from(first).map(|token| token.span).reduce(Span::to);
        self.events.truncate(first);
        self.stack.truncate(height);
        span
    }
}

/// In the log, the terminal of a subtree that is taken over. Its link is the old node.
#[cfg(feature = "workspace")]
pub const SUBTREE: u16 = u16::MAX;
