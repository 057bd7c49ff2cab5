//! Generated code beside code written by hand. An argument chooses one of the groups of rows.

mod binary;
mod checker;
mod demand;
mod eval;
mod flow;
#[path = "../harness.rs"]
mod harness;
#[path = "../inputs.rs"]
mod inputs;
mod lexers;
mod owned;
mod run;
mod scale;
mod visits;

use harness::compare;

fn main() {
    harness::header();
    let groups: [(&str, fn()); 10] = [
        ("eval", eval::rows),
        ("flow", flow::rows),
        ("visits", visits::rows),
        ("binary", binary::rows),
        ("checker", checker::rows),
        ("owned", owned::rows),
        ("run", run::rows),
        ("lexers", lexers::rows),
        ("demand names, demand constants, demand edits", demand::rows),
        ("scale", scale::rows),
    ];
    let wanted =
        move || groups.into_iter().filter(|group| harness::is_wanted(group.0)).for_each(|(_, rows)| rows());
    // Making a list-shaped tree recurses a million levels deep.
    std::thread::Builder::new().stack_size(1 << 30).spawn(wanted).unwrap().join().unwrap();
}
