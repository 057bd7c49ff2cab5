//! `Code<T>` against a `Vec`.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::{Code, code};

#[test]
fn shared_and_unshared_concatenations_keep_their_items() {
    let mut rng = Rng::with_seed(1);
    let mut pool: Vec<(Code<u32>, Vec<u32>)> = vec![(code![], Vec::new()); 2];
    for item in 0..3000 {
        let mut pick = || match rng.usize(..pool.len()) {
            index if pool.len() > 2 && (rng.bool() || pool[index].1.len() > 500) => pool.swap_remove(index),
            index => pool[index].clone(),
        };
        let (left, right) = (pick(), pick());
        let (joined, items) = (code![left.0, item, right.0], [left.1, vec![item], right.1].concat());
        assert_eq!((joined.len(), joined.iter().copied().collect::<Vec<_>>()), (items.len(), items.clone()));
        pool.extend((items.len() < 1000).then_some((joined, items)));
        pool.push((code![item], vec![item]));
    }
    for (joined, items) in pool {
        assert_eq!(joined.into_vec(), items);
    }
}

#[test]
fn options_and_vectors_are_parts() {
    let one: Code<u8> = code![1];
    let all: Code<u8> = code![Some(0), None::<u8>, vec![one.clone(), one.clone()], vec![2, 3], Some(one)];
    assert_eq!(format!("{all:?}"), "[0, 1, 1, 2, 3, 1]");
}

#[test]
fn concatenation_and_cloning_do_not_touch_the_items() {
    let doubled = (0..30).fold(code![()], |half: Code<()>, _| half.clone() + half);
    assert_eq!(doubled.len(), 1 << 30);
}
