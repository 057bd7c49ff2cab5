//! Builds the tree from a log.

use alloc::vec::Vec;
use core::convert::Infallible;

use super::Mode;
use super::log::Event;
use crate::contract::UNKNOWN;
use crate::error::Error;
use crate::parser::input::Input;
use crate::parser::lookahead::Lookahead;
use crate::parser::machine::{Machine, Memory};
use crate::parser::tables::Tables;
use crate::parser::tree_builder::{Origin, TreeBuilder};
use crate::parser::values::Convert;
use crate::span::Span;
use crate::tree::Tree;

/// The log must end in the shift of the end of input. The machine's states mean nothing here.
pub fn build<'src, T: Convert<'src>, E>(
    tables: &'static Tables,
    input: &impl Input<'src, T>,
    events: &[Event],
    mode: Mode,
    errors: &mut Vec<Error<E>>,
) -> Option<Tree<'src, T>> {
    let (mut builder, mut memory, mut marks) =
        (TreeBuilder::new(tables.syntax, input), Memory::default(), Vec::new());
    let mut machine = Machine::new(input.text(), 0, &mut memory);
    for stretch in events.split_inclusive(|event| matches!(event, Event::Shift(_))) {
        let &Event::Shift(next) = stretch.last()? else { return None };
        machine.look_at(tables, next);
        let (early, last_end) = (ending_earlier_nodes(tables, stretch), machine.end.min(next.span.start));
        for (index, &event) in stretch.iter().enumerate() {
            let place = if index < early { last_end } else { next.span.start };
            let (empty, link) = (Span { start: place, end: place }, marks.len() as u32);
            let (origin, span) = match event {
                Event::Reduce(rule) => {
                    machine.lookahead = Lookahead { terminal: UNKNOWN, link, span: empty };
                    let Ok(()) = machine.reduce(tables, rule, |handle| {
                        handle.reduce(|reduction| Ok::<_, Infallible>(builder.add(reduction)))
                    });
                    continue;
                }
                #[cfg(feature = "workspace")]
                Event::Shift(Lookahead { terminal: super::log::SUBTREE, link, span }) => {
                    machine.shift(
                        0,
                        Lookahead { terminal: UNKNOWN, link: builder.add_stand_in(link, span), span },
                    );
                    continue;
                }
                Event::Shift(token) => (Origin::Input(token.link), token.span),
                Event::Insert(terminal) => {
                    builder
                        .notes
                        .inserted_literals
                        .push((link, tables.syntax.terminals[usize::from(terminal)].name));
                    (Origin::Repair(terminal), empty)
                }
            };
            builder.origins.push(origin);
            marks.push(span);
            machine.shift(0, Lookahead { terminal: UNKNOWN, link, span });
        }
    }
    let is_wanted = mode == Mode::Repair || builder.errors.is_empty();
    errors.append(&mut builder.errors);
    let kept = core::mem::take(&mut machine.lists.kept);
    is_wanted.then(|| builder.finish(marks, kept).map_err(|error| errors.push(error)).ok())?
}

/// How many of the moves between two tokens of the text end a node that starts before them. What
/// those insert stands at the first token, and all else at the second.
fn ending_earlier_nodes(tables: &Tables, stretch: &[Event]) -> usize {
    let (mut early, mut pushed) = (0, 0usize);
    for (index, event) in stretch.iter().enumerate() {
        let body = if let Event::Reduce(rule) = *event { tables.rules[rule].1.into() } else { 0 };
        match pushed.checked_sub(body) {
            Some(rest) => pushed = rest + 1,
            None => (early, pushed) = (index + 1, 0),
        }
    }
    early
}
