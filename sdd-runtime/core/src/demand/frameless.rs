//! Most rules run without a frame. Some way down the stack from the latest frame, one gets a frame
//! all the same, so that a cycle soon comes back to one that is open. Measuring that way in bytes
//! takes one comparison, where a count would have to be raised and lowered.

use super::{Definition, Evaluator};
use crate::eval::{CAN_GROW, Floor};

/// A few dozen rules fit into this. Those of a debug build take far more room.
const BYTES: usize = if cfg!(debug_assertions) { 64 << 10 } else { 12 << 10 };
/// Where the stack cannot grow, its addresses say little. There, so many calls run above a driver.
const CALLS: u32 = 32;

/// How far down the stack rules run without a frame.
#[derive(Clone, Copy)]
pub(super) struct Frameless {
    values: Floor,
    calls: Floor,
}

impl Frameless {
    pub const NONE: Frameless = Frameless { values: Floor::PASSED, calls: Floor::PASSED };
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// For a new question, or a new frame.
    #[inline(always)]
    pub(super) fn allow_frameless(&self) {
        let calls = if self.is_traced() { Floor::PASSED } else { Floor::below(BYTES) };
        // The stack grows only at a frame.
        let values = if self.is_careful.get() { Floor::PASSED } else { calls.max(self.floor.get()) };
        self.frameless.set(Frameless { values, calls });
    }

    #[inline(always)]
    pub(super) fn value_needs_frame(&self) -> bool {
        self.frameless.get().values.is_passed()
    }

    #[inline(always)]
    pub(super) fn call_needs_frame(&self) -> bool {
        match CAN_GROW {
            true => self.frameless.get().calls.is_passed(),
            false => self.direct_calls.get() >= CALLS || self.is_traced(),
        }
    }

    /// Applies a rule that has no frame.
    #[inline(always)]
    pub(super) fn run_frameless<T>(&self, rule: impl FnOnce() -> T) -> T {
        if !G::IS_ONCE {
            self.rules_run.set(self.rules_run.get() + 1);
        }
        if CAN_GROW {
            return rule();
        }
        let outer = self.direct_calls.replace(self.direct_calls.get() + 1);
        let outcome = rule();
        self.direct_calls.set(outer);
        outcome
    }
}
