//! A language that grows by aspects: inferred symbols, rules without their syntax, and `refine`.

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

sdd! {
    aspect costs;

    syn cost: u32 for S;
    #[fold(0, |a, b| a + b)] syn nodes: u32;
    #[fold(String::new(), |a, b| a + &b)] syn trace: String;
    #[copy] inh depth: u32;
    chain count: u32;

    P::All    { S.depth = 0; S.count_in = 1; P.nodes += S.cost.iter().sum::<u32>() * 100; }
    S::*      { S.cost = 1; S.nodes += 1; }
    S::While  { S.cost = 10 * body.cost; body.depth = S.depth + 1; }
    S::Hidden { S.nodes = 50; }
    Name::*   { Name.count_out = Name.count_in + 1; Name.trace += format!("{Name.count_in}@{Name.depth} "); }
}

sdd! {
    aspect calls;
    with costs;

    S::Call -> "call" Arguments {}
    Arguments -> "(" Name* % "," ")" {}

    S::While  { refine S.cost = refined + 2; refine body.depth = S.depth + 2; }
    S::Print  { refine S.trace = format!("<{refined}>"); }
}

sdd! {
    aspect doubled;
    with calls;

    S::*      { refine S.cost = 2 * refined; }
    S::Hidden { refine S.cost = 3 * refined; }
}

sdd! {
    #[l_attributed]
    grammar small;
    with doubled;

    skip " +";
    P::All -> S* {}
    S::While -> "while" body:S {}
    S::Print -> "print" Name {}
    S::Hidden -> "hide" Name {}
    Name -> "x" {}
}

#[test]
fn aspects_add_to_productions_by_name_and_refine_each_other() {
    let output = agreed!(small, "print x while call (x, x) hide x");
    assert_eq!(output.trace, "<1@0 >2@2 3@2 4@0 ");
    // The costs are 2, 2 * (10 * 2 + 2) and 3. `+=` adds to the written 50 too.
    assert_eq!(output.nodes, 4900 + 1 + 2 + 51);
}

#[test]
fn a_refined_rule_runs_only_if_it_is_named() {
    sdd! {
        aspect mended;
        P::Division { refine P.val = 0; }
    }
    sdd! {
        grammar fragile;
        with mended;
        error &'static str;
        syn val: u32 for P;
        P::Division -> "x" { P.val = 1u32.checked_div(0).ok_or("division by zero")?; }
    }
    assert_eq!(agreed!(fragile, "x").val, 0);
}

sdd! {
    aspect shifted;
    P::All { refine D.odd = refined + 1; }
}

sdd! {
    #[one_pass]
    grammar numbered;
    with shifted;

    inh place, odd: usize for D;
    #[fold(Vec::new(), |a, b| [a, b].concat())] syn places: Vec<(usize, usize)>;
    P::All -> D* { D.place = D.index; D.odd = 2 * D.index; }
    D::One -> "x" { D.places += vec![(D.place, D.odd)]; }
}

#[test]
fn an_element_knows_its_index_also_after_an_edit() {
    let expected = [(0, 1), (1, 3), (2, 5)];
    assert_eq!(agreed!(numbered, "xxx").places, expected);
    let mut document = numbered::parse("xx").unwrap().document();
    document.output().unwrap();
    document.insert(document.root(), 0, 0, |b| b.d_one()).unwrap();
    assert_eq!(document.output().unwrap().places, expected);
}

sdd! {
    aspect builtins;
    start P, D;

    P::All {
        tree Builtin: D = |b| from::D::parse("one = one").unwrap().subtree(b);
        Builtin.before_in(_) = None;
        Builtin.place = 9;
        refine D.before_in(name) = refined.or(Builtin.before_out(name));
        P.declared(name) += usize::from(name == "one");
    }
}

sdd! {
    grammar scoped;
    with builtins;

    skip " +";
    token id = "[a-z]+";
    inh place: usize for D;
    chain before(name: &'src str): Option<Ref<D>>;
    #[fold(0, |a, b| a + b)] syn declared(name: &'src str): usize;
    syn target: Option<usize> for D;
    syn targets: Vec<Option<usize>> for P;
    syn counts: Vec<usize> for P;
    syn starts: Vec<usize> for P;

    P::All -> D* {
        D.place = D.index;
        D.before_in(_) = None;
        P.targets = D.ref->target;
        P.counts = [P.declared("a"), P.declared("one")].into_iter().chain(D.declared("b")).collect();
        P.starts = D->span.iter().map(|span| span.start()).collect();
    }
    D::Define -> new:id "=" old:id {
        D.before_out(name) = if name == new.lexeme { Some(D.ref) } else { D.before_in(name) };
        D.declared(name) += usize::from(name == new.lexeme);
        D.target = D.before_in(old.lexeme)->place;
    }
}

#[test]
fn chains_and_folds_take_parameters_and_arrows_go_through_options_and_lists() {
    let output = agreed!(scoped, "a = b  b = a  a = one");
    assert_eq!(output.targets, [None, Some(0), Some(9)]);
    assert_eq!((output.counts, output.starts), (vec![2, 1, 0, 1, 0], vec![0, 7, 14]));

    let mut document = scoped::parse("a = b  b = a").unwrap().document();
    document.output().unwrap();
    document.insert(document.root(), 0, 0, |b| b.d_define("b", "one")).unwrap();
    assert_eq!(document.output().unwrap().targets, [Some(9), Some(0), Some(1)]);
}

#[test]
fn a_production_without_a_parser_serves_computed_trees() {
    sdd! {
        grammar padded;
        skip " +";
        syn size: u32 for S;
        S::Skip -> "skip" { S.size = 1; }
        S::Pad -> "pad" S1 { forward = |b| b.s_both(b.place(S1.ref), b.s_skip()); S.size = 100 + forward.size; }
        #[no_parser]
        S::Both -> S1 S2 { S.size = S1.size + S2.size; }
    }
    assert_eq!(agreed!(padded, "pad pad skip").size, 203);
    assert_eq!(padded::run("skip skip").unwrap_err().to_string(), "1:6: expected end of input, found `skip`");
}

sdd! {
    aspect scaled;
    P::Row { refine D.weight(_, by) = refined * by; }
    Q::Plain { refine D.weight(n, _) = refined + n * D.index; }
}

sdd! {
    grammar weighted;
    with scaled;

    inh weight(n: usize, by: usize): usize for D;
    #[fold(Vec::new(), |a, b| [a, b].concat())] syn weights: Vec<usize>;

    P::Row -> "row" D* { D.weight(n, _) = n + D.index; }
    P::Nested -> "nest" Q {}
    Q::Plain -> "plain" D* { D.weight(_, by) = by; }
    Q::Padded -> "pad" D { forward = |b| b.q_plain([b.d_one(), b.place(D.ref)]); }
    D::One -> "x" { D.weights += vec![D.weight(10, 3)]; }
}

#[test]
fn a_rule_with_parameters_knows_the_index() {
    assert_eq!(agreed!(weighted, "rowxxx").weights, [30, 33, 36]);
    assert_eq!(agreed!(weighted, "nestplainxxx").weights, [3, 13, 23]);
    // A placed child has the index of its place.
    assert_eq!(agreed!(weighted, "nestpadx").weights, [3, 13]);

    let mut document = weighted::parse("rowxx").unwrap().document();
    document.output().unwrap();
    document.insert(document.root(), 0, 0, |b| b.d_one()).unwrap();
    assert_eq!(document.output().unwrap().weights, [30, 33, 36]);
}

#[test]
fn a_general_rule_that_is_overridden_does_not_run() {
    sdd! {
        grammar careful;
        error &'static str;
        syn low, high: usize for P;
        P::* { P.low = P.high = P.span.range().len().checked_sub(2).ok_or("too short")?; }
        P::Both -> "b" { P.low = 7; P.high = 8; }
        P::One -> "one" { P.low = P.span.range().len(); }
    }
    let (both, one) = (agreed!(careful, "b"), agreed!(careful, "one"));
    assert_eq!([both.low, both.high, one.low, one.high], [7, 8, 3, 1]);
}

#[test]
fn a_general_forward_gives_way_to_a_written_one() {
    sdd! {
        grammar sugar;
        syn size: u32 for P, S, T;
        P -> S* { P.size = S.size.iter().sum(); }
        S::* { tree Unit: T = |b| b.t_unit(); S.size = Unit.size; }
        S::A -> "a" {}
        S::B -> "b" { S.size = 10; }
        T::Unit -> "t" { T.size = 1; }

        start P, U;
        syn own, seen: u32 for U;
        U::* { forward = |b| b.u_low(); U.seen = forward.own; }
        U::Low -> "low" { U.own = 1; }
        U::High -> "high" { U.own = 2; }
        U::Plain -> "plain" {}
        U::Raised -> "raised" { forward = |b| b.u_high(); }
    }
    assert_eq!(agreed!(sugar, "aba").size, 12);
    let seen = ["plain", "raised"].map(|text| sugar::from::U::run(text).unwrap().seen);
    assert_eq!(seen, [1, 2]);
}

#[test]
fn a_refinement_replaces_only_what_came_before_it() {
    sdd! {
        aspect lenient;
        P::Only { refine P.log = "b".into(); P.log += "c".into(); refine P.low = 1; refine P.high = 2; }
    }
    sdd! {
        aspect strict;
        with lenient;
        P::* { P.log += "d".into(); }
    }
    sdd! {
        aspect bracketed;
        with strict;
        P::Only { refine P.log = format!("({refined})"); P.log += "e".into(); }
    }
    sdd! {
        grammar layered;
        with bracketed;
        error &'static str;
        #[fold(String::new(), |a, b| a + &b)] syn log: String;
        syn low, high: u32 for P;
        P::Only -> "x" { P.log += "a".into(); P.low = P.high = 0u32.checked_sub(1).ok_or("it has run")?; }
    }
    let output = agreed!(layered, "x");
    assert_eq!((output.log.as_str(), output.low, output.high), ("(bcd)e", 1, 2));
}

#[test]
#[deny(deprecated)]
fn an_inferred_chain_may_begin_again_without_a_warning() {
    sdd! {
        grammar records;
        chain offset: u32;
        syn size: u32 for Record;
        Record -> "{" Field+ "}" { Field.offset_in = 0; Record.size = Field.offset_out[Field.span.len() - 1]; }
        Field -> "x" { Field.offset_out = Field.offset_in + 1; }
               | Record { Field.offset_out = Field.offset_in + 10 * Record.size; }
    }
    assert_eq!(agreed!(records, "{x{xx}x}").size, 22);
}
