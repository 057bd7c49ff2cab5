//! Finds the symbols of an attribute that is declared without `for`: those for which a rule names
//! it, and those that its value has to pass through.

use std::collections::VecDeque;

use super::productions::{Source, Sources};
use super::text;
use crate::grammar::{Direction, Grammar, NonterminalId, ProductionId};
use crate::index::{IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::map::{IndexMap, IndexSet};
use crate::notation::Statement;

/// How an attribute's value travels.
#[derive(Clone, Copy, PartialEq)]
pub enum Travel {
    /// `#[copy] inh`
    Down,
    /// `#[fold] syn`
    Up,
    Chain,
}

impl Travel {
    pub fn of(direction: Option<Direction>) -> Self {
        match direction {
            Some(Direction::Inherited) => Travel::Down,
            Some(Direction::Synthesized) => Travel::Up,
            None => Travel::Chain,
        }
    }
}

/// A child, or a computed tree.
struct Below {
    symbol: NonterminalId,
    is_computed: bool,
    /// The attributes that a written rule defines for it.
    defined: IndexSet<String>,
}

/// What all rules name, read from their tokens.
pub struct Mentions<'g> {
    grammar: &'g Grammar,
    /// By attribute.
    named: IndexMap<String, IdSet<NonterminalId>>,
    below: IdVec<ProductionId, Vec<Below>>,
    /// By nonterminal, the productions that have it below.
    parents: IdVec<NonterminalId, Vec<ProductionId>>,
}

pub struct Inferred {
    pub symbols: IdSet<NonterminalId>,
    /// For each symbol that only passes the value on, a production and the child that needs it.
    reasons: IndexMap<NonterminalId, (ProductionId, NonterminalId)>,
}

impl<'g> Mentions<'g> {
    pub fn new(grammar: &'g Grammar, sources: &Sources) -> Self {
        let mut mentions = Mentions {
            grammar,
            named: IndexMap::new(),
            below: IdVec::default(),
            parents: grammar.nonterminals.map(|_| Vec::new()),
        };
        for id in grammar.productions.ids() {
            let children = grammar.productions[id].subtrees();
            let mut below = children
                .map(|(_, symbol)| Below { symbol, is_computed: false, defined: IndexSet::new() })
                .collect_vec();
            for source in sources.of(grammar, id) {
                mentions.read(id, source, &mut below);
            }
            for child in below.iter() {
                mentions.parents[child.symbol].push(id);
            }
            mentions.below.push(below);
        }
        mentions
    }

    fn read(&mut self, id: ProductionId, source: &Source, below: &mut Vec<Below>) {
        let (production, blocks) = (&self.grammar.productions[id], &source.alternative.blocks);
        // By name, a place in `below`, or none for the head.
        let mut places = IndexMap::new();
        for (name, child) in source.occurrences() {
            match child {
                Some(child) if production.body[child].symbol.nonterminal().is_none() => {}
                _ => _ = places.insert(name, child.map(|child| production.subtrees_before(child))),
            }
        }
        let trees = blocks
            .iter()
            .filter(|block| block.may_compute_trees())
            .flat_map(|block| block.statements(&|_| false));
        for statement in trees {
            let Statement::Tree(tree) = statement else { continue };
            let (name, symbol) = match &tree.declared {
                Some((name, symbol)) => {
                    (text(name), self.grammar.nonterminals.find(|own| own.name == text(symbol)))
                }
                None => ("forward".into(), Some(production.head)),
            };
            places.extend(symbol.map(|_| (name, Some(below.len()))));
            below.push_all(symbol.map(|symbol| Below {
                symbol,
                is_computed: true,
                defined: IndexSet::new(),
            }));
        }
        for mention in blocks.iter().flat_map(|block| block.mentions()) {
            let Some(&place) = places.get(&mention.owner) else { continue };
            if let Some(place) = place.filter(|_| mention.is_defined) {
                below[place].defined.insert(mention.attribute.clone());
            }
            let symbol = place.map_or(production.head, |place| below[place].symbol);
            self.named.get_or_insert_default(mention.attribute).insert(symbol);
        }
    }

    /// `listed` are the symbols that other declarations give it to.
    pub fn infer(&self, name: &str, travel: Travel, listed: &[NonterminalId]) -> Inferred {
        let ends = match travel {
            Travel::Chain => vec![format!("{name}_in"), format!("{name}_out")],
            _ => vec![name.to_owned()],
        };
        let named = ends.iter().filter_map(|end| self.named.get(end)).flat_map(IdSet::iter);
        let mut symbols: IdSet<_> = named.chain(listed.iter().copied()).collect();
        let (mut pending, mut reasons) = (VecDeque::from_iter(symbols.iter()), IndexMap::new());
        while let Some(child) = pending.pop_front() {
            for &id in &self.parents[child] {
                let mut bearers = self.below[id].iter().filter(|below| symbols.contains(below.symbol));
                let is_open = |below: &&Below| !below.defined.contains(&ends[0]);
                let needing = match travel {
                    Travel::Down => bearers.find(is_open),
                    Travel::Up => bearers.find(|below| !below.is_computed),
                    Travel::Chain => bearers.find(|below| !below.is_computed).filter(is_open),
                };
                let head = self.grammar.productions[id].head;
                if let Some(needing) = needing.map(|below| below.symbol)
                    && symbols.insert(head)
                {
                    reasons.insert(head, (id, needing));
                    pending.push_back(head);
                }
            }
        }
        Inferred { symbols, reasons }
    }
}

impl Inferred {
    /// The productions from a symbol down to one whose rules name the attribute, each with its child.
    pub fn path(&self, from: NonterminalId) -> Vec<(ProductionId, NonterminalId)> {
        std::iter::successors(self.reasons.get(&from), |step| self.reasons.get(&step.1))
            .copied()
            .collect_vec()
    }
}
