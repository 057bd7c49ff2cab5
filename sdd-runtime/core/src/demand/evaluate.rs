//! Brings one stored value up to date.

use super::instance::{AnyInstance, Origin, Traits};
use super::lock::Lock;
use super::stop::{CALLS, Reason};
use super::{Definition, Evaluator, Stop};
use crate::eval::CAN_GROW;
use crate::memos::{Check, FINAL, Iteration, MemoId, Read, Status};

/// What is left to do for a memo that has been asked for before.
enum Task {
    Recall,
    StartFromBottom,
    Run,
    /// Run it in the frame that it has already.
    Resume,
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// Puts an instance's value into its slot, and makes it an input of the running rule. It is not
    /// generic, which spares the user's build a copy for each type.
    #[inline(never)]
    pub(super) fn update(&self, instance: &dyn AnyInstance<'src, G>, traits: Traits) -> Result<(), Stop> {
        if CAN_GROW && self.is_low() {
            self.on_segment(|| self.update_here(instance, traits))
        } else if !CAN_GROW && self.is_anchored() {
            self.drive(|| self.update_here(instance, traits))
        } else {
            self.update_here(instance, traits)
        }
    }

    #[inline(never)]
    fn update_here(&self, instance: &dyn AnyInstance<'src, G>, traits: Traits) -> Result<(), Stop> {
        let (memo, is_new) = instance.memo(&mut self.graph.borrow_mut().memos);
        match if is_new { Task::Run } else { self.task(memo, traits.is_circular)? } {
            Task::Recall => return Ok(()),
            Task::StartFromBottom => return self.start_from_bottom(instance, memo),
            Task::Run => self.open(memo, traits.is_call, traits.is_circular)?,
            Task::Resume => {}
        }
        self.rules_run.set(self.rules_run.get() + 1);
        let (frameless, was_careful) = (self.frameless.get(), self.is_careful.get());
        self.is_careful.set(was_careful || traits.is_circular);
        self.allow_frameless();
        let mut is_provisional = false;
        let outcome = instance.compute(self, Origin::Rule, &mut |is_equal| {
            let graph = &mut *self.graph.borrow_mut();
            if graph.is_settled() {
                graph.close();
                graph.use_if_done(memo);
                return None;
            }
            is_provisional = graph.current().low != FINAL;
            if is_provisional {
                let has_changed = graph.cycles.is_approximated(memo) && is_equal() == Some(false);
                graph.approximate(has_changed, traits.is_circular);
                return Some(memo);
            } else if !is_new {
                graph.renew(memo, traits.may_be_large, is_equal);
            }
            Some(graph.finish(is_new))
        });
        let outcome = if is_provisional { self.iterate() } else { outcome };
        self.frameless.set(frameless);
        self.is_careful.set(was_careful);
        outcome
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

    /// Whether a memo's rule must run again, and nothing else is the matter with it.
    #[inline(always)]
    pub(super) fn is_stale(&self, memo: MemoId) -> Result<bool, Stop> {
        let status = || self.graph.borrow().memos.status(memo);
        if status() == Status::Dirty {
            self.verify(memo)?;
        }
        Ok(status() == Status::Stale)
    }

    /// Makes a dirty memo done if no input has changed, and otherwise stale. The inputs are asked in
    /// the order in which the rule read them, so none is computed that it would no longer read.
    #[inline(never)]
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
                } else if matches!(graph.memos.status(input), Status::Stale | Status::Failed)
                    && self.forest.borrow().is_present(graph.memos[input].key.node)
                {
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
    fn start_from_bottom(&self, instance: &dyn AnyInstance<'src, G>, memo: MemoId) -> Result<(), Stop> {
        instance.compute(self, Origin::Bottom, &mut |_| Some(memo))?;
        self.graph.borrow_mut().store_approximation(memo);
        // The rules on a cycle run again, so no value can be moved into one.
        self.update_moves();
        Ok(())
    }

    #[cold]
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
