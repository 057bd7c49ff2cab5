//! What a generated `Document` wraps: questions, and the ways through its tree.

use foldhash::HashMap;

use super::evaluator::Mode;
use super::forest::Forest;
use super::lock::Lock;
use super::upkeep::Upkeep;
use super::{Definition, Evaluator, LinkedTree, Outcome, Shared, Storage};
use crate::error::Error;
use crate::span::Span;
use crate::tree::{AnyRef, NodeId, Nonterminal, Ref};

/// An evaluator that owns its tree, and can be edited.
pub struct Document<'src, G: Definition<'src>> {
    /// What answers its questions.
    pub evaluator: Evaluator<'src, G>,
    /// From the first edit on. All that was computed before it is in use.
    pub(super) upkeep: Option<Upkeep>,
    /// How many elements an edited list has room for, by its link.
    pub(super) capacities: HashMap<u32, usize>,
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// A document in which nothing is computed yet.
    pub fn new(tree: LinkedTree<'src, G::Token>) -> Self {
        let mut document = Document::in_mode(tree, Mode::Plain);
        let nodes = document.forest().len();
        document.evaluator.graph.get_mut().memos.reserve(nodes);
        document
    }

    pub(super) fn in_mode(tree: LinkedTree<'src, G::Token>, mode: Mode) -> Self {
        Document {
            evaluator: Evaluator::new(Forest::new(tree), mode),
            upkeep: None,
            capacities: HashMap::default(),
        }
    }

    /// Asks for an attribute of a node. `others` are the references among its arguments.
    #[inline]
    pub fn ask<S: Nonterminal, T, Way: Storage>(
        &self,
        node: Ref<S>,
        others: &[Option<AnyRef>],
        question: impl Fn(&Evaluator<'src, G>, NodeId) -> Outcome<T, Way>,
    ) -> Result<Shared<G::Value, T>, Error<G::Failure>> {
        let forest = self.evaluator.forest.borrow();
        let node = forest.check(node.into())?;
        others.iter().flatten().try_for_each(|&other| forest.check(other).map(drop))?;
        drop(forest);
        self.evaluator.answer(|| question(&self.evaluator, node)).map(Shared::new)
    }

    /// How often a rule has been applied.
    pub fn rules_run(&self) -> u64 {
        self.evaluator.rules_run.get()
    }

    /// The root, which must be an `S`.
    pub fn root<S>(&self) -> Ref<S> {
        self.evaluator.reference(self.evaluator.root())
    }

    /// The root, whatever it is.
    pub fn any_root(&self) -> AnyRef {
        self.any_reference(self.evaluator.root())
    }

    pub(crate) fn any_reference(&self, node: NodeId) -> AnyRef {
        let forest = self.evaluator.forest.borrow();
        forest.reference::<()>(node).of_nonterminal(forest.nonterminal(node))
    }

    /// A node's span. That of a node which is not here is empty.
    #[inline]
    pub fn span(&self, node: AnyRef) -> Span {
        let forest = self.evaluator.forest.borrow();
        forest.check::<()>(node).map_or(Span::default(), |node| forest.shape().span(node))
    }

    /// All nodes of a nonterminal, parents first.
    pub fn all<S: Nonterminal>(&self) -> Vec<Ref<S>> {
        self.evaluator.forest.borrow().all()
    }

    /// The innermost node of a nonterminal whose span holds an offset, from `top` down.
    pub fn find<S: Nonterminal>(&self, top: AnyRef, offset: usize) -> Option<Ref<S>> {
        let forest = self.evaluator.forest.borrow();
        let shape = forest.shape();
        let holds = |&node: &NodeId| shape.span(node).range().contains(&offset);
        let below = |&node: &NodeId| forest.children(node).find(holds);
        std::iter::successors(forest.check::<()>(top).ok().filter(holds), below)
            .filter_map(|node| forest.typed(node))
            .last()
    }

    /// A node's children of one nonterminal.
    pub fn children<S: Nonterminal>(&self, node: AnyRef) -> Vec<Ref<S>> {
        let forest = self.evaluator.forest.borrow();
        let children = forest.check::<()>(node).into_iter().flat_map(|node| forest.children(node));
        children.filter_map(|child| forest.typed(child)).collect()
    }

    /// The nearest node of a nonterminal above a node.
    pub fn ancestor<S: Nonterminal>(&self, node: AnyRef) -> Option<Ref<S>> {
        let forest = self.evaluator.forest.borrow();
        std::iter::successors(forest.check::<()>(node).ok(), |&node| forest.above(node))
            .skip(1)
            .find_map(|node| forest.typed(node))
    }
}
