//! A definition after all passes but the last: what `expand` writes its Rust from.

use crate::analysis::Analysis;
use crate::grammar::Grammar;
use crate::rust::Rust;
use crate::{lexer, lr};

pub struct Checked {
    pub grammar: Grammar,
    pub rust: Rust,
    pub analysis: Analysis,
    pub parser: Option<lr::Parser>,
    pub lexer: Option<lexer::Lexer>,
    /// Without this, the expansion has the module's items but no evaluator behind them.
    pub is_sound: bool,
    /// It has no rules, and only an editor sees it.
    pub is_outline: bool,
}

impl Checked {
    pub fn outline(grammar: Grammar, rust: Rust) -> Self {
        let analysis = Analysis::default();
        Checked { grammar, rust, analysis, parser: None, lexer: None, is_sound: false, is_outline: true }
    }
}
