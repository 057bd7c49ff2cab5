//! The macro's own sort and map, against those of the standard library.

use std::collections::HashMap;

use fastrand::Rng;
use sdd_analysis::map::IndexMap;
use sdd_analysis::sort::{sort_by, sort_by_key};

/// Keys that repeat, each with its place.
fn pairs(len: usize) -> Vec<(usize, usize)> {
    let mut rng = Rng::with_seed(len as u64);
    (0..len).map(|place| (rng.usize(..=len / 2), place)).collect()
}

#[test]
fn sorting_is_stable() {
    for len in 0..200 {
        let [mut expected, mut by_key, mut by_comparison] = [len; 3].map(pairs);
        expected.sort_by_key(|pair| pair.0);
        sort_by_key(&mut by_key, |pair| pair.0);
        sort_by(&mut by_comparison, |a, b| a.0.cmp(&b.0));
        assert_eq!([&by_key, &by_comparison], [&expected; 2]);
    }
}

#[test]
fn a_map_keeps_its_entries_as_it_grows() {
    for len in 0..200 {
        let (mut map, mut expected, mut order) = (IndexMap::new(), HashMap::new(), Vec::new());
        for (key, value) in pairs(len) {
            order.extend((!expected.contains_key(&key)).then_some(key));
            assert_eq!(map.insert(key, value), expected.insert(key, value));
        }
        assert!((0..=len).all(|key| map.get(&key) == expected.get(&key)));
        assert!(map.keys().eq(&order));
    }
}
