//! `run` beside recursive descent over logos, on 20 MB of calculator input.

use fastrand::Rng;
use logos::Logos;
use sdd_runtime::sdd;

use crate::compare;

sdd! {
    #[s_attributed]
    grammar calc;

    skip r"[ \n]+";
    token num: i64 = "[0-9]+";

    syn val: i64 for E, T, F;

    E -> E1 "+" T   { E.val = E1.val.wrapping_add(T.val); }
       | T          { E.val = T.val; }
    T -> T1 "*" F   { T.val = T1.val.wrapping_mul(F.val); }
       | F          { T.val = F.val; }
    F -> "(" E ")"  { F.val = E.val; }
       | num        { F.val = num.val; }
}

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

fn operand(text: &mut String, rng: &mut Rng, depth: u32) {
    if depth == 0 || rng.u8(..4) > 0 {
        return text.push_str(&rng.u32(..1000).to_string());
    }
    text.push('(');
    operand(text, rng, depth - 1);
    for _ in 0..rng.u8(1..4) {
        text.push_str(if rng.bool() { " + " } else { " * " });
        operand(text, rng, depth - 1);
    }
    text.push(')');
}

pub fn rows() {
    let (mut text, mut rng) = (String::from("1"), Rng::with_seed(1));
    while text.len() < 20_000_000 {
        text.push_str(if rng.bool() { " + " } else { " * " });
        operand(&mut text, &mut rng, 8);
    }
    compare(
        "run, calculator, 20 MB",
        || calc::run(&text).ok().map(|output| output.val),
        || Descent::run(&text),
    );
}
