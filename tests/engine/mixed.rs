//! Cycles, collections, parameters, forwarding and errors in one grammar, under random edits.

use std::collections::BTreeSet;

use fastrand::Rng;
use mixed::symbols::{E, Item};
use pretty_assertions::assert_eq;
use sdd_runtime::{Error, ErrorKind, Ref, Subtree, sdd};

sdd! {
    /// Named sets of numbers. `size` follows names too, but may not go round a cycle.
    grammar mixed;

    error &'static str;
    skip " +";
    token id = "[a-z]";
    token num: u32 = "[0-9]+";

    syn text: String for P, Item, E;
    syn name: &'src str for Item;
    #[copy] inh lookup(name: &'src str): Option<Ref<Item>> for Item, E;
    #[copy] inh shift: u32 for E;
    chain count: u32 for Item, E;
    #[circular(BTreeSet::new())] syn set: BTreeSet<u32> for Item;
    syn set: BTreeSet<u32> for E;
    #[copy] syn size: u32 for Item, E;
    #[circular(false)] syn has(number: u32): bool for Item;
    syn has(number: u32): bool for E;
    #[copy] inh owner: Ref<Item> for E;
    collection users: Vec<&'src str> for Item;
    #[circular(BTreeSet::new())] collection given: BTreeSet<u32> for Item;
    syn total: usize for P;

    P -> Item* {
        P.text = Item.text.concat();
        P.total = Item.set.iter().map(BTreeSet::len).sum();
        Item.count_in = 0;
        Item.lookup(name) = Item.ref.iter().copied().find(|item| item->name == name);
    }
    Item::Define -> id "=" E ";" {
        Item.text = format!("{id.lexeme} = {E.text};");
        Item.name = id.lexeme;
        E.owner = Item.ref;
        E.shift = 0;
        Item.set = &E.set | &Item.given;
        Item.has(number) = E.has(number);
    }
    E::Num -> num {
        E.text = num.val.to_string();
        E.set = [num.val + E.shift].into();
        E.size = 12u32.checked_div(num.val).ok_or("zero")?;
        E.has(number) = number == num.val;
        E.count_out = E.count_in + 1;
    }
    E::Name -> id {
        let target: Ref<Item> = E.lookup(id.lexeme).ok_or("undefined")?;
        E.text = id.lexeme.into();
        E.set = target->set;
        E.size = target->size;
        E.has(number) = target->has(number);
        E.lookup(id.lexeme)->users += E.owner->name;
    }
    E::Union -> "[" E1* "]" {
        E.text = format!("[{}]", E1.text.join(" "));
        E.set = E1.set.into_iter().flatten().collect();
        E.size = E1.size.into_iter().fold(0, u32::wrapping_add);
        E.has(number) = E1.ref.iter().any(|each| each->has(number));
    }
    E::Shift -> "^" E1 {
        E.text = format!("^{E1.text}");
        E1.shift = E.shift + 1;
        E.set = E1.set;
        E.size = E1.size;
        E.has(number) = E1.has(number / 2);
    }
    // Gives its owner's set a number, if that has any. So the targets stand on a cycle.
    E::Give -> ">" id {
        E.text = format!(">{id.lexeme}");
        E.lookup(id.lexeme).filter(|_| !E.owner->set.is_empty())->given += 7;
        forward = |b| b.e_union([]);
    }
    E::Twice -> "*" E1 {
        E.text = format!("*{E1.text}");
        forward = |b| b.e_union([b.e_shift(b.place(E1.ref)), b.place(E1.ref)]);
    }
    E::Shifted -> "{" E1* "}" {
        E.text = format!("{{{}}}", E1.text.join(" "));
        forward = |b| b.e_union(E1.ref.iter().map(|&each| b.e_twice(b.place(each))));
    }
    // The tree itself stands on a cycle.
    E::When -> "?" id {
        E.text = format!("?{id.lexeme}");
        forward = |b| match E.lookup(id.lexeme).is_some_and(|item| !item->set.is_empty()) {
            true => b.e_num(9),
            false => b.e_union([]),
        };
    }
}

const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];

fn name(rng: &mut Rng) -> &'static str {
    NAMES[rng.usize(..NAMES.len())]
}

fn expression<'b>(b: &'b mixed::Builder, rng: &mut Rng, depth: u8) -> Subtree<'b, E> {
    let several = |rng: &mut Rng| (0..rng.u8(..3)).map(|_| expression(b, rng, depth - 1)).collect::<Vec<_>>();
    match rng.u8(..if depth == 0 { 7 } else { 12 }) {
        0..=2 => b.e_num(rng.u32(..9)),
        3 | 4 => b.e_name(name(rng)),
        5 => b.e_give(name(rng)),
        6 => b.e_when(name(rng)),
        7 | 8 => b.e_union(several(rng)),
        9 => b.e_shifted(several(rng)),
        10 => b.e_shift(expression(b, rng, depth - 1)),
        _ => b.e_twice(expression(b, rng, depth - 1)),
    }
}

/// Many of these are refused, as a node has no such list or token.
fn edit(document: &mut mixed::Document, rng: &mut Rng) {
    let (items, nodes) = (document.all::<Item>(), document.all::<E>());
    let (item, node) = (items[rng.usize(..items.len())], nodes[rng.usize(..nodes.len())]);
    let _ = match rng.u8(..10) {
        0 => document.set_num(node, 0, rng.u32(..9)),
        1 => document.set_id(node, 0, name(rng)),
        2 => document.set_id(item, 0, name(rng)),
        3 => document.remove(node),
        4 if items.len() > 6 => document.remove(item),
        4 | 5 if items.len() < 9 => {
            let index = rng.usize(..=items.len());
            document
                .insert(document.root(), 0, index, |b| b.item_define(name(rng), expression(b, rng, 2)))
                .map(drop)
        }
        6 => document.insert(node, 0, rng.usize(..2), |b| expression(b, rng, 1)).map(drop),
        7 if nodes.len() < 25 => document.replace(node, |b| b.e_shifted([b.place(node)])),
        _ => document.replace(node, |b| expression(b, rng, 2)),
    };
}

/// Edits move no span, so an error is compared without its positions.
fn outcome<T: std::fmt::Debug>(answer: Result<T, Error<&'static str>>) -> String {
    match answer.map_err(Error::into_kind) {
        Err(ErrorKind::Cycle { .. }) => "cycle".into(),
        other => format!("{other:?}"),
    }
}

fn answer(document: &mixed::Document, index: usize, question: u32) -> String {
    let item: Ref<Item> = document.all()[index];
    let at = document.at(item);
    match question {
        0 => outcome(at.set()),
        1 => outcome(at.size()),
        2 => outcome(at.users()),
        3 => outcome(at.count_out()),
        4 => outcome(document.at(document.children::<E>(item)[0]).set()),
        number => outcome(at.has(number - 4)),
    }
}

#[test]
fn after_any_edits_a_document_answers_as_a_fresh_one() {
    let mut seen = BTreeSet::new();
    for seed in crate::seeds::seeds(60) {
        let mut rng = Rng::with_seed(seed);
        let mut document =
            mixed::parse("a = [b 1]; b = *c; c = {2 ?d}; d = [>a 3]; e = ^a;").unwrap().document();
        for _ in 0..if seed == 0 { 1500 } else { 40 } {
            edit(&mut document, &mut rng);
            let text = document.at(document.root()).text().unwrap().clone();
            let tree = mixed::parse(&text).unwrap();
            for _ in 0..rng.u8(..6) {
                let (index, question) = (rng.usize(..document.all::<Item>().len()), rng.u32(..8));
                let expected = answer(&tree.clone().document(), index, question);
                assert_eq!(
                    answer(&document, index, question),
                    expected,
                    "seed {seed}, {index}, {question}: {text}"
                );
                seen.insert(expected);
            }
            if rng.u8(..4) == 0 {
                let output = outcome(document.output());
                assert_eq!(output, outcome(tree.eval()), "seed {seed}: {text}");
                assert_eq!(output, outcome(tree.annotate().map(|all| all.output())), "seed {seed}: {text}");
                let annotated = document.annotated();
                assert!(annotated.order().any(|instance| instance.name() == "text"));
            }
        }
    }
    for wanted in ["cycle", r#"Err(Rule("zero"))"#, r#"Err(Rule("undefined"))"#, "Ok(true)", "Ok({7, 9})"] {
        assert!(seen.contains(wanted), "no answer was {wanted}");
    }
}
