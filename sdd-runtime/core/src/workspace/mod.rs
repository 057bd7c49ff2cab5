//! Files that are edited as text, and the documents that follow them.

mod language;
mod program;
mod reparse;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;
pub use language::Language;

use crate::change::Change;
use crate::error::Error;
use crate::marker::{Buffer, FileId};
use crate::tree::Ref;
use program::{File, Program};

/// Any number of files, with their attributes kept up to date through edits of the text.
///
/// If the grammar has a production `#[no_parser] Root -> File*` from its first start symbol to a
/// further one, all files stand under that root in the order of their names. Otherwise each is a
/// tree of the first start symbol, with a document to itself. `docs/editors.md` has an example.
pub struct Workspace<L: Language> {
    files: HashMap<FileId, File>,
    by_name: BTreeMap<Rc<str>, FileId>,
    /// Under the file that has it to itself, or else under `None`.
    programs: HashMap<Option<FileId>, Program<L>>,
}

/// Why an edit was refused. Nothing has changed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The workspace has no such file.
    File,
    /// This range does not lie in the text, or cuts through a character.
    Range(Range<usize>),
    /// The text would have 4 GiB or more.
    Size,
}

impl<L: Language> Workspace<L> {
    /// A workspace without files.
    pub fn new() -> Self {
        Workspace { files: HashMap::default(), by_name: BTreeMap::new(), programs: HashMap::default() }
    }

    /// Adds a file, or gives a new text to the one that has this name. That is an edit of the part
    /// that differs. The name is any text, and nothing is read from a disk.
    pub fn set(&mut self, name: &str, text: &str) -> Result<FileId, EditError> {
        let new_end = size(text.len())?;
        let id = self.file(name).unwrap_or_else(|| {
            let buffer = Buffer::new(name);
            let id = buffer.file;
            self.by_name.insert(buffer.name.clone(), id);
            self.files.insert(id, File { buffer, top: None, errors: Vec::new() });
            id
        });
        self.change(
            id,
            text,
            Change { start: 0, old_end: self.files[&id].buffer.text.len() as u32, new_end },
        );
        Ok(id)
    }

    /// Replaces a range of a file's bytes.
    pub fn edit(&mut self, file: FileId, range: Range<usize>, new: &str) -> Result<(), EditError> {
        let old = self.text(file).ok_or(EditError::File)?;
        let replaced = old.get(range.clone()).ok_or_else(|| EditError::Range(range.clone()))?;
        size(old.len() - replaced.len() + new.len())?;
        let text = [&old[..range.start], new, &old[range.end..]].concat();
        let [start, old_end, new_end] = [range.start, range.end, range.start + new.len()].map(|at| at as u32);
        self.change(file, &text, Change { start, old_end, new_end });
        Ok(())
    }

    /// Removes a file. Returns whether it was there.
    pub fn remove(&mut self, file: FileId) -> bool {
        let index = self.index(file);
        let Some(removed) = self.files.remove(&file) else { return false };
        self.by_name.remove(&removed.buffer.name);
        self.programs.remove(&Some(file));
        if let Some(program) = self.programs.get_mut(&None) {
            program.remove(removed, index);
            self.clear_away(file);
        }
        true
    }

    /// Asks questions of the document that holds a file. The closure also gets the file's node.
    ///
    /// Values that borrow the text cannot leave the closure, but references and spans can. It gives
    /// `None` if there is no such file, or if not even a repair has made a tree of it.
    pub fn read<R>(
        &mut self,
        file: FileId,
        questions: impl for<'src> FnOnce(&L::Document<'src>, Ref<L::File>) -> R,
    ) -> Option<R> {
        let top = self.files.get(&file)?.top?;
        let program = self.programs.get_mut(&Self::key(file))?;
        Some(program.read(|document| questions(document, L::engine(document).evaluator.reference(top))))
    }

    /// The files, in the order of their names.
    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.by_name.values().copied()
    }

    /// The file that has a name.
    pub fn file(&self, name: &str) -> Option<FileId> {
        self.by_name.get(name).copied()
    }

    /// A file's name.
    pub fn name(&self, file: FileId) -> Option<&str> {
        Some(&self.files.get(&file)?.buffer.name)
    }

    /// A file's present text.
    pub fn text(&self, file: FileId) -> Option<&str> {
        Some(&self.files.get(&file)?.buffer.text)
    }

    #[cfg(feature = "lsp")]
    pub(crate) fn shared_text(&self, file: FileId) -> Option<Rc<str>> {
        Some(self.files.get(&file)?.buffer.text.clone())
    }

    /// A file's syntax errors, as `repair` gives them.
    pub fn errors(&self, file: FileId) -> &[Error] {
        self.files.get(&file).map_or(&[], |file| &file.errors)
    }

    fn key(file: FileId) -> Option<FileId> {
        L::FILES.is_none().then_some(file)
    }

    /// How many files with a tree stand before one under the same root.
    fn index(&self, file: FileId) -> usize {
        let before = self.files().take_while(|&other| L::FILES.is_some() && other != file);
        before.filter(|other| self.files[other].top.is_some()).count()
    }

    fn change(&mut self, id: FileId, text: &str, change: Change) {
        let index = self.index(id);
        let Some(file) = self.files.get_mut(&id) else { return };
        let change = change.narrowed(&file.buffer.text, text);
        if file.top.is_none() || change.start < change.old_end.max(change.new_end) {
            self.programs.entry(Self::key(id)).or_insert_with(Program::new).change(file, index, text, change);
            self.clear_away(id);
        }
    }

    fn clear_away(&mut self, near: FileId) {
        let together = self.files.iter().filter(|file| Self::key(*file.0) == Self::key(near));
        let bytes = together.map(|file| file.1.buffer.text.len()).sum();
        self.programs.get_mut(&Self::key(near)).into_iter().for_each(|program| program.clear_away(bytes));
    }
}

fn size(bytes: usize) -> Result<u32, EditError> {
    u32::try_from(bytes).ok().filter(|&bytes| bytes < u32::MAX).ok_or(EditError::Size)
}

impl<L: Language> Default for Workspace<L> {
    fn default() -> Self {
        Workspace::new()
    }
}

impl<L: Language> fmt::Debug for Workspace<L> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Workspace").field(&self.by_name.keys()).finish()
    }
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EditError::File => f.write_str("the workspace has no such file"),
            EditError::Range(range) => write!(f, "the bytes {range:?} are no range of the text's characters"),
            EditError::Size => f.write_str("the text would have 4 GiB or more"),
        }
    }
}

impl std::error::Error for EditError {}
