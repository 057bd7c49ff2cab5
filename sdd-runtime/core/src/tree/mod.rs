//! The parse tree: flat arrays with the nodes in postorder, so the root is last.

mod builder;
#[cfg(feature = "std")]
mod change;
mod copy;
#[cfg(feature = "std")]
mod landmarks;
mod notes;
mod operands;
#[cfg(feature = "workspace")]
mod patch;
mod prefetch;
mod reference;
mod view;

use alloc::vec::Vec;
use core::fmt;

pub use builder::{Builder, Subtree};
#[cfg(feature = "workspace")]
pub(crate) use copy::STAND_IN;
pub(crate) use notes::{Kept, Notes};
pub use operands::Operands;
pub use reference::{AnyRef, Nonterminal, Ref};
pub(crate) use view::Place;
#[cfg(feature = "std")]
pub(crate) use {
    change::with_room,
    landmarks::Landmarks,
    prefetch::{prefetch_at, prefetch_next},
    reference::Stamp,
};

use crate::error::{Error, ErrorKind};
pub use crate::node::NodeId;
use crate::schema::{Production, Repeat, Symbol, Syntax};
use crate::span::Span;

/// Follows the last separator of a list that may end in one.
pub(crate) const NO_SEPARATOR: Span = Span { start: u32::MAX, end: u32::MAX };

#[derive(Clone, Copy)]
struct Record {
    production: u16,
    first_link: u32,
}

/// A tree without its tokens' values, so that most code need not be generic.
///
/// A node has one link per symbol of its body: a node's index for a nonterminal, a leaf's index
/// for a named token, and for a literal its offset in the text or its index in `marks`. A list's
/// link leads to a block of links: its length, its elements, and the start and end of each separator.
///
/// What a builder made comes after what was parsed. Its leaves keep their lexemes, and its separators
/// have no place of their own. A literal's link there is 0, or else counts from 1 in `literals`.
#[derive(Clone)]
pub(crate) struct Shape<'src> {
    pub syntax: &'static Syntax,
    /// `None` in a built tree.
    pub text: Option<&'src str>,
    pub root: NodeId,
    records: Vec<Record>,
    spans: Vec<Span>,
    links: Vec<u32>,
    leaves: Vec<Span>,
    /// The spans of supplied or repaired tokens, where a literal's length says nothing.
    marks: Vec<Span>,
    notes: Notes,
    parsed_links: u32,
    parsed_leaves: u32,
    /// From the first built leaf to the last that has one.
    lexemes: Vec<&'src str>,
    /// The built literals that have a span, and whether a repair has inserted them.
    literals: Vec<(Span, bool)>,
    #[cfg(feature = "workspace")]
    pub skips: patch::Skips<'src>,
}

/// What a tree knows of a token, besides its value.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Leaf<'src> {
    pub span: Span,
    pub lexeme: &'src str,
    pub is_inserted: bool,
}

impl<'src> Shape<'src> {
    #[inline]
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    #[inline]
    pub fn production_index(&self, node: NodeId) -> usize {
        self.records[node.index()].production.into()
    }

    #[inline]
    pub fn production(&self, node: NodeId) -> &'static Production {
        &self.syntax.productions[self.production_index(node)]
    }

    #[inline]
    pub fn span(&self, node: NodeId) -> Span {
        self.spans[node.index()]
    }

    /// Places a rule's error at a node.
    pub fn fail<E>(&self, node: NodeId, error: E) -> Error<E> {
        Error::new(ErrorKind::Rule(error), self.span(node), self.text)
    }

    #[inline]
    pub fn link_index(&self, node: NodeId, child: usize) -> usize {
        self.records[node.index()].first_link as usize + child
    }

    /// The elements of the list that a link leads to.
    #[inline]
    pub fn block(&self, link: u32) -> &[u32] {
        let block = &self.links[link as usize..];
        &block[1..=block[0] as usize]
    }

    /// One of them.
    #[inline]
    pub fn element(&self, link: u32, element: usize) -> u32 {
        self.links[link as usize + 1 + element]
    }

    /// The links of a list's elements, or the one link of a plain symbol.
    #[inline(always)]
    pub fn elements(&self, node: NodeId, child: usize) -> &[u32] {
        self.elements_of(&self.links(node)[child], self.production(node).body[child].1)
    }

    /// A node's links, and all that follow them.
    #[inline(always)]
    pub fn links(&self, node: NodeId) -> &[u32] {
        &self.links[self.link_index(node, 0)..]
    }

    #[inline(always)]
    pub fn elements_of<'a>(&'a self, link: &'a u32, repeat: Repeat) -> &'a [u32] {
        match repeat {
            Repeat::Once => core::slice::from_ref(link),
            _ => self.block(*link),
        }
    }

    /// The nonterminals below a node, each with its place in the body and in the list there.
    #[inline]
    pub fn subtrees(&self, node: NodeId) -> impl Iterator<Item = (usize, usize, NodeId)> {
        let body = self.production(node).body.iter().enumerate();
        body.filter(|(_, occurrence)| matches!(occurrence.0, Symbol::Nonterminal(_))).flat_map(
            move |(child, _)| {
                let links = self.elements(node, child).iter().enumerate();
                links.map(move |(element, &link)| (child, element, NodeId(link)))
            },
        )
    }

    /// The span of a named token whose lexeme is in the text.
    #[cfg(feature = "std")]
    #[inline]
    pub fn parsed_leaf(&self, link: u32) -> Option<Span> {
        (link < self.parsed_leaves).then(|| self.leaves[link as usize])
    }

    /// The lexeme of a named token that was not parsed, if it has one.
    pub fn built_lexeme(&self, link: u32) -> Option<&'src str> {
        self.lexemes.get(link.checked_sub(self.parsed_leaves)? as usize).copied()
    }

    #[inline]
    fn is_parsed(&self, node: NodeId) -> bool {
        self.records[node.index()].first_link < self.parsed_links
    }

    #[inline]
    fn built_literal(&self, link: u32) -> Option<(Span, bool)> {
        Some(self.literals[link.checked_sub(1)? as usize])
    }

    /// A literal or a named token among a node's children.
    pub fn leaf(&self, parent: NodeId, symbol: Symbol, link: u32) -> Leaf<'src> {
        Leaf {
            span: self.link_span(parent, symbol, link),
            lexeme: self.link_text(parent, symbol, link),
            is_inserted: self.inserted(parent, symbol, link).is_some(),
        }
    }

    #[inline(always)]
    fn link_span(&self, parent: NodeId, symbol: Symbol, link: u32) -> Span {
        match symbol {
            Symbol::Nonterminal(_) => self.span(NodeId(link)),
            Symbol::Token(_) => self.leaves[link as usize],
            Symbol::Literal(_) if !self.is_parsed(parent) => {
                self.built_literal(link).map_or(self.span(parent), |literal| literal.0)
            }
            Symbol::Literal(terminal) => self.marks.get(link as usize).copied().unwrap_or_else(|| {
                let len = self.syntax.terminals[usize::from(terminal)].name.len();
                Span { start: link, end: link + len as u32 }
            }),
        }
    }

    #[inline(always)]
    fn link_text(&self, parent: NodeId, symbol: Symbol, link: u32) -> &'src str {
        if let (Symbol::Token(_), Some(text)) = (symbol, self.text)
            && link < self.parsed_leaves
        {
            self.prefetch_lexemes(link, text);
            if let Some(lexeme) = self.leaves[link as usize].inside(text) {
                return lexeme;
            }
        }
        self.unusual_text(parent, symbol, link)
    }

    #[inline(never)]
    fn unusual_text(&self, parent: NodeId, symbol: Symbol, link: u32) -> &'src str {
        match symbol {
            Symbol::Token(_) if link >= self.parsed_leaves => self.built_lexeme(link).unwrap_or_default(),
            Symbol::Literal(terminal) if !self.is_parsed(parent) => {
                self.syntax.terminals[usize::from(terminal)].name
            }
            _ => match self.link_span(parent, symbol, link).of(self.text.unwrap_or_default()) {
                "" => self.inserted(parent, symbol, link).unwrap_or_default(),
                lexeme => lexeme,
            },
        }
    }
}

/// A tree whose named tokens have values of type `T`.
#[derive(Clone)]
pub struct Tree<'src, T> {
    pub(crate) shape: Shape<'src>,
    values: Vec<T>,
}

impl<'src, T> Tree<'src, T> {
    pub(crate) fn new(syntax: &'static Syntax, text: Option<&'src str>) -> Self {
        let shape = Shape {
            syntax,
            text,
            root: NodeId(0),
            marks: Vec::new(),
            notes: Notes::default(),
            parsed_links: 0,
            parsed_leaves: 0,
            records: Vec::new(),
            spans: Vec::new(),
            links: Vec::new(),
            leaves: Vec::new(),
            lexemes: Vec::new(),
            literals: Vec::new(),
            #[cfg(feature = "workspace")]
            skips: Default::default(),
        };
        Tree { shape, values: Vec::new() }
    }

    #[inline]
    pub(crate) fn push_leaf(&mut self, span: Span, value: T) -> u32 {
        self.shape.leaves.push(span);
        self.values.push(value);
        (self.values.len() - 1) as u32
    }

    pub(crate) fn push_built_leaf(&mut self, span: Span, lexeme: &'src str, value: T) -> u32 {
        let leaf = self.push_leaf(span, value);
        if !lexeme.is_empty() {
            self.shape.lexemes.resize((leaf - self.shape.parsed_leaves) as usize, "");
            self.shape.lexemes.push(lexeme);
        }
        leaf
    }

    /// Adds a token for a built node, and returns its link. A literal has no value.
    pub(crate) fn push_token(&mut self, leaf: Leaf<'src>, value: Option<T>) -> u32 {
        let Some(value) = value else {
            self.shape.literals.push((leaf.span, leaf.is_inserted));
            return self.shape.literals.len() as u32;
        };
        let link = self.push_built_leaf(leaf.span, leaf.lexeme, value);
        self.shape.notes.inserted_leaves.extend(leaf.is_inserted.then_some((link, "")));
        link
    }

    /// Adds to the body of the latest node.
    #[inline]
    pub(crate) fn push_link(&mut self, link: u32) {
        self.shape.links.push(link);
    }

    pub(crate) fn push_list(&mut self, elements: &[u32], separators: impl Iterator<Item = Span>) -> u32 {
        let links = &mut self.shape.links;
        let link = links.len() as u32;
        links.push(elements.len() as u32);
        links.extend_from_slice(elements);
        links.extend(separators.flat_map(|span| [span.start, span.end]));
        link
    }

    #[inline]
    pub(crate) fn push_node(&mut self, production: u16, span: Span, links: &[u32]) -> NodeId {
        let shape = &mut self.shape;
        shape.records.push(Record { production, first_link: shape.links.len() as u32 });
        shape.spans.push(span);
        shape.links.extend_from_slice(links);
        NodeId((shape.len() - 1) as u32)
    }

    /// Forgets the latest nodes.
    #[cfg(feature = "std")]
    pub(crate) fn truncate(&mut self, nodes: usize) {
        self.shape.records.truncate(nodes);
        self.shape.spans.truncate(nodes);
    }

    /// Indices are narrowed unchecked as a tree grows, so this must pass before any is followed.
    pub(crate) fn check_size<E>(&self) -> Result<(), Error<E>> {
        let fits = self.shape.links.len().max(self.shape.len()) < u32::MAX as usize;
        if fits { Ok(()) } else { Err(Error::tree("the tree has 2^32 nodes or more")) }
    }

    /// Makes the latest node the root, and gives back the room that growing has left.
    pub(crate) fn finish<E>(mut self) -> Result<Self, Error<E>> {
        self.check_size()?;
        let shape = &mut self.shape;
        shape.root = NodeId(shape.len() as u32 - 1);
        shape.records.shrink_to_fit();
        shape.spans.shrink_to_fit();
        shape.links.shrink_to_fit();
        shape.leaves.shrink_to_fit();
        shape.lexemes.shrink_to_fit();
        self.values.shrink_to_fit();
        Ok(self)
    }

    pub(crate) fn finish_parsed<E>(mut self, marks: Vec<Span>, notes: Notes) -> Result<Self, Error<E>> {
        let shape = &mut self.shape;
        (shape.parsed_links, shape.parsed_leaves) = (shape.links.len() as u32, shape.leaves.len() as u32);
        (shape.marks, shape.notes) = (marks, notes);
        self.finish()
    }

    #[inline]
    pub(crate) fn value(&self, leaf: u32) -> &T {
        &self.values[leaf as usize]
    }

    /// The root.
    pub fn root(&self) -> NodeId {
        self.shape.root
    }

    /// A node, with access to its children.
    #[inline]
    pub fn at(&self, node: NodeId) -> Cursor<'_, 'src, T> {
        Cursor { tree: self, node, record: self.shape.records[node.index()] }
    }

    /// The nodes, children before their parents.
    #[inline]
    pub fn postorder(&self) -> impl Iterator<Item = Cursor<'_, 'src, T>> {
        let records = self.shape.records.iter().enumerate();
        records.map(|(index, &record)| Cursor { tree: self, node: NodeId(index as u32), record })
    }
}

impl<T> fmt::Display for Tree<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shape.fmt(f)
    }
}

/// A node as the evaluators see it.
pub struct Cursor<'t, 'src, T> {
    tree: &'t Tree<'src, T>,
    node: NodeId,
    record: Record,
}

impl<T> Clone for Cursor<'_, '_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Cursor<'_, '_, T> {}

impl<'t, T> Cursor<'t, '_, T> {
    /// The node's index.
    #[inline]
    pub fn id(self) -> NodeId {
        self.node
    }

    /// The node's production.
    #[inline]
    pub fn production(self) -> u16 {
        self.record.production
    }

    #[inline]
    fn link(self, child: usize, element: Option<usize>) -> u32 {
        let link = self.tree.shape.links[self.record.first_link as usize + child];
        element.map_or(link, |element| self.tree.shape.element(link, element))
    }

    /// The nonterminal at a place in the body, or an element of the list there.
    #[inline]
    pub fn child(self, child: usize, element: Option<usize>) -> NodeId {
        NodeId(self.link(child, element))
    }

    /// The nonterminals of the list at a place in the body.
    #[inline]
    pub fn elements(
        self,
        child: usize,
    ) -> impl ExactSizeIterator<Item = NodeId> + DoubleEndedIterator + use<'t, T> {
        self.tree.shape.block(self.link(child, None)).iter().map(|&link| NodeId(link))
    }

    /// All of a body's links with one bounds check. Only those of plain nonterminals are nodes.
    #[inline]
    pub fn children<const LEN: usize>(self) -> [NodeId; LEN] {
        let first = self.record.first_link as usize;
        let links = &self.tree.shape.links[first..first + LEN];
        core::array::from_fn(|child| NodeId(links[child]))
    }

    /// The value of a named token.
    #[inline]
    pub fn token(self, child: usize, element: Option<usize>) -> &'t T {
        self.tree.value(self.link(child, element))
    }
}

impl<'src, T: Clone> Operands<'src, T> for Cursor<'_, 'src, T> {
    #[inline]
    fn span(&self) -> Span {
        self.tree.shape.span(self.node)
    }

    #[inline]
    fn count(&self, child: usize) -> usize {
        self.tree.shape.links[self.link(child, None) as usize] as usize
    }

    #[inline(always)]
    fn child_span(&self, child: usize, element: Option<usize>, symbol: Symbol) -> Span {
        self.tree.shape.link_span(self.node, symbol, self.link(child, element))
    }

    #[inline(always)]
    fn lexeme(&self, child: usize, element: Option<usize>, symbol: Symbol) -> &'src str {
        self.tree.shape.link_text(self.node, symbol, self.link(child, element))
    }

    #[inline]
    fn value<E>(&self, child: usize, element: Option<usize>, _: u16) -> Result<T, Error<E>> {
        Ok(self.token(child, element).clone())
    }

    fn is_inserted(&self, child: usize, element: Option<usize>, symbol: Symbol) -> bool {
        self.tree.shape.inserted(self.node, symbol, self.link(child, element)).is_some()
    }

    fn kept(&self, skip: u16, before: Span) -> Vec<&'src str> {
        #[cfg(feature = "workspace")]
        if let Some([start, _]) = before.markers() {
            return self.tree.shape.skips_at(start, skip);
        }
        let shape = &self.tree.shape;
        let all = if shape.is_parsed(self.node) { &shape.notes.kept[..] } else { &[] };
        Kept::find(all, shape.text.unwrap_or_default(), skip, before)
    }

    fn fail<E>(&self, error: E) -> Error<E> {
        self.tree.shape.fail(self.node, error)
    }
}
