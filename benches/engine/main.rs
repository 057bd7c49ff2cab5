//! Generated code beside code written by hand. `cargo bench -- TEXT` runs the rows that hold TEXT.

mod demand;
mod eval;
mod flow;
#[path = "../harness.rs"]
mod harness;
#[path = "../inputs.rs"]
mod inputs;
mod run;
mod scale;

use harness::compare;

fn main() {
    harness::header();
    // The hand-written peers recurse a million levels deep.
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(|| {
        eval::rows();
        flow::rows();
        run::rows();
        demand::rows();
        scale::rows();
    });
    thread.expect("a thread starts").join().expect("the rows run");
}
