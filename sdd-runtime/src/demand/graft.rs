//! Takes in the trees that rules compute, and removes those that are out of date.

use super::memo::What;
use super::nodes::{Parent, absent};
use super::{Definition, Document, Nodes, Outcome, State};
use crate::Subtree;
use crate::graph::InstanceId;
use crate::tree::{Builder, NodeId};

/// How many computed trees may stand in one another. This stops forwarding that has no end.
const NESTING: u16 = 10_000;

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// Takes in the tree that the running rule has built.
    pub fn graft<S>(&self, builder: &Builder<'src, G::Token>, root: Subtree<'_, S>) -> Nodes {
        let grafted = self.state.borrow_mut().graft(builder, root);
        let outcome = grafted.and_then(|(root, copied)| {
            for node in copied {
                let shape = self.state.borrow_mut().memo.marker(Some(node), None);
                self.demand(shape)?;
            }
            Ok(Nodes(vec![root]))
        });
        outcome.unwrap_or_else(|error| self.stop(error))
    }
}

impl<'src, G: Definition<'src>> State<'src, G> {
    /// Returns the root, and every node that was copied: an edit there changes this tree.
    fn graft<S>(
        &mut self,
        builder: &Builder<'src, G::Token>,
        root: Subtree<'_, S>,
    ) -> Outcome<'src, G, (NodeId, Vec<NodeId>)> {
        let rule = &self.memo[self.work.current().instance];
        let (owner, trees) = (rule.node, &self.definers(rule.node).trees);
        let tree = trees.iter().position(|tree| What::Local(tree.local) == rule.what).ok_or_else(absent)?;
        let (shape, nesting) = (&self.forest.tree.shape, self.forest[owner].nesting + 1);
        if nesting > NESTING {
            let production = shape.production(owner).text;
            let message =
                format!("{NESTING} computed trees stand in one another, the last from `{production}`");
            return Err(self.forest.error(owner, message));
        }
        let shared = trees[tree].shares.iter().flat_map(|&child| shape.elements(owner, child.into()));
        let mut unplaced: foldhash::HashSet<_> = shared.map(|&link| NodeId(link)).collect();
        let (first_new, span) = (shape.len(), shape.span(owner));
        let (root, copied) = self.copy_in(builder, (root, span), |node| unplaced.remove(&node))?;

        let parent = Parent::Computed { owner, tree: tree as u16 };
        let mut hosts = self.forest.take_in(nesting);
        if root.index() < first_new {
            hosts.push((root, parent))
        } else {
            self.forest[root].parent = parent
        }
        self.forest.hosts.extend(hosts.into_iter().map(|(child, host)| ((root, child), host)));
        let (mut pending, mut copied) = (copied, Vec::new());
        while let Some(node) = pending.pop() {
            copied.push(node);
            pending.extend(self.forest.tree.shape.subtrees(node).map(|subtree| subtree.2));
        }
        Ok((root, copied))
    }

    /// The root of the tree that a local has computed, unless that is only a placed child.
    pub(super) fn own_tree(&self, instance: InstanceId, value: &G::Value) -> Option<NodeId> {
        let (node, what) = (self.memo[instance].node, self.memo[instance].what);
        let is_tree = matches!(what, What::Local(local) if self.definers(node).trees.iter().any(|tree| tree.local == local));
        let root = is_tree.then(|| G::nodes(value)[0])?;
        matches!(self.forest[root].parent, Parent::Computed { owner, .. } if owner == node).then_some(root)
    }

    pub(super) fn remove_old_tree(&mut self, instance: InstanceId, old: &G::Value) {
        if let Some(root) = self.own_tree(instance, old) {
            self.remove(root);
        }
    }
}
