//! A production's dependency graph with its subtrees summed up, and the strong test for
//! circularity (Kennedy and Warren), which merges each nonterminal's summaries into one.

use std::collections::VecDeque;

use crate::grammar::{
    AttributeId, Child, Direction, Grammar, Nonterminal, NonterminalId, Production, ProductionId, Repeat,
    RuleKind, Slot,
};
use crate::index::{IdSet, IdVec, ids};
use crate::iter::{IteratorExt, VecExt};

ids!(Vertex);

/// For each attribute, inherited attributes of the same symbol.
pub type Needs = IdVec<AttributeId, IdSet<AttributeId>>;

/// What a subtree, or a whole list of them, adds to its parent's graph. In a list, a chain's
/// inherited end stands for the value that the chain starts with.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Summary {
    pub needs: Needs,
    /// By the inherited end of a list's chain, what the value after the last element needs.
    pub carried: Needs,
    /// A list without elements: nothing flows into it.
    pub is_empty: bool,
}

impl Summary {
    pub fn subtree(needs: Needs) -> Self {
        Summary { needs, carried: Needs::default(), is_empty: false }
    }

    pub fn empty_list(symbol: &Nonterminal) -> Self {
        let needs = symbol.attributes.map(|_| IdSet::new());
        let mut carried = needs.clone();
        for (chain_in, _) in symbol.chains() {
            carried[chain_in].insert(chain_in);
        }
        Summary { needs, carried, is_empty: true }
    }

    /// The list with one more element.
    pub fn append(&self, symbol: &Nonterminal, element: &Needs) -> Self {
        let sources = |attribute: AttributeId| {
            let mut sources = IdSet::new();
            for inherited in element[attribute].iter() {
                match symbol.attributes[inherited].chain_out {
                    Some(_) => sources.insert_all(&self.carried[inherited]),
                    None => sources.insert(inherited),
                };
            }
            sources
        };
        let mut longer = Summary { is_empty: false, ..self.clone() };
        for attribute in symbol.attributes_going(Direction::Synthesized) {
            longer.needs[attribute].insert_all(&sources(attribute));
        }
        for (chain_in, chain_out) in symbol.chains() {
            longer.needs[chain_in].insert_all(&self.carried[chain_in]);
            longer.carried[chain_in] = sources(chain_out);
        }
        longer
    }

    /// Everything that can happen at a place in a body, given what one subtree can need.
    fn merged(symbol: &Nonterminal, repeat: Repeat, element: &Needs) -> Self {
        if repeat == Repeat::Once {
            return Summary::subtree(element.clone());
        }
        let empty = Summary::empty_list(symbol);
        let mut all = empty.append(symbol, element);
        loop {
            let mut longer =
                if repeat == Repeat::Optional { all.clone() } else { all.append(symbol, element) };
            include(&mut longer.carried, &all.carried);
            if repeat.may_be_empty() {
                include(&mut longer.carried, &empty.carried);
            }
            if longer == all {
                return all;
            }
            all = longer;
        }
    }
}

/// Returns whether anything is new.
fn include(needs: &mut Needs, more: &Needs) -> bool {
    needs.iter_mut().zip(more.iter()).fold(false, |new, (own, more)| own.insert_all(more) | new)
}

/// Numbers a production's slots.
pub struct Vertices {
    pub slots: IdVec<Vertex, Slot>,
    first_of_child: IdVec<Child, usize>,
    first_local: usize,
}

impl Vertices {
    pub fn new(grammar: &Grammar, production: &Production) -> Self {
        let mut slots: Vec<Slot> =
            grammar.nonterminals[production.head].attributes.ids().map(Slot::Head).collect_vec();
        let mut first_of_child = production.body.map(|_| 0);
        for (child, symbol) in production.subtrees() {
            first_of_child[child] = slots.len();
            slots.push_all(
                grammar.nonterminals[symbol].attributes.ids().map(|attribute| Slot::Child(child, attribute)),
            );
        }
        let first_local = slots.len();
        slots.push_all(production.locals.ids().map(Slot::Local));
        Vertices { slots: slots.into_iter().collect(), first_of_child, first_local }
    }

    pub fn of(&self, slot: Slot) -> Vertex {
        Vertex(match slot {
            Slot::Head(attribute) => attribute.0,
            Slot::Child(child, attribute) => self.first_of_child[child] + attribute.0,
            Slot::Local(local) => self.first_local + local.0,
        })
    }
}

/// For each vertex, those that it needs directly.
pub struct Graph<V>(pub IdVec<V, Vec<V>>);

impl Graph<Vertex> {
    pub fn of_production<'s>(
        grammar: &Grammar,
        production: &Production,
        vertices: &Vertices,
        summary: impl Fn(Child) -> &'s Summary,
    ) -> Self {
        let mut needs = vertices.slots.map(|_| Vec::new());
        let mut chain_starts = Vec::new();
        for rule in production.rules.iter() {
            let inputs = grammar.needed(production, rule).map(|input| vertices.of(input));
            match (rule.kind, rule.target) {
                (RuleKind::Previous { last, .. }, slot) => {
                    chain_starts.push_all(inputs.map(|start| (slot, start, last)))
                }
                (RuleKind::Last { .. }, _) => {}
                (_, Slot::Child(child, _)) if summary(child).is_empty => {}
                (_, slot) => needs[vertices.of(slot)].push_all(inputs),
            }
        }
        for (child, _) in production.subtrees() {
            let chain =
                |attribute| chain_starts.iter().find(|start| start.0 == Slot::Child(child, attribute));
            let source = |attribute| {
                chain(attribute).map_or(vertices.of(Slot::Child(child, attribute)), |start| start.1)
            };
            for attribute in grammar.child(production, child).attributes.ids() {
                let own = vertices.of(Slot::Child(child, attribute));
                needs[own].push_all(
                    summary(child).needs[attribute].iter().map(source).filter(|&source| source != own),
                );
                if let Some(&(_, _, last)) = chain(attribute) {
                    needs[vertices.of(Slot::Local(last))]
                        .push_all(summary(child).carried[attribute].iter().map(source));
                }
            }
        }
        Graph(needs)
    }

    /// What each of the head's synthesized attributes needs of its inherited ones.
    pub fn project(&self, head: &Nonterminal) -> Needs {
        let needs = head.attributes.entries().map(|(id, attribute)| match attribute.direction {
            Direction::Inherited => IdSet::new(),
            Direction::Synthesized => {
                let needed = self.closure([Vertex(id.0)]);
                head.attributes_going(Direction::Inherited)
                    .filter(|inherited| needed.contains(Vertex(inherited.0)))
                    .collect()
            }
        });
        needs.collect()
    }
}

impl<V: crate::index::Id + PartialEq> Graph<V> {
    /// These vertices and all that they need.
    pub fn closure(&self, from: impl IntoIterator<Item = V>) -> IdSet<V> {
        let (mut reached, mut pending) = (IdSet::new(), Vec::from_iter(from));
        while let Some(vertex) = pending.pop() {
            if reached.insert(vertex) {
                pending.extend_from_slice(&self.0[vertex]);
            }
        }
        reached
    }

    /// A cycle in which each vertex needs the next.
    pub fn cycle(&self) -> Option<Vec<V>> {
        let (mut entered, mut left) = (IdSet::new(), IdSet::new());
        for root in self.0.ids() {
            let mut path = entered.insert(root).then_some((root, 0)).into_iter().collect_vec();
            while let Some((vertex, edge)) = path.pop() {
                let Some(&next) = self.0[vertex].get(edge) else {
                    left.insert(vertex);
                    continue;
                };
                path.push((vertex, edge + 1));
                if entered.insert(next) {
                    path.push((next, 0));
                } else if !left.contains(next) {
                    return self.shortest_cycle(next);
                }
            }
        }
        None
    }

    fn shortest_cycle(&self, start: V) -> Option<Vec<V>> {
        let (mut reached_from, mut pending) = (self.0.map(|_| None), VecDeque::from([start]));
        while reached_from[start].is_none() {
            let vertex = pending.pop_front()?;
            for &next in &self.0[vertex] {
                if reached_from[next].is_none() {
                    reached_from[next] = Some(vertex);
                    pending.push_back(next);
                }
            }
        }
        let back = std::iter::successors(reached_from[start], |&vertex| {
            reached_from[vertex].filter(|_| vertex != start)
        });
        Some(back.collect_vec().into_iter().rev().collect_vec())
    }
}

/// The outcome of the strong test.
pub struct Merged {
    pub needs: IdVec<NonterminalId, Needs>,
    /// The first production with a cycle, and that cycle.
    pub cycle: Option<(ProductionId, Vec<Slot>)>,
}

impl Merged {
    pub fn summaries(&self, grammar: &Grammar, production: &Production) -> IdVec<Child, Summary> {
        production.body.map(|occurrence| match occurrence.symbol.nonterminal() {
            Some(symbol) => {
                Summary::merged(&grammar.nonterminals[symbol], occurrence.repeat, &self.needs[symbol])
            }
            None => Summary::subtree(Needs::default()),
        })
    }

    fn graph(&self, grammar: &Grammar, production: &Production, vertices: &Vertices) -> Graph<Vertex> {
        let summaries = self.summaries(grammar, production);
        Graph::of_production(grammar, production, vertices, |child| &summaries[child])
    }
}

pub fn merge(grammar: &Grammar) -> Merged {
    let needs = grammar.nonterminals.map(|symbol| symbol.attributes.map(|_| IdSet::new()));
    let mut merged = Merged { needs, cycle: None };
    let vertices = grammar.productions.map(|production| Vertices::new(grammar, production));
    let mut users = grammar.nonterminals.map(|_| Vec::new());
    for (id, production) in grammar.productions.entries() {
        for (_, symbol) in production.subtrees() {
            users[symbol].push(id);
        }
    }
    let mut cycles = grammar.productions.map(|_| None);
    let mut is_pending = grammar.productions.map(|_| true);
    let mut pending: VecDeque<_> = grammar.productions.ids().rev().collect();
    while let Some(id) = pending.pop_front() {
        is_pending[id] = false;
        let production = &grammar.productions[id];
        let graph = merged.graph(grammar, production, &vertices[id]);
        cycles[id] = graph.cycle();
        if include(&mut merged.needs[production.head], &graph.project(&grammar.nonterminals[production.head]))
        {
            pending.extend(
                users[production.head]
                    .iter()
                    .filter(|&&user| !std::mem::replace(&mut is_pending[user], true)),
            );
        }
    }
    merged.cycle = cycles.entries().find_map(|(id, cycle)| {
        Some((id, cycle.as_ref()?.iter().map(|&vertex| vertices[id].slots[vertex]).collect_vec()))
    });
    merged
}
