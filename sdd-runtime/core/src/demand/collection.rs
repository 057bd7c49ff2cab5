//! Collections. One walk of the tree finds the targets of all contributions to a collection.

use std::fmt;

use super::forest::Forest;
use super::lock::Lock;
use super::{CloneOf, Cloned, Collects, Definition, Evaluator, Held, Outcome, Stop};
use crate::memos::Dependency;
use crate::schema::{Occurrence, Symbol};
use crate::tree::{NodeId, Ref};

/// The targets of a contribution, or the root of a computed tree.
#[derive(Clone, PartialEq)]
pub enum Nodes {
    /// The usual case, which needs no allocation.
    One(NodeId),
    /// Any other number.
    Many(Vec<NodeId>),
}

impl Nodes {
    #[inline]
    pub(super) fn as_slice(&self) -> &[NodeId] {
        match self {
            Nodes::One(node) => std::slice::from_ref(node),
            Nodes::Many(nodes) => nodes,
        }
    }
}

impl CloneOf<Nodes> {
    /// It mostly has one node.
    pub const IS_CHEAP: bool = true;
}

impl fmt::Debug for Nodes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = f.debug_list();
        self.as_slice().iter().for_each(|node| _ = list.entry(&format_args!("#{}", node.0)));
        list.finish()
    }
}

/// The left side of a contribution.
#[inline]
pub fn targets<const COLLECTION: u16, S: Collects<COLLECTION>>(
    targets: impl IntoIterator<Item = Ref<S>>,
) -> Nodes {
    let mut targets = targets.into_iter().map(Ref::id).fuse();
    match (targets.next(), targets.next()) {
        (Some(only), None) => Nodes::One(only),
        (first, second) => Nodes::Many(first.into_iter().chain(second).chain(targets).collect()),
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Contribution {
    target: NodeId,
    node: NodeId,
    rule: u32,
}

/// All contributions to one collection: by target, and then in source order.
#[derive(Clone, PartialEq)]
pub struct Contributions(Vec<Contribution>);

impl Contributions {
    /// Notes that a rule at a node contributes to some targets.
    #[inline]
    pub fn add(&mut self, node: NodeId, rule: u32, targets: &Nodes) {
        self.0.extend(targets.as_slice().iter().map(|&target| Contribution { target, node, rule }));
    }

    /// The node and the rule of each contribution to a target.
    #[inline]
    pub fn of(&self, target: NodeId) -> impl ExactSizeIterator<Item = (NodeId, u32)> {
        let own = &self.0[self.0.partition_point(|other| other.target < target)..];
        let count = own.iter().take_while(|other| other.target == target).count();
        own[..count].iter().map(|own| (own.node, own.rule))
    }
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// Lets each node of the document's own tree `add` its contributions, if its production `contributes`.
    #[inline]
    pub fn contributions(
        &self,
        contributes: fn(usize) -> bool,
        add: impl Fn(NodeId, &mut Contributions) -> Result<(), Stop>,
    ) -> Outcome<Contributions, Cloned<false>> {
        let mut graph = self.graph.borrow_mut();
        if graph.is_tracked {
            graph.reads.push(Dependency::ALL_NODES);
        }
        drop(graph);
        let contributors = in_source_order(&self.forest.borrow(), contributes);
        let mut contributions = Contributions(Vec::with_capacity(contributors.len()));
        contributors.into_iter().try_for_each(|node| add(node, &mut contributions))?;
        contributions.0.sort_by_key(|contribution| contribution.target);
        Ok(Held::Owned(contributions))
    }
}

/// A node counts as standing just after the first symbol of its body, which suits left and right
/// recursion alike.
fn in_source_order<T: Clone>(forest: &Forest<'_, T>, is_wanted: fn(usize) -> bool) -> Vec<NodeId> {
    let shape = forest.shape();
    let (mut found, mut pending) = (Vec::new(), vec![(shape.root, false)]);
    while let Some((node, is_due)) = pending.pop() {
        if is_due {
            found.push(node);
            continue;
        }
        forest.for_each_child(node, |child| pending.push((child, false)));
        if is_wanted(shape.production_index(node)) {
            let starts_with_subtree =
                matches!(shape.production(node).body, [Occurrence(Symbol::Nonterminal(_), _), ..]);
            let before = if starts_with_subtree { shape.elements(node, 0).len() } else { 0 };
            pending.insert(pending.len() - before, (node, true));
        }
    }
    found
}
