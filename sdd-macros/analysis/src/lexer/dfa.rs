//! The subset construction (the Dragon Book, section 3.7), for all patterns at once.

use regex_syntax::hir::Hir;

use super::alphabet::{Alphabet, ClassId};
use super::nfa::{Nfa, Node};
use crate::grammar::PatternId;
use crate::index::{IdVec, ids};
use crate::iter::IteratorExt;
use crate::map::IndexMap;

ids! { StateId }

/// A few repetitions can make the automaton exponential. The work is counted in nodes of subsets.
const STATES: usize = 30_000;
const CELLS: usize = 1 << 24;
const WORK: usize = 2_000_000;

pub struct State {
    pub moves: Vec<(ClassId, StateId)>,
    /// The patterns that match the text so far.
    pub matched: Vec<PatternId>,
    /// Those, and the patterns that a longer text could match.
    pub alive: Vec<PatternId>,
    /// The last step of a shortest way here.
    reached_by: Option<(StateId, ClassId)>,
}

pub struct Dfa {
    pub alphabet: Alphabet,
    /// From the start, breadth first.
    pub states: IdVec<StateId, State>,
    /// How many ranges beyond ASCII the patterns have. An automaton over bytes grows with them.
    pub wide_ranges: usize,
}

impl Dfa {
    /// Gives `None` past the limits.
    pub fn new(expressions: &[Hir]) -> Option<Self> {
        let nfa = Nfa::new(expressions)?;
        let (alphabet, mut is_seen) = (Alphabet::new(&nfa.sets), nfa.nodes.map(|_| false));
        let mut subsets: IdVec<StateId, _> =
            vec![(nfa.closure(nfa.starts.clone(), &mut is_seen), None)].into();
        let (mut states, mut known, mut work) = (IdVec::default(), IndexMap::new(), 0);
        let mut targets = alphabet.examples.map(|_| Vec::new());
        while let Some((subset, reached_by)) = subsets.get(states.len()).cloned() {
            let mut state = State { moves: Vec::new(), matched: Vec::new(), alive: Vec::new(), reached_by };
            for (node, pattern) in subset.into_iter().map(|node| &nfa.nodes[node]) {
                state.alive.push(*pattern);
                match *node {
                    Node::Read(set, next) => {
                        alphabet.classes_of[set].iter().for_each(|&class| targets[class].push(next))
                    }
                    _ => state.matched.push(*pattern),
                }
            }
            state.alive.dedup();
            // Neighbours mostly lead to one place, such as the rest of a name.
            let mut previous = (&Vec::new(), StateId(0));
            for (class, nodes) in targets.entries().filter(|(_, nodes)| !nodes.is_empty()) {
                if previous.0 != nodes {
                    let subset = nfa.closure(nodes.clone(), &mut is_seen);
                    work += subset.len();
                    let step = Some((StateId(states.len()), class));
                    let next =
                        known.get_or_insert_with(subset, |subset| subsets.push((subset.clone(), step)));
                    previous = (nodes, *next);
                }
                state.moves.push((class, previous.1));
            }
            for &(class, _) in state.moves.iter() {
                targets[class].clear();
            }
            states.push(state);
            (subsets.len() <= STATES && subsets.len() * targets.len() <= CELLS && work <= WORK)
                .then_some(())?;
        }
        let wide = nfa.sets.map(|set| set.iter().filter(|range| !range.0.is_ascii()).count());
        let wide_ranges =
            nfa.nodes.iter().map(|node| if let Node::Read(set, _) = node.0 { wide[set] } else { 0 }).sum();
        Some(Dfa { alphabet, states, wide_ranges })
    }

    /// A shortest text that leads to a state.
    pub fn text(&self, state: StateId) -> String {
        let steps =
            std::iter::successors(self.states[state].reached_by, |step| self.states[step.0].reached_by);
        let backwards = steps.map(|step| self.alphabet.examples[step.1]).collect_vec();
        backwards.into_iter().rev().collect()
    }
}
