//! Compiles `sdd!` definitions. Use the macro through `sdd-runtime`:
//!
//! ```
//! sdd_runtime::sdd! {
//!     grammar nest;
//!     syn depth: u32 for N;
//!     N -> "(" N1 ")" { N.depth = N1.depth + 1; }
//!        | "x"        { N.depth = 0; }
//! }
//!
//! assert_eq!(nest::run("((x))").unwrap().depth, 2);
//! ```
//!
//! The passes, in order: `notation` reads the tokens, `lower` makes a plain `grammar` of them,
//! `lr`, `lexer` and `analysis` check and plan it, and `expand` writes the Rust. In
//! rust-analyzer, `editor` takes their place. The passes lie in three crates, which cargo can
//! build side by side.

mod compile;
mod dump;
mod editor;
#[cfg(test)]
mod tests;

use sdd_analysis::{analysis, contract, diagnostic, grammar, iter, lexer, lr, map};
use sdd_expand::expand;
use sdd_notation::{checked, lower, notation, rust};

/// What `sdd_runtime::sdd!` expands to.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    if editor::is_running() { editor::expand(input.into()) } else { compile::compile(input.into()) }.into()
}

/// The rules of one `sdd!` as an editor sees them.
#[doc(hidden)]
#[proc_macro]
pub fn view(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    editor::view(input.into()).unwrap_or_default().into()
}

/// Checks the constants that the runtime must agree on.
#[doc(hidden)]
#[proc_macro]
pub fn contract(_: proc_macro::TokenStream) -> proc_macro::TokenStream {
    contract::assertions().into()
}
