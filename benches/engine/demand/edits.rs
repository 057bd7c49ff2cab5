//! An edit and the question after it, beside a fresh evaluation of the same document.

use std::hint::black_box;

use fastrand::Rng;
use sdd_runtime::{Code, Subtree, code, sdd};

use crate::compare;
use crate::harness::{ROUNDS, report, time};

/// With the inner nodes, a million.
const LEAVES: usize = 1 << 19;
/// One edit of a balanced tree is too short to time, so its row has this many.
const EDITS: usize = 1000;
const ELEMENTS: usize = 100_000;

sdd! {
    #[no_parser]
    grammar sum;

    token num: i64;
    syn val: i64 for E;

    E::Num -> num   { E.val = num.val; }
    E::Add -> E1 E2 { E.val = E1.val + E2.val; }
}

fn halves<'b>(b: &'b sum::Builder, leaves: usize) -> Subtree<'b, sum::symbols::E> {
    match leaves {
        1 => b.e_num(0),
        _ => b.e_add(halves(b, leaves / 2), halves(b, leaves - leaves / 2)),
    }
}

fn balanced() {
    let b = sum::Builder::new();
    let tree = b.finish(halves(&b, LEAVES)).unwrap();
    let mut document = tree.clone().document();
    let mut leaves = document.all::<sum::symbols::E>();
    leaves.retain(|&node| document.children::<sum::symbols::E>(node).is_empty());
    let mut rng = Rng::with_seed(1);
    let edit = || {
        // Each edit changes every sum above its leaf. The next one undoes it, so the total ends at 0.
        for _ in 0..EDITS / 2 {
            let leaf = leaves[rng.usize(..LEAVES)];
            for value in [1, 0] {
                document.set_num(leaf, 0, value).unwrap();
                assert_eq!(black_box(document.output().unwrap().val), value);
            }
        }
        document.output().unwrap().val
    };
    compare("demand: 1,000 edits of a balanced tree", edit, || tree.clone().document().output().unwrap().val);
}

sdd! {
    /// The shapes in which one edit reaches every node.
    grammar lists;

    skip " +";
    token num: u32 = "[0-9]+";
    syn code: Code<u32> for L, S;
    chain offset: u32 for S;
    #[copy] inh top: Ref<P> for L, S;
    collection all: Vec<u32> for P;
    syn size: usize for P;

    P -> "recursive" L { L.top = P.ref; P.size = L.code.len(); }
       | "flat" S*     { S.offset_in = 0; S.top = P.ref; P.size = S.offset_out.last().map_or(0, |&end| end as usize); }
       | "gathered" S* { S.offset_in = 0; S.top = P.ref; P.size = P->all.len(); }
    L -> L1 S { S.offset_in = 0; L.code = code![L1.code, S.code]; }
       | S    { S.offset_in = 0; L.code = S.code; }
    S::Num -> num { S.code = code![num.val]; S.offset_out = S.offset_in + num.val; S.top->all += num.val; }
}

/// Times the first edit of a document, which also reverses its edges, and later ones.
fn worst(shape: &str, edit: impl Fn(&mut lists::Document, u32)) {
    let text = format!("{shape} {}", "1 ".repeat(ELEMENTS));
    let tree = lists::parse(&text).unwrap();
    let fresh = || {
        let mut document = None;
        let time = time(|| document.insert(tree.clone().document()).output().unwrap().size);
        (document.unwrap(), time)
    };
    let edited = |document: &mut lists::Document, round| {
        time(|| {
            edit(document, 2 + round as u32);
            document.output().unwrap().size
        })
    };
    let firsts = (0..ROUNDS).map(|round| {
        let (mut document, time) = fresh();
        (edited(&mut document, round), time)
    });
    report(&format!("demand: first edit of a {shape} list"), firsts);
    let mut document = fresh().0;
    report(
        &format!("demand: later edit of a {shape} list"),
        (0..ROUNDS).map(|round| (edited(&mut document, round), fresh().1)),
    );
}

pub fn rows() {
    balanced();
    worst("recursive", |document, value| {
        let first = document.find::<lists::symbols::S>("recursive ".len()).unwrap();
        document.set_num(first, 0, value).unwrap();
    });
    for shape in ["flat", "gathered"] {
        worst(shape, |document, value| {
            _ = document.insert(document.root(), 0, 0, |b| b.s_num(value)).unwrap()
        });
    }
}
