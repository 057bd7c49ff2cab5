//! The steps that generated code takes through the tree.

use super::lock::Lock;
use super::sites::Parent;
use super::{Definition, Evaluator};
use crate::span::Span;
use crate::tree::{Cursor, NodeId, Operands, prefetch_next};

/// Where a symbol stands in its body, and among the links in its node's record. It may be beyond those.
type Place = (usize, usize);

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// A node's production.
    #[inline(always)]
    pub fn production(&self, node: NodeId) -> usize {
        self.forest.borrow().node(node).production.into()
    }

    /// Where a node stands.
    #[inline(always)]
    pub fn parent(&self, node: NodeId) -> Parent {
        let forest = self.forest.borrow();
        // A walk from the root has asked for the nodes above already.
        if !G::IS_ONCE {
            forest.prefetch(node);
        }
        forest.parent(node)
    }

    #[inline(always)]
    fn link(&self, node: NodeId, (child, operand): Place) -> u32 {
        let forest = self.forest.borrow();
        forest.prefetch(node);
        match forest.node(node).near.get(operand) {
            Some(&link) => link,
            None => forest.shape().link(node, child),
        }
    }

    /// The nonterminal at a place, or an element of the list there.
    #[inline(always)]
    pub fn child(&self, node: NodeId, place: Place, element: Option<usize>) -> NodeId {
        let link = self.link(node, place);
        NodeId(element.map_or(link, |element| self.forest.borrow().shape().element(link, element)))
    }

    /// For a child that is asked after another.
    #[inline(always)]
    pub fn prefetch_child(&self, node: NodeId, (_, operand): Place) {
        self.forest.borrow().prefetch_operand(node, operand);
    }

    /// The length of the list at a place.
    #[inline(always)]
    pub fn count(&self, node: NodeId, place: Place) -> usize {
        self.watch(node);
        let (link, forest) = (self.link(node, place), self.forest.borrow());
        forest.prefetch_list(node, place.1);
        forest.shape().block(link).len()
    }

    /// The value of the token at a place.
    #[inline(always)]
    pub fn token(&self, node: NodeId, place: Place) -> G::Token {
        self.forest.borrow().tree.value(self.link(node, place)).clone()
    }

    /// The lexeme of the named token at a place. If it `is_spelt`, the node's record has its bounds.
    #[inline(always)]
    pub fn lexeme(&self, node: NodeId, place: Place, is_spelt: bool) -> &'src str {
        let forest = self.forest.borrow();
        forest.prefetch(node);
        let span = match forest.node(node).near {
            [_, start, end] if is_spelt => Span { start, end },
            _ => forest.shape().parsed_leaf(self.link(node, place)).unwrap_or_default(),
        };
        if let Some(text) = forest.shape().text
            && let Some(lexeme) = span.inside(text)
        {
            prefetch_next(lexeme.as_bytes(), 0);
            return lexeme;
        }
        drop(forest);
        self.other_lexeme(node, place)
    }

    #[inline(never)]
    fn other_lexeme(&self, node: NodeId, place @ (child, _): Place) -> &'src str {
        let (link, forest) = (self.link(node, place), self.forest.borrow());
        let symbol = || forest.shape().production(node).body[child].0;
        forest
            .shape()
            .built_lexeme(link)
            .unwrap_or_else(|| forest.tree.at(node).lexeme(child, None, symbol()))
    }

    /// Takes anything else from the tree.
    #[inline(always)]
    pub fn read<T>(&self, node: NodeId, read: impl FnOnce(Cursor<'_, 'src, G::Token>) -> T) -> T {
        read(self.forest.borrow().tree.at(node))
    }
}
