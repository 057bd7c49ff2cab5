//! A parser for PicoJava without sdd: logos and recursive descent. It takes only correct syntax.

use std::ops::Range;

use logos::Logos;

#[derive(Clone, Copy, PartialEq)]
pub struct DeclId(pub u32);

#[derive(Clone, Copy)]
pub struct UseId(pub u32);

#[derive(Clone, Copy)]
pub struct BlockId(pub u32);

/// The uses in `a.b.c`, which are numbered in a row. `true` and `false` have none.
pub type Path = Range<u32>;

pub enum Stmt {
    Declare(DeclId),
    Assign(Path, Path),
    While(Path, BlockId),
}

#[derive(Clone, Copy)]
pub enum Shape {
    Class(Option<UseId>, BlockId),
    Boolean,
    Object(UseId),
}

pub struct Decl<'src> {
    pub name: &'src str,
    pub start: usize,
    pub shape: Shape,
}

/// Uses are in source order. Blocks are in preorder, so the program is the first.
#[derive(Default)]
pub struct Ast<'src> {
    pub blocks: Vec<Vec<Stmt>>,
    pub decls: Vec<Decl<'src>>,
    pub uses: Vec<&'src str>,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"\s+")]
enum Token {
    #[token("class")]
    Class,
    #[token("extends")]
    Extends,
    #[token("boolean")]
    Boolean,
    #[token("while")]
    While,
    #[token("true")]
    #[token("false")]
    Truth,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Id,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(".")]
    Dot,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
}

struct Parser<'src> {
    lexer: logos::Lexer<'src, Token>,
    next: Option<Token>,
    ast: Ast<'src>,
}

pub fn parse(text: &str) -> Ast<'_> {
    let mut parser = Parser { lexer: Token::lexer(text), next: None, ast: Ast::default() };
    parser.advance();
    parser.block();
    assert_eq!(parser.next, None);
    parser.ast
}

impl<'src> Parser<'src> {
    fn advance(&mut self) {
        self.next = self.lexer.next().map(|token| token.expect("a token"));
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.next == Some(token);
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: Token) -> &'src str {
        let lexeme = self.lexer.slice();
        assert!(self.eat(token), "expected {token:?}");
        lexeme
    }

    fn block(&mut self) -> BlockId {
        let index = self.ast.blocks.len();
        self.ast.blocks.push(Vec::new());
        while !matches!(self.next, None | Some(Token::CloseBrace)) {
            let stmt = self.stmt();
            self.ast.blocks[index].push(stmt);
        }
        BlockId(index as u32)
    }

    fn braces(&mut self) -> BlockId {
        self.expect(Token::OpenBrace);
        let block = self.block();
        self.expect(Token::CloseBrace);
        block
    }

    fn name(&mut self) -> UseId {
        let name = self.expect(Token::Id);
        self.ast.uses.push(name);
        UseId(self.ast.uses.len() as u32 - 1)
    }

    fn path(&mut self) -> Path {
        let start = self.ast.uses.len() as u32;
        if !self.eat(Token::Truth) {
            self.name();
            while self.eat(Token::Dot) {
                self.name();
            }
        }
        start..self.ast.uses.len() as u32
    }

    fn stmt(&mut self) -> Stmt {
        let start = self.lexer.span().start;
        if self.eat(Token::While) {
            self.expect(Token::Open);
            let condition = self.path();
            self.expect(Token::Close);
            return Stmt::While(condition, self.braces());
        }
        let (name, shape);
        if self.eat(Token::Class) {
            name = self.expect(Token::Id);
            let parent = self.eat(Token::Extends).then(|| self.name());
            shape = Shape::Class(parent, self.braces());
        } else {
            shape = if self.eat(Token::Boolean) {
                Shape::Boolean
            } else {
                let path = self.path();
                if self.eat(Token::Equals) {
                    let value = self.path();
                    self.expect(Token::Semicolon);
                    return Stmt::Assign(path, value);
                }
                Shape::Object(UseId(path.start))
            };
            name = self.expect(Token::Id);
            self.expect(Token::Semicolon);
        }
        self.ast.decls.push(Decl { name, start, shape });
        Stmt::Declare(DeclId(self.ast.decls.len() as u32 - 1))
    }
}
