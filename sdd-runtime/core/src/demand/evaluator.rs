//! The state of an evaluation on demand.

use std::cell::{Cell, RefCell};

use super::depth::Driver;
use super::forest::{Forest, Retired};
use super::frameless::Frameless;
use super::lock::Lock;
use super::stop::Reason;
use super::{AnyTable, Cloned, Definition, LinkedTree, Outcome, Stop, Targets, Values, owned};
use crate::eval::{CAN_GROW, Floor, HasStack, Stack, grow};
use crate::memos::{Dependency, Graph, Key, MemoId, Placement};
use crate::span::Span;
use crate::tree::{AnyRef, NodeId, Nonterminal, Ref};

/// What an evaluator is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// Questions, and edits unless the grammar [`IS_ONCE`](Definition::IS_ONCE).
    Plain,
    /// The same, where edits of the text also change spans.
    Workspace,
    /// An annotated tree. Every instance is stored.
    Trace,
    /// A trace of what a document has computed. It finds the computed trees in place.
    Replay,
}

impl Mode {
    pub fn is_traced(self) -> bool {
        matches!(self, Mode::Trace | Mode::Replay)
    }
}

/// Generated code calls back into it, so no part stays borrowed while a rule runs.
pub struct Evaluator<'src, G: Definition<'src>> {
    pub(super) mode: Mode,
    pub(super) forest: G::Lock<Forest<'src, G::Token>>,
    pub(super) graph: RefCell<Graph>,
    pub(super) tables: G::Tables,
    pub(super) stack: RefCell<Stack>,
    /// The stack's, at hand.
    pub(super) floor: Cell<Floor>,
    pub(super) reason: RefCell<Option<Reason<G::Failure>>>,
    pub(super) retired: RefCell<Retired>,
    /// Above this, a value with one reader goes unstored. One comparison thus also guards the stack.
    pub(super) floor_for_moves: Cell<Floor>,
    pub(super) is_traced: Cell<bool>,
    pub(super) rules_run: Cell<u64>,
    pub(super) frameless: Cell<Frameless>,
    /// How many calls without a frame wait for each other, if the stack cannot grow.
    pub(super) direct_calls: Cell<u32>,
    /// Whether every stored value needs a frame: for a fixed point, a driver, or the failures.
    pub(super) is_careful: Cell<bool>,
    /// Whether values may lie in their pages, as they do until an edit.
    pub(super) is_lending: bool,
    pub(super) is_busy: Cell<bool>,
    pub(super) driver: Cell<Driver>,
    /// The memo that the driver is about to run again.
    pub(super) resumed: Cell<Option<MemoId>>,
}

impl<'src, G: Definition<'src>> HasStack for &Evaluator<'src, G> {
    fn with_stack<R>(&mut self, work: impl FnOnce(&mut Stack) -> R) -> R {
        let result = work(&mut self.stack.borrow_mut());
        self.update_moves();
        result
    }
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    pub(super) fn new(forest: Forest<'src, G::Token>, mode: Mode) -> Self {
        let (stack, reason, retired, rules_run, direct_calls, is_busy, driver, resumed) = Default::default();
        Evaluator {
            mode,
            forest: Lock::new(forest),
            graph: RefCell::new(Graph::new(!G::IS_ONCE)),
            tables: G::Tables::default(),
            floor: Cell::new(Floor::PASSED),
            floor_for_moves: Cell::new(Floor::PASSED),
            is_traced: Cell::new(mode.is_traced()),
            stack,
            reason,
            retired,
            rules_run,
            frameless: Cell::new(Frameless::NONE),
            direct_calls,
            is_lending: mode == Mode::Plain,
            is_busy,
            is_careful: Cell::new(!CAN_GROW),
            driver,
            resumed,
        }
    }

    /// For `run` and `eval`.
    pub fn once(tree: LinkedTree<'src, G::Token>) -> Self {
        Evaluator::new(Forest::new(tree), Mode::Plain)
    }

    /// For `annotate`.
    pub fn tracing(tree: LinkedTree<'src, G::Token>) -> Self {
        Evaluator::new(Forest::new(tree), Mode::Trace)
    }

    /// Values are moved only while no rule can run a second time.
    #[inline]
    pub(super) fn update_moves(&self) {
        self.floor.set(self.stack.borrow().floor);
        if CAN_GROW && G::IS_ONCE {
            let moves = !self.is_traced() && !self.graph.borrow().cycles.is_iterating();
            self.floor_for_moves.set(if moves { self.floor.get() } else { Floor::PASSED });
        }
    }

    /// Whether every instance must be stored, so that it can be shown.
    #[inline(always)]
    pub fn is_traced(&self) -> bool {
        self.is_traced.get()
    }

    #[inline(always)]
    pub(super) fn is_in_workspace(&self) -> bool {
        !G::IS_ONCE && self.mode == Mode::Workspace
    }

    pub(super) fn table(&self, key: Key) -> &dyn AnyTable<'src, G> {
        G::table(&self.tables, key.table)
    }

    #[inline(always)]
    pub(super) fn is_low(&self) -> bool {
        self.floor.get().is_passed()
    }

    #[inline(always)]
    pub(super) fn on_segment<R>(&self, work: impl FnOnce() -> R) -> R {
        let outer = self.frameless.replace(Frameless::NONE);
        let result = grow(&mut &*self, |_| work());
        self.frameless.set(outer);
        result
    }

    /// Whether a stored value can be used. If so, it becomes an input of the running rule.
    #[inline(always)]
    pub(super) fn use_if_done(&self, memo: MemoId) -> bool {
        G::IS_ONCE && memo == MemoId::FINAL || self.graph.borrow_mut().use_if_right(memo)
    }

    /// Makes the running rule depend on a node's production, tokens and lists.
    #[inline(always)]
    pub fn watch(&self, node: NodeId) {
        if !G::IS_ONCE {
            self.depend_on(node);
        }
    }

    #[inline(never)]
    fn depend_on(&self, node: NodeId) {
        if !self.graph.borrow_mut().read_if_room(Dependency::node(node)) {
            self.make_room_and_depend_on(node);
        }
    }

    /// Apart, so that `depend_on` saves no registers.
    #[cold]
    #[inline(never)]
    fn make_room_and_depend_on(&self, node: NodeId) {
        self.graph.borrow_mut().reads.reserve(1);
        self.depend_on(node);
    }

    /// The same for a rule that reads an inherited value, if the node can get another ancestor.
    #[inline(always)]
    pub fn watch_ancestors(&self, node: NodeId) {
        if self.is_in_workspace() {
            self.depend_on(node);
        }
    }

    /// Makes the running rule depend on the spans of a node and its children, if those can change.
    #[inline(always)]
    pub fn watch_spans(&self, node: NodeId) {
        if self.is_in_workspace() {
            self.depend_on_spans(node);
        }
    }

    #[cold]
    #[inline(never)]
    fn depend_on_spans(&self, node: NodeId) {
        self.graph.borrow_mut().observe(Dependency::placement(Placement::Spans, node.0));
    }

    /// The root.
    pub fn root(&self) -> NodeId {
        self.forest.borrow().tree.root()
    }

    /// `X.ref`
    #[inline(always)]
    pub fn reference<S>(&self, node: NodeId) -> Ref<S> {
        self.forest.borrow().reference(node)
    }

    /// The node that a reference leads to.
    #[inline(always)]
    fn follow<S: Nonterminal>(&self, reference: Ref<S>) -> Result<NodeId, Stop> {
        self.proceed()?;
        let reference = AnyRef::from(reference);
        if self.forest.borrow().can_follow(reference) { Ok(reference.node) } else { Err(self.absent()) }
    }

    /// The same for the node of the running rule, or one that it has at hand. Only an edit of the text
    /// can take that away from under the rule, or give it other ancestors.
    #[inline(always)]
    pub fn reach<S: Nonterminal, T: Targets<S>>(
        &self,
        reference: Ref<S>,
        is_inherited: bool,
    ) -> Result<NodeId, Stop> {
        if T::IS_AT_HAND && !self.is_in_workspace() {
            return self.proceed().map(|()| reference.id());
        }
        let node = self.follow(reference)?;
        // An inherited value may be found far above, and still goes when this node does.
        if is_inherited {
            self.watch(node);
        }
        Ok(node)
    }

    /// `node->span`
    #[inline(always)]
    pub fn span<S: Nonterminal>(&self, reference: Ref<S>) -> Outcome<Span, Cloned<true>> {
        let node = self.follow(reference)?;
        self.watch(node);
        self.watch_spans(node);
        owned(self.forest.borrow().shape().span(node))
    }

    /// Stops if a closure has gone on with a stand-in for a value.
    #[inline(always)]
    pub fn proceed(&self) -> Result<(), Stop> {
        if cfg!(not(panic = "unwind")) && self.reason.borrow().is_some() { Err(Stop(())) } else { Ok(()) }
    }
}

pub(super) type EvaluatorOf<'src, V> = Evaluator<'src, <V as Values<'src>>::Grammar>;
