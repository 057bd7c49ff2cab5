//! Splits a block into rules, locals and actions.

use proc_macro2::{Group, Ident, Punct, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{BinOp, Expr, Member, Pat, Stmt, Token, Type};

use super::Block;
use crate::diagnostic::{Diagnostic, Site};

/// `X.a`, where `X` may or may not be an occurrence.
#[derive(Clone)]
pub struct Reference {
    pub owner: Ident,
    pub attribute: Ident,
}

impl Reference {
    pub fn of(expr: &Expr) -> Option<Self> {
        match expr {
            Expr::Group(group) => Reference::of(&group.expr),
            Expr::Field(field) => match &field.member {
                Member::Named(attribute) => Reference::new(&field.base, attribute),
                Member::Unnamed(_) => None,
            },
            _ => None,
        }
    }

    pub fn new(owner: &Expr, attribute: &Ident) -> Option<Self> {
        match owner {
            Expr::Group(group) => Reference::new(&group.expr, attribute),
            Expr::Path(path) => {
                Some(Reference { owner: path.path.get_ident()?.clone(), attribute: attribute.clone() })
            }
            _ => None,
        }
    }

    pub fn site(&self) -> Site {
        Site::from(self.owner.span()).to(self.attribute.span().into())
    }

    pub fn text(&self) -> String {
        format!("{}.{}", self.owner.unraw(), self.attribute.unraw())
    }
}

#[derive(Clone)]
pub enum RustCode {
    Parsed(Expr),
    /// Probably half typed. It is passed on, and rustc says what is wrong.
    Unparsed(TokenStream),
}

impl ToTokens for RustCode {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            RustCode::Parsed(expr) => expr.to_tokens(tokens),
            RustCode::Unparsed(unparsed) => unparsed.to_tokens(tokens),
        }
    }
}

pub enum Statement {
    /// `X.a = Y.b = value;`
    Rule(Vec<Reference>, RustCode),
    /// `X.a += value;`
    Contribution(Reference, RustCode),
    Local(Ident, Box<Type>, RustCode),
    Action(RustCode),
    /// What is none of these, and the names that it binds.
    Mistake(Diagnostic, Vec<Ident>),
}

impl Block {
    /// `is_occurrence` tells `E.val = …` from `cx.count = …`.
    pub fn statements(&self, is_occurrence: &dyn Fn(&Reference) -> bool) -> Vec<Statement> {
        let mut tokens = escape_keywords(self.tokens.clone());
        tokens.extend([TokenTree::from(Punct::new(';', Spacing::Alone))]);
        let split = |input: ParseStream| {
            let mut statements = Vec::new();
            while !input.is_empty() {
                if input.parse::<Option<Token![;]>>()?.is_none() {
                    statements.push(statement(input, is_occurrence)?);
                }
            }
            Ok(statements)
        };
        // syn finds leftovers inside brackets only at the end.
        split.parse2(tokens).unwrap_or_else(|error| vec![Statement::Mistake(error.into(), Vec::new())])
    }
}

fn statement(input: ParseStream, is_occurrence: &dyn Fn(&Reference) -> bool) -> syn::Result<Statement> {
    let ahead = input.fork();
    if let Ok(parsed) = ahead.parse::<Stmt>() {
        input.advance_to(&ahead);
        return Ok(classify(parsed, is_occurrence));
    }
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(half_typed(tokens, is_occurrence))
}

fn classify(statement: Stmt, is_occurrence: &dyn Fn(&Reference) -> bool) -> Statement {
    let target = |expr: &Expr| Reference::of(expr).filter(is_occurrence);
    match statement {
        Stmt::Local(local) => classify_let(local),
        Stmt::Expr(mut value, _) => {
            let mut targets = Vec::new();
            while let Expr::Assign(assignment) = &value
                && let Some(left) = target(&assignment.left)
            {
                targets.push(left);
                value = (*assignment.right).clone();
            }
            match &value {
                _ if !targets.is_empty() => Statement::Rule(targets, RustCode::Parsed(value)),
                Expr::Binary(sum) if matches!(sum.op, BinOp::AddAssign(_)) => match target(&sum.left) {
                    Some(left) => Statement::Contribution(left, RustCode::Parsed((*sum.right).clone())),
                    None => Statement::Action(RustCode::Parsed(value)),
                },
                _ => Statement::Action(RustCode::Parsed(value)),
            }
        }
        Stmt::Item(item) => {
            let error =
                Diagnostic::new(Site::of(&item), "a block holds rules, locals and actions, not items");
            Statement::Mistake(error.help("move it outside `sdd!`, where the rules see it"), Vec::new())
        }
        other => Statement::Action(RustCode::Parsed(syn::parse_quote!({ #other }))),
    }
}

fn classify_let(local: syn::Local) -> Statement {
    let (pattern, ty) = match &local.pat {
        Pat::Type(typed) => (&*typed.pat, Some(&*typed.ty)),
        untyped => (untyped, None),
    };
    let value = local.init.as_ref().filter(|init| init.diverge.is_none()).map(|init| &*init.expr);
    let error = |message: &str| Diagnostic::new(Site::of(pattern), message);
    let error = match (pattern, ty, value) {
        (Pat::Wild(_), ..) => return Statement::Action(RustCode::Parsed(syn::parse_quote!({ #local }))),
        (Pat::Ident(name), ..) if name.mutability.is_some() => error("a local cannot be `mut`").help(
            "it gets one value, like an attribute; make that in a block: `let v: T = { let mut v = …; v };`",
        ),
        (Pat::Ident(name), Some(ty), Some(value)) => {
            return Statement::Local(
                name.ident.clone(),
                Box::new(ty.clone()),
                RustCode::Parsed(value.clone()),
            );
        }
        (Pat::Ident(name), None, _) => error(&format!("the local `{}` needs a type", name.ident))
            .help(format!("write `let {}: Type = …;`", name.ident)),
        _ => error("a local has the form `let name: Type = value;`")
            .help("a pattern can stand inside a rule's own braces"),
    };
    let names = quote!(#pattern).into_iter().flat_map(|token| match token {
        TokenTree::Group(group) => group.stream(),
        token => token.into(),
    });
    let names = names.filter_map(|token| if let TokenTree::Ident(name) = token { Some(name) } else { None });
    Statement::Mistake(error, names.collect())
}

/// Reads the left side of a statement whose Rust does not parse.
fn half_typed(tokens: TokenStream, is_occurrence: &dyn Fn(&Reference) -> bool) -> Statement {
    let target = |input: ParseStream| {
        let (owner, _, attribute) = (input.parse()?, input.parse::<Token![.]>()?, input.parse()?);
        let reference = Reference { owner, attribute };
        match input.peek(Token![==]) || !is_occurrence(&reference) {
            true => Err(input.error("")),
            false => input.parse::<Token![=]>().map(|_| reference),
        }
    };
    let left_side = |input: ParseStream| {
        if input.parse::<Option<Token![let]>>()?.is_some() {
            let (name, _, ty) = (input.parse()?, input.parse::<Token![:]>()?, input.parse()?);
            input.parse::<Token![=]>()?;
            return Ok(Statement::Local(name, ty, RustCode::Unparsed(input.parse()?)));
        }
        let mut targets = vec![target(input)?];
        while target(&input.fork()).is_ok() {
            targets.push(target(input)?);
        }
        Ok(Statement::Rule(targets, RustCode::Unparsed(input.parse()?)))
    };
    let statement = left_side.parse2(tokens.clone()).unwrap_or(Statement::Action(RustCode::Unparsed(tokens)));
    let (Statement::Rule(_, rest) | Statement::Local(.., rest) | Statement::Action(rest)) = &statement else {
        return statement;
    };
    let next_target = |input: ParseStream| loop {
        if let Ok(next) = target(&input.fork()) {
            return input.parse::<TokenStream>().map(|_| next);
        }
        input.parse::<TokenTree>()?;
    };
    match next_target.parse2(rest.to_token_stream()) {
        Ok(next) => {
            let message = format!("expected `;` before the rule for `{}`", next.text());
            Statement::Mistake(Diagnostic::new(next.site(), message), Vec::new())
        }
        Err(_) => statement,
    }
}

/// The name under which an attribute is known.
pub fn attribute_name(name: &Ident) -> String {
    escape_keyword(name.clone()).unraw().to_string()
}

/// Makes a keyword usable as a field: `r#true`, or `self_` where that cannot be raw.
pub fn escape_keyword(name: Ident) -> Ident {
    match name.to_string().as_str() {
        text @ ("self" | "Self" | "super" | "crate" | "_") => Ident::new(&format!("{text}_"), name.span()),
        text if syn::parse2::<Ident>(name.to_token_stream()).is_err() => Ident::new_raw(text, name.span()),
        _ => name,
    }
}

/// Turns `B.true` into `B.r#true`, so that the block is plain Rust.
fn escape_keywords(tokens: TokenStream) -> TokenStream {
    let mut escaped: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let after_owner = matches!(escaped[..], [.., TokenTree::Ident(_), TokenTree::Punct(ref dot)] if dot.as_char() == '.');
        escaped.push(match token {
            TokenTree::Ident(name) if after_owner && name != "await" => escape_keyword(name).into(),
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), escape_keywords(group.stream()));
                inner.set_span(group.span());
                inner.into()
            }
            token => token,
        });
    }
    escaped.into_iter().collect()
}
