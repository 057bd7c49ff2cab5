//! Renames a declaration and its uses, unless that changes what the program means.

use std::collections::HashMap;

use gen_lsp_types::{Location, Range, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};
use lsp_server::ErrorCode;

use super::diagnostics::count_errors;
use super::names::Scope;
use super::session::Session;
use super::{Answer, Failure};
use crate::marker::FileId;
use crate::span::Span;
use crate::workspace::Language;

/// What a new name must keep.
struct Meaning {
    bindings: Vec<Option<usize>>,
    errors: usize,
}

impl Meaning {
    fn harm_in(&self, after: &Meaning) -> Option<&'static str> {
        if self.bindings.iter().zip(&after.bindings).any(|(old, new)| old.is_some() && old != new) {
            return Some("a use would refer to another declaration");
        }
        (after.errors > self.errors).then_some("there would be a new error")
    }
}

impl<L: Language> Session<'_, L> {
    /// The span and the text of the name at a place, which must be declared in a file.
    fn renamed(&mut self, place: &TextDocumentPositionParams) -> Answer<Option<(Span, String)>> {
        let (file, offset) = self.files.place(place)?;
        self.ask(file, |names| match names.at(offset)? {
            Some(name) if names.declared(&name).is_none() => Err(Failure::new(
                ErrorCode::RequestFailed,
                format!("`{}` is not declared in any file", name.text),
            )),
            name => Ok(name.map(|name| (name.span, name.text))),
        })
    }

    pub fn prepare_rename(&mut self, place: TextDocumentPositionParams) -> Answer<Option<Range>> {
        Ok(self.renamed(&place)?.and_then(|(span, _)| Some(self.files.location(span)?.range)))
    }

    pub fn rename(&mut self, asked: RenameParams) -> Answer<Option<WorkspaceEdit>> {
        let (place, new) = (asked.text_document_position_params, asked.new_name);
        let Some((_, old)) = self.renamed(&place)? else { return Ok(None) };
        let terminal = |text: &str| match L::with_parser(text, |parser| parser.tokens())[..] {
            [(terminal, span)] if span.range() == (0..text.len()) => Some(terminal),
            _ => None,
        };
        if terminal(&new) != terminal(&old) {
            return Err(Failure::new(ErrorCode::RequestFailed, format!("`{new}` is not a valid name")));
        }
        let mut changes = HashMap::<_, Vec<_>>::new();
        let (file, spans) =
            (self.files.find(&place.text_document.uri)?, self.occurrences(&place, Scope::All, true)?);
        for Location { uri, range } in self.files.locations(&spans) {
            changes.entry(uri).or_default().push(TextEdit { range, new_text: new.clone() });
        }
        let (before, after) = (self.meaning(file)?, self.meaning_with(file, &spans, &new)?);
        if let Some(harm) = before.harm_in(&after) {
            return Err(Failure::new(ErrorCode::RequestFailed, format!("with the name `{new}`, {harm}")));
        }
        Ok(Some(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }))
    }

    fn meaning(&mut self, file: FileId) -> Answer<Meaning> {
        let bindings = self.ask(file, |names| names.bindings())?;
        Ok(Meaning { bindings, errors: count_errors(self.server, &mut self.files.workspace) })
    }

    /// Tries a new name at some sorted spans.
    fn meaning_with(&mut self, file: FileId, spans: &[Span], new: &str) -> Answer<Meaning> {
        let mut trials = Vec::new();
        for spans in spans.chunk_by(|a, b| a.file() == b.file()) {
            let Some(own) = spans[0].file() else { continue };
            let (old, mut text, mut end) = (self.files.lines(own).text.clone(), String::new(), 0);
            for span in spans {
                text.extend([&old[end..span.start()], new]);
                end = span.end();
            }
            trials.push((own, text + &old[end..], old));
        }
        let after = Failure::catch(|| {
            trials.iter().try_for_each(|(own, text, _)| self.files.edit(*own, None, text))?;
            self.meaning(file)
        });
        trials.iter().try_for_each(|(own, _, old)| self.files.edit(*own, None, old))?;
        after
    }
}
