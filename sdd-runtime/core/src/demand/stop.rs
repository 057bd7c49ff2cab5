//! Why a value cannot be had.

use crate::error::Error;
use crate::memos::MemoId;

/// How many calls with arguments may wait for each other. Only those can recurse without end.
pub(super) const CALLS: u32 = 1 << 17;

/// Says that a value cannot be had. The evaluator knows why.
pub struct Stop(pub(super) ());

/// Why evaluation has stopped.
pub(super) enum Reason<E> {
    Error(Error<E>),
    /// This memo needs itself.
    Cycle(MemoId),
    Unsettled(MemoId),
    /// The latest frame is one too many.
    Limit,
    /// The latest frame has no room on the stack.
    Deferred,
}
