//! All of `sdd-runtime` but `sdd!`, so that cargo can build it beside the macro. Use it through that crate.

#![warn(missing_docs)]
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

#[cfg(feature = "workspace")]
mod change;
mod code;
mod contract;
#[cfg(feature = "std")]
mod demand;
#[cfg(feature = "draw")]
pub mod draw;
mod error;
mod eval;
mod explain;
mod graph;
#[cfg(feature = "lsp")]
pub mod lsp;
#[cfg(feature = "workspace")]
mod marker;
#[cfg(feature = "std")]
mod memos;
mod node;
mod parser;
mod schema;
mod sort;
mod span;
mod tree;
#[cfg(feature = "workspace")]
mod workspace;

pub use code::{Code, CodeIter};
#[cfg(feature = "std")]
pub use demand::Shared;
pub use error::{Error, ErrorKind, Repair};
pub use explain::{Orders, Why};
pub use graph::{Annotated, Cycle, Evaluated, Instance, InstanceKind, Node, Rule};
#[cfg(feature = "workspace")]
pub use marker::FileId;
pub use parser::{Recovered, Spanned, Token};
pub use schema::{Grammar, Properties};
pub use span::{LineIndex, Position, Span};
pub use tree::{AnyRef, Nonterminal, Ref, Subtree};
#[cfg(feature = "workspace")]
pub use workspace::{EditError, Language, Workspace};

/// Everything that generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use crate::__sdd_verbatim as verbatim;
    pub use crate::__sdd_with_std as with_std;
    pub use crate::__sdd_with_workspace as with_workspace;
    pub use crate::code::append;
    #[cfg(feature = "std")]
    pub use crate::demand::*;
    pub use crate::eval::*;
    pub use crate::graph::{
        Arguments, Formatted, Opaque, Show, Shown, annotate, attribute, cycle, evaluated,
    };
    pub use crate::parser::{
        Ascent, ByLogos, ByTable, Cells, Classified, Conversion, Convert, DefaultOf, Entry, ForErrors, Group,
        InContext, Input, LexError, Lexed, Lookahead, LrRule, Packed, Pattern, Ragged, Reduce, Reduced, Role,
        Scanner, Scans, Supplied, Tables, Terminals, WithDefault, WithoutDefault, ascended, ascent, convert,
        extend, filtered, parse, recover, repair, run, tokens,
    };
    pub use crate::schema::*;
    pub use crate::tree::{Builder, Cursor, NodeId, Operands, Tree};
    pub use crate::{
        Annotated, AnyRef, Cycle, Error, Evaluated, Node, Nonterminal, Recovered, Ref, Span, Spanned,
        Subtree, Token,
    };
    #[cfg(feature = "workspace")]
    pub use crate::{
        Language,
        parser::{Parser, Text},
    };
    pub use alloc::string::String;
    pub use alloc::vec;
    pub use alloc::vec::Vec;
    pub use core::clone::Clone;
    pub use core::convert::Infallible;
    pub use core::iter::IntoIterator;
    pub use core::option::Option::{self, None, Some};
    pub use core::primitive::{bool, str, usize};
    pub use core::result::Result::{self, Err, Ok};
    pub use logos;

    pub mod contract {
        pub use crate::contract::*;
    }
}

/// Confines a syntax error in a half-typed rule to that rule.
#[doc(hidden)]
#[macro_export]
macro_rules! __sdd_verbatim {
    ($rule:tt) => {
        $rule
    };
}

/// Keeps the items that need the standard library. The macro cannot see this crate's features.
#[cfg(feature = "std")]
#[doc(hidden)]
#[macro_export]
macro_rules! __sdd_with_std {
    ($needed:tt $($items:tt)*) => { $($items)* };
}

/// Leaves out the items that need the standard library.
#[cfg(not(feature = "std"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __sdd_with_std {
    (false $($items:tt)*) => {};
    (true $($items:tt)*) => {
        ::core::compile_error!(
            "this grammar is evaluated on demand, which needs sdd-runtime's feature `std`"
        );
    };
}

/// Keeps the items for workspaces.
#[cfg(feature = "workspace")]
#[doc(hidden)]
#[macro_export]
macro_rules! __sdd_with_workspace {
    ($($items:tt)*) => { $($items)* };
}

/// Leaves out the items for workspaces.
#[cfg(not(feature = "workspace"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __sdd_with_workspace {
    ($($items:tt)*) => {};
}
