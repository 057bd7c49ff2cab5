//! Evaluation on demand: references, parameters, collections and fixed points.

use std::collections::BTreeSet;

use pretty_assertions::assert_eq;
use sdd_runtime::{ErrorKind, sdd};

sdd! {
    #[s_attributed]
    pub grammar calc;

    error &'static str;
    token num: i64 = "[0-9]+";
    left "+";
    left "/";
    syn val: i64 for E;

    E::Add -> E1 "+" E2 { E.val = E1.val + E2.val; }
    E::Div -> E1 "/" E2 { E.val = E1.val.checked_div(E2.val).ok_or("division by zero")?; }
    E::Num -> num       { E.val = num.val; }
}

#[test]
fn only_what_is_asked_for_is_computed_and_only_once() {
    let document = calc::parse("1+8/2+3/0").unwrap().document();
    let quotient = document.find::<calc::symbols::E>(3).unwrap();
    assert_eq!(document.at(quotient).span().range(), 2..5);
    for _ in 0..2 {
        assert_eq!(*document.at(quotient).val().unwrap(), 4);
        assert_eq!(document.rules_run(), 1);
    }
    for _ in 0..2 {
        assert_eq!(document.output().unwrap_err().to_string(), "1:7: division by zero");
    }
    assert_eq!(document.find::<calc::symbols::E>(9), None);
    assert_eq!(
        document.children::<calc::symbols::E>(document.ancestor::<calc::symbols::E>(quotient).unwrap())[1],
        quotient
    );
}

sdd! {
    /// Equations over sets of numbers: `a = 1 b; b = a - c;`
    pub grammar sets;

    error String;
    skip " +";
    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";

    #[copy] inh lookup(name: &'src str): Option<Ref<Rule>> for Rule, Term;
    syn names: std::collections::HashMap<&'src str, Ref<Rule>> for P;
    syn name: &'src str for Rule;
    #[circular(BTreeSet::new())] syn set: BTreeSet<u32> for Rule;
    syn set: BTreeSet<u32> for Term;
    syn weight: u64 for Rule, Term;
    collection users: Vec<usize> for Rule;

    P -> Rule* {
        P.names = Rule.name.into_iter().zip(Rule.ref).collect();
        Rule.lookup(name) = P.names.get(name).copied();
    }
    Rule -> id "=" Term* ";" {
        Rule.name = id.lexeme;
        Rule.set = Term.set.into_iter().flatten().collect();
        Rule.weight = Term.ref.iter().map(|term| term->weight).sum();
    }
    Term -> num {
        Term.set = [num.val].into();
        Term.weight = num.val.into();
    }
    | id {
        let target: Ref<Rule> = Term.lookup(id.lexeme).ok_or(format!("no `{id.lexeme}`"))?;
        Term.set = target->set;
        Term.weight = vec![target->weight; 1][0];
        Term.lookup(id.lexeme)->users += id.span.start();
    }
    | "!" id {
        Term.set = Term.lookup(id.lexeme).filter(|rule| rule->set.is_empty()).map(|_| 0).into_iter().collect();
        Term.weight = 0;
    }
}

fn rules(document: &sets::Document) -> Vec<sdd_runtime::Ref<sets::symbols::Rule>> {
    document.all()
}

#[test]
fn a_rule_reads_through_a_reference_and_contributes_through_one() {
    let document = sets::parse("a = b c b; b = 2 c; c = 1;").unwrap().document();
    let at = |index: usize| document.at(rules(&document)[index]);
    assert_eq!(*at(0).weight().unwrap(), 7);
    assert_eq!([0, 1, 2].map(|index| at(index).users().unwrap().clone()), [vec![], vec![4, 8], vec![6, 17]]);
    assert_eq!(*at(0).lookup("c").unwrap(), Some(rules(&document)[2]));
    let before = document.rules_run();
    assert_eq!(*at(0).lookup("c").unwrap(), Some(rules(&document)[2]));
    assert_eq!(document.rules_run(), before);
}

#[test]
fn an_error_comes_out_through_closures() {
    let document = sets::parse("a = b; b = 1 x;").unwrap().document();
    let error = document.at(rules(&document)[0]).weight().unwrap_err();
    assert_eq!(error.to_string(), "1:14: no `x`");
}

#[test]
fn a_cycle_through_references_lists_its_attributes_and_positions() {
    let document = sets::parse("a = b; b = 1 a;").unwrap().document();
    let at = document.at(rules(&document)[0]);
    assert_eq!(
        at.weight().unwrap_err().to_string(),
        "1:1: the attributes form a cycle: Rule.weight at 1:1 needs Term.weight at 1:5 needs \
         Rule.weight at 1:8 needs Term.weight at 1:14 needs Rule.weight at 1:1"
    );
    assert_eq!(*at.set().unwrap(), [1].into());
}

#[test]
fn fixed_points_are_the_least_ones_wherever_a_cycle_is_entered() {
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(1..9);
        let edges: Vec<Vec<_>> =
            (0..count).map(|_| (0..rng.u8(..4)).map(|_| rng.usize(..count)).collect()).collect();
        let equation = |(own, others): (usize, &Vec<usize>)| {
            others.iter().fold(format!("r{own} = {own}"), |text, other| format!("{text} r{other}")) + ";"
        };
        let text: String = edges.iter().enumerate().map(equation).collect();
        let document = sets::parse(&text).unwrap().document();
        if let Some(term) = rng.choice(document.all::<sets::symbols::Term>()) {
            document.at(term).set().unwrap();
        }
        let mut order: Vec<_> = rules(&document).into_iter().enumerate().collect();
        rng.shuffle(&mut order);
        for (own, rule) in order {
            let (mut reached, mut pending) = (BTreeSet::new(), vec![own]);
            while let Some(next) = pending.pop() {
                pending.extend(reached.insert(next as u32).then_some(&edges[next]).into_iter().flatten());
            }
            assert_eq!(*document.at(rule).set().unwrap(), reached, "{text}");
        }
    }
}

#[test]
fn a_cycle_sees_only_the_final_values_of_another() {
    let document = sets::parse("a = !b a; b = c; c = b d; d = c 5;").unwrap().document();
    assert_eq!(*document.at(rules(&document)[0]).set().unwrap(), [].into());
}

#[test]
fn a_cycle_that_does_not_settle_is_an_error() {
    let document = sets::parse("b = 1; a = !a;").unwrap().document();
    let error = document.at(rules(&document)[1]).set().unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Unsettled { .. }));
    assert_eq!(error.to_string(), "1:8: Rule.set still changes after 10000 rounds");
}

#[test]
fn a_long_chain_of_references_needs_little_stack() {
    let chain = |end: &'static str| {
        let text = (0..30_000).map(|link| format!("r{link} = r{};", link + 1)).collect::<String>() + end;
        let document = sets::parse(&text).unwrap().document();
        let weight = document.at(rules(&document)[0]).weight();
        weight.map(|weight| *weight).map_err(|error| error.message())
    };
    let thread =
        std::thread::Builder::new().stack_size(256 << 10).spawn(move || [chain("r30000 = 7;"), chain("")]);
    assert_eq!(thread.unwrap().join().unwrap(), [Ok(7), Err("no `r30000`".into())]);
}

#[test]
fn the_annotated_document_has_the_edges_that_were_found() {
    let document = sets::parse("a = b; b = 2; c = 3;").unwrap().document();
    document.at(rules(&document)[0]).weight().unwrap();
    let annotated = document.annotated();
    let weights = annotated.order().filter(|instance| instance.name() == "weight");
    let weights: Vec<_> = weights.map(|instance| instance.node().text()).collect();
    assert_eq!(weights, ["2", "b = 2;", "b", "a = b;"]);

    let term = annotated.nodes().find(|node| node.symbol() == "Term").unwrap();
    let inputs =
        |name| term.attribute(name).unwrap().inputs().map(|input| input.to_string()).collect::<Vec<_>>();
    assert_eq!(inputs("weight"), ["target = Rule#3", "Rule.weight = 2"]);
    assert_eq!(inputs("target")[1], r#"Rule.lookup("b") = Some(Rule#3)"#);
    assert_eq!(term.attribute("weight").unwrap().rule().text(), "Term.weight = vec![target->weight; 1][0]");
    assert_eq!((sets::symbols::Term::weight(term), sets::symbols::Term::set(term)), (Some(&2), None));
}

#[test]
fn a_recursion_without_end_is_an_error() {
    sdd! {
        grammar endless;
        syn from(n: u32): u32 for P;
        syn val: u32 for P;
        P -> "x" { P.from(n) = P.from(n + 1); P.val = P.from(0); }
    }
    let error = endless::run("x").unwrap_err().to_string();
    assert_eq!(error, "1:1: 131072 calls are waiting for P.from(131072): does the recursion end?");
}

#[test]
fn a_panic_in_a_clone_loses_no_stored_value() {
    thread_local!(static IS_BROKEN: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    #[derive(Debug, PartialEq)]
    struct Brittle(usize);
    impl Clone for Brittle {
        fn clone(&self) -> Self {
            assert!(!IS_BROKEN.replace(false), "as planned");
            Brittle(self.0)
        }
    }
    sdd! {
        grammar brittle;
        token id = "[a-z]+";
        syn size: Brittle for P;
        P -> id { P.size = Brittle(id.lexeme.len() + 1); }
    }
    let mut document = brittle::parse("abc").unwrap().document();
    let size = |document: &brittle::Document| document.at(document.root()).size().unwrap().0;
    let before = (size(&document), document.rules_run());
    IS_BROKEN.set(true);
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| size(&document))).is_err());
    assert_eq!((size(&document), document.rules_run()), before);
    document.set_id(document.root(), 0, "a").unwrap();
    assert_eq!((before.0, size(&document)), (4, 2));
}

#[test]
fn a_rules_panic_leaves_the_document_usable() {
    sdd! {
        grammar fragile;
        token num: u32 = "[0-9]";
        syn inner, outer: u32 for P;
        P -> num { P.inner = 6 / num.val; P.outer = P->inner + 1; }
    }
    let mut document = fragile::parse("0").unwrap().document();
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| document.output())).is_err());
    document.set_num(document.root(), 0, 2).unwrap();
    assert_eq!(document.output().unwrap().outer, 4);
}

#[test]
fn a_collection_notices_a_contributor_that_has_taken_the_number_of_another() {
    sdd! {
        grammar roll;
        #[copy] inh top: Ref<P> for S;
        collection present: Vec<Ref<S>> for P;
        P -> S* { S.top = P.ref; }
        S::X -> "x" { S.top->present += S.ref; }
    }
    let mut document = roll::parse("xx").unwrap().document();
    let root = document.root();
    let [first, second] = document.at(root).present().unwrap()[..].try_into().unwrap();
    document.remove(second).unwrap();
    let third = document.insert(root, 0, 1, |b| b.s_x()).unwrap();
    assert_eq!(*document.at(root).present().unwrap(), [first, third]);
}

#[test]
fn a_removed_node_is_an_error_as_an_argument_and_behind_an_arrow() {
    sdd! {
        grammar spans;
        syn is(other: Ref<S>): bool for S;
        syn start(of: Option<Ref<S>>): usize for P;
        P -> S* { P.start(of) = of.map_or(0, |node| node->span.start()); }
        S::X -> "x" { S.is(other) = other == S.ref; }
    }
    let mut document = spans::parse("xx").unwrap().document();
    let (root, [first, second]) =
        (document.root(), document.all::<spans::symbols::S>()[..].try_into().unwrap());
    assert_eq!(
        (*document.at(root).start(Some(second)).unwrap(), *document.at(first).is(second).unwrap()),
        (1, false)
    );
    document.remove(second).unwrap();
    // It takes the place of the removed one.
    let third = document.insert(root, 0, 1, |b| b.s_x()).unwrap();
    assert_ne!(third, second);
    let errors = [
        document.at(root).start(Some(second)).unwrap_err(),
        document.at(first).is(second).unwrap_err(),
        document.at(second).is(first).unwrap_err(),
    ];
    assert_eq!(
        errors.map(|error| error.message()),
        ["this node was removed, or belongs to another document"; 3]
    );
}

sdd! {
    /// A node's record has a token's text or its link, as the other symbols beside it allow.
    grammar beside;

    skip " ";
    token id = r"\p{Ll}+";
    token num: u32 = "[0-9]+";
    syn text: String for P, A;

    P -> "!" id A    { P.text = format!("{id.lexeme}<{}>", A->text); }
       | "?" A id    { P.text = format!("<{A.text}>{id.lexeme}"); }
       | "*" id A*   { P.text = format!("{id.lexeme}{:?}", A.text); }
       | "#" num A   { P.text = format!("{}/{num.lexeme}<{A.text}>", num.val + 1); }
       | "+" id+ A   { P.text = format!("{:?}<{A.text}>", id.lexeme); }
       | "=" id1 id2 { P.text = format!("{id1.lexeme}={id2.lexeme}"); }
    A -> "(" id ")" { A.text = id.lexeme.into(); }
}

#[test]
fn a_token_is_read_right_whatever_stands_beside_it() {
    let cases = [
        ("! é (b)", "é<b>"),
        ("? (a) ß", "<a>ß"),
        ("* a (b) (c)", r#"a["b", "c"]"#),
        ("* a", "a[]"),
        ("# 07 (b)", "8/07<b>"),
        ("+ a b (c)", r#"["a", "b"]<c>"#),
        ("= a b", "a=b"),
    ];
    for (text, expected) in cases {
        assert_eq!(crate::agreed!(beside, text).text, expected);
    }
    let mut document = beside::parse("! a (b)").unwrap().document();
    document.set_id(document.root(), 0, "new").unwrap();
    assert_eq!(document.output().unwrap().text, "new<b>");
}
