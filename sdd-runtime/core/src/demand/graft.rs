//! Takes in the trees that rules compute, and retires those that are out of date.

use foldhash::HashSet;

use super::evaluator::Mode;
use super::forest::{Forest, Graft, Retired, absent};
use super::lock::Lock;
use super::sites::Parent;
use super::stop::Reason;
use super::{Cloned, Definition, Evaluator, Held, Nodes, Outcome, Stop};
use crate::error::Error;
use crate::graph::{InstanceKind, label};
use crate::memos::{Dependency, Placement};
use crate::span::Span;
use crate::tree::{Builder, NodeId, Place};

/// How many computed trees may stand in one another. This stops forwarding that has no end.
const NESTING: u16 = 10_000;

/// A tree as its rule has built it: the builder, and what it has given for the root.
pub struct Draft<'src, T>(pub Builder<'src, T>, pub u32);

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// Takes in the computed tree with this number in the grammar.
    pub fn graft(
        &self,
        owner: NodeId,
        tree: usize,
        draft: Draft<'src, G::Token>,
    ) -> Outcome<Nodes, Cloned<true>> {
        let mut forest = self.forest.borrow_mut();
        if (self.mode == Mode::Replay || self.graph.borrow().is_settled())
            && let Some(known) = forest.graft(owner, tree)
        {
            return Ok(Held::Owned(Nodes::One(known.root)));
        }
        let grafted = forest.take_in_computed(owner, (tree, G::SEMANTICS.trees[tree].shares), &draft);
        let (new, mut copied) = grafted.map_err(|error| self.stop(Reason::Error(error)))?;
        if self.is_in_workspace() {
            self.graph.borrow_mut().observe(Dependency::placement(Placement::Span, owner.0));
        }
        // An edit of what was copied changes this tree.
        while let Some(node) = copied.pop() {
            self.watch(node);
            self.watch_spans(node);
            copied.extend(forest.shape().subtrees(node).map(|subtree| subtree.2));
        }
        if let Some(graft) = new {
            let grafts = forest.grafts.entry(owner).or_default();
            self.retired.borrow_mut().trees.extend(grafts.extract_if(.., |old| old.tree == tree));
            grafts.push(graft);
        }
        let root = forest.graft(owner, tree).expect("the tree is kept or new").root;
        Ok(Held::Owned(Nodes::One(root)))
    }

    /// The root of a computed tree. A later tree may get the same number, so the reader watches it.
    #[inline]
    pub fn root_of(&self, tree: &Nodes) -> NodeId {
        let root = tree.as_slice()[0];
        self.watch(root);
        root
    }

    /// Where an owner's computed tree has put a child, which needs that to inherit an attribute.
    pub fn host(&self, owner: NodeId, tree: usize, child: NodeId, attribute: &str) -> Result<Parent, Stop> {
        let forest = self.forest.borrow();
        forest.graft(owner, tree).and_then(|graft| graft.hosts.get(&child)).copied().ok_or_else(|| {
            let label = label(forest.shape(), (Place::Node(child), attribute, InstanceKind::Inherited));
            let production = forest.shape().production(owner).text;
            let message = format!(
                "{label} has no value: the tree that `{production}` computes has left this child out"
            );
            self.stop(Reason::Error(forest.error(child, message)))
        })
    }

    #[cold]
    pub(super) fn hide_retired(&self) {
        let Retired { trees, nodes } = &mut *self.retired.borrow_mut();
        nodes.extend(
            self.forest.borrow_mut().hide_all(trees.drain(..).filter_map(|graft| graft.own_root()).collect()),
        );
    }
}

impl Graft {
    /// The root, unless that is only a placed child.
    pub fn own_root(&self) -> Option<NodeId> {
        (!self.hosts.contains_key(&self.root)).then_some(self.root)
    }
}

impl<'src, T: Clone> Forest<'src, T> {
    pub fn graft(&self, owner: NodeId, tree: usize) -> Option<&Graft> {
        self.grafts.get(&owner)?.iter().find(|graft| graft.tree == tree)
    }

    /// Takes a node's computed trees from it, and returns their roots.
    pub fn take_grafts(&mut self, owner: NodeId) -> impl Iterator<Item = NodeId> + use<T> {
        self.grafts.remove(&owner).into_iter().flatten().filter_map(|graft| graft.own_root())
    }

    /// Hides some nodes, all below them, and the trees that those have computed. Returns them all.
    pub fn hide_all(&mut self, mut tops: Vec<NodeId>) -> Vec<NodeId> {
        let mut hidden = Vec::new();
        while let Some(top) = tops.pop() {
            let first = hidden.len();
            hidden.extend(self.below(top, |_| true));
            for &node in &hidden[first..] {
                self.hide(node);
                tops.extend(self.take_grafts(node));
            }
        }
        hidden
    }

    /// Returns the tree unless it repeats the owner's present one, and the tops of what was copied.
    fn take_in_computed<E>(
        &mut self,
        owner: NodeId,
        (tree, shares): (usize, &[u16]),
        draft: &Draft<'src, T>,
    ) -> Result<(Option<Graft>, Vec<NodeId>), Error<E>> {
        let (shape, nesting) = (self.shape(), self.nesting(owner) + 1);
        if nesting > NESTING {
            let production = shape.production(owner).text;
            let message =
                format!("{NESTING} computed trees stand in one another, the last from `{production}`");
            return Err(self.error(owner, message));
        }
        let shared = shares.iter().flat_map(|&child| shape.elements(owner, child.into()));
        let mut unplaced: HashSet<_> = shared.map(|&link| NodeId(link)).collect();
        let (first_new, span) = (shape.len(), shape.span(owner));
        let (top, copied) = self.append(&draft.0, (draft.1, span), |node| unplaced.remove(&node))?;

        // So all that rests on its nodes stays, as the predefined names of a whole program may.
        if self.graft(owner, tree).is_some_and(|old| self.is_repeated(old, top, first_new)) {
            self.discard_new();
            return Ok((None, copied));
        }
        let parent = Parent { node: owner, site: self.sites.computed(tree), element: 0 };
        let (root, mut hosts) = self.take_in(top, nesting);
        if top.index() < first_new {
            hosts.insert(root, parent);
        } else {
            self.linked_mut().set_parent(root, parent);
        }
        Ok((Some(Graft { tree, root, hosts }), copied))
    }

    /// Whether the nodes that were appended from `first_new` on are like a computed tree.
    fn is_repeated(&self, old: &Graft, top: NodeId, first_new: usize) -> bool {
        let (shape, mut pairs) = (self.shape(), vec![(old.root, top)]);
        while let Some((own, new)) = pairs.pop() {
            if new.index() < first_new || old.hosts.contains_key(&own) {
                if own != new {
                    return false;
                }
            } else if shape.is_alike(own, new) {
                pairs.extend(shape.subtrees(own).zip(shape.subtrees(new)).map(|(own, new)| (own.2, new.2)));
            } else {
                return false;
            }
        }
        true
    }

    /// Copies a builder's subtree to the end of the tree. A node that it has placed is linked if
    /// `shares` says so, and otherwise copied. Returns the root, and the tops of what was copied.
    pub fn append<E>(
        &mut self,
        builder: &Builder<'src, T>,
        root: (u32, Span),
        mut shares: impl FnMut(NodeId) -> bool,
    ) -> Result<(NodeId, Vec<NodeId>), Error<E>> {
        if builder.placed().into_iter().any(|node| self.check::<()>(node).is_err()) {
            return Err(absent());
        }
        let mut copied = Vec::new();
        let root = builder.copy_to(self.tree_mut(), root, &mut |tree, node| {
            if shares(node) {
                return Ok(node);
            }
            copied.push(node);
            tree.duplicate(node)
        });
        Ok((root.inspect_err(|_| self.discard_new())?, copied))
    }
}
