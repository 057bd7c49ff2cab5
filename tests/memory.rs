//! How much memory the evaluators take. It is one test, since the allocator counts for all threads.

#[allow(dead_code)]
#[path = "../examples/picojava/main.rs"]
mod example;
#[allow(dead_code)]
#[path = "demand_examples/picojava/programs.rs"]
mod programs;

use example::picojava;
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

sdd! {
    grammar counted;

    skip " ";
    token id = "[a-z]+";
    syn name: Option<&'src str> for S;
    inh names: usize for S;
    #[fold(0, |a, b| a + b)] syn total: usize;

    P -> S*  { let names: usize = S.name.into_iter().flatten().count(); S.names = names; }
    S -> id  { S.name = Some(id.lexeme); S.total = S.names; }
       | "." { S.name = None; }
}

sdd! {
    grammar blocks;

    skip " +";
    token id = "[a-z]+";
    token num: u32 = "[0-9]+";
    #[copy] inh top: Ref<P> for B, S;
    #[copy] inh echo(number: u32): Vec<u32> for B, S;
    collection all: Vec<usize> for P;
    #[fold(0, |a, b| a + b)] syn size: usize for P, B, S;

    P -> B*            { B.top = P.ref; B.echo(number) = vec![number; 20]; }
    B -> "{" S* "}"    {}
    S::Name -> id      { S.top->all += id.lexeme.len(); }
    S::Echo -> "#" num { S.size = S.echo(num.val).len(); }
    S::Sugar -> "!" S1 { forward = |b| b.s_block(b.b_1([b.place(S1.ref), b.s_echo(0)])); }
    S::Block -> B      {}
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
    trees_and_plans();
    picojava();
    edits();
}

fn picojava() {
    let text = programs::realistic(&mut fastrand::Rng::with_seed(1), 200);
    let (tree, _, parsed) = measured(|| picojava::parse(&text).unwrap());
    let nodes = tree.annotate().unwrap().nodes().count();
    let (_, evaluated, _) = measured(|| tree.eval().unwrap());
    let (mut document, _, checked) = measured(|| {
        let document = tree.document();
        document.output().unwrap();
        document
    });
    let used = document.all::<picojava::symbols::Use>()[0];
    let (_, _, edited) = measured(|| document.set_id(used, 0, "other").unwrap());
    let bytes = [parsed, evaluated, checked, checked + edited].map(|bytes| bytes / nodes);
    println!("PicoJava, bytes a node for the tree, `eval`, a document, and one with an edit: {bytes:?}");
    assert!(bytes.iter().zip([30, 20, 110, 180]).all(|(&bytes, limit)| bytes <= limit), "{bytes:?}");
}

fn edits() {
    let text = "{ x y !z #1 !#2 } ".repeat(200);
    let ask = |document: &blocks::Document| document.output().unwrap();
    let (mut document, _, fresh) = measured(|| {
        let document = blocks::parse(&text).unwrap().document();
        ask(&document);
        document
    });
    let (block, expected) = (document.all::<blocks::symbols::B>()[0], ask(&document));
    let (_, _, grown) = measured(|| {
        for round in 0..1_500 {
            // New nodes, tokens, computed trees, calls, and edges from the collection to every node.
            let new = document.insert(block, 0, 0, |b| b.s_sugar(b.s_echo(round))).unwrap();
            assert_eq!(document.at(new).size().map(|size| *size), Ok(40));
            document.replace(new, |b| b.s_name("old")).unwrap();
            document.set_id(new, 0, "new").unwrap();
            if round % 10 == 0 {
                assert_eq!(ask(&document).all.len(), expected.all.len() + 1);
            }
            document.remove(new).unwrap();
        }
        assert_eq!(ask(&document), expected);
    });
    assert!(grown < fresh, "a document of {fresh} bytes grew by {grown}");

    let echo = document.find::<blocks::symbols::S>(text.find('#').unwrap()).unwrap();
    let (_, _, grown) = measured(|| {
        for round in 0..30_000 {
            document.set_num(echo, 0, round).unwrap();
            document.at(echo).size().unwrap();
        }
    });
    assert!(grown < fresh, "old tokens and answers took {grown} bytes beside {fresh}");
}

fn trees_and_plans() {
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

    let text = "a . ".repeat(10_000);
    let tree = counted::parse(&text).unwrap();
    let (output, peak, _) = measured(|| tree.eval().unwrap());
    assert_eq!(output.total, 10_000 * 10_000);
    assert!(peak < 1_000, "a list that a rule only runs through took {peak} bytes");

    let text = (0..12).fold("x".to_owned(), |half, _| format!("({half}{half})"));
    let tree = wasteful::parse(&text).unwrap();
    let (output, peak, _) = measured(|| tree.eval().unwrap());
    assert_eq!(output.size, 10_000);
    assert!(peak < 20 * 10_000 + 8 * text.len(), "16,000 values of 10,000 bytes took {peak} bytes at once");
}
