//! A document's nodes: its tree and the computed trees, with the links upward that a tree lacks.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell, RefCell};
use std::num::NonZeroU32;

use foldhash::HashMap;

use super::rows::{Row, Rows};
use super::sites::{Parent, Sites};
use crate::error::{Error, ErrorKind};
use crate::memos::reach;
use crate::span::{LineIndex, Span};
use crate::tree::{AnyRef, NodeId, Nonterminal, Ref, Shape, Tree};

/// What a tree lacks for a node. A node is linked to its parent when it is first reached, so a new
/// forest costs next to nothing.
#[derive(Clone, Default)]
pub(super) struct Entry {
    parent: Cell<u32>,
    pub row: Cell<Row>,
    site: Cell<u16>,
    /// How many calls it has answered without remembering them.
    pub calls: Cell<u16>,
}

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
pub(super) struct Forest<'t, 'src, T: Clone> {
    pub tree: Cow<'t, Tree<'src, T>>,
    pub entries: Vec<Entry>,
    /// By node, its index in its list. It is empty if the grammar does not need that.
    elements: Vec<Cell<u32>>,
    pub sites: Sites,
    rows: RefCell<Rows>,
    /// By node: odd while it is there, and even once it is removed. Missing ones are 1.
    generations: Vec<NonZeroU32>,
    /// By node, how many computed trees stand between it and the document's own. Missing ones are 0.
    nesting: Vec<u16>,
    vacant: Vec<NodeId>,
    /// By owner.
    pub grafts: HashMap<NodeId, Vec<Graft>>,
    lines: OnceCell<LineIndex<'src>>,
}

impl<'t, 'src, T: Clone> Forest<'t, 'src, T> {
    pub fn new(tree: Cow<'t, Tree<'src, T>>, counts_elements: bool) -> Self {
        let shape = &tree.shape;
        let (sites, rows) =
            (Sites::new(shape.syntax), RefCell::new(Rows::new(shape.syntax.productions.len())));
        let entries = vec![Entry::default(); shape.len()];
        let elements = vec![Cell::new(0); if counts_elements { shape.len().max(1) } else { 0 }];
        let (generations, nesting, vacant, grafts, lines) = Default::default();
        Forest { tree, entries, elements, sites, rows, generations, nesting, vacant, grafts, lines }
    }

    #[inline]
    pub fn shape(&self) -> &Shape<'src> {
        &self.tree.shape
    }

    #[inline(always)]
    pub fn parent(&self, node: NodeId) -> Parent {
        let Entry { parent, site, .. } = &self.entries[node.index()];
        let element = self.elements.get(node.index()).map_or(0, Cell::get);
        Parent { node: NodeId(parent.get()), site: site.get(), element }
    }

    #[inline(always)]
    pub fn set_parent(&self, node: NodeId, parent: Parent) {
        let entry = &self.entries[node.index()];
        entry.parent.set(parent.node.0);
        entry.site.set(parent.site);
        if let Some(element) = self.elements.get(node.index()) {
            element.set(parent.element);
        }
    }

    /// Whether a node is linked to its parent. A shared child keeps its first one.
    #[inline(always)]
    pub fn is_reached(&self, node: NodeId) -> bool {
        self.entries[node.index()].site.get() != Sites::NONE
    }

    /// From the right.
    #[inline(always)]
    pub fn for_each_child(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        let reach = {
            #[inline(always)]
            |child, parent| {
                if !self.is_reached(child) {
                    self.set_parent(child, parent);
                }
                visit(child);
            }
        };
        self.sites.for_each_child(self.shape(), node, reach);
    }

    pub fn children(&self, node: NodeId) -> Vec<NodeId> {
        let mut children = Vec::new();
        self.for_each_child(node, |child| children.push(child));
        children.reverse();
        children
    }

    /// A node's row, which it gets now if it has none.
    #[inline(always)]
    pub fn row(&self, node: NodeId) -> Row {
        let row = &self.entries[node.index()].row;
        if row.get() == Row::NONE {
            row.set(self.rows.borrow_mut().take(self.shape().production_index(node)));
        }
        row.get()
    }

    pub fn above(&self, node: NodeId) -> Option<NodeId> {
        Some(self.parent(node)).filter(|parent| parent.site != Sites::NONE).map(|parent| parent.node)
    }

    pub fn nesting(&self, node: NodeId) -> u16 {
        self.nesting.get(node.index()).copied().unwrap_or(0)
    }

    /// Takes in the nodes that were appended to the tree, and moves them into the places of removed
    /// ones. Returns where `root` is now, and the older nodes that they have as children.
    pub fn take_in(&mut self, root: NodeId, nesting: u16) -> (NodeId, HashMap<NodeId, Parent>) {
        let (first, end) = (self.entries.len(), self.shape().len());
        let mut older = Vec::new();
        for node in (first as u32..end as u32).map(NodeId) {
            self.sites.for_each_child(self.shape(), node, |child, parent| {
                older.extend((child.index() < first).then_some((child, parent)));
            });
        }
        let reused = self.vacant.split_off(self.vacant.len().saturating_sub(end - first));
        let homes: Vec<_> =
            (first..end - reused.len()).map(|node| NodeId(node as u32)).chain(reused).collect();
        self.tree.to_mut().relocate(first, &homes);

        let len = self.shape().len();
        self.entries.resize(len, Entry::default());
        if !self.elements.is_empty() {
            self.elements.resize(len, Cell::new(0));
        }
        let moved = |parent: Parent| Parent { node: homes[parent.node.index() - first], ..parent };
        let older: HashMap<_, _> = older.into_iter().map(|(child, parent)| (child, moved(parent))).collect();
        for &node in &homes {
            self.entries[node.index()] = Entry::default();
            if !self.is_present(node) {
                self.next_generation(node);
            }
            if nesting != self.nesting(node) {
                *reach(&mut self.nesting, node.index(), 0) = nesting;
            }
            self.for_each_child(node, drop);
        }
        (root.index().checked_sub(first).map_or(root, |index| homes[index]), older)
    }

    /// Forgets the nodes that were appended to the tree since the last `take_in`.
    pub fn discard_new(&mut self) {
        self.tree.to_mut().truncate(self.entries.len());
    }

    /// Links a node's children to it anew.
    pub fn adopt(&self, node: NodeId) {
        self.sites.for_each_child(self.shape(), node, |child, parent| self.set_parent(child, parent));
    }

    /// Gives a node without values the production and the children of another, which goes.
    pub fn overwrite(&mut self, node: NodeId, with: NodeId) {
        self.tree.to_mut().swap(node, with);
        self.entries[node.index()].row.swap(&self.entries[with.index()].row);
        self.adopt(node);
        self.hide(with);
        self.vacate(with);
    }

    /// Takes over from a forest whose own nodes this one has under the same numbers.
    #[cfg(feature = "workspace")]
    pub fn succeed<U: Clone>(&mut self, old: &Forest<'_, '_, U>) {
        self.generations.clone_from(&old.generations);
        for node in self.shape().node_ids() {
            if old.is_present(node) && old.nesting(node) > 0 {
                self.hide(node);
            }
            if self.is_present(node) { self.adopt(node) } else { self.vacate(node) }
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
        self.rows
            .get_mut()
            .give_back(self.tree.shape.production_index(node), self.entries[node.index()].row.take());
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
        reference.node.index() < self.entries.len()
            && self.generation(reference.node).get() == reference.generation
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
