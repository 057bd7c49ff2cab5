//! A question from outside, and the error that it ends in.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::depth::Driver;
use super::forest::absent;
use super::lock::Lock;
use super::stop::{CALLS, Reason};
use super::{Definition, Evaluator, Stop};
use crate::error::{Error, ErrorKind};
use crate::graph::cycle_error;
use crate::memos::{MemoId, ROUNDS};
use crate::tree::NodeId;

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    #[cold]
    pub(super) fn stop(&self, reason: Reason<G::Failure>) -> Stop {
        self.reason.borrow_mut().get_or_insert(reason);
        Stop(())
    }

    /// A rule at this node has failed.
    #[cold]
    pub fn fail(&self, node: NodeId, error: G::Failure) -> Stop {
        let forest = self.forest.borrow();
        self.stop(Reason::Error(forest.located(ErrorKind::Rule(error), forest.shape().span(node))))
    }

    /// A reference has led to no node of its nonterminal.
    #[cold]
    pub fn absent(&self) -> Stop {
        self.stop(Reason::Error(absent()))
    }

    /// Runs a question. Whatever stops it, the evaluator stays fit for the next.
    #[inline]
    pub fn answer<T>(&self, question: impl Fn() -> Result<T, Stop>) -> Result<T, Error<G::Failure>> {
        if self.is_busy.get() {
            // A rule has got hold of its own document.
            return Ok(question().unwrap_or_else(|stop| resume_unwind(Box::new(stop))));
        }
        self.attempt(&question).or_else(|_| self.explain(&question))
    }

    #[inline]
    fn attempt<T>(&self, question: &impl Fn() -> Result<T, Stop>) -> Result<T, Stop> {
        self.stack.borrow_mut().restart();
        self.update_moves();
        self.allow_frameless();
        self.is_busy.set(true);
        let outcome = catch_unwind(AssertUnwindSafe(|| self.drive(question)));
        self.is_busy.set(false);
        match outcome {
            Ok(Ok(_)) => self.tidy(),
            Ok(Err(_)) => {}
            Err(_) => self.give_up(0),
        }
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Most instances have no frame. So to name those on a cycle, the question is traced.
    #[cold]
    fn explain<T>(&self, question: &impl Fn() -> Result<T, Stop>) -> Result<T, Error<G::Failure>> {
        if matches!(*self.reason.borrow(), Some(Reason::Cycle(_) | Reason::Limit)) && !self.is_traced() {
            self.give_up(0);
            self.is_traced.set(true);
            if let Ok(answer) = self.attempt(question) {
                self.give_up(0);
                return Ok(answer);
            }
        }
        Err(self.error())
    }

    fn error(&self) -> Error<G::Failure> {
        let (graph, forest) = (self.graph.borrow(), self.forest.borrow());
        let locate = |memo: MemoId| self.locate(graph.memos[memo].key);
        let (error, culprit) = match self.reason.take().expect("a stop has its reason") {
            Reason::Error(error) => (error, graph.frames.len().saturating_sub(1)),
            Reason::Cycle(memo) => {
                let first = graph.frames.iter().rposition(|frame| frame.memo == memo).unwrap_or(0);
                let cycle = graph.frames[first..].iter().map(|frame| frame.memo);
                let shown = cycle.filter(|&memo| !self.is_callee(graph.memos[memo].key));
                (cycle_error(shown.map(locate).collect(), forest.lines()), first)
            }
            Reason::Unsettled(memo) => {
                let (instance, span) = locate(memo);
                (forest.located(ErrorKind::Unsettled { instance, rounds: ROUNDS }, span), graph.frames.len())
            }
            Reason::Limit | Reason::Deferred => {
                let (frame, (name, span)) = (graph.current(), locate(graph.current().memo));
                let message = match frame.calls > CALLS {
                    true => format!("{CALLS} calls are waiting for {name}: does the recursion end?"),
                    false => "the document has 2^30 dependencies".into(),
                };
                (forest.located(ErrorKind::Tree { message }, span), 0)
            }
        };
        drop((graph, forest));
        self.give_up(culprit);
        error
    }

    #[cold]
    fn give_up(&self, culprit: usize) {
        self.graph.borrow_mut().abandon(culprit);
        self.reason.take();
        self.driver.set(Driver::default());
        self.is_careful.set(true);
        self.is_traced.set(self.mode.is_traced());
        self.direct_calls.set(0);
        self.tidy();
    }

    #[inline]
    fn tidy(&self) {
        self.graph.borrow_mut().reads.clear();
        self.stack.borrow_mut().shrink();
        if self.retired.borrow().has_trees() {
            self.hide_retired();
        }
    }
}
