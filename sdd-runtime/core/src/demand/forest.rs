//! A document's nodes: its tree and the computed trees, and which of them are still there.

use std::cell::{Cell, OnceCell};
use std::ops::Deref;
use std::sync::Arc;

use foldhash::HashMap;

use super::linked::{Linked, LinkedTree, Node};
use super::sites::Parent;
use super::vacancies::Vacancies;
use crate::error::{Error, ErrorKind};
use crate::memos::reach;
use crate::schema::{Symbol, Syntax};
use crate::span::{LineIndex, Span};
use crate::tree::{AnyRef, NodeId, Nonterminal, Ref, Shape, Tree};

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
    /// By node, how many calls it has answered without remembering them.
    pub calls: Vec<Cell<u8>>,
    /// By node, how many computed trees stand between it and the document's own. Missing ones are 0.
    nesting: Vec<u16>,
    vacant: Vacancies,
    /// By owner.
    pub grafts: HashMap<NodeId, Vec<Graft>>,
    /// By the node of their file, in the order of the text.
    #[cfg(feature = "workspace")]
    pub parked: HashMap<NodeId, Vec<super::parked::Parked>>,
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
        let calls = vec![Cell::new(0); linked.len()];
        let (nesting, vacant, grafts, lines) = Default::default();
        Forest {
            linked,
            calls,
            nesting,
            vacant,
            grafts,
            #[cfg(feature = "workspace")]
            parked: HashMap::default(),
            lines,
        }
    }

    #[inline]
    pub fn shape(&self) -> &Shape<'src> {
        &self.tree.shape
    }

    pub fn linked_mut(&mut self) -> &mut Linked<'src, T> {
        let linked = Arc::make_mut(&mut self.linked);
        linked.groups.clear();
        linked
    }

    pub fn tree_mut(&mut self) -> &mut Tree<'src, T> {
        &mut self.linked_mut().tree
    }

    pub fn nesting(&self, node: NodeId) -> u16 {
        self.nesting.get(node.index()).copied().unwrap_or(0)
    }

    /// Takes in the nodes that were appended to the tree, and moves them to vacant
    /// numbers. Returns where `root` is now, and the older nodes that they have as children.
    pub fn take_in(&mut self, root: NodeId, nesting: u16) -> (NodeId, HashMap<NodeId, Parent>) {
        let (first, end) = (self.len(), self.shape().len());
        let (shape, mut len) = (&self.linked.tree.shape, first);
        let productions = (first as u32..end as u32).map(|node| shape.production_index(NodeId(node)));
        let homes: Vec<_> = productions.map(|production| self.vacant.take(production, &mut len)).collect();
        let mut older = HashMap::default();
        self.linked_mut().admit(first, &homes, len, |child, parent| _ = older.insert(child, parent));
        self.calls.resize(len, Cell::new(0));
        for &node in &homes {
            self.calls[node.index()].set(0);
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
        let linked = self.linked_mut();
        linked.tree.swap(node, with);
        linked.adopt(node);
        // So each production gets back as many numbers as it has taken.
        linked.refresh(with);
        self.hide(with);
        self.vacate(with);
    }

    /// Takes over from a forest whose own nodes this one has under the same numbers. `hidden` are
    /// those that it has yet to free.
    #[cfg(feature = "workspace")]
    pub fn succeed<U: Clone>(&mut self, old: &Forest<'_, U>, hidden: &[NodeId]) {
        self.linked_mut().copy_nodes(old);
        self.calls.resize(old.len(), Cell::new(0));
        self.vacant.clone_from(&old.vacant);
        hidden.iter().copied().chain(old.parked_nodes()).for_each(|node| self.vacate(node));
        for node in self.shape().node_ids().filter(|&node| old.is_present(node)) {
            if old.nesting(node) == 0 {
                self.linked_mut().adopt(node);
            } else {
                self.hide(node);
                self.vacate(node);
            }
        }
    }

    /// Makes all references to a node invalid.
    pub fn hide(&mut self, node: NodeId) {
        self.linked_mut().hide(node);
    }

    /// Frees the number of a hidden node that has no values.
    pub fn vacate(&mut self, node: NodeId) {
        self.linked_mut().unlink(node);
        let &Node { production, stamp, .. } = self.node(node);
        if !stamp.is_used_up() {
            self.vacant.give_back(production.into(), node);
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

    /// All nodes of a nonterminal, parents first.
    pub fn all<S: Nonterminal>(&self) -> Vec<Ref<S>> {
        let group = self.groups.get(usize::from(S::NUMBER));
        let Some(group) = group.filter(|_| !is_recursive(self.shape().syntax, S::NUMBER)) else {
            let all = self.below(self.tree.root(), |node| self.nonterminal(node) == S::NUMBER);
            return all.into_iter().map(|node| self.reference(node)).collect();
        };
        // None stands above another, so they were made from left to right.
        let mut all: Vec<Ref<S>> = group.clone().map(|node| self.reference(NodeId(node))).collect();
        if !all.is_sorted() {
            all.sort();
        }
        all
    }

    pub fn is_child(&self, child: NodeId, of: NodeId) -> bool {
        self.above(child) == Some(of) && self.nesting(child) == self.nesting(of)
    }

    #[inline]
    pub fn nonterminal(&self, node: NodeId) -> u16 {
        self.shape().syntax.productions[usize::from(self.node(node).production)].head
    }

    #[inline]
    pub fn reference<S>(&self, node: NodeId) -> Ref<S> {
        Ref::new(node, self.node(node).stamp)
    }

    #[inline]
    pub fn typed<S: Nonterminal>(&self, node: NodeId) -> Option<Ref<S>> {
        (self.nonterminal(node) == S::NUMBER).then(|| self.reference(node))
    }

    pub fn is_present(&self, node: NodeId) -> bool {
        self.node(node).stamp.is_present()
    }

    /// Whether a rule can follow a reference. While no node has gone, that needs no look at a distant one.
    #[inline(always)]
    pub fn can_follow(&self, AnyRef { node, stamp, nonterminal }: AnyRef) -> bool {
        match self.groups.get(usize::from(nonterminal)) {
            Some(group) => group.contains(&node.0),
            None => self.has_stamp(node, stamp),
        }
    }

    /// A reference may have outlived its node, or come from another document.
    #[inline]
    pub fn check<E>(&self, AnyRef { node, stamp, nonterminal }: AnyRef) -> Result<NodeId, Error<E>> {
        let is_right = self.has_stamp(node, stamp) && self.nonterminal(node) == nonterminal;
        if is_right { Ok(node) } else { Err(absent()) }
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

fn is_recursive(syntax: &Syntax, nonterminal: u16) -> bool {
    let mut bodies = vec![Vec::new(); syntax.nonterminals.len()];
    syntax
        .productions
        .iter()
        .for_each(|production| bodies[usize::from(production.head)].push(production.body));
    let mut pending = vec![nonterminal];
    while let Some(head) = pending.pop() {
        for occurrence in std::mem::take(&mut bodies[usize::from(head)]).into_iter().flatten() {
            match occurrence.0 {
                Symbol::Nonterminal(symbol) if symbol == nonterminal => return true,
                Symbol::Nonterminal(symbol) => pending.push(symbol),
                Symbol::Literal(_) | Symbol::Token(_) => {}
            }
        }
    }
    false
}

#[cold]
pub(super) fn absent<E>() -> Error<E> {
    Error::tree("this node was removed, or belongs to another document")
}
