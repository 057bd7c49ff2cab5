//! What a parser needs whose states are functions (recursive ascent).
//!
//! A state's function takes the symbols of its kernel, and calls that of the next state. It keeps no
//! stack of its own, so the processor can predict where a reduction leads.

use super::input::Input;
use super::lists::{Handle, Lists};
use super::lookahead::Lookahead;
use super::reduction::{Body, Entry};
use super::tables::{LrRule, Tables};
use super::{Stop, explain};
use crate::error::Error;
use crate::eval::{HasStack, Stack};
use crate::span::Span;

/// The input, and the lists that are under way. `N` gives the tokens.
pub struct Ascent<'src, N, E> {
    text: &'src str,
    next: N,
    /// Those of the next token.
    span: Span,
    terminal: u32,
    /// The head of the latest reduction. A [`Reduced`] without it fits in a register. A whole
    /// [`Entry`] would be read at once, which waits for the stores of its parts.
    head_link: u32,
    head_span: Span,
    lists: Lists,
    stack: Stack,
    stop: Option<Stop<E>>,
}

/// A reduction on its way down to the state under its body: the column of its head, and above that
/// how many more states it has to leave.
#[derive(Clone, Copy)]
pub struct Reduced(u64);

impl Reduced {
    const STATE: u64 = 1 << 16;
    /// At the end of the input or at an error, all states are left.
    pub const END: Reduced = Reduced(u64::MAX);

    /// Whether it has arrived, with this head.
    #[inline(always)]
    pub fn is(self, head: u16) -> bool {
        self.0 == u64::from(head)
    }

    /// What a state gives, unless the reduction has arrived there.
    #[inline(always)]
    pub fn leave(self) -> Option<Reduced> {
        self.0.checked_sub(Self::STATE).map(Reduced)
    }
}

impl<'src, N: FnMut() -> Lookahead, E> Ascent<'src, N, E> {
    /// Whether the next token has this terminal.
    #[inline(always)]
    pub fn sees(&self, terminal: u16) -> bool {
        self.terminal == u32::from(terminal)
    }

    /// The same for a set with a bit for each terminal. A `match` would compile to a slower jump.
    #[inline(always)]
    pub fn sees_any(&self, terminals: u64) -> bool {
        terminals.wrapping_shr(self.terminal) & 1 == 1
    }

    /// Takes the next token.
    #[inline(always)]
    pub fn shift(&mut self, tables: &'static Tables) -> Entry {
        let (taken, Lookahead { terminal, span, .. }) = (self.span, (self.next)());
        (self.span, self.terminal) = (span, terminal.into());
        if let Some(scanner) = tables.keeps {
            scanner.keep(self.text, Span { start: taken.end, end: span.start }, &mut self.lists.kept);
        }
        Entry { span: taken, ..Entry::UNREAD }
    }

    /// Reduces by a rule that is not empty.
    #[inline(always)]
    pub fn reduce<const IS_HEAD_READ: bool>(
        &mut self,
        tables: &'static Tables,
        rule: usize,
        (first, last): (&[Entry], Entry),
        link: impl FnOnce(Handle<'_, 'src>) -> Result<u32, Error<E>>,
    ) -> Reduced {
        let (LrRule(head, len, _), body) = (tables.rules[rule], Body { first, last });
        let span = body.span();
        match link(Handle { tables, rule, text: self.text, body, span, lists: &mut self.lists }) {
            Ok(link) => {
                if IS_HEAD_READ {
                    (self.head_link, self.head_span) = (link, span);
                }
                Reduced(u64::from(len - 1) * Reduced::STATE + u64::from(head))
            }
            Err(error) => self.stop(Stop::Failure(error)),
        }
    }

    /// What the latest reduction has made.
    #[inline(always)]
    pub fn head(&self) -> Entry {
        Entry { state: 0, link: self.head_link, span: self.head_span }
    }

    /// The next token does not fit.
    #[inline(always)]
    pub fn misfit(&mut self) -> Reduced {
        self.stop(Stop::Misfit)
    }

    #[inline(always)]
    fn stop(&mut self, stop: Stop<E>) -> Reduced {
        self.note(stop);
        Reduced::END
    }

    #[cold]
    #[inline(never)]
    fn note(&mut self, stop: Stop<E>) {
        self.stop = Some(stop);
    }

    /// Whether the next state must go through [`grow`](crate::eval::grow).
    #[inline(always)]
    pub fn is_low(&self) -> bool {
        self.stack.is_low()
    }
}

impl<N, E> HasStack for Ascent<'_, N, E> {
    fn with_stack<R>(&mut self, work: impl FnOnce(&mut Stack) -> R) -> R {
        work(&mut self.stack)
    }
}

/// Prepares to parse from the start symbol with this number.
#[inline(always)]
pub fn ascent<'src, T, E>(
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
) -> Result<Ascent<'src, impl FnMut() -> Lookahead, E>, Error<E>> {
    input.check_size()?;
    let (span, terminal, head_link, head_span, lists, stack, stop) = Default::default();
    let mut parser = Ascent {
        text: input.text(),
        next: input.tokens(tables, start),
        span,
        terminal,
        head_link,
        head_span,
        lists,
        stack,
        stop,
    };
    parser.shift(tables);
    Ok(parser)
}

/// The outcome of a parser that has left all its states.
#[inline]
pub fn ascended<'src, T, N, E>(
    parser: Ascent<'src, N, E>,
    tables: &'static Tables,
    start: u16,
    input: &impl Input<'src, T>,
) -> Result<(), Error<E>> {
    parser.stop.map_or(Ok(()), |stop| Err(explain(stop, tables, start, input)))
}
