//! The graph of stored values, whatever their types: which are up to date, what each has read, and
//! which rules are running.

mod cycles;
mod dependency;
mod graph;
mod invalidate;
mod iteration;
#[cfg(feature = "workspace")]
mod marking;
mod memo;
#[cfg(feature = "workspace")]
mod observer;
mod readers;

pub use cycles::FINAL;
pub use dependency::{Dependency, MemoId, Placement, Read};
pub use graph::{Check, Comparison, Graph};
pub use iteration::{Iteration, ROUNDS};
pub use memo::{Key, Memos, Status};
#[cfg(feature = "workspace")]
pub use observer::{observe, observing};
pub use readers::{make_room, reach};
