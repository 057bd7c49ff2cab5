//! The calculator in LALRPOP, over logos.

use logos::Logos;

lalrpop_util::lalrpop_mod!(parser, "/calculator.rs");

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \n]+")]
pub enum Token {
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(i64),
    #[token("+")]
    Plus,
    #[token("*")]
    Times,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

pub fn run(text: &str) -> Option<i64> {
    let tokens = Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    parser::EParser::new().parse(tokens).ok()
}
