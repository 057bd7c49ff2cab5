//! Orders one production's rules and visits, given the visits that its head gets.
//!
//! The last visit is the walk from left to right that defines the order of effects. An earlier one
//! does only what its results need, and so does a visit to a child before that child's turn.

use super::dependencies::{Graph, Merged, Needs, Vertex, Vertices};
use super::plan::{ProtocolId, Step, Visit, earlier_effects};
use crate::grammar::{
    AttributeId, Child, Direction, Grammar, NonterminalId, Passing, Production, Purity, RuleId, RuleKind,
    Slot,
};
use crate::index::{IdSet, IdVec};
use crate::iter::IteratorExt;
use crate::sort::{sort, sort_by_key};

/// What all schedules of a production start from.
pub struct Constraints<'g> {
    grammar: &'g Grammar,
    production: &'g Production,
    vertices: Vertices,
    origins: IdVec<Vertex, Origin>,
    graph: Graph<Vertex>,
    /// By child, what a visit must be given for each attribute that comes out of it.
    requires: IdVec<Child, Needs>,
    /// Without effects, the order of visits cannot be observed.
    has_effects: bool,
}

#[derive(Clone, Copy)]
enum Origin {
    Parent,
    Rule(RuleId),
    /// A visit that gives this attribute.
    Visit(Child, AttributeId),
}

impl<'g> Constraints<'g> {
    pub fn new(grammar: &'g Grammar, production: &'g Production, merged: &Merged, has_effects: bool) -> Self {
        let vertices = Vertices::new(grammar, production);
        let mut origins = vertices.slots.map(|&slot| match slot {
            Slot::Child(child, attribute) => Origin::Visit(child, attribute),
            _ => Origin::Parent,
        });
        for (id, rule) in production.rules.entries() {
            origins[vertices.of(rule.target)] = match (rule.kind, rule.target) {
                (RuleKind::Previous { out, .. }, Slot::Child(child, _))
                | (RuleKind::Last { child, out }, _) => Origin::Visit(child, out),
                _ => Origin::Rule(id),
            };
        }
        let requires: IdVec<Child, Needs> = production.body.map(|occurrence| {
            let Some(symbol) = occurrence.symbol.nonterminal() else { return Needs::default() };
            let mut needs: IdVec<AttributeId, Vec<_>> =
                merged.needs[symbol].map(|needs| needs.iter().collect_vec());
            // One loop over a list takes a chain all the way, so its two ends go together.
            for (chain_in, chain_out) in
                grammar.nonterminals[symbol].chains().filter(|_| occurrence.is_list())
            {
                needs[chain_in].push(chain_out);
                needs[chain_out].push(chain_in);
            }
            let (graph, inherited) =
                (Graph(needs), grammar.nonterminals[symbol].attributes_going(Direction::Inherited).collect());
            graph.0.ids().map(|attribute| graph.closure([attribute]).intersection(&inherited)).collect()
        });
        let mut constraints = Constraints {
            grammar,
            production,
            vertices,
            origins,
            graph: Graph(IdVec::default()),
            requires,
            has_effects,
        };
        constraints.graph = Graph(constraints.origins.map(|&source| {
            match source {
                Origin::Parent => Vec::new(),
                Origin::Rule(rule) => constraints.inputs(rule).collect_vec(),
                Origin::Visit(child, attribute) => constraints.requires[child][attribute]
                    .iter()
                    .flat_map(|given| constraints.prerequisites(child, given))
                    .collect_vec(),
            }
        }));
        constraints
    }

    fn inputs(&self, rule: RuleId) -> impl Iterator<Item = Vertex> {
        self.production.rules[rule].inputs.iter().map(|input| self.vertices.of(input.slot))
    }

    fn target(&self, rule: RuleId) -> Vertex {
        self.vertices.of(self.production.rules[rule].target)
    }

    /// What must exist before a visit can be given an attribute. A list's rule runs in the loop.
    fn prerequisites(&self, child: Child, inherited: AttributeId) -> Vec<Vertex> {
        let slot = Slot::Child(child, inherited);
        match self.production.rule_for(slot) {
            Some(rule) if self.production.is_per_element(slot) => self.inputs(rule).collect_vec(),
            _ => vec![self.vertices.of(slot)],
        }
    }
}

/// The steps of each visit. `protocol_for` names the visits that a child gets.
pub fn steps(
    constraints: &Constraints,
    visits: &[Visit],
    protocol_for: &mut dyn FnMut(NonterminalId, Vec<Visit>) -> ProtocolId,
) -> Option<Vec<Vec<Step>>> {
    let mut scheduler = Scheduler {
        constraints,
        known: IdSet::new(),
        underway: IdSet::new(),
        wanted: IdSet::new(),
        children: constraints.production.body.map(|_| Progress::default()),
        walked: None,
        steps: Vec::new(),
    };
    let mut all = Vec::new();
    for (index, visit) in visits.iter().enumerate() {
        scheduler
            .known
            .extend(visit.takes.iter().map(|attribute| constraints.vertices.of(Slot::Head(attribute))));
        match index + 1 == visits.len() {
            true => scheduler.walk()?,
            false => scheduler.reach(
                visit
                    .gives
                    .iter()
                    .map(|attribute| constraints.vertices.of(Slot::Head(attribute)))
                    .collect_vec(),
            )?,
        }
        all.push(std::mem::take(&mut scheduler.steps));
    }
    for (child, symbol) in constraints.production.subtrees() {
        let settled = protocol_for(symbol, std::mem::take(&mut scheduler.children[child].visits));
        for step in all.iter_mut().flatten() {
            match step {
                Step::Visit { child: visited, protocol, .. } if *visited == child => *protocol = settled,
                _ => {}
            }
        }
    }
    Some(all)
}

#[derive(Default)]
struct Progress {
    visits: Vec<Visit>,
    is_finished: bool,
}

struct Scheduler<'l> {
    constraints: &'l Constraints<'l>,
    known: IdSet<Vertex>,
    /// Those that were asked for. Unless they are known by now, they wait for something.
    underway: IdSet<Vertex>,
    /// All that the present goals need, so that one visit to a child serves them together.
    wanted: IdSet<Vertex>,
    children: IdVec<Child, Progress>,
    /// In the last visit, how many symbols the walk has passed.
    walked: Option<usize>,
    steps: Vec<Step>,
}

impl Scheduler<'_> {
    fn walk(&mut self) -> Option<()> {
        let (constraints, production) = (self.constraints, self.constraints.production);
        for place in 0..=production.body.len() {
            self.walked = Some(place);
            for (id, rule) in production.rules.entries() {
                if rule.place.is_some_and(|own| own <= place)
                    && self.is_ready(&[constraints.target(id)], false)
                {
                    self.demand(constraints.target(id))?;
                }
            }
            let child = Child(place);
            if production.subtrees().any(|subtree| subtree.0 == child) && !self.children[child].is_finished {
                let inherited = self.still_to_pass(child, Direction::Inherited);
                // Rules first, in written order; the order of the declarations does not count.
                let mut in_order = inherited.iter().collect_vec();
                sort_by_key(&mut in_order, |&attribute| production.rule_for(Slot::Child(child, attribute)));
                let goals = in_order
                    .into_iter()
                    .flat_map(|attribute| constraints.prerequisites(child, attribute))
                    .collect_vec();
                self.wanted = constraints.graph.closure(goals.iter().copied());
                goals.into_iter().try_for_each(|goal| self.demand(goal))?;
                if !self.children[child].is_finished {
                    self.finish(child)?;
                }
            }
        }
        // Pure rules go last, where they can move what the others only borrow.
        let (observable, pure): (Vec<_>, Vec<_>) =
            production.rules.entries().partition(|(_, rule)| rule.purity != Purity::Pure);
        observable.into_iter().chain(pure).try_for_each(|(id, _)| self.demand(constraints.target(id)))
    }

    /// An early visit: goes to the children that the goals need, from left to right.
    fn reach(&mut self, goals: Vec<Vertex>) -> Option<()> {
        self.wanted = self.constraints.graph.closure(goals.iter().copied());
        let from_children = self
            .wanted
            .iter()
            .filter(|&vertex| matches!(self.constraints.origins[vertex], Origin::Visit(..)))
            .collect_vec();
        from_children.into_iter().chain(goals).try_for_each(|goal| self.demand(goal))
    }

    /// Gives `None` if the vertex waits for itself.
    fn demand(&mut self, vertex: Vertex) -> Option<()> {
        if self.known.contains(vertex) {
            return Some(());
        }
        self.underway.insert(vertex).then_some(())?;
        for &needed in &self.constraints.graph.0[vertex] {
            self.demand(needed)?;
        }
        match self.constraints.origins[vertex] {
            _ if self.known.contains(vertex) => Some(()),
            Origin::Parent => None,
            Origin::Rule(rule) => self.run(rule),
            Origin::Visit(child, attribute) => self.visit_early(child, attribute),
        }
    }

    /// Whether these can be computed now, without waiting or disturbing the walk.
    fn is_ready(&self, goals: &[Vertex], may_visit: bool) -> bool {
        self.unknown_closure(goals).iter().all(|vertex| {
            !self.underway.contains(vertex)
                && match self.constraints.origins[vertex] {
                    Origin::Parent => false,
                    Origin::Visit(..) => may_visit,
                    Origin::Rule(rule) => {
                        let rule = &self.constraints.production.rules[rule];
                        let is_later = rule.place.zip(self.walked).is_some_and(|(own, walked)| own > walked);
                        !is_later && (may_visit || !self.constraints.production.is_per_element(rule.target))
                    }
                }
        })
    }

    fn unknown_closure(&self, goals: &[Vertex]) -> IdSet<Vertex> {
        let (mut reached, mut pending) = (IdSet::new(), goals.to_vec());
        while let Some(vertex) = pending.pop() {
            if !self.known.contains(vertex) && reached.insert(vertex) {
                pending.extend_from_slice(&self.constraints.graph.0[vertex]);
            }
        }
        reached
    }

    /// Adds a rule whose inputs are known.
    fn run(&mut self, rule: RuleId) -> Option<()> {
        self.run_earlier_effects(rule)?;
        let (constraints, rules) = (self.constraints, &self.constraints.production.rules);
        // Pure rules that only borrow an input go first, so that this one can move it.
        for moved in rules[rule].inputs.iter().filter(|input| input.passing == Passing::Owned) {
            for (id, other) in rules.entries() {
                let borrows = other
                    .inputs
                    .iter()
                    .any(|input| input.slot == moved.slot && input.passing == Passing::Borrowed);
                let is_pure = |vertex| matches!(constraints.origins[vertex], Origin::Rule(rule) if rules[rule].purity == Purity::Pure);
                let goal = [constraints.target(id)];
                if borrows && self.is_ready(&goal, false) && self.unknown_closure(&goal).iter().all(is_pure) {
                    self.demand(goal[0])?;
                }
            }
        }
        self.steps.push(Step::Rule(rule));
        self.known.insert(constraints.target(rule));
        Some(())
    }

    fn run_earlier_effects(&mut self, rule: RuleId) -> Option<()> {
        for earlier in
            earlier_effects(self.constraints.production, rule).map(|earlier| self.constraints.target(earlier))
        {
            if self.is_ready(&[earlier], self.walked.is_none()) {
                self.demand(earlier)?;
            }
        }
        Some(())
    }

    fn still_to_pass(&self, child: Child, direction: Direction) -> IdSet<AttributeId> {
        let passed = |&attribute: &AttributeId| {
            self.children[child]
                .visits
                .iter()
                .any(|visit| visit.takes.contains(attribute) || visit.gives.contains(attribute))
        };
        self.constraints
            .grammar
            .child(self.constraints.production, child)
            .attributes_going(direction)
            .filter(|attribute| !passed(attribute))
            .collect()
    }

    /// Visits a child for an attribute, and for whatever else is wanted of it and can be had.
    fn visit_early(&mut self, child: Child, attribute: AttributeId) -> Option<()> {
        let constraints = self.constraints;
        let (inherited, synthesized) = (
            self.still_to_pass(child, Direction::Inherited),
            self.still_to_pass(child, Direction::Synthesized),
        );
        let can_pass = |given: AttributeId| self.is_ready(&constraints.prerequisites(child, given), false);
        let can_get = |result: AttributeId| {
            constraints.requires[child][result].intersection(&inherited).iter().all(can_pass)
        };
        if !constraints.has_effects && self.walked.is_some() && inherited.iter().all(can_pass) {
            return self.finish(child);
        }
        let is_wanted = |result| {
            self.wanted.iter().any(|vertex| matches!(constraints.origins[vertex], Origin::Visit(from, given) if (from, given) == (child, result)))
        };
        let mut gives: IdSet<_> = synthesized
            .iter()
            .filter(|&result| result == attribute || (is_wanted(result) && can_get(result)))
            .collect();
        let mut takes = IdSet::new();
        gives.iter().for_each(|result| {
            _ = takes.insert_all(&constraints.requires[child][result].intersection(&inherited))
        });
        for (chain_in, chain_out) in constraints.grammar.child(constraints.production, child).chains() {
            if constraints.production.body[child].is_list() && takes.contains(chain_in) {
                gives.insert(chain_out);
            }
        }
        // With all that it can be given, the child keeps more of its effects in written order.
        let is_threaded = |given| {
            matches!(
                constraints.origins[constraints.vertices.of(Slot::Child(child, given))],
                Origin::Visit(..)
            )
        };
        takes.extend(
            inherited
                .iter()
                .filter(|&given| constraints.has_effects && !is_threaded(given) && can_pass(given)),
        );
        self.children[child].is_finished = takes == inherited && gives == synthesized;
        self.visit(child, Visit { takes, gives })
    }

    fn finish(&mut self, child: Child) -> Option<()> {
        self.children[child].is_finished = true;
        self.visit(
            child,
            Visit {
                takes: self.still_to_pass(child, Direction::Inherited),
                gives: self.still_to_pass(child, Direction::Synthesized),
            },
        )
    }

    fn visit(&mut self, child: Child, visit: Visit) -> Option<()> {
        let (constraints, production) = (self.constraints, self.constraints.production);
        let slot = |attribute| constraints.vertices.of(Slot::Child(child, attribute));
        let mut rules = visit
            .takes
            .iter()
            .filter_map(|given| Some((production.rule_for(Slot::Child(child, given))?, given)))
            .collect_vec();
        sort(&mut rules);
        // From here on nothing may ask for another visit to this child.
        let results = constraints
            .origins
            .entries()
            .filter(|(_, source)| matches!(source, Origin::Visit(from, _) if *from == child))
            .map(|(vertex, _)| vertex)
            .collect_vec();
        let waiting = self.underway.clone();
        self.underway.extend(results.iter().copied());
        for &(_, given) in &rules {
            constraints.prerequisites(child, given).into_iter().try_for_each(|needed| self.demand(needed))?;
        }
        let mut each = rules
            .into_iter()
            .filter(|&(_, given)| !self.known.contains(slot(given)))
            .map(|(rule, _)| rule)
            .collect_vec();
        self.underway.extend(each.iter().map(|&rule| constraints.target(rule)));
        each.iter().try_for_each(|&rule| self.run_earlier_effects(rule))?;
        each.retain(|&rule| !self.known.contains(constraints.target(rule)));
        self.underway = waiting;

        self.known.extend(visit.takes.iter().map(slot));
        self.known.extend(results.into_iter().filter(|&vertex| matches!(constraints.origins[vertex], Origin::Visit(_, given) if visit.gives.contains(given))));
        self.steps.push(Step::Visit {
            child,
            protocol: ProtocolId::default(),
            visit: self.children[child].visits.len(),
            each,
        });
        self.children[child].visits.push(visit);
        Some(())
    }
}
