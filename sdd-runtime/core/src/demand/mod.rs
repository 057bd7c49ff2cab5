//! Evaluation on demand. The macro writes a typed function for each attribute. This stores their
//! values, finds cycles, and after an edit computes only what has changed.

mod access;
mod bounds;
mod calls;
mod collection;
mod column;
mod depth;
mod document;
mod driver;
mod edit;
mod evaluate;
mod evaluator;
mod follow;
mod forest;
mod frameless;
mod graft;
#[cfg(feature = "workspace")]
mod hubs;
#[cfg(feature = "workspace")]
mod inheritance;
mod instance;
mod lent;
mod linked;
mod lock;
#[cfg(feature = "workspace")]
mod merge;
mod pages;
#[cfg(feature = "workspace")]
mod parked;
#[cfg(feature = "workspace")]
mod program;
mod question;
mod record;
mod remote;
mod sites;
mod steps;
mod stop;
mod stored;
mod upkeep;
mod vacancies;
mod value;

use std::fmt::Debug;

pub use access::Access;
pub use bounds::*;
pub use calls::{Callee, Calls, Signature};
pub use collection::{Contributions, Nodes, targets};
pub use column::{Column, Columns, Source, Table};
pub use document::Document;
pub use evaluator::Evaluator;
pub use follow::{AtHand, Followed, Targets};
pub use graft::Draft;
pub use instance::Bottom;
pub use linked::LinkedTree;
pub use lock::Fixed;
pub use record::Subject;
pub use remote::*;
pub use stop::Stop;
pub use value::{AnyClone, CloneOf, Cloned, Held, Outcome, Shared, Storage, Values, owned};

#[cfg(feature = "workspace")]
pub(crate) use merge::Merge;

use crate::memos::Key;
use crate::schema::Semantics;

/// A grammar, as the evaluator sees it.
pub trait Definition<'src>: Sized {
    /// The value of any token.
    type Token: Clone + 'src;
    /// The value of any attribute.
    type Value: Debug;
    /// The grammar's `error` type.
    type Failure;
    /// A [`Table`] for each type of value, and [`Calls`] for each signature.
    type Tables: Default;
    /// A `RefCell` if rules compute trees, and otherwise [`Fixed`].
    type Lock<T>: lock::Lock<T>;
    /// Whether it is for `run` and `eval`, which ask one question. They record no edges, and move a
    /// value that has one reader. The rules are compiled apart for them, without the tests for the rest.
    const IS_ONCE: bool;
    /// Whether a rule needs a node's index in its list.
    const COUNTS_ELEMENTS: bool;
    /// The rules.
    const SEMANTICS: &'static Semantics;

    /// As [`Table::stop_lending`], for each.
    fn stop_lending(tables: &mut Self::Tables, nodes: usize);
    /// One of the tables.
    fn table<'a>(tables: &'a Self::Tables, number: u16) -> &'a dyn AnyTable<'src, Self>;
}

/// What can be done with a stored value without knowing its type.
pub trait AnyTable<'src, G: Definition<'src>> {
    /// What it is the value of.
    fn subject(&self, key: Key) -> Subject;
    /// Brings it up to date.
    fn force(&self, evaluator: &Evaluator<'src, G>, key: Key) -> Result<(), Stop>;
    /// Asks another evaluator for the same.
    fn replay(&self, copy: &Evaluator<'src, G>, key: Key) -> Result<(), Stop>;
    /// Drops it.
    fn forget(&self, key: Key);
    /// A clone of it.
    fn value(&self, key: Key) -> Option<G::Value>;
    /// A clone of its arguments.
    fn arguments(&self, key: Key) -> Option<G::Value>;
    /// Whether the table's values are those of calls.
    fn has_calls(&self) -> bool;
}
