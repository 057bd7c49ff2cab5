//! The user's edits, and what each makes out of date.

use super::forest::Forest;
use super::lock::Lock;
use super::sites::Site;
use super::upkeep::{Upkeep, with_slack};
use super::{Definition, Document};
use crate::error::Error;
use crate::eval::CAN_GROW;
use crate::memos::Dependency;
use crate::schema::{Repeat, Symbol};
use crate::span::Span;
use crate::tree::{AnyRef, Builder, NodeId, Nonterminal, Ref, Subtree};

type Edited<'src, G, T> = Result<T, Error<<G as Definition<'src>>::Failure>>;

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// Gives a node another production and other children. It keeps its identity and its span.
    pub fn replace<S>(
        &mut self,
        node: AnyRef,
        builder: &Builder<'src, G::Token>,
        subtree: Subtree<'_, S>,
    ) -> Edited<'src, G, ()> {
        let node = self.editable(node)?;
        let span = self.forest().shape().span(node);
        let new = self.add(builder, subtree, span)?;
        self.begin_edit();
        let forest = self.forest();
        let mut old: Vec<_> = forest.take_grafts(node).collect();
        old.extend(forest.children(node));
        self.remove_all(old);
        self.forget_values(&[node]);
        self.invalidate(Dependency::ALL_NODES);
        self.forest().overwrite(node, new);
        Ok(())
    }

    /// Changes the `nth` token of a terminal among a node's children.
    pub fn set_token(
        &mut self,
        node: AnyRef,
        (terminal, nth): (u16, usize),
        lexeme: &'src str,
        value: G::Token,
    ) -> Edited<'src, G, ()> {
        let node = self.editable(node)?;
        let forest = &*self.forest();
        let shape = forest.shape();
        let body = shape.production(node).body.iter().enumerate();
        let places =
            body.filter(|(_, occurrence)| matches!(occurrence.0, Symbol::Token(own) if own == terminal));
        let mut leaves =
            places.flat_map(|(child, _)| (0..shape.elements(node, child).len()).map(move |at| (child, at)));
        let Some((child, element)) = leaves.nth(nth) else {
            let (production, name) =
                (shape.production(node).text, shape.syntax.terminals[usize::from(terminal)].name);
            return Err(forest.error(node, format!("this `{production}` has no `{name}` at index {nth}")));
        };
        forest.tree.check_size()?;
        self.begin_edit();
        self.forest().tree_mut().set_leaf(node, child, element, lexeme, value);
        self.forest().linked_mut().refresh(node);
        self.invalidate(Dependency::node(node));
        Ok(())
    }

    /// Puts an element at `index` into the `nth` list of `S` in a node's body.
    pub fn insert<S: Nonterminal>(
        &mut self,
        node: AnyRef,
        (nth, index): (usize, usize),
        builder: &Builder<'src, G::Token>,
        subtree: Subtree<'_, S>,
    ) -> Edited<'src, G, Ref<S>> {
        let node = self.editable(node)?;
        let forest = &*self.forest();
        let shape = forest.shape();
        let production = shape.production(node);
        let refuse = |why: String| Err(forest.error(node, format!("this `{}` {why}", production.text)));
        let mut lists = production.body.iter().enumerate().filter(|(_, occurrence)| {
            occurrence.1 != Repeat::Once
                && matches!(occurrence.0, Symbol::Nonterminal(own) if own == S::NUMBER)
        });
        let Some((child, list)) = lists.nth(nth) else {
            return refuse(format!("has no list of `{}` at index {nth}", S::NAME));
        };
        let elements = shape.elements(node, child);
        if index > elements.len() {
            let count = elements.len();
            return refuse(format!("has {count} of `{}`, so none can go to index {index}", S::NAME));
        } else if list.1 == Repeat::Optional && !elements.is_empty() {
            return refuse(format!("has its `{}` already", S::NAME));
        }
        let offset = match (elements.get(index), elements.last()) {
            (Some(&next), _) => shape.span(NodeId(next)).start(),
            (None, Some(&last)) => shape.span(NodeId(last)).end(),
            (None, None) => shape.span(node).start(),
        };
        let new = self.add(builder, subtree, Span::new(offset, offset))?;
        self.begin_edit();
        self.splice(node, child, index, Some(new));
        Ok(self.forest().reference(new))
    }

    /// Takes an element out of its list.
    pub fn remove(&mut self, element: AnyRef) -> Edited<'src, G, ()> {
        let old = self.editable(element)?;
        let forest = &*self.forest();
        let (shape, parent) = (forest.shape(), forest.parent(old));
        let refuse = |why: &str| Err(forest.error(old, format!("this node cannot be removed: {why}")));
        let Site::Child(child) = forest.sites.site(parent.site) else { return refuse("it is the root") };
        match (shape.production(parent.node).body[child].1, shape.elements(parent.node, child).len()) {
            (Repeat::Once, _) => return refuse("it is in no list"),
            (repeat, 1) if repeat.needs_element() => return refuse("its list needs an element"),
            _ => forest.tree.check_size()?,
        }
        let index = shape.elements(parent.node, child).iter().take_while(|&&link| link != old.0).count();
        self.begin_edit();
        self.splice(parent.node, child, index, None);
        self.remove_all(vec![old]);
        Ok(())
    }

    pub(super) fn forest(&mut self) -> &mut Forest<'src, G::Token> {
        self.evaluator.forest.get_mut()
    }

    fn editable(&mut self, node: AnyRef) -> Edited<'src, G, NodeId> {
        let node = self.forest().check(node)?;
        match self.forest().nesting(node) {
            0 => Ok(node),
            _ => Err(self.forest().error(node, "a node of a computed tree cannot be edited".into())),
        }
    }

    fn add<S>(
        &mut self,
        builder: &Builder<'src, G::Token>,
        root: Subtree<'_, S>,
        span: Span,
    ) -> Edited<'src, G, NodeId> {
        let (root, _) = self.forest().append(builder, (builder.child(root), span), |_| false)?;
        Ok(self.forest().take_in(root, 0).0)
    }

    /// Nothing can fail after this.
    pub(super) fn begin_edit(&mut self) {
        self.evaluator.graph.get_mut().begin_edit();
        self.evaluator.is_careful.set(!CAN_GROW);
        if std::mem::take(&mut self.evaluator.is_lending) {
            let nodes = self.forest().len();
            G::stop_lending(&mut self.evaluator.tables, nodes);
        }
        self.reverse_edges();
        let retired = std::mem::take(&mut self.evaluator.retired.get_mut().nodes);
        self.free(retired);
        self.clear_away();
    }

    pub(super) fn reverse_edges(&mut self) {
        let memos = &mut self.evaluator.graph.get_mut().memos;
        if memos.readers.is_none() {
            memos.reverse_edges();
        }
    }

    fn clear_away(&mut self) {
        let (tables, forest) = (&self.evaluator.tables, self.evaluator.forest.get_mut());
        let memos = &mut self.evaluator.graph.get_mut().memos;
        let upkeep = self.upkeep.get_or_insert_with(|| Upkeep::new(memos, forest.tree.size()));
        if memos.count() > upkeep.memo_limit || memos.edges.len() > upkeep.edge_limit {
            memos.collect(
                |key| G::table(tables, key.table).has_calls(),
                |key| G::table(tables, key.table).forget(key),
            );
            upkeep.allow_growth(memos);
        }
        if forest.tree.size() > upkeep.link_limit {
            let present = forest.shape().node_ids().filter(|&node| forest.is_present(node));
            #[cfg(feature = "workspace")]
            let present = present.chain(forest.parked_nodes());
            let present: Vec<_> = present.collect();
            let linked = forest.linked_mut();
            linked.tree.compact(&present);
            present.into_iter().for_each(|node| linked.refresh(node));
            self.capacities.clear();
            upkeep.link_limit = with_slack(forest.tree.size());
        }
    }

    pub(super) fn invalidate(&mut self, changed: Dependency) {
        self.evaluator.graph.get_mut().memos.invalidate(changed);
    }

    /// Inserts an element, or removes one.
    pub(super) fn splice(&mut self, node: NodeId, child: usize, index: usize, new: Option<NodeId>) {
        // Its computed trees may have links to the element.
        self.remove_computed_trees(node);
        self.invalidate(Dependency::node(node));
        self.invalidate(Dependency::ALL_NODES);

        let (forest, capacities) = (self.evaluator.forest.get_mut(), &mut self.capacities);
        let tree = forest.tree_mut();
        let (link, len) = (tree.shape.link(node, child), tree.shape.elements(node, child).len());
        if capacities.get(&link).is_none_or(|&capacity| capacity == len) {
            let capacity = len + len / 4 + 2;
            capacities.insert(tree.move_list(node, child, capacity), capacity);
        }
        tree.splice(node, child, index, new);
        forest.linked_mut().adopt(node);
    }

    pub(super) fn remove_computed_trees(&mut self, owner: NodeId) {
        let trees = self.forest().take_grafts(owner).collect();
        self.remove_all(trees);
    }

    /// Removes some nodes, all below them, and the trees that those have computed.
    pub(super) fn remove_all(&mut self, tops: Vec<NodeId>) {
        let hidden = self.forest().hide_all(tops);
        self.free(hidden);
    }

    pub(super) fn free(&mut self, hidden: Vec<NodeId>) {
        self.forget_values(&hidden);
        hidden.into_iter().for_each(|node| self.forest().vacate(node));
    }

    pub(super) fn forget_values(&mut self, nodes: &[NodeId]) {
        let tables = &self.evaluator.tables;
        self.evaluator.graph.get_mut().memos.clear(nodes, |key| G::table(tables, key.table).forget(key));
    }
}
