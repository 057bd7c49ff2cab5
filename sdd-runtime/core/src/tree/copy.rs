//! Copies a subtree from one tree to the end of another, in postorder.

use alloc::vec::Vec;
use alloc::{format, vec};

use super::{Leaf, NodeId, Tree};
use crate::error::Error;
use crate::schema::{Occurrence, Repeat, Symbol};
use crate::span::Span;

/// The production of a builder's stand-in for a node of a document. Its one link is that node.
pub(crate) const STAND_IN: u16 = u16::MAX;

/// Says which node of a tree a stand-in is for.
pub(crate) type Resolve<'r, Tree, E> = dyn FnMut(&mut Tree, NodeId) -> Result<NodeId, Error<E>> + 'r;

/// Which spans the copies get.
#[derive(Clone, Copy)]
pub(crate) enum Spans<'a> {
    /// Those of the originals.
    Own,
    /// As given for a node, or else what covers its children's, or else the second.
    Given(&'a [Option<Given>], Span),
}

/// The span of one node's copy.
#[derive(Clone, Copy)]
pub(crate) enum Given {
    /// This one, also for its tokens.
    At(Span),
    /// It and its tokens keep theirs.
    Own,
}

impl<'src, T: Clone> Tree<'src, T> {
    /// Copies a token, with this span if there is one, and returns its link.
    pub(super) fn copy_token(
        &mut self,
        from: &Self,
        (parent, symbol, link): (NodeId, Symbol, u32),
        span: Option<Span>,
    ) -> u32 {
        let leaf = from.shape.leaf(parent, symbol, link);
        let value = matches!(symbol, Symbol::Token(_)).then(|| from.values[link as usize].clone());
        let has_no_place = span.is_some() || link == 0 && !from.shape.is_parsed(parent);
        if value.is_none() && has_no_place && !leaf.is_inserted {
            return 0;
        }
        self.push_token(Leaf { span: span.unwrap_or(leaf.span), ..leaf }, value)
    }

    /// Returns the copy of `root`.
    pub(crate) fn copy_from<E>(
        &mut self,
        from: &Self,
        root: NodeId,
        spans: Spans<'_>,
        resolve: &mut Resolve<'_, Self, E>,
    ) -> Result<NodeId, Error<E>> {
        let old = &from.shape;
        let is_stand_in = |node: NodeId| old.records[node.index()].production == STAND_IN;
        // Parents first and children from the right: the reverse of postorder.
        let (mut order, mut pending) = (Vec::new(), vec![root]);
        while let Some(node) = pending.pop() {
            let before = pending.len();
            if !is_stand_in(node) {
                old.subtrees(node).for_each(|subtree| pending.push(subtree.2));
            }
            order.push((node, pending.len() - before));
        }

        // The copies that have no parent yet.
        let mut orphans: Vec<(NodeId, Option<Span>)> = Vec::new();
        let (mut links, mut elements) = (Vec::new(), Vec::new());
        for &(node, subtrees) in order.iter().rev() {
            if is_stand_in(node) {
                orphans.push((resolve(self, NodeId(old.links[old.link_index(node, 0)]))?, None));
                continue;
            }
            let mut children = orphans.drain(orphans.len() - subtrees..);
            let (given, otherwise) = match spans {
                Spans::Own => (Some(Given::Own), Span::default()),
                Spans::Given(given, otherwise) => (given.get(node.index()).copied().flatten(), otherwise),
            };
            let known = match given {
                Some(Given::Own) => Some(old.span(node)),
                Some(Given::At(span)) => Some(span),
                None => children.as_slice().iter().filter_map(|child| child.1).reduce(Span::to),
            };
            let (span, production) = (known.unwrap_or(otherwise), old.production(node));
            let token_span = (!matches!(given, Some(Given::Own))).then_some(span);
            links.clear();
            for (child, &Occurrence(symbol, repeat)) in production.body.iter().enumerate() {
                elements.clear();
                elements.extend(old.elements(node, child).iter().map(|&link| match symbol {
                    Symbol::Nonterminal(_) => children.next().map_or(0, |(copy, _)| copy.0),
                    _ => self.copy_token(from, (node, symbol, link), token_span),
                }));
                links.push(match repeat {
                    Repeat::Once => elements[0],
                    _ if repeat.needs_element() && elements.is_empty() => {
                        return Err(Error::tree(format!("a list in `{}` needs an element", production.text)));
                    }
                    _ => self.push_list(&elements, core::iter::empty()),
                });
            }
            drop(children);
            orphans.push((self.push_node(old.production_index(node) as u16, span, &links), known));
        }
        self.check_size()?;
        Ok(orphans[0].0)
    }
}
