//! A tree as the textbook draws it: tokens are nodes, and list elements are children.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

use super::{NO_SEPARATOR, NodeId, Shape};
use crate::schema::{Occurrence, Repeat, Symbol};
use crate::span::Span;

/// A nonterminal or a token in a tree.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Node(NodeId),
    Token {
        parent: NodeId,
        child: usize,
        element: usize,
    },
    /// The separator before an element, or after the last.
    Separator {
        parent: NodeId,
        child: usize,
        element: usize,
    },
}

impl<'src> Shape<'src> {
    pub fn children(&self, place: Place) -> Vec<Place> {
        let Place::Node(parent) = place else { return Vec::new() };
        let mut children = Vec::new();
        for (child, &Occurrence(symbol, repeat)) in self.production(parent).body.iter().enumerate() {
            for (element, &link) in self.elements(parent, child).iter().enumerate() {
                if element > 0 && matches!(repeat, Repeat::Separated { .. }) {
                    children.push(Place::Separator { parent, child, element });
                }
                children.push(match symbol {
                    Symbol::Nonterminal(_) => Place::Node(NodeId(link)),
                    _ => Place::Token { parent, child, element },
                });
            }
            if let (Repeat::Separated { may_trail: true, .. }, element @ 1..) =
                (repeat, self.elements(parent, child).len())
                && self.separator(parent, child, element).is_some_and(|span| span != NO_SEPARATOR)
            {
                children.push(Place::Separator { parent, child, element });
            }
        }
        children
    }

    /// Every place with its depth, parents first.
    fn preorder(&self) -> impl Iterator<Item = (Place, usize)> {
        let mut pending = vec![(Place::Node(self.root), 0)];
        core::iter::from_fn(move || {
            let (place, depth) = pending.pop()?;
            pending.extend(self.children(place).into_iter().rev().map(|child| (child, depth + 1)));
            Some((place, depth))
        })
    }

    pub fn symbol_name(&self, place: Place) -> &'static str {
        let terminal = match place {
            Place::Node(node) => return self.syntax.nonterminals[usize::from(self.production(node).head)],
            Place::Token { parent, child, .. } => match self.production(parent).body[child].0 {
                Symbol::Literal(terminal) | Symbol::Token(terminal) => terminal,
                Symbol::Nonterminal(_) => unreachable!("a nonterminal's place is a node"),
            },
            Place::Separator { parent, child, .. } => match self.production(parent).body[child].1 {
                Repeat::Separated { by, .. } => by,
                _ => unreachable!("only a separated list has separators"),
            },
        };
        self.syntax.terminals[usize::from(terminal)].name
    }

    pub fn place_span(&self, place: Place) -> Span {
        match place {
            Place::Node(node) => self.span(node),
            Place::Token { parent, child, element } => {
                let symbol = self.production(parent).body[child].0;
                self.link_span(parent, symbol, self.elements(parent, child)[element])
            }
            Place::Separator { parent, child, element } => {
                self.separator(parent, child, element).unwrap_or(self.span(parent))
            }
        }
    }

    /// Only a parsed list knows where its separators are.
    fn separator(&self, parent: NodeId, child: usize, element: usize) -> Option<Span> {
        let link = self.links[self.link_index(parent, child)];
        (link < self.parsed_links).then(|| {
            let block = &self.links[link as usize..];
            let at = 1 + block[0] as usize + 2 * (element - 1);
            Span { start: block[at], end: block[at + 1] }
        })
    }

    pub fn place_text(&self, place: Place) -> &'src str {
        let text = self.text.unwrap_or_default();
        match place {
            Place::Node(node) if self.is_parsed(node) => self.span(node).of(text),
            Place::Node(_) => "",
            Place::Separator { parent, child, element } => {
                self.separator(parent, child, element).map_or(self.symbol_name(place), |span| span.of(text))
            }
            Place::Token { parent, child, element } => {
                let symbol = self.production(parent).body[child].0;
                self.link_text(parent, symbol, self.elements(parent, child)[element])
            }
        }
    }
}

/// Nested brackets, as in `(E (E "1") "+" "2")`.
impl fmt::Display for Shape<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut open = 0;
        for (place, depth) in self.preorder() {
            (depth..open).try_for_each(|_| f.write_str(")"))?;
            if depth > 0 {
                f.write_str(" ")?;
            }
            open = depth;
            match (place, self.place_text(place)) {
                (Place::Node(_), _) => {
                    open += 1;
                    write!(f, "({}", self.symbol_name(place))?;
                }
                (_, "") => f.write_str(self.symbol_name(place))?,
                (_, lexeme) => write!(f, "{lexeme:?}")?,
            }
        }
        (0..open).try_for_each(|_| f.write_str(")"))
    }
}
