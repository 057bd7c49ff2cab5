//! The table of tokens.

use sdd_runtime::Token;

use super::table::{Cell, Table};

/// Each token with its place. A keyword or an operator is its own name.
pub(crate) fn tokens<'a>(text: &str, tokens: impl Iterator<Item = &'a Token<'a>>) -> Table {
    let mut table = Table::new(&["line", "column", "token", "lexeme"]);
    let (mut reached, mut line, mut column) = (0, 1, 1);
    for token in tokens {
        for character in text[reached..token.span().start()].chars() {
            (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        reached = token.span().start();
        let lexeme = Cell::text(token.lexeme().trim_end_matches('\n'));
        table.push(vec![Cell::Number(line), Cell::Number(column), Cell::text(token.name()), lexeme]);
    }
    table
}
