//! Computed trees and forwarding.

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

sdd! {
    /// `x` is the innermost `let`. `twice`, `(…)`, `sum` and `square` are sugar.
    pub grammar sugar;

    skip " +";
    token num: i64 = "[0-9]+";

    #[copy] inh x: i64 for E;
    #[copy] syn val: i64 for P, E;
    #[fold(0, |a, b| a + b)] syn lets: u32 for P, E;

    P -> E    { E.x = 0; }
    E::Num -> num           { E.val = num.val; }
    E::X -> "x"             { E.val = E.x; }
    E::Add -> "+" E1 E2     { E.val = E1.val.wrapping_add(E2.val); }
    E::Let -> "let" E1 E2   { E2.x = E1.val; E.val = E2.val; E.lets += 1; }

    E::Twice -> "twice" E1  { forward = |b| b.e_let(b.place(E1.ref), b.e_add(b.e_x(), b.e_x())); }
    E::Seven -> "seven" E1  { forward = |b| b.e_let(b.e_num(7), b.place(E1.ref)); }
    E::Paren -> "(" E1 ")"  { forward = |b| b.place(E1.ref); }
    E::Sum -> "[" E1* "]"   { forward = |b| E1.ref.iter().fold(b.e_num(0), |sum, &each| b.e_add(sum, b.place(each))); }
    E::Both -> "both" E1    { forward = |b| b.e_add(b.e_seven(b.place(E1.ref)), b.place(E1.ref)); }
    E::Hidden -> "hide" E1  { E.lets = 0; forward = |b| b.e_twice(b.place(E1.ref)); }
    E::Next -> "next" E1 {
        E.val = W.val + V.val;
        tree W: E = |b| b.e_add(b.e_x(), b.place(E1.ref));
        W.x = E.x + 1;
        tree V: E = |b| b.e_x();
    }
    E::Maybe -> "maybe" num E1 {
        forward = |b| if num.val == 0 { b.e_num(0) } else { b.place(E1.ref) };
        E.val = E1.val;
    }
    E::Ever -> "ever" { forward = |b| b.e_ever(); }
}

#[test]
fn a_production_forwards_what_it_does_not_define() {
    let cases = [
        ("twice 4", 8, 1),
        ("seven + x twice x", 21, 2),
        ("let 2 ((x))", 2, 1),
        ("let 2 [x seven x [] 1]", 10, 2),
        ("let 1 both + x x", 16, 2),
        ("hide twice 1", 4, 0),
        ("let 10 next x", 32, 1),
    ];
    for (text, val, lets) in cases {
        let output = crate::agreed!(sugar, text);
        assert_eq!((output.val, output.lets), (val, lets), "{text}");
    }
}

#[test]
fn nested_sugar_takes_linear_time() {
    let rules = |depth: usize| {
        let text = "hide ".repeat(depth) + "1";
        let document = sugar::parse(&text).unwrap().document();
        // Asks every node as it is written, and so also as part of each computed tree.
        for node in document.all::<sugar::symbols::E>() {
            document.at(node).val().unwrap();
        }
        assert_eq!(document.output().unwrap().val, 1i64.checked_shl(depth as u32).unwrap_or(0));
        document.rules_run()
    };
    assert!(rules(600) < 11 * rules(60));
}

#[test]
fn a_child_that_is_left_out_and_endless_forwarding_are_errors() {
    assert_eq!(sugar::run("maybe 1 seven x").unwrap().val, 7);
    assert_eq!(
        sugar::run("maybe 0 x").unwrap_err().to_string(),
        r#"1:9: E.x has no value: the tree that `E -> "maybe" num E1` computes has left this child out"#
    );
    assert_eq!(
        sugar::run("+ 1 ever").unwrap_err().to_string(),
        r#"1:5: 10000 computed trees stand in one another, the last from `E -> "ever"`"#
    );
}

#[test]
fn a_computed_tree_is_shown_below_its_owner() {
    let tree = sugar::parse("seven x").unwrap();
    let annotated = tree.annotate().unwrap();
    let productions: Vec<_> = annotated.nodes().filter_map(|node| node.production()).collect();
    assert_eq!(
        productions,
        ["P -> E", r#"E -> "seven" E1"#, r#"E -> "x""#, r#"E -> "let" E1 E2"#, "E -> num"]
    );
    let x = annotated.order().find(|instance| instance.name() == "x").unwrap();
    assert_eq!((x.to_string().as_str(), x.rule().text()), ("E.x = 7", "E2.x = E1.val"));
}

#[test]
fn a_computed_tree_that_comes_out_the_same_keeps_its_nodes() {
    sdd! {
        grammar prelude;
        skip " +";
        token id = "[a-z]+";
        token num: usize = "[0-9]+";
        syn first: Ref<D> for P;
        syn size: usize for P, D;

        P -> id {
            tree Known: D = |b| match id.lexeme.len() {
                1 => b.d_name("one"),
                2 => b.d_name("other"),
                size => b.d_number(size),
            };
            P.first = Known.ref;
            P.size = Known.size;
        }
        #[no_parser] D::Name -> id    { D.size = id.lexeme.len(); }
        #[no_parser] D::Number -> num { D.size = num.val; }
    }
    let mut document = prelude::parse("a").unwrap().document();
    let mut last = document.output().unwrap().first;
    for (name, size, is_kept) in
        [("b", 3, true), ("cd", 5, false), ("ef", 5, true), ("ghi", 3, false), ("jklm", 4, false)]
    {
        document.set_id(document.root(), 0, name).unwrap();
        let output = document.output().unwrap();
        assert_eq!((output.size, output.first == last), (size, is_kept), "{name}");
        assert_eq!(document.at(last).size().is_ok(), is_kept, "{name}");
        last = output.first;
    }
}
