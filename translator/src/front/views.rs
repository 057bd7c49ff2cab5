//! What a front end gives to be drawn.

use sdd_runtime::draw::Drawing;

/// The two drawings of a program's annotated tree.
#[derive(Debug)]
#[non_exhaustive]
pub struct Views<'a> {
    /// The textbook's attributes where the textbook has them, and each `gen` with its instruction.
    pub textbook: Drawing<'a>,
    /// Every instance of the definition.
    pub whole: Drawing<'a>,
}
