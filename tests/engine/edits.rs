//! Incremental evaluation: after any edits, a document gives what a fresh evaluation gives.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::demand::{calc, sets};
use crate::trees::sugar;

#[test]
fn an_edit_recomputes_what_depends_on_it_until_a_value_is_equal() {
    let mut document = calc::parse("1+2+3+4+9/4").unwrap().document();
    assert_eq!(document.output().unwrap().val, 12);
    let nine = document.find::<calc::symbols::E>(8).unwrap();
    let mut change = |value| {
        let before = document.rules_run();
        document.set_num(nine, 0, value).unwrap();
        (document.output().unwrap().val, document.rules_run() - before)
    };
    assert_eq!([change(9), change(10), change(12)], [(12, 1), (12, 1), (13, 2)]);

    document.replace(nine, |b| b.e_div(b.place(nine), b.e_num(0))).unwrap();
    assert_eq!(document.output().unwrap_err().to_string(), "1:9: division by zero");
    document.set_num(document.children::<calc::symbols::E>(nine)[1], 0, 3).unwrap();
    assert_eq!(document.output().unwrap().val, 11);
}

sdd! {
    grammar layout;

    start P, Row;
    skip " ";
    token num: u32 = "[0-9]+";
    chain offset: u32 for D;
    #[fold(Vec::new(), |a, b| [a, b].concat())] syn starts: Vec<u32> for P, D;
    syn end: u32 for P;
    syn text: String for P, D;

    P -> D+ { D.offset_in = 0; P.end = *D.offset_out.last().unwrap(); P.text = D.text.join(" "); }
    Row -> D? ";" { D.offset_in = 0; }
    D::Field -> num { D.offset_out = D.offset_in + num.val; D.starts += vec![D.offset_in]; D.text = num.val.to_string(); }
    D::Record -> "{" D1 % "," "}" { D.text = format!("{{{}}}", D1.text.join(",")); }
    D::Maybe -> "(" D1* ")" { D.text = format!("({})", D1.text.join(" ")); }
}

#[test]
fn a_wrong_edit_is_refused_and_changes_nothing() {
    let mut document = layout::parse("{1} 2").unwrap().document();
    let (root, [record, inner, two]) =
        (document.root(), document.all::<layout::symbols::D>()[..].try_into().unwrap());
    let refusals = [
        document.remove(root),
        document.remove(inner),
        document.set_num(two, 1, 0),
        document.insert(two, 0, 0, |b| b.d_field(1)).map(drop),
        document.insert(root, 0, 3, |b| b.d_field(1)).map(drop),
        document.replace(two, |b| b.d_record([b.d_field(1), b.d_record([])])),
        document.remove(record).and_then(|()| document.at(inner).text().map(drop)),
        document.replace(two, |b| b.place(inner)),
    ];
    assert_eq!(
        refusals.map(|outcome| outcome.unwrap_err().to_string()),
        [
            "1:1: this node cannot be removed: it is the root",
            "1:2: this node cannot be removed: its list needs an element",
            "1:5: this `D -> num` has no `num` at index 1",
            "1:5: this `D -> num` has no list of `D` at index 0",
            "1:1: this `P -> D+` has 2 of `D`, so none can go to index 3",
            r#"a list in `D -> "{" D1 % "," "}"` needs an element"#,
            "this node was removed, or belongs to another document",
            "this node was removed, or belongs to another document",
        ]
    );
    assert_eq!(document.output().unwrap().text, "2");

    let mut row = layout::from::Row::parse(";").unwrap().document();
    row.insert(row.root(), 0, 0, |b| b.d_field(1)).unwrap();
    let error = row.insert(row.root(), 0, 0, |b| b.d_field(1)).unwrap_err();
    assert_eq!(error.message(), r#"this `Row -> D? ";"` has its `D` already"#);
}

#[test]
fn chains_and_folds_follow_random_edits() {
    let mut inserted = 0;
    for seed in 0..60 {
        let (mut rng, mut document) =
            (Rng::with_seed(seed), layout::parse("1 {2,(3 4)} () 5").unwrap().document());
        for _ in 0..40 {
            let all = document.all::<layout::symbols::D>();
            let (node, other, width) =
                (rng.choice(&all).copied().unwrap(), rng.choice(&all).copied().unwrap(), rng.u32(..4));
            let length = document.children::<layout::symbols::D>(node).len();
            // Many of these are refused, as a node has no list or no number.
            let _ = match rng.u8(..6) {
                0 => document.set_num(node, 0, width),
                1 => document.remove(node),
                2 if all.len() < 40 => {
                    document.replace(node, |b| b.d_maybe([b.d_field(width), b.place(other)]))
                }
                3 => document.insert(document.root(), 0, rng.usize(..2), |b| b.d_field(width)).map(drop),
                _ => document
                    .insert(node, 0, rng.usize(..=length), |b| b.d_field(width))
                    .map(|_| inserted += 1),
            };
            if rng.bool() {
                let output = document.output().unwrap();
                assert_eq!(output, layout::run(&output.text.clone()).unwrap(), "seed {seed}");
                assert_eq!(
                    document.annotated().nodes().filter(|node| node.symbol() == "num").count(),
                    output.starts.len()
                );
            } else {
                let _ = document.at(other).offset_out();
            }
        }
    }
    assert!(inserted > 100);
}

#[test]
fn a_long_list_grows_and_shrinks_anywhere() {
    let (mut rng, mut widths, text) = (Rng::with_seed(1), vec![1; 100], "1 ".repeat(100));
    let mut document = layout::parse(&text).unwrap().document();
    for round in 0..400 {
        let (index, width) = (rng.usize(..widths.len()), rng.u32(..9));
        let element = document.children::<layout::symbols::D>(document.root())[index];
        match rng.u8(..8) {
            0..2 => {
                document.set_num(element, 0, width).unwrap();
                widths[index] = width;
            }
            kind if (kind < 7) == (round < 250) => {
                document.insert(document.root(), 0, index, |b| b.d_field(width)).unwrap();
                widths.insert(index, width);
            }
            _ => {
                document.remove(element).unwrap();
                widths.remove(index);
            }
        }
        let text: String = widths.iter().map(|width| format!("{width} ")).collect();
        assert_eq!(document.output().unwrap(), layout::run(&text).unwrap(), "round {round}");
    }
}

#[test]
fn a_tree_and_its_document_part_at_the_first_edit() {
    sdd! {
        grammar pointer;
        token num: u32 = "[0-9]+";
        syn val: u32 for P, N;
        P -> N   { P.val = N->val; }
        N -> num { N.val = num.val; }
    }
    let tree = pointer::parse("1").unwrap();
    let mut document = tree.clone().document();
    document.set_num(document.find::<pointer::symbols::N>(0).unwrap(), 0, 5).unwrap();
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| tree.eval().unwrap().val).join().unwrap());
    assert_eq!((document.output().unwrap().val, elsewhere), (5, 1));
}

#[test]
fn references_collections_and_fixed_points_follow_random_edits() {
    const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];
    use sets::symbols::{Rule, Term};
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let mut document = sets::parse("a = b 1; b = c 2; c = 3; d = a c; e = ;").unwrap().document();
        // The same equations as plain data.
        let mut model: Vec<(&str, Vec<String>)> = ["a b 1", "b c 2", "c 3", "d a c", "e"]
            .map(|line| (&line[..1], line.split(' ').skip(1).map(String::from).collect()))
            .into();
        for _ in 0..40 {
            let (rules, name, number) = (document.all::<Rule>(), NAMES[rng.usize(..5)], rng.u32(..6));
            let (index, is_name) = (rng.usize(..rules.len()), rng.u8(..3) > 0);
            let (rule, terms) = (rules[index], document.children::<Term>(rules[index]));
            let word = if is_name { name.to_owned() } else { number.to_string() };
            match (rng.u8(..7), rng.choice(0..terms.len())) {
                (0 | 1, Some(at)) => {
                    document.remove(terms[at]).unwrap();
                    model[index].1.remove(at);
                }
                (2, Some(at)) => {
                    document
                        .replace(terms[at], |b| if is_name { b.term_2(name) } else { b.term_1(number) })
                        .unwrap();
                    model[index].1[at] = word;
                }
                (3, _) => {
                    document.set_id(rule, 0, name).unwrap();
                    model[index].0 = name;
                }
                (4, _) if rules.len() > 5 => {
                    document.remove(rule).unwrap();
                    model.remove(index);
                }
                (4, _) => {
                    document.insert(document.root(), 0, index, |b| b.rule_1(name, [])).unwrap();
                    model.insert(index, (name, Vec::new()));
                }
                _ => {
                    let at = rng.usize(..=terms.len());
                    document
                        .insert(rule, 0, at, |b| if is_name { b.term_2(name) } else { b.term_1(number) })
                        .unwrap();
                    model[index].1.insert(at, word);
                }
            }
            let text: String =
                model.iter().map(|(name, terms)| format!("{name} = {};", terms.join(" "))).collect();
            let fresh = sets::parse(&text).unwrap().document();
            let answers = |document: &sets::Document, index: usize| {
                let at = document.at(document.all::<Rule>()[index]);
                (
                    at.set().ok().map(|set| set.clone()),
                    at.weight().ok().map(|weight| *weight),
                    at.users().unwrap().len(),
                )
            };
            for index in (0..model.len()).filter(|_| rng.bool()) {
                assert_eq!(answers(&document, index), answers(&fresh, index), "seed {seed}: {text}");
            }
        }
    }
}

/// An expression of the grammar `sugar`, as plain data.
#[derive(Clone)]
struct Sugar(String, Vec<Sugar>);

impl Sugar {
    fn random(rng: &mut Rng, depth: u8) -> Self {
        let forms = [
            ("x", 0),
            ("3", 0),
            ("+", 2),
            ("let", 2),
            ("twice", 1),
            ("seven", 1),
            ("(", 1),
            ("[", 2),
            ("both", 1),
            ("hide", 1),
            ("next", 1),
        ];
        let (word, children) = forms[rng.usize(..if depth == 0 { 2 } else { forms.len() })];
        Sugar(word.into(), (0..children).map(|_| Sugar::random(rng, depth - 1)).collect())
    }

    fn text(&self) -> String {
        let close =
            [("(", ")"), ("[", "]")].into_iter().find(|pair| pair.0 == self.0).map_or("", |pair| pair.1);
        self.1.iter().fold(self.0.clone(), |text, child| format!("{text} {}", child.text())) + close
    }
}

fn build<'b>(
    b: &'b sugar::Builder,
    Sugar(word, children): &Sugar,
) -> sdd_runtime::Subtree<'b, sugar::symbols::E> {
    let child = |index: usize| build(b, &children[index]);
    match word.as_str() {
        "x" => b.e_x(),
        "+" => b.e_add(child(0), child(1)),
        "let" => b.e_let(child(0), child(1)),
        "twice" => b.e_twice(child(0)),
        "seven" => b.e_seven(child(0)),
        "(" => b.e_paren(child(0)),
        "[" => b.e_sum((0..children.len()).map(child)),
        "both" => b.e_both(child(0)),
        "hide" => b.e_hidden(child(0)),
        "next" => b.e_next(child(0)),
        number => b.e_num(number.parse().unwrap()),
    }
}

#[test]
fn computed_trees_follow_random_edits() {
    use sugar::symbols::E;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let mut model = Sugar::random(&mut rng, 4);
        let first = model.text();
        let mut document = sugar::parse(&first).unwrap().document();
        for _ in 0..20 {
            let part = &Sugar::random(&mut rng, 2);
            let (mut node, mut own) = (document.children::<E>(document.root())[0], &mut model);
            while let (Some(child), 1..) = (rng.choice(0..own.1.len()), rng.u8(..4)) {
                (node, own) = (document.children::<E>(node)[child], &mut own.1[child]);
            }
            if own.0 == "[" {
                document.insert(node, 0, 1, |b| build(b, part)).unwrap();
                own.1.insert(1, part.clone());
            } else if own.0.parse::<i64>().is_ok() && rng.bool() {
                own.0 = rng.i64(0..9).to_string();
                document.set_num(node, 0, own.0.parse().unwrap()).unwrap();
            } else {
                document.replace(node, |b| build(b, part)).unwrap();
                *own = part.clone();
            }
            document.at(node).val().unwrap();
            if rng.bool() {
                assert_eq!(
                    document.output().unwrap(),
                    sugar::run(&model.text()).unwrap(),
                    "{}",
                    model.text()
                );
                assert!(document.annotated().order().count() > 0);
            }
        }
    }
}

#[test]
fn a_removed_node_gives_up_its_values_and_its_answers() {
    use std::rc::Rc;
    thread_local!(static HELD: Rc<()> = Rc::new(()));
    sdd! {
        grammar holding;
        syn answer(number: u8): Rc<()> for S;
        syn value: Rc<()> for S;
        P -> S* {}
        S -> "x" { S.answer(_) = HELD.with(Rc::clone); S.value = HELD.with(Rc::clone); }
    }
    let (mut document, held) =
        (holding::parse("xxx").unwrap().document(), || HELD.with(Rc::strong_count) - 1);
    for node in document.all::<holding::symbols::S>() {
        drop((document.at(node).answer(1), document.at(node).answer(2), document.at(node).value()));
        assert_eq!(held(), 3);
        document.remove(node).unwrap();
        assert_eq!(held(), 0);
    }
}
