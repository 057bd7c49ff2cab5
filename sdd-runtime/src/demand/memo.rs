//! What a document remembers: each instance with its value, its inputs and its readers.
//!
//! An edit marks all that can depend on it as dirty. A dirty instance is computed again only if an
//! input turns out to have changed, as in Hammer's Adapton and in salsa.

use std::num::NonZero;
use std::ops::{Index, IndexMut, Range};
use std::rc::Rc;

use foldhash::HashMap;

use crate::graph::InstanceId;
use crate::tree::NodeId;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum What {
    Attribute(u16),
    /// An attribute for some arguments. The number is an index into `calls`.
    Call(u32),
    Local(u16),
    /// All contributions to a collection.
    Survey(u16),
    /// Stands for a part of the tree's shape.
    Watch,
}

/// Names an attribute or a local, whether or not it has an instance yet.
pub(super) type Owner = (NodeId, What);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Progress {
    /// Its rule must run.
    Stale,
    /// An input may have changed.
    Dirty,
    Done,
    /// Its rule is running. So many circular instances had been opened by then.
    Open(u32),
    /// Its value rests on an approximation of the open circular instance with this number.
    Provisional(u32),
}

pub(super) struct Instance<V> {
    pub node: NodeId,
    pub what: What,
    pub progress: Progress,
    /// The latest final value, even if it is out of date.
    pub value: Option<Rc<V>>,
    /// The revisions in which the value last changed, and was last known to be right.
    pub changed: u32,
    pub verified: u32,
    /// Only its edges matter, and it changes whenever it is computed. A parameterised attribute's
    /// own instance is one: it stands for its rule.
    pub is_marker: bool,
    pub is_on_cycle: bool,
    pub inputs: Range<u32>,
    /// The first edge to a reader.
    readers: u32,
}

/// It is dead when it no longer lies in its reader's `inputs`.
struct Edge {
    input: InstanceId,
    reader: InstanceId,
    /// The next with the same input.
    next: u32,
}

const NO_EDGE: u32 = u32::MAX;
const UNLISTED: InstanceId = InstanceId(u32::MAX);

/// One more than an index into `listed`.
#[derive(Clone, Copy)]
pub(super) struct Listing(NonZero<u32>);

pub(super) struct Memo<V> {
    instances: Vec<Instance<V>>,
    listed: Vec<InstanceId>,
    edges: Vec<Edge>,
    pub revision: u32,
    pub unit: Rc<V>,
    /// Each call's attribute and arguments.
    pub calls: Vec<(InstanceId, Rc<V>)>,
    /// By the attribute and the hash of the arguments. Where that is taken, by the next number.
    pub calls_by_hash: HashMap<(InstanceId, u64), InstanceId>,
    /// The markers that have no place at a node. `None` is the whole tree.
    pub markers: HashMap<(Option<NodeId>, Option<u16>), InstanceId>,
    /// By collection and target, each contributor with the local that has its value.
    pub surveys: HashMap<u16, HashMap<NodeId, Vec<(NodeId, u16)>>>,
}

impl<V> Index<InstanceId> for Memo<V> {
    type Output = Instance<V>;

    #[inline]
    fn index(&self, id: InstanceId) -> &Instance<V> {
        &self.instances[id.index()]
    }
}

impl<V> IndexMut<InstanceId> for Memo<V> {
    #[inline]
    fn index_mut(&mut self, id: InstanceId) -> &mut Instance<V> {
        &mut self.instances[id.index()]
    }
}

impl<V> Memo<V> {
    pub fn new(unit: V) -> Self {
        let (instances, listed, edges, calls, calls_by_hash, markers, surveys) = Default::default();
        Memo {
            instances,
            listed,
            edges,
            revision: 0,
            unit: Rc::new(unit),
            calls,
            calls_by_hash,
            markers,
            surveys,
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = InstanceId> + use<V> {
        (0..self.instances.len() as u32).map(InstanceId)
    }

    /// Indices are narrowed unchecked, so evaluation stops well before they run out.
    #[inline]
    pub fn is_full(&self) -> bool {
        (self.instances.len() | self.listed.len() | self.edges.len()) > i32::MAX as usize
    }

    /// Makes room to list so many instances of a node.
    #[inline]
    pub fn listing(&mut self, count: usize) -> Listing {
        let start = self.listed.len();
        self.listed.resize(start + count, UNLISTED);
        Listing(NonZero::<u32>::MIN.saturating_add(start as u32))
    }

    /// The instance with this index in a node's listing. It is made when it is first needed.
    #[inline]
    pub fn listed(&mut self, listing: Listing, index: u16, (node, what): Owner) -> InstanceId {
        let at = listing.0.get() as usize - 1 + usize::from(index);
        if self.listed[at] == UNLISTED {
            self.listed[at] = self.add(node, what);
        }
        self.listed[at]
    }

    pub fn all_listed(&self, listing: Option<Listing>, count: usize) -> Vec<InstanceId> {
        let listed = listing.map_or(&[][..], |listing| &self.listed[listing.0.get() as usize - 1..][..count]);
        listed.iter().copied().filter(|&instance| instance != UNLISTED).collect()
    }

    #[inline]
    pub fn add(&mut self, node: NodeId, what: What) -> InstanceId {
        self.instances.push(Instance {
            node,
            what,
            progress: Progress::Stale,
            value: None,
            changed: 0,
            verified: 0,
            is_marker: matches!(what, What::Survey(_) | What::Watch),
            is_on_cycle: false,
            inputs: 0..0,
            readers: NO_EDGE,
        });
        InstanceId(self.instances.len() as u32 - 1)
    }

    /// The marker for a node's own shape, for the whole tree's, or for a collection's survey.
    pub fn marker(&mut self, node: Option<NodeId>, collection: Option<u16>) -> InstanceId {
        if let Some(&known) = self.markers.get(&(node, collection)) {
            return known;
        }
        let marker = self.add(node.unwrap_or(NodeId(0)), collection.map_or(What::Watch, What::Survey));
        self.markers.insert((node, collection), marker);
        marker
    }

    #[inline]
    pub fn owner(&self, instance: InstanceId) -> Owner {
        (self[instance].node, self[instance].what)
    }

    #[inline]
    pub fn input(&self, edge: u32) -> InstanceId {
        self.edges[edge as usize].input
    }

    #[inline]
    pub fn set_inputs(&mut self, reader: InstanceId, inputs: &[InstanceId]) {
        let old = self[reader].inputs.clone();
        if old.len() == inputs.len() && old.zip(inputs).all(|(edge, &input)| self.input(edge) == input) {
            return;
        }
        let first = self.edges.len() as u32;
        for &input in inputs {
            let edge = self.edges.len() as u32;
            let next = std::mem::replace(&mut self[input].readers, edge);
            self.edges.push(Edge { input, reader, next });
        }
        self[reader].inputs = first..self.edges.len() as u32;
    }

    /// Makes an instance's rule run again, and all that has read it dirty.
    pub fn invalidate(&mut self, instance: InstanceId) {
        self[instance].progress = Progress::Stale;
        let (mut next, mut pending) = (Some(instance), Vec::new());
        while let Some(input) = next {
            // The list is linked anew, without its dead edges.
            let mut edge = std::mem::replace(&mut self[input].readers, NO_EDGE);
            while let Some(&Edge { reader, next, .. }) = self.edges.get(edge as usize) {
                if self[reader].inputs.contains(&edge) {
                    self.edges[edge as usize].next = std::mem::replace(&mut self[input].readers, edge);
                    if self[reader].progress == Progress::Done {
                        self[reader].progress = Progress::Dirty;
                        pending.push(reader);
                    }
                }
                edge = next;
            }
            next = pending.pop();
        }
    }

    /// Drops the value and the edges of an instance whose node or production is gone.
    pub fn remove(&mut self, instance: InstanceId) {
        self.invalidate(instance);
        self[instance].value = None;
        self[instance].inputs = 0..0;
        self[instance].what = What::Watch;
        self[instance].is_marker = true;
    }
}
