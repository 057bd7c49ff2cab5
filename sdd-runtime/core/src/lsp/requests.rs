//! Answers each request, in the protocol's terms.

use gen_lsp_types::{
    DocumentHighlight, Hover, Location, MarkupContent, MarkupKind, ReferenceParams, SelectionRange,
    SelectionRangeParams, TextDocumentIdentifier, TextDocumentPositionParams,
};
use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::names::{Names, Scope};
use super::session::{Session, parse};
use super::{Answer, Failure, syntax};
use crate::marker::FileId;
use crate::span::Span;
use crate::workspace::Language;

impl<L: Language> Session<'_, L> {
    pub fn answer(&mut self, method: &str, parameters: Value) -> Answer<Value> {
        Ok(match method.strip_prefix("textDocument/").unwrap_or_default() {
            "definition" => json!(self.definition(parse(parameters)?)?),
            "references" => json!(self.references(parse(parameters)?)?),
            "documentHighlight" => json!(self.highlights(parse(parameters)?)?),
            "prepareRename" => json!(self.prepare_rename(parse(parameters)?)?),
            "rename" => json!(self.rename(parse(parameters)?)?),
            "hover" => json!(self.hover(parse(parameters)?)?),
            "completion" => json!(self.completion(parse(parameters)?)?),
            "selectionRange" => json!(self.selection_ranges(parse(parameters)?)?),
            "documentSymbol" => self.outline(self.file(&parameters)?)?,
            "foldingRange" => {
                let file = self.file(&parameters)?;
                let lines = self.files.lines(file);
                json!(self.ask(file, |names| Ok(
                    names.with_shape(|shape| syntax::folds::<L>(shape, names.top, &lines))
                ))?)
            }
            "semanticTokens/full" => {
                let file = self.file(&parameters)?;
                let kinds = self.ask(file, |names| names.kinds())?;
                json!(syntax::colours::<L>(&self.files.lines(file), &kinds))
            }
            _ => {
                return Err(Failure::new(ErrorCode::MethodNotFound, format!("the server has no `{method}`")));
            }
        })
    }

    fn file(&self, parameters: &Value) -> Answer<FileId> {
        self.files.find(&parse::<TextDocumentIdentifier>(parameters["textDocument"].clone())?.uri)
    }

    /// A file without a tree gives the default.
    pub fn ask<T: Default>(
        &mut self,
        file: FileId,
        work: impl FnOnce(&Names<'_, '_, L>) -> Answer<T>,
    ) -> Answer<T> {
        let server = self.server;
        let answer =
            self.files.workspace.read(file, |document, top| work(&Names { server, document, top: top.id() }));
        answer.unwrap_or_else(|| Ok(T::default()))
    }

    fn definition(&mut self, place: TextDocumentPositionParams) -> Answer<Option<Location>> {
        let (file, offset) = self.files.place(&place)?;
        let declared =
            self.ask(file, |names| Ok(names.at(offset)?.and_then(|name| names.declared(&name))))?;
        Ok(declared.and_then(|span| self.files.location(span)))
    }

    /// The spans of the name at a place: where it is declared, if that is wanted, and where it is used.
    pub fn occurrences(
        &mut self,
        place: &TextDocumentPositionParams,
        scope: Scope,
        with_declaration: bool,
    ) -> Answer<Vec<Span>> {
        let (file, offset) = self.files.place(place)?;
        let mut spans = self.ask(file, |names| {
            let Some(name) = names.at(offset)? else { return Ok(Vec::new()) };
            let (mut spans, declared) = (names.uses(&name, scope)?, names.declared(&name));
            spans.retain(|&span| Some(span) != declared);
            spans.extend(
                declared
                    .filter(|span| with_declaration && (scope == Scope::All || span.file() == Some(file))),
            );
            Ok(spans)
        })?;
        spans.sort();
        spans.dedup();
        Ok(spans)
    }

    fn references(&mut self, asked: ReferenceParams) -> Answer<Vec<Location>> {
        let (place, with_declaration) =
            (asked.text_document_position_params, asked.context.include_declaration);
        let spans = self.occurrences(&place, Scope::All, with_declaration)?;
        Ok(self.files.locations(&spans))
    }

    fn highlights(&mut self, place: TextDocumentPositionParams) -> Answer<Vec<DocumentHighlight>> {
        let spans = self.occurrences(&place, Scope::File, true)?;
        Ok(self
            .files
            .locations(&spans)
            .into_iter()
            .map(|Location { range, .. }| DocumentHighlight { range, kind: None })
            .collect())
    }

    fn hover(&mut self, place: TextDocumentPositionParams) -> Answer<Option<Hover>> {
        let (file, offset) = self.files.place(&place)?;
        Ok(self.ask(file, |names| names.hover(offset))?.map(|(span, value)| Hover {
            contents: MarkupContent { kind: MarkupKind::PlainText, value }.into(),
            range: Some(self.files.lines(file).range(span.range())),
        }))
    }

    fn selection_ranges(&mut self, asked: SelectionRangeParams) -> Answer<Vec<SelectionRange>> {
        let file = self.files.find(&asked.text_document.uri)?;
        let lines = self.files.lines(file);
        let ranges = asked.positions.into_iter().map(|position| {
            let offset = lines.offset(position);
            let around = self
                .ask(file, |names| Ok(names.with_shape(|shape| syntax::around(shape, names.top, offset))))?;
            let nested = around.into_iter().fold(None, |parent: Option<SelectionRange>, range| {
                Some(SelectionRange { range: lines.range(range), parent: parent.map(Box::new) })
            });
            Ok(nested.unwrap_or(SelectionRange { range: lines.range(offset..offset), parent: None }))
        });
        ranges.collect()
    }
}
