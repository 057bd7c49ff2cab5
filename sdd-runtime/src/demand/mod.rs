//! Evaluation on demand. It runs the graph evaluator's rules, but finds each edge when a value is
//! asked for, remembers values and edges, and after an edit computes only what has changed.

mod apply;
mod cycles;
mod edit;
mod evaluate;
mod graft;
mod memo;
mod nodes;
mod record;
mod support;
mod tables;

use std::cell::{Cell, RefCell};
use std::fmt::Debug;
use std::hash::Hasher;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

pub use support::*;

use crate::eval::{Climber, Stack};
use crate::graph::Arguments;
use crate::schema::Semantics;
use crate::tree::{Cursor, NodeId, Tree};
use crate::{Error, Nonterminal, Ref, Span};
use evaluate::Work;
use memo::{Memo, What};
use nodes::{Forest, Parent};
use tables::Tables;

/// A grammar's generated functions.
pub trait Definition<'src>: Sized {
    /// The value of any token.
    type Token: Clone;
    /// The value of any attribute.
    type Value: Clone + Debug;
    /// The grammar's `error` type.
    type Failure;
    /// The rules.
    const SEMANTICS: &'static Semantics;
    /// What stands where only the edges matter.
    const UNIT: Self::Value;

    /// Runs a rule.
    fn call(
        function: u32,
        inputs: &Arguments<'_, Self::Value>,
        document: &Document<'src, Self>,
    ) -> Result<Self::Value, Self::Failure>;
    /// Takes a value from the tree.
    fn read(reader: u32, node: Cursor<'_, 'src, Self::Token>) -> Self::Value;
    /// Values of a type without `PartialEq` are never equal.
    fn equal(left: &Self::Value, right: &Self::Value) -> bool;
    /// Hashes the arguments of a parameterised attribute.
    fn hash(arguments: &Self::Value, hasher: &mut impl Hasher);
    /// The targets of a contribution, or the root of a computed tree.
    fn nodes(value: &Self::Value) -> &[NodeId];
}

type Outcome<'src, G, T> = Result<T, Error<<G as Definition<'src>>::Failure>>;

/// What a generated `Document` wraps. Rules call back into it, so no borrow is held while one runs.
pub struct Document<'src, G: Definition<'src>> {
    state: RefCell<State<'src, G>>,
    stack: RefCell<Stack>,
    is_evaluating: Cell<bool>,
    /// The error that is unwinding through rules.
    stopped: RefCell<Option<Error<G::Failure>>>,
}

struct State<'src, G: Definition<'src>> {
    tables: Tables,
    forest: Forest<'src, G::Token>,
    memo: Memo<G::Value>,
    work: Work<G::Value>,
}

impl<'src, G: Definition<'src>> Climber for &Document<'src, G> {
    fn with_stack<R>(&mut self, work: impl FnOnce(&mut Stack) -> R) -> R {
        work(&mut self.stack.borrow_mut())
    }
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// A document in which nothing is computed yet.
    pub fn new(tree: Tree<'src, G::Token>) -> Self {
        let tables = Tables::new(tree.shape.syntax, G::SEMANTICS);
        let state = State { tables, forest: Forest::new(tree), memo: Memo::new(G::UNIT), work: Work::new() };
        let (stack, is_evaluating, stopped) = Default::default();
        Document { state: RefCell::new(state), stack, is_evaluating, stopped }
    }

    /// An attribute of a node, for these arguments if it has parameters.
    #[inline]
    pub fn get<S: Nonterminal, T>(
        &self,
        node: Ref<S>,
        attribute: u16,
        arguments: Option<G::Value>,
        typed: fn(&G::Value) -> &T,
    ) -> Outcome<'src, G, Shared<G::Value, T>> {
        Ok(Shared::new(self.value(node.into(), attribute, arguments)?, typed))
    }

    fn value(
        &self,
        node: AnyRef,
        attribute: u16,
        arguments: Option<G::Value>,
    ) -> Outcome<'src, G, Rc<G::Value>> {
        let owner = (self.state.borrow().forest.check(node)?, What::Attribute(attribute));
        let demand = || self.demand_with(owner, arguments.as_ref());
        if self.is_evaluating.get() { demand() } else { self.answer(demand) }
    }

    /// Runs a question from outside. Whatever stops it, the document stays fit for the next.
    #[inline(never)]
    fn answer<T>(&self, demand: impl FnOnce() -> Outcome<'src, G, T>) -> Outcome<'src, G, T> {
        self.is_evaluating.set(true);
        self.stack.borrow_mut().restart();
        let outcome = catch_unwind(AssertUnwindSafe(demand));
        self.is_evaluating.set(false);
        let State { memo, work, .. } = &mut *self.state.borrow_mut();
        work.abandon(memo);
        outcome.unwrap_or_else(|panic| self.stopped.take().map_or_else(|| resume_unwind(panic), Err))
    }

    /// Takes an error out through the rule that has met it at a `->`. It unwinds, as salsa does,
    /// since `->` can stand in any closure.
    #[cold]
    pub fn stop(&self, error: Error<G::Failure>) -> ! {
        if cfg!(not(panic = "unwind")) {
            panic!("an attribute that a rule reads with `->` has failed, which needs `panic = \"unwind\"`");
        }
        self.stopped.replace(Some(error));
        resume_unwind(Box::new(()))
    }

    /// How often a rule has been applied.
    pub fn rules_run(&self) -> u64 {
        self.state.borrow().work.rules_run
    }

    /// The root, which must be an `S`.
    pub fn root<S>(&self) -> Ref<S> {
        Ref::new(self.state.borrow().forest.tree.root())
    }

    /// A node's span. That of a node which is not here is empty.
    pub fn span(&self, node: AnyRef) -> Span {
        let forest = &self.state.borrow().forest;
        forest.check::<()>(node).map_or(Span::default(), |node| forest.tree.shape.span(node))
    }

    /// All nodes of a nonterminal, parents first.
    pub fn all<S: Nonterminal>(&self) -> Vec<Ref<S>> {
        let forest = &self.state.borrow().forest;
        forest.below(forest.tree.root()).filter_map(|node| forest.typed(node)).collect()
    }

    /// The innermost node of a nonterminal whose span holds an offset.
    pub fn find<S: Nonterminal>(&self, offset: usize) -> Option<Ref<S>> {
        let forest = &self.state.borrow().forest;
        let shape = &forest.tree.shape;
        let holds = |&node: &NodeId| shape.span(node).range().contains(&offset);
        let below = |&node: &NodeId| shape.subtrees(node).map(|subtree| subtree.2).find(holds);
        std::iter::successors(Some(shape.root).filter(holds), below)
            .filter_map(|node| forest.typed(node))
            .last()
    }

    /// A node's children of one nonterminal.
    pub fn children<S: Nonterminal>(&self, node: AnyRef) -> Vec<Ref<S>> {
        let forest = &self.state.borrow().forest;
        let subtrees = forest.check::<()>(node).into_iter().flat_map(|node| forest.tree.shape.subtrees(node));
        subtrees.filter_map(|subtree| forest.typed(subtree.2)).collect()
    }

    /// The nearest node of a nonterminal above a node.
    pub fn ancestor<S: Nonterminal>(&self, node: AnyRef) -> Option<Ref<S>> {
        let forest = &self.state.borrow().forest;
        let above = |&node: &NodeId| match forest[node].parent {
            Parent::Child { node, .. } | Parent::Computed { owner: node, .. } => Some(node),
            Parent::None | Parent::Removed => None,
        };
        std::iter::successors(forest.check::<()>(node).ok(), above)
            .skip(1)
            .find_map(|node| forest.typed(node))
    }
}
