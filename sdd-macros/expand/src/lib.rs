//! Writes the Rust for `sdd-macros`. Nothing here is stable.

pub mod expand;

use sdd_analysis::{analysis, contract, diagnostic, grammar, index, iter, lexer, lr, map, sort};
use sdd_notation::{checked, notation, rust};
