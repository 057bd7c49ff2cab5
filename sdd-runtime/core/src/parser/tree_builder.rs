//! Grows a tree from the parser's reductions.

use alloc::vec::Vec;

use super::input::Input;
use super::reduction::{Entry, Reduction};
use super::values::{Convert, inserted_value};
use crate::contract::ERROR;
use crate::error::Error;
use crate::schema::{Occurrence, Repeat, Symbol, Syntax};
use crate::span::Span;
use crate::tree::{Kept, NO_SEPARATOR, Notes, Tree};

/// Where a token comes from, after an error.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// With this link.
    Input(u32),
    /// With this terminal.
    Repair(u16),
}

pub(super) struct TreeBuilder<'i, 'src, I, T, E> {
    input: &'i I,
    tree: Tree<'src, T>,
    /// After an error, a token's link is its index here.
    pub origins: Vec<Origin>,
    pub notes: Notes,
    /// Tokens without a value.
    pub errors: Vec<Error<E>>,
    /// Whether one of those has no placeholder either.
    has_holes: bool,
    links: Vec<u32>,
}

impl<'i, 'src, I: Input<'src, T>, T: Convert<'src>, E> TreeBuilder<'i, 'src, I, T, E> {
    pub fn new(syntax: &'static Syntax, input: &'i I) -> Self {
        let (tree, notes) = (Tree::new(syntax, Some(input.text())), Notes::default());
        TreeBuilder {
            input,
            tree,
            origins: Vec::new(),
            notes,
            errors: Vec::new(),
            has_holes: false,
            links: Vec::new(),
        }
    }

    pub fn finish(self, marks: Vec<Span>, kept: Vec<Kept>) -> Result<Tree<'src, T>, Error<E>> {
        if self.has_holes {
            return Err(Error::tree("a token has no value to stand in for it: give it a `#[default]`"));
        }
        self.tree.finish_parsed(marks, Notes { kept, ..self.notes })
    }

    /// Adds a stand-in for a node of another tree, and returns its link.
    #[cfg(feature = "workspace")]
    pub fn add_stand_in(&mut self, link: u32, span: Span) -> u32 {
        self.tree.push_node(crate::tree::STAND_IN, span, &[link]).0
    }

    /// Returns the node's link.
    #[inline(always)]
    pub fn add(&mut self, reduction: &Reduction<'_, 'src>) -> u32 {
        let body = self.tree.shape.syntax.productions[usize::from(reduction.production)].body;
        if !reduction.lists.is_empty() {
            return self.add_with_lists(reduction, body);
        }
        let node = self.tree.push_node(reduction.production, reduction.span, &[]);
        for (child, occurrence) in body.iter().enumerate() {
            let link = self.link(reduction, occurrence.0, reduction.entry(child, None));
            self.tree.push_link(link);
        }
        node.0
    }

    #[inline(never)]
    fn add_with_lists(&mut self, reduction: &Reduction<'_, 'src>, body: &[Occurrence]) -> u32 {
        self.links.clear();
        for (child, &Occurrence(symbol, repeat)) in body.iter().enumerate() {
            let link = if repeat == Repeat::Once {
                self.link(reduction, symbol, reduction.entry(child, None))
            } else {
                for element in 0..reduction.len(child) {
                    let link = self.link(reduction, symbol, reduction.entry(child, Some(element)));
                    self.links.push(link);
                }
                let end = matches!(repeat, Repeat::Separated { may_trail: true, .. }).then_some(NO_SEPARATOR);
                let list = self.tree.push_list(&self.links[child..], reduction.separators(child).chain(end));
                self.links.truncate(child);
                list
            };
            self.links.push(link);
        }
        self.tree.push_node(reduction.production, reduction.span, &self.links).0
    }

    #[inline(always)]
    fn link(&mut self, reduction: &Reduction<'_, 'src>, symbol: Symbol, entry: Entry) -> u32 {
        let Symbol::Token(terminal) = symbol else { return entry.link };
        let given = match self.origins.get(entry.link as usize).copied().unwrap_or(Origin::Input(entry.link))
        {
            Origin::Repair(token) => return self.insert(terminal, token, entry.span),
            Origin::Input(_) if terminal == ERROR => None,
            Origin::Input(link) => self.input.value(link),
        };
        match given.map_or_else(|| reduction.convert(entry.span, terminal), Ok) {
            Ok(value) => self.tree.push_leaf(entry.span, value),
            Err(error) => {
                self.errors.push(error);
                self.insert(terminal, terminal, entry.span)
            }
        }
    }

    /// Makes a leaf without text. `token` is the terminal itself, or a member of that class.
    #[cold]
    fn insert(&mut self, terminal: u16, token: u16, span: Span) -> u32 {
        let token = &self.tree.shape.syntax.terminals[usize::from(token)];
        let lexeme = if token.is_literal { token.name } else { "" };
        let Some(value) = inserted_value(terminal, lexeme) else {
            self.has_holes = true;
            return 0;
        };
        let leaf = self.tree.push_leaf(span, value);
        self.notes.inserted_leaves.push((leaf, lexeme));
        leaf
    }
}
