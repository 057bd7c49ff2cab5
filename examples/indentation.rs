//! Blocks by indentation, as in Python. A filter between the lexer and the parser turns the blanks
//! at the start of each line into `indent` and `dedent`, which have no regex.

#[path = "helpers/runner.rs"]
mod runner;

use sdd_runtime::{Error, Token, sdd};

fn indentation<'src>(text: &'src str, tokens: Vec<Token<'src>>) -> Vec<Token<'src>> {
    let (mut levels, mut filtered) = (vec![0], Vec::new());
    for line in tokens.split(|token| token.name() == "newline").filter(|line| !line.is_empty()) {
        let (start, end) = (line[0].span().start(), line[line.len() - 1].span().end());
        let width = text[..start].bytes().rev().take_while(|&byte| byte == b' ').count();
        if Some(&width) > levels.last() {
            levels.push(width);
            filtered.push(Token::named("indent", start..start));
        } else if !levels.contains(&width) {
            filtered.push(Token::invalid("no block starts in this column", start..start));
        }
        while levels.pop_if(|level| *level > width).is_some() {
            filtered.push(Token::named("dedent", start..start));
        }
        filtered.extend(line.iter().copied().chain([Token::named("newline", end..end)]));
    }
    filtered.extend(levels[1..].iter().map(|_| Token::named("dedent", text.len()..text.len())));
    filtered
}

sdd! {
    /// Writes the blocks with braces.
    #[s_attributed]
    #[filter(indentation)]
    pub grammar blocks;

    skip "[ \r]+|#.*";
    token id = "[a-z]+";
    #[name("the end of the line")]
    token newline = "\n";
    #[name("an indented block")]
    token indent;
    #[name("the end of the block")]
    token dedent;

    syn text: String for P, S;

    P -> S*                                    { P.text = S.text.join(" "); }
    S -> id newline                            { S.text = format!("{id.lexeme};"); }
       | "if" id ":" newline indent S1+ dedent { S.text = format!("if {id.lexeme} {{ {} }}", S1.text.join(" ")); }
}

pub const SAMPLE: &str = "if a:\n    b\n\n    if c:  # nested\n        d\ne\n";

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(blocks::run(input)?.text)
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
