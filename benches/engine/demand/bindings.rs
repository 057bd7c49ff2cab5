//! PicoJava's names, beside a resolver written by hand.

#[path = "../../../examples/picojava/inheritance.rs"]
mod inheritance;
#[path = "../../../examples/picojava/names.rs"]
mod names;
#[path = "../../../examples/picojava/syntax.rs"]
mod productions;
#[allow(dead_code)]
#[path = "../../../tests/demand_examples/picojava/programs.rs"]
mod programs;
#[path = "../../../tests/demand_examples/picojava/resolver.rs"]
mod resolver;
#[path = "../../../tests/demand_examples/picojava/syntax.rs"]
mod syntax;
#[path = "../../../examples/picojava/types.rs"]
mod types;

use fastrand::Rng;
use names::{Kind, Table};
use picojava::symbols::{Decl, Use};
use types::Type;

use crate::compare;

const CLASSES: usize = 2000;

sdd_runtime::sdd! {
    /// The example's analyses, with a sum over all bindings in place of its checks.
    #[allow(dead_code)]
    grammar picojava;
    with productions::syntax, names::names, inheritance::inheritance, types::types;

    start Program;
    #[fold(0, usize::wrapping_add)] syn sum: usize;

    Use::Name { Use.sum = Use.decl->span.map_or(0, |span| span.start()); }
}

/// For each use, the offset of its declaration.
fn bindings(tree: picojava::Tree) -> Vec<Option<usize>> {
    let document = tree.document();
    let uses = document.all::<Use>().into_iter();
    uses.map(|used| document.at(used).decl().unwrap().map(|decl| document.at(decl).span().start())).collect()
}

pub fn rows() {
    let text = programs::realistic(&mut Rng::with_seed(1), CLASSES);
    let (tree, ast) = (picojava::parse(&text).unwrap(), syntax::parse(&text));
    compare(
        "demand: PicoJava names, by eval",
        || tree.eval().unwrap().sum,
        || resolver::resolve(&ast).into_iter().flatten().sum(),
    );
    compare(
        "demand: PicoJava names, by run, parsing included",
        || picojava::run(&text).unwrap().sum,
        || resolver::resolve(&syntax::parse(&text)).into_iter().flatten().sum(),
    );
    compare("demand: PicoJava names, in a document", || bindings(tree.clone()), || resolver::resolve(&ast));
}
