//! Whatever is valid Rust in a closure is valid in a rule, and means the same.

#[macro_use]
mod surroundings;
mod cases;

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use self::cases::in_rules;
use crate::agreed;

#[test]
fn each_case_has_the_value_that_it_has_in_a_closure() {
    let expected = cases::in_closures();
    assert!(expected.len() >= 300, "only {} cases", expected.len());
    let on_demand = in_rules::parse("ab").unwrap().document().output().unwrap();
    for output in [agreed!(in_rules, "ab"), on_demand] {
        assert_eq!(output.all.len(), expected.len());
        for (found, (code, expected)) in output.all.iter().zip(&expected) {
            assert_eq!(found, expected, "for {code}");
        }
    }
}

sdd! {
    aspect with_a_macro;
    syn sum: u32 for P;
    P::Only { P.sum = { macro_rules! sum { ($($each:expr),*) => { P.first $(+ $each)* } } sum!(1, 2) }; }
}

sdd! {
    grammar own_names;

    with with_a_macro;
    #[allow(unused)] #[copy] inh env: u32;
    syn first: u32 for P;
    syn text: String for P;
    syn half: Option<u32> for P;
    syn op: fn(u32) -> u32 for P;

    P::Only -> "x" {
        // None of these reads a local, so there is no cycle. Nor does `P` get an `env`.
        let a: String = vec!["{b}", "{P.env}"].concat() + &format!("{}{a}", "{b}", a = 1) + stringify!(b);
        let b: String = a + verbatim!("{b}");
        let c: bool = matches!(Some(P.first), Some(c) if c > 0);
        let d: u32 = with!(d = 2 => d * d);
        let e: u32 = 1;
        P.text = format!("{b} {c} {d} {}", verbatim!("{e}"));
        P.first = 4;
        P.half = Some(P.first.checked_sub(5)? / 2);
        P.op = u32::isqrt;
    }
}

#[test]
fn a_name_that_only_looks_like_a_use_is_none() {
    let output = own_names::run("x").unwrap();
    assert_eq!(output.text, "{b}{P.env}{b}1b{b} true 4 {e}");
    assert_eq!((output.half, (output.op)(9), output.sum), (None, 3, 7));
}

macro_rules! doubling {
    ($value:expr, $function:expr) => {
        sdd! {
            grammar doubled;
            syn val: i32 for P;
            P -> "x" { P.val = $value * 2 + $function(1); }
        }
    };
}
doubling!(1 + 2, |x: i32| x + 10);

#[test]
fn an_expression_from_a_macro_stays_one() {
    assert_eq!(doubled::run("x").unwrap().val, 17);
}

macro_rules! leave_if {
    ($condition:expr, $value:expr) => {
        if $condition {
            return $value;
        }
    };
}

sdd! {
    grammar leaving;
    token num: u32 = "[0-9]";
    syn val: u32 for E;
    E::Num -> num     { E.val = num.val; }
    E -> "-" num      { forward = |b| { leave_if!(num.val == 0, b.e_num(0)); b.e_num(num.val - 1) }; }
       | "(" E1 ")"   { forward = |b| { if E1->val > 5 { return b.e_num(5); } b.place(E1.ref) }; }
}

sdd! {
    grammar failing;
    error &'static str;
    token num: u32 = "[0-9]";
    syn val: u32 for E;
    E::Num -> num { E.val = num.val; }
    E -> "-" num {
        forward = |b| match num.val {
            9 => return Err("nine"),
            8 => return b.e_num(0),
            n => b.e_num(n.checked_sub(1).ok_or("zero")?),
        };
    }
}

#[test]
fn return_leaves_the_closure_of_a_tree() {
    assert_eq!(["-0", "-4", "(3)", "(7)"].map(|text| leaving::run(text).unwrap().val), [0, 3, 3, 5]);
    assert_eq!(["-8", "-4"].map(|text| failing::run(text).unwrap().val), [0, 3]);
    assert_eq!(["-9", "-0"].map(|text| failing::run(text).unwrap_err().message()), ["nine", "zero"]);
}

sdd! {
    grammar arrows;
    syn val: u32 for P, X;
    syn pair: (String, u8) for X;
    syn word: String for P;
    syn edges: Vec<(&'static str, &'static str)> for P;
    P -> X {
        P.word = None::<Ref<X>>->pair.map_or(X->pair.0, |pair| pair.0);
        P.edges = edges!(a -> b, b -> c);
        P.val = {
            fn apply<F: Fn(u32) -> u32>(f: F, x: u32) -> u32 { f(x) }
            let node = || -> Ref<X> { X.ref };
            apply(|x| -> u32 { x + node()->val }, node()->val) + verbatim!(X->val) + with!(k = X->val => k)
        };
    }
    X -> "x" { X.val = 5; X.pair = ("own".into(), 0); }
}

#[test]
fn only_an_arrow_after_an_expression_follows_a_reference() {
    let output = arrows::run("x").unwrap();
    assert_eq!((output.val, output.edges), (20, vec![("a", "b"), ("b", "c")]));
    assert_eq!(output.word, "own");
}
