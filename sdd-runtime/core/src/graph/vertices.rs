//! The questions that an annotated tree asks of its graph. A whole tree's graph follows from the
//! rules; a document's was found on demand, and is recorded.

use alloc::boxed::Box;
use alloc::vec::Vec;

#[cfg(feature = "std")]
use super::record::Record;
use super::{Definition, Description, Graph, InstanceId, Rule};
use crate::tree::{NodeId, Place, Shape};

pub(super) enum Vertices<'t> {
    Derived(Graph<'t>, Definitions),
    #[cfg(feature = "std")]
    Recorded(Box<Record<'t>>),
}

/// Finds an instance's definition in a table that it makes when first asked. As a closure, its cell
/// does not make clippy warn wherever a user has nodes as keys. Threads can share it only with `std`.
#[cfg(feature = "std")]
type Definitions = Box<dyn Fn(&Graph<'_>, InstanceId) -> Definition + Send + Sync>;
#[cfg(not(feature = "std"))]
type Definitions = Box<dyn Fn(&Graph<'_>, InstanceId) -> Definition>;

impl<'t> Vertices<'t> {
    pub fn derived(graph: Graph<'t>) -> Self {
        #[cfg(feature = "std")]
        let all = std::sync::OnceLock::new();
        #[cfg(not(feature = "std"))]
        let all = core::cell::OnceCell::new();
        Vertices::Derived(
            graph,
            Box::new(move |graph, id| all.get_or_init(|| graph.definitions())[id.index()]),
        )
    }

    pub fn shape(&self) -> &Shape<'t> {
        match self {
            Vertices::Derived(graph, _) => graph.shape,
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => &record.shape,
        }
    }

    pub fn children(&self, place: Place) -> Vec<Place> {
        match self {
            Vertices::Derived(graph, _) => graph.shape.children(place),
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => record.children(place),
        }
    }

    /// The instances of a node and of its tokens.
    pub fn at(&self, node: NodeId) -> core::ops::Range<u32> {
        match self {
            Vertices::Derived(graph, _) => {
                let end = graph.first.get(node.index() + 1).map_or(graph.count as u32, |&next| next);
                graph.first[node.index()]..end
            }
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => record.at(node),
        }
    }

    pub fn attribute(&self, node: NodeId, attribute: u16) -> Option<InstanceId> {
        match self {
            Vertices::Derived(graph, _) => Some(graph.instance(node, attribute)),
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => record
                .at(node)
                .map(InstanceId)
                .find(|id| record.vertices[id.index()].attribute == Some(attribute)),
        }
    }

    pub fn describe(&self, instance: InstanceId) -> Description<'_> {
        match self {
            Vertices::Derived(graph, find) => graph.describe(find(graph, instance)),
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => {
                let vertex = &record.vertices[instance.index()];
                (vertex.place, &vertex.name, vertex.kind)
            }
        }
    }

    /// The rule that defines an instance, and the node where it does so.
    pub fn rule(&self, instance: InstanceId) -> (Rule, NodeId) {
        match self {
            Vertices::Derived(graph, find) => {
                let definition = find(graph, instance);
                (Rule::of(graph.rule(definition)), definition.node)
            }
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => record.vertices[instance.index()].rule,
        }
    }

    pub fn inputs(&self, instance: InstanceId) -> Vec<InstanceId> {
        match self {
            Vertices::Derived(graph, find) => {
                let (definition, mut inputs) = (find(graph, instance), Vec::new());
                graph.at(definition.node).inputs(graph.rule(definition), definition.element, &mut inputs);
                inputs
            }
            #[cfg(feature = "std")]
            Vertices::Recorded(record) => record.vertices[instance.index()].inputs.clone(),
        }
    }
}

#[cfg(feature = "std")]
impl<'t> Record<'t> {
    pub fn annotate<V>(self, order: Vec<InstanceId>, values: Vec<Option<V>>) -> super::Annotated<'t, V> {
        super::Annotated { vertices: Vertices::Recorded(Box::new(self)), order, values }
    }
}
