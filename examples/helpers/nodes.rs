//! The nodes of a syntax tree or a DAG, in an array of records (Dragon Book, section 6.1.2).
#![allow(dead_code, reason = "each example uses a part")]

use std::collections::HashMap;

/// A node's index in the array.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ValueNumber(usize);

/// A node's signature: its label, and its children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Record<'src> {
    Id(&'src str),
    Num(u64),
    Unary(&'src str, ValueNumber),
    Node(&'src str, ValueNumber, ValueNumber),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Tree,
    Dag,
}

pub struct Nodes<'src> {
    shape: Shape,
    records: Vec<Record<'src>>,
    known: HashMap<Record<'src>, ValueNumber>,
    /// What each call of `make` returned.
    calls: Vec<ValueNumber>,
}

impl<'src> Nodes<'src> {
    pub fn new(shape: Shape) -> Self {
        Nodes { shape, records: Vec::new(), known: HashMap::new(), calls: Vec::new() }
    }

    /// Makes a node. In a DAG, a node with the same signature serves instead.
    pub fn make(&mut self, record: Record<'src>) -> ValueNumber {
        let fresh = ValueNumber(self.records.len());
        let node = match self.shape {
            Shape::Tree => fresh,
            Shape::Dag => *self.known.entry(record).or_insert(fresh),
        };
        if node == fresh {
            self.records.push(record);
        }
        self.calls.push(node);
        node
    }

    /// Lists the calls of `make`. A node is named after the step that first returned it.
    pub fn steps(&self) -> String {
        let mut first_step = Vec::new();
        let mut listing = String::new();
        for (step, &ValueNumber(node)) in (1..).zip(&self.calls) {
            let name = |ValueNumber(child)| format!("p{}", first_step[child]);
            let call = match self.records[node] {
                Record::Id(name) => format!("Leaf(id, entry-{name})"),
                Record::Num(value) => format!("Leaf(num, {value})"),
                Record::Unary(op, child) => format!("Node('{op}', {})", name(child)),
                Record::Node(op, left, right) => format!("Node('{op}', {}, {})", name(left), name(right)),
            };
            if let Some(earlier) = first_step.get(node) {
                listing += &format!("p{step} = {call} = p{earlier}\n");
            } else {
                listing += &format!("p{step} = {call}\n");
                first_step.push(step);
            }
        }
        listing
    }

    /// Lists the array, with its positions counted from `first`.
    pub fn array(&self, first: usize) -> String {
        let position = |ValueNumber(index)| first + index;
        let row = |(number, record): (usize, &Record)| match *record {
            Record::Id(name) => format!("{number:2}  id      {name}\n"),
            Record::Num(value) => format!("{number:2}  num     {value}\n"),
            Record::Unary(op, child) => format!("{number:2}  {op:6}  {}\n", position(child)),
            Record::Node(op, left, right) => {
                format!("{number:2}  {op:6}  {}  {}\n", position(left), position(right))
            }
        };
        (first..).zip(&self.records).map(row).collect()
    }
}
