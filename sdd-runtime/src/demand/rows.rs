//! A node gets a row in the columns when its first value is stored. The rows of a page belong to one
//! production, so a column needs only the pages of productions that have its attribute.

/// The rows in a page.
pub(super) const PAGE: usize = 64;

/// A node's place in every column.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Row(u32);

impl Row {
    /// No column has its page.
    pub(super) const NONE: Row = Row(0);

    #[inline]
    pub(super) fn page(self) -> usize {
        self.0 as usize / PAGE
    }

    #[inline]
    pub(super) fn offset(self) -> usize {
        self.0 as usize % PAGE
    }
}

#[derive(Clone)]
pub(super) struct Rows {
    /// By production, the first row that is unused in its latest page.
    next: Vec<Row>,
    /// The first row of the next page.
    end: Row,
    /// By production, the rows of removed nodes.
    vacant: Vec<Vec<Row>>,
}

impl Rows {
    pub fn new(productions: usize) -> Self {
        Rows { next: vec![Row::NONE; productions], end: Row(PAGE as u32), vacant: Vec::new() }
    }

    #[inline]
    pub fn take(&mut self, production: usize) -> Row {
        if let Some(row) = self.vacant.get_mut(production).and_then(Vec::pop) {
            return row;
        }
        let next = &mut self.next[production];
        if next.offset() == 0 {
            *next = self.end;
            self.end.0 += PAGE as u32;
        }
        std::mem::replace(next, Row(next.0 + 1))
    }

    pub fn give_back(&mut self, production: usize, row: Row) {
        self.vacant.resize(self.next.len(), Vec::new());
        self.vacant[production].extend((row != Row::NONE).then_some(row));
    }
}
