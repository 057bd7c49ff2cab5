//! The topological sort: a depth-first search, started from each instance in the order of the
//! macro's walk. Where that walk is a complete plan, the result is the plan's own order, so
//! effects happen in the same order in every evaluator.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use super::{At, Definition, Graph, InstanceId};
use crate::schema::{Order, RuleEntry, Step, Walks};
use crate::tree::NodeId;

/// Hands each instance to `emit`, with the node that defines it, its rule and its inputs. In a
/// cycle, which `circular` turns into the error, each instance needs the next.
#[inline]
pub(super) fn topological<X>(
    graph: &Graph<'_>,
    start: u16,
    emit: impl FnMut(InstanceId, (NodeId, u32), &'static RuleEntry, &[InstanceId]) -> Result<(), X>,
    circular: fn(Vec<InstanceId>) -> X,
) -> Result<(), X> {
    match graph.semantics.order {
        Order::BottomUp(orders) => bottom_up(graph, orders, emit),
        Order::Walks(walks) => walk(graph, (walks, start), emit, circular),
    }
}

/// No rule needs anything but earlier rules and the nodes below, so there is nothing to search.
#[inline]
fn bottom_up<X>(
    graph: &Graph<'_>,
    orders: &[&[u16]],
    mut emit: impl FnMut(InstanceId, (NodeId, u32), &'static RuleEntry, &[InstanceId]) -> Result<(), X>,
) -> Result<(), X> {
    let mut inputs = Vec::new();
    for node in graph.shape.node_ids() {
        let at = graph.at(node);
        for &rule in orders[graph.shape.production_index(node)] {
            let rule = &at.rules[usize::from(rule)];
            inputs.clear();
            at.arguments(rule, &mut inputs);
            emit(at.instance(rule.target, 0), (node, 0), rule, &inputs)?;
        }
    }
    Ok(())
}

#[inline]
fn walk<X>(
    graph: &Graph<'_>,
    (walks, start): (Walks, u16),
    mut emit: impl FnMut(InstanceId, (NodeId, u32), &'static RuleEntry, &[InstanceId]) -> Result<(), X>,
    circular: fn(Vec<InstanceId>) -> X,
) -> Result<(), X> {
    let mut search = Search {
        graph,
        definitions: Vec::new(),
        states: vec![State::New; graph.count],
        stack: Vec::new(),
        inputs: Vec::new(),
        dropped: BTreeSet::new(),
        circular,
    };
    let steps_of = |at: &At<'_>, protocol: u32, visit: u16| {
        walks[protocol as usize][usize::from(at.syntax.alternative)][usize::from(visit)]
    };
    let mut at = graph.at(graph.shape.root);
    // The steps that remain at this node, and for a visit, the next element.
    let (mut steps, mut element, mut ancestors) = (steps_of(&at, start.into(), 0), 0, Vec::new());
    loop {
        match steps.split_first() {
            None => match ancestors.pop() {
                Some((parent, rest, next)) => (at, steps, element) = (graph.at(parent), rest, next),
                None => break,
            },
            Some((&Step::Rule(rule), rest)) => {
                let rule = &at.rules[usize::from(rule)];
                for element in 0..at.count(rule.target) {
                    search.apply(&at, rule, element, &mut emit)?;
                }
                steps = rest;
            }
            Some((&Step::Visit { child, protocol, visit, each }, rest)) => {
                let elements = at.elements(child);
                let Some(&link) = elements.get(element as usize) else {
                    steps = rest;
                    continue;
                };
                for &rule in each {
                    search.apply(&at, &at.rules[usize::from(rule)], element, &mut emit)?;
                }
                let is_last = element as usize + 1 == elements.len();
                ancestors.push(if is_last { (at.node, rest, 0) } else { (at.node, steps, element + 1) });
                graph.shape.prefetch(at.node);
                at = graph.at(NodeId(link));
                (steps, element) = (steps_of(&at, protocol, visit), 0);
            }
        }
    }
    // A plan has no step for the value that a chain has after a list, so that is left if unread.
    let mut rest = 0;
    while let Some(skipped) = search.states[rest..].iter().position(|&state| state == State::New) {
        rest += skipped;
        search.sort(InstanceId(rest as u32), &mut emit)?;
    }
    Ok(())
}

type Emit<'e, X> =
    dyn FnMut(InstanceId, (NodeId, u32), &'static RuleEntry, &[InstanceId]) -> Result<(), X> + 'e;

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    Open,
    Sorted,
}

/// Why the search goes to an instance.
#[derive(Clone, Copy)]
enum Reason {
    Needed,
    /// It is an effect, written before this one. The wish is dropped if it closes a cycle.
    Precedes(InstanceId),
}

#[derive(Clone, Copy)]
enum Task {
    Enter(InstanceId, Reason),
    Leave(InstanceId, Reason),
}

struct Search<'g, X> {
    graph: &'g Graph<'g>,
    /// Empty for as long as the walk's own order is topological.
    definitions: Vec<Definition>,
    states: Vec<State>,
    /// Its `Leave` tasks are the path from the start.
    stack: Vec<Task>,
    inputs: Vec<InstanceId>,
    /// Wishes are dropped for good, which keeps the search polynomial.
    dropped: BTreeSet<(InstanceId, InstanceId)>,
    circular: fn(Vec<InstanceId>) -> X,
}

impl<X> Search<'_, X> {
    /// Most often the walk has been to all inputs, and there is nothing to search.
    #[inline(always)]
    fn apply(
        &mut self,
        at: &At<'_>,
        rule: &'static RuleEntry,
        element: u32,
        emit: &mut impl FnMut(InstanceId, (NodeId, u32), &'static RuleEntry, &[InstanceId]) -> Result<(), X>,
    ) -> Result<(), X> {
        let instance = at.instance(rule.target, element);
        self.inputs.clear();
        at.inputs(rule, element, &mut self.inputs);
        let is_ready = rule.after.is_empty()
            && self.inputs.iter().all(|input| self.states[input.index()] == State::Sorted);
        match &mut self.states[instance.index()] {
            state @ State::New if is_ready => {
                *state = State::Sorted;
                emit(instance, (at.node, element), rule, &self.inputs)
            }
            State::New => self.sort(instance, emit),
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn sort(&mut self, start: InstanceId, emit: &mut Emit<'_, X>) -> Result<(), X> {
        if self.definitions.is_empty() {
            self.definitions = self.graph.definitions();
        }
        self.enter(start, Reason::Needed);
        while let Some(task) = self.stack.pop() {
            match task {
                Task::Leave(instance, _) => {
                    self.states[instance.index()] = State::Sorted;
                    let (node, rule) = self.find_inputs(instance);
                    emit(instance, node, rule, &self.inputs)?;
                }
                Task::Enter(instance, reason) => match (self.states[instance.index()], reason) {
                    (State::New, _) => self.enter(instance, reason),
                    (State::Open, Reason::Needed) => self.break_cycle(instance).map_err(self.circular)?,
                    _ => {}
                },
            }
        }
        Ok(())
    }

    fn find_inputs(&mut self, instance: InstanceId) -> ((NodeId, u32), &'static RuleEntry) {
        let definition = self.definitions[instance.index()];
        let rule = self.graph.rule(definition);
        self.inputs.clear();
        self.graph.at(definition.node).inputs(rule, definition.element, &mut self.inputs);
        ((definition.node, definition.element), rule)
    }

    fn enter(&mut self, instance: InstanceId, reason: Reason) {
        self.states[instance.index()] = State::Open;
        self.stack.push(Task::Leave(instance, reason));
        let ((node, _), rule) = self.find_inputs(instance);
        for &input in self.inputs.iter().rev() {
            if self.states[input.index()] != State::Sorted {
                self.stack.push(Task::Enter(input, Reason::Needed));
            }
        }
        for &slot in rule.after.iter().rev() {
            let earlier = self.graph.at(node).instance(slot, 0);
            if !self.dropped.contains(&(earlier, instance)) {
                self.stack.push(Task::Enter(earlier, Reason::Precedes(instance)));
            }
        }
    }

    /// Backs out of the latest wish on the cycle through `open`. Without one, the cycle is real.
    fn break_cycle(&mut self, open: InstanceId) -> Result<(), Vec<InstanceId>> {
        let mut cycle = Vec::new();
        while let Some(task) = self.stack.pop() {
            let Task::Leave(instance, reason) = task else { continue };
            self.states[instance.index()] = State::New;
            cycle.push(instance);
            if instance == open {
                break;
            }
            if let Reason::Precedes(later) = reason {
                self.dropped.insert((instance, later));
                return Ok(());
            }
        }
        cycle.reverse();
        Err(cycle)
    }
}
