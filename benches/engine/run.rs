//! `run` beside recursive descent over logos, on 20 MB of calculator input.

use logos::Logos;

use crate::compare;
use crate::inputs::{arithmetic, calc};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \n]+")]
enum Token {
    #[regex("[0-9]+")]
    Num,
    #[token("+")]
    Plus,
    #[token("*")]
    Times,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

struct Descent<'src> {
    lexer: logos::Lexer<'src, Token>,
    next: Option<Result<Token, ()>>,
}

impl Descent<'_> {
    fn run(text: &str) -> Option<i64> {
        let mut lexer = Token::lexer(text);
        let mut parser = Descent { next: lexer.next(), lexer };
        parser.sum().filter(|_| parser.next.is_none())
    }

    fn take(&mut self, token: Token) -> bool {
        let fits = self.next == Some(Ok(token));
        if fits {
            self.next = self.lexer.next();
        }
        fits
    }

    fn sum(&mut self) -> Option<i64> {
        let mut sum = self.product()?;
        while self.take(Token::Plus) {
            sum = sum.wrapping_add(self.product()?);
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<i64> {
        let mut product = self.factor()?;
        while self.take(Token::Times) {
            product = product.wrapping_mul(self.factor()?);
        }
        Some(product)
    }

    fn factor(&mut self) -> Option<i64> {
        let lexeme = self.lexer.slice();
        if self.take(Token::Num) {
            return lexeme.parse().ok();
        }
        self.take(Token::Open).then(|| self.sum())?.filter(|_| self.take(Token::Close))
    }
}

pub fn rows() {
    let text = arithmetic(20_000_000);
    compare(
        "run, calculator, 20 MB",
        || calc::run(&text).ok().map(|output| output.val),
        || Descent::run(&text),
    );
}
