//! Leads an edge between any two cells without touching a third. It bends only in the gaps, and
//! passes rows in a vertical lane that is free in all of them.

use std::collections::BTreeMap;

use super::{Layout, Point, Row, Segment};

/// How far a lane keeps from a cell.
const CLEARANCE: f64 = 11.0;
/// The usual distance between lanes, and between the ends of edges on one side.
const PITCH: f64 = 11.0;
/// Finding lanes is cubic at worst. After looking at so many stretches, the rest pass outside everything.
const MAX_EFFORT: usize = 500_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Top,
    Bottom,
}

/// Where an edge may meet a cell.
#[derive(Clone, Copy)]
pub struct End {
    pub cell: usize,
    pub side: Side,
    /// Ends with one number share the stretch of the side that `middle` and `width` describe.
    pub anchor: usize,
    pub middle: f64,
    pub width: f64,
    /// Whether ends keep the order of their links, though edges then cross.
    pub ordered: bool,
}

pub struct Link {
    pub ends: [End; 2],
    /// Whether to run straight down where nothing is in the way.
    pub straight: bool,
}

/// A point on the top or bottom of a row.
#[derive(Clone, Copy)]
struct Mouth {
    point: Point,
    side: Side,
}

impl Layout {
    /// A path for each link.
    pub fn route(&self, links: &[Link]) -> Vec<Vec<Segment>> {
        let lanes = self.lanes(links);
        let ports = self.ports(links, &lanes);
        links.iter().zip(lanes).zip(ports).map(|((link, lane), ports)| self.path(link, lane, ports)).collect()
    }

    fn gap(&self, end: End) -> usize {
        self.depths[end.cell] + usize::from(end.side == Side::Bottom)
    }

    fn middle(&self, end: End) -> f64 {
        self.x[end.cell] + end.middle
    }

    /// For each link that passes a row, the x at which it does.
    fn lanes(&self, links: &[Link]) -> Vec<Option<f64>> {
        let around = |&cell: &usize| {
            [
                self.x[cell] - self.cells[cell].left - CLEARANCE,
                self.x[cell] + self.cells[cell].right + CLEARANCE,
            ]
        };
        let blocked =
            |row: &Row| row.cells.iter().filter(|&&cell| !self.cells[cell].is_spacer()).map(around).collect();
        let mut taken: Vec<Vec<_>> = self.rows.iter().map(blocked).collect();
        let passed = |link: &Link| {
            let [from, to] = link.ends.map(|end| self.gap(end));
            from.min(to)..from.max(to)
        };
        // Short edges choose first, so that long ones go around them.
        let mut order: Vec<_> = (0..links.len()).filter(|&link| !passed(&links[link]).is_empty()).collect();
        order.sort_by_key(|&link| passed(&links[link]).len());
        let mut lanes = vec![None; links.len()];
        order.retain(|&link| !(links[link].straight && self.is_in_sight(links[link].ends, &taken)));
        let (mut order, mut effort) = (order.into_iter(), 0);
        for index in order.by_ref() {
            let (rows, [from, to]) = (&mut taken[passed(&links[index])], links[index].ends);
            let stretches = rows.concat();
            effort += stretches.len();
            let x = nearest_free(stretches, f64::midpoint(self.middle(from), self.middle(to)));
            rows.iter_mut().for_each(|row| block(row, [x - PITCH, x + PITCH]));
            lanes[index] = Some(x);
            if effort > MAX_EFFORT {
                break;
            }
        }
        let outside = taken.iter().flatten().map(|stretch| stretch[1]).fold(0.0, f64::max);
        (0..).zip(order).for_each(|(place, index)| lanes[index] = Some(outside + PITCH * f64::from(place)));
        lanes
    }

    /// Whether a straight line down from one end to the other misses what is taken in the rows between.
    fn is_in_sight(&self, [from, to]: [End; 2], taken: &[Vec<[f64; 2]>]) -> bool {
        let (first, last) = (self.gap(from), self.gap(to));
        let (top, bottom) = (self.rows[self.depths[from.cell]].bottom, self.rows[self.depths[to.cell]].top);
        let x_at =
            |y: f64| self.middle(from) + (self.middle(to) - self.middle(from)) * (y - top) / (bottom - top);
        let misses = |row: usize| {
            let (enter, leave) = (x_at(self.rows[row].top), x_at(self.rows[row].bottom));
            taken[row].iter().all(|&[left, right]| enter.max(leave) <= left || right <= enter.min(leave))
        };
        first < last && (first..last).all(misses)
    }

    /// The x of both ends of each link. Ends on one anchor fan out towards where they lead.
    fn ports(&self, links: &[Link], lanes: &[Option<f64>]) -> Vec<[f64; 2]> {
        let mut anchors: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, link) in links.iter().enumerate() {
            for (which, end) in link.ends.iter().enumerate() {
                let other = link.ends[1 - which];
                let across = lanes[index].unwrap_or_else(|| self.middle(other)) - self.middle(*end);
                // An arch stays close to its row, so it lies outside the others, a short one most of all.
                let is_arch = lanes[index].is_none() && other.side == end.side;
                let rank = match (end.ordered, is_arch) {
                    (true, _) => 0.0,
                    (false, true) => (1.0 + across.abs().recip()).copysign(across),
                    (false, false) => across / (1.0 + across.abs()),
                };
                anchors.entry((end.anchor, end.side)).or_default().push((rank, index, which));
            }
        }
        let mut ports = vec![[0.0; 2]; links.len()];
        for mut ends in anchors.into_values() {
            ends.sort_by(|a, b| a.0.total_cmp(&b.0));
            let count = ends.len() as f64;
            for (place, (_, index, which)) in (0..).zip(ends) {
                let end = links[index].ends[which];
                let offset = (f64::from(place) - (count - 1.0) / 2.0) * PITCH.min(end.width / count);
                ports[index][which] = self.middle(end) + offset;
            }
        }
        ports
    }

    fn mouth(&self, row: usize, side: Side, x: f64) -> Mouth {
        let y = if side == Side::Top { self.rows[row].top } else { self.rows[row].bottom };
        Mouth { point: Point { x, y }, side }
    }

    fn path(&self, link: &Link, lane: Option<f64>, ports: [f64; 2]) -> Vec<Segment> {
        let [(start, from), (finish, to)] = [0, 1].map(|which| {
            let End { cell, side, .. } = link.ends[which];
            let depth = if side == Side::Top { 0.0 } else { self.cells[cell].height };
            let on_cell = Point { x: ports[which], y: self.origin(cell).y + depth };
            (on_cell, self.mouth(self.depths[cell], side, ports[which]))
        });
        let mut path = vec![Segment::Move(start)];
        if start != from.point {
            path.push(Segment::Line(from.point));
        }
        match lane {
            None if link.straight && from.side != to.side => path.push(Segment::Line(to.point)),
            None => path.push(bend(from, to)),
            Some(x) => {
                let [first, last] = link.ends.map(|end| self.gap(end));
                let upper = self.mouth(first.min(last), Side::Top, x);
                let lower = self.mouth(first.max(last) - 1, Side::Bottom, x);
                let (enter, leave) = if first < last { (upper, lower) } else { (lower, upper) };
                path.extend([bend(from, enter), Segment::Line(leave.point), bend(leave, to)]);
            }
        }
        if finish != to.point {
            path.push(Segment::Line(finish));
        }
        path
    }
}

/// A curve through one gap: an S from one row to the next, or an arch that returns to its row.
fn bend(from: Mouth, to: Mouth) -> Segment {
    let (across, down) = (to.point.x - from.point.x, to.point.y - from.point.y);
    let rise = if from.side == to.side { (20.0 + across.abs() / 9.0).min(42.0) } else { down.abs() * 0.5 };
    let control = |Mouth { point, side }, lean: f64| Point {
        x: point.x + lean.clamp(-rise, rise),
        y: if side == Side::Top { point.y - rise } else { point.y + rise },
    };
    Segment::Curve([control(from, across / 8.0), control(to, -across / 8.0), to.point])
}

/// Adds a stretch to a row, and merges those that overlap so that many lanes stay one stretch.
fn block(row: &mut Vec<[f64; 2]>, mut stretch: [f64; 2]) {
    row.retain(|&[left, right]| {
        let overlaps = left < stretch[1] && stretch[0] < right;
        if overlaps {
            stretch = [left.min(stretch[0]), right.max(stretch[1])];
        }
        !overlaps
    });
    row.push(stretch);
}

/// The x nearest to `wish` that is inside none of the stretches.
fn nearest_free(mut stretches: Vec<[f64; 2]>, wish: f64) -> f64 {
    stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut run = [f64::NEG_INFINITY; 2];
    for [left, right] in stretches {
        if left < run[1] {
            run[1] = run[1].max(right);
        } else if left < wish {
            run = [left, right];
        } else {
            break;
        }
    }
    if wish >= run[1] {
        wish
    } else if wish - run[0] < run[1] - wish - 1.0 {
        run[0]
    } else {
        run[1]
    }
}
