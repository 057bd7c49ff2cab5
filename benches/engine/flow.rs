//! `eval` of jumping code, with inherited labels, beside recursion over an arena.

use fastrand::Rng;
use sdd_runtime::{Code, code, sdd};

use crate::eval::{LEAVES, Node, SHAPES, compare, grow, shape, tree};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Instr {
    Label(u32),
    If(i64, u32),
    Goto(u32),
}

#[derive(Default)]
pub struct Emitter {
    labels: u32,
    code: Vec<Instr>,
}

impl Emitter {
    fn label(&mut self) -> u32 {
        self.labels += 1;
        self.labels
    }
}

// In both, `Add` is `||` and `Mul` is `&&`.
sdd! {
    #[one_pass]
    grammar attributes;
    with shape;

    context cx: Emitter;
    inh true, false: u32 for E;
    syn code: Code<Instr> for P, E;

    P -> E          { E.true = cx.label(); E.false = cx.label(); P.code = E.code; }
    E::Num -> num   { E.code = code![Instr::If(num.val, E.true), Instr::Goto(E.false)]; }
    E::Add -> E1 E2 {
        E1.false = cx.label(); E1.true = E2.true = E.true; E2.false = E.false;
        E.code = code![E1.code, Instr::Label(E1.false), E2.code];
    }
    E::Mul -> E1 E2 {
        E1.true = cx.label(); E1.false = E2.false = E.false; E2.true = E.true;
        E.code = code![E1.code, Instr::Label(E1.true), E2.code];
    }
}

fn joined(arena: &[Node], node: u32, yes: u32, no: u32, cx: &mut Emitter) -> Code<Instr> {
    match arena[node as usize] {
        Node::Num(value) => code![Instr::If(value, yes), Instr::Goto(no)],
        Node::Add(left, right) => {
            let next = cx.label();
            code![joined(arena, left, yes, next, cx), Instr::Label(next), joined(arena, right, yes, no, cx)]
        }
        Node::Mul(left, right) => {
            let next = cx.label();
            code![joined(arena, left, next, no, cx), Instr::Label(next), joined(arena, right, yes, no, cx)]
        }
    }
}

sdd! {
    #[one_pass]
    grammar scheme;
    with shape;

    context cx: Emitter;
    inh true, false: u32 for E;

    P -> E        { E.true = cx.label(); E.false = cx.label(); }
    E::Num -> num { cx.code.extend([Instr::If(num.val, E.true), Instr::Goto(E.false)]); }
    E::Add -> { E1.false = cx.label(); E1.true = E2.true = E.true; E2.false = E.false; }
              E1 { cx.code.push(Instr::Label(E1.false)); } E2 {}
    E::Mul -> { E1.true = cx.label(); E1.false = E2.false = E.false; E2.true = E.true; }
              E1 { cx.code.push(Instr::Label(E1.true)); } E2 {}
}

fn emit(arena: &[Node], node: u32, yes: u32, no: u32, cx: &mut Emitter) {
    match arena[node as usize] {
        Node::Num(value) => cx.code.extend([Instr::If(value, yes), Instr::Goto(no)]),
        Node::Add(left, right) => {
            let next = cx.label();
            emit(arena, left, yes, next, cx);
            cx.code.push(Instr::Label(next));
            emit(arena, right, yes, no, cx);
        }
        Node::Mul(left, right) => {
            let next = cx.label();
            emit(arena, left, next, no, cx);
            cx.code.push(Instr::Label(next));
            emit(arena, right, yes, no, cx);
        }
    }
}

pub fn rows() {
    for (shape, split) in SHAPES {
        let mut arena = Vec::new();
        let root = grow(&mut arena, &mut Rng::with_seed(1), LEAVES, split);
        let after_two_labels = || Emitter { labels: 2, code: Vec::new() };

        let tree = tree!(attributes, &arena);
        compare(
            &format!("eval, labels and code attributes, {shape}"),
            || tree.eval(&mut Emitter::default()).unwrap().code,
            || joined(&arena, root, 1, 2, &mut after_two_labels()),
        );

        let tree = tree!(scheme, &arena);
        compare(
            &format!("eval, labels and emitted code, {shape}"),
            || {
                let mut cx = Emitter::default();
                tree.eval(&mut cx).unwrap();
                cx.code
            },
            || {
                let mut cx = after_two_labels();
                emit(&arena, root, 1, 2, &mut cx);
                cx.code
            },
        );
    }
}
