//! The order of effects.

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

#[derive(Debug, Default, PartialEq)]
struct Log(String);

impl Log {
    fn note(&mut self, mark: &str) -> u32 {
        self.0 += mark;
        self.0.len() as u32
    }
}

sdd! {
    #[one_pass]
    #[allow(unused)]
    grammar walk;

    context cx: Log;
    inh i: u32 for X, Y;
    syn s: u32 for X, Y;

    P -> "plain" X Y { X.i = cx.note("a"); Y.i = cx.note("b"); cx.note("c"); }
       | "pulled" X Y { Y.i = cx.note("a"); X.i = cx.note("b"); }
       | "local" X Y { let early: u32 = cx.note("a"); X.i = cx.note("b"); Y.i = early; }
       | "blocked" X Y { cx.note(if Y.s > 0 { "a" } else { "" }); X.i = cx.note("b"); Y.i = 0; }
       | "scheme" { cx.note("a"); } X { cx.note("b"); } Y { X.i = cx.note("c"); Y.i = 0; cx.note("d"); }
       | "late" { cx.note(if Y.s > 0 { "a" } else { "" }); } X Y { X.i = Y.i = 0; cx.note("b"); }
       | "list" X* { cx.note("a"); X.i = cx.note("b"); }
       | "once" X Y { X.i = Y.i = cx.note("a"); }
    X -> "x" { X.s = cx.note("X"); }
    Y -> "y" { Y.s = cx.note("Y"); }
}

#[test]
fn a_one_pass_grammar_follows_the_walk() {
    let cases = [
        ("plainxy", "aXbYc"),
        ("pulledxy", "abXY"),
        ("localxy", "abXY"),
        ("blockedxy", "bXYa"),
        ("schemexy", "acXbYd"),
        ("latexy", "XYab"),
        ("listxx", "abXbX"),
        ("oncexy", "aXY"),
    ];
    for (text, order) in cases {
        assert_eq!(agreed!(walk, text, Log::default()).1.0, order, "{text}");
    }
}

sdd! {
    #[s_attributed]
    grammar postfix;

    context out: String;
    token digit = "[0-9]";

    E -> T R {}
    R -> "+" T { out.push('+'); } R1 {}
       | "-" T { out.push('-'); } R1 {}
       | {}
    T -> digit { out.push_str(digit.lexeme); }
}

#[test]
fn a_block_between_symbols_runs_at_its_place() {
    assert_eq!(agreed!(postfix, "9-5+2", String::new()).1, "95-2+");
}

sdd! {
    #[strongly_non_circular]
    grammar two_visits;

    context cx: Log;
    inh total: u32 for X;
    syn count: u32 for X;
    syn names: Vec<u32> for P;
    syn name: u32 for X;

    P -> X+ { X.total = X.count.iter().sum(); P.names = X.name; }
    X -> "x" { cx.note("a"); X.count = cx.note("b"); X.name = cx.note(&X.total.to_string()); cx.note("c"); }
}

#[test]
fn fresh_names_are_the_same_in_every_evaluator_with_two_visits() {
    let (output, log) = agreed!(two_visits, "xx", Log::default());
    assert_eq!((output.names, log.0.as_str()), (vec![5, 7], "abab6c6c"));
}

sdd! {
    grammar unplanned;

    context cx: Log;
    syn val: u32 for S;
    inh i1, i2: u32 for X;
    syn s1, s2: u32 for X;

    S -> X   { X.i1 = X.s2; X.i2 = X.s1; S.val = X.s1 + X.s2; }
    X -> "a" { X.s1 = X.i1 + cx.note("1"); cx.note("2"); X.s2 = cx.note("3"); }
       | "b" { cx.note("1"); X.s1 = cx.note("2"); X.s2 = X.i2 + cx.note("3"); }
}

#[test]
fn the_graph_keeps_the_written_order_where_dependencies_allow() {
    const { assert!(!unplanned::PROPERTIES.strongly_non_circular) };
    assert_eq!(agreed!(unplanned, "b", Log::default()).1.0, "123");
    assert_eq!(agreed!(unplanned, "a", Log::default()).1.0, "231");
}
