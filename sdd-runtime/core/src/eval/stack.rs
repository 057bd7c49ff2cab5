//! Lets visits recurse as deeply as the tree, by going on in stack segments from the heap.
//!
//! Plain recursion keeps attributes in registers and lets the processor predict returns, which an
//! explicit stack of frames would not. Its price is one comparison a visit.

use alloc::vec::Vec;

/// How much of the caller's stack the visits may use.
const CALLER_SHARE: usize = 32 << 10;
/// What is left for rules at the end of a segment: as much as a main thread has on Linux and macOS.
const RESERVE: usize = 8 << 20;
/// Segments double from here. Pages that are never touched cost nothing.
const FIRST_SEGMENT: usize = 16 << 20;
const LARGEST_SEGMENT: usize = 256 << 20;

pub use segment::CAN_GROW;

/// The bound of the stack in use, and the segments that are free.
pub struct Stack {
    pub(crate) floor: Floor,
    /// Kept for reuse, since a wide tree can cross the end of a segment at every node.
    spare: Vec<segment::Segment>,
    next_size: usize,
}

#[inline(always)]
fn here() -> usize {
    let probe = 0u8;
    (&raw const probe).addr()
}

/// An address on the stack, which grows downwards.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Floor(usize);

impl Floor {
    #[cfg(feature = "std")]
    pub const PASSED: Floor = Floor(usize::MAX);

    #[inline(always)]
    pub fn below(room: usize) -> Self {
        Floor(here().saturating_sub(room))
    }

    #[inline(always)]
    pub fn is_passed(self) -> bool {
        here() < self.0
    }
}

impl Default for Stack {
    fn default() -> Self {
        Stack { floor: Floor::below(CALLER_SHARE), spare: Vec::new(), next_size: FIRST_SEGMENT }
    }
}

impl Stack {
    /// Whether the next visit must go through [`grow`].
    #[inline(always)]
    pub fn is_low(&self) -> bool {
        self.floor.is_passed()
    }

    /// Starts again on the caller's stack.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn restart(&mut self) {
        self.floor = Floor::below(CALLER_SHARE);
    }

    /// Gives back the segments of an unusually deep recursion.
    #[cfg(feature = "std")]
    #[inline]
    pub(crate) fn shrink(&mut self) {
        if self.next_size > 2 * FIRST_SEGMENT {
            *self = Stack::default();
        }
    }

    fn take_segment(&mut self) -> segment::Segment {
        self.spare.pop().unwrap_or_else(|| {
            let size = self.next_size;
            self.next_size = LARGEST_SEGMENT.min(2 * size);
            segment::Segment::new(size)
        })
    }
}

/// What has a [`Stack`].
pub trait HasStack {
    /// Lends it.
    fn with_stack<R>(&mut self, work: impl FnOnce(&mut Stack) -> R) -> R;
}

/// Runs a visit on another segment.
#[cold]
#[inline(never)]
pub fn grow<V: HasStack, R>(visitor: &mut V, visit: impl FnOnce(&mut V) -> R) -> R {
    let (floor, mut segment) = visitor.with_stack(|stack| (stack.floor, stack.take_segment()));
    let room = segment.size - RESERVE;
    let (mut visit, mut result) = (Some(visit), None);
    segment.run(&mut || {
        visitor.with_stack(|stack| stack.floor = Floor::below(room));
        result = visit.take().map(|visit| visit(visitor));
    });
    visitor.with_stack(|stack| {
        stack.floor = floor;
        stack.spare.push(segment);
    });
    result.expect("the segment ran the visit")
}

#[cfg(all(
    feature = "std",
    any(
        all(unix, any(target_arch = "aarch64", target_arch = "riscv64")),
        all(any(unix, windows), target_arch = "x86_64")
    )
))]
mod segment {
    use corosensei::stack::DefaultStack;

    /// Whether this target can switch stacks. Where it cannot, `eval` uses the dependency graph.
    pub const CAN_GROW: bool = true;

    pub struct Segment {
        pub size: usize,
        memory: DefaultStack,
    }

    impl Segment {
        pub fn new(size: usize) -> Self {
            Segment { size, memory: DefaultStack::new(size).expect("out of memory for a deep tree") }
        }

        pub fn run(&mut self, work: &mut dyn FnMut()) {
            corosensei::on_stack(&mut self.memory, work);
        }
    }
}

#[cfg(not(all(
    feature = "std",
    any(
        all(unix, any(target_arch = "aarch64", target_arch = "riscv64")),
        all(any(unix, windows), target_arch = "x86_64")
    )
)))]
mod segment {
    /// Whether this target can switch stacks. Where it cannot, `eval` uses the dependency graph.
    pub const CAN_GROW: bool = false;

    pub struct Segment {
        pub size: usize,
    }

    impl Segment {
        pub fn new(size: usize) -> Self {
            Segment { size }
        }

        pub fn run(&mut self, _: &mut dyn FnMut()) {
            unreachable!("no visit runs unless `CAN_GROW`")
        }
    }
}
