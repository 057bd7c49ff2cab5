//! A document's nodes: its tree and the computed trees, and which of them are still there.

use std::cell::{Cell, OnceCell, RefCell};
use std::num::NonZeroU32;
use std::ops::Deref;
use std::sync::Arc;

use foldhash::HashMap;

use super::linked::{Linked, LinkedTree};
use super::rows::{Row, Rows};
use super::sites::Parent;
use crate::error::{Error, ErrorKind};
use crate::memos::reach;
use crate::span::{LineIndex, Span};
use crate::tree::{AnyRef, NodeId, Nonterminal, Ref, Shape, Tree, prefetch_ahead, prefetch_around};

/// A tree that a node has computed.
#[derive(Clone)]
pub(super) struct Graft {
    /// Its number in the grammar.
    pub tree: usize,
    pub root: NodeId,
    /// Where it has placed the children that it shares with its owner.
    pub hosts: HashMap<NodeId, Parent>,
}

/// Computed trees that others have replaced. Running rules may still refer to them, so they are
/// hidden only when the question ends. The next edit frees them.
#[derive(Default)]
pub(super) struct Retired {
    pub trees: Vec<Graft>,
    pub nodes: Vec<NodeId>,
}

impl Retired {
    #[inline]
    pub fn has_trees(&self) -> bool {
        !self.trees.is_empty()
    }
}

#[derive(Clone)]
pub(super) struct Forest<'src, T: Clone> {
    linked: Arc<Linked<'src, T>>,
    /// By node.
    rows: Vec<Cell<Row>>,
    free_rows: RefCell<Rows>,
    /// By node, how many calls it has answered without remembering them.
    pub calls: Vec<Cell<u16>>,
    /// By node: odd while it is there, and even once it is removed. Missing ones are 1.
    generations: Vec<NonZeroU32>,
    /// By node, how many computed trees stand between it and the document's own. Missing ones are 0.
    nesting: Vec<u16>,
    vacant: Vec<NodeId>,
    /// By owner.
    pub grafts: HashMap<NodeId, Vec<Graft>>,
    lines: OnceCell<LineIndex<'src>>,
}

impl<'src, T: Clone> Deref for Forest<'src, T> {
    type Target = Linked<'src, T>;

    #[inline(always)]
    fn deref(&self) -> &Linked<'src, T> {
        &self.linked
    }
}

impl<'src, T: Clone> Forest<'src, T> {
    pub fn new(LinkedTree(linked): LinkedTree<'src, T>) -> Self {
        let (rows, calls) = (vec![Cell::new(Row::NONE); linked.len()], vec![Cell::new(0); linked.len()]);
        let free_rows = RefCell::new(Rows::new(linked.tree.shape.syntax.productions.len()));
        let (generations, nesting, vacant, grafts, lines) = Default::default();
        Forest { linked, rows, free_rows, calls, generations, nesting, vacant, grafts, lines }
    }

    #[inline]
    pub fn shape(&self) -> &Shape<'src> {
        &self.tree.shape
    }

    pub fn linked_mut(&mut self) -> &mut Linked<'src, T> {
        Arc::make_mut(&mut self.linked)
    }

    pub fn tree_mut(&mut self) -> &mut Tree<'src, T> {
        &mut self.linked_mut().tree
    }

    #[inline(always)]
    pub fn row(&self, node: NodeId) -> Row {
        self.rows[node.index()].get()
    }

    /// A node's row, which it gets now if it has none.
    #[inline(always)]
    pub fn row_for_storing(&self, node: NodeId) -> Row {
        let row = &self.rows[node.index()];
        if row.get() == Row::NONE {
            row.set(self.free_rows.borrow_mut().take(self.shape().production_index(node)));
        }
        row.get()
    }

    /// For a rule that is about to run at the end of a reference.
    #[inline(never)]
    pub fn prefetch_around(&self, node: NodeId) {
        self.linked.prefetch_around(node);
        prefetch_around(&self.rows, node.index());
    }

    /// For a rule that goes through a list.
    #[inline(always)]
    pub fn prefetch_ahead(&self, element: NodeId) {
        self.linked.prefetch_ahead(element);
        prefetch_ahead(&self.rows, element.index());
    }

    pub fn nesting(&self, node: NodeId) -> u16 {
        self.nesting.get(node.index()).copied().unwrap_or(0)
    }

    /// Takes in the nodes that were appended to the tree, and moves them into the places of removed
    /// ones. Returns where `root` is now, and the older nodes that they have as children.
    pub fn take_in(&mut self, root: NodeId, nesting: u16) -> (NodeId, HashMap<NodeId, Parent>) {
        let (first, end) = (self.len(), self.shape().len());
        let mut older = Vec::new();
        for node in (first as u32..end as u32).map(NodeId) {
            self.sites.for_each_child(self.shape(), node, |child, parent| {
                older.extend((child.index() < first).then_some((child, parent)));
            });
        }
        let reused = self.vacant.split_off(self.vacant.len().saturating_sub(end - first));
        let homes: Vec<_> =
            (first..end - reused.len()).map(|node| NodeId(node as u32)).chain(reused).collect();
        let linked = self.linked_mut();
        linked.tree.relocate(first, &homes);
        linked.make_room();
        homes.iter().for_each(|&node| linked.link(node));
        self.rows.resize(self.len(), Cell::new(Row::NONE));
        self.calls.resize(self.len(), Cell::new(0));

        let moved = |parent: Parent| Parent { node: homes[parent.node.index() - first], ..parent };
        let older: HashMap<_, _> = older.into_iter().map(|(child, parent)| (child, moved(parent))).collect();
        for &node in &homes {
            self.calls[node.index()].set(0);
            if !self.is_present(node) {
                self.next_generation(node);
            }
            if nesting != self.nesting(node) {
                *reach(&mut self.nesting, node.index(), 0) = nesting;
            }
        }
        (root.index().checked_sub(first).map_or(root, |index| homes[index]), older)
    }

    /// Forgets the nodes that were appended to the tree since the last `take_in`.
    pub fn discard_new(&mut self) {
        let len = self.len();
        self.tree_mut().truncate(len);
    }

    /// Gives a node without values the production and the children of another, which goes.
    pub fn overwrite(&mut self, node: NodeId, with: NodeId) {
        self.rows.swap(node.index(), with.index());
        let linked = self.linked_mut();
        linked.tree.swap(node, with);
        linked.adopt(node);
        self.hide(with);
        self.vacate(with);
    }

    /// Takes over from a forest whose own nodes this one has under the same numbers.
    #[cfg(feature = "workspace")]
    pub fn succeed<U: Clone>(&mut self, old: &Forest<'_, U>) {
        self.generations.clone_from(&old.generations);
        for node in self.shape().node_ids() {
            if old.is_present(node) && old.nesting(node) > 0 {
                self.hide(node);
            }
            if self.is_present(node) { self.linked_mut().link(node) } else { self.vacate(node) }
        }
    }

    fn next_generation(&mut self, node: NodeId) {
        let generation = reach(&mut self.generations, node.index(), NonZeroU32::MIN);
        *generation = generation.saturating_add(1);
    }

    /// Makes all references to a node invalid.
    pub fn hide(&mut self, node: NodeId) {
        self.next_generation(node);
    }

    /// Frees the place of a hidden node that has no values, unless its generations are used up.
    pub fn vacate(&mut self, node: NodeId) {
        let (production, row) = (self.shape().production_index(node), self.rows[node.index()].take());
        self.free_rows.get_mut().give_back(production, row);
        self.linked_mut().unlink(node);
        if self.generation(node).get() < u32::MAX - 1 {
            self.vacant.push(node);
        }
    }

    /// A node and those that have it as an ancestor, parents first, without computed trees. A child
    /// that a computed tree has only placed is not below that tree.
    pub fn below(&self, top: NodeId, is_wanted: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let (mut found, mut pending) = (Vec::new(), vec![top]);
        let is_computed = self.nesting(top) > 0;
        while let Some(node) = pending.pop() {
            self.prefetch_ahead(node);
            if is_wanted(node) {
                found.push(node);
            }
            let push = {
                #[inline(always)]
                |child| {
                    if !is_computed || self.is_child(child, node) {
                        pending.push(child);
                    }
                }
            };
            self.for_each_child(node, push);
        }
        found
    }

    pub fn is_child(&self, child: NodeId, of: NodeId) -> bool {
        self.above(child) == Some(of) && self.nesting(child) == self.nesting(of)
    }

    #[inline]
    pub fn nonterminal(&self, node: NodeId) -> u16 {
        self.shape().production(node).head
    }

    #[inline]
    fn generation(&self, node: NodeId) -> NonZeroU32 {
        self.generations.get(node.index()).copied().unwrap_or(NonZeroU32::MIN)
    }

    #[inline]
    pub fn reference<S>(&self, node: NodeId) -> Ref<S> {
        Ref::new(node, self.generation(node))
    }

    #[inline]
    pub fn typed<S: Nonterminal>(&self, node: NodeId) -> Option<Ref<S>> {
        (self.nonterminal(node) == S::NUMBER).then(|| self.reference(node))
    }

    pub fn is_present(&self, node: NodeId) -> bool {
        self.generation(node).get() % 2 == 1
    }

    /// Whether a reference still leads to a node.
    #[inline]
    pub fn holds(&self, reference: AnyRef) -> bool {
        reference.node.index() < self.len() && self.generation(reference.node).get() == reference.generation
    }

    /// A reference may have outlived its node, or come from another document.
    #[inline]
    pub fn check<E>(&self, reference: AnyRef) -> Result<NodeId, Error<E>> {
        let is_right = self.holds(reference) && self.nonterminal(reference.node) == reference.nonterminal;
        if is_right { Ok(reference.node) } else { Err(absent()) }
    }

    /// With these, any number of errors take one pass over the text.
    pub fn lines(&self) -> Option<&LineIndex<'src>> {
        self.shape().text.map(|text| self.lines.get_or_init(|| LineIndex::new(text)))
    }

    pub fn located<E>(&self, kind: ErrorKind<E>, span: Span) -> Error<E> {
        self.lines().into_iter().fold(Error::new(kind, span, None), Error::located)
    }

    pub fn error<E>(&self, node: NodeId, message: String) -> Error<E> {
        self.located(ErrorKind::Tree { message }, self.shape().span(node))
    }
}

#[cold]
pub(super) fn absent<E>() -> Error<E> {
    Error::tree("this node was removed, or belongs to another document")
}
