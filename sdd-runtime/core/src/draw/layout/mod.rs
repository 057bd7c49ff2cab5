//! Places the cells of a forest in rows, and leads further edges around them.
//!
//! Between two rows lies a gap that holds only edges. Gap `n` is the one above row `n`.

mod route;
mod tidy;

pub use route::{End, Link, Side};

/// The least height of a gap, and the most.
const GAP: [f64; 2] = [34.0, 130.0];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

/// A piece of a path, which starts where the one before has ended.
#[derive(Clone, Copy)]
pub enum Segment {
    Move(Point),
    Line(Point),
    Curve([Point; 3]),
}

/// A box, measured from the point of its top side at which its parent's edge arrives.
pub struct Cell {
    pub left: f64,
    pub right: f64,
    pub height: f64,
    pub children: Vec<usize>,
}

impl Cell {
    pub fn centred(width: f64, height: f64) -> Self {
        Cell { left: width / 2.0, right: width / 2.0, height, children: Vec::new() }
    }

    /// Keeps a place among siblings free, for an edge to pass.
    pub fn spacer() -> Self {
        Cell::centred(16.0, 0.0)
    }

    fn is_spacer(&self) -> bool {
        self.height == 0.0
    }
}

struct Row {
    top: f64,
    bottom: f64,
    cells: Vec<usize>,
}

pub struct Layout {
    cells: Vec<Cell>,
    /// By cell.
    x: Vec<f64>,
    /// By cell.
    depths: Vec<usize>,
    rows: Vec<Row>,
}

/// The least distances between cells.
#[derive(Clone, Copy)]
pub struct Spacing {
    pub across: f64,
    pub down: f64,
}

impl Layout {
    pub fn new(cells: Vec<Cell>, roots: &[usize], spacing: Spacing) -> Self {
        let (mut order, mut depths) = (roots.to_vec(), vec![0; cells.len()]);
        for next in 0..cells.len() {
            let parent = order[next];
            cells[parent].children.iter().for_each(|&child| depths[child] = depths[parent] + 1);
            order.extend(&cells[parent].children);
        }
        let x = tidy::place(&cells, roots, &order, spacing.across);

        let (mut rows, mut top) = (Vec::new(), 0.0);
        for row in order.chunk_by(|&a, &b| depths[a] == depths[b]) {
            let bottom = top + row.iter().map(|&cell| cells[cell].height).fold(0.0, f64::max);
            rows.push(Row { top, bottom, cells: row.to_vec() });
            // Edges that run far sideways need more room to stay apart.
            let reaches = |&cell: &usize| {
                let x = &x;
                cells[cell].children.iter().map(move |&child| (x[child] - x[cell]).abs())
            };
            let reach = row.iter().flat_map(reaches).fold(0.0, f64::max);
            top = bottom + (spacing.down + reach / 9.0).clamp(GAP[0], GAP[1]);
        }
        Layout { cells, x, depths, rows }
    }

    /// The point that a cell is measured from.
    pub fn origin(&self, cell: usize) -> Point {
        Point { x: self.x[cell], y: self.rows[self.depths[cell]].top }
    }

    pub fn depth(&self, cell: usize) -> usize {
        self.depths[cell]
    }

    /// The straight edges from parents to children.
    pub fn branches(&self) -> Vec<Segment> {
        let mut path = Vec::new();
        for (index, cell) in self.cells.iter().enumerate() {
            let Point { x, y } = self.origin(index);
            let (foot, floor) = (y + cell.height, self.rows[self.depths[index]].bottom);
            // Beside a taller neighbour, the edges may have to fork below the row.
            let stays_clear = |&child: &usize| {
                let to = self.origin(child);
                let drift = (to.x - x) * (floor - foot) / (to.y - foot);
                (-cell.left..=cell.right).contains(&drift)
            };
            let mut fork = Point { x, y: foot };
            if !cell.children.iter().all(stays_clear) {
                path.extend([Segment::Move(fork), Segment::Line(Point { x, y: floor })]);
                fork.y = floor;
            }
            for &child in &cell.children {
                path.extend([Segment::Move(fork), Segment::Line(self.origin(child))]);
            }
        }
        path
    }
}
