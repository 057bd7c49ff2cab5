//! Between offsets and the protocol's positions.

use std::ops;
use std::rc::Rc;

use gen_lsp_types::{Position, Range};
use line_index::{LineCol, LineIndex, TextSize, WideEncoding, WideLineCol};

/// What a position's `character` counts. `None` is bytes.
pub(super) type Encoding = Option<WideEncoding>;

pub(super) struct Lines {
    pub text: Rc<str>,
    index: LineIndex,
    encoding: Encoding,
}

impl Lines {
    pub fn new(text: Rc<str>, encoding: Encoding) -> Self {
        // line-index knows only LF, and the protocol also ends a line at a lone CR.
        let index = match text.contains('\r') {
            true => LineIndex::new(&text.replace("\r\n", " \n").replace('\r', "\n")),
            false => LineIndex::new(&text),
        };
        Lines { text, index, encoding }
    }

    /// The bytes of a line, without its end.
    pub fn line(&self, line: u32) -> Option<ops::Range<usize>> {
        let range = ops::Range::<usize>::from(self.index.line(line)?);
        Some(range.start..range.start + self.text[range].trim_end_matches(['\r', '\n']).len())
    }

    fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    /// A position beyond its line or the text stands at the end of that.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(range) = self.line(line) else { return self.text.len() };
        let column = match self.encoding {
            Some(wide) => {
                self.index.to_utf8(wide, WideLineCol { line, col: character }).map_or(u32::MAX, |own| own.col)
            }
            None => character,
        };
        self.boundary(range.start + range.len().min(column as usize))
    }

    pub fn position(&self, offset: usize) -> Position {
        let LineCol { line, col } = self.index.line_col(TextSize::new(self.boundary(offset) as u32));
        let col = col.min(self.line(line).map_or(0, |range| range.len() as u32));
        let wide = self.encoding.and_then(|wide| self.index.to_wide(wide, LineCol { line, col }));
        Position { line, character: wide.map_or(col, |wide| wide.col) }
    }

    pub fn range(&self, range: ops::Range<usize>) -> Range {
        Range { start: self.position(range.start), end: self.position(range.end) }
    }
}
