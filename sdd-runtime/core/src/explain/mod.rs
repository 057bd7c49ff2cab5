//! Questions about an evaluation: why a value is what it is, and in which other orders it could go.

mod orders;
mod why;

pub use orders::Orders;
pub use why::Why;
