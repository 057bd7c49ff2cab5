//! Says what is wrong with a token that does not fit. The errors have no positions yet.

use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::contract::{END, END_OF_INPUT, UNCLOSED};
use crate::error::{Error, ErrorKind, LISTED};
use crate::parser::input::TokenSource;
use crate::parser::lexer::unclosed;
use crate::parser::lookahead::Lookahead;
use crate::parser::stack::Stack;
use crate::parser::tables::{Group, Tables};
use crate::parser::values::invalid;
use crate::sort::{insert_sorted, sort_by_key};

/// The error for text that the lexer has something to say about.
pub fn lexical_error<E>(source: &dyn TokenSource<'_>, token: Lookahead) -> Option<Error<E>> {
    let text = token.span.of(source.text());
    match token.terminal {
        UNCLOSED => Some(unclosed(text, token.span)),
        _ => source.reason(token).map(|reason| invalid(text, reason, token.span)),
    }
}

/// A supplied token may come without text.
pub fn text_or_name<'src>(tables: &Tables, source: &dyn TokenSource<'src>, token: Lookahead) -> &'src str {
    match token.span.of(source.text()) {
        "" => tables.syntax.terminals[usize::from(token.terminal)].name,
        text => text,
    }
}

pub fn syntax_error<E>(stack: &mut Stack, source: &dyn TokenSource<'_>, token: Lookahead) -> Error<E> {
    lexical_error(source, token).unwrap_or_else(|| {
        let found = (token.terminal != END).then(|| text_or_name(stack.tables, source, token).into());
        let [expected, summary] = expected(stack);
        Error::new(ErrorKind::syntax(found, expected, summary), token.span, None)
    })
}

/// The names of the tokens that fit, and their summary.
fn expected(stack: &mut Stack) -> [Vec<&'static str>; 2] {
    let tables = stack.tables;
    let (mut terminals, mut states) = (Vec::new(), Vec::new());
    for terminal in tables.tokens() {
        if stack.fits(terminal) {
            stack.try_shift_through(&mut stack.trial(), terminal, |state| {
                _ = insert_sorted(&mut states, state)
            });
            terminals.push(terminal);
        }
    }
    let end = stack.fits(END).then_some(END_OF_INPUT);
    let described = |terminal: u16| tables.syntax.terminals[usize::from(terminal)].described;
    let listed = |groups: &[Option<&'static str>]| {
        let names =
            terminals.iter().zip(groups).map(|(&terminal, group)| group.unwrap_or(described(terminal)));
        let mut seen = Vec::new();
        names.chain(end).filter(|&name| insert_sorted(&mut seen, name)).collect::<Vec<_>>()
    };

    let mut groups = alloc::vec![None; terminals.len()];
    let expected = listed(&groups);
    for (group, members) in fitting_groups(tables, &terminals, &states) {
        let free = members.into_iter().filter(|&member| groups[member].is_none()).collect::<Vec<_>>();
        // A name from the grammar's text means less to a reader, so it serves only to shorten.
        if group.is_named || free.len() > 1 && listed(&groups).len() > LISTED {
            free.into_iter().for_each(|member| groups[member] = Some(group.name));
        }
    }
    [expected, listed(&groups)]
}

/// The groups that can come in one of these states, with their indices in `terminals`. Those with
/// a `#[name]` come first, and otherwise the larger.
fn fitting_groups(tables: &Tables, terminals: &[u16], states: &[u16]) -> Vec<(&'static Group, Vec<usize>)> {
    let fitting = tables.for_errors.groups.iter().filter_map(|group| {
        let can_start = |&column: &u16| states.iter().any(|&state| tables.after(state, column).is_some());
        (group.columns.is_empty() || group.columns.iter().any(can_start)).then_some(())?;
        let has = |terminal: u16| {
            group.terminals.get(usize::from(terminal / 8)).is_some_and(|bits| bits >> (terminal % 8) & 1 == 1)
        };
        let members: Vec<_> = (0..terminals.len()).filter(|&index| has(terminals[index])).collect();
        let size: u32 = group.terminals.iter().map(|bits| bits.count_ones()).sum();
        (!group.columns.is_empty() || members.len() == size as usize).then_some((group, members))
    });
    let mut fitting: Vec<_> = fitting.collect();
    sort_by_key(&mut fitting, |(group, members)| Reverse((group.is_named, members.len())));
    fitting
}
