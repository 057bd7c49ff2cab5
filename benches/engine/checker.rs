//! `eval` of a checker that gathers each block's declarations and then checks its uses, beside
//! recursion over an arena.

use std::ops::Range;
use std::rc::Rc;

use fastrand::Rng;
use rustc_hash::FxHashSet;
use sdd_runtime::sdd;

use crate::eval::compare;

const BLOCKS: usize = 20_000;

#[derive(Default)]
struct Scope<'src> {
    names: FxHashSet<&'src str>,
    outer: Option<Rc<Scope<'src>>>,
}

impl Scope<'_> {
    fn has(&self, name: &str) -> bool {
        self.names.contains(name) || self.outer.as_ref().is_some_and(|outer| outer.has(name))
    }
}

sdd! {
    grammar checker;

    skip " +";
    token id = "[a-z][0-9]+";
    left "+";

    #[default(None)] syn declares: Option<&'src str> for S;
    #[copy] inh scope: Rc<Scope<'src>>;
    #[fold(0, |a, b| a + b)] syn undeclared: usize;

    P -> Block          { Block.scope = Rc::default(); }
    Block -> "{" S* "}" {
        let inner: Rc<Scope<'src>> = Rc::new(Scope { names: S.declares.into_iter().flatten().collect(), outer: Some(Block.scope) });
        S.scope = inner;
    }
    S -> "let" id       { S.declares = Some(id.lexeme); }
       | "print" E      {}
       | Block          {}
    E -> E1 "+" E2      {}
       | id             { E.undeclared = usize::from(!E.scope.has(id.lexeme)); }
}

enum Stmt<'src> {
    Let(&'src str),
    Print(u32),
    Block(Range<usize>),
}

enum Expr<'src> {
    Add(u32, u32),
    Name(&'src str),
}

#[derive(Default)]
struct Ast<'src> {
    stmts: Vec<Stmt<'src>>,
    exprs: Vec<Expr<'src>>,
}

/// By hand, a scope can borrow the one around it.
struct Borrowed<'a, 'src> {
    names: FxHashSet<&'src str>,
    outer: Option<&'a Borrowed<'a, 'src>>,
}

impl Borrowed<'_, '_> {
    fn has(&self, name: &str) -> bool {
        self.names.contains(name) || self.outer.is_some_and(|outer| outer.has(name))
    }
}

impl<'src> Ast<'src> {
    /// Reads what `block` writes, after its first word.
    fn read(&mut self, words: &mut std::iter::Peekable<impl Iterator<Item = &'src str>>) -> Range<usize> {
        let mut own = Vec::new();
        loop {
            own.push(match words.next().unwrap() {
                "let" => Stmt::Let(words.next().unwrap()),
                "print" => {
                    let mut sum = self.push(Expr::Name(words.next().unwrap()));
                    while words.next_if_eq(&"+").is_some() {
                        let term = self.push(Expr::Name(words.next().unwrap()));
                        sum = self.push(Expr::Add(sum, term));
                    }
                    Stmt::Print(sum)
                }
                "{" => Stmt::Block(self.read(words)),
                _ => break,
            });
        }
        let first = self.stmts.len();
        self.stmts.extend(own);
        first..self.stmts.len()
    }

    fn push(&mut self, expr: Expr<'src>) -> u32 {
        self.exprs.push(expr);
        self.exprs.len() as u32 - 1
    }

    fn block(&self, stmts: Range<usize>, outer: Option<&Borrowed<'_, 'src>>) -> usize {
        let stmts = &self.stmts[stmts];
        let names =
            stmts.iter().filter_map(|stmt| if let Stmt::Let(name) = stmt { Some(*name) } else { None });
        let scope = Borrowed { names: names.collect(), outer };
        let counts = stmts.iter().map(|stmt| match stmt {
            Stmt::Let(_) => 0,
            Stmt::Print(value) => self.expr(*value, &scope),
            Stmt::Block(inner) => self.block(inner.clone(), Some(&scope)),
        });
        counts.sum()
    }

    fn expr(&self, expr: u32, scope: &Borrowed) -> usize {
        match self.exprs[expr as usize] {
            Expr::Add(left, right) => self.expr(left, scope) + self.expr(right, scope),
            Expr::Name(name) => usize::from(!scope.has(name)),
        }
    }
}

fn block(text: &mut String, rng: &mut Rng, depth: u32) {
    let name = |rng: &mut Rng| format!("{}{} ", rng.char('a'..='d'), rng.u8(..4));
    *text += "{ ";
    for _ in 0..rng.u8(4..20) {
        match rng.u8(..12) {
            0 if depth > 0 => block(text, rng, depth - 1),
            ..6 => *text += &format!("let {}", name(rng)),
            _ => {
                *text += &format!("print {}", Vec::from_iter((0..rng.u8(1..5)).map(|_| name(rng))).join("+ "))
            }
        }
    }
    *text += "} ";
}

pub fn rows() {
    let (mut text, mut rng) = (String::from("{ "), Rng::with_seed(1));
    (0..BLOCKS).for_each(|_| block(&mut text, &mut rng, 3));
    text += "}";
    let (tree, mut ast) = (checker::parse(&text).unwrap(), Ast::default());
    let program = ast.read(&mut text.split(' ').skip(1).peekable());
    compare(
        "eval, declarations and then uses",
        || tree.eval().unwrap().undeclared,
        || ast.block(program.clone(), None),
    );
}
