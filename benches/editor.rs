//! How long rust-analyzer takes from a key in an aspect of Dragon to its completions.

#[allow(dead_code)]
#[path = "../tests/editor/analyzer.rs"]
mod analyzer;
#[path = "../tests/lsp_client/mod.rs"]
mod lsp_client;

use std::path::Path;
use std::time::Instant;

const ASPECT: &str = "translator/src/front/dragon/rules/statements.rs";

/// What is typed, key by key, and a name that must be offered after each.
const TYPED: [(&str, &str); 4] =
    [("cx.", "new_label"), ("Items.", "next"), ("Op::", "Goto"), ("cx.top.", "leave")];

fn main() {
    let program = analyzer::find().expect("this needs rust-analyzer");
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut analyzer =
        analyzer::Analyzer::start(&program, Path::new(env!("CARGO_MANIFEST_DIR")), target, &[ASPECT]);
    let mut times = Vec::new();
    for (start, name) in TYPED {
        for typed in 0..name.len() {
            let begun = Instant::now();
            let offered =
                analyzer.completions(ASPECT, "cx.label(end)", &format!("{start}{}|", &name[..typed]));
            times.push(begun.elapsed());
            assert!(offered.iter().any(|own| own == name), "no `{name}` among {offered:?}");
        }
    }
    println!("the first key, which also analyses the dependencies: {:.2?}", times.remove(0));
    times.sort();
    println!(
        "{} more keys: median {:.2?}, worst {:.2?}",
        times.len(),
        times[times.len() / 2],
        times[times.len() - 1]
    );
}
