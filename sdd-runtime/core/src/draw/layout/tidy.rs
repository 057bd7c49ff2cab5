//! Tidy trees (Reingold and Tilford): each subtree is placed as close to its left siblings as their
//! outlines allow. Joining two outlines costs the height of the lower, so the whole is linear.

use super::Cell;

/// The left and right edge of each row of a subtree, less `shift`. The deepest row comes first.
#[derive(Default)]
struct Outline {
    rows: Vec<[f64; 2]>,
    shift: f64,
}

impl Outline {
    /// Moves `next` clear of this outline and joins them. Gives the distance moved.
    fn append(&mut self, mut next: Outline, space: f64) -> f64 {
        let shared = self.rows.iter().rev().zip(next.rows.iter().rev());
        let overlaps = shared.map(|(left, right)| left[1] + self.shift + space - right[0] - next.shift);
        let distance = overlaps.reduce(f64::max).unwrap_or(0.0);
        next.shift += distance;
        // The deeper outline is kept, and takes one side from the other.
        let mut side = 1;
        if next.rows.len() > self.rows.len() {
            std::mem::swap(self, &mut next);
            side = 0;
        }
        for (kept, other) in self.rows.iter_mut().rev().zip(next.rows.iter().rev()) {
            kept[side] = other[side] + next.shift - self.shift;
        }
        distance
    }
}

/// The x of each cell. `order` has parents before their children.
pub fn place(cells: &[Cell], roots: &[usize], order: &[usize], space: f64) -> Vec<f64> {
    let mut outlines: Vec<Outline> = cells.iter().map(|_| Outline::default()).collect();
    // Relative to the parent, until the last loop.
    let mut x = vec![0.0; cells.len()];
    let mut join = |siblings: &[usize], outlines: &mut [Outline]| {
        let mut joined = Outline::default();
        for &sibling in siblings {
            x[sibling] = joined.append(std::mem::take(&mut outlines[sibling]), space);
        }
        spread_leaves(cells, siblings, &mut x, space);
        let middle = siblings.last().map_or(0.0, |&last| x[last] / 2.0);
        siblings.iter().for_each(|&sibling| x[sibling] -= middle);
        joined.shift -= middle;
        joined
    };
    for &index in order.iter().rev() {
        let cell = &cells[index];
        let mut outline = join(&cell.children, &mut outlines);
        outline.rows.push([-cell.left - outline.shift, cell.right - outline.shift]);
        outlines[index] = outline;
    }
    join(roots, &mut outlines);
    for &parent in order {
        cells[parent].children.iter().for_each(|&child| x[child] += x[parent]);
    }
    x
}

/// A leaf between two wide subtrees, like the `+` of `E + T`, would cling to the left one.
fn spread_leaves(cells: &[Cell], siblings: &[usize], x: &mut [f64], space: f64) {
    let mut anchor = 0;
    for end in 1..siblings.len() {
        if cells[siblings[end]].children.is_empty() {
            continue;
        }
        for place in (anchor + 1..end).rev() {
            let (first, leaf, next) = (siblings[anchor], siblings[place], siblings[place + 1]);
            let share = (place - anchor) as f64 / (place + 1 - anchor) as f64;
            let even = x[first] + (x[next] - x[first]) * share;
            x[leaf] = even.min(x[next] - cells[next].left - space - cells[leaf].right).max(x[leaf]);
        }
        anchor = end;
    }
}
