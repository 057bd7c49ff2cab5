//! Groups the characters that no pattern tells apart, so that `\w` costs no more than `[a-z]`.

use super::nfa::SetId;
use crate::index::{IdVec, ids};
use crate::iter::IteratorExt;
use crate::map::IndexMap;
use crate::sort::sort;

ids! { ClassId }

pub struct Alphabet {
    /// The first code point of each run of one class, in ascending order from 0.
    pub runs: Vec<(u32, ClassId)>,
    /// A character of each class, a readable one where there is any.
    pub examples: IdVec<ClassId, char>,
    pub classes_of: IdVec<SetId, Vec<ClassId>>,
}

impl Alphabet {
    pub fn new(sets: &IdVec<SetId, Vec<(char, char)>>) -> Self {
        let mut bounds = vec![0];
        for &(first, last) in sets.iter().flatten() {
            bounds.push(u32::from(first));
            bounds.push(u32::from(last) + 1);
        }
        sort(&mut bounds);
        bounds.dedup();
        let run_of = |c: char| bounds.partition_point(|&bound| bound <= u32::from(c)) - 1;
        let mut holders = vec![Vec::new(); bounds.len()];
        for (set, ranges) in sets.entries() {
            for &(first, last) in ranges {
                for run in holders[run_of(first)..=run_of(last)].iter_mut() {
                    run.push(set);
                }
            }
        }

        let (mut examples, mut classes_of) = (IdVec::default(), sets.map(|_| Vec::new()));
        let mut known = IndexMap::new();
        let runs = bounds.iter().zip(holders).map(|(&first, holders)| {
            let class = known.get_or_insert_with(holders, |holders| {
                let class = examples.push(char::from_u32(first).unwrap_or(char::REPLACEMENT_CHARACTER));
                for &set in holders.iter() {
                    classes_of[set].push(class);
                }
                class
            });
            (first, *class)
        });
        let runs = runs.collect_vec();
        for c in ('a'..='z').chain('!'..='~').chain([' ']).rev() {
            examples[runs[run_of(c)].1] = c;
        }
        Alphabet { runs, examples, classes_of }
    }

    pub fn class_of(&self, c: char) -> ClassId {
        self.runs[self.runs.partition_point(|run| run.0 <= u32::from(c)) - 1].1
    }
}
