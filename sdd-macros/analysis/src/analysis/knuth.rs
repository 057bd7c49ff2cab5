//! Knuth's exact test for circularity: finds every summary that a subtree of each nonterminal can
//! have, and tries every combination in every production. Each summary keeps its smallest tree.

use std::hash::Hash;
use std::rc::Rc;

use super::cycle::Witness;
use super::dependencies::{Graph, Needs, Summary, Vertices};
use super::derivation::{Example, Shortest, list_size, reachable};
use crate::grammar::{Child, Grammar, NonterminalId, Occurrence, ProductionId, Repeat, Slot};
use crate::index::{IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;
use crate::sort::{sort_by, sort_by_key};

/// How many vertices the test may put into graphs in all. The problem is exponential (Jazayeri,
/// Ogden and Rounds), and this is a few seconds of an unoptimised macro.
pub const BUDGET: usize = 1_000_000;
/// Cycles in so many different productions are reported at once.
const REPORTED: usize = 5;

pub enum Verdict {
    NonCircular,
    Circular(Vec<Witness>),
    Undecided,
}

/// The subtrees at one place in a body, with their summary.
type Choice = (Summary, Vec<Rc<Example>>);

/// A subtree, and a cycle in its top production.
type Cyclic = (Rc<Example>, Vec<Slot>);

struct Search<'g> {
    grammar: &'g Grammar,
    budget: usize,
    known: IdVec<NonterminalId, IndexMap<Needs, Rc<Example>>>,
    /// The smallest for each production.
    cyclic: IdVec<ProductionId, Option<Cyclic>>,
    /// Nonterminals with a summary that is new, or has a smaller tree.
    changed: IdSet<NonterminalId>,
}

pub fn test(grammar: &Grammar, budget: usize) -> Verdict {
    let known = grammar.nonterminals.map(|_| IndexMap::new());
    let cyclic = grammar.productions.map(|_| None);
    let mut search = Search { grammar, budget, known, cyclic, changed: IdSet::new() };
    let is_complete = search.run().is_some();
    let shortest = Shortest::new(grammar);
    let mut witnesses: Vec<Witness> = Vec::new();
    for production in grammar.productions.ids() {
        let Some((subtree, slots)) = search.cyclic[production].take() else { continue };
        witnesses.push_all(
            shortest
                .surround(grammar, subtree.clone())
                .map(|tree| Witness::new(grammar, production, slots, &subtree, tree)),
        );
    }
    sort_by_key(&mut witnesses, |witness| witness.tree.size);
    let mut independent: Vec<Witness> = Vec::new();
    for witness in witnesses {
        if independent.len() < REPORTED
            && !independent.iter().any(|reported| reported.overlaps(&witness, grammar))
        {
            independent.push(witness);
        }
    }
    match independent.is_empty() {
        false => Verdict::Circular(independent),
        true if is_complete => Verdict::NonCircular,
        true => Verdict::Undecided,
    }
}

impl Search<'_> {
    /// Gives `None` when the budget is spent.
    fn run(&mut self) -> Option<()> {
        let reached = reachable(self.grammar, &self.grammar.starts);
        let productions =
            || self.grammar.productions.entries().filter(|(_, production)| reached.contains(production.head));
        let mut pending = productions().map(|(id, _)| id).collect_vec();
        let users = productions().collect_vec();
        while !pending.is_empty() {
            pending.into_iter().rev().try_for_each(|production| self.combine(production))?;
            let changed = std::mem::take(&mut self.changed);
            let affected =
                users.iter().filter(|(_, user)| user.subtrees().any(|(_, symbol)| changed.contains(symbol)));
            pending = affected.map(|(id, _)| *id).collect_vec();
        }
        Some(())
    }

    fn spend(&mut self, vertices: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(vertices + 1)?;
        Some(())
    }

    fn combine(&mut self, id: ProductionId) -> Option<()> {
        let (grammar, production) = (self.grammar, &self.grammar.productions[id]);
        let vertices = Vertices::new(grammar, production);
        let choices: IdVec<Child, Vec<Choice>> =
            production.body.iter().map(|occurrence| self.choices(occurrence)).try_collect_vec()?.into();
        let mut picks = choices.map(|_| 0);
        let mut has_more = choices.iter().all(|choices| !choices.is_empty());
        while has_more {
            self.spend(vertices.slots.len())?;
            let picked = |child: Child| &choices[child][picks[child]];
            let graph = Graph::of_production(grammar, production, &vertices, |child| &picked(child).0);
            let example =
                Example::new(grammar, id, choices.ids().map(|child| picked(child).1.clone()).collect());
            if let Some(cycle) = graph.cycle() {
                if self.cyclic[id].as_ref().is_none_or(|known| example.size < known.0.size) {
                    self.cyclic[id] =
                        Some((example, cycle.into_iter().map(|vertex| vertices.slots[vertex]).collect_vec()));
                }
            } else {
                let needs = graph.project(&grammar.nonterminals[production.head]);
                if self.known[production.head].get(&needs).is_none_or(|known| example.size < known.size) {
                    self.known[production.head].insert(needs, example);
                    self.changed.insert(production.head);
                }
            }
            // Counts on like an odometer.
            has_more = choices.entries().any(|(child, choices)| {
                picks[child] = (picks[child] + 1) % choices.len();
                picks[child] != 0
            });
        }
        Some(())
    }

    fn choices(&mut self, occurrence: &Occurrence) -> Option<Vec<Choice>> {
        let Some(id) = occurrence.symbol.nonterminal() else {
            return Some(vec![(Summary::subtree(Needs::default()), Vec::new())]);
        };
        let (symbol, elements) = (&self.grammar.nonterminals[id], in_order(self.known[id].clone()));
        if occurrence.repeat == Repeat::Once {
            return Some(
                elements.into_iter().map(|(needs, tree)| (Summary::subtree(needs), vec![tree])).collect_vec(),
            );
        }
        let empty = Summary::empty_list(symbol);
        let mut lists: IndexMap<Summary, Vec<Rc<Example>>> = IndexMap::new();
        let mut pending = std::collections::VecDeque::from([(empty.clone(), Vec::new())]);
        while let Some((summary, trees)) = pending.pop_front() {
            for (needs, tree) in &elements {
                self.spend(2 * symbol.attributes.len())?;
                let (longer, trees) =
                    (summary.append(symbol, needs), [&trees[..], std::slice::from_ref(tree)].concat());
                let size = |trees: &[Rc<Example>]| list_size(occurrence.repeat, trees);
                if lists.get(&longer).is_none_or(|known| size(&trees) < size(known)) {
                    lists.insert(longer.clone(), trees.clone());
                    if occurrence.repeat != Repeat::Optional {
                        pending.push_back((longer, trees));
                    }
                }
            }
        }
        let mut choices = in_order(lists);
        if occurrence.repeat.may_be_empty() {
            choices.insert(0, (empty, Vec::new()));
        }
        Some(choices)
    }
}

/// The order decides which of two trees of one size is shown.
fn in_order<K: Ord + Hash, V>(map: IndexMap<K, V>) -> Vec<(K, V)> {
    let mut entries = map.into_entries();
    sort_by(&mut entries, |a, b| a.0.cmp(&b.0));
    entries
}
