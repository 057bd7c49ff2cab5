//! Places in the input.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt;
use core::ops::Range;

/// A range of byte offsets in the input.
///
/// A span from a workspace moves with its text: its offsets are those of the present text of its
/// file. One that is kept outside the workspace means nothing once an edit has touched either of its
/// ends, or its file is removed. Spans are ordered by the names of their files, and then by their offsets.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The bytes from `start` up to `end`. Offsets are cut off at 4 GiB, and `end` at `start`.
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { start: narrow(start), end: narrow(end.max(start)) }
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(self) -> usize {
        #[cfg(feature = "workspace")]
        if let Some([start, _]) = self.markers() {
            return start.observe();
        }
        self.start as usize
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(self) -> usize {
        #[cfg(feature = "workspace")]
        if let Some([start, end]) = self.markers() {
            // Outside a rule, an edit may have left one of them behind.
            return end.observe().max(start.offset());
        }
        self.end as usize
    }

    /// The offsets, for slicing the input.
    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Its part of a text. A span that came with a user's token may not fit the text.
    #[inline]
    pub(crate) fn of(self, text: &str) -> &str {
        text.get(self.start as usize..self.end as usize).unwrap_or_default()
    }

    /// The same in few steps, unless it is empty or ends the text. Those cases are the ones that cost.
    #[inline(always)]
    pub(crate) fn inside(self, text: &str) -> Option<&str> {
        let (start, end) = (self.start as usize, self.end as usize);
        if start >= end || end >= text.len() {
            return None;
        }
        text.get(start..end)
    }

    /// The smallest span that covers both. Of spans in two files, it is the first.
    #[must_use]
    pub fn to(self, other: Span) -> Span {
        #[cfg(feature = "workspace")]
        if self.markers().or(other.markers()).is_some() {
            return self.to_in_workspace(other);
        }
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

impl Ord for Span {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        #[cfg(feature = "workspace")]
        if self.markers().or(other.markers()).is_some() {
            return self.cmp_in_workspace(*other);
        }
        (self.start, self.end).cmp(&(other.start, other.end))
    }
}

impl PartialOrd for Span {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Span::new(range.start, range.end)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.range().fmt(f)
    }
}

/// A line and a column. It displays as `line:column`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// Counts from 1. LF, CRLF and CR each end a line.
    pub line: usize,
    /// Counts characters, from 1. A byte-order mark at the start of the text is none.
    pub column: usize,
}

impl Position {
    /// Where the byte at `offset` stands in `text`. This reads the text up to there, so use a
    /// [`LineIndex`] for many offsets.
    pub fn of(text: &str, offset: usize) -> Self {
        Position::locator(text)(offset)
    }

    /// Finds positions, in one pass over the text if their offsets ascend.
    pub(crate) fn locator(text: &str) -> impl FnMut(usize) -> Position {
        let (mut reached, mut position) = (0, Position { line: 1, column: 1 });
        move |offset| {
            if offset < reached {
                (reached, position) = (0, Position { line: 1, column: 1 });
            }
            position = position.advance(text, reached..offset);
            reached = offset;
            position
        }
    }

    /// Moves from the start of `range` to its end.
    fn advance(mut self, text: &str, range: Range<usize>) -> Self {
        let bytes = text.as_bytes();
        for offset in range.start.max(first_column(text))..range.end.min(bytes.len()) {
            match bytes[offset] {
                b'\r' if bytes.get(offset + 1) == Some(&b'\n') => {}
                b'\r' | b'\n' => self = Position { line: self.line + 1, column: 1 },
                _ => self.column += usize::from(text.is_char_boundary(offset)),
            }
        }
        self
    }
}

/// The offset after the byte-order mark, if the text has one.
pub(crate) fn first_column(text: &str) -> usize {
    text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len()
}

/// Finds any number of positions in a text, each in constant time, after reading it once.
#[derive(Clone, Debug)]
pub struct LineIndex<'t> {
    text: &'t str,
    /// Of every `STRIDE`th byte. The starts of lines would not do for a text of one long line.
    positions: Vec<Position>,
}

impl<'t> LineIndex<'t> {
    const STRIDE: usize = 128;

    /// Reads the text.
    pub fn new(text: &'t str) -> Self {
        let offsets = (0..=text.len()).step_by(Self::STRIDE);
        LineIndex { text, positions: offsets.map(Position::locator(text)).collect() }
    }

    /// The same as [`Position::of`].
    pub fn position(&self, offset: usize) -> Position {
        let known = offset.min(self.text.len()) / Self::STRIDE;
        self.positions[known].advance(self.text, known * Self::STRIDE..offset)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}
