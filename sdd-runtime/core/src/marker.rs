//! The spans of a workspace. Such a span is a pair of markers, which move with the text as an editor's
//! do. So a value that holds spans stays right through an edit, and so does a comparison of two. Only
//! a rule that takes an offset out of a span depends on where its marker stands.
//!
//! A span has no room to name its workspace, so the markers of a thread share one table.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use foldhash::HashMap;

use crate::change::Change;
use crate::memos::{Dependency, Placement, observe};
use crate::span::{LineIndex, Position, Span};

/// A file of a [`Workspace`](crate::Workspace). No two files on a thread ever have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

/// A place between two bytes of a file. No two that are alive stand at one place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Marker(pub u32);

#[derive(Clone, Copy)]
struct Place {
    file: FileId,
    offset: u32,
}

#[derive(Default)]
struct Table {
    /// By marker.
    places: Vec<Place>,
    vacant: Vec<Marker>,
    /// The name and the text of each file.
    files: HashMap<FileId, (Rc<str>, Rc<str>)>,
    files_so_far: u32,
}

thread_local!(static TABLE: RefCell<Table> = RefCell::default());

impl Table {
    /// A marker of a workspace that is gone, or of another thread, may have none.
    fn place(&self, marker: Marker) -> Option<Place> {
        self.places.get(marker.0 as usize).copied()
    }

    fn order(&self, left: Marker, right: Marker) -> Ordering {
        let name = |file| self.files.get(&file).map(|file| &file.0);
        match (self.place(left), self.place(right)) {
            (Some(left), Some(right)) if left.file == right.file => left.offset.cmp(&right.offset),
            (Some(Place { file: left, .. }), Some(Place { file: right, .. })) => {
                (name(left), left.0).cmp(&(name(right), right.0))
            }
            (left, right) => left.is_some().cmp(&right.is_some()),
        }
    }

    fn offset(&self, marker: Marker) -> u32 {
        self.place(marker).map_or(0, |place| place.offset)
    }
}

impl Marker {
    /// Its offset, on which the running rule now depends.
    #[cold]
    pub fn observe(self) -> usize {
        observe(Placement::Offset, self.0);
        self.offset()
    }

    pub fn offset(self) -> usize {
        TABLE.with_borrow(|table| table.offset(self)) as usize
    }
}

/// In a span of markers this bit is set in `start` and not in `end`, which no range of offsets has.
const MARKED: u32 = 1 << 31;

impl Span {
    /// The file that it lies in, if it comes from a workspace.
    pub fn file(self) -> Option<FileId> {
        let [start, _] = self.markers()?;
        TABLE.with_borrow(|table| Some(table.place(start)?.file))
    }

    fn between(start: Marker, end: Marker) -> Self {
        Span { start: MARKED | start.0, end: end.0 }
    }

    #[inline(always)]
    pub(crate) fn markers(self) -> Option<[Marker; 2]> {
        (self.start & !self.end >= MARKED).then_some([Marker(self.start & !MARKED), Marker(self.end)])
    }

    /// Where it starts in its file.
    pub(crate) fn position(self) -> Option<Position> {
        let (file, start) = (self.file()?, self.start());
        TABLE.with_borrow(|table| Some(Position::of(&table.files.get(&file)?.1, start)))
    }

    #[cold]
    pub(crate) fn to_in_workspace(self, other: Span) -> Span {
        let (Some([start, end]), Some([other_start, other_end])) = (self.markers(), other.markers()) else {
            return Span::from(self.range()).to(other.range().into());
        };
        if self.file() != other.file() {
            return self;
        }
        TABLE.with_borrow(|table| {
            let order = |left: &Marker, right: &Marker| table.order(*left, *right);
            Span::between(
                std::cmp::min_by(start, other_start, order),
                std::cmp::max_by(end, other_end, order),
            )
        })
    }

    #[cold]
    pub(crate) fn cmp_in_workspace(self, other: Span) -> Ordering {
        let (Some(left), Some(right)) = (self.markers(), other.markers()) else {
            return self.markers().is_some().cmp(&other.markers().is_some());
        };
        TABLE.with_borrow(|table| table.order(left[0], right[0]).then_with(|| table.order(left[1], right[1])))
    }
}

/// Says where spans of a workspace start, with one pass over each file. It names all files but the
/// first span's.
pub(crate) fn describe_places(spans: &[Span]) -> Option<Vec<String>> {
    let first = spans.first()?.file()?;
    TABLE.with_borrow(|table| {
        let mut lines = HashMap::default();
        let described = spans.iter().map(|span| {
            let Place { file, offset } = table.place(span.markers()?[0])?;
            let (name, text) = table.files.get(&file)?;
            let position =
                lines.entry(file).or_insert_with(|| LineIndex::new(text)).position(offset as usize);
            Some(if file == first { position.to_string() } else { format!("{name}:{position}") })
        });
        described.collect()
    })
}

/// Markers that go back to the table when this is dropped.
#[derive(Default)]
pub(crate) struct Markers(pub Vec<Marker>);

impl Drop for Markers {
    fn drop(&mut self) {
        // The table is gone if the thread is ending.
        _ = TABLE.try_with(|table| {
            let table = &mut *table.borrow_mut();
            table.vacant.append(&mut self.0);
            if table.vacant.len() == table.places.len() {
                (table.places, table.vacant) = Default::default();
            }
        });
    }
}

/// The text of a file, with its markers.
pub(crate) struct Buffer {
    pub file: FileId,
    pub name: Rc<str>,
    pub text: Rc<str>,
    /// In the order of the text.
    markers: Markers,
}

impl Buffer {
    pub fn new(name: &str) -> Self {
        let (name, text) = (Rc::<str>::from(name), Rc::<str>::from(""));
        let file = TABLE.with_borrow_mut(|table| {
            table.files_so_far += 1;
            table.files.insert(FileId(table.files_so_far), (name.clone(), text.clone()));
            FileId(table.files_so_far)
        });
        Buffer { file, name, text, markers: Markers::default() }
    }

    /// Whether the table has room for a marker at each place of a text.
    pub fn has_room(text: &str) -> bool {
        TABLE.with_borrow(|table| table.places.len() + text.len() < Dependency::PLACEMENTS as usize)
    }

    /// Takes the text after a change. The markers in what it replaces go to `dead`. Returns them, and
    /// those that have moved, as far as they pass the test.
    pub fn change(
        &mut self,
        text: Rc<str>,
        change: Change,
        dead: &mut Markers,
        is_observed: impl Fn(Marker) -> bool,
    ) -> Vec<Marker> {
        self.text = text;
        TABLE.with_borrow_mut(|table| {
            table.files.insert(self.file, (self.name.clone(), self.text.clone()));
            let markers = &mut self.markers.0;
            let [first, after] = [change.start, change.old_end]
                .map(|offset| markers.partition_point(|&marker| table.offset(marker) < offset));
            let last = if change.old_end == change.new_end { after } else { markers.len() };
            for &marker in &markers[first..last] {
                let offset = &mut table.places[marker.0 as usize].offset;
                *offset = change.moved(*offset);
            }
            let observed =
                markers[first..last].iter().copied().filter(|&marker| is_observed(marker)).collect();
            dead.0.extend(markers.drain(first..after));
            observed
        })
    }

    /// Gives up its markers, which values may still hold.
    pub fn retire(mut self, dead: &mut Markers) {
        dead.0.append(&mut self.markers.0);
    }

    pub fn marking(&mut self) -> Marking<'_> {
        let (known, old) = (vec![0; self.text.len() + 1], self.markers.0.len());
        Marking { buffer: self, known, old, asked: Vec::new() }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        _ = TABLE.try_with(|table| table.borrow_mut().files.remove(&self.file));
    }
}

/// Turns offsets into markers. The new ones are put in order when it is dropped.
pub(crate) struct Marking<'b> {
    buffer: &'b mut Buffer,
    /// By offset, its marker plus one if it has been asked for.
    known: Vec<u32>,
    /// How many markers the buffer had before.
    old: usize,
    pub asked: Vec<(u32, Marker)>,
}

impl Marking<'_> {
    pub fn span(&mut self, span: Span) -> Span {
        Span::between(self.marker(span.start), self.marker(span.end))
    }

    #[inline]
    fn marker(&mut self, offset: u32) -> Marker {
        // A filter's token may lie outside the text.
        let offset = offset.min(self.known.len() as u32 - 1);
        self.known[offset as usize].checked_sub(1).map_or_else(|| self.find_or_add(offset), Marker)
    }

    fn find_or_add(&mut self, offset: u32) -> Marker {
        let (place, markers) = (Place { file: self.buffer.file, offset }, &mut self.buffer.markers.0);
        let marker = TABLE.with_borrow_mut(|table| {
            if let Ok(found) =
                markers[..self.old].binary_search_by_key(&offset, |&marker| table.offset(marker))
            {
                return markers[found];
            }
            let marker = table.vacant.pop().unwrap_or(Marker(table.places.len() as u32));
            match table.places.get_mut(marker.0 as usize) {
                Some(vacant) => *vacant = place,
                None => table.places.push(place),
            }
            markers.push(marker);
            marker
        });
        self.known[offset as usize] = marker.0 + 1;
        self.asked.push((offset, marker));
        marker
    }
}

impl Drop for Marking<'_> {
    fn drop(&mut self) {
        let markers = &mut self.buffer.markers.0;
        TABLE.with_borrow(|table| {
            let mut new = markers[self.old..].to_vec();
            new.sort_by_cached_key(|&marker| table.offset(marker));
            // From the back, so that each old marker moves once.
            let mut old = self.old;
            for (earlier, &marker) in new.iter().enumerate().rev() {
                let place =
                    markers[..old].partition_point(|&other| table.offset(other) < table.offset(marker));
                markers.copy_within(place..old, place + earlier + 1);
                (markers[place + earlier], old) = (marker, place);
            }
        });
    }
}
