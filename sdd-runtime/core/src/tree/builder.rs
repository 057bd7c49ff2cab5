//! Trees made without text. Nodes arrive in any order, and `finish` puts them in postorder.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::convert::Infallible;
use core::fmt;
use core::marker::PhantomData;

use super::copy::{Given, Resolve, STAND_IN, Spans};
use super::{AnyRef, NodeId, Nonterminal, Ref, Tree};
use crate::error::Error;
use crate::schema::Syntax;
use crate::span::Span;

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
        self.owner.spans.borrow_mut()[self.node.index()] = Some(Given::At(span.into()));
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
    spans: RefCell<Vec<Option<Given>>>,
    /// Set once a link leads into another builder. Nothing can be finished after that.
    mixed: Cell<bool>,
}

/// What a generated `Builder` wraps. Methods for parts of a body return their link.
pub struct Builder<'src, T> {
    draft: RefCell<Tree<'src, T>>,
    shared: Shared,
    /// The nodes of a document that it has taken in.
    placed: RefCell<Vec<AnyRef>>,
}

impl<'src, T: Clone> Builder<'src, T> {
    /// A builder without nodes.
    pub fn new(syntax: &'static Syntax) -> Self {
        Builder {
            draft: RefCell::new(Tree::new(syntax, None)),
            shared: Shared::default(),
            placed: RefCell::default(),
        }
    }

    /// Takes in a nonterminal.
    pub fn child<S>(&self, subtree: Subtree<'_, S>) -> u32 {
        if !core::ptr::eq(subtree.owner, &self.shared) {
            self.shared.mixed.set(true);
        }
        subtree.node.0
    }

    /// Takes in a named token.
    pub fn token(&self, lexeme: &'src str, value: T) -> u32 {
        self.draft.borrow_mut().push_built_leaf(Span::default(), lexeme, value)
    }

    /// Takes in a list.
    pub fn list<I: IntoIterator>(&self, elements: I, link: impl FnMut(I::Item) -> u32) -> u32 {
        // The iterator may call the builder, so it runs before the draft is borrowed.
        let elements: Vec<u32> = elements.into_iter().map(link).collect();
        self.draft.borrow_mut().push_list(&elements, core::iter::empty())
    }

    /// Makes a node.
    pub fn node<S>(&self, production: u16, links: &[u32]) -> Subtree<'_, S> {
        let node = self.draft.borrow_mut().push_node(production, Span::default(), links);
        self.shared.spans.borrow_mut().push(None);
        Subtree { owner: &self.shared, node, symbol: PhantomData }
    }

    /// Takes in a copy of a whole tree, without its spans.
    pub fn tree<S>(&self, tree: &Tree<'src, T>) -> Subtree<'_, S> {
        self.copy(tree, Spans::Given(&[], Span::default()), None)
    }

    /// The same, with its spans.
    pub fn tree_with_spans<S>(&self, tree: &Tree<'src, T>) -> Subtree<'_, S> {
        self.copy(tree, Spans::Own, Some(Given::Own))
    }

    fn copy<S>(&self, tree: &Tree<'src, T>, spans: Spans<'_>, given: Option<Given>) -> Subtree<'_, S> {
        let mut draft = self.draft.borrow_mut();
        // A tree has no stand-in and no empty `X+`, and the size is checked again at the end.
        let copy = draft.copy_from::<Infallible>(tree, tree.root(), spans, &mut |_, node| Ok(node));
        self.shared.spans.borrow_mut().resize(draft.shape.len(), given);
        Subtree { owner: &self.shared, node: copy.unwrap_or(NodeId(0)), symbol: PhantomData }
    }

    /// Takes in a node of a document.
    pub fn place<S: Nonterminal>(&self, node: Ref<S>) -> Subtree<'_, S> {
        self.placed.borrow_mut().push(node.into());
        self.node(STAND_IN, &[node.id().0])
    }

    #[cfg(feature = "std")]
    pub(crate) fn placed(&self) -> Vec<AnyRef> {
        self.placed.take()
    }

    /// Copies the nodes below the link `root` to the end of a tree. Those without a span get `span`.
    pub(crate) fn copy_to<E>(
        &self,
        tree: &mut Tree<'src, T>,
        (root, span): (u32, Span),
        resolve: &mut Resolve<'_, Tree<'src, T>, E>,
    ) -> Result<NodeId, Error<E>> {
        if self.shared.mixed.get() {
            return Err(Error::tree("a subtree comes from another builder"));
        }
        let draft = self.draft.borrow();
        draft.check_size()?;
        tree.copy_from(&draft, NodeId(root), Spans::Given(&self.shared.spans.borrow(), span), resolve)
    }

    /// Copies the nodes below `root` into a tree.
    pub fn finish<S, E>(&self, root: Subtree<'_, S>) -> Result<Tree<'src, T>, Error<E>> {
        let syntax = self.draft.borrow().shape.syntax;
        let mut tree = Tree::new(syntax, None);
        let refuse =
            &mut |_: &mut _, _| Err(Error::tree("a node of a document can be placed only in that document"));
        self.copy_to(&mut tree, (self.child(root), Span::default()), refuse)?;
        // A subtree cannot be cloned, so if all nodes went into the tree, none is held any more.
        if tree.shape.len() == self.draft.borrow().shape.len() {
            self.draft.replace(Tree::new(syntax, None));
            self.shared.spans.take();
        }
        tree.finish()
    }
}
