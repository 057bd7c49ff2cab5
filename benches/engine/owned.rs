//! `eval` of attributes that own memory, on parsed trees, beside the same operations in recursion
//! over an arena.

use fastrand::Rng;
use sdd_runtime::sdd;

use crate::eval::{LEAVES, Node, SHAPES, compare, grow};
use crate::visits::{prefix, text};

sdd! {
    /// Writes postfix with a unit after each number, and lists the numbers.
    grammar postfix;
    with prefix;

    #[copy] inh unit: String for E;
    #[copy] syn text: String for P, E;
    #[copy] syn numbers: Vec<i64> for P, E;

    P::Whole { E.unit = "cm ".to_owned(); }
    E::Num   { E.text = format!("{}{}", num.val, E.unit); E.numbers = vec![num.val]; }
    E::Add   { E.text = E1.text + &E2.text + "+ "; E.numbers = joined(E1.numbers, E2.numbers); }
    E::Mul   { E.text = E1.text + &E2.text + "* "; E.numbers = joined(E1.numbers, E2.numbers); }
}

fn joined(mut left: Vec<i64>, right: Vec<i64>) -> Vec<i64> {
    left.extend(right);
    left
}

fn written(arena: &[Node], node: u32, unit: &str) -> (String, Vec<i64>) {
    let (left, right, operator) = match arena[node as usize] {
        Node::Num(value) => return (format!("{value}{unit}"), vec![value]),
        Node::Add(left, right) => (left, right, "+ "),
        Node::Mul(left, right) => (left, right, "* "),
    };
    let (left, right) = (written(arena, left, unit), written(arena, right, unit));
    (left.0 + &right.0 + operator, joined(left.1, right.1))
}

pub fn rows() {
    for (shape, split) in SHAPES {
        let mut arena = Vec::new();
        let root = grow(&mut arena, &mut Rng::with_seed(1), LEAVES, split);
        let text = text(&arena);
        let tree = postfix::parse(&text).unwrap();
        compare(
            &format!("eval, `String` and `Vec` attributes, {shape}"),
            || tree.eval().map(|output| (output.text, output.numbers)).unwrap(),
            || written(&arena, root, std::hint::black_box("cm ")),
        );
    }
}
