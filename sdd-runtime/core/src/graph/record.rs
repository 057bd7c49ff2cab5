//! A dependency graph whose vertices and edges are written out: what a document has computed.

use std::collections::HashMap;
use std::ops::Range;

use super::{InstanceId, InstanceKind, Rule};
use crate::tree::{NodeId, Place, Shape};

pub(crate) struct Record<'t> {
    pub shape: Shape<'t>,
    /// Those of a node stand together.
    pub vertices: Vec<Vertex>,
    by_node: HashMap<NodeId, Range<u32>>,
    /// The nodes whose children are shown otherwise than they are linked, for computed trees.
    pub children: HashMap<NodeId, Vec<Place>>,
}

pub(crate) struct Vertex {
    pub node: NodeId,
    /// The node, or one of its tokens.
    pub place: Place,
    /// Its number, if it is an attribute without parameters.
    pub attribute: Option<u16>,
    pub name: String,
    pub kind: InstanceKind,
    pub rule: (Rule, NodeId),
    pub inputs: Vec<InstanceId>,
}

impl<'t> Record<'t> {
    pub fn new(shape: Shape<'t>, vertices: Vec<Vertex>, children: HashMap<NodeId, Vec<Place>>) -> Self {
        let mut by_node = HashMap::new();
        for (index, vertex) in (0..).zip(&vertices) {
            by_node.entry(vertex.node).or_insert(index..index).end += 1;
        }
        Record { shape, vertices, by_node, children }
    }

    pub fn children(&self, place: Place) -> Vec<Place> {
        match place {
            Place::Node(node) if self.children.contains_key(&node) => self.children[&node].clone(),
            _ => self.shape.children(place),
        }
    }

    pub fn at(&self, node: NodeId) -> Range<u32> {
        self.by_node.get(&node).cloned().unwrap_or_default()
    }
}
