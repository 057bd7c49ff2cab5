//! The parser's drivers. A fast one stops at the first error; only then does a careful one run,
//! which knows exactly what was expected and how to recover.

mod careful;
mod input;
mod lexer;
mod machine;
mod reduction;
mod sprout;
mod tables;
mod tokens;

use alloc::vec::Vec;

pub use input::{Classified, Input, Lexed, Spanned, Supplied};
pub use lexer::{Conversion, Convert, LexError, Terminals, convert, extend};
pub use tables::{Cells, Reduce, Row, Rule, Tables};
pub use tokens::{Token, tokens};

use careful::Careful;
use lexer::END;
use machine::{Machine, Memory};
use sprout::Sprout;
use tables::Action;

use crate::Error;
use crate::tree::Tree;

/// The result of a parse that goes on after syntax errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T, E = core::convert::Infallible> {
    /// The tree, unless no recovery point fitted an error or a token had no value.
    pub tree: Option<T>,
    /// The errors, in the order of the text.
    pub errors: Vec<Error<E>>,
}

/// Parses from the start symbol with this number. `reduce` makes each reduction, given its rule.
#[inline(always)]
pub fn run<'src, T, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    mut reduce: impl FnMut(&mut Machine<'_, 'src>, usize) -> Result<(), Error<E>>,
) -> Result<(), Error<E>> {
    let (mut next, mut memory) = (input.tokens()?, Memory::default());
    let mut machine = Machine::new(input.text(), start, &mut memory);
    machine.lookahead = next();
    let mut error = loop {
        match tables.action(machine.state, machine.lookahead.terminal) {
            Action::Shift(_) if machine.lookahead.terminal == END => return Ok(()),
            Action::Shift(state) => {
                machine.shift(state, machine.lookahead);
                machine.lookahead = next();
            }
            Action::Reduce(rule) => {
                if let Err(error) = reduce(&mut machine, rule) {
                    break error;
                }
            }
            Action::Error => break first_syntax_error(tables, start, input)?,
        }
    };
    Error::locate_all(core::slice::from_mut(&mut error), input.text());
    Err(error)
}

#[cold]
#[inline(never)]
fn first_syntax_error<'src, T, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
) -> Result<Error<E>, Error<E>> {
    let (mut next, mut sink, mut memory) = (input.tokens()?, (), Memory::default());
    let mut careful = Careful::new(tables, Machine::new(input.text(), start, &mut memory), &mut sink);
    let misfit = careful.parse_until_error(next(), &mut next);
    Ok(careful.syntax_error(misfit.expect("both drivers follow the same tables")))
}

/// Builds the tree.
#[inline]
pub fn parse<'src, T: Convert<'src>, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
) -> Result<Tree<'src, T>, Error<E>> {
    let mut sprout = Sprout::new(tables.syntax, input);
    run(tables, start, input, |machine, rule| {
        machine.reduce(
            tables,
            rule,
            #[inline(always)]
            |reduction| {
                let link = sprout.add(reduction);
                if sprout.errors.is_empty() { Ok(link) } else { Err(sprout.errors.swap_remove(0)) }
            },
        )
    })?;
    sprout.finish()
}

/// Builds the tree, going on after errors, and gives it to `wrap`.
pub fn recover<'src, T: Convert<'src>, E, W>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    wrap: fn(Tree<'src, T>) -> W,
) -> Recovered<W, E> {
    if let Ok(tree) = parse::<T, E>(tables, start, input) {
        return Recovered { tree: Some(wrap(tree)), errors: Vec::new() };
    }
    let mut next = match input.tokens() {
        Ok(next) => next,
        Err(error) => return Recovered { tree: None, errors: alloc::vec![error] },
    };
    let (mut sprout, mut errors, mut memory) =
        (Sprout::new(tables.syntax, input), Vec::new(), Memory::default());
    let mut careful = Careful::new(tables, Machine::new(input.text(), start, &mut memory), &mut sprout);
    let is_whole = careful.parse_recovering(&mut next, &mut errors) && sprout.errors.is_empty();
    errors.append(&mut sprout.errors);
    let tree = is_whole.then(|| sprout.finish().map_err(|error| errors.push(error)).ok()).flatten();
    Error::locate_all(&mut errors, input.text());
    Recovered { tree: tree.map(wrap), errors }
}
