//! What evaluation on demand costs, counted in rules, clones and comparisons.

use std::cell::Cell;

use pretty_assertions::assert_eq;
use sdd_runtime::{Code, code, sdd};

thread_local! {
    static CLONES: Cell<u64> = const { Cell::new(0) };
    static MADE: Cell<u64> = const { Cell::new(0) };
    static COMPARISONS: Cell<u64> = const { Cell::new(0) };
}

/// A number that counts what is done to it.
#[derive(Debug)]
struct Counted(u64);

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Counted(self.0)
    }
}

impl PartialEq for Counted {
    fn eq(&self, other: &Self) -> bool {
        COMPARISONS.set(COMPARISONS.get() + 1);
        self.0 == other.0
    }
}

/// Ten times the input may cost a little more than ten times as much.
fn assert_linear(cost: impl Fn(usize) -> u64) {
    let (small, large) = (cost(500), cost(5_000));
    assert!(0 < large && large <= 15 * small, "{small} grew to {large}");
}

#[test]
fn calls_that_branch_are_remembered() {
    sdd! {
        grammar stairs;
        syn ways(steps: usize): u64 for P;
        P -> "x" { P.ways(steps) = if steps < 2 { 1 } else { P.ways(steps - 1).wrapping_add(P.ways(steps - 2)) }; }
    }
    assert_linear(|steps| {
        let document = stairs::parse("x").unwrap().document();
        let expected = (0..steps).fold((1u64, 1u64), |(a, b), _| (b, a.wrapping_add(b))).0;
        assert_eq!(*document.at(document.root()).ways(steps).unwrap(), expected);
        document.rules_run()
    });
}

#[test]
fn a_costly_call_is_not_repeated_for_each_caller() {
    sdd! {
        grammar search;
        syn all: Vec<Counted> for P;
        inh has(wanted: u64): bool for S;
        #[fold(0, |a, b| a + b)] syn found: usize for P, S;
        P -> S* {
            P.all = S.span.iter().map(|span| Counted(span.start() as u64)).collect();
            S.has(wanted) = P.all.contains(&Counted(wanted));
        }
        S -> "x" { S.found = S.has(u64::MAX).into(); }
    }
    assert_linear(|count| {
        COMPARISONS.set(0);
        assert_eq!(search::run(&"x".repeat(count)).unwrap().found, 0);
        COMPARISONS.get()
    });
}

sdd! {
    grammar spine;

    skip " +";
    token num: u64 = "[0-9]+";

    #[copy] inh scaled(number: u64): u64 for L, S;
    #[copy] inh top: Ref<P> for L, S;
    #[fold(0, |a, b| a + b)] syn sum: u64 for P, L, S;
    syn limit: u64 for P;
    syn items: Vec<Counted> for L;
    syn item: u64 for S;
    syn count: usize for P;

    P -> num L { L.top = P.ref; P.limit = num.val; L.scaled(number) = number * num.val; P.count = L.items.len(); }
    L -> L1 S { L.items = { let mut items = L1.items; items.push(Counted(S.item)); items }; }
       |      { L.items = Vec::new(); }
    S -> num  { S.sum = S.scaled(num.val); S.item = num.val.min(S.top->limit); }
}

#[test]
fn a_question_passes_a_long_run_of_copies_in_constant_time() {
    assert_linear(|count| {
        let text = format!("3 {}", "2 ".repeat(count));
        let document = spine::parse(&text).unwrap().document();
        assert_eq!(*document.at(document.root()).sum().unwrap(), 6 * count as u64);
        document.rules_run()
    });
}

#[test]
fn a_value_with_one_reader_is_moved_beside_references() {
    assert_eq!(spine::run(&format!("3 {}", "2 ".repeat(20_000))).unwrap().count, 20_000);
    // Only where the stack grows is a value stored, and so cloned.
    assert!(CLONES.get() < 5 * 20_000, "{} clones", CLONES.get());
}

#[test]
fn a_value_is_moved_if_only_its_namesake_is_read_through_a_reference() {
    sdd! {
        grammar echo;
        syn items: Vec<Counted> for L, D;
        syn count: usize for P;
        P -> D     { P.count = D->items.len(); }
        D -> L     { D.items = L.items; }
        L -> L1 "x" { L.items = { let mut items = L1.items; items.push(Counted(0)); items }; }
           |        { L.items = Vec::new(); }
    }
    assert_eq!(echo::run(&"x".repeat(5_000)).unwrap().count, 5_000);
    assert!(CLONES.get() < 5 * 5_000, "{} clones", CLONES.get());
}

fn table(size: u64) -> Vec<Counted> {
    MADE.set(MADE.get() + 1);
    (0..size).map(Counted).collect()
}

#[test]
fn a_long_list_is_not_gathered_again_when_its_reader_runs_for_another_reason() {
    sdd! {
        grammar picking;
        token num: u64 = "[0-9]";
        syn own: Counted for T;
        syn place: usize for K;
        syn picked: u64 for P;
        P -> T* ";" K { P.picked = T.own[K->place].0; }
        K -> num { K.place = num.val as usize; }
        T -> num { T.own = Counted(num.val); }
    }
    let text = "0123456789".repeat(100) + ";1";
    let mut document = picking::parse(&text).unwrap().document();
    assert_eq!(document.output().unwrap().picked, 1);
    CLONES.take();
    document.set_num(document.all::<picking::symbols::K>()[0], 0, 7).unwrap();
    assert_eq!((document.output().unwrap().picked, CLONES.take()), (7, 0));
}

#[test]
fn a_table_that_is_looked_into_and_handed_on_is_made_once() {
    sdd! {
        grammar tables;
        token num: u64 = "[0-9]";
        syn table: Vec<Counted> for B;
        syn has(wanted: u64): bool for B;
        syn found: usize for P;
        P -> B1 B2 { P.found = (0..9).filter(|&own| B1.has(own) && B2.has(own)).count(); }
           | "!" B {
            let found: usize = (0..9).filter(|&own| B.has(own)).count();
            P.found = found * 10 + B.table.len();
        }
        B -> num { B.table = table(num.val); B.has(wanted) = B.table.contains(&Counted(wanted)); }
    }
    assert_eq!((tables::run("57").unwrap().found, MADE.take(), CLONES.take()), (5, 2, 0));
    assert_eq!((tables::run("!4").unwrap().found, MADE.take()), (44, 1));
    assert!(CLONES.get() <= 4, "{} clones", CLONES.get());

    // A document has only looked into the first table when an edit comes, and has handed the second out.
    let mut document = tables::parse("57").unwrap().document();
    let found = |document: &tables::Document| (document.output().unwrap().found, MADE.take());
    let [first, second] = document.all::<tables::symbols::B>()[..] else { panic!("it has two") };
    assert_eq!(found(&document), (5, 2));
    assert_eq!(document.at(second).table().unwrap().len(), 7);
    for (node, size, expected) in [(second, 3, 3), (first, 2, 2), (second, 1, 1)] {
        document.set_num(node, 0, size).unwrap();
        assert_eq!(found(&document), (expected, 1));
        assert_eq!(document.at(node).table().unwrap().len(), size as usize);
    }
}

#[test]
fn so_is_one_in_a_computed_tree_whose_root_shares_what_it_inherits() {
    sdd! {
        grammar sugared;
        inh outer: Vec<Counted> for S;
        syn own: Vec<Counted> for S;
        #[fold(0, |a, b| a + b)] syn found: usize;
        P -> S*         { S.outer = table(5); }
        S::Sugar -> "s" { forward = |b| b.s_core(); }
        S::Core -> "c" {
            S.own = table(3);
            let first: usize = S.own.len() + S.outer.len();
            S.found = first + S.own.len() + S.outer.len();
        }
    }
    let found = sugared::run(&"s".repeat(1000)).unwrap().found;
    assert_eq!((found, MADE.get(), CLONES.get()), (16_000, 2000, 0));
}

sdd! {
    grammar ropes;

    skip " +";
    token num: u64 = "[0-9]+";
    #[copy] inh mode: u64 for L;
    #[copy] syn code: Code<Counted> for P, L, S;

    P -> num L { L.mode = num.val; }
    L -> L1 S  { L.code = if L.mode < 9 { code![L1.code, S.code] } else { code![] }; } | S {}
    S -> num   { S.code = code![Counted(num.val)]; }
}

#[test]
fn an_edit_does_not_compare_each_prefix_of_a_recursive_list() {
    let comparisons = |count: usize, edit: fn(&mut ropes::Document)| {
        let text = "1 ".repeat(count + 1);
        let mut document = ropes::parse(&text).unwrap().document();
        document.output().unwrap();
        COMPARISONS.set(0);
        edit(&mut document);
        assert_eq!(document.output().unwrap().code.len(), count);
        COMPARISONS.get()
    };
    let changes_the_middle = comparisons(4_000, |document| {
        let all = document.all::<ropes::symbols::S>();
        document.set_num(all[all.len() / 2], 0, 2).unwrap();
    });
    let leaves_all_equal = comparisons(4_000, |document| document.set_num(document.root(), 0, 2).unwrap());
    assert!(
        changes_the_middle.max(leaves_all_equal) < 20 * 4_000,
        "{changes_the_middle}, {leaves_all_equal}"
    );
}

#[test]
fn an_attribute_holds_its_newest_value_even_if_that_is_equal() {
    sdd! {
        grammar signs;
        token num: f64 = "-?[0-9.]+";
        syn half: f64 for E;
        syn twice: f64 for P;
        P -> E   { P.twice = E.half * 4.0; }
        E -> num { E.half = num.val / 2.0; }
    }
    let mut document = signs::parse("0.0").unwrap().document();
    document.output().unwrap();
    let (number, before) = (document.all::<signs::symbols::E>()[0], document.rules_run());
    document.set_num(number, 0, -0.0).unwrap();
    document.output().unwrap();
    assert!(document.at(number).half().unwrap().is_sign_negative());
    assert_eq!(document.rules_run() - before, 1);
}

#[test]
fn errors_along_a_chain_take_linear_time() {
    use crate::demand::sets;
    for (end, message) in [("", "no `end`"), ("end = end;", "the attributes form a cycle: Rule.weight at ")] {
        assert_linear(|count| {
            let name = |link| if link < count { format!("r{link}") } else { "end".into() };
            let text =
                (0..count).map(|link| format!("{} = {};", name(link), name(link + 1))).collect::<String>()
                    + end;
            let mut document = sets::parse(&text).unwrap().document();
            let rules = document.all::<sets::symbols::Rule>();
            for _ in 0..2 {
                for &rule in &rules {
                    assert!(document.at(rule).weight().unwrap_err().message().starts_with(message));
                }
                document.set_id(rules[0], 0, "first").unwrap();
            }
            document.rules_run()
        });
    }
}

#[test]
fn one_edit_of_a_balanced_tree_runs_the_rules_above_it() {
    use crate::demand::calc;
    fn halves<'b>(b: &'b calc::Builder, depth: u32) -> sdd_runtime::Subtree<'b, calc::symbols::E> {
        if depth == 0 { b.e_num(1) } else { b.e_add(halves(b, depth - 1), halves(b, depth - 1)) }
    }
    let b = calc::Builder::new();
    let mut document = b.finish(halves(&b, 14)).unwrap().document();
    assert_eq!(document.output().unwrap().val, 1 << 14);
    let (leaf, before) = (document.all::<calc::symbols::E>()[14], document.rules_run());
    document.set_num(leaf, 0, 2).unwrap();
    assert_eq!((document.output().unwrap().val, document.rules_run() - before), ((1 << 14) + 1, 14));
}
