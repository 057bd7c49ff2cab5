//! A stable sort that is compiled once, and a set that needs no tree. The standard sort is compiled
//! anew for each comparison, and a B-tree for each type of entry, in every user's build.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Computes each key at most once.
pub(crate) fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    if items.len() < 2 {
        return;
    }
    let mut keys = Vec::with_capacity(items.len());
    for item in &*items {
        keys.push(key(item));
    }
    sort(keys.len(), &|a, b| keys[a].cmp(&keys[b]), &mut |a, b| items.swap(a, b));
}

/// All comparisons come before the first swap.
fn sort(len: usize, compare: &dyn Fn(usize, usize) -> Ordering, swap: &mut dyn FnMut(usize, usize)) {
    let mut sources: Vec<_> = (0..len).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    // Each cycle of the permutation passes its first item along, to the place that wants it.
    for first in 0..len {
        let mut place = first;
        loop {
            let source = core::mem::replace(&mut sources[place], place);
            if source == first {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

/// Returns whether the item is new. For sets whose size does not depend on the text.
pub(crate) fn insert_sorted<T: Ord>(set: &mut Vec<T>, item: T) -> bool {
    let Err(place) = set.binary_search(&item) else { return false };
    set.insert(place, item);
    true
}
