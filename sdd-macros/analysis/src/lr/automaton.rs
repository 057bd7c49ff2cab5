//! The LR(0) automaton, with the paths along which lookaheads flow.

use super::LIMIT;
use super::cfg::{Cfg, Column, Item, LrRuleId};
use crate::index::{IdSet, IdVec, ids};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;
use crate::sort::sort;

ids! {
    CoreId,
    StateId,
    /// What has lookaheads in a core: a kernel item, or after those a nonterminal of the closure,
    /// whose items all share theirs.
    Holder,
}

/// A set of LR(0) items. Several states have one core after a split.
#[derive(Clone, Default)]
pub struct Core {
    pub kernel: Vec<Item>,
    /// The lookaheads that arise inside the core.
    pub spontaneous: IdVec<Holder, IdSet<Column>>,
    /// The second has all lookaheads of the first.
    pub flows: Vec<(Holder, Holder)>,
    pub moves: Vec<Move>,
    pub reductions: Vec<(LrRuleId, Holder)>,
    /// The kernel and its closure.
    pub items: Vec<Item>,
}

#[derive(Clone)]
pub struct Move {
    pub symbol: Column,
    pub target: CoreId,
    /// For each item of the target's kernel, where its lookaheads come from.
    pub sources: Vec<Holder>,
}

pub struct State {
    pub core: CoreId,
    /// By the core's moves.
    pub next: Vec<StateId>,
}

pub struct Automaton {
    pub cores: std::rc::Rc<IdVec<CoreId, Core>>,
    pub states: IdVec<StateId, State>,
}

impl Automaton {
    /// Gives `None` past the limit.
    pub fn lr0(cfg: &Cfg) -> Option<Self> {
        let mut kernels: IdVec<CoreId, _> =
            (0..cfg.starts).map(|start| vec![Item { rule: LrRuleId(start), dot: 0 }]).collect();
        let (mut known, mut follows) = (IndexMap::new(), IndexMap::new());
        let mut cores: IdVec<CoreId, Core> = IdVec::default();
        let mut advanced: IdVec<Column, Vec<(Item, Holder)>> = cfg.names.map(|_| Vec::new());
        while let Some(kernel) = kernels.get(cores.len()).cloned() {
            let mut core =
                Core { spontaneous: kernel.iter().map(|_| IdSet::new()).collect(), ..Core::default() };
            let mut items = kernel.iter().copied().zip(core.spontaneous.ids()).collect_vec();
            let mut holders = cfg.names.map(|_| None);
            let mut symbols = IdSet::new();
            while let Some(&(item, holder)) = items.get(core.items.len()) {
                core.items.push(item);
                let Some((&next, after)) = cfg.rest(item).split_first() else {
                    core.reductions.push((item.rule, holder));
                    continue;
                };
                symbols.insert(next);
                advanced[next].push((Item { dot: item.dot + 1, ..item }, holder));
                if !cfg.is_terminal(next) {
                    let inner = *holders[next].get_or_insert_with(|| {
                        let inner = core.spontaneous.push(IdSet::new());
                        items.push_all(cfg.rules_of[next].iter().map(|&rule| (Item { rule, dot: 0 }, inner)));
                        inner
                    });
                    let (first, nullable) = follows.get_or_insert_with(item, |_| cfg.first_of(after));
                    core.spontaneous[inner].insert_all(first);
                    core.flows.push_all(nullable.then_some((holder, inner)));
                }
            }
            for symbol in symbols.iter() {
                let mut items = std::mem::take(&mut advanced[symbol]);
                sort(&mut items);
                let (mut target, mut sources) = (Vec::new(), Vec::new());
                for (item, holder) in items {
                    target.push(item);
                    sources.push(holder);
                }
                let target = *known.get_or_insert_with(target, |kernel| kernels.push(kernel.clone()));
                core.moves.push(Move { symbol, target, sources });
            }
            cores.push(Core { kernel, ..core });
            (kernels.len() <= LIMIT).then_some(())?;
        }
        let states = cores.entries().map(|(id, core)| State {
            core: id,
            next: core.moves.iter().map(|step| StateId(step.target.0)).collect_vec(),
        });
        Some(Automaton { states: states.collect(), cores: cores.into() })
    }

    pub fn core(&self, state: StateId) -> &Core {
        &self.cores[self.states[state].core]
    }

    pub fn moves(&self, state: StateId) -> impl Iterator<Item = (&Move, StateId)> {
        self.core(state).moves.iter().zip(self.states[state].next.iter().copied())
    }

    pub fn goto(&self, state: StateId, symbol: Column) -> Option<StateId> {
        let index = self.core(state).moves.binary_search_by_key(&symbol, |step| step.symbol).ok()?;
        Some(self.states[state].next[index])
    }
}
