//! The topological sort: a depth-first search, started from each instance in the order of the
//! macro's walk. Where that walk is a complete plan, the result is the plan's own order, so
//! effects happen in the same order in every evaluator.

use std::collections::HashSet;

use super::{Graph, InstanceId};
use crate::schema::Step;
use crate::tree::NodeId;

/// The order, or a cycle in which each instance needs the next.
pub(super) fn topological(graph: &Graph<'_>) -> Result<Vec<InstanceId>, Vec<InstanceId>> {
    let count = graph.definitions.len();
    let mut search = Search {
        graph,
        states: vec![State::New; count],
        order: Vec::with_capacity(count),
        stack: Vec::new(),
        inputs: Vec::new(),
        dropped: HashSet::new(),
    };
    let steps_of = |node, protocol: u32, visit: u16| {
        let alternative = usize::from(graph.shape.production(node).alternative);
        Frame {
            node,
            steps: graph.semantics.walks[protocol as usize][alternative][usize::from(visit)],
            element: 0,
        }
    };
    let mut walk = vec![steps_of(graph.shape.root(), 0, 0)];
    while let Some(frame) = walk.last_mut() {
        let node = frame.node;
        let target = |rule: u16| graph.rules(node).1[usize::from(rule)].target;
        match frame.steps.first() {
            None => drop(walk.pop()),
            Some(&Step::Rule(rule)) => {
                frame.steps = &frame.steps[1..];
                graph.instances(node, target(rule)).try_for_each(|instance| search.sort(instance))?;
            }
            Some(&Step::Visit { child, protocol, visit, each }) => {
                let Some(&link) = graph.shape.elements(node, child.into()).get(frame.element) else {
                    (frame.steps, frame.element) = (&frame.steps[1..], 0);
                    continue;
                };
                each.iter()
                    .try_for_each(|&rule| search.sort(graph.element(node, target(rule), frame.element)))?;
                frame.element += 1;
                walk.push(steps_of(NodeId(link), protocol, visit));
            }
        }
    }
    // A plan has no step for the value that a chain has after a list, so that is left if unread.
    (0..count as u32).try_for_each(|instance| search.sort(InstanceId(instance)))?;
    Ok(search.order)
}

struct Frame {
    node: NodeId,
    steps: &'static [Step],
    element: usize,
}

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

struct Search<'g> {
    graph: &'g Graph<'g>,
    states: Vec<State>,
    order: Vec<InstanceId>,
    /// Its `Leave` tasks are the path from the start.
    stack: Vec<Task>,
    inputs: Vec<InstanceId>,
    /// Wishes are dropped for good, which keeps the search polynomial.
    dropped: HashSet<(InstanceId, InstanceId)>,
}

impl Search<'_> {
    fn sort(&mut self, start: InstanceId) -> Result<(), Vec<InstanceId>> {
        if self.states[start.index()] == State::New {
            self.enter(start, Reason::Needed);
        }
        while let Some(task) = self.stack.pop() {
            match task {
                Task::Leave(instance, _) => {
                    self.states[instance.index()] = State::Sorted;
                    self.order.push(instance);
                }
                Task::Enter(instance, reason) => match (self.states[instance.index()], reason) {
                    (State::New, _) => self.enter(instance, reason),
                    (State::Open, Reason::Needed) => self.break_cycle(instance)?,
                    _ => {}
                },
            }
        }
        Ok(())
    }

    fn enter(&mut self, instance: InstanceId, reason: Reason) {
        self.states[instance.index()] = State::Open;
        self.stack.push(Task::Leave(instance, reason));
        self.inputs.clear();
        self.graph.inputs(instance, &mut self.inputs);
        for &input in self.inputs.iter().rev() {
            if self.states[input.index()] != State::Sorted {
                self.stack.push(Task::Enter(input, Reason::Needed));
            }
        }
        let definition = self.graph.definitions[instance.index()];
        for &slot in self.graph.rule(definition).after.iter().rev() {
            let earlier = self.graph.element(definition.node, slot, 0);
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
