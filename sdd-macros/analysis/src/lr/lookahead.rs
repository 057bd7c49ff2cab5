//! LALR lookaheads by propagation (the Dragon Book, section 4.7.5), and the splitting of states.
//!
//! Splitting follows the idea of Denny and Malloy's IELR: build the canonical LR(1) automaton, but
//! tell states apart only by those lookaheads that can reach an action in doubt.

use std::collections::VecDeque;

use super::LIMIT;
use super::automaton::{Automaton, Core, CoreId, Holder, State, StateId};
use super::cfg::Column;
use crate::index::{IdSet, IdVec};
use crate::iter::IteratorExt;
use crate::map::IndexMap;

pub type Lookaheads = IdVec<Holder, IdSet<Column>>;

/// Lets the sets flow along edges until they are at rest.
fn settle(sets: &mut Lookaheads, edges: impl Iterator<Item = (Holder, Holder)> + Clone) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (from, to) in edges.clone() {
            let source = std::mem::take(&mut sets[from]);
            changed |= from != to && sets[to].insert_all(&source);
            sets[from] = source;
        }
    }
}

fn close(core: &Core, sets: &mut Lookaheads) {
    settle(sets, core.flows.iter().copied());
}

pub fn propagate(automaton: &Automaton) -> IdVec<StateId, Lookaheads> {
    let mut all = automaton.states.map(|state| automaton.cores[state.core].spontaneous.clone());
    let mut is_pending = automaton.states.map(|_| true);
    let mut pending: VecDeque<_> = automaton.states.ids().collect();
    while let Some(state) = pending.pop_front() {
        is_pending[state] = false;
        close(automaton.core(state), &mut all[state]);
        let own = all[state].clone();
        for (step, next) in automaton.moves(state) {
            for (item, &source) in step.sources.iter().enumerate() {
                if all[next][Holder(item)].insert_all(&own[source])
                    && !std::mem::replace(&mut is_pending[next], true)
                {
                    pending.push_back(next);
                }
            }
        }
    }
    all
}

/// A reduction whose lookahead decides against another action.
pub struct Doubt {
    pub core: CoreId,
    pub holder: Holder,
    pub terminal: Column,
}

/// The lookaheads that can flow into a doubt.
fn relevant(cores: &IdVec<CoreId, Core>, doubts: &[Doubt]) -> IdVec<CoreId, Lookaheads> {
    let mut relevant = cores.map(|core| core.spontaneous.map(|_| IdSet::new()));
    for doubt in doubts {
        relevant[doubt.core][doubt.holder].insert(doubt.terminal);
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (id, core) in cores.entries().rev() {
            let mut own = relevant[id].clone();
            for step in &core.moves {
                for (item, &source) in step.sources.iter().enumerate() {
                    own[source].insert_all(&relevant[step.target][Holder(item)]);
                }
            }
            settle(&mut own, core.flows.iter().rev().map(|&(from, to)| (to, from)));
            changed |= own != relevant[id];
            relevant[id] = own;
        }
    }
    relevant
}

/// Gives `None` past the limit.
pub fn split(automaton: &Automaton, starts: usize, doubts: &[Doubt]) -> Option<Automaton> {
    let cores = &automaton.cores;
    let relevant = relevant(cores, doubts);
    let mut keys: IdVec<StateId, (CoreId, Vec<IdSet<Column>>)> =
        (0..starts).map(|start| (CoreId(start), Vec::new())).collect();
    let mut known = cores.map(|_| IndexMap::new());
    let mut states = IdVec::default();
    while let Some((core, kernel)) = keys.get(states.len()).cloned() {
        let mut own = cores[core].spontaneous.clone();
        for (own, given) in own.iter_mut().zip(kernel) {
            *own = given;
        }
        close(&cores[core], &mut own);
        let next = cores[core].moves.iter().map(|step| {
            let kernel = step
                .sources
                .iter()
                .zip(relevant[step.target].iter())
                .map(|(&source, mask)| own[source].intersection(mask));
            *known[step.target]
                .get_or_insert_with(kernel.collect_vec(), |kernel| keys.push((step.target, kernel.clone())))
        });
        states.push(State { core, next: next.collect_vec() });
        (keys.len() <= LIMIT).then_some(())?;
    }
    Some(Automaton { cores: cores.clone(), states })
}
