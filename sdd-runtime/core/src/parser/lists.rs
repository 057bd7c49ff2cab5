//! The elements of unfinished lists, and what each kind of rule does with them.

use alloc::vec::Vec;

use super::reduction::{Body, Entry, List, Reduction};
use super::tables::{LrRule, Reduce, Tables};
use crate::schema::{Occurrence, Repeat, Symbol};
use crate::span::Span;
use crate::tree::Kept;

/// The link of a list or an option without elements.
const ABSENT: u32 = u32::MAX;

/// What a parse gathers beside its stack.
#[derive(Default)]
pub(super) struct Lists {
    /// The elements and separators of all unfinished lists.
    items: Vec<Entry>,
    /// For the production that is being reduced, an entry for every place, absent or not.
    body: Vec<Entry>,
    places: Vec<List>,
    pub kept: Vec<Kept>,
}

/// A rule whose symbols have all been parsed. Each method gives the link of its head, and where
/// `rule` is a constant, little of it remains.
pub struct Handle<'a, 'src> {
    pub(super) tables: &'static Tables,
    pub(super) rule: usize,
    pub(super) text: &'src str,
    pub(super) body: Body<'a>,
    pub(super) span: Span,
    pub(super) lists: &'a mut Lists,
}

impl<'src> Handle<'_, 'src> {
    /// For any rule. A sink takes a complete production, and returns its link.
    #[inline(always)]
    pub fn reduce<X>(self, sink: impl FnOnce(&Reduction<'_, 'src>) -> Result<u32, X>) -> Result<u32, X> {
        match self.tables.rules[self.rule].2 {
            Reduce::Plain(_) => self.plain(sink),
            Reduce::Lists(..) => self.with_lists::<true, _>(sink),
            _ => self.gather::<true, _>(),
        }
    }

    /// For a production without lists.
    #[inline(always)]
    pub fn plain<X>(self, sink: impl FnOnce(&Reduction<'_, 'src>) -> Result<u32, X>) -> Result<u32, X> {
        let Handle { tables, rule, text, body, span, lists } = self;
        let LrRule(_, _, Reduce::Plain(production)) = tables.rules[rule] else { unreachable!() };
        sink(&Reduction { production, span, text, body, lists: &[], items: &[], kept: &lists.kept })
    }

    /// For a production with lists. `HAS_NODES` says whether those of nonterminals have been kept.
    #[inline]
    pub fn with_lists<const HAS_NODES: bool, X>(
        self,
        sink: impl FnOnce(&Reduction<'_, 'src>) -> Result<u32, X>,
    ) -> Result<u32, X> {
        let Handle { tables, rule, text, body: present, span, lists } = self;
        let LrRule(_, _, Reduce::Lists(production, absent)) = tables.rules[rule] else { unreachable!() };
        let unfinished = lists.spread::<HAS_NODES>(
            tables.syntax.productions[usize::from(production)].body,
            absent,
            present,
        );
        let Lists { items, body, places, kept } = &*lists;
        let body = Body { first: body, last: Entry::default() };
        let link = sink(&Reduction { production, span, text, body, lists: places, items, kept });
        lists.items.truncate(unfinished);
        link
    }

    /// For a rule that only builds a list or an option. One that is not kept is only counted.
    #[inline(always)]
    pub fn gather<const IS_KEPT: bool, X>(self) -> Result<u32, X> {
        let LrRule(_, len, meaning) = self.tables.rules[self.rule];
        let (before, first_added) = match meaning {
            Reduce::First => (0, 0),
            _ if len == 0 => return Ok(ABSENT),
            _ => (self.body.get(0).link, 1),
        };
        if IS_KEPT {
            (first_added..len).for_each(|added| self.lists.items.push(self.body.get(added.into())));
        }
        Ok(before + u32::from(len - first_added))
    }
}

impl Lists {
    /// Fills `body` and `places`. Returns how many items belong to lists further left.
    fn spread<const HAS_NODES: bool>(
        &mut self,
        occurrences: &[Occurrence],
        absent: u32,
        present: Body<'_>,
    ) -> usize {
        let mut present = present.first.iter().chain([&present.last]);
        self.body.clear();
        self.body.extend((0..occurrences.len() as u32).map(|child| match absent.checked_shr(child) {
            Some(bits) if bits & 1 == 1 => Entry { link: ABSENT, ..Entry::default() },
            _ => *present.next().expect("the rule has a symbol for each place that is present"),
        }));
        self.places.resize(occurrences.len(), List::default());
        let mut unfinished = self.items.len();
        for (child, (occurrence, entry)) in occurrences.iter().zip(&self.body).enumerate().rev() {
            let stride = if matches!(occurrence.1, Repeat::Separated { .. }) { 2 } else { 1 };
            let items = match occurrence.1 {
                Repeat::Once => continue,
                _ if entry.link == ABSENT => 0..0,
                // `X?` is parsed as `X` itself, so it has no item yet.
                Repeat::Optional => {
                    self.items.push(*entry);
                    self.items.len() - 1..self.items.len()
                }
                _ if !HAS_NODES && matches!(occurrence.0, Symbol::Nonterminal(_)) => 0..entry.link as usize,
                _ => {
                    unfinished -= entry.link as usize;
                    unfinished..unfinished + entry.link as usize
                }
            };
            self.places[child] = List { items, stride };
        }
        unfinished
    }
}
