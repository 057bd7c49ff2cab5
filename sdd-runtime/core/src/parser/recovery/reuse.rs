//! Parses a text again after an edit, and takes over whole subtrees of its old tree. As in Wagner and
//! Graham's state matching, one is taken if its tokens, the token after it and the parser's state
//! before it are as they were. Errors are met and repaired exactly as in a fresh parse.

use core::convert::Infallible;

use super::driver::Driver;
use super::log::{Event, SUBTREE};
use super::{Mode, replay, with_driver};
use crate::contract::{END, ERROR};
use crate::error::Error;
use crate::parser::input::{Input, TokenSource};
use crate::parser::lookahead::Lookahead;
use crate::parser::stack::{Stack, Trial};
use crate::parser::tables::{Action, LrRule, Reduce, Tables};
use crate::parser::values::Convert;
use crate::span::Span;
use crate::tree::{NodeId, Shape};

/// The parser's states before and after a node. One that a repair has touched has none.
#[derive(Clone, Copy)]
pub struct States {
    before: u16,
    after: u16,
}

/// An old subtree whose tokens have not changed, nor has the token after it.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub node: NodeId,
    /// In the new text.
    pub span: Span,
    pub states: States,
}

/// The old tree, as the parser goes through it from left to right.
pub trait Candidates {
    /// The largest subtree that starts at an offset and has not been refused.
    fn starting_at(&mut self, offset: u32) -> Option<Candidate>;
    /// The latest is of no use, though its children may be.
    fn refuse(&mut self);
}

/// A tree that has stand-ins for the subtrees that were taken over.
pub struct Reparsed<'t> {
    pub(crate) shape: Shape<'t>,
    /// By node.
    pub(crate) states: Vec<Option<States>>,
}

pub fn reparse<'t, T: Convert<'t>>(
    (tables, start): (&'static Tables, u16),
    input: &impl Input<'t, T>,
    mut candidates: Option<&mut dyn Candidates>,
) -> (Option<Reparsed<'t>>, Vec<Error>) {
    let mut taken = Vec::new();
    let (is_whole, events, mut errors) = with_driver((tables, start), input, Mode::Repair, |mut driver| {
        loop {
            let subtree = candidates.as_mut().and_then(|candidates| take(&mut driver, *candidates));
            taken.extend(subtree);
            if let Some(is_whole) = subtree.map_or_else(|| driver.step(), |_| None) {
                break (is_whole, driver.log.events, driver.errors);
            }
        }
    });
    let tree = is_whole.then(|| replay::build(tables, input, &events, Mode::Repair, &mut errors)).flatten();
    Error::locate_all(&mut errors, input.text());
    let reparsed = tree.map(|tree| Reparsed {
        shape: tree.shape,
        states: states(Stack::new(tables, start), input, (&events, &taken), !errors.is_empty()),
    });
    (reparsed, errors)
}

/// Shifts an old subtree, if one fits here.
fn take(driver: &mut Driver<'_, '_, Infallible>, candidates: &mut dyn Candidates) -> Option<Candidate> {
    let (token, _) = driver.is_calm().then(|| driver.peek())?;
    loop {
        let candidate @ Candidate { node, span, states } = candidates.starting_at(token.span.start)?;
        let (stack, mut rules) = (&driver.log.stack, Vec::new());
        let mut trial = stack.trial();
        while stack.top(&trial) != states.before
            && let Action::Reduce(rule) = stack.tables.action(stack.top(&trial), token.terminal)
        {
            let LrRule(column, len, _) = stack.tables.rules[rule];
            stack.try_reduce(&mut trial, len, column);
            rules.push(rule);
        }
        let is_in_place = stack.top(&trial) == states.before;
        trial.push(states.after);
        // At an error after it, a repair could go on inside it.
        if is_in_place && driver.goes_on(&trial, span.end) {
            rules.into_iter().for_each(|rule| driver.log.force(Event::Reduce(rule)));
            driver.log.push(states.after, Lookahead { terminal: SUBTREE, link: node.0, span });
            driver.jump(span.end);
            return Some(candidate);
        }
        candidates.refuse();
    }
}

/// Makes the moves of a log again, and notes the states of each node in the order of the tree.
fn states(
    mut stack: Stack,
    source: &dyn TokenSource<'_>,
    (events, taken): (&[Event], &[Candidate]),
    has_errors: bool,
) -> Vec<Option<States>> {
    let (tables, mut states) = (stack.tables, Vec::new());
    let top = |stack: &Stack, depth: u16| stack.top(&Trial::of_height(stack.height() - usize::from(depth)));
    // For each symbol on the stack, the stretch in which it starts.
    let mut starts: Vec<usize> = Vec::new();
    let (mut first_regular, mut end) = (0, 0);
    for (number, stretch) in events.split_inclusive(|event| matches!(event, Event::Shift(_))).enumerate() {
        if let Some(&Event::Shift(next)) = stretch.last() {
            if !source.is_plain() || has_errors && !is_regular(&stack, source, end, stretch) {
                first_regular = number + 1;
            }
            end = next.span.end;
        }
        for &event in stretch {
            match event {
                Event::Reduce(rule) => {
                    let LrRule(_, len, meaning) = tables.rules[rule];
                    let start = starts.drain(starts.len() - usize::from(len)..).next().unwrap_or(number);
                    let before = top(&stack, len);
                    stack.reduce(rule);
                    starts.push(start);
                    if matches!(meaning, Reduce::Plain(_) | Reduce::Lists(..)) {
                        states
                            .push((start >= first_regular).then(|| States { before, after: top(&stack, 0) }));
                    }
                }
                Event::Shift(Lookahead { terminal: SUBTREE, span, .. }) => {
                    let own = taken[taken.partition_point(|other| other.span.start < span.start)].states;
                    stack.push(own.after);
                    starts.push(number);
                    states.push(Some(own));
                }
                Event::Shift(Lookahead { terminal, .. }) | Event::Insert(terminal) => {
                    stack.push(tables.after(top(&stack, 0), terminal).unwrap_or(top(&stack, 0)));
                    starts.push(number);
                }
            }
        }
    }
    states
}

/// Whether the moves up to a shift are those that the table prescribes for the token after an offset.
fn is_regular(stack: &Stack, source: &dyn TokenSource<'_>, after: u32, stretch: &[Event]) -> bool {
    let ((token, _), mut trial) = (source.read(after, &mut |_| true), stack.trial());
    stretch.iter().all(|&event| match (event, stack.tables.action(stack.top(&trial), token.terminal)) {
        (Event::Reduce(rule), Action::Reduce(prescribed)) => {
            let LrRule(column, len, _) = stack.tables.rules[rule];
            stack.try_reduce(&mut trial, len, column);
            rule == prescribed
        }
        (Event::Shift(shifted), _) => shifted.terminal != ERROR && shifted.span.start == token.span.start,
        _ => false,
    })
}

/// The terminals that can follow a text, whatever errors it has.
pub fn following<'t, T: Convert<'t>>(
    (tables, start): (&'static Tables, u16),
    input: &impl Input<'t, T>,
) -> Vec<u16> {
    with_driver((tables, start), input, Mode::Repair, |mut driver: Driver<'_, '_, Infallible>| {
        // A filter's tokens at the very end, such as a last line break, are not the user's.
        let is_left = |token: Lookahead| token.terminal != END && token.span.start() < input.text().len();
        while is_left(driver.peek().0) && driver.step().is_none() {}
        tables.tokens().filter(|&terminal| driver.log.stack.fits(terminal)).collect()
    })
}
