//! The annotated tree as the textbook would draw it: its attributes, and each `gen` with its instruction.

use std::collections::HashMap;
use std::fmt::{self, Debug, Write};

use rustc_hash::{FxHashMap, FxHashSet};
use sdd_runtime::draw::Summary;
use sdd_runtime::{Annotated, InstanceKind, Span};

use super::emitter::Addr;
use super::places::Base;
use super::rules::dragon::Value;
use super::rules::dragon::symbols::{E, L, S};
use super::types::Type;
use super::values::NOWHERE;
use crate::tac::legend::{Legend, entry_at};
use crate::tac::{Function, Label, Names, Op};

type Node<'a, 'src> = sdd_runtime::Node<'a, Value<'src>>;
type Instance<'a, 'src> = sdd_runtime::Instance<'a, Value<'src>>;

pub struct Textbook<'a, 'src> {
    legends: &'a Legends,
    parents: HashMap<Node<'a, 'src>, Node<'a, 'src>>,
    /// By the index of the instance that emitted it.
    code: FxHashMap<usize, Vec<String>>,
    /// The labels that the code jumps to.
    targets: FxHashSet<Label>,
}

impl<'a, 'src> Textbook<'a, 'src> {
    /// The position of each instruction in `bodies` is the step that emitted it.
    pub fn new<'f>(
        tree: &'a Annotated<'a, Value<'src>>,
        legends: &'a Legends,
        names: &Names,
        bodies: impl Iterator<Item = &'f Function>,
    ) -> Self {
        let order: Vec<usize> = tree.order().map(Instance::index).collect();
        let (mut code, mut targets) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for function in bodies {
            let scope = names.scope(function);
            for instr in &function.code {
                let lines = code.entry(order[instr.pos.0 as usize]).or_default();
                match instr.op {
                    Op::Label(label) => lines.push(format!("label({label})")),
                    ref op => lines.extend(scope.text(op).lines().map(|line| format!("gen({line})"))),
                }
                targets.extend(instr.op.jump());
            }
        }
        let parents = tree.nodes().flat_map(|node| node.children().map(move |child| (child, node))).collect();
        Self { legends, parents, code, targets }
    }
}

/// Whether it is an `E` that its context wants as a condition.
fn is_tested(node: Node) -> bool {
    E::r#true(node).is_some_and(|&label| label != NOWHERE)
}

fn has_value(node: Node) -> bool {
    E::addr(node).is_some_and(|&addr| addr != Addr::NONE)
}

fn has_child(node: Node, symbol: &str) -> bool {
    node.children().any(|child| child.symbol() == symbol)
}

impl<'a, 'src> Summary<'a, Value<'src>> for Textbook<'a, 'src> {
    fn shows(&self, instance: Instance<'a, 'src>) -> bool {
        let node = instance.node();
        let Some(&parent) = self.parents.get(&node) else { return false };
        let is_float = |node| E::r#type(node) == Some(&Type::FLOAT);
        let is_element =
            || node.children().count() > 1 && !has_child(node, "*") && !has_child(node, "string");
        match (node.symbol(), instance.name()) {
            ("E", _) if parent.symbol() == "C" || (parent.symbol() == "S" && has_child(node, "=")) => false,
            ("E", "addr") => has_value(node),
            // Types matter where a value is widened.
            ("E", "type") => has_value(node) && (is_float(node) || is_float(parent)),
            ("L", "addr") => is_element(),
            ("L", "array" | "type") => is_element() || parent.symbol() == "L",
            // `Test`, `E` and `B` in a row are one condition. The textbook's rule is that of the first.
            ("Test", "true" | "false") => true,
            ("E", "true" | "false") => is_tested(node) && parent.symbol() != "Test",
            ("B", "true" | "false") => !is_tested(parent),
            ("S", "next") => S::next(node).is_some_and(|label| self.targets.contains(label)),
            ("S", "begin") | ("T", "type") => true,
            ("C", "type" | "base") => parent.symbol() == "C" || has_child(node, "["),
            ("Stars", "type") => has_child(node, "*"),
            _ => false,
        }
    }

    fn write(&self, instance: Instance<'a, 'src>, out: &mut dyn Write) -> fmt::Result {
        let node = instance.node();
        let value: &dyn fmt::Debug = match (instance.name(), L::array(node), L::addr(node)) {
            ("array", Some(Base::Name(var)), _) => var,
            ("array", Some(Base::Pointer(pointer)), _) => pointer,
            ("addr", _, Some(Some(offset))) => offset,
            _ => instance.value(),
        };
        self.legends.write(instance.applied_at().span(), value, out)
    }

    fn effects(&self, instance: Instance<'a, 'src>) -> Vec<String> {
        self.code.get(&instance.index()).cloned().unwrap_or_default()
    }

    fn symbol(&self, node: Node<'a, 'src>) -> &'a str {
        match node.symbol() {
            "Test" => "B",
            "E" if is_tested(node) && !has_value(node) => "B",
            "op" | "rel" | "sign" | "step" | "update" | "basic" => node.text(),
            symbol => symbol,
        }
    }

    /// Our rules share locals and check types, which ties more together than the textbook does.
    fn follows(&self, reader: Instance<'a, 'src>, input: Instance<'a, 'src>) -> bool {
        match (reader.name(), input.name()) {
            (_, name) if input.kind() == InstanceKind::Local => name != "tested",
            ("array", name) => name == "array",
            ("type" | "base", "type" | "base") => {
                (reader.node().symbol() == "E") || input.node().symbol() != "E"
            }
            ("type" | "base", _) => false,
            // In `L -> L1 [ E ]`, `t` is `E.addr` times the width of `L.type`, and `L.addr` is `L1.addr + t`.
            ("t", name) if has_child(reader.node(), "L") => match input.node().symbol() {
                "E" => name == "addr",
                _ => name == "type" && input.node() == reader.node(),
            },
            ("addr", name) if reader.node().symbol() == "L" && has_child(reader.node(), "L") => {
                name == "addr" && input.node().symbol() == "L"
            }
            (_, "type") => self.shows(input),
            (_, name) => {
                matches!(name, "addr" | "array" | "place" | "true" | "false" | "next" | "break" | "continue")
            }
        }
    }
}

/// The names in each function, in the order of the text, and in the top-level code.
pub struct Legends {
    pub functions: Vec<(Span, Legend)>,
    pub top: Legend,
}

impl Legends {
    /// Writes a value with the names that hold at `span`.
    pub fn write(&self, span: Span, value: &dyn Debug, out: &mut dyn Write) -> fmt::Result {
        entry_at(&self.functions, span).unwrap_or(&self.top).lend(|| write!(out, "{value:?}"))
    }
}
