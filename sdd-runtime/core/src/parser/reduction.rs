//! What the parser hands on when a production is complete.

use alloc::vec::Vec;
use core::ops::Range;

use super::values::{Convert, invalid};
use crate::error::{Error, ErrorKind};
use crate::schema::Symbol;
use crate::span::Span;
use crate::tree::{Kept, Operands};

/// A symbol that has been parsed.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// The state that it has led to, if the parser keeps a stack.
    pub(super) state: u16,
    /// A token's own link, what the sink gave for a production, or the number of a list's items.
    pub(super) link: u32,
    pub(super) span: Span,
}

impl Entry {
    /// Stands for one that nothing reads.
    pub const UNREAD: Entry = Entry { state: 0, link: 0, span: Span { start: 0, end: 0 } };
}

/// Where a list's items are.
#[derive(Clone, Default)]
pub(super) struct List {
    pub items: Range<usize>,
    /// 2 where separators stand between the elements.
    pub stride: usize,
}

/// The entries of a rule's symbols. The parser holds the last apart from its stack.
#[derive(Clone, Copy)]
pub(super) struct Body<'a> {
    pub first: &'a [Entry],
    pub last: Entry,
}

impl Body<'_> {
    #[inline(always)]
    pub fn get(self, child: usize) -> Entry {
        self.first.get(child).copied().unwrap_or(self.last)
    }

    #[inline(always)]
    pub fn span(self) -> Span {
        let Some(first) = self.first.first() else { return self.last.span };
        Span { start: first.span.start, end: self.last.span.end.max(first.span.start) }
    }
}

/// A complete production on the parser's stack.
pub struct Reduction<'a, 'src> {
    pub(super) production: u16,
    pub(super) span: Span,
    pub(super) text: &'src str,
    pub(super) body: Body<'a>,
    pub(super) lists: &'a [List],
    pub(super) items: &'a [Entry],
    pub(super) kept: &'a [Kept],
}

impl<'src> Reduction<'_, 'src> {
    /// Its number.
    #[inline]
    pub fn production(&self) -> u16 {
        self.production
    }

    #[inline]
    pub(super) fn len(&self, child: usize) -> usize {
        let List { items, stride } = &self.lists[child];
        if *stride == 1 { items.len() } else { items.len().div_ceil(2) }
    }

    #[inline(always)]
    pub(super) fn entry(&self, child: usize, element: Option<usize>) -> Entry {
        match element {
            None => self.body.get(child),
            Some(element) => self.items[self.lists[child].items.start + element * self.lists[child].stride],
        }
    }

    pub(super) fn separators(&self, child: usize) -> impl Iterator<Item = Span> {
        let List { items, stride } = self.lists[child].clone();
        self.items[items].chunks(stride).filter_map(|pair| pair.get(1).map(|separator| separator.span))
    }

    /// A token's value. An error has no position yet.
    #[inline(always)]
    pub(super) fn convert<T: Convert<'src>, E>(&self, span: Span, terminal: u16) -> Result<T, Error<E>> {
        let lexeme = span.of(self.text);
        T::convert(terminal, lexeme).map_err(|reason| invalid(lexeme, &reason, span))
    }
}

impl<'src, T: Convert<'src>> Operands<'src, T> for Reduction<'_, 'src> {
    #[inline(always)]
    fn span(&self) -> Span {
        self.span
    }

    #[inline]
    fn count(&self, child: usize) -> usize {
        self.len(child)
    }

    #[inline(always)]
    fn child_span(&self, child: usize, element: Option<usize>, _: Symbol) -> Span {
        self.entry(child, element).span
    }

    #[inline(always)]
    fn lexeme(&self, child: usize, element: Option<usize>, _: Symbol) -> &'src str {
        self.entry(child, element).span.of(self.text)
    }

    #[inline(always)]
    fn value<E>(&self, child: usize, element: Option<usize>, terminal: u16) -> Result<T, Error<E>> {
        self.convert(self.entry(child, element).span, terminal)
    }

    /// Only a tree is ever repaired.
    #[inline(always)]
    fn is_inserted(&self, _: usize, _: Option<usize>, _: Symbol) -> bool {
        false
    }

    fn kept(&self, skip: u16, before: Span) -> Vec<&'src str> {
        Kept::find(self.kept, self.text, skip, before)
    }

    fn fail<E>(&self, error: E) -> Error<E> {
        Error::new(ErrorKind::Rule(error), self.span, None)
    }
}
