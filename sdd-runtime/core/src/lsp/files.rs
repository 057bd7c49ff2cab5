//! The workspace as the editor has it: the open files, and those on the disk that are not open.

use std::collections::BTreeSet;
use std::path::Path;
use std::rc::Rc;

use foldhash::HashMap;
use gen_lsp_types::{Location, Range, TextDocumentPositionParams, Uri};
use lsp_server::ErrorCode;
use walkdir::WalkDir;

use super::lines::{Encoding, Lines};
use super::uri::{name_of, name_of_path, uri_of};
use super::{Answer, Failure};
use crate::marker::FileId;
use crate::span::Span;
use crate::workspace::{EditError, Language, Workspace};

struct Open {
    /// As the editor spells it.
    uri: Uri,
    version: i32,
}

pub(super) struct Files<L: Language> {
    pub workspace: Workspace<L>,
    /// The names of the editor's folders.
    pub folders: BTreeSet<String>,
    /// The files that have got a new text since the diagnostics were published.
    pub changed: Vec<FileId>,
    /// Those that are gone since then.
    pub removed: Vec<(FileId, Uri)>,
    /// Of the files that are read from the disk.
    extensions: Vec<String>,
    encoding: Encoding,
    open: HashMap<FileId, Open>,
    lines: HashMap<FileId, Rc<Lines>>,
}

impl From<EditError> for Failure {
    fn from(error: EditError) -> Self {
        Failure::new(ErrorCode::InvalidParams, error)
    }
}

impl<L: Language> Files<L> {
    pub fn new(extensions: &[String], encoding: Encoding) -> Self {
        // A file that stands alone matters only while it is open.
        let extensions = if L::FILES.is_some() { extensions.to_vec() } else { Vec::new() };
        let (workspace, folders, changed, removed, open, lines) = Default::default();
        Files { workspace, folders, changed, removed, extensions, encoding, open, lines }
    }

    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    pub fn find(&self, uri: &Uri) -> Answer<FileId> {
        let file = self.workspace.file(&name_of(uri.as_ref()));
        file.ok_or_else(|| Failure::new(ErrorCode::InvalidParams, format!("{uri} is not open")))
    }

    /// The file and the offset.
    pub fn place(&mut self, place: &TextDocumentPositionParams) -> Answer<(FileId, usize)> {
        let file = self.find(&place.text_document.uri)?;
        Ok((file, self.lines(file).offset(place.position)))
    }

    pub fn uri(&self, file: FileId) -> Uri {
        let on_disk = || uri_of(self.workspace.name(file).unwrap_or_default()).into();
        self.open.get(&file).map_or_else(on_disk, |open| open.uri.clone())
    }

    /// Only an open file has one.
    pub fn version(&self, file: FileId) -> Option<i32> {
        Some(self.open.get(&file)?.version)
    }

    pub fn lines(&mut self, file: FileId) -> Rc<Lines> {
        let new = || Rc::new(Lines::new(self.workspace.shared_text(file).unwrap_or_default(), self.encoding));
        self.lines.entry(file).or_insert_with(new).clone()
    }

    pub fn location(&mut self, span: Span) -> Option<Location> {
        let file = span.file()?;
        Some(Location { uri: self.uri(file), range: self.lines(file).range(span.range()) })
    }

    pub fn locations(&mut self, spans: &[Span]) -> Vec<Location> {
        spans.iter().filter_map(|&span| self.location(span)).collect()
    }

    pub fn open(&mut self, uri: Uri, version: i32, text: &str) -> Answer<()> {
        let file = self.set(&name_of(uri.as_ref()), text)?;
        self.open.insert(file, Open { uri, version });
        Ok(())
    }

    pub fn set_version(&mut self, file: FileId, version: i32) {
        self.open.entry(file).and_modify(|open| open.version = version);
        self.changed.push(file);
    }

    /// Replaces a range, or else all.
    pub fn edit(&mut self, file: FileId, range: Option<Range>, new: &str) -> Answer<()> {
        let range = match range {
            Some(Range { start, end }) => {
                let lines = self.lines(file);
                lines.offset(start.min(end))..lines.offset(start.max(end))
            }
            None => 0..self.workspace.text(file).map_or(0, str::len),
        };
        self.lines.remove(&file);
        Ok(self.workspace.edit(file, range, new)?)
    }

    /// From now on the disk has its text, if anything has.
    pub fn close(&mut self, uri: &Uri) -> Answer<()> {
        let (file, name) = (self.find(uri)?, name_of(uri.as_ref()));
        if !self.is_on_disk(&name) {
            self.remove(file);
        }
        self.open.remove(&file);
        self.load(&name)
    }

    /// Reads again what the disk has at a path or below it.
    pub fn load(&mut self, top: &str) -> Answer<()> {
        let is_gone = |name: &str| Path::new(name).starts_with(top) && !self.is_on_disk(name);
        let closed = self.workspace.files().filter(|file| !self.open.contains_key(file));
        let gone: Vec<_> = closed.filter(|&file| self.workspace.name(file).is_some_and(is_gone)).collect();
        gone.into_iter().for_each(|file| self.remove(file));
        if self.extensions.is_empty() {
            return Ok(());
        }
        let entries = WalkDir::new(top).sort_by_file_name().into_iter();
        let entries = entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()));
        for name in entries.flatten().filter_map(|entry| name_of_path(entry.path())) {
            let is_open = self.workspace.file(&name).is_some_and(|file| self.open.contains_key(&file));
            if !is_open
                && self.is_on_disk(&name)
                && let Ok(bytes) = std::fs::read(&name)
            {
                // Editors do not count a byte-order mark as text.
                let text = String::from_utf8_lossy(&bytes);
                self.set(&name, text.strip_prefix('\u{feff}').unwrap_or(&text))?;
            }
        }
        Ok(())
    }

    /// Whether a file counts while it is not open.
    fn is_on_disk(&self, name: &str) -> bool {
        let path = Path::new(name);
        let mut inside = self.folders.iter().filter_map(|folder| path.strip_prefix(folder).ok());
        self.extensions.iter().any(|own| path.extension().is_some_and(|extension| extension == own.as_str()))
            && inside.any(|below| !below.iter().any(is_hidden))
            && path.is_file()
    }

    fn set(&mut self, name: &str, text: &str) -> Answer<FileId> {
        let file = self.workspace.set(name, text)?;
        self.lines.remove(&file);
        self.changed.push(file);
        Ok(file)
    }

    fn remove(&mut self, file: FileId) {
        self.removed.push((file, self.uri(file)));
        self.lines.remove(&file);
        self.workspace.remove(file);
    }
}

fn is_hidden(name: &std::ffi::OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}
