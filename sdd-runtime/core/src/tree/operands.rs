//! What rules read of their production's symbols.

use alloc::vec::Vec;

use crate::error::Error;
use crate::schema::Symbol;
use crate::span::Span;

/// What a rule can learn about its production's symbols: from a tree, or from the parser's stack.
/// `child` is a place in the body, and `element` one in the list there.
pub trait Operands<'src, T> {
    /// The head's span.
    fn span(&self) -> Span;
    /// The length of a list.
    fn count(&self, child: usize) -> usize;
    /// A child's span.
    fn child_span(&self, child: usize, element: Option<usize>, symbol: Symbol) -> Span;
    /// A token's text.
    fn lexeme(&self, child: usize, element: Option<usize>, symbol: Symbol) -> &'src str;
    /// A token's value.
    fn value<E>(&self, child: usize, element: Option<usize>, terminal: u16) -> Result<T, Error<E>>;
    /// Whether a repair has put a token there.
    fn is_inserted(&self, child: usize, element: Option<usize>, symbol: Symbol) -> bool;
    /// The texts of a named skip that stand before the head or a child.
    fn kept(&self, skip: u16, before: Span) -> Vec<&'src str>;
    /// Places a rule's error at the head.
    fn fail<E>(&self, error: E) -> Error<E>;
}
