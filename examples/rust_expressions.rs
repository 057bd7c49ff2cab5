//! Attributes on a tree from another parser. `syn` reads a Rust expression, one function copies it
//! into the builder with its spans, and the grammar checks its types and evaluates it.
//!
//! The subset is `i64` and `bool`, arithmetic, `<`, `==`, `if` with `else`, and blocks of `let`s.

#[path = "helpers/runner.rs"]
mod runner;

use rust::symbols::E;
use sdd_runtime::{Error, Span, Subtree, sdd};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Lit, Pat, Stmt, UnOp};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Int,
    Bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Less,
    Equal,
}

impl Operator {
    fn ty(self, a: Type, b: Type) -> Result<Type, &'static str> {
        match (self, a, b) {
            (Operator::Less | Operator::Equal, ..) if a == b => Ok(Type::Bool),
            (Operator::Less | Operator::Equal, ..) => Err("the operands differ in type"),
            (_, Type::Int, Type::Int) => Ok(Type::Int),
            _ => Err("arithmetic needs integers"),
        }
    }

    fn apply(self, a: i64, b: i64) -> Result<i64, &'static str> {
        let result = match self {
            Operator::Add => a.checked_add(b),
            Operator::Sub => a.checked_sub(b),
            Operator::Mul => a.checked_mul(b),
            Operator::Div if b == 0 => return Err("division by zero"),
            Operator::Div => a.checked_div(b),
            Operator::Less => Some((a < b).into()),
            Operator::Equal => Some((a == b).into()),
        };
        result.ok_or("this overflows")
    }
}

sdd! {
    #[no_parser]
    pub grammar rust;

    error &'static str;
    token int: i64;
    token truth: bool;
    token op: Operator;
    token name: String;

    #[copy] inh binding(name: String): Option<Ref<E>> for E;
    #[copy] syn ty: Type for Root, E;
    // A `bool` is 0 or 1.
    #[copy] syn val: i64 for Root, E;

    Root::Whole -> E { E.binding(_) = None; }

    E::Int -> int    { E.ty = Type::Int; E.val = int.val; }
    E::Bool -> truth { E.ty = Type::Bool; E.val = truth.val.into(); }
    E::Var -> name {
        let bound: Ref<E> = E.binding(name.val).ok_or("this name is not declared")?;
        E.ty = bound->ty;
        E.val = bound->val;
    }
    E::Binary -> E1 op E2 { E.ty = op.val.ty(E1.ty, E2.ty)?; E.val = op.val.apply(E1.val, E2.val)?; }
    E::If -> E1 E2 E3 {
        E.ty = match (E1.ty, E2.ty == E3.ty) {
            (Type::Bool, true) => E2.ty,
            (Type::Bool, false) => return Err("the branches differ in type"),
            (Type::Int, _) => return Err("the condition is no `bool`"),
        };
        // Through a reference, only the branch that is taken is evaluated.
        E.val = if E1.val != 0 { E2.ref->val } else { E3.ref->val };
    }
    E::Let -> name E1 E2 {
        E2.binding(wanted) = if wanted == name.val { Some(E1.ref) } else { E.binding(wanted) };
        // Naming `E1`'s attributes has them computed, so an unused binding is checked and run too.
        E.ty = { let _ = E1.ty; E2.ty };
        E.val = { let _ = E1.val; E2.val };
    }
}

fn span(node: &impl Spanned) -> Span {
    node.span().byte_range().into()
}

fn unsupported(node: &impl Spanned) -> syn::Error {
    syn::Error::new(node.span(), "this is outside the subset")
}

fn expression<'b>(b: &'b rust::Builder, expr: &Expr) -> syn::Result<Subtree<'b, E>> {
    let subtree = match expr {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(int) if matches!(int.suffix(), "" | "i64") => b.e_int(int.base10_parse()?),
            Lit::Bool(truth) => b.e_bool(truth.value),
            _ => return Err(unsupported(expr)),
        },
        Expr::Path(path) => b.e_var(path.path.get_ident().ok_or_else(|| unsupported(expr))?.to_string()),
        Expr::Paren(inner) => expression(b, &inner.expr)?,
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
            b.e_binary(b.e_int(0), Operator::Sub, expression(b, &unary.expr)?)
        }
        Expr::Binary(binary) => {
            let operator = match binary.op {
                BinOp::Add(_) => Operator::Add,
                BinOp::Sub(_) => Operator::Sub,
                BinOp::Mul(_) => Operator::Mul,
                BinOp::Div(_) => Operator::Div,
                BinOp::Lt(_) => Operator::Less,
                BinOp::Eq(_) => Operator::Equal,
                _ => return Err(unsupported(&binary.op)),
            };
            b.e_binary(expression(b, &binary.left)?, operator, expression(b, &binary.right)?)
        }
        Expr::If(choice) => {
            let (_, otherwise) = choice.else_branch.as_ref().ok_or_else(|| unsupported(expr))?;
            b.e_if(expression(b, &choice.cond)?, block(b, &choice.then_branch)?, expression(b, otherwise)?)
        }
        Expr::Block(inner) => return block(b, &inner.block),
        _ => return Err(unsupported(expr)),
    };
    Ok(subtree.at(span(expr)))
}

fn block<'b>(b: &'b rust::Builder, block: &syn::Block) -> syn::Result<Subtree<'b, E>> {
    let [lets @ .., Stmt::Expr(last, None)] = &block.stmts[..] else { return Err(unsupported(block)) };
    lets.iter().try_rfold(expression(b, last)?, |body, stmt| match stmt {
        Stmt::Local(syn::Local { pat: Pat::Ident(pat), init: Some(init), .. })
            if pat.by_ref.is_none() && pat.subpat.is_none() && init.diverge.is_none() =>
        {
            Ok(b.e_let(pat.ident.to_string(), expression(b, &init.expr)?, body).at(span(stmt)))
        }
        _ => Err(unsupported(stmt)),
    })
}

fn evaluate(input: &str) -> Result<String, Error<String>> {
    let from_syn = |error: syn::Error| {
        // At the end of the input, `syn` has no token to point at.
        let range =
            error.span().source_text().map_or(input.len()..input.len(), |_| error.span().byte_range());
        Error::at(error.to_string(), range.into(), input)
    };
    let b = rust::Builder::new();
    let root = b.root_whole(syn::parse_str(input).and_then(|expr| expression(&b, &expr)).map_err(from_syn)?);
    // A built tree has no text, so its errors get their lines and columns here.
    let tree = b.finish(root).map_err(|error| Error::at(error.message(), error.span(), input))?;
    let output = tree.eval().map_err(|error| Error::at(error.message(), error.span(), input))?;
    Ok(match output.ty {
        Type::Int => format!("{}: i64", output.val),
        Type::Bool => format!("{}: bool", output.val != 0),
    })
}

pub const SAMPLE: &str = "{ let side = 3 + 4; let area = side * side; if area < 50 { area } else { 1 / 0 } }";

/// `syn` recurses on nested input, so the input is bounded and gets a stack to match.
const MAX_BYTES: usize = 2048;
const STACK_PER_BYTE: usize = 128 << 10;

pub fn translate(input: &str) -> Result<String, Error<String>> {
    let refuse = |message| Error::at(message, Span::new(0, 0), input);
    if input.len() > MAX_BYTES {
        return Err(refuse(format!("the expression is longer than {MAX_BYTES} bytes")));
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(MAX_BYTES * STACK_PER_BYTE);
        let running =
            thread.spawn_scoped(scope, || evaluate(input)).map_err(|error| refuse(error.to_string()))?;
        running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
