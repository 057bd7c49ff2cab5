//! Documents: an edit beside a full evaluation, and PicoJava's names beside a resolver written by hand.

#[allow(dead_code)]
#[path = "../../examples/picojava/main.rs"]
mod example;
#[allow(dead_code)]
#[path = "../../tests/demand_examples/picojava/programs.rs"]
mod programs;
#[path = "../../tests/demand_examples/picojava/resolver.rs"]
mod resolver;
#[path = "../../tests/demand_examples/picojava/syntax.rs"]
mod syntax;

use std::cell::LazyCell;
use std::hint::black_box;

use example::picojava;
use fastrand::Rng;
use sdd_runtime::{Subtree, sdd};

use crate::compare;

/// With the inner nodes, a million.
const LEAVES: usize = 1 << 19;
/// One edit is too short to time, so a row has this many.
const EDITS: usize = 1000;
const CLASSES: usize = 2000;

sdd! {
    #[no_parser]
    grammar sum;

    token num: i64;
    syn val: i64 for E;

    E::Num -> num   { E.val = num.val; }
    E::Add -> E1 E2 { E.val = E1.val + E2.val; }
}

fn balanced<'b>(b: &'b sum::Builder, leaves: usize) -> Subtree<'b, sum::symbols::E> {
    match leaves {
        1 => b.e_num(0),
        _ => b.e_add(balanced(b, leaves / 2), balanced(b, leaves - leaves / 2)),
    }
}

fn edits() {
    let b = sum::Builder::new();
    let tree = b.finish(balanced(&b, LEAVES)).unwrap();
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
    compare("demand: 1,000 edits / one full evaluation", edit, || {
        tree.clone().document().output().unwrap().val
    });
}

/// For each use, the offset of its declaration.
fn bindings(tree: picojava::Tree) -> Vec<Option<usize>> {
    let document = tree.document();
    let uses = document.all::<picojava::symbols::Use>().into_iter();
    uses.map(|used| document.at(used).decl().unwrap().map(|decl| document.at(decl).span().range().start))
        .collect()
}

fn names() {
    let text = programs::realistic(&mut Rng::with_seed(1), CLASSES);
    let (tree, ast) =
        (LazyCell::new(|| picojava::parse(&text).unwrap()), LazyCell::new(|| syntax::parse(&text)));
    // A document takes its tree, so our time includes a copy.
    compare("demand: PicoJava names, from a tree", || bindings(tree.clone()), || resolver::resolve(&ast));
    compare(
        "demand: PicoJava names, from text",
        || bindings(picojava::parse(&text).unwrap()),
        || resolver::resolve(&syntax::parse(&text)),
    );
}

pub fn rows() {
    edits();
    names();
}
