//! `eval` beside recursion over an arena, on trees of two million nodes.

use std::fmt::Debug;
use std::thread::Builder;

use fastrand::Rng;
use sdd_runtime::sdd;

pub const LEAVES: u32 = 1 << 20;

/// Children stand before their parents, as a parser leaves them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Num(i64),
    Add(u32, u32),
    Mul(u32, u32),
}

fn add(arena: &mut Vec<Node>, node: Node) -> u32 {
    arena.push(node);
    arena.len() as u32 - 1
}

/// How many of so many leaves go to the left.
pub type Split = fn(&mut Rng, u32) -> u32;

pub const SHAPES: [(&str, Split); 3] =
    [("balanced", |_, all| all / 2), ("random", |rng, all| rng.u32(1..all)), ("list", |_, all| all - 1)];

pub fn grow(arena: &mut Vec<Node>, rng: &mut Rng, leaves: u32, split: Split) -> u32 {
    if leaves == 1 {
        return add(arena, Node::Num(rng.i64(0..1000)));
    }
    let left = split(rng, leaves);
    let (left, right) = (grow(arena, rng, left, split), grow(arena, rng, leaves - left, split));
    add(arena, if rng.bool() { Node::Add(left, right) } else { Node::Mul(left, right) })
}

sdd! {
    pub aspect shape;

    token num: i64;

    E::Num -> num {}
    E::Add -> E1 E2 {}
    E::Mul -> E1 E2 {}
}

/// The arena as a tree of a grammar that has the aspect `shape`, below a root `P -> E`.
macro_rules! tree {
    ($grammar:ident, $arena:expr) => {{
        let b = $grammar::Builder::new();
        let mut stack = Vec::new();
        for node in $arena {
            let mut operands = || stack.pop().zip(stack.pop()).map(|(right, left)| (left, right)).unwrap();
            let subtree = match *node {
                Node::Num(value) => b.e_num(value),
                Node::Add(..) => Some(operands()).map(|(left, right)| b.e_add(left, right)).unwrap(),
                Node::Mul(..) => Some(operands()).map(|(left, right)| b.e_mul(left, right)).unwrap(),
            };
            stack.push(subtree);
        }
        b.finish(b.p_1(stack.pop().unwrap())).unwrap()
    }};
}
pub(crate) use tree;

sdd! {
    #[s_attributed]
    grammar calc;
    with shape;

    syn val: i64 for P, E;

    P -> E          { P.val = E.val; }
    E::Num -> num   { E.val = num.val; }
    E::Add -> E1 E2 { E.val = E1.val.wrapping_add(E2.val); }
    E::Mul -> E1 E2 { E.val = E1.val.wrapping_mul(E2.val); }
}

fn value(arena: &[Node], node: u32) -> i64 {
    match arena[node as usize] {
        Node::Num(value) => value,
        Node::Add(left, right) => value(arena, left).wrapping_add(value(arena, right)),
        Node::Mul(left, right) => value(arena, left).wrapping_mul(value(arena, right)),
    }
}

sdd! {
    grammar repmin;
    with shape;

    context out: Vec<Node>;
    syn min: i64 for E;
    #[copy]
    inh global: i64 for E;
    syn node: u32 for P, E;

    P -> E          { E.global = E.min; P.node = E.node; }
    E::Num -> num   { E.min = num.val; E.node = add(out, Node::Num(E.global)); }
    E::Add -> E1 E2 { E.min = E1.min.min(E2.min); E.node = add(out, Node::Add(E1.node, E2.node)); }
    E::Mul -> E1 E2 { E.min = E1.min.min(E2.min); E.node = add(out, Node::Mul(E1.node, E2.node)); }
}

pub fn minimum(arena: &[Node], node: u32) -> i64 {
    match arena[node as usize] {
        Node::Num(value) => value,
        Node::Add(left, right) | Node::Mul(left, right) => minimum(arena, left).min(minimum(arena, right)),
    }
}

fn replace(arena: &[Node], node: u32, global: i64, out: &mut Vec<Node>) -> u32 {
    let node = match arena[node as usize] {
        Node::Num(_) => Node::Num(global),
        Node::Add(left, right) => {
            Node::Add(replace(arena, left, global, out), replace(arena, right, global, out))
        }
        Node::Mul(left, right) => {
            Node::Mul(replace(arena, left, global, out), replace(arena, right, global, out))
        }
    };
    add(out, node)
}

/// Recursion a million levels deep needs a large stack. Each round gets a new one, as `eval` does.
pub fn compare<T: PartialEq + Debug + Send>(
    job: &str,
    mut ours: impl FnMut() -> T + Send,
    mut peer: impl FnMut() -> T + Send,
) {
    fn on_new_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
        std::thread::scope(|scope| {
            Builder::new().stack_size(1 << 30).spawn_scoped(scope, work).unwrap().join().unwrap()
        })
    }
    crate::compare(job, || on_new_stack(&mut ours), || on_new_stack(&mut peer));
}

pub fn rows() {
    for (shape, split) in SHAPES {
        let mut arena = Vec::new();
        let root = grow(&mut arena, &mut Rng::with_seed(1), LEAVES, split);

        let tree = tree!(calc, &arena);
        compare(&format!("eval, calculator, {shape}"), || tree.eval().unwrap().val, || value(&arena, root));
        compare(
            &format!("annotate beside eval, calculator, {shape}"),
            || tree.annotate().unwrap().output(),
            || tree.eval().unwrap(),
        );

        let tree = tree!(repmin, &arena);
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        compare(
            &format!("eval, repmin, {shape}"),
            || {
                ours.clear();
                (tree.eval(&mut ours).unwrap().node, ours[0])
            },
            || {
                theirs.clear();
                (replace(&arena, root, minimum(&arena, root), &mut theirs), theirs[0])
            },
        );
    }
}
