//! The definition itself: one aspect for each concern, put together into one grammar.

mod arrays;
mod booleans;
mod checks;
mod declarations;
mod expressions;
mod functions;
mod initialisers;
mod jumps;
mod statements;
pub(super) mod syntax;
mod types;

use std::ops::Add;

use sdd_runtime::{Code, Span, code, sdd};

use super::calls::Argument;
use super::context::Context;
use super::emitter::{Addr, Mark};
use super::functions::Heading;
use super::initialisers::{Filler, LOST, Object, Part};
use super::jumps::{Case, Named, Target, check_cases};
use super::literals;
use super::places::{Base, Columns, Place, Subscript, Want};
use super::scopes::{Meaning, ScopeKind, Symbol, SymbolId};
use super::storage::Declared;
use super::types::{Field, Length, Type};
use super::values::{NOWHERE, unary};
use crate::front::operators::{binary, relation};
use crate::front::{Errors, error, require};
use crate::tac::{self, BinaryOp, Callee, Const, FunctionId, Instr, Label, Op, Operand};

sdd! {
    /// The Dragon language, translated to three-address code in one pass over the parse tree.
    #[one_pass]
    pub grammar dragon;

    context cx: Context<'src>;

    with syntax::syntax, types::types, declarations::declarations, initialisers::initialisers,
        functions::functions, expressions::expressions, arrays::arrays, booleans::booleans,
        statements::statements, jumps::jumps, checks::checks;
}
