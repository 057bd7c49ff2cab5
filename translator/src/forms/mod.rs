//! The intermediate forms of section 6.1 and 6.2, and variants of the three-address code.
//!
//! The variants never change what a program does.

mod dag;
mod fall_through;
mod quads;
mod sharing;
mod symbols;
mod table;
mod temps;
mod tokens;
mod tree;
mod triples;

pub use fall_through::fall_through;
pub use quads::quads;
pub use sharing::share_subexpressions;
pub(crate) use symbols::{SymbolTables, variables};
pub(crate) use table::Cell;
pub use table::Table;
pub(crate) use temps::keep_locals;
pub use temps::reuse_temps;
pub(crate) use tokens::tokens;
pub use tree::SyntaxTree;
pub(crate) use tree::{Builder, Kind, NodeId};
pub use triples::{indirect_triples, triples};
