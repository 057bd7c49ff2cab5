//! Brings one instance up to date, and iterates cycles to their least fixed point.
//!
//! Circular attributes follow Magnusson and Hedin. Each strongly connected component is found as
//! in Tarjan's algorithm and iterated by its first instance, so what it reads from others is final.

use std::rc::Rc;

use foldhash::HashMap;

use super::memo::{Memo, Progress, What};
use super::{Definition, Document, Outcome, State};
use crate::eval::{CAN_GROW, grow, planned};
use crate::graph::{Arguments, InstanceId, cycle_error};
use crate::{Error, ErrorKind};

/// How often a cycle is iterated.
const ROUNDS: u32 = 10_000;
/// How many rules may wait for each other. This stops a recursion that has no end.
const DEPTH: usize = if CAN_GROW { 1 << 22 } else { 400 };
/// The `low` of a value that rests on no approximation.
const FINAL: u32 = u32::MAX;

/// The state of the question that is being answered.
pub(super) struct Work<V> {
    frames: Vec<Frame>,
    /// What the open instances have read so far.
    reads: Vec<InstanceId>,
    /// Spare lists for the arguments of rules.
    pub buffers: Vec<Vec<Rc<V>>>,
    pub rules_run: u64,
    /// The open circular instances.
    cycles: Vec<Iteration>,
    circular_opened: u32,
    approximations: HashMap<InstanceId, Rc<V>>,
    /// The provisional instances, with their inputs.
    members: Vec<(InstanceId, Vec<InstanceId>)>,
    /// What they have read in any round.
    cycle_reads: Vec<InstanceId>,
    /// How often an approximation has changed, and the latest one that has.
    changes: (u64, InstanceId),
}

struct Frame {
    instance: InstanceId,
    first_read: usize,
    /// The lowest number of an open circular instance that its value rests on.
    low: u32,
}

struct Iteration {
    instance: InstanceId,
    number: u32,
    rounds: u32,
    /// Where the lists stood when it was opened, and `changes` when its round began.
    members: usize,
    cycle_reads: usize,
    changes: u64,
}

impl<V> Default for Work<V> {
    fn default() -> Self {
        let (frames, reads, buffers, cycles, approximations, members, cycle_reads) = Default::default();
        let changes = (0, InstanceId(0));
        Work {
            frames,
            reads,
            buffers,
            rules_run: 0,
            cycles,
            circular_opened: 0,
            approximations,
            members,
            cycle_reads,
            changes,
        }
    }
}

impl<V> Work<V> {
    /// The instance whose rule is running.
    pub fn current(&self) -> Option<InstanceId> {
        self.frames.last().map(|frame| frame.instance)
    }

    /// Ends a question. What an error has left unfinished is computed when it is next asked for.
    pub fn abandon(&mut self, memo: &mut Memo<V>) {
        let open = self.frames.drain(..).map(|frame| frame.instance);
        for instance in open.chain(self.members.drain(..).map(|member| member.0)) {
            if memo[instance].progress != Progress::Done {
                memo[instance].progress = Progress::Stale;
            }
        }
        self.reads.clear();
        self.cycles.clear();
        self.cycle_reads.clear();
        self.circular_opened = 0;
        if !self.approximations.is_empty() {
            self.approximations = HashMap::default();
        }
    }

    fn rest_on(&mut self, low: u32) {
        if let Some(frame) = self.frames.last_mut() {
            frame.low = frame.low.min(low);
        }
    }

    #[inline]
    fn close(&mut self) {
        let Frame { instance, first_read, .. } = planned(self.frames.pop());
        self.reads.truncate(first_read);
        self.cycles.pop_if(|cycle| cycle.instance == instance);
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
        let may_be_right = self.state.borrow_mut().open(instance)?;
        if may_be_right && let Some(value) = self.verify(instance)? {
            return Ok(value);
        }
        loop {
            let value = self.apply(instance)?;
            if let Some(value) = self.state.borrow_mut().finish(instance, value)? {
                return Ok(value);
            }
        }
    }

    /// The value so far of an instance on a cycle. Gives `None` for an ordinary instance that the
    /// cycle was entered through: its rule runs once more inside, where the cycle is cut.
    #[cold]
    fn approximation(
        &self,
        instance: InstanceId,
        progress: Progress,
    ) -> Outcome<'src, G, Option<Rc<G::Value>>> {
        let mut state = self.state.borrow_mut();
        let bottom = state.bottom(instance);
        match progress {
            Progress::Open(number) if bottom.is_none() => {
                let is_cut = state.work.cycles.last().is_some_and(|cycle| cycle.number > number);
                return if is_cut { Ok(None) } else { Err(state.cycle_through(instance)) };
            }
            Progress::Open(low) | Progress::Provisional(low) => state.work.rest_on(low),
            _ => return Ok(None),
        }
        if let Some(known) = state.work.approximations.get(&instance) {
            return Ok(Some(known.clone()));
        }
        // A bottom value reads nothing, so the state can stay borrowed.
        let node = state.memo[instance].node;
        let value = G::call(planned(bottom), &Arguments::Shared(&[]), self);
        let value = Rc::new(value.map_err(|error| state.forest.tree.shape.fail(node, error))?);
        state.work.approximations.insert(instance, value.clone());
        Ok(Some(value))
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
                work.reads.truncate(planned(work.frames.last()).first_read);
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
    /// The function for the bottom value, if the instance is circular.
    #[inline]
    pub(super) fn bottom(&self, instance: InstanceId) -> Option<u32> {
        match self.memo[instance].what {
            _ if G::SEMANTICS.extensions.is_empty() || self.memo[instance].is_marker => None,
            What::Call(call) => self.attribute_bottom(self.memo.calls[call as usize].0),
            _ => self.attribute_bottom(instance),
        }
    }

    #[inline]
    pub(super) fn attribute_bottom(&self, instance: InstanceId) -> Option<u32> {
        let What::Attribute(attribute) = self.memo[instance].what else { return None };
        self.tables.bottoms[usize::from(self.forest.nonterminal(self.memo[instance].node))]
            [usize::from(attribute)]
    }

    /// Returns whether the old value is worth verifying.
    #[inline]
    fn open(&mut self, instance: InstanceId) -> Outcome<'src, G, bool> {
        if self.work.frames.len() >= DEPTH || self.memo.is_full() {
            return Err(self.past_limit(instance));
        }
        let is_circular = self.bottom(instance).is_some();
        let work = &mut self.work;
        if is_circular {
            work.circular_opened = (work.circular_opened + 1).min(FINAL - 1);
            let (members, cycle_reads) = (work.members.len(), work.cycle_reads.len());
            let (number, changes) = (work.circular_opened, work.changes.0);
            work.cycles.push(Iteration { instance, number, rounds: 0, members, cycle_reads, changes });
        }
        work.frames.push(Frame { instance, first_read: work.reads.len(), low: FINAL });
        let known = &mut self.memo[instance];
        let before = std::mem::replace(&mut known.progress, Progress::Open(work.circular_opened));
        Ok(before == Progress::Dirty && !known.is_on_cycle)
    }

    /// Takes what the rule has given. Gives `None` if it must run for another round.
    #[inline]
    fn finish(
        &mut self,
        instance: InstanceId,
        value: Rc<G::Value>,
    ) -> Outcome<'src, G, Option<Rc<G::Value>>> {
        let &Frame { first_read, low, .. } = planned(self.work.frames.last());
        // A cycle that was entered through it may have settled it from inside.
        if self.memo[instance].progress != Progress::Done {
            if low != FINAL {
                return self.finish_on_cycle(instance, value, low);
            }
            self.memo.set_inputs(instance, &self.work.reads[first_read..]);
            self.settle(instance, value, false);
        }
        self.work.close();
        Ok(self.memo[instance].value.clone())
    }

    #[cold]
    fn finish_on_cycle(
        &mut self,
        instance: InstanceId,
        value: Rc<G::Value>,
        low: u32,
    ) -> Outcome<'src, G, Option<Rc<G::Value>>> {
        let work = &mut self.work;
        let reads = work.reads.split_off(planned(work.frames.last()).first_read);
        work.cycle_reads.extend(&reads);
        work.members.push((instance, reads));
        let before = work.approximations.insert(instance, value.clone());
        let own = work.cycles.last_mut().filter(|cycle| cycle.instance == instance);
        if own.is_some() && before.is_some_and(|before| !G::equal(&before, &value)) {
            work.changes = (work.changes.0 + 1, instance);
        }
        let Some(cycle) = own.filter(|cycle| cycle.number <= low) else {
            self.memo[instance].progress = Progress::Provisional(low);
            work.close();
            work.rest_on(low);
            return Ok(Some(value));
        };

        let (members, mut reads) =
            (work.members.split_off(cycle.members), work.cycle_reads.split_off(cycle.cycle_reads));
        reads.sort_unstable();
        reads.dedup();
        if std::mem::replace(&mut cycle.changes, work.changes.0) != work.changes.0 {
            members.iter().for_each(|member| self.memo[member.0].progress = Progress::Stale);
            self.memo[instance].progress = Progress::Open(cycle.number);
            work.cycle_reads.append(&mut reads);
            planned(work.frames.last_mut()).low = FINAL;
            cycle.rounds += 1;
            return if cycle.rounds < ROUNDS { Ok(None) } else { Err(self.unsettled()) };
        }
        work.close();
        self.settle_cycle(members, &reads);
        Ok(self.memo[instance].value.clone())
    }

    /// A fixed point rests on what any round has read, so each member gets one more input for that.
    fn settle_cycle(&mut self, members: Vec<(InstanceId, Vec<InstanceId>)>, reads: &[InstanceId]) {
        let all = self.memo.add(self.forest.tree.root(), [What::Watch].into_iter());
        self.memo.set_inputs(all, reads);
        self.memo[all].progress = Progress::Done;
        for (member, mut inputs) in members.into_iter().rev() {
            if let Some(value) = self.work.approximations.remove(&member) {
                inputs.push(all);
                self.memo.set_inputs(member, &inputs);
                self.settle(member, value, true);
            }
        }
    }

    #[inline]
    fn settle(&mut self, instance: InstanceId, value: Rc<G::Value>, is_on_cycle: bool) {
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

    fn cycle_through(&self, instance: InstanceId) -> Error<G::Failure> {
        let first = self.work.frames.iter().rposition(|frame| frame.instance == instance).unwrap_or(0);
        let cycle = self.work.frames[first..].iter().map(|frame| self.locate(frame.instance));
        cycle_error(cycle.collect(), self.forest.tree.shape.text)
    }

    fn unsettled(&self) -> Error<G::Failure> {
        let (instance, span) = self.locate(self.work.changes.1);
        Error::new(ErrorKind::Unsettled { instance, rounds: ROUNDS }, span, self.forest.tree.shape.text)
    }

    #[cold]
    fn past_limit(&self, instance: InstanceId) -> Error<G::Failure> {
        let message = match self.memo.is_full() {
            true => "the document has 2^31 attribute instances or edges".into(),
            false => {
                format!("{DEPTH} rules are waiting for {}: a recursion has no end", self.locate(instance).0)
            }
        };
        self.forest.error(self.memo[instance].node, message)
    }
}
