//! The simulator's registers.

use super::decode::Slot;

/// There is one for every [`Slot`], so no index is checked.
pub(super) struct Registers {
    words: [i32; 256],
    floats: [f64; 256],
}

impl Registers {
    pub const ZERO: Self = Registers { words: [0; 256], floats: [0.0; 256] };

    pub fn word(&self, slot: Slot) -> i32 {
        self.words[usize::from(slot.0)]
    }

    pub fn float(&self, slot: Slot) -> f64 {
        self.floats[usize::from(slot.0)]
    }

    pub fn set(&mut self, slot: Slot, value: i32) {
        self.words[usize::from(slot.0)] = value;
    }

    pub fn set_float(&mut self, slot: Slot, value: f64) {
        self.floats[usize::from(slot.0)] = value;
    }
}
