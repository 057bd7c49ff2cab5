//! Brings one stored value up to date.

use super::evaluator::EvaluatorOf;
use super::stop::{CALLS, Reason};
use super::value::{HeldOf, OutcomeOf, Slot};
use super::{Definition, Evaluator, Stop, Values};
use crate::eval::CAN_GROW;
use crate::memos::{Check, FINAL, Iteration, Key, MemoId, Read, Renewal, Status};
use crate::tree::NodeId;

/// Gives the first value of a circular attribute at a node.
pub type Bottom<'src, V> = for<'t> fn(&EvaluatorOf<'t, 'src, V>, NodeId) -> OutcomeOf<'src, V>;

/// An attribute at a node, or a call: what has a slot, and a rule to fill it.
pub(super) trait Instance<'src>: Copy {
    type Values: Values<'src>;
    const IS_CALL: bool;

    fn key(self) -> Key;
    fn bottom(self) -> Option<Bottom<'src, Self::Values>>;
    fn with_slot<R>(self, work: impl FnOnce(&mut Slot<'src, Self::Values>) -> R) -> R;
    fn run(self, evaluator: &EvaluatorOf<'_, 'src, Self::Values>) -> OutcomeOf<'src, Self::Values>;
}

/// What is left to do for a memo that has been asked for before.
enum Task {
    Recall,
    StartFromBottom,
    Run,
    /// Run it in the frame that it has already.
    Resume,
}

impl<'src, G: Definition<'src>> Evaluator<'_, 'src, G> {
    /// An instance's value, which becomes an input of the running rule.
    #[inline(never)]
    pub(super) fn evaluate<I>(&self, instance: I) -> OutcomeOf<'src, I::Values>
    where
        I: Instance<'src, Values: Values<'src, Grammar = G>>,
    {
        if CAN_GROW && self.is_low() {
            self.on_segment(|| self.evaluate_here(instance))
        } else if !CAN_GROW && self.is_anchored() {
            self.drive(|| self.evaluate_here(instance))
        } else {
            self.evaluate_here(instance)
        }
    }

    #[inline(never)]
    fn evaluate_here<I>(&self, instance: I) -> OutcomeOf<'src, I::Values>
    where
        I: Instance<'src, Values: Values<'src, Grammar = G>>,
    {
        let is_circular = instance.bottom().is_some();
        let (memo, is_new) = instance.with_slot(|slot| match *slot {
            Slot::Pending(memo) | Slot::Full(memo, _) => (memo, false),
            Slot::Empty => {
                let memo = self.graph.borrow_mut().memos.add(instance.key());
                *slot = Slot::Pending(memo);
                (memo, true)
            }
        });
        match if is_new { Task::Run } else { self.task(memo, is_circular)? } {
            Task::Recall => return Ok(recall(instance)),
            Task::StartFromBottom => return self.start_from_bottom(instance, memo),
            Task::Run => self.open(memo, I::IS_CALL, is_circular)?,
            Task::Resume => {}
        }
        self.rules_run.set(self.rules_run.get() + 1);
        let (frameless, was_careful) = (self.frameless.get(), self.is_careful.get());
        if CAN_GROW && !self.is_traced() {
            self.frameless.set(0);
        }
        self.is_careful.set(was_careful || is_circular);
        let outcome = instance.run(self).and_then(|value| self.end(instance, (memo, is_new), value));
        self.frameless.set(frameless);
        self.is_careful.set(was_careful);
        outcome
    }

    #[inline(always)]
    fn end<I>(
        &self,
        instance: I,
        (memo, is_new): (MemoId, bool),
        value: HeldOf<'src, I::Values>,
    ) -> OutcomeOf<'src, I::Values>
    where
        I: Instance<'src, Values: Values<'src, Grammar = G>>,
    {
        let mut graph = self.graph.borrow_mut();
        if graph.current().low != FINAL || graph.is_settled() {
            drop(graph);
            return self.end_on_cycle(instance, value);
        }
        instance.with_slot(|slot| {
            if !is_new {
                let may_be_large = I::Values::MAY_BE_LARGE;
                let is_compared = !may_be_large || graph.comparisons.is_due(memo, instance.key().table);
                let has_changed =
                    !slot.value().is_some_and(|old| is_compared && I::Values::equal(old, &value));
                let graph = &mut *graph;
                graph.memos.renew(memo, Renewal { has_changed, may_be_large }, &mut graph.comparisons);
            }
            Ok(slot.fill(graph.finish(is_new), value))
        })
    }

    #[inline(always)]
    fn open(&self, memo: MemoId, is_call: bool, is_circular: bool) -> Result<(), Stop> {
        let mut graph = self.graph.borrow_mut();
        if graph.open(memo, is_call, is_circular) > CALLS || graph.memos.is_full() {
            return Err(self.stop(Reason::Limit));
        } else if !CAN_GROW && self.driver.get().is_too_deep(graph.frames.len()) {
            return Err(self.stop(Reason::Deferred));
        }
        Ok(())
    }

    #[inline(never)]
    fn task(&self, memo: MemoId, is_circular: bool) -> Result<Task, Stop> {
        if !CAN_GROW && self.resumed.take() == Some(memo) {
            return Ok(Task::Resume);
        }
        let status = self.graph.borrow().memos.status(memo);
        match status {
            // A trace must have a frame for each instance on a cycle, and a check has none.
            Status::Dirty if !self.is_traced() => self.verify(memo)?,
            Status::Failed => {
                let culprit = self.graph.borrow().culprits[&memo];
                self.force(culprit)?;
            }
            _ => {}
        }
        let mut graph = self.graph.borrow_mut();
        Ok(match graph.memos.status(memo) {
            _ if graph.use_if_done(memo) => Task::Recall,
            _ if graph.cycles.is_rerun(memo) => Task::Run,
            // A cycle was entered through it. Its rule runs once more inside, where the cycle is cut.
            Status::Open if !is_circular && graph.cycles.is_cut(graph.memos[memo].number) => Task::Run,
            Status::Open if !is_circular => return Err(self.stop(Reason::Cycle(memo))),
            Status::Open | Status::Provisional => {
                graph.rest_on(memo);
                if graph.cycles.is_approximated(memo) { Task::Recall } else { Task::StartFromBottom }
            }
            _ => Task::Run,
        })
    }

    /// Makes a dirty memo done if no input has changed, and otherwise stale. The inputs are asked in
    /// the order in which the rule read them, so none is computed that it would no longer read.
    fn verify(&self, memo: MemoId) -> Result<(), Stop> {
        let mut graph = self.graph.borrow_mut();
        let (outer, edge) = (graph.checks.len(), graph.memos[memo].inputs.start);
        graph.checks.push(Check { memo, edge });
        while let Some(&Check { memo, edge }) = graph.checks[outer..].last() {
            if graph.memos.status(memo) != Status::Dirty || edge == graph.memos[memo].inputs.end {
                if graph.memos.status(memo) == Status::Dirty {
                    graph.memos.set_status(memo, Status::Done);
                }
                graph.checks.pop();
                continue;
            }
            if let Read::Memo(input) = graph.memos.edges[edge as usize].unpack() {
                if graph.memos.status(input) == Status::Dirty {
                    let edge = graph.memos[input].inputs.start;
                    graph.checks.push(Check { memo: input, edge });
                    continue;
                } else if matches!(graph.memos.status(input), Status::Stale | Status::Failed) {
                    drop(graph);
                    self.force(input)?;
                    graph = self.graph.borrow_mut();
                }
                if graph.memos.status(input) != Status::Done && graph.memos.status(memo) == Status::Dirty {
                    graph.memos.set_status(memo, Status::Stale);
                }
            }
            graph.checks.last_mut().expect("a check is running").edge += 1;
        }
        Ok(())
    }

    /// Evaluates a memo of any type, without making it an input.
    pub(super) fn force(&self, memo: MemoId) -> Result<(), Stop> {
        let (key, reads) = {
            let graph = self.graph.borrow();
            (graph.memos[memo].key, graph.reads.len())
        };
        let force = || self.table(key).force(self, key);
        if !CAN_GROW && self.driver.get().has_room(self.graph.borrow().frames.len()) {
            self.drive(force)?;
        } else {
            force()?;
        }
        self.graph.borrow_mut().reads.truncate(reads);
        Ok(())
    }

    #[cold]
    fn start_from_bottom<I>(&self, instance: I, memo: MemoId) -> OutcomeOf<'src, I::Values>
    where
        I: Instance<'src, Values: Values<'src, Grammar = G>>,
    {
        let value = instance.bottom().expect("it is circular")(self, instance.key().node)?;
        self.graph.borrow_mut().store_approximation(memo);
        // The rules on a cycle run again, so no value can be moved into one.
        self.update_moves();
        Ok(instance.with_slot(|slot| slot.fill(memo, value)))
    }

    #[cold]
    fn end_on_cycle<I>(&self, instance: I, value: HeldOf<'src, I::Values>) -> OutcomeOf<'src, I::Values>
    where
        I: Instance<'src, Values: Values<'src, Grammar = G>>,
    {
        let mut graph = self.graph.borrow_mut();
        let memo = graph.current().memo;
        if graph.is_settled() {
            graph.close();
            graph.use_if_done(memo);
            return Ok(recall(instance));
        }
        instance.with_slot(|slot| {
            let old = slot.value().filter(|_| graph.cycles.is_approximated(memo));
            graph.approximate(
                old.is_some_and(|old| !I::Values::equal(old, &value)),
                instance.bottom().is_some(),
            );
            slot.fill(memo, value);
        });
        drop(graph);
        self.iterate()?;
        Ok(recall(instance))
    }

    fn iterate(&self) -> Result<(), Stop> {
        loop {
            let next = self.graph.borrow_mut().iterate();
            match next {
                Iteration::Rerun(member) => self.force(member)?,
                Iteration::Unsettled(memo) => return Err(self.stop(Reason::Unsettled(memo))),
                Iteration::Ended => break,
            }
        }
        self.update_moves();
        Ok(())
    }
}

fn recall<'src, I: Instance<'src>>(instance: I) -> HeldOf<'src, I::Values> {
    instance.with_slot(|slot| slot.read(|_| true)).expect("it is computed")
}
