//! What a parse notes beside the nodes: the skips that it keeps, and the tokens that it inserts.

use alloc::vec::Vec;

use super::{NodeId, Shape};
use crate::schema::Symbol;
use crate::span::Span;

/// The text of a named skip.
#[derive(Clone, Copy)]
pub struct Kept {
    pub(crate) skip: u16,
    pub(crate) span: Span,
    /// From the end of the token before it to the start of the next.
    pub(crate) gap: Span,
}

impl Kept {
    /// Those in the gap where a span starts. An empty node may stand at either end of it.
    pub(crate) fn find<'src>(all: &[Kept], text: &'src str, skip: u16, before: Span) -> Vec<&'src str> {
        Kept::at(all, before.start).filter(|kept| kept.skip == skip).map(|kept| kept.span.of(text)).collect()
    }

    pub(crate) fn at(all: &[Kept], offset: u32) -> impl Iterator<Item = &Kept> {
        let later = &all[all.partition_point(|kept| kept.gap.end < offset)..];
        later.iter().take_while(move |kept| kept.gap.start <= offset)
    }
}

/// Each list is in ascending order. An inserted token has its link and its lexeme.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub kept: Vec<Kept>,
    pub inserted_literals: Vec<(u32, &'static str)>,
    pub inserted_leaves: Vec<(u32, &'static str)>,
}

impl Shape<'_> {
    /// The lexeme of a token that a repair has inserted. A built token has its lexeme elsewhere.
    pub(super) fn inserted(&self, parent: NodeId, symbol: Symbol, link: u32) -> Option<&'static str> {
        let inserted = match symbol {
            Symbol::Token(_) => &self.notes.inserted_leaves,
            Symbol::Literal(_) if self.is_parsed(parent) => &self.notes.inserted_literals,
            Symbol::Literal(_) => return self.built_literal(link)?.1.then_some(""),
            Symbol::Nonterminal(_) => return None,
        };
        inserted.binary_search_by_key(&link, |token| token.0).ok().map(|found| inserted[found].1)
    }
}
