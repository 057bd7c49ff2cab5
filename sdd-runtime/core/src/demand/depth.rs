//! How many rules may wait for each other on a stack that cannot grow.

/// How many rules may run above a driver.
const STRETCH: usize = 40;

/// How many may run in all, above drivers that stand on each other. In a debug build for wasm32,
/// this takes about 60% of V8's stack.
const DEPTH: usize = 240;

#[derive(Clone, Copy, Default)]
pub(super) struct Driver {
    /// The first frame whose rule runs above it.
    pub first_frame: usize,
    /// How many rules run below it.
    pub depth: usize,
}

impl Driver {
    pub fn is_too_deep(self, frames: usize) -> bool {
        frames > self.first_frame + STRETCH
    }

    /// Whether a further driver can stand on the running rule.
    pub fn has_room(self, frames: usize) -> bool {
        frames > self.first_frame && self.above(frames).depth + STRETCH <= DEPTH
    }

    pub fn above(self, frames: usize) -> Driver {
        Driver { first_frame: frames, depth: self.depth + frames - self.first_frame }
    }
}
