//! A tree whose nodes know their parents, as evaluation on demand needs them to.

use std::ops::Deref;
use std::sync::Arc;

use super::sites::{Parent, Sites};
use crate::tree::{Landmarks, NodeId, Tree, prefetch_ahead, prefetch_around};

#[derive(Clone, Copy, Default)]
struct Place {
    parent: u32,
    site: u16,
}

#[derive(Clone)]
pub(super) struct Linked<'src, T> {
    pub tree: Tree<'src, T>,
    pub sites: Sites,
    places: Vec<Place>,
    /// By node, its index in its list, if the grammar needs that.
    elements: Option<Vec<u32>>,
    landmarks: Landmarks,
}

impl<'src, T> Linked<'src, T> {
    /// One in which no node is [linked](Self::link) yet.
    pub fn new(tree: Tree<'src, T>, counts_elements: bool) -> Self {
        let syntax = tree.shape.syntax;
        let mut linked = Linked {
            landmarks: Landmarks::new(&tree),
            tree,
            sites: Sites::new(syntax),
            places: Vec::new(),
            elements: counts_elements.then(Vec::new),
        };
        linked.make_room();
        linked
    }

    /// How many nodes it has room for. The tree may have more.
    #[inline]
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn make_room(&mut self) {
        let len = self.tree.shape.len();
        self.places.resize(len, Place::default());
        self.elements.iter_mut().for_each(|elements| elements.resize(len, 0));
    }

    #[inline(always)]
    pub fn parent(&self, node: NodeId) -> Parent {
        let Place { parent, site } = self.places[node.index()];
        let element = self.elements.as_ref().and_then(|elements| elements.get(node.index()));
        Parent { node: NodeId(parent), site, element: element.copied().unwrap_or(0) }
    }

    #[inline(always)]
    pub fn prefetch_around(&self, node: NodeId) {
        self.landmarks.prefetch(&self.tree, node);
        prefetch_around(&self.places, node.index());
    }

    #[inline(always)]
    pub fn prefetch_ahead(&self, element: NodeId) {
        self.tree.shape.prefetch(element);
        prefetch_ahead(&self.places, element.index());
    }

    pub fn above(&self, node: NodeId) -> Option<NodeId> {
        Some(self.parent(node)).filter(|parent| parent.site != Sites::NONE).map(|parent| parent.node)
    }

    pub fn set_parent(&mut self, node: NodeId, parent: Parent) {
        place(&mut self.places, &mut self.elements, node, parent);
    }

    /// Makes a node the parent of its children that have none.
    #[inline]
    pub fn link(&mut self, node: NodeId) {
        self.sites.for_each_child(&self.tree.shape, node, |child, parent| {
            if self.places[child.index()].site == Sites::NONE {
                place(&mut self.places, &mut self.elements, child, parent);
            }
        });
    }

    pub fn unlink(&mut self, node: NodeId) {
        self.places[node.index()] = Place::default();
    }

    /// Makes a node the parent of all its children.
    pub fn adopt(&mut self, node: NodeId) {
        self.sites.for_each_child(&self.tree.shape, node, |child, parent| {
            place(&mut self.places, &mut self.elements, child, parent);
        });
    }

    /// From the right.
    #[inline(always)]
    pub fn for_each_child(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        self.sites.for_each_child(&self.tree.shape, node, |child, _| visit(child));
    }

    pub fn children(&self, node: NodeId) -> Vec<NodeId> {
        self.tree.shape.subtrees(node).map(|subtree| subtree.2).collect()
    }
}

#[inline(always)]
fn place(places: &mut [Place], elements: &mut Option<Vec<u32>>, node: NodeId, parent: Parent) {
    places[node.index()] = Place { parent: parent.node.0, site: parent.site };
    if let Some(elements) = elements {
        elements[node.index()] = parent.element;
    }
}

/// The tree of a grammar that is evaluated on demand. Its clones, evaluations and documents share it
/// until one of them changes it.
#[derive(Clone)]
pub struct LinkedTree<'src, T>(pub(super) Arc<Linked<'src, T>>);

impl<'src, T> LinkedTree<'src, T> {
    /// `counts_elements` says whether a rule needs a node's index in its list.
    pub fn new(tree: Tree<'src, T>, counts_elements: bool) -> Self {
        let mut linked = Linked::new(tree, counts_elements);
        linked.tree.shape.node_ids().for_each(|node| linked.link(node));
        LinkedTree(Arc::new(linked))
    }
}

impl<'src, T> Deref for LinkedTree<'src, T> {
    type Target = Tree<'src, T>;

    fn deref(&self) -> &Tree<'src, T> {
        &self.0.tree
    }
}
