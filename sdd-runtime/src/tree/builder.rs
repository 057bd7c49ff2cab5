//! Trees made without text. Nodes arrive in any order, and `finish` puts them in postorder.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::marker::PhantomData;

use super::{NodeId, Shape, Tree};
use crate::schema::{Occurrence, Repeat, Symbol, Syntax};
use crate::{Error, Span};

/// A node of the nonterminal `S` with everything below it, not yet part of a finished tree.
#[must_use]
pub struct Subtree<'b, S> {
    owner: &'b Shared,
    node: NodeId,
    symbol: PhantomData<S>,
}

impl<S> Subtree<'_, S> {
    /// Sets the span of this node and of its own tokens.
    pub fn at(self, span: impl Into<Span>) -> Self {
        self.owner.spans.borrow_mut()[self.node.index()] = Some(span.into());
        self
    }
}

impl<S> fmt::Debug for Subtree<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Subtree").field(&self.node.0).finish()
    }
}

/// The part of a builder that its subtrees refer to.
#[derive(Default)]
struct Shared {
    spans: RefCell<Vec<Option<Span>>>,
    /// Set once a link leads into another builder. Nothing can be finished after that.
    mixed: Cell<bool>,
}

/// What a generated `Builder` wraps. Methods for parts of a body return their link.
pub struct Builder<'src, T> {
    draft: RefCell<Tree<'src, T>>,
    shared: Shared,
}

impl<'src, T: Clone> Builder<'src, T> {
    /// A builder without nodes.
    pub fn new(syntax: &'static Syntax) -> Self {
        Builder { draft: RefCell::new(Tree::new(syntax, None)), shared: Shared::default() }
    }

    /// Takes in a nonterminal.
    pub fn child<S>(&self, subtree: Subtree<'_, S>) -> u32 {
        if !std::ptr::eq(subtree.owner, &self.shared) {
            self.shared.mixed.set(true);
        }
        subtree.node.0
    }

    /// Takes in a named token.
    pub fn token(&self, lexeme: &'src str, value: T) -> u32 {
        let mut draft = self.draft.borrow_mut();
        draft.shape.lexemes.push(lexeme);
        draft.push_leaf(Span::default(), value)
    }

    /// Takes in a list.
    pub fn list<I: IntoIterator>(&self, elements: I, link: impl FnMut(I::Item) -> u32) -> u32 {
        // The iterator may call the builder, so it runs before the draft is borrowed.
        let elements: Vec<u32> = elements.into_iter().map(link).collect();
        self.draft.borrow_mut().push_list(&elements, std::iter::empty())
    }

    /// Makes a node.
    pub fn node<S>(&self, production: u16, links: &[u32]) -> Subtree<'_, S> {
        let node = self.draft.borrow_mut().push_node(production, Span::default(), links);
        self.shared.spans.borrow_mut().push(None);
        Subtree { owner: &self.shared, node, symbol: PhantomData }
    }

    /// Copies the nodes below `root` into a tree.
    pub fn finish<S, E>(&self, root: Subtree<'_, S>) -> Result<Tree<'src, T>, Error<E>> {
        let root = NodeId(self.child(root));
        if self.shared.mixed.get() {
            return Err(Error::tree("a subtree comes from another builder"));
        }
        let mut draft = self.draft.borrow_mut();
        let mut spans = self.shared.spans.borrow_mut();
        draft.check_size()?;
        let tree = copy_in_postorder(&draft, &mut spans, root)?;
        // A subtree cannot be cloned, so if all nodes went into the tree, none is held any more.
        if tree.shape.len() == draft.shape.len() {
            *draft = Tree::new(tree.shape.syntax, None);
            spans.clear();
        }
        Ok(tree)
    }
}

fn subtrees<'a>(shape: &'a Shape<'_>, node: NodeId) -> impl Iterator<Item = NodeId> + 'a {
    let body = shape.production(node).body.iter().enumerate();
    body.filter(|(_, occurrence)| matches!(occurrence.0, Symbol::Nonterminal(_)))
        .flat_map(move |(child, _)| shape.elements(node, child).iter().map(|&link| NodeId(link)))
}

fn copy_in_postorder<'src, T: Clone, E>(
    draft: &Tree<'src, T>,
    spans: &mut [Option<Span>],
    root: NodeId,
) -> Result<Tree<'src, T>, Error<E>> {
    let old = &draft.shape;
    // Parents first and children from the right: the reverse of postorder.
    let (mut order, mut pending) = (Vec::new(), vec![root]);
    while let Some(node) = pending.pop() {
        order.push(node);
        pending.extend(subtrees(old, node));
    }

    let mut tree = Tree::new(old.syntax, None);
    let mut renumbered = vec![0; old.len()];
    let (mut links, mut elements) = (Vec::new(), Vec::new());
    for &node in order.iter().rev() {
        let covered = || subtrees(old, node).filter_map(|child| spans[child.index()]).reduce(Span::to);
        spans[node.index()] = spans[node.index()].or_else(covered);
        let span = spans[node.index()].unwrap_or_default();
        let production = old.production(node);
        links.clear();
        for (child, &Occurrence(symbol, repeat)) in production.body.iter().enumerate() {
            elements.clear();
            elements.extend(old.elements(node, child).iter().map(|&link| match symbol {
                Symbol::Nonterminal(_) => renumbered[link as usize],
                Symbol::Literal(_) => 0,
                Symbol::Token(_) => {
                    tree.shape.lexemes.push(old.lexemes[link as usize]);
                    tree.push_leaf(span, draft.values[link as usize].clone())
                }
            }));
            links.push(match repeat {
                Repeat::Once => elements[0],
                Repeat::Plus | Repeat::Separated(_) if elements.is_empty() => {
                    return Err(Error::tree(format!("a list in `{}` needs an element", production.text)));
                }
                _ => tree.push_list(&elements, std::iter::empty()),
            });
        }
        renumbered[node.index()] = tree.push_node(old.production_index(node) as u16, span, &links).0;
    }
    Ok(tree)
}
