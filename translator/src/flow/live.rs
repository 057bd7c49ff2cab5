//! Live ranges, found one variable at a time by walking back from its uses.

use std::collections::BTreeMap;
use std::ops::Range;

use super::BlockId;
use crate::index::Groups;

/// Blocks that any variable may be followed through, for each access to it.
const OWN_STEPS: usize = 16;
/// Further steps that the variables of a function share, for each access in it.
const SHARED_STEPS: usize = 32;

/// A moment in the code. Instruction `n` reads at `2n` and writes at `2n + 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Point(pub u32);

pub(crate) type Segment = Range<Point>;

impl Point {
    pub fn read(instruction: usize) -> Self {
        Self(2 * instruction as u32)
    }

    pub fn write(instruction: usize) -> Self {
        Self(2 * instruction as u32 + 1)
    }

    pub fn is_write(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn instruction(self) -> usize {
        self.0 as usize / 2
    }
}

/// A read or a write of one variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub block: BlockId,
    pub point: Point,
}

/// For each variable, given its accesses in order, the sorted segments in which it is live.
///
/// Many variables that are live through many blocks would take quadratic time. Past a linear
/// budget such a variable gets `None`, and must be taken to be live everywhere.
pub(crate) fn live_ranges(
    blocks: &[Segment],
    predecessors: &Groups<BlockId>,
    accesses: &Groups<Access>,
) -> Vec<Option<Vec<Segment>>> {
    let mut shared = SHARED_STEPS * accesses.total() + (1 << 16);
    // Entries are marked with their variable, so nothing is cleared in between.
    let mut last_write = vec![(usize::MAX, Point(0)); blocks.len()];
    let mut live_out = vec![usize::MAX; blocks.len()];
    let (mut segments, mut live_in) = (Vec::new(), Vec::new());
    let range = |(var, accesses): (usize, &[Access])| {
        segments.clear();
        live_in.clear();
        for &Access { block, point } in accesses {
            if point.is_write() {
                last_write[block] = (var, point);
            }
            let start = match last_write[block] {
                (writer, written) if writer == var => written,
                _ => {
                    live_in.extend((live_in.last() != Some(&block)).then_some(block));
                    blocks[block].start
                }
            };
            segments.push(start..Point(point.0 + 1));
        }
        let mut own = OWN_STEPS * accesses.len();
        while let Some(block) = live_in.pop() {
            for &from in &predecessors[block] {
                match own.checked_sub(1) {
                    Some(left) => own = left,
                    None => shared = shared.checked_sub(1)?,
                }
                if std::mem::replace(&mut live_out[from], var) == var {
                    continue;
                }
                let (writer, written) = last_write[from];
                let start = if writer == var { written } else { blocks[from].start };
                segments.push(start..blocks[from].end);
                live_in.extend((writer != var).then_some(from));
            }
        }
        merge(&mut segments);
        Some(segments.clone())
    };
    accesses.iter().enumerate().map(range).collect()
}

/// Joins segments that overlap, or that meet where a block begins. So a write always starts a
/// segment, and a value that nothing reads has a segment of one point.
fn merge(segments: &mut Vec<Segment>) {
    segments.sort_by_key(|segment| segment.start);
    segments.dedup_by(|next, last| {
        let joins = next.start < last.end || (next.start == last.end && !next.start.is_write());
        if joins {
            last.end = last.end.max(next.end);
        }
        joins
    });
}

/// The segments in which one register or one variable is taken, each by some `T`.
#[derive(Clone, Debug)]
pub(crate) struct Occupancy<T>(BTreeMap<Point, (Point, T)>);

impl<T: Copy> Occupancy<T> {
    pub fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// One of the holders that overlap `segment`, with the point where it lets go.
    fn overlap(&self, segment: &Segment) -> Option<(Point, T)> {
        let (_, &(end, holder)) = self.0.range(..segment.end).next_back()?;
        (end > segment.start).then_some((end, holder))
    }

    pub fn is_free(&self, segments: &[Segment]) -> bool {
        segments.iter().all(|segment| self.overlap(segment).is_none())
    }

    pub fn take(&mut self, segments: &[Segment], holder: T) {
        self.0.extend(segments.iter().map(|segment| (segment.start, (segment.end, holder))));
    }

    /// The holder whose value is there before an instruction and still needed after it.
    pub fn across(&self, instruction: usize) -> Option<T> {
        let (end, holder) = self.overlap(&(Point::read(instruction)..Point::write(instruction)))?;
        (end > Point::write(instruction)).then_some(holder)
    }

    /// Moves everything over from `other`, unless the two overlap. It costs as the smaller one.
    pub fn absorb(&mut self, other: &mut Self) -> bool {
        let swapped = self.0.len() < other.0.len();
        let (large, small) = if swapped { (&*other, &*self) } else { (&*self, &*other) };
        if small.0.iter().any(|(&start, &(end, _))| large.overlap(&(start..end)).is_some()) {
            return false;
        }
        if swapped {
            std::mem::swap(self, other);
        }
        self.0.extend(std::mem::take(&mut other.0));
        true
    }
}
