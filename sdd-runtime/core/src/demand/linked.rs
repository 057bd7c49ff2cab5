//! A tree as evaluation on demand needs it. The nodes are numbered by production, so that a number
//! is also a node's place in the columns, and the targets of references lie close together. Each
//! has one record with all that most steps ask for.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::sites::{BodySite, Parent, Sites};
use crate::memos::make_room;
use crate::schema::{Occurrence, Production, Repeat, Symbol, Syntax};
use crate::span::Span;
use crate::tree::{Landmarks, NodeId, Shape, Stamp, Tree, prefetch_at, prefetch_next, with_room};

#[derive(Clone, Copy)]
pub(super) struct Node {
    parent: u32,
    site: u16,
    pub production: u16,
    pub stamp: Stamp,
    /// The links of its first operands, which are the symbols of its body but for the literals. Or else
    /// one link, and the bounds in the text of a token that the production is about.
    pub near: [u32; 3],
}

const VACANT: Node = Node { parent: 0, site: Sites::NONE, production: 0, stamp: Stamp::UNUSED, near: [0; 3] };

pub(super) struct Linked<'src, T> {
    pub tree: Tree<'src, T>,
    pub sites: Sites,
    /// By production.
    operands: Vec<NearOperands>,
    nodes: Vec<Node>,
    /// By node, its index in its list, if the grammar needs that.
    elements: Option<Vec<u32>>,
    /// By nonterminal, its nodes. A change to the tree leaves none.
    pub groups: Vec<Range<u32>>,
    landmarks: Landmarks,
    /// For the next new node.
    next_stamp: Stamp,
}

/// One is cloned only to be changed.
impl<T: Clone> Clone for Linked<'_, T> {
    fn clone(&self) -> Self {
        Linked {
            tree: self.tree.clone_with_room(),
            sites: self.sites.clone(),
            operands: self.operands.clone(),
            nodes: with_room(&self.nodes),
            elements: self.elements.as_deref().map(with_room),
            groups: self.groups.clone(),
            landmarks: self.landmarks.clone(),
            next_stamp: self.next_stamp,
        }
    }
}

impl<'src, T> Linked<'src, T> {
    /// One that has yet to take in the tree's nodes.
    pub fn new(tree: Tree<'src, T>, counts_elements: bool) -> Self {
        let (syntax, elements) = (tree.shape.syntax, counts_elements.then(Vec::new));
        let (sites, operands) = (
            Sites::new(syntax),
            syntax.productions.iter().map(|own| NearOperands::of(syntax, own)).collect(),
        );
        let (nodes, groups, landmarks) = Default::default();
        Linked { tree, sites, operands, nodes, elements, groups, landmarks, next_stamp: Stamp::FIRST }
    }

    /// How many nodes it has room for. The tree may have more.
    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    /// A walk through the tree goes on to the next nodes of the same production.
    #[inline(always)]
    pub fn prefetch(&self, node: NodeId) {
        prefetch_next(&self.nodes, node.index());
    }

    /// For a rule that is about to run at the end of a reference.
    #[inline(always)]
    pub fn prefetch_tokens(&self, stamp: Stamp) {
        self.landmarks.prefetch(&self.tree, stamp);
    }

    #[inline(always)]
    pub fn prefetch_operand(&self, node: NodeId, operand: usize) {
        self.node(node).near.get(operand).inspect(|&&link| prefetch_at(&self.nodes, link as usize));
    }

    /// Lists lie far apart, so this asks for the one that a later node is likely to have there.
    #[inline(always)]
    pub fn prefetch_list(&self, node: NodeId, operand: usize) {
        let later = self.nodes.get(node.index() + 8).and_then(|later| later.near.get(operand));
        later.inspect(|&&link| self.tree.shape.prefetch_block(link));
    }

    #[inline(always)]
    pub fn has_stamp(&self, node: NodeId, stamp: Stamp) -> bool {
        self.nodes.get(node.index()).is_some_and(|own| own.stamp == stamp)
    }

    #[inline(always)]
    pub fn parent(&self, node: NodeId) -> Parent {
        let &Node { parent, site, .. } = self.node(node);
        let element = self.elements.as_ref().and_then(|elements| elements.get(node.index()));
        Parent { node: NodeId(parent), site, element: element.copied().unwrap_or(0) }
    }

    pub fn above(&self, node: NodeId) -> Option<NodeId> {
        Some(self.parent(node)).filter(|parent| parent.site != Sites::NONE).map(|parent| parent.node)
    }

    pub fn set_parent(&mut self, node: NodeId, parent: Parent) {
        place(&mut self.nodes, &mut self.elements, node, parent);
    }

    /// Gives the nodes from `first` on other numbers, and makes them present. Then there are `len`.
    /// An older node that is a child of one is handed to `older`, and keeps its parent if it has one.
    pub fn admit(
        &mut self,
        first: usize,
        homes: &[NodeId],
        len: usize,
        mut older: impl FnMut(NodeId, Parent),
    ) {
        let Linked { tree, sites, operands, nodes, elements, next_stamp, .. } = self;
        let shape = &mut tree.shape;
        shape.relocate(first, homes, len);
        make_room(nodes, len);
        nodes.resize(len, VACANT);
        elements.iter_mut().for_each(|elements| elements.resize(len, 0));
        for &node in homes {
            let (production, first_link) = (shape.production_index(node), shape.link_index(node, 0));
            for &BodySite { number: site, child, repeat } in sites.of(production) {
                for (element, link) in (0..).zip(shape.elements_mut(first_link + usize::from(child), repeat))
                {
                    let parent = Parent { node, site, element };
                    match (*link as usize).checked_sub(first) {
                        Some(new) => *link = homes[new].0,
                        None => older(NodeId(*link), parent),
                    }
                    if nodes[*link as usize].site == Sites::NONE {
                        place(nodes, elements, NodeId(*link), parent);
                    }
                }
            }
            let own = &mut nodes[node.index()];
            (own.production, own.near) = (production as u16, operands[production].near(shape, node));
            own.stamp = own.stamp.renewed(next_stamp);
        }
    }

    /// Makes all references to a node invalid.
    pub fn hide(&mut self, node: NodeId) {
        self.nodes[node.index()].stamp.remove();
    }

    /// Undoes that.
    #[cfg(feature = "workspace")]
    pub fn reveal(&mut self, node: NodeId) {
        self.nodes[node.index()].stamp.restore();
    }

    /// Takes the records of a tree that has as many nodes.
    #[cfg(feature = "workspace")]
    pub fn copy_nodes<U>(&mut self, old: &Linked<'_, U>) {
        self.nodes.clone_from(&old.nodes);
        self.elements.clone_from(&old.elements);
        self.next_stamp = old.next_stamp;
    }

    /// Must follow each change to a node's production or links.
    #[inline]
    pub fn refresh(&mut self, node: NodeId) {
        let (own, shape) = (&mut self.nodes[node.index()], &self.tree.shape);
        let production = shape.production_index(node);
        (own.production, own.near) = (production as u16, self.operands[production].near(shape, node));
    }

    pub fn unlink(&mut self, node: NodeId) {
        self.nodes[node.index()].site = Sites::NONE;
    }

    /// Makes a node the parent of all its children.
    pub fn adopt(&mut self, node: NodeId) {
        self.refresh(node);
        self.sites.for_each_child(&self.tree.shape, node, |child, parent| {
            place(&mut self.nodes, &mut self.elements, child, parent);
        });
    }

    /// From the right.
    #[inline(always)]
    pub fn for_each_child(&self, node: NodeId, mut visit: impl FnMut(NodeId)) {
        self.sites.for_each_child(&self.tree.shape, node, |child, _| visit(child));
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        self.tree.shape.subtrees(node).map(|subtree| subtree.2)
    }
}

/// Where a production's first operands stand in its body. The macro's `Rules::near` chooses them alike.
#[derive(Clone, Copy)]
enum NearOperands {
    None,
    /// A lone token, or one without a value beside a single nonterminal. The link is the latter's.
    Spelt {
        token: u16,
        linked: u16,
    },
    /// One stands twice if there are fewer.
    Some([u16; 3]),
}

impl NearOperands {
    fn of(syntax: &Syntax, production: &Production) -> Self {
        let mut operands = (0..).zip(production.body).filter(|own| !matches!(own.1.0, Symbol::Literal(_)));
        match [(); 3].map(|()| operands.next()) {
            [None, ..] => NearOperands::None,
            [Some((token, Occurrence(Symbol::Token(_), Repeat::Once))), None, _] => {
                NearOperands::Spelt { token, linked: token }
            }
            [
                Some((token, &Occurrence(Symbol::Token(terminal), Repeat::Once))),
                Some((linked, Occurrence(Symbol::Nonterminal(_), _))),
                None,
            ]
            | [
                Some((linked, Occurrence(Symbol::Nonterminal(_), _))),
                Some((token, &Occurrence(Symbol::Token(terminal), Repeat::Once))),
                None,
            ] if !syntax.terminals[usize::from(terminal)].has_value => NearOperands::Spelt { token, linked },
            all @ [Some(first), ..] => NearOperands::Some(all.map(|own| own.unwrap_or(first).0)),
        }
    }

    #[inline(always)]
    fn near(self, shape: &Shape<'_>, node: NodeId) -> [u32; 3] {
        let link = |child: u16| shape.link(node, child.into());
        match self {
            NearOperands::None => [0; 3],
            NearOperands::Spelt { token, linked } => {
                let Span { start, end } = shape.parsed_leaf(link(token)).unwrap_or_default();
                [link(linked), start, end]
            }
            NearOperands::Some([first, second, third]) => [link(first), link(second), link(third)],
        }
    }
}

#[inline(always)]
fn place(nodes: &mut [Node], elements: &mut Option<Vec<u32>>, node: NodeId, parent: Parent) {
    let own = &mut nodes[node.index()];
    (own.parent, own.site) = (parent.node.0, parent.site);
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
    pub fn new(mut tree: Tree<'src, T>, counts_elements: bool) -> Self {
        let (landmarks, (homes, groups)) = (Landmarks::new(&tree), tree.shape.grouped_numbers());
        tree.shape.root = homes[tree.root().index()];
        let mut linked = Linked { groups, landmarks, ..Linked::new(tree, counts_elements) };
        linked.admit(0, &homes, homes.len(), |_, _| {});
        LinkedTree(Arc::new(linked))
    }
}

impl<'src, T> Deref for LinkedTree<'src, T> {
    type Target = Tree<'src, T>;

    fn deref(&self) -> &Tree<'src, T> {
        &self.0.tree
    }
}
