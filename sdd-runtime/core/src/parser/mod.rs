//! The parser. Its driver stops at the first error; only then does `recovery` start again, which
//! knows exactly what was expected and how to go on.

mod ascent;
mod bytes;
#[cfg(feature = "workspace")]
mod incremental;
mod input;
mod lexer;
mod lists;
mod lookahead;
mod machine;
mod recovery;
mod reduction;
mod scanner;
mod stack;
mod tables;
mod tokens;
mod tree_builder;
mod values;

use alloc::vec::Vec;

pub use ascent::{Ascent, Reduced, ascended, ascent};
#[cfg(feature = "workspace")]
pub use incremental::{Parser, Text};
pub use input::{Classified, Input, Lexed, Spanned, Supplied};
#[cfg(feature = "workspace")]
pub(crate) use {
    incremental::Unchanged,
    recovery::reuse::{Candidate, Candidates, Reparsed, States},
    values::inserted_value,
};

pub use bytes::Ragged;
#[cfg(feature = "lsp")]
pub(crate) use incremental::is_invalid;
pub use lexer::{ByLogos, ByTable, InContext, LexError, Scans, Terminals, extend};
pub use lookahead::Lookahead;
pub use reduction::Entry;
pub use scanner::{Pattern, Role, Scanner};
pub use tables::{Cells, ForErrors, Group, LrRule, Packed, Reduce, Tables};
pub use tokens::{Token, filtered, tokens};
pub use values::{Conversion, Convert, DefaultOf, WithDefault, WithoutDefault, convert};

use input::TokenSource;
use machine::{Machine, Memory};
use recovery::{Mode, first_error, parse_with_errors};
use reduction::Reduction;
use tables::Action;
use tree_builder::TreeBuilder;

use crate::contract::END;
use crate::error::Error;
use crate::tree::{Kept, Tree};

/// The result of a parse that goes on after syntax errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T, E = core::convert::Infallible> {
    /// The tree. `recover` gives none if no recovery point fits an error.
    pub tree: Option<T>,
    /// The errors, in the order of the text.
    pub errors: Vec<Error<E>>,
}

/// Why the driver has stopped early. An error has no position yet.
enum Stop<E> {
    Misfit,
    Failure(Error<E>),
}

/// Returns the named skips.
#[inline(always)]
fn drive<'src, T, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    mut reduce: impl FnMut(&mut Machine<'_, 'src>, usize) -> Result<(), Error<E>>,
) -> Result<Vec<Kept>, Stop<E>> {
    let (mut next, mut memory) = (input.tokens(tables, start), Memory::default());
    let mut machine = Machine::new(input.text(), start, &mut memory);
    loop {
        machine.look_at(tables, next());
        let state = loop {
            match machine.action(tables) {
                Action::Shift(state) => break state,
                Action::Reduce(rule) => reduce(&mut machine, rule).map_err(Stop::Failure)?,
                Action::Error => return Err(Stop::Misfit),
            }
        };
        if machine.lookahead.terminal == END {
            return Ok(core::mem::take(&mut machine.lists.kept));
        }
        machine.shift(state, machine.lookahead);
    }
}

#[cold]
#[inline(never)]
fn explain<E>(stop: Stop<E>, tables: &'static Tables, start: u16, source: &dyn TokenSource<'_>) -> Error<E> {
    let mut error = match stop {
        Stop::Misfit => first_error(tables, start, source),
        Stop::Failure(error) => error,
    };
    Error::locate_all(core::slice::from_mut(&mut error), source.text());
    error
}

/// Parses from the start symbol with this number. `reduce` makes each reduction, given its rule.
#[inline(always)]
pub fn run<'src, T, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    reduce: impl FnMut(&mut Machine<'_, 'src>, usize) -> Result<(), Error<E>>,
) -> Result<(), Error<E>> {
    input.check_size()?;
    drive(tables, start, input, reduce).map(drop).map_err(|stop| explain(stop, tables, start, input))
}

/// The outer error is a limit, which no recovery gets around.
#[inline]
fn build<'src, T: Convert<'src>, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
) -> Result<Result<Tree<'src, T>, Stop<E>>, Error<E>> {
    input.check_size()?;
    let mut builder = TreeBuilder::new(tables.syntax, input);
    let outcome = drive(tables, start, input, |machine, rule| {
        let add = {
            #[inline(always)]
            |reduction: &Reduction<'_, 'src>| {
                let link = builder.add(reduction);
                if builder.errors.is_empty() { Ok(link) } else { Err(builder.errors.swap_remove(0)) }
            }
        };
        machine.reduce(
            tables,
            rule,
            #[inline(always)]
            |handle| handle.reduce(add),
        )
    });
    match outcome {
        Ok(kept) => builder.finish(input.marks(), kept).map(Ok),
        Err(stop) => Ok(Err(stop)),
    }
}

/// Builds the tree.
#[inline]
pub fn parse<'src, T: Convert<'src>, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
) -> Result<Tree<'src, T>, Error<E>> {
    build(tables, start, input)?.map_err(|stop| explain(stop, tables, start, input))
}

/// Builds the tree, going on at recovery points, and gives it to `wrap`.
pub fn recover<'src, T: Convert<'src>, E, W>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    wrap: fn(Tree<'src, T>) -> W,
) -> Recovered<W, E> {
    go_on(tables, start, input, Mode::Recover, wrap)
}

/// Builds a tree for any text, and gives it to `wrap`.
pub fn repair<'src, T: Convert<'src>, E, W>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    wrap: fn(Tree<'src, T>) -> W,
) -> Recovered<W, E> {
    go_on(tables, start, input, Mode::Repair, wrap)
}

fn go_on<'src, T: Convert<'src>, E, W>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    mode: Mode,
    wrap: fn(Tree<'src, T>) -> W,
) -> Recovered<W, E> {
    let (tree, errors) = match build(tables, start, input) {
        Ok(Ok(tree)) => (Some(tree), Vec::new()),
        Ok(Err(_)) => parse_with_errors(tables, start, input, mode),
        Err(too_large) => (None, alloc::vec![too_large]),
    };
    Recovered { tree: tree.map(wrap), errors }
}
