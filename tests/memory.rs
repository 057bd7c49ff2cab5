//! How much memory the evaluators take. It is one test, since the allocator counts for all threads.

use peak_alloc::PeakAlloc;
use sdd_runtime::sdd;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

sdd! {
    grammar calc;

    token num: i64 = "[0-9]+";
    #[copy] syn val: i64 for E, T, F;

    E -> E1 "+" T  { E.val = E1.val + T.val; } | T {}
    T -> T1 "*" F  { T.val = T1.val * F.val; } | F {}
    F -> "(" E ")" {} | num { F.val = num.val; }
}

sdd! {
    /// Each node makes a large value in each of two visits, and only its parent reads it.
    grammar wasteful;

    syn up, back: Vec<u8> for N;
    #[copy] inh size: usize for N;
    syn size: usize for P;

    P -> N             { N.size = N.up.len(); P.size = N.back.len(); }
    N -> "(" N1 N2 ")" { N.up = vec![0; N1.up.len().max(N2.up.len())]; N.back = vec![0; N1.back.len().max(N2.back.len())]; }
       | "x"           { N.up = vec![0; 10_000]; N.back = vec![0; N.size]; }
}

/// The result, the most bytes that were in use for it, and the bytes that it keeps.
fn measured<T>(work: impl FnOnce() -> T) -> (T, usize, usize) {
    let before = MEMORY.current_usage();
    MEMORY.reset_peak_usage();
    let result = work();
    (result, MEMORY.peak_usage() - before, MEMORY.current_usage().saturating_sub(before))
}

#[test]
fn memory_stays_within_its_bounds() {
    let [small, large] = [2_000, 20_000].map(|terms| "(1+2)*3+".repeat(terms) + "4");

    let (_, stack, _) = measured(|| calc::run(&large).unwrap());
    assert!(stack < 1_000, "`run` took {stack} bytes");

    let (tree, _, kept) = measured(|| calc::parse(&large).unwrap());
    let nodes = tree.annotate().unwrap().nodes().count();
    println!("{:.1} bytes a node", kept as f64 / nodes as f64);
    assert!(kept <= 24 * nodes, "{nodes} nodes took {kept} bytes");

    let peaks = |text: &str| {
        let (tree, parsing, _) = measured(|| calc::parse(text).unwrap());
        [parsing, measured(|| tree.annotate().unwrap().output()).1]
    };
    for (small, large) in peaks(&small).into_iter().zip(peaks(&large)) {
        assert!(large <= 12 * small, "{small} bytes grew to {large}");
    }

    let text = (0..12).fold("x".to_owned(), |half, _| format!("({half}{half})"));
    let tree = wasteful::parse(&text).unwrap();
    let (output, peak, _) = measured(|| tree.eval().unwrap());
    assert_eq!(output.size, 10_000);
    assert!(peak < 20 * 10_000 + 8 * text.len(), "16,000 values of 10,000 bytes took {peak} bytes at once");
}
