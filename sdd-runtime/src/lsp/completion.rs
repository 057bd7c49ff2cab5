//! The keywords that the parser can take at the cursor, and the names that are visible there.

use foldhash::HashSet;
use gen_lsp_types::{CompletionItem, CompletionItemKind, TextDocumentPositionParams};

use super::names::Names;
use super::session::Session;
use super::syntax::{is_in_word, is_keyword};
use super::{Answer, Failure, Kind};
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
        let is_in_token = L::with_parser(&probed, |parser| parser.tokens())
            .iter()
            .any(|token| token.1.range().contains(&start));
        if !is_in_token {
            return Ok(Vec::new());
        }

        let mut items = Vec::new();
        if !self.server.visible.0.is_empty() {
            self.files.workspace.edit(file, start..start, probe)?;
            let names = Failure::catch(|| self.ask(file, |names| visible(names, start)));
            self.files.workspace.edit(file, start..start + probe.len(), "")?;
            items = names?;
        }
        let following = L::with_parser(&text[..start], |parser| parser.following());
        let keywords = following
            .into_iter()
            .map(|terminal| &L::SYNTAX.terminals[usize::from(terminal)])
            .filter(|own| is_keyword(own));
        items.extend(keywords.map(|keyword| item(keyword.name.into(), CompletionItemKind::Keyword)));
        Ok(items)
    }
}

fn visible<L: Language>(names: &Names<'_, '_, L>, offset: usize) -> Answer<Vec<CompletionItem>> {
    let (server, mut seen, mut items) = (names.server, HashSet::default(), Vec::new());
    let node = names.around(offset).find(|node| server.visible.is_for(node.nonterminal));
    let declarations = node.map(|node| server.visible.ask(names.document, node)).transpose()?;
    for declaration in declarations.flatten().unwrap_or_default() {
        let name = server.name.ask(names.document, declaration)?;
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
