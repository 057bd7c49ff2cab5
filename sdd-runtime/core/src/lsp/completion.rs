//! The keywords that the parser can take at the cursor, and the names that are visible there.

use foldhash::HashSet;
use gen_lsp_types::{CompletionItem, CompletionItemKind, TextDocumentPositionParams};

use super::names::Names;
use super::session::Session;
use super::syntax::{Colour, QUOTES, is_in_word, is_keyword};
use super::{Answer, Failure, Kind};
use crate::contract::UNCLOSED;
use crate::parser::is_invalid;
use crate::span::Span;
use crate::workspace::Language;

/// Stands at the cursor for a moment, where no word has begun, so that the tree has a node there.
const PROBE: &str = "x";

impl<L: Language> Session<'_, L> {
    pub fn completion(&mut self, place: TextDocumentPositionParams) -> Answer<Vec<CompletionItem>> {
        let (file, cursor) = self.files.place(&place)?;
        let text = self.files.lines(file).text.clone();
        let start = text[..cursor].trim_end_matches(is_in_word).len();
        let probe = if text[start..].starts_with(is_in_word) { "" } else { PROBE };
        let probed = [&text[..start], probe, &text[start..]].concat();
        if !is_word::<L>(&probed, start) {
            return Ok(Vec::new());
        }

        let following = L::with_parser(&text[..start], |parser| parser.following());
        let following = following.into_iter().map(|terminal| &L::SYNTAX.terminals[usize::from(terminal)]);
        let mut items = Vec::new();
        if !self.server.visible.0.is_empty() && following.clone().any(|terminal| !terminal.is_literal) {
            self.files.workspace.edit(file, start..start, probe)?;
            let names = Failure::catch(|| self.ask(file, |names| visible(names, start)));
            self.files.workspace.edit(file, start..start + probe.len(), "")?;
            items = names?;
        }
        let keywords = following.filter(|own| is_keyword(own));
        items.extend(keywords.map(|keyword| item(keyword.name.into(), CompletionItemKind::Keyword)));
        Ok(items)
    }
}

/// Whether an offset is in no comment, number or string, closed or not.
fn is_word<L: Language>(text: &str, offset: usize) -> bool {
    let line = text[..offset].rfind(['\n', '\r']).unwrap_or(0);
    let tokens = L::with_parser(text, |parser| parser.tokens());
    let opens_string = |&(terminal, span): &(u16, Span)| {
        is_invalid(terminal) && (line..offset).contains(&span.start()) && span.of(text).starts_with(QUOTES)
    };
    let is_word = |&(terminal, span): &(u16, Span)| {
        span.range().contains(&offset) && terminal != UNCLOSED && Colour::of_value(span.of(text)).is_none()
    };
    tokens.iter().any(is_word) && !tokens.iter().any(opens_string)
}

fn visible<L: Language>(names: &Names<'_, '_, L>, offset: usize) -> Answer<Vec<CompletionItem>> {
    let (server, mut seen, mut items) = (names.server, HashSet::default(), Vec::new());
    let node = names.around(offset).find(|node| server.visible.is_for(node.nonterminal));
    let declarations = node.map(|node| server.visible.all(names.document, node)).transpose()?;
    for declaration in declarations.unwrap_or_default() {
        let name = server.name.first(names.document, declaration)?;
        if let Some(name) = name.filter(|name| !name.is_empty() && seen.insert(name.clone())) {
            items.push(item(name, item_kind(names.kind(declaration)?)));
        }
    }
    Ok(items)
}

fn item(label: String, kind: CompletionItemKind) -> CompletionItem {
    CompletionItem { label, kind: Some(kind), ..CompletionItem::default() }
}

fn item_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Variable | Kind::Parameter => CompletionItemKind::Variable,
        Kind::Constant => CompletionItemKind::Constant,
        Kind::Field => CompletionItemKind::Field,
        Kind::Function => CompletionItemKind::Function,
        Kind::Type => CompletionItemKind::Struct,
        Kind::Class => CompletionItemKind::Class,
        Kind::Module => CompletionItemKind::Module,
    }
}
