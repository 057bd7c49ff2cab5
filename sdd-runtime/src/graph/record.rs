//! A dependency graph whose vertices and edges are written out: what a document has computed.

use std::collections::HashMap;
use std::ops::Range;

use super::{InstanceId, InstanceKind, Rule};
use crate::tree::{NodeId, Place, Shape};

pub(crate) struct Record<'t> {
    pub shape: Shape<'t>,
    /// Sorted by node.
    pub vertices: Vec<Vertex>,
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
    pub fn children(&self, place: Place) -> Vec<Place> {
        match place {
            Place::Node(node) if self.children.contains_key(&node) => self.children[&node].clone(),
            _ => self.shape.children(place),
        }
    }

    pub fn at(&self, node: NodeId) -> Range<u32> {
        let start = self.vertices.partition_point(|vertex| vertex.node < node);
        start as u32..self.vertices.partition_point(|vertex| vertex.node <= node) as u32
    }
}
