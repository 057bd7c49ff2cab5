//! Grows a tree from the parser's reductions.

use super::careful::Sink;
use super::lexer::Convert;
use super::machine::Reduction;
use crate::schema::{Occurrence, Repeat, Symbol, Syntax};
use crate::tree::Tree;
use crate::{Error, Span};

pub(super) struct Sprout<'src, T, E> {
    pub tree: Tree<'src, T>,
    /// Tokens without a value. The tree must not be used if there is one.
    pub errors: Vec<Error<E>>,
    /// The nodes that have no parent yet, in ascending order.
    orphans: Vec<u32>,
    links: Vec<u32>,
}

impl<'src, T: Convert<'src>, E> Sprout<'src, T, E> {
    pub fn new(syntax: &'static Syntax, text: &'src str) -> Self {
        let tree = Tree::new(syntax, Some(text));
        Sprout { tree, errors: Vec::new(), orphans: Vec::new(), links: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, reduction: &Reduction<'_, 'src>) {
        let body = reduction.syntax.productions[usize::from(reduction.production)].body;
        let subtrees = body.iter().enumerate().map(|(child, occurrence)| match occurrence {
            Occurrence(Symbol::Nonterminal(_), Repeat::Once) => 1,
            Occurrence(Symbol::Nonterminal(_), _) => reduction.len(child),
            _ => 0,
        });
        let first_orphan = self.orphans.len() - subtrees.sum::<usize>();
        let mut orphan = first_orphan;
        self.links.clear();
        for (child, &Occurrence(symbol, repeat)) in body.iter().enumerate() {
            let link = if repeat == Repeat::Once {
                self.link(reduction, symbol, reduction.span_of(child, None), &mut orphan)
            } else {
                let start = self.links.len();
                for element in 0..reduction.len(child) {
                    let link =
                        self.link(reduction, symbol, reduction.span_of(child, Some(element)), &mut orphan);
                    self.links.push(link);
                }
                let list = self.tree.push_list(&self.links[start..], reduction.separators(child));
                self.links.truncate(start);
                list
            };
            self.links.push(link);
        }
        self.orphans.truncate(first_orphan);
        self.orphans.push(self.tree.push_node(reduction.production, reduction.span, &self.links).0);
    }

    #[inline]
    fn link(
        &mut self,
        reduction: &Reduction<'_, 'src>,
        symbol: Symbol,
        span: Span,
        orphan: &mut usize,
    ) -> u32 {
        match symbol {
            Symbol::Literal(_) => span.start,
            Symbol::Nonterminal(_) => {
                *orphan += 1;
                self.orphans[*orphan - 1]
            }
            Symbol::Token(terminal) => match reduction.convert(span, terminal) {
                Ok(value) => self.tree.push_leaf(span, value),
                Err(error) => {
                    self.errors.push(error);
                    0
                }
            },
        }
    }
}

impl<'src, T: Convert<'src>, E> Sink<'src> for Sprout<'src, T, E> {
    fn reduce(&mut self, reduction: &Reduction<'_, 'src>) {
        self.add(reduction);
    }

    fn nodes(&self) -> usize {
        self.tree.shape.len()
    }

    fn truncate(&mut self, nodes: usize) {
        self.tree.truncate(nodes);
        self.orphans.truncate(self.orphans.partition_point(|&node| (node as usize) < nodes));
    }
}
