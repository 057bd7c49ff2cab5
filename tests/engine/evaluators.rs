//! `run`, `eval` and `annotate` give the same values, and the right ones, on random inputs.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

sdd! {
    #[s_attributed]
    grammar bottom_up;

    token num: u64 = "[0-9]+";
    left "+";
    left "*";
    syn val: u64 for E;

    E -> E1 "+" E2  { E.val = E1.val.wrapping_add(E2.val); }
       | E1 "*" E2  { E.val = E1.val.wrapping_mul(E2.val); }
       | "(" E1 ")" { E.val = E1.val; }
       | num        { E.val = num.val; }
}

sdd! {
    #[one_pass]
    grammar top_down;

    token num: u64 = "[0-9]+";
    syn val: u64 for E, T, F, Sum, Product;
    inh left: u64 for Sum, Product;

    E -> T Sum                 { Sum.left = T.val; E.val = Sum.val; }
    Sum -> "+" T Sum1          { Sum1.left = Sum.left.wrapping_add(T.val); Sum.val = Sum1.val; }
       |                       { Sum.val = Sum.left; }
    T -> F Product             { Product.left = F.val; T.val = Product.val; }
    Product -> "*" F Product1  { Product1.left = Product.left.wrapping_mul(F.val); Product.val = Product1.val; }
       |                       { Product.val = Product.left; }
    F -> "(" E ")"             { F.val = E.val; }
       | num                   { F.val = num.val; }
}

/// An expression with its value.
fn expression(rng: &mut Rng, depth: u32) -> (String, u64) {
    let (mut terms, mut sum) = (Vec::new(), 0u64);
    for _ in 0..rng.usize(1..4) {
        let factors = (0..rng.usize(1..4)).map(|_| match (depth > 0 && rng.bool(), rng.u64(..1000)) {
            (true, _) => {
                Some(expression(rng, depth - 1)).map(|(text, value)| (format!("({text})"), value)).unwrap()
            }
            (false, number) => (number.to_string(), number),
        });
        let (texts, values): (Vec<_>, Vec<_>) = factors.unzip();
        terms.push(texts.join("*"));
        sum = sum.wrapping_add(values.into_iter().fold(1, u64::wrapping_mul));
    }
    (terms.join("+"), sum)
}

#[test]
fn calculators_agree_with_arithmetic() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let (text, value) = expression(&mut rng, 3);
        assert_eq!([agreed!(bottom_up, &text).val, agreed!(top_down, &text).val], [value; 2], "{text}");
    }
}

sdd! {
    /// Three visits: the total, then the share of each leaf, then each share's distance from the largest.
    #[strongly_non_circular]
    grammar shares;

    skip " ";
    token num: u64 = "[0-9]+";
    #[fold(0, |a, b| a + b)]
    syn total: u64 for T;
    #[fold(0, u64::max)]
    syn largest: u64 for T;
    #[fold(Vec::new(), |a, b| [a, b].concat())]
    syn gaps: Vec<u64> for Root, T;
    #[copy]
    inh whole, top: u64 for T;

    Root -> T { T.whole = T.total; T.top = T.largest; }
    T -> "(" T1+ ")" {}
       | num {
        let share: u64 = 1000 * num.val / T.whole;
        T.total = num.val;
        T.largest = share;
        T.gaps = vec![T.top - share];
    }
}

fn nested(rng: &mut Rng, depth: u32, leaves: &mut Vec<u64>) -> String {
    if depth == 0 || rng.u8(..4) == 0 {
        leaves.push(rng.u64(1..100));
        return leaves[leaves.len() - 1].to_string();
    }
    format!(
        "({})",
        (0..rng.usize(1..4)).map(|_| nested(rng, depth - 1, leaves)).collect::<Vec<_>>().join(" ")
    )
}

#[test]
fn values_wait_between_visits() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..200 {
        let mut leaves = Vec::new();
        let text = nested(&mut rng, 4, &mut leaves);
        let shares: Vec<_> = leaves.iter().map(|leaf| 1000 * leaf / leaves.iter().sum::<u64>()).collect();
        let gaps: Vec<_> = shares.iter().map(|share| shares.iter().max().unwrap() - share).collect();
        assert_eq!(agreed!(shares, &text).gaps, gaps, "{text}");
    }
}

sdd! {
    grammar exact;

    syn val: i32 for S;
    inh i1, i2: i32 for X;
    syn s1, s2: i32 for X;

    S -> X   { X.i1 = X.s2; X.i2 = X.s1; S.val = X.s1 + X.s2; }
    X -> "a" { X.s1 = X.i1 + 10; X.s2 = 1; }
       | "b" { X.s1 = 2; X.s2 = X.i2 + 20; }
}

#[test]
fn a_grammar_that_only_knuths_test_accepts_runs() {
    const { assert!(!exact::PROPERTIES.strongly_non_circular && exact::PROPERTIES.l_attributed) };
    assert_eq!([agreed!(exact, "a").val, agreed!(exact, "b").val], [12, 24]);
}

sdd! {
    grammar not_lalr;

    syn kind: char for S;

    S -> "a" X "d" { S.kind = 'x'; }
       | "b" Y "d" { S.kind = 'y'; }
       | "a" Y "e" { S.kind = 'y'; }
       | "b" X "e" { S.kind = 'x'; }
    X -> "c" {}
    Y -> "c" {}
}

#[test]
fn a_grammar_that_is_lr1_but_not_lalr_parses() {
    assert_eq!(["acd", "bcd", "ace", "bce"].map(|text| agreed!(not_lalr, text).kind), ['x', 'y', 'y', 'x']);
}

sdd! {
    grammar doubling;

    context calls: usize;
    inh depth: u32 for N;
    syn val: u32 for P, N;

    P -> N { N.depth = 0; P.val = N.val; }
    N -> "(" N1 ")" { N1.depth = N.depth + 1; N.val = N1.val.max(N1.val); *calls += 1; }
       | "x"        { N.val = N.depth; }
}

#[test]
fn a_subtree_is_evaluated_once_however_often_it_is_read() {
    let text = format!("{}x{}", "(".repeat(100), ")".repeat(100));
    let (output, calls) = agreed!(doubling, &text, 0);
    assert_eq!((output.val, calls), (100, 100));
}

#[test]
fn one_tree_serves_many_threads() {
    let tree = top_down::parse("2*(3+4)").unwrap();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(tree.eval().unwrap().val, 14));
        }
    });
}
