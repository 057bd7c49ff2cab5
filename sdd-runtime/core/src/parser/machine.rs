//! The LR parser's stack, and one shift or reduction at a time.

use alloc::vec::Vec;

use super::lists::{Handle, Lists};
use super::lookahead::Lookahead;
use super::reduction::{Body, Entry};
use super::tables::{Action, LrRule, Tables};
use crate::span::Span;

/// The parser that reads a table.
pub struct Machine<'m, 'src> {
    text: &'src str,
    /// All but the top entry. Most reductions have one symbol, and need not go there.
    stack: &'m mut Vec<Entry>,
    top: Entry,
    /// The state of the entry under the top.
    under: u16,
    pub(super) lookahead: Lookahead,
    /// Where the last shifted token ends.
    pub(super) end: u32,
    pub(super) lists: &'m mut Lists,
    /// The states that the coming reductions would push.
    ahead: &'m mut Vec<u16>,
}

/// What grows. It lies outside the machine, whose fields can then stay in registers.
#[derive(Default)]
pub(super) struct Memory(Vec<Entry>, Lists, Vec<u16>);

impl<'m, 'src> Machine<'m, 'src> {
    #[inline(always)]
    pub(super) fn new(text: &'src str, state: u16, Memory(stack, lists, ahead): &'m mut Memory) -> Self {
        let top = Entry { state, ..Entry::default() };
        Machine { text, stack, top, under: 0, lookahead: Lookahead::default(), end: 0, lists, ahead }
    }

    #[inline(always)]
    pub(super) fn action(&self, tables: &Tables) -> Action {
        tables.action(self.top.state, self.lookahead.terminal)
    }

    #[inline(always)]
    pub(super) fn look_at(&mut self, tables: &'static Tables, token: Lookahead) {
        self.lookahead = token;
        if let Some(scanner) = tables.keeps {
            scanner.keep(self.text, Span { start: self.end, end: token.span.start }, &mut self.lists.kept);
        }
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, state: u16, token: Lookahead) {
        self.push_top();
        (self.top, self.end) = (Entry { state, link: token.link, span: token.span }, token.span.end);
    }

    #[inline(always)]
    fn push_top(&mut self) {
        self.stack.push(self.top);
        self.under = self.top.state;
    }

    /// Reduces by a rule. `link` gives the link of its head.
    #[inline(always)]
    pub fn reduce<X>(
        &mut self,
        tables: &'static Tables,
        rule: usize,
        link: impl FnOnce(Handle<'_, 'src>) -> Result<u32, X>,
    ) -> Result<(), X> {
        let LrRule(column, len, _) = tables.rules[rule];
        let (first, span) = match usize::from(len) {
            0 => {
                self.push_top();
                (&[][..], self.empty_span(tables, rule))
            }
            1 => (&[][..], self.top.span),
            len => {
                let [under, first @ ..] = &self.stack[self.stack.len() - len..] else { unreachable!() };
                self.under = under.state;
                (first, Body { first, last: self.top }.span())
            }
        };
        let (state, body) = (tables.goto(self.under, column), Body { first, last: self.top });
        let link = link(Handle { tables, rule, text: self.text, body, span, lists: self.lists })?;
        self.top = Entry { state, link, span };
        self.stack.truncate(self.stack.len() - first.len());
        Ok(())
    }

    /// What is empty stands at the next token, so that no span starts with skipped text. But at the
    /// end of a node it stands at the last token, inside that node.
    #[inline(always)]
    fn empty_span(&mut self, tables: &Tables, rule: usize) -> Span {
        let next = self.lookahead.span.start;
        let is_at_end = self.end < next && ends_a_node(tables, self.stack, rule, self.lookahead, self.ahead);
        let start = if is_at_end { self.end } else { next };
        Span { start, end: self.end.max(start) }
    }
}

/// Whether an empty body becomes part of something that started earlier, before the next shift.
#[inline(always)]
fn ends_a_node(
    tables: &Tables,
    stack: &[Entry],
    rule: usize,
    next: Lookahead,
    pushed: &mut Vec<u16>,
) -> bool {
    // The very next move mostly tells.
    let top = stack[stack.len() - 1];
    match tables.action(tables.goto(top.state, tables.rules[rule].0), next.terminal) {
        Action::Reduce(further) if tables.rules[further].1 > 1 && top.span.start < next.span.start => true,
        Action::Reduce(_) => ends_a_node_later(tables, stack, rule, next, pushed),
        _ => false,
    }
}

#[inline(never)]
fn ends_a_node_later(
    tables: &Tables,
    stack: &[Entry],
    mut rule: usize,
    next: Lookahead,
    pushed: &mut Vec<u16>,
) -> bool {
    let mut kept = stack.len();
    pushed.clear();
    loop {
        let LrRule(column, len, _) = tables.rules[rule];
        let own = pushed.len().min(len.into());
        pushed.truncate(pushed.len() - own);
        kept -= usize::from(len) - own;
        if stack.get(kept).is_some_and(|first| first.span.start < next.span.start) {
            return true;
        }
        let state = tables.goto(pushed.last().map_or(stack[kept - 1].state, |&state| state), column);
        pushed.push(state);
        match tables.action(state, next.terminal) {
            Action::Reduce(further) => rule = further,
            _ => return false,
        }
    }
}
