//! `X*`, `X+`, `X?` and `X % ","`.

use pretty_assertions::assert_eq;
use sdd_runtime::{Span, sdd};

use crate::agreed;

sdd! {
    #[s_attributed]
    grammar call;

    skip " ";
    token id = "[a-z]+";
    token num: u8 = "[0-9]+";
    syn text: String for P;
    syn sum: u8 for A;

    P -> sign:"-"? id* "(" A % "," ","? ")" num? {
        P.text = format!("{:?} {:?} {:?} {:?} {:?}", sign.span, id.lexeme, A.sum, A.span, num.val);
    }
    A -> num+ { A.sum = num.val.iter().sum(); }
}

#[test]
fn a_lists_attributes_are_vectors_and_options() {
    assert_eq!(agreed!(call, "(1)").text, "None [] [1] [1..2] None");
    assert_eq!(
        agreed!(call, "-f g(1 2, 4,) 7").text,
        r#"Some(0..1) ["f", "g"] [3, 4] [5..8, 10..11] Some(7)"#
    );
    assert_eq!(call::parse("f(1,2 3)").unwrap().to_string(), r#"(P "f" "(" (A "1") "," (A "2" "3") ")")"#);
    assert_eq!(call::run("()").unwrap_err().to_string(), "1:2: expected num, found `)`");
}

sdd! {
    grammar undecided;

    skip " ";
    token id = "[a-z]+";
    syn counts: [usize; 2] for P;

    // With an empty list to reduce first, this would need two tokens of lookahead.
    P -> D* S*     { P.counts = [D.span.len(), S.span.len()]; }
    D -> id ":" {}
    S -> id "=" {}
    S -> "{" id? id1:"!"? "}" {}
}

#[test]
fn an_empty_list_does_not_make_the_parser_decide_early() {
    assert_eq!(
        ["", "a=", "a: b: c= {}"].map(|text| agreed!(undecided, text).counts),
        [[0, 0], [0, 1], [2, 2]]
    );
}

sdd! {
    grammar options;

    token sign = "+" | "-";
    syn seen: Vec<bool> for P;
    syn signs: String for P;

    P -> a:"a"? b:"b"? c:"c"? d:"d"? e:"e"? f:"f"? g:"g"? h:"h"* sign last:sign % sign {
        P.seen = [a.span, b.span, c.span, d.span, e.span, f.span, g.span, h.span.first().copied()].iter().map(Option::is_some).collect();
        P.signs = sign.lexeme.to_owned() + &last.lexeme.concat();
    }
}

#[test]
fn a_production_can_have_many_options() {
    for mask in 0..256 {
        let seen: Vec<_> = (0..8).map(|bit| mask >> bit & 1 == 1).collect();
        let text: String = "abcdefgh"
            .chars()
            .zip(&seen)
            .filter(|pair| *pair.1)
            .map(|pair| pair.0)
            .chain("-+-+".chars())
            .collect();
        let output = agreed!(options, &text);
        assert_eq!((output.seen, output.signs.as_str()), (seen, "-++"));
    }
}

sdd! {
    #[one_pass]
    grammar labelled;

    context last: u32;
    inh label, of: u32 for X;
    syn own: (u32, u32) for X;
    syn labels: Vec<u32> for P;
    syn all: Vec<(u32, u32)> for P;

    P -> X* { X.label = { *last += 1; *last }; X.of = X.label.len() as u32; P.labels = X.label; P.all = X.own; }
    X -> "x" { X.own = (X.label, X.of); }
}

#[test]
fn an_inherited_attribute_is_computed_for_each_element() {
    let (output, _) = agreed!(labelled, "xxx", 0);
    assert_eq!((output.labels, output.all), (vec![1, 2, 3], vec![(1, 3), (2, 3), (3, 3)]));
    assert_eq!(agreed!(labelled, "", 0).1, 0);
}

sdd! {
    grammar spans;

    skip " ";
    syn spans: [Span; 4] for P;

    P -> Before x:"x" After { P.spans = [P.span, Before.span, x.span, After.span]; }
    Before -> {}
    After -> {}
}

#[test]
fn a_span_holds_no_skipped_text_at_its_ends() {
    assert_eq!(agreed!(spans, "  x ").spans.map(Span::range), [2..3, 2..2, 2..3, 3..3]);
}

sdd! {
    grammar calls;

    token id = "[a-z]";
    syn text: String for P, Call;

    P -> Call* %% (";" | ".") { P.text = Call.text.join(" "); }
    Call -> sign:("+" | "-")? "(" id* % "," ")" { Call.text = format!("{:?}{}", sign.lexeme, id.lexeme.concat()); }
          | ("!" | "?") "[" id %% "," "]"       { Call.text = id.lexeme.concat(); }
}

#[test]
fn a_separated_list_may_be_empty_or_end_in_its_separator() {
    assert_eq!(agreed!(calls, "").text, "");
    assert_eq!(agreed!(calls, "();-(a,b).![c];?[d,e,];").text, "None Some(\"-\")ab c de");
    for wrong in [";", "();;", "(,)", "(a,)", "![]", "![,]", "![a,,]"] {
        assert!(calls::run(wrong).is_err(), "{wrong}");
    }
}

#[test]
fn a_tree_has_a_trailing_separator_only_where_the_text_has() {
    let shown = |text| calls::parse(text).unwrap().to_string();
    assert_eq!(shown("![a,]"), r#"(P (Call "!" "[" "a" "," "]"))"#);
    assert_eq!(shown("![a]."), r#"(P (Call "!" "[" "a" "]") ".")"#);
}

#[test]
fn only_a_list_with_a_star_can_be_built_empty() {
    let b = calls::Builder::new();
    assert_eq!(b.finish(b.p_1([b.call_1(Some("+"), [])])).unwrap().eval().unwrap().text, "Some(\"+\")");
    assert!(b.finish(b.p_1([b.call_2("!", [])])).is_err());
}

#[test]
fn lists_that_are_only_counted_leave_those_of_tokens_in_place() {
    sdd! {
        grammar mixture;
        token id = "[a-z]";
        syn text: String for N, M;
        N -> "(" id1* M1* % "," ";" N1? ";" id2* M2 %% "," ")" {
            N.text = format!("{:?} {:?} {:?} {:?} {:?}", id1.lexeme, M1.text, N1.text, id2.lexeme, M2.text).replace(['"', '\\'], "");
        }
        M -> "[" id+ "]" { M.text = id.lexeme.concat(); }
    }
    let text = "(ab[cd],[e];(;;f[g],);hi[j],[kl])";
    assert_eq!(mixture::run(text).unwrap().text, "[a, b] [cd, e] Some([] [] None [f] [g]) [h, i] [j, kl]");
}

sdd! {
    /// Where a rule only runs through a list of cheap values, `eval` gives it an iterator.
    grammar iterated;

    skip " ";
    token id = "[a-z]+";
    error String;
    syn name: Option<&'src str> for S, T, U, V;
    syn rest: &'src str for V;
    inh all: usize for S, V;
    syn after: usize for S;
    syn size: usize for U;
    syn text: String for P;

    P -> "1" S* {
           S.all = S.name.into_iter().flatten().count();
           P.text = format!("{:?}", S.after);
       }
       | "2" T+ { P.text = T.name.into_iter().enumerate().rev().filter_map(|(at, name)| Some(format!("{at}{}", name?))).collect(); }
       | "3" T* { P.text = T.name.into_iter().flatten().find(|name| name.len() > 1).ok_or("none is long")?.into(); }
       | "4" T* { P.text = { let mut text = String::new(); for name in T.name { text += name.unwrap_or("-"); } text }; }
       | "5" T* { P.text = T.name.into_iter().flatten().collect::<String>() + &T.name.len().to_string(); }
       | "6" T* { P.text = { let rest: std::vec::IntoIter<_> = T.name.into_iter(); format!("{:?}", rest.as_slice()) }; }
       | "7" T? { P.text = T.name.into_iter().flatten().collect(); }
       | "8" U* { let first: usize = U.name.into_iter().flatten().count(); P.text = format!("{first} {}", U.size.iter().sum::<usize>()); }
       | "9" V* { let at: usize = V.name.into_iter().position(|name| name.is_some()).unwrap_or(0); V.all = at; P.text = V.rest.concat(); }
    V -> id  { V.rest = id.lexeme; V.name = Some(V.rest); }
       | "." { V.name = None; V.rest = &"0123"[V.all..]; }
    S -> id  { S.name = Some(id.lexeme); S.after = S.all + id.lexeme.len(); }
       | "." { S.name = None; S.after = S.all; }
    T -> id  { T.name = Some(id.lexeme); }
       | "." { T.name = None; }
    U -> id  { U.name = Some(id.lexeme); U.size = U.name.map_or(0, str::len); }
}

#[test]
fn a_rule_that_runs_through_a_list_sees_what_a_vec_would_hold() {
    let cases = [
        ("1 a . bc", "[3, 2, 4]"),
        ("1", "[]"),
        ("2 a . bc", "2bc0a"),
        ("3 a . bc def", "bc"),
        ("4 a . bc", "a-bc"),
        ("5 a . bc", "abc3"),
        ("6 a .", r#"[Some("a"), None]"#),
        ("7 a", "a"),
        ("8 a bc", "2 3"),
        ("9 . a b", "123ab"),
    ];
    for (text, expected) in cases {
        assert_eq!(agreed!(iterated, text).text, expected);
    }
    assert_eq!(iterated::run("3 a .").unwrap_err().to_string(), "1:1: none is long");
}
