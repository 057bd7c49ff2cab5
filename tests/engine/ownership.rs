//! Moves, clones and borrows, and the Rust that can stand in a rule.

use std::cell::Cell;
use std::rc::Rc;

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

/// Counts its clones, and has no `Debug`.
#[derive(Default)]
struct Items(Vec<usize>);

impl Clone for Items {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Items(self.0.clone())
    }
}

impl Items {
    fn with(mut self, item: usize) -> Self {
        self.0.push(item);
        self
    }
}

fn clones_in<T>(work: impl FnOnce() -> T) -> (T, usize) {
    CLONES.set(0);
    (work(), CLONES.get())
}

sdd! {
    grammar upward;

    syn items: Items for L;
    syn count: usize for L;

    // The rule that moves is written before the one that borrows.
    L -> L1 "x" { L.items = { let mut v = L1.items; v.0.push(L1.count); v }; L.count = L1.items.0.len() + 1; }
       | L1 "y" { L.items = if L1.items.0.is_empty() { L1.items } else { (L1.items).with(9) }; L.count = L1.count; }
       | L1 "z" { L.items = L1.items; L.count = (L1.items).with(0).0.len(); }
       |        { L.items = Items::default(); L.count = 0; }
}

#[test]
fn a_value_moves_at_its_last_use_and_is_cloned_before() {
    let (output, clones) = clones_in(|| upward::run("yxxy").unwrap());
    assert_eq!((output.items.0, output.count, clones), (vec![0, 1, 9], 2, 0));
    let tree = upward::parse("xxz").unwrap();
    let (output, clones) = clones_in(|| tree.eval().unwrap());
    assert_eq!((output.items.0, output.count, clones), (vec![0, 1], 3, 1));
}

sdd! {
    grammar threaded;

    chain items: Items for X;
    syn items: Items for P;

    P -> Start X { X.items_in = Items::default(); P.items = X.items_out; }
    Start -> {}
    X -> "(" X1* ")" {}
       | "x"         { X.items_out = (X.items_in).with(X.span.start()); }
}

#[test]
fn a_chain_moves_through_lists() {
    let (output, clones) = clones_in(|| threaded::run("(x(xx)()x)").unwrap());
    assert_eq!((output.items.0, clones), (vec![1, 3, 4, 8], 0));
}

sdd! {
    grammar lending;

    #[copy] inh items: Items for X;
    #[fold(0, usize::wrapping_add)] syn seen: usize for P, X;

    P -> X { X.items = Items::default().with(1); }
    X -> "(" X1* ")"   {}
       | "+" X1 X2     {}
       | "read"        { X.seen = X.items.0.len(); }
       | "take"        { X.seen = (X.items).with(2).0.len(); }
}

#[test]
fn an_inherited_value_is_lent_and_cloned_only_where_a_rule_takes_it() {
    let outcome = |text| clones_in(|| lending::run(text).unwrap().seen);
    assert_eq!(outcome("+(read(readread))+readread"), (5, 0));
    assert_eq!(outcome("+read+readtake"), (4, 0));
    assert_eq!(outcome("+take(readtake)"), (5, 2));
}

sdd! {
    /// The second visit goes from right to left under `<`, so it meets the nodes in another order.
    grammar out_of_turn;

    token id = "[a-z]";
    syn name: String for X;
    inh before: String for X;
    #[copy] syn after: String for P, X;

    P -> X { X.before = X.name + ":"; }
    X -> ">" X1 X2 {
        let both: String = X1.name + &X2.name;
        X.name = both; X1.before = X.before + &both; X2.before = X1.after; X.after = X2.after;
    }
    | "<" X1 X2 {
        let both: String = X1.name + &X2.name;
        X.name = both; X2.before = X.before + &both; X1.before = X2.after; X.after = X1.after;
    }
    | id { let own: String = id.lexeme.to_uppercase(); X.name = own; X.after = X.before + &own.to_lowercase(); }
}

#[test]
fn values_wait_for_a_visit_that_comes_in_another_order() {
    assert_eq!(agreed!(out_of_turn, "<>ab<c>de").after, "ABCDE:ABCDECDEDEdecABab");
}

#[derive(Clone, Debug, PartialEq)]
struct Pair {
    word: String,
    width: usize,
}

fn joined(borrowed: &str, owned: String) -> String {
    owned + borrowed
}

macro_rules! twice {
    ($value:expr; times two) => {
        [$value, $value].concat()
    };
}

sdd! {
    grammar rust;

    token id = "[a-z]+";
    syn text: String for P, W;
    syn type, self, match: String for P;
    syn pair: Pair for P;

    P -> "1" W {
        let word: String = W.text;
        let width: usize = 4;
        P.text = format!("{word:>width$}|{}|{same}", W.text, same = W.text);
        P.type = joined(&W.text, W.text);
        P.self = (0..2).map(|_| W.text).collect();
        P.match = twice!(W.text; times two);
        P.pair = Pair { word, width };
    }
    | "2" W id {
        let word: String = id.lexeme.into();
        P.text = ["x"].map(|id| id.len().to_string() + &word).concat();
        P.type = { let word = 7; format!("{word}") };
        P.self = match W.text.as_str() { "a" if W.text == word => word, other => other.to_owned() };
        P.match = { let mut all = String::new(); for _ in 0..2 { all += &joined("", W.text); } all };
        P.pair = Pair { word: W.text.into_boxed_str().into(), width: usize::from(matches!(id.lexeme, "a" | "b")) };
    }
    W -> id "." { W.text = id.lexeme.into() }
}

#[test]
fn attributes_and_locals_work_in_macros_closures_and_patterns() {
    let fields = |output: rust::Output| {
        [output.text, output.r#type, output.self_, output.r#match, format!("{:?}", output.pair)]
    };
    assert_eq!(
        fields(agreed!(rust, "1ab.")),
        ["  ab|ab|ab", "abab", "abab", "abab", r#"Pair { word: "ab", width: 4 }"#]
    );
    assert_eq!(fields(agreed!(rust, "2q.b")), ["1b", "7", "q", "qq", r#"Pair { word: "q", width: 1 }"#]);
}

sdd! {
    grammar functions;

    token num: i64 = "[0-9]+";
    syn apply: Rc<dyn Fn(i64) -> i64> for F;

    F -> F1 "+" num { F.apply = Rc::new(move |x| F1.apply(x) + num.val); }
       | "x"        { F.apply = Rc::new(|x| x); }
}

#[test]
fn a_move_closure_outlives_its_rule() {
    assert_eq!((functions::run("x+1+20").unwrap().apply)(300), 321);
}

sdd! {
    grammar borrowing;

    context seen: Vec<&'src str>;
    error &'src str;
    skip " ";
    token word: &'src str = "[a-z]+" => |text| &text[1..];
    syn longest: &str for P;

    P -> word+ {
        seen.extend(&word.val);
        P.longest = word.lexeme.iter().copied().max_by_key(|word| word.len()).filter(|word| word.len() > 1).ok_or(word.lexeme[0])?;
    }
}

#[test]
fn values_contexts_and_errors_borrow_from_the_input() {
    let text = String::from("to be quick");
    let (output, seen) = agreed!(borrowing, &text, Vec::new());
    assert_eq!((output.longest, seen), ("quick", vec!["o", "e", "uick"]));
    assert_eq!(borrowing::run("a", &mut Vec::new()).unwrap_err().to_string(), "1:1: a");
}

sdd! {
    grammar formatting;

    token id = "[a-z]+";
    syn text, type: String for P;

    P -> id R { P.type = "t".into(); P.text = format!("{{id.span}} {id.lexeme:>3}{{{P.type}}}{}", 1); }
    R -> ε {}
}

#[test]
fn a_format_string_reads_attributes() {
    assert_eq!(agreed!(formatting, "ab").text, "{id.span}  ab{t}1");
}
