//! `eval` of grammars that need two visits, on parsed trees, beside recursion over an arena.

use std::fmt::Write;

use fastrand::Rng;
use sdd_runtime::sdd;

use crate::eval::{LEAVES, Node, SHAPES, compare, grow};

sdd! {
    pub aspect prefix;

    skip " +";
    token num: i64 = "[0-9]+";

    P::Whole -> E {}
    E::Num -> num {}
    E::Add -> "+" E1 E2 {}
    E::Mul -> "*" E1 E2 {}
}

/// The text of an arena, for a grammar that has the aspect `prefix`.
pub fn text(arena: &[Node]) -> String {
    let (mut text, mut pending) = (String::new(), vec![arena.len() as u32 - 1]);
    while let Some(node) = pending.pop() {
        let node = arena[node as usize];
        match node {
            Node::Num(value) => write!(text, "{value} ").unwrap(),
            Node::Add(left, right) | Node::Mul(left, right) => {
                text.push(if matches!(node, Node::Add(..)) { '+' } else { '*' });
                pending.extend([right, left]);
            }
        }
    }
    text
}

sdd! {
    /// Both visits read each token.
    grammar floor;
    with prefix;

    syn min: i64 for E;
    #[copy] inh floor: i64 for E;
    syn val: i64 for P, E;

    P::Whole { E.floor = E.min; P.val = E.val; }
    E::Num   { E.min = num.val; E.val = num.val - E.floor; }
    E::Add   { E.min = E1.min.min(E2.min); E.val = E1.val.wrapping_add(E2.val); }
    E::Mul   { E.min = E1.min.min(E2.min); E.val = E1.val.wrapping_mul(E2.val); }
}

fn above(arena: &[Node], node: u32, floor: i64) -> i64 {
    match arena[node as usize] {
        Node::Num(value) => value - floor,
        Node::Add(left, right) => above(arena, left, floor).wrapping_add(above(arena, right, floor)),
        Node::Mul(left, right) => above(arena, left, floor).wrapping_mul(above(arena, right, floor)),
    }
}

sdd! {
    /// Centres a row of boxes. The second visit needs a width that the first has computed.
    grammar boxes;
    with prefix;

    syn width: i64 for E;
    #[copy] inh left: i64 for E;
    syn moment: i64 for P, E;

    P::Whole { E.left = -E.width / 2; P.moment = E.moment; }
    E::Num   { E.width = num.val; E.moment = num.val * E.left; }
    E::Add   { E.width = E1.width + E2.width; E2.left = E.left + E1.width; E.moment = E1.moment + E2.moment; }
    E::Mul   { E.width = E1.width.max(E2.width); E2.left = E.left + E1.width / 2; E.moment = E1.moment + E2.moment; }
}

fn width(arena: &[Node], node: u32, widths: &mut [i64]) -> i64 {
    match arena[node as usize] {
        Node::Num(value) => value,
        Node::Add(left, right) => {
            let first = width(arena, left, widths);
            widths[node as usize] = first;
            first + width(arena, right, widths)
        }
        Node::Mul(left, right) => {
            let first = width(arena, left, widths);
            widths[node as usize] = first;
            first.max(width(arena, right, widths))
        }
    }
}

fn moment(arena: &[Node], node: u32, start: i64, widths: &[i64]) -> i64 {
    match arena[node as usize] {
        Node::Num(value) => value * start,
        Node::Add(left, right) => {
            moment(arena, left, start, widths) + moment(arena, right, start + widths[node as usize], widths)
        }
        Node::Mul(left, right) => {
            moment(arena, left, start, widths)
                + moment(arena, right, start + widths[node as usize] / 2, widths)
        }
    }
}

pub fn rows() {
    for (shape, split) in SHAPES {
        let mut arena = Vec::new();
        let root = grow(&mut arena, &mut Rng::with_seed(1), LEAVES, split);
        let text = text(&arena);

        let tree = floor::parse(&text).unwrap();
        compare(
            &format!("eval, a token in two visits, {shape}"),
            || tree.eval().unwrap().val,
            || above(&arena, root, crate::eval::minimum(&arena, root)),
        );

        let tree = boxes::parse(&text).unwrap();
        compare(
            &format!("eval, a value kept between visits, {shape}"),
            || tree.eval().unwrap().moment,
            || {
                let mut widths = vec![0; arena.len()];
                let all = width(&arena, root, &mut widths);
                moment(&arena, root, -all / 2, &widths)
            },
        );
    }
}
