//! Generated code beside code written by hand. `cargo bench -- TEXT` runs the rows that hold TEXT.

mod demand;
mod eval;
mod run;

use std::fmt::Debug;
use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 11;

/// Prints one row. The two take turns, so that both meet the same state of the machine.
fn compare<T: PartialEq + Debug>(job: &str, mut ours: impl FnMut() -> T, mut peer: impl FnMut() -> T) {
    if std::env::args().skip(1).any(|wanted| !wanted.starts_with('-') && !job.contains(&wanted)) {
        return;
    }
    assert!(ours() == peer(), "{job}: the results differ");
    let (mut our_times, mut peer_times): (Vec<_>, Vec<_>) =
        (0..ROUNDS).map(|_| (time(&mut ours), time(&mut peer))).unzip();
    let [ours, peer] = [&mut our_times, &mut peer_times].map(|times| {
        times.sort();
        times[ROUNDS / 2].as_secs_f64() * 1000.0
    });
    println!("| {job:<44} | {ours:>8.1} | {peer:>8.1} | {:>5.2} |", ours / peer);
}

fn time<T>(work: &mut impl FnMut() -> T) -> Duration {
    let start = Instant::now();
    black_box(work());
    start.elapsed()
}

fn main() {
    println!("| {:<44} | sdd (ms) | peer (ms) | ratio |\n| --- | --- | --- | --- |", "job");
    // The hand-written peers recurse a million levels deep.
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(|| {
        eval::rows();
        run::rows();
        demand::rows();
    });
    thread.expect("a thread starts").join().expect("the rows run");
}
