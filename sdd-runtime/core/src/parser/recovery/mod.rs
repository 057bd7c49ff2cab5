//! Text with errors. It is parsed with states alone, into a log of shifts and reductions that a
//! recovery can take back. The tree is built from the log.

mod completion;
mod driver;
mod expected;
mod log;
mod replay;
#[cfg(feature = "workspace")]
pub(super) mod reuse;
mod search;

use alloc::vec::Vec;
use core::convert::Infallible;

pub(super) use expected::lexical_error;

use super::input::{Input, TokenSource};
use super::lookahead::Lookahead;
use super::stack::Stack;
use super::tables::Tables;
use super::values::Convert;
use crate::error::Error;
use crate::tree::Tree;
use driver::{Driver, Values};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// By recovery points alone.
    Recover,
    /// By those, and where none fits, by insertions and deletions.
    Repair,
}

/// The syntax error of a text that has one. It has no position yet.
pub(super) fn first_error<E>(tables: &'static Tables, start: u16, source: &dyn TokenSource<'_>) -> Error<E> {
    let (mut stack, mut at) = (Stack::new(tables, start), 0);
    loop {
        let token;
        (token, at) = source.read(at, &mut |terminal| stack.fits(terminal));
        if !stack.fits(token.terminal) {
            return expected::syntax_error(&mut stack, source, token);
        }
        stack.feed(token.terminal, |_| {});
    }
}

/// Hands out a driver that knows the values of the input's tokens.
pub(super) fn with_driver<'src, T: Convert<'src>, E, R>(
    (tables, start): (&'static Tables, u16),
    input: &impl Input<'src, T>,
    mode: Mode,
    work: impl FnOnce(Driver<'_, 'src, E>) -> R,
) -> R {
    let is_typed = |terminal| T::TYPED.contains(&terminal);
    let values = Values {
        fault: &|token| {
            let is_converted = is_typed(token.terminal) && input.value(token.link).is_none();
            is_converted.then(|| T::convert(token.terminal, token.span.of(input.text())).err())?
        },
        can_insert: &|terminal| !is_typed(terminal) || T::placeholder(terminal).is_some(),
    };
    work(Driver::new(Stack::new(tables, start), input, values, mode))
}

pub(super) fn parse_with_errors<'src, T: Convert<'src>, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
    mode: Mode,
) -> (Option<Tree<'src, T>>, Vec<Error<E>>) {
    let (is_whole, events, mut errors) = with_driver((tables, start), input, mode, |mut driver| {
        (driver.run(), driver.log.events, driver.errors)
    });
    let tree = is_whole.then(|| replay::build(tables, input, &events, mode, &mut errors)).flatten();
    Error::locate_all(&mut errors, input.text());
    (tree, errors)
}

/// The tokens as a repair reads them, whether it takes them or not.
pub(super) fn tokens_in_context(
    tables: &'static Tables,
    start: u16,
    source: &dyn TokenSource<'_>,
) -> Vec<Lookahead> {
    let values = Values { fault: &|_| None, can_insert: &|_| true };
    let mut driver = Driver::<Infallible>::new(Stack::new(tables, start), source, values, Mode::Repair);
    driver.has_recovery_points = false;
    driver.run();
    let mut tokens: Vec<_> = driver.log.tokens_from(0).chain(driver.deleted).collect();
    tokens.sort_by_key(|token| token.span);
    tokens
}
