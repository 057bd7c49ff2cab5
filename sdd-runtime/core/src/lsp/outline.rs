//! The declarations of a file, one inside another as their texts are.

use std::cmp::Reverse;

use gen_lsp_types::{DocumentSymbol, Range, SymbolKind};
use serde_json::{Value, json};

use super::names::{Names, Scope};
use super::session::Session;
use super::syntax::MOST_NESTED;
use super::{Answer, Kind};
use crate::marker::FileId;
use crate::span::Span;
use crate::tree::AnyRef;
use crate::workspace::Language;

impl<L: Language> Session<'_, L> {
    pub fn outline(&mut self, file: FileId) -> Answer<Value> {
        let lines = self.files.lines(file);
        let mut symbols = self.ask(file, |names| {
            let mut symbols = Vec::new();
            for node in names.all(Scope::File, |symbol| names.server.name.is_for(symbol)) {
                let Some(name) = names.name(node, node)? else { continue };
                let [range, selection] =
                    [extent(names, node, name.span), name.span].map(|span| lines.range(span.range()));
                let kind = symbol_kind(names.kind(node)?);
                symbols.push(DocumentSymbol::new(name.text, None, kind, None, None, range, selection, None));
            }
            Ok(symbols)
        })?;
        symbols.sort_by_key(|symbol| (symbol.range.start, Reverse(symbol.range.end)));
        if self.capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true {
            return Ok(json!(nested(symbols)));
        }
        let uri = self.files.uri(file);
        let flat = |own: DocumentSymbol| json!({ "name": own.name, "kind": own.kind, "location": { "uri": uri, "range": own.range } });
        Ok(symbols.into_iter().map(flat).collect())
    }
}

/// A declaration that is only a name reaches as far as its parent.
fn extent<L: Language>(names: &Names<'_, '_, L>, node: AnyRef, name: Span) -> Span {
    let engine = L::engine(names.document);
    let own = engine.span(node);
    engine.parent(node).filter(|_| own == name).map_or(own, |parent| engine.span(parent)).to(name)
}

fn nested(sorted: Vec<DocumentSymbol>) -> Vec<DocumentSymbol> {
    let holds =
        |outer: Range, inner: Range| outer != inner && inner.end <= outer.end && inner.start < outer.end;
    let mut outermost = Vec::<DocumentSymbol>::new();
    for symbol in sorted {
        let mut siblings = &mut outermost;
        // Each level takes an object and an array.
        for _ in 0..MOST_NESTED / 2 {
            let Some(last) =
                siblings.len().checked_sub(1).filter(|&last| holds(siblings[last].range, symbol.range))
            else {
                break;
            };
            siblings = siblings[last].children.get_or_insert_default();
        }
        siblings.push(symbol);
    }
    outermost
}

fn symbol_kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Variable | Kind::Parameter => SymbolKind::Variable,
        Kind::Constant => SymbolKind::Constant,
        Kind::Field => SymbolKind::Field,
        Kind::Function => SymbolKind::Function,
        Kind::Type => SymbolKind::Struct,
        Kind::Class => SymbolKind::Class,
        Kind::Module => SymbolKind::Module,
    }
}
