//! Brings one instance up to date.

use std::rc::Rc;

use super::cycles::{Cycles, FINAL};
use super::memo::{Memo, Progress, What};
use super::{Definition, Document, Outcome, State};
use crate::Error;
use crate::eval::{CAN_GROW, grow, planned};
use crate::graph::{Input, InstanceId};

/// How many calls with arguments may wait for each other. Only those can recurse without end.
const CALLS: u32 = 1 << 17;
/// How many rules may wait for each other where the stack cannot grow.
const SHALLOW: usize = 400;

/// The state of the question that is being answered.
pub(super) struct Work<V> {
    pub frames: Vec<Frame>,
    /// What the open instances have read so far.
    pub reads: Vec<InstanceId>,
    /// Spare lists for the arguments of rules.
    pub buffers: Vec<Vec<Input<V>>>,
    pub cycles: Cycles<V>,
    pub rules_run: u64,
}

/// An open instance.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub instance: InstanceId,
    pub first_read: usize,
    /// The lowest number of a circular instance whose approximation its value rests on.
    pub low: u32,
    /// How many of the open instances, up to this one, are calls.
    calls: u32,
}

impl<V> Work<V> {
    pub fn new() -> Self {
        Work {
            frames: Vec::new(),
            reads: Vec::new(),
            buffers: Vec::new(),
            cycles: Cycles::new(),
            rules_run: 0,
        }
    }

    /// The instance whose rule is running.
    #[inline]
    pub fn current(&self) -> Frame {
        *planned(self.frames.last())
    }

    /// Ends a question. What an error has left unfinished is computed when it is next asked for.
    #[inline]
    pub fn abandon(&mut self, memo: &mut Memo<V>) {
        self.reads.clear();
        if self.frames.is_empty() {
            return self.cycles.opened = 0;
        }
        let cycles = std::mem::replace(&mut self.cycles, Cycles::new());
        for instance in self.frames.drain(..).map(|frame| frame.instance).chain(cycles.members) {
            if memo[instance].progress != Progress::Done {
                memo[instance].progress = Progress::Stale;
            }
        }
    }

    #[inline]
    pub fn close(&mut self) {
        let Frame { instance, first_read, .. } = planned(self.frames.pop());
        self.reads.truncate(first_read);
        self.cycles.close(instance);
    }
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// An instance's value. It becomes an input of the rule that is running.
    #[inline]
    pub(super) fn demand(&self, instance: InstanceId) -> Outcome<'src, G, Rc<G::Value>> {
        {
            let State { memo, work, .. } = &mut *self.state.borrow_mut();
            work.reads.push(instance);
            if let (Progress::Done, Some(value)) = (memo[instance].progress, &memo[instance].value) {
                return Ok(value.clone());
            }
        }
        if CAN_GROW && self.stack.borrow().is_low() {
            return grow(&mut &*self, |this| this.evaluate(instance));
        }
        self.evaluate(instance)
    }

    fn evaluate(&self, instance: InstanceId) -> Outcome<'src, G, Rc<G::Value>> {
        let progress = self.state.borrow().memo[instance].progress;
        if let Progress::Open(_) | Progress::Provisional(_) = progress
            && let Some(approximation) = self.approximation(instance, progress)?
        {
            return Ok(approximation);
        }
        let may_be_right = self.state.borrow_mut().open(instance, FINAL)?;
        if may_be_right && let Some(value) = self.verify(instance)? {
            return Ok(value);
        }
        let value = self.apply(instance)?;
        let mut state = self.state.borrow_mut();
        let Frame { first_read, low, .. } = state.work.current();
        // A cycle that was entered through it may have settled it from inside.
        if state.memo[instance].progress != Progress::Done {
            if low != FINAL {
                drop(state);
                return self.iterate(value);
            }
            let State { memo, work, .. } = &mut *state;
            memo.set_inputs(instance, &work.reads[first_read..]);
            state.settle(instance, value, false);
        }
        state.work.close();
        Ok(planned(state.memo[instance].value.clone()))
    }

    /// Gives the old value if no input has changed. They are asked in the order in which the rule
    /// read them, so none is computed that the rule would no longer read.
    #[inline(never)]
    fn verify(&self, instance: InstanceId) -> Outcome<'src, G, Option<Rc<G::Value>>> {
        let (inputs, verified) = {
            let known = &self.state.borrow().memo[instance];
            (known.inputs.clone(), known.verified)
        };
        for edge in inputs {
            let input = self.state.borrow().memo.input(edge);
            self.demand(input)?;
            let State { memo, work, .. } = &mut *self.state.borrow_mut();
            if memo[input].progress != Progress::Done || memo[input].changed > verified {
                work.reads.truncate(work.current().first_read);
                return Ok(None);
            }
        }
        let State { memo, work, .. } = &mut *self.state.borrow_mut();
        work.close();
        (memo[instance].progress, memo[instance].verified) = (Progress::Done, memo.revision);
        Ok(memo[instance].value.clone())
    }
}

impl<'src, G: Definition<'src>> State<'src, G> {
    /// Returns whether the old value is worth verifying.
    #[inline]
    pub(super) fn open(&mut self, instance: InstanceId, low: u32) -> Outcome<'src, G, bool> {
        let is_call = matches!(self.memo[instance].what, What::Call(_));
        let calls = self.work.frames.last().map_or(0, |frame| frame.calls) + u32::from(is_call);
        if calls > CALLS || self.memo.is_full() || !CAN_GROW && self.work.frames.len() >= SHALLOW {
            return Err(self.past_limit(instance, calls));
        }
        if self.bottom(instance).is_some() {
            self.work.cycles.open(instance);
        }
        let (work, known) = (&mut self.work, &mut self.memo[instance]);
        work.frames.push(Frame { instance, first_read: work.reads.len(), low, calls });
        let before = std::mem::replace(&mut known.progress, Progress::Open(work.cycles.opened));
        // An old value on a cycle could justify itself.
        Ok(before == Progress::Dirty && !known.is_on_cycle)
    }

    #[inline]
    pub(super) fn settle(&mut self, instance: InstanceId, value: Rc<G::Value>, is_on_cycle: bool) {
        let revision = self.memo.revision;
        let known = &mut self.memo[instance];
        (known.progress, known.verified, known.is_on_cycle) = (Progress::Done, revision, is_on_cycle);
        let is_same = |old: &Rc<G::Value>| Rc::ptr_eq(old, &value) || G::equal(old, &value);
        if known.is_marker || !known.value.as_ref().is_some_and(is_same) {
            known.changed = revision;
            if let Some(old) = known.value.replace(value) {
                self.remove_old_tree(instance, &old);
            }
        }
    }

    #[cold]
    fn past_limit(&self, instance: InstanceId, calls: u32) -> Error<G::Failure> {
        let name = self.locate(instance).0;
        let message = if calls > CALLS {
            format!("{CALLS} calls are waiting for {name}: does the recursion end?")
        } else if self.memo.is_full() {
            "the document has 2^31 attribute instances or edges".into()
        } else {
            format!("{SHALLOW} rules are waiting for {name}, and this target's stack cannot grow")
        };
        self.forest.error(self.memo[instance].node, message)
    }
}
