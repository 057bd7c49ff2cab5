//! All topological orders of a dependency graph, by backtracking.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::iter::FusedIterator;

use crate::graph::{Annotated, Instance};

/// The iterator of [`Annotated::orders`].
pub struct Orders<'a, V> {
    /// The numbers below are places in this list.
    instances: Vec<Instance<'a, V>>,
    readers: Vec<Vec<usize>>,
    /// How many inputs of each are not chosen yet.
    missing: Vec<usize>,
    /// Those that could be chosen next.
    ready: BTreeSet<usize>,
    chosen: Vec<usize>,
    is_finished: bool,
}

impl<V> Annotated<'_, V> {
    /// Every order in which each instance follows its inputs, starting with the one that was used.
    ///
    /// There can be factorially many, so each is made when it is asked for. Only the graph's edges
    /// count, not the written order of effects. A graph with a cycle has no order.
    pub fn orders(&self) -> Orders<'_, V> {
        let instances: Vec<_> = self.order().collect();
        let places: BTreeMap<_, _> = instances.iter().map(|instance| instance.index()).zip(0..).collect();
        let (mut readers, mut missing) = (vec![Vec::new(); instances.len()], vec![0; instances.len()]);
        for (reader, instance) in instances.iter().enumerate() {
            for &input in instance.inputs().filter_map(|input| places.get(&input.index())) {
                Vec::push(&mut readers[input], reader);
                missing[reader] += 1;
            }
        }
        let ready = (0..instances.len()).filter(|&place| missing[place] == 0).collect();
        Orders { instances, readers, missing, ready, chosen: Vec::new(), is_finished: false }
    }
}

impl<V> Orders<'_, V> {
    fn choose(&mut self, place: usize) {
        self.ready.remove(&place);
        self.chosen.push(place);
        for &reader in &self.readers[place] {
            self.missing[reader] -= 1;
            if self.missing[reader] == 0 {
                self.ready.insert(reader);
            }
        }
    }

    /// Takes choices back, and makes the next one at the last point that has one left.
    fn backtrack(&mut self) -> Option<()> {
        loop {
            let place = self.chosen.pop()?;
            for &reader in &self.readers[place] {
                self.ready.remove(&reader);
                self.missing[reader] += 1;
            }
            self.ready.insert(place);
            if let Some(&next) = self.ready.range(place + 1..).next() {
                self.choose(next);
                return Some(());
            }
        }
    }
}

impl<'a, V> Iterator for Orders<'a, V> {
    type Item = Vec<Instance<'a, V>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_finished {
            return None;
        }
        while let Some(&first) = self.ready.first() {
            self.choose(first);
        }
        // Without a cycle, every start can be completed.
        let is_complete = self.chosen.len() == self.instances.len();
        let order = is_complete.then(|| self.chosen.iter().map(|&place| self.instances[place]).collect());
        self.is_finished = !is_complete || self.backtrack().is_none();
        order
    }
}

impl<V> FusedIterator for Orders<'_, V> {}

impl<V> fmt::Debug for Orders<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Orders").finish_non_exhaustive()
    }
}
