//! Iterates cycles to their least fixed point.
//!
//! As with Magnusson and Hedin, a circular instance that is read while it is open gives its bottom
//! value. What rests on that is provisional. Each strongly connected component is found as in
//! Tarjan's algorithm, and its first instance runs a worklist over it, so what it reads from other
//! components is final.

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::memo::{Owner, Progress, What};
use super::{Definition, Document, Outcome, State};
use crate::eval::planned;
use crate::graph::{Arguments, InstanceId, cycle_error};
use crate::{Error, ErrorKind};

/// How often one rule on a cycle may run again.
const ROUNDS: u32 = 10_000;
/// The `low` of a value that rests on no approximation.
pub(super) const FINAL: u32 = u32::MAX;

pub(super) struct Cycles<V> {
    /// How many circular instances have been opened. This numbers them.
    pub opened: u32,
    open: Vec<Entrance>,
    /// The provisional instances, in the order in which they first got a value.
    pub members: Vec<InstanceId>,
    approximations: HashMap<InstanceId, Approximation<V>>,
    /// The members that have read an approximation which has changed since.
    pending: VecDeque<InstanceId>,
    last_changed: InstanceId,
}

/// An open circular instance, and how long the lists were when it was opened.
#[derive(Clone, Copy)]
struct Entrance {
    instance: InstanceId,
    number: u32,
    members: usize,
    pending: usize,
}

struct Approximation<V> {
    value: Option<Rc<V>>,
    /// What any run has read. The last run alone may read nothing but the cycle itself.
    inputs: Vec<InstanceId>,
    readers: Vec<InstanceId>,
    runs: u32,
    is_pending: bool,
}

impl<V> Cycles<V> {
    pub fn new() -> Self {
        let (open, members, approximations, pending) = Default::default();
        Cycles { opened: 0, open, members, approximations, pending, last_changed: InstanceId(0) }
    }

    pub fn open(&mut self, instance: InstanceId) {
        self.opened = (self.opened + 1).min(FINAL - 1);
        self.open.push(Entrance {
            instance,
            number: self.opened,
            members: self.members.len(),
            pending: self.pending.len(),
        });
    }

    #[inline]
    pub fn close(&mut self, instance: InstanceId) {
        self.open.pop_if(|entrance| entrance.instance == instance);
    }

    fn approximation(&mut self, instance: InstanceId) -> &mut Approximation<V> {
        let new = || Approximation {
            value: None,
            inputs: Vec::new(),
            readers: Vec::new(),
            runs: 0,
            is_pending: false,
        };
        self.approximations.entry(instance).or_insert_with(new)
    }
}

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// The value so far of an instance on a cycle. Gives `None` for an ordinary instance that the
    /// cycle was entered through: its rule runs once more inside, where the cycle is cut.
    #[cold]
    pub(super) fn approximation(
        &self,
        instance: InstanceId,
        progress: Progress,
    ) -> Outcome<'src, G, Option<Rc<G::Value>>> {
        let mut state = self.state.borrow_mut();
        let bottom = state.bottom(instance);
        match progress {
            Progress::Open(number) if bottom.is_none() => {
                let is_cut = state.work.cycles.open.last().is_some_and(|entrance| entrance.number > number);
                return if is_cut { Ok(None) } else { Err(state.cycle_through(instance)) };
            }
            Progress::Open(low) | Progress::Provisional(low) => state.rest_on(low),
            _ => return Ok(None),
        }
        if let Some(known) = &state.work.cycles.approximation(instance).value {
            return Ok(Some(known.clone()));
        }
        // A bottom value reads nothing, so the state can stay borrowed.
        let node = state.memo[instance].node;
        let value = G::call(planned(bottom), &Arguments::Shared(&[]), self);
        let value = Some(Rc::new(value.map_err(|error| state.forest.tree.shape.fail(node, error))?));
        state.work.cycles.approximation(instance).value.clone_from(&value);
        Ok(value)
    }

    /// Ends the running instance, whose value rests on an approximation. The first of a component
    /// settles them all.
    #[cold]
    pub(super) fn iterate(&self, value: Rc<G::Value>) -> Outcome<'src, G, Rc<G::Value>> {
        self.state.borrow_mut().approximate(value);
        loop {
            let mut state = self.state.borrow_mut();
            let (frame, cycles) = (state.work.current(), &mut state.work.cycles);
            let first =
                cycles.open.last().filter(|own| own.instance == frame.instance && own.number <= frame.low);
            let Some(&entrance) = first else {
                let value = cycles.approximation(frame.instance).value.clone();
                state.work.close();
                state.rest_on(frame.low);
                return Ok(planned(value));
            };
            let Some(member) = cycles.pending.remove(entrance.pending) else {
                state.work.close();
                state.settle_members(entrance.members);
                return Ok(planned(state.memo[frame.instance].value.clone()));
            };
            let known = cycles.approximation(member);
            known.is_pending = false;
            if known.runs > ROUNDS {
                return Err(state.unsettled());
            }
            state.open(member, frame.low)?;
            drop(state);
            let value = self.apply(member)?;
            let mut state = self.state.borrow_mut();
            state.approximate(value);
            let low = state.work.current().low;
            state.work.close();
            state.rest_on(low);
        }
    }
}

impl<'src, G: Definition<'src>> State<'src, G> {
    /// The function for the bottom value, if the instance is circular.
    #[inline]
    pub(super) fn bottom(&self, instance: InstanceId) -> Option<u32> {
        match self.memo[instance].what {
            _ if !self.tables.has_bottoms || self.memo[instance].is_marker => None,
            What::Call(call) => self.bottom_of(self.memo.owner(self.memo.calls[call as usize].0)),
            _ => self.bottom_of(self.memo.owner(instance)),
        }
    }

    #[inline]
    pub(super) fn bottom_of(&self, (node, what): Owner) -> Option<u32> {
        let (What::Attribute(attribute), true) = (what, self.tables.has_bottoms) else { return None };
        self.tables.bottoms[usize::from(self.forest.nonterminal(node))][usize::from(attribute)]
    }

    fn rest_on(&mut self, low: u32) {
        if let Some(frame) = self.work.frames.last_mut() {
            frame.low = frame.low.min(low);
        }
    }

    /// Takes a provisional value of the running instance.
    fn approximate(&mut self, value: Rc<G::Value>) {
        let frame = self.work.current();
        let (instance, is_circular, cycles) =
            (frame.instance, self.bottom(frame.instance).is_some(), &mut self.work.cycles);
        let mut known: HashSet<_> = cycles.approximation(instance).inputs.iter().copied().collect();
        for input in self.work.reads.drain(frame.first_read..).filter(|&input| known.insert(input)) {
            cycles.approximation(instance).inputs.push(input);
            if self.memo[input].progress != Progress::Done {
                cycles.approximation(input).readers.push(instance);
            }
        }
        self.memo[instance].progress = Progress::Provisional(frame.low);

        let own = cycles.approximation(instance);
        own.runs += 1;
        let is_same = |old: &Rc<G::Value>| !self.memo[instance].is_marker && G::equal(old, &value);
        let has_changed = own.value.as_ref().is_some_and(|old| !is_same(old));
        let readers = if has_changed { own.readers.clone() } else { Vec::new() };
        own.value = Some(value);
        if own.runs == 1 {
            cycles.members.push(instance);
        }
        if has_changed && is_circular {
            cycles.last_changed = instance;
        }
        for reader in readers {
            if !std::mem::replace(&mut cycles.approximation(reader).is_pending, true) {
                cycles.pending.push_back(reader);
            }
        }
    }

    fn settle_members(&mut self, first: usize) {
        for member in self.work.cycles.members.split_off(first) {
            let Approximation { value, inputs, .. } =
                planned(self.work.cycles.approximations.remove(&member));
            self.memo.set_inputs(member, &inputs);
            self.settle(member, planned(value), true);
        }
    }

    fn cycle_through(&self, instance: InstanceId) -> Error<G::Failure> {
        let first = self.work.frames.iter().rposition(|frame| frame.instance == instance).unwrap_or(0);
        let cycle = self.work.frames[first..].iter().map(|frame| self.locate(frame.instance));
        cycle_error(cycle.collect(), self.forest.tree.shape.text)
    }

    fn unsettled(&self) -> Error<G::Failure> {
        let (instance, span) = self.locate(self.work.cycles.last_changed);
        Error::new(ErrorKind::Unsettled { instance, rounds: ROUNDS }, span, self.forest.tree.shape.text)
    }
}
