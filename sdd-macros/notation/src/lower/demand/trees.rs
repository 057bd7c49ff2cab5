//! Computed trees and forwarding.

use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, parse_quote};

use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{
    Attribute, ComputedTree, Direction, Intrinsic, Local, LocalKind, NonterminalId, RuleKind, Slot,
};
use crate::iter::IteratorExt;
use crate::lower::code::Code;
use crate::lower::scope::Scope;
use crate::lower::text;
use crate::notation::{RustCode, Statement, TreeRule, escape_keyword};
use crate::rust::{RustType, located, readable};

fn tree_name(rule: &TreeRule) -> (String, Site) {
    rule.declared
        .as_ref()
        .map_or(("forward".into(), rule.keyword.into()), |(name, _)| (text(name), name.span().into()))
}

/// A tree can be used before its rule, and its name decides how other statements are read.
pub fn declare(scope: &mut Scope) {
    let blocks = scope.source.alternative.blocks.iter().filter(|block| block.may_compute_trees());
    for statement in blocks.flat_map(|block| block.statements(&|_| false)) {
        if let Statement::Tree(rule) = statement {
            let (name, site) = tree_name(&rule);
            let tree = declare_tree(scope, &rule).map_err(|error| scope.errors.report(error));
            scope.grammar.needs_demand("a computed tree", site);
            scope.damaged |= tree.is_err();
            scope.trees.insert(name, tree);
        }
    }
}

fn declare_tree(scope: &mut Scope, rule: &TreeRule) -> Result<usize, Diagnostic> {
    let ((name, site), is_forward) = (tree_name(rule), rule.declared.is_none());
    if is_forward && scope.production.trees.iter().any(|tree| tree.is_forward) {
        return Err(Diagnostic::new(site, format!("`{}` forwards twice", scope.production.text))
            .help("choose between the trees inside one rule"));
    } else if scope.is_occurrence(&name) {
        return Err(Diagnostic::new(site, format!("`{name}` stands in `{}` already", scope.production.text))
            .help("give the tree a name of its own"));
    }
    let symbol = match &rule.declared {
        None => scope.production.head,
        Some((_, symbol)) => tree_symbol(scope, symbol)?,
    };
    let (production, root) = (&mut *scope.production, &scope.grammar.nonterminals[symbol]);
    let local = production.add_local(LocalKind::Declared, name.clone(), scope.rust.types.nodes());
    let inherited = root.attributes_going(Direction::Inherited).map(|id| {
        let Attribute { name: ref own, ty, parameters, .. } = root.attributes[id];
        let local = Local { name: format!("{name}.{own}"), ty, parameters, kind: LocalKind::Declared };
        (id, production.locals.push(local))
    });
    let inherited = inherited.collect_vec();
    production.trees.push(ComputedTree { symbol, local, inherited, shares: Vec::new(), is_forward, site });
    Ok(production.trees.len() - 1)
}

fn tree_symbol(scope: &Scope, name: &Ident) -> Result<NonterminalId, Diagnostic> {
    scope.symbols.nonterminal(name).ok_or_else(|| {
        let known = scope.grammar.nonterminals.iter().map(|symbol| symbol.name.as_str());
        Diagnostic::new(name.span(), format!("`{name}` is not a nonterminal")).suggest(
            &text(name),
            known,
            "name the symbol of the tree's root",
        )
    })
}

pub fn define(scope: &mut Scope, rule: &TreeRule) {
    let (name, site) = tree_name(rule);
    let Some(&Ok(index)) = scope.trees.get(&name) else { return };
    let ComputedTree { symbol, local, .. } = scope.production.trees[index];
    let symbol = escape_keyword(Ident::new(&scope.grammar.nonterminals[symbol].name, site.first()));
    let (module, runtime) = (&scope.rust.name, &scope.rust.runtime);
    let (builder, mut root) = (&rule.closure.inputs[0], rule.closure.body.clone());
    let subtree = quote!(#runtime::Subtree<'_, #module::symbols::#symbol>);
    let (returned, value, checked) = match &scope.rust.error {
        Some(RustType { tokens: error, .. }) => {
            Returns { runtime }.visit_expr_mut(&mut root);
            (quote!(#runtime::Result<#subtree, #error>), quote!(#runtime::Ok(__root)), quote!(?))
        }
        None => (subtree.clone(), quote!(__root), quote!()),
    };
    let code = parse_quote!({
        let #builder = &__builder;
        let __root: #subtree = #root;
        #value
    });
    let (module, runtime) = (module.clone(), runtime.clone());
    scope.declared_types.insert(Slot::Local(local), quote!(#runtime::Draft<'src, #module::TokenValue<'src>>));
    let code =
        Code::new(scope, RustCode::Parsed(code), None).shown_as(readable(&rule.closure)).called(|call| {
            quote!({
                let __builder = #module::Builder::new();
                let __root: #returned = #call;
                let __root = __builder.0.child(__root #checked);
                #runtime::Draft(__builder.0, __root)
            })
        });
    code.define(scope, Slot::Local(local), None, site);

    let production = &mut *scope.production;
    let inputs = production.rules.last().into_iter().flat_map(|rule| &rule.inputs);
    let mentioned =
        inputs.filter_map(|input| match production.rules[production.rule_for(input.slot)?].kind {
            RuleKind::Read(child, Intrinsic::Ref) => child,
            _ => None,
        });
    let shares = mentioned
        .filter(|child| production.trees.iter().all(|tree| !tree.shares.contains(child)))
        .collect_vec();
    production.trees[index].shares = shares;
}

/// Where rules can fail, lets a tree's closure `return` either a tree or an `Err`.
struct Returns<'r> {
    runtime: &'r TokenStream,
}

impl VisitMut for Returns<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if !matches!(expr, Expr::Closure(_) | Expr::Async(_)) {
            visit_mut::visit_expr_mut(self, expr);
        }
        if let Expr::Return(syn::ExprReturn { expr: Some(value), return_token, .. }) = expr {
            let runtime = located(self.runtime.clone(), return_token.span).collect_tokens();
            **value = syn::parse_quote_spanned!(return_token.span=> #runtime::Returned::into_result(#value));
        }
    }

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}
}
