//! Splits a block into rules, locals and actions.

use proc_macro2::{Delimiter, Ident, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::{BinOp, Expr, Member, Pat, Stmt, Token, Type};

use super::respell::{ARROW, respell};
use super::{Block, group};
use crate::diagnostic::{Diagnostic, Site};
use crate::iter::IteratorExt;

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

/// The left side of a rule: `X.a`, or `X.a(name, …)`.
pub struct Target {
    pub reference: Reference,
    pub parameters: Option<Vec<Expr>>,
}

impl Target {
    fn of(expr: &Expr) -> Option<Self> {
        match expr {
            Expr::MethodCall(call) => Reference::new(&call.receiver, &call.method).map(|reference| Target {
                reference,
                parameters: Some(call.args.iter().cloned().collect_vec()),
            }),
            _ => Reference::of(expr).map(|reference| Target { reference, parameters: None }),
        }
    }
}

/// `node->a`, or `node->a(arguments)`.
pub struct Remote<'e> {
    pub node: &'e mut Expr,
    pub attribute: Ident,
    pub arguments: Vec<&'e mut Expr>,
}

impl<'e> Remote<'e> {
    pub fn of(expr: &'e mut Expr) -> Option<Self> {
        let (arrow, attribute, arguments) = match expr {
            Expr::Field(syn::ExprField { base, member: Member::Named(name), .. }) => {
                (base, &*name, Vec::new())
            }
            Expr::MethodCall(call) => (&mut call.receiver, &call.method, call.args.iter_mut().collect_vec()),
            _ => return None,
        };
        match &mut **arrow {
            Expr::Field(syn::ExprField { base, member: Member::Named(name), .. }) if name == ARROW => {
                Some(Remote { node: base, attribute: attribute.clone(), arguments })
            }
            _ => None,
        }
    }
}

/// `tree W: S = |builder| …;`, or `forward = |builder| …;`
pub struct TreeRule {
    pub keyword: Span,
    /// Its name and its symbol.
    pub declared: Option<(Ident, Ident)>,
    pub closure: syn::ExprClosure,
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
    Rule(Vec<Target>, RustCode),
    /// `X.a += value;`
    Contribution(Target, RustCode),
    /// `refine X.a = value;`
    Refinement(Target, RustCode),
    /// `targets->collection += value;`
    Collected(Box<Expr>, Ident, RustCode),
    Tree(Box<TreeRule>),
    Local(Ident, Box<Type>, RustCode),
    Action(RustCode),
    /// What is none of these, and the names that it binds.
    Mistake(Diagnostic, Vec<Ident>),
}

impl Block {
    /// A quick look, which spares most blocks a second reading.
    pub fn may_compute_trees(&self) -> bool {
        self.tokens
            .clone()
            .into_iter()
            .any(|token| matches!(token, TokenTree::Ident(word) if word == "tree" || word == "forward"))
    }

    /// `is_occurrence` tells `E.val = …` from `cx.count = …`.
    pub fn statements(&self, is_occurrence: &dyn Fn(&Reference) -> bool) -> Vec<Statement> {
        let mut tokens = respell(self.tokens.clone());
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
    if let Some(tree) = tree_rule(&ahead) {
        input.advance_to(&ahead);
        return Ok(tree);
    }
    if input.cursor().ident().is_some_and(|(word, _)| word == "refine") && input.peek2(Ident::peek_any) {
        let keyword: Ident = input.parse()?;
        return Ok(match statement(input, is_occurrence)? {
            Statement::Rule(mut targets, value) if targets.len() == 1 => {
                Statement::Refinement(targets.remove(0), value)
            }
            mistake @ Statement::Mistake(..) => mistake,
            _ => {
                let error =
                    Diagnostic::new(keyword.span(), "`refine` stands before the rule for one attribute");
                Statement::Mistake(
                    error.help("write `refine X.a = …;`, where `refined` is the earlier value"),
                    Vec::new(),
                )
            }
        });
    }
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

fn tree_rule(input: ParseStream) -> Option<Statement> {
    let keyword: Ident = input.parse().ok()?;
    let declared = match keyword.to_string().as_str() {
        "forward" => None,
        "tree" => Some((input.parse().ok()?, input.parse::<Token![:]>().and_then(|_| input.parse()).ok()?)),
        _ => return None,
    };
    input.parse::<Token![=]>().ok()?;
    Some(match input.parse().ok()? {
        Expr::Closure(closure) if closure.inputs.len() == 1 => {
            Statement::Tree(Box::new(TreeRule { keyword: keyword.span(), declared, closure }))
        }
        other => {
            let error =
                Diagnostic::new(Site::of(&other), "a tree is computed by a closure that takes the builder");
            Statement::Mistake(error.help("write `|b| b.s_while(b.place(B.ref), …)`"), Vec::new())
        }
    })
}

fn classify(statement: Stmt, is_occurrence: &dyn Fn(&Reference) -> bool) -> Statement {
    let target = |expr: &Expr| Target::of(expr).filter(|target| is_occurrence(&target.reference));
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
            match &mut value {
                _ if !targets.is_empty() => Statement::Rule(targets, RustCode::Parsed(value)),
                Expr::Binary(sum) if matches!(sum.op, BinOp::AddAssign(_)) => {
                    let added = RustCode::Parsed((*sum.right).clone());
                    match (target(&sum.left), Remote::of(&mut sum.left)) {
                        (Some(left), _) => Statement::Contribution(left, added),
                        (_, Some(left)) => {
                            Statement::Collected(Box::new(left.node.clone()), left.attribute, added)
                        }
                        _ => Statement::Action(RustCode::Parsed(value)),
                    }
                }
                _ => Statement::Action(RustCode::Parsed(value)),
            }
        }
        Stmt::Item(item) => {
            let error =
                Diagnostic::new(Site::of(&item), "a block holds rules, locals and actions, not items");
            Statement::Mistake(error.help("move it outside `sdd!`, where the rules see it"), Vec::new())
        }
        Stmt::Macro(syn::StmtMacro { attrs, mac, .. }) => {
            Statement::Action(RustCode::Parsed(Expr::Macro(syn::ExprMacro { attrs, mac })))
        }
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
        (Pat::Wild(_), ..) => {
            return Statement::Action(RustCode::Parsed(
                syn::parse_quote_spanned!(local.let_token.span=> { #local }),
            ));
        }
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
    Statement::Mistake(error, names.collect_vec())
}

/// Reads the left side of a statement whose Rust does not parse.
fn half_typed(tokens: TokenStream, is_occurrence: &dyn Fn(&Reference) -> bool) -> Statement {
    let left = |input: ParseStream| {
        let (owner, _, attribute) = (input.parse()?, input.parse::<Token![.]>()?, input.parse()?);
        let reference =
            Some(Reference { owner, attribute }).filter(is_occurrence).ok_or_else(|| input.error(""))?;
        let parameters = group(input, Delimiter::Parenthesis).map(|(inside, _)| {
            Punctuated::<Expr, Token![,]>::parse_terminated.parse2(inside).map(Vec::from_iter)
        });
        syn::Result::Ok(Target { reference, parameters: parameters.transpose()? })
    };
    let target = |input: ParseStream| match (left(input)?, input.peek(Token![==])) {
        (_, true) => Err(input.error("")),
        (target, false) => input.parse::<Token![=]>().map(|_| target),
    };
    let left_side = |input: ParseStream| {
        if input.parse::<Option<Token![let]>>()?.is_some() {
            let (name, _, ty) = (input.parse()?, input.parse::<Token![:]>()?, input.parse()?);
            input.parse::<Token![=]>()?;
            return Ok(Statement::Local(name, ty, RustCode::Unparsed(input.parse()?)));
        }
        let ahead = input.fork();
        if left(&ahead).is_ok() && ahead.peek(Token![+=]) {
            let (target, _) = (left(input)?, input.parse::<Token![+=]>()?);
            return Ok(Statement::Contribution(target, RustCode::Unparsed(input.parse()?)));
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
            return input.parse::<TokenStream>().map(|_| next.reference);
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
