//! Names, their declarations and their uses, from the user's answers.

use foldhash::HashMap;

use super::syntax::{below, leaves, path};
use super::{Answer, Kind, Server};
use crate::span::Span;
use crate::tree::{AnyRef, NodeId, Shape};
use crate::workspace::Language;

/// The questions about one file.
pub(super) struct Names<'a, 'src, L: Language> {
    pub server: &'a Server<L>,
    pub document: &'a L::Document<'src>,
    pub top: NodeId,
}

/// A token that declares something, or refers to that.
pub(super) struct Name {
    pub span: Span,
    pub text: String,
    pub declaration: AnyRef,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    File,
    All,
}

impl<'src, L: Language> Names<'_, 'src, L> {
    pub fn with_shape<R>(&self, work: impl FnOnce(&Shape<'src>) -> R) -> R {
        L::engine(self.document).with_shape(work)
    }

    fn references(&self, nodes: impl FnOnce(&Shape<'src>) -> Vec<NodeId>) -> Vec<AnyRef> {
        self.with_shape(nodes).into_iter().map(|node| L::engine(self.document).any_reference(node)).collect()
    }

    /// The nodes whose nonterminal passes a test, parents first.
    pub fn all(&self, scope: Scope, is_wanted: impl Fn(u16) -> bool) -> Vec<AnyRef> {
        self.references(|shape| {
            let all = below(shape, if scope == Scope::All { shape.root } else { self.top });
            all.filter(|&node| is_wanted(shape.production(node).head)).collect()
        })
    }

    /// The nodes that hold an offset, the innermost first.
    pub fn around(&self, offset: usize) -> impl Iterator<Item = AnyRef> + use<L> {
        self.references(|shape| path(shape, self.top, offset)).into_iter().rev()
    }

    /// The token with which a node spells a name: one of its own, or else the first below it. Where
    /// the spelling may differ, as in its case, it is the node's only named token.
    fn spelling(&self, node: AnyRef, text: &str) -> Option<Span> {
        let node = L::engine(self.document).parsed_node(node)?;
        self.with_shape(|shape| {
            let named =
                |node| leaves(shape, node).filter(|(is_literal, leaf)| !is_literal && !leaf.is_inserted);
            let same = below(shape, node).flat_map(named).find(|(_, leaf)| leaf.lexeme == text);
            let only = || {
                named(node).next().filter(|_| named(node).count() == 1 && shape.subtrees(node).count() == 0)
            };
            Some(same.or_else(only)?.1.span)
        })
    }

    /// The name that a node has for a declaration.
    pub fn name(&self, node: AnyRef, declaration: AnyRef) -> Answer<Option<Name>> {
        let text = self.server.name.first(self.document, declaration)?;
        Ok(text.and_then(|text| Some(Name { span: self.spelling(node, &text)?, text, declaration })))
    }

    fn declaration(&self, node: AnyRef) -> Answer<Option<AnyRef>> {
        self.server.declaration.answers(self.document, node).find_map(Result::transpose).transpose()
    }

    /// For each use in all files, its declaration's place among all declarations. Renaming keeps both orders.
    pub fn bindings(&self) -> Answer<Vec<Option<usize>>> {
        let declarations = self.all(Scope::All, |symbol| self.server.name.is_for(symbol));
        let places: HashMap<_, _> = declarations.into_iter().map(|own| own.node).zip(0..).collect();
        let place = |found: AnyRef| places.get(&found.node).copied().unwrap_or(usize::MAX);
        let uses = self.all(Scope::All, |symbol| self.server.declaration.is_for(symbol));
        uses.into_iter().map(|node| Ok(self.declaration(node)?.map(place))).collect()
    }

    /// The name that a node declares, and the one that it uses.
    fn names(&self, node: AnyRef) -> Answer<impl Iterator<Item = Name> + use<L>> {
        let used = self.declaration(node)?;
        let used = used.map(|declaration| self.name(node, declaration)).transpose()?;
        Ok(self.name(node, node)?.into_iter().chain(used.flatten()))
    }

    /// The name at an offset, or else the one that ends there.
    pub fn at(&self, offset: usize) -> Answer<Option<Name>> {
        for offset in [offset].into_iter().chain(offset.checked_sub(1)) {
            for node in self.around(offset) {
                if let Some(name) = self.names(node)?.find(|name| name.span.range().contains(&offset)) {
                    return Ok(Some(name));
                }
            }
        }
        Ok(None)
    }

    /// Where a name is declared, unless that is in a computed tree.
    pub fn declared(&self, name: &Name) -> Option<Span> {
        self.spelling(name.declaration, &name.text)
    }

    pub fn uses(&self, name: &Name, scope: Scope) -> Answer<Vec<Span>> {
        let mut spans = Vec::new();
        for node in self.all(scope, |symbol| self.server.declaration.is_for(symbol)) {
            if self.declaration(node)? == Some(name.declaration) {
                spans.extend(self.spelling(node, &name.text));
            }
        }
        Ok(spans)
    }

    pub fn kind(&self, declaration: AnyRef) -> Answer<Kind> {
        Ok(self.server.kind.first(self.document, declaration)?.unwrap_or_default())
    }

    /// By the offset of each name in the file.
    pub fn kinds(&self) -> Answer<HashMap<usize, Kind>> {
        let (server, mut kinds) = (self.server, HashMap::default());
        for node in
            self.all(Scope::File, |symbol| server.name.is_for(symbol) || server.declaration.is_for(symbol))
        {
            for name in self.names(node)? {
                kinds.insert(name.span.start(), self.kind(name.declaration)?);
            }
        }
        Ok(kinds)
    }

    /// The text for the declaration of the name at an offset, or else for the innermost node that
    /// has one and is no declaration.
    pub fn hover(&self, offset: usize) -> Answer<Option<(Span, String)>> {
        let server = self.server;
        let named = self.at(offset)?.map(|name| (name.span, name.declaration));
        let others = self.around(offset).filter(|node| !server.name.is_for(node.nonterminal));
        let others = others.map(|node| (L::engine(self.document).span(node), node));
        for (span, node) in named.into_iter().chain(others) {
            if let Some(text) = server.hover.first(self.document, node)?.filter(|text| !text.is_empty()) {
                return Ok(Some((span, text)));
            }
        }
        Ok(None)
    }
}
