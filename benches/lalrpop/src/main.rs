//! `run` beside LALRPOP with logos, on 20 MB of text.

mod calculator;
#[expect(dead_code, reason = "all rows run")]
#[path = "../../harness.rs"]
mod harness;
#[path = "../../inputs.rs"]
mod inputs;
mod json;

use harness::compare;

fn main() {
    harness::header();
    let text = inputs::arithmetic(20_000_000);
    compare(
        "run beside LALRPOP, calculator",
        || inputs::calc::run(&text).ok().map(|output| output.val),
        || calculator::run(&text),
    );
    let text = json::document(20_000_000);
    compare(
        "run beside LALRPOP, JSON",
        || json::ours::run(&text).ok().map(|output| output.val),
        || json::theirs(&text),
    );
}
