//! A document together with the lexemes that it borrows.
//!
//! Values borrow lexemes and hold markers, so neither can be freed or used again while there are
//! values. Once the dead ones outweigh the text, the tree moves to a new arena without its values.

use std::marker::PhantomData;

use foldhash::HashSet;
use typed_arena::Arena;

use super::Language;
use super::reparse::{Before, reparse};
use crate::change::Change;
use crate::demand::Merge;
use crate::error::Error;
use crate::marker::{Buffer, Markers};
use crate::parser::States;
use crate::tree::NodeId;

/// The bytes that lexemes and dead markers may take: so many for each of the text, and so many more.
const BYTES_PER_BYTE: usize = 4;
const SPARE_BYTES: usize = 16 << 10;
const BYTES_PER_MARKER: usize = 16;

#[ouroboros::self_referencing]
struct Owned<L: Language> {
    language: PhantomData<L>,
    texts: Arena<u8>,
    #[borrows(texts)]
    #[not_covariant]
    document: L::Document<'this>,
}

pub(super) struct Program<L: Language> {
    owned: Owned<L>,
    /// By node.
    states: Vec<Option<States>>,
    dead: Markers,
}

pub(super) struct File {
    pub buffer: Buffer,
    /// Its node, if it has a tree.
    pub top: Option<NodeId>,
    pub errors: Vec<Error>,
}

impl<L: Language> Program<L> {
    pub fn new() -> Self {
        Program {
            owned: Owned::new(PhantomData, Arena::new(), |_| L::empty()),
            states: Vec::new(),
            dead: Markers::default(),
        }
    }

    pub fn read<R>(&mut self, work: impl for<'src> FnOnce(&L::Document<'src>) -> R) -> R {
        self.owned.with_document_mut(|document| {
            let result = L::engine(document).observing(|| work(document));
            L::engine_mut(document).prepare_for_edits();
            result
        })
    }

    /// Gives a file its new text. `index` is its place among the files that have a tree.
    pub fn change(&mut self, file: &mut File, index: usize, text: &str, change: Change) {
        let (parsed, mut errors) = self.owned.with_document(|document| {
            L::engine(document).with_shape(|shape| {
                let (old, states) = (&file.buffer.text, &self.states);
                let before = |top| Before {
                    text: old,
                    shape,
                    top,
                    parked: L::engine(document).parked(top),
                    states,
                    change,
                };
                reparse::<L>(text, file.top.map(before))
            })
        });
        if parsed.is_none() && L::FILES.is_none() {
            (*self, file.top) = (Program::new(), None);
        }
        self.owned.with_mut(|owned| {
            L::engine_mut(owned.document).edit_files(|document| {
                let moved =
                    file.buffer.change(text.into(), change, &mut self.dead, document.observed_markers());
                moved.into_iter().for_each(|marker| document.move_marker(marker));
                let mut marking = file.buffer.marking();
                let merge = parsed.as_ref().map(|parsed| Merge {
                    parsed,
                    change,
                    texts: owned.texts,
                    states: &mut self.states,
                });
                let top = merge.map(|merge| document.merge(file.top, merge, &mut marking));
                match (std::mem::replace(&mut file.top, top), top) {
                    (None, Some(new)) => {
                        document.add_file(new, L::FILES.map(|production| (production, index)))
                    }
                    (Some(old), None) => document.remove_file(old, index),
                    _ => {}
                }
                errors.iter_mut().for_each(|error| error.map_spans(|span| marking.span(span)));
            });
        });
        file.errors = errors;
    }

    /// Takes a file out of the list.
    pub fn remove(&mut self, file: File, index: usize) {
        if let Some(top) = file.top {
            self.owned.with_document_mut(|document| {
                L::engine_mut(document).edit_files(|document| document.remove_file(top, index))
            });
        }
        file.buffer.retire(&mut self.dead);
    }

    /// Frees what is dead, if that is due. Its files have so many bytes.
    pub fn clear_away(&mut self, bytes: usize) {
        if self.owned.borrow_texts().len() + BYTES_PER_MARKER * self.dead.0.len()
            <= BYTES_PER_BYTE * bytes + SPARE_BYTES
        {
            return;
        }
        let dead: HashSet<_> = self.dead.0.iter().collect();
        self.owned = Owned::new(PhantomData, Arena::new(), |texts| {
            let mut new = L::empty();
            self.owned.with_document(|old| {
                L::engine_mut(&mut new).succeed(L::engine(old), texts, |marker| !dead.contains(&marker))
            });
            new
        });
        self.dead = Markers::default();
    }
}
