//! Attributes with parameters. Such an attribute is stored as a [`Callee`], which copying rules pass
//! on like any value. Most calls cost less than remembering them would. So a node answers a bounded
//! number directly, and remembers all further ones.

use std::cell::RefCell;
use std::collections::hash_map::Entry;
use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::HashMap;

use super::evaluator::EvaluatorOf;
use super::instance::{Bottom, Instance};
use super::lock::Lock;
use super::value::{OutcomeOf, Slot};
use super::{Access, AnyTable, Cloned, Definition, Evaluator, Outcome, Stop, Storage, Subject, Values};
use crate::memos::{Dependency, Key};
use crate::tree::NodeId;

/// How many calls a node answers directly.
const DIRECT: u8 = u8::MAX;
/// In a workspace a call counts as this many, since a remembered one spares its callers at each key.
const IN_WORKSPACE: u8 = 4;
/// One whose value owns memory counts as this many.
const HEAVY: u8 = 63;

/// The rule that answers an attribute's calls, and the node where it stands.
#[derive(Clone, Copy, PartialEq, Hash)]
pub struct Callee(u64);

/// Both are one word, so that functions return them in a register.
impl Callee {
    /// `function` numbers the rule among those of its signature.
    #[inline(always)]
    pub fn new(function: u32, node: NodeId) -> Self {
        Callee(u64::from(function) << 32 | u64::from(node.0))
    }

    /// The rule.
    #[inline(always)]
    pub fn function(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// The node.
    #[inline(always)]
    pub fn node(self) -> NodeId {
        NodeId(self.0 as u32)
    }
}

type ArgumentsOf<'src, S> = <<S as Signature<'src>>::Arguments as Values<'src>>::Type;

/// The types of the parameters and of the value, which some attributes have in common.
pub trait Signature<'src>: Sized + 'static {
    /// The grammar.
    type Grammar: Definition<'src>;
    /// The parameter, or the tuple of several.
    type Arguments: Values<'src, Grammar = Self::Grammar>;
    /// The value.
    type Answer: Values<'src, Grammar = Self::Grammar>;
    /// The number of its [`Calls`].
    const NUMBER: u16;

    /// Finds those among the grammar's tables.
    fn calls<'a>(tables: &'a <Self::Grammar as Definition<'src>>::Tables) -> &'a Calls<'src, Self>;
    /// As `Hash` does.
    fn hash(arguments: &ArgumentsOf<'src, Self>, hasher: &mut impl Hasher);
    /// What a function defines.
    fn subject(function: u32) -> Subject;
    /// The first value of a function that is circular.
    fn bottom(function: u32) -> Option<Bottom<'src, Self::Answer>>;
    /// Whether a function gives a constant.
    fn is_constant(function: u32) -> bool;
    /// Runs a function.
    fn run(
        evaluator: &Evaluator<'src, Self::Grammar>,
        callee: Callee,
        arguments: ArgumentsOf<'src, Self>,
    ) -> OutcomeOf<'src, Self::Answer>;
}

struct Call<'src, S: Signature<'src>> {
    callee: Callee,
    arguments: ArgumentsOf<'src, S>,
    slot: Slot<'src, S::Answer>,
    /// Another call with the same hash.
    next: Option<u32>,
}

struct Remembered<'src, S: Signature<'src>> {
    calls: Vec<Option<Call<'src, S>>>,
    vacant: Vec<u32>,
    by_hash: HashMap<u32, u32>,
}

/// The remembered calls of one signature.
pub struct Calls<'src, S: Signature<'src>>(RefCell<Remembered<'src, S>>);

impl<'src, S: Signature<'src>> Default for Calls<'src, S> {
    fn default() -> Self {
        Calls(RefCell::new(Remembered { calls: Vec::new(), vacant: Vec::new(), by_hash: HashMap::default() }))
    }
}

impl<'src, S: Signature<'src>> Remembered<'src, S> {
    #[inline]
    fn call(&mut self, index: u32) -> &mut Call<'src, S> {
        self.calls[index as usize].as_mut().expect("the call is in use")
    }

    #[inline]
    fn hash(&self, callee: Callee, arguments: &ArgumentsOf<'src, S>) -> u32 {
        let mut hasher = self.by_hash.hasher().build_hasher();
        callee.hash(&mut hasher);
        S::hash(arguments, &mut hasher);
        hasher.finish() as u32
    }

    #[inline]
    fn find_or_add(&mut self, callee: Callee, arguments: ArgumentsOf<'src, S>) -> u32 {
        let hash = self.hash(callee, &arguments);
        let first = self.by_hash.entry(hash);
        let next = if let Entry::Occupied(first) = &first { Some(*first.get()) } else { None };
        let mut candidate = next;
        while let Some(index) = candidate {
            let known = self.calls[index as usize].as_ref().expect("the call is in use");
            if known.callee == callee && S::Arguments::equal(&known.arguments, &arguments) {
                return index;
            }
            candidate = known.next;
        }
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.calls.push(None);
            self.calls.len() as u32 - 1
        });
        self.calls[index as usize] = Some(Call { callee, arguments, slot: Slot::Empty, next });
        first.insert_entry(index);
        index
    }

    fn remove(&mut self, index: u32) {
        let Call { callee, arguments, next, .. } =
            self.calls[index as usize].take().expect("the call is in use");
        self.vacant.push(index);
        let hash = self.hash(callee, &arguments);
        let mut before = self.by_hash[&hash];
        match next {
            Some(next) if before == index => _ = self.by_hash.insert(hash, next),
            None if before == index => _ = self.by_hash.remove(&hash),
            _ => {
                while self.call(before).next != Some(index) {
                    before = self.call(before).next.expect("the call is in its chain");
                }
                self.call(before).next = next;
            }
        }
    }
}

struct Remembering<'a, 'src, S: Signature<'src>> {
    calls: &'a Calls<'src, S>,
    index: u32,
    callee: Callee,
}

impl<'src, S: Signature<'src>> Clone for Remembering<'_, 'src, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'src, S: Signature<'src>> Copy for Remembering<'_, 'src, S> {}

impl<'src, S: Signature<'src>> Instance<'src> for Remembering<'_, 'src, S> {
    type Values = S::Answer;
    const IS_CALL: bool = true;

    #[inline]
    fn key(self) -> Key {
        Key { table: S::NUMBER, index: self.index, node: self.callee.node() }
    }

    #[inline]
    fn bottom(self) -> Option<Bottom<'src, S::Answer>> {
        S::bottom(self.callee.function())
    }

    #[inline]
    fn with_slot<R>(self, work: impl FnOnce(&mut Slot<'src, S::Answer>) -> R) -> R {
        work(&mut self.calls.0.borrow_mut().call(self.index).slot)
    }

    #[inline]
    fn run(self, evaluator: &EvaluatorOf<'src, S::Answer>) -> OutcomeOf<'src, S::Answer> {
        S::run(evaluator, self.callee, self.calls.arguments_at(self.index))
    }
}

impl<'src, S: Signature<'src>> Calls<'src, S> {
    fn arguments_at(&self, index: u32) -> ArgumentsOf<'src, S> {
        S::Arguments::clone(&self.0.borrow_mut().call(index).arguments)
    }

    fn at(&self, index: u32) -> Remembering<'_, 'src, S> {
        Remembering { calls: self, index, callee: self.0.borrow_mut().call(index).callee }
    }
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// Answers a rule's call.
    #[inline(always)]
    pub fn call<S: Signature<'src, Grammar = G>>(
        &self,
        callee: Callee,
        arguments: ArgumentsOf<'src, S>,
    ) -> OutcomeOf<'src, S::Answer> {
        self.call_rule::<S, false>(callee, arguments, |cx, _, arguments| S::run(cx, callee, arguments))
    }

    /// The same, after `find` has given the callee.
    #[inline(never)]
    pub fn call_found<S: Signature<'src, Grammar = G>>(
        &self,
        find: fn(&Self, NodeId, Access) -> Outcome<Callee, Cloned<true>>,
        node: NodeId,
        access: Access,
        arguments: ArgumentsOf<'src, S>,
    ) -> OutcomeOf<'src, S::Answer> {
        self.call::<S>(*find(self, node, access)?, arguments)
    }

    /// The same where the callee's rule is known. It `WATCHES` the callee's node if that has chosen the
    /// rule. Each way out is a last call, so that the function around this saves no registers.
    #[inline(always)]
    pub fn call_rule<S: Signature<'src, Grammar = G>, const WATCHES: bool>(
        &self,
        callee: Callee,
        arguments: ArgumentsOf<'src, S>,
        rule: impl FnOnce(&Self, NodeId, ArgumentsOf<'src, S>) -> OutcomeOf<'src, S::Answer>,
    ) -> OutcomeOf<'src, S::Answer> {
        let watch = || self.graph.borrow_mut().read_if_room(Dependency::node(callee.node()));
        let is_plain = G::IS_ONCE || !self.is_in_workspace() && (!WATCHES || watch());
        match is_plain && self.is_direct::<S>(callee, 1) {
            true => self.run_frameless(|| rule(self, callee.node(), arguments)),
            false => self.call_in_full::<S>(callee, arguments, WATCHES),
        }
    }

    #[inline(never)]
    fn call_in_full<S: Signature<'src, Grammar = G>>(
        &self,
        callee: Callee,
        arguments: ArgumentsOf<'src, S>,
        watches: bool,
    ) -> OutcomeOf<'src, S::Answer> {
        if watches {
            self.watch(callee.node());
        }
        self.check_callee(callee)?;
        match self.is_direct::<S>(callee, if self.is_in_workspace() { IN_WORKSPACE } else { 1 }) {
            true => self.run_frameless(|| S::run(self, callee, arguments)),
            false => self.remembered::<S>(callee, arguments),
        }
    }

    /// Whether a call goes unremembered. If so, it is counted.
    #[inline(always)]
    fn is_direct<S: Signature<'src, Grammar = G>>(&self, callee: Callee, weight: u8) -> bool {
        let weight = if <S::Answer as Values>::Storage::IS_CHEAP { weight } else { HEAVY };
        !self.call_needs_frame()
            && (S::is_constant(callee.function())
                || S::bottom(callee.function()).is_none() && self.count_call(callee.node(), weight))
    }

    /// While an edit renews a hub, a stored callee may be out of date. A call at a vacant node would be
    /// remembered for the next node with that number.
    #[inline(always)]
    fn check_callee(&self, callee: Callee) -> Result<(), Stop> {
        let is_gone = self.is_in_workspace() && !self.forest.borrow().is_present(callee.node());
        if is_gone { Err(self.absent()) } else { Ok(()) }
    }

    /// Returns whether the node has had a direct call left.
    #[inline(always)]
    fn count_call(&self, node: NodeId, weight: u8) -> bool {
        let forest = self.forest.borrow();
        let count = &forest.calls[node.index()];
        count.get().checked_add(weight).map(|sum| count.set(sum)).is_some()
    }

    /// Answers a call, and remembers it.
    #[inline(never)]
    pub fn remembered<S: Signature<'src, Grammar = G>>(
        &self,
        callee: Callee,
        arguments: ArgumentsOf<'src, S>,
    ) -> OutcomeOf<'src, S::Answer> {
        let calls = S::calls(&self.tables);
        let mut remembered = calls.0.borrow_mut();
        let index = remembered.find_or_add(callee, arguments);
        let slot = &remembered.call(index).slot;
        if let Some(answer) = slot.read(|memo| self.use_if_done(memo)) {
            return Ok(answer);
        }
        drop(remembered);
        self.forest.borrow().calls[callee.node().index()].set(DIRECT);
        let call = Remembering { calls, index, callee };
        self.update(&call, call.traits()).map(|()| call.value())
    }

    /// Answers a call to a circular attribute by its rule. The attribute has remembered it already.
    #[inline]
    pub fn delegated<S: Signature<'src, Grammar = G>>(
        &self,
        callee: Callee,
        arguments: ArgumentsOf<'src, S>,
    ) -> OutcomeOf<'src, S::Answer> {
        self.check_callee(callee)?;
        match S::bottom(callee.function()) {
            Some(_) => self.remembered::<S>(callee, arguments),
            None => S::run(self, callee, arguments),
        }
    }
}

impl<'src, S: Signature<'src>> AnyTable<'src, S::Grammar> for Calls<'src, S> {
    fn subject(&self, key: Key) -> Subject {
        S::subject(self.at(key.index).callee.function())
    }

    fn force(&self, evaluator: &Evaluator<'src, S::Grammar>, key: Key) -> Result<(), Stop> {
        let call = self.at(key.index);
        evaluator.update(&call, call.traits())
    }

    fn replay(&self, copy: &Evaluator<'src, S::Grammar>, key: Key) -> Result<(), Stop> {
        copy.remembered::<S>(self.at(key.index).callee, self.arguments_at(key.index)).map(drop)
    }

    fn forget(&self, key: Key) {
        self.0.borrow_mut().remove(key.index);
    }

    fn value(&self, key: Key) -> Option<<S::Grammar as Definition<'src>>::Value> {
        self.at(key.index).with_slot(|slot| S::Answer::erase(S::Answer::clone(slot.value()?)))
    }

    fn arguments(&self, key: Key) -> Option<<S::Grammar as Definition<'src>>::Value> {
        S::Arguments::erase(self.arguments_at(key.index))
    }

    fn has_calls(&self) -> bool {
        true
    }
}
