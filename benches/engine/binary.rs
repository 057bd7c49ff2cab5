//! `eval` of Knuth's binary numbers, beside recursion over an arena.

use fastrand::Rng;
use sdd_runtime::sdd;

use crate::eval::compare;

const NUMBERS: usize = 30_000;

sdd! {
    grammar binary;

    syn val: f64 for P, N, L, B;
    syn len: i32 for L;
    inh scale: i32 for L, B;

    P -> N % ","   { P.val = N.val.iter().sum(); }
    N -> L         { L.scale = 0; N.val = L.val; }
       | L1 "." L2 { L1.scale = 0; L2.scale = -L2.len; N.val = L1.val + L2.val; }
    L -> B         { B.scale = L.scale; L.val = B.val; L.len = 1; }
       | L1 B      { B.scale = L.scale; L1.scale = L.scale + 1; L.val = L1.val + B.val; L.len = L1.len + 1; }
    B -> "0"       { B.val = 0.0; }
       | "1"       { B.val = power(B.scale); }
}

/// Of two. `powi` would take longer than all the rest.
fn power(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// A node for each symbol of the grammar, as in the tree.
#[derive(Clone, Copy)]
enum Node {
    Whole(u32),
    Fraction(u32, u32),
    First(u32),
    Next(u32, u32),
    Zero,
    One,
}

fn add(arena: &mut Vec<Node>, node: Node) -> u32 {
    arena.push(node);
    arena.len() as u32 - 1
}

fn bits(arena: &mut Vec<Node>, text: &mut String, rng: &mut Rng) -> u32 {
    let mut list = None;
    for _ in 0..rng.u8(1..40) {
        let (digit, bit) = if rng.bool() { ('1', Node::One) } else { ('0', Node::Zero) };
        text.push(digit);
        let bit = add(arena, bit);
        list = Some(add(arena, list.map_or(Node::First(bit), |list| Node::Next(list, bit))));
    }
    list.unwrap()
}

fn number(arena: &[Node], node: u32) -> f64 {
    match arena[node as usize] {
        Node::Whole(whole) => list(arena, whole, 0),
        Node::Fraction(whole, part) => list(arena, whole, 0) + list(arena, part, -length(arena, part)),
        _ => unreachable!(),
    }
}

fn length(arena: &[Node], node: u32) -> i32 {
    if let Node::Next(rest, _) = arena[node as usize] { length(arena, rest) + 1 } else { 1 }
}

fn list(arena: &[Node], node: u32, scale: i32) -> f64 {
    let bit = |node: u32| if let Node::One = arena[node as usize] { power(scale) } else { 0.0 };
    match arena[node as usize] {
        Node::First(only) => bit(only),
        Node::Next(rest, last) => list(arena, rest, scale + 1) + bit(last),
        _ => unreachable!(),
    }
}

pub fn rows() {
    let (mut arena, mut text, mut rng) = (Vec::new(), String::new(), Rng::with_seed(1));
    let numbers = (0..NUMBERS).map(|_| {
        let whole = bits(&mut arena, &mut text, &mut rng);
        let mut node = Node::Whole(whole);
        if rng.u8(..4) > 0 {
            text.push('.');
            node = Node::Fraction(whole, bits(&mut arena, &mut text, &mut rng));
        }
        text.push(',');
        add(&mut arena, node)
    });
    let numbers: Vec<_> = numbers.collect();
    let tree = binary::parse(text.trim_end_matches(',')).unwrap();
    compare(
        "eval, Knuth's binary numbers",
        || tree.eval().unwrap().val,
        || numbers.iter().map(|&node| number(&arena, node)).sum(),
    );
}
