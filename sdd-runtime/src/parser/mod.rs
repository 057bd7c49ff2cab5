//! The parser's drivers. A fast one stops at the first error; only then does a careful one run,
//! which knows exactly what was expected and how to recover.

mod careful;
mod lexer;
mod machine;
mod sprout;
mod tokens;

pub use lexer::{Conversion, Convert, LexError, Terminals, convert, extend};
pub use machine::{Reduce, Rule, Tables};
pub use tokens::{Token, tokens};

use careful::Careful;
use lexer::{END, next_token};
use machine::{Action, Machine, Reduction};
use sprout::Sprout;

use crate::Error;
use crate::tree::Tree;

/// The result of a parse that goes on after syntax errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T, E = std::convert::Infallible> {
    /// The tree, unless no recovery point fitted an error or a token had no value.
    pub tree: Option<T>,
    /// The errors, in the order of the text.
    pub errors: Vec<Error<E>>,
}

/// Parses, and hands each production to `sink` as it is reduced.
#[inline]
pub fn run<'src, L: Terminals, E>(
    tables: &'static Tables,
    text: &'src str,
    mut sink: impl FnMut(&Reduction<'_, 'src>) -> Result<(), Error<E>>,
) -> Result<(), Error<E>> {
    let mut machine = Machine::new(tables, text)?;
    let mut lexer = L::lexer(text);
    let mut state = 0;
    let mut error = 'parse: loop {
        let lookahead = next_token(&mut lexer);
        state = loop {
            match tables.action(state, lookahead.terminal) {
                Action::Shift(next) => break next,
                Action::Reduce(rule) => match machine.reduce(rule, lookahead, &mut sink) {
                    Ok(next) => state = next,
                    Err(error) => break 'parse error,
                },
                Action::Error => break 'parse first_syntax_error::<L, E>(tables, text)?,
            }
        };
        if lookahead.terminal == END {
            return Ok(());
        }
        machine.shift(state, lookahead);
    };
    Error::locate_all(std::slice::from_mut(&mut error), text);
    Err(error)
}

#[cold]
fn first_syntax_error<L: Terminals, E>(tables: &'static Tables, text: &str) -> Result<Error<E>, Error<E>> {
    let mut lexer = L::lexer(text);
    let mut careful = Careful::new(Machine::new(tables, text)?, ());
    let misfit = careful.parse_until_error(next_token(&mut lexer), &mut || next_token(&mut lexer));
    Ok(careful.syntax_error(misfit.expect("both drivers follow the same tables")))
}

/// Builds the tree.
pub fn parse<'src, L: Terminals, T: Convert<'src>, E>(
    tables: &'static Tables,
    text: &'src str,
) -> Result<Tree<'src, T>, Error<E>> {
    let mut sprout = Sprout::new(tables.syntax, text);
    run::<L, E>(tables, text, |reduction| {
        sprout.add(reduction);
        sprout.errors.drain(..).next().map_or(Ok(()), Err)
    })?;
    sprout.tree.check_size()?;
    Ok(sprout.tree)
}

/// Builds the tree, going on after errors, and gives it to `wrap`.
pub fn recover<'src, L: Terminals, T: Convert<'src>, E, W>(
    tables: &'static Tables,
    text: &'src str,
    wrap: fn(Tree<'src, T>) -> W,
) -> Recovered<W, E> {
    if let Ok(tree) = parse::<L, T, E>(tables, text) {
        return Recovered { tree: Some(wrap(tree)), errors: Vec::new() };
    }
    let mut careful = match Machine::new(tables, text) {
        Ok(machine) => Careful::new(machine, Sprout::new(tables.syntax, text)),
        Err(error) => return Recovered { tree: None, errors: vec![error] },
    };
    let mut lexer = L::lexer(text);
    let mut errors = Vec::new();
    let reached_end = careful.parse_recovering(&mut || next_token(&mut lexer), &mut errors);
    let Sprout { tree, errors: mut fatal, .. } = careful.sink;
    fatal.extend(tree.check_size().err());
    let tree = (reached_end && fatal.is_empty()).then(|| wrap(tree));
    errors.append(&mut fatal);
    Error::locate_all(&mut errors, text);
    Recovered { tree, errors }
}
