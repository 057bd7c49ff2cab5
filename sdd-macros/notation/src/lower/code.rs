//! Turns the Rust on the right side of a rule into a function, or sees that it is a plain copy.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Expr, Type};

use super::errors::Errors;
use super::scope::Scope;
use super::uses::{self, NoNames, Rewritten, Setting};
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{FunctionId, Input, LocalKind, Purity, Rule, RuleKind, Slot, TypeId};
use crate::iter::{IteratorExt, VecExt};
use crate::notation::RustCode;
use crate::rust::{Function, Rust, RustType, is_option_or_result, laid_out, mistake};

/// How a rule binds its attribute's parameters.
pub struct Arguments {
    pub names: Vec<String>,
    pub pattern: TokenStream,
    pub ty: TypeId,
}

/// A right side whose names are resolved.
pub struct Code {
    rewritten: Rewritten,
    arguments: Option<Arguments>,
    /// As pictures show it.
    text: String,
}

impl Code {
    pub fn new(scope: &mut Scope, code: RustCode, arguments: Option<Arguments>) -> Self {
        let (text, setting) = (laid_out(&code), Setting::of(scope.rust));
        let bound = arguments.iter().flat_map(|arguments| arguments.names.clone()).collect_vec();
        let rewritten = uses::rewrite(code, bound, scope, &setting);
        scope.damaged |= !rewritten.mistakes.is_empty();
        Code { rewritten, arguments, text }
    }

    /// For code that we have wrapped around the user's.
    pub fn shown_as(self, text: String) -> Self {
        Code { text, ..self }
    }

    /// Puts the code into a function of its own, which `return` leaves, and gives its value to `finish`.
    pub fn called(mut self, finish: impl FnOnce(TokenStream) -> TokenStream) -> Self {
        let Rewritten { body, remote, .. } = &mut self.rewritten;
        let value = &body.value;
        body.value = finish(if remote.awaits { quote!(async #value.await) } else { quote!((|| #value)()) });
        self
    }

    pub fn uses_index(&self) -> bool {
        !self.rewritten.indices.is_empty()
    }

    /// Adds its rule to the production.
    pub fn define(self, scope: &mut Scope, target: Slot, place: Option<usize>, site: Site) {
        let rule = self.into_rule(scope, target, place, site);
        scope.production.rules.push(rule);
    }

    pub fn into_rule(self, scope: &mut Scope, target: Slot, place: Option<usize>, site: Site) -> Rule {
        let Code { mut rewritten, arguments, text } = self;
        rewritten.mistakes.push_all(misplaced_index(&rewritten, target));
        let ty = scope.grammar.slot_type(scope.production, target);
        let is_action = scope.production.local_kind(target) == Some(LocalKind::Action);
        let purity = if is_action { Purity::Effect } else { rewritten.purity() };
        let inputs = rewritten.parameters.iter().map(|read| Input { slot: read.slot, passing: read.passing });
        let inputs = inputs.collect_vec();
        let is_copy =
            !is_action && arguments.is_none() && rewritten.is_bare && rewritten.parameters[0].ty == ty;
        let kind = if is_copy {
            RuleKind::Copy
        } else {
            if is_action {
                let action = &rewritten.body.value;
                rewritten.body.value = quote!({ #action; });
            }
            let declared = match scope.grammar.attribute(scope.production, target) {
                Some(attribute) => &scope.rust.declarations[attribute.declaration].ty,
                None => scope.declared_types.get(&target).unwrap_or(&scope.rust.types.all[ty].tokens),
            };
            RuleKind::Call(function(rewritten, arguments, declared.clone(), scope.rust, scope.errors))
        };
        Rule {
            target,
            inputs,
            kind,
            purity,
            place,
            part: Some(scope.source.part),
            original: None,
            text: Some(text),
            site,
        }
    }
}

fn misplaced_index(rewritten: &Rewritten, target: Slot) -> Option<Diagnostic> {
    let is_own = |list| matches!(target, Slot::Child(own, _) if own == list);
    let (_, index) = rewritten.indices.iter().find(|index| !is_own(index.0))?;
    let (name, owner) = (index.text(), &index.owner);
    let message = format!("`{name}` stands only in a rule for an attribute of `{owner}`");
    let help = format!("let each element inherit it: `{owner}.place = {name};`");
    Some(Diagnostic::new(index.site(), message).help(help))
}

/// The function for an expression that sees only the context.
pub fn lone_function(value: &Expr, ty: &Type, rust: &mut Rust, errors: &Errors) -> (FunctionId, Purity) {
    let rewritten =
        uses::rewrite(RustCode::Parsed(value.clone()), Vec::new(), &mut NoNames, &Setting::of(rust));
    let purity = rewritten.purity();
    (function(rewritten, None, RustType::new(ty).tokens, rust, errors), purity)
}

fn function(
    rewritten: Rewritten,
    arguments: Option<Arguments>,
    result: TokenStream,
    rust: &mut Rust,
    errors: &Errors,
) -> FunctionId {
    let Rewritten {
        mut body, parameters, context, mut mistakes, remote, followed, is_trivial, indices, ..
    } = rewritten;
    // Without an error type, `?` gives the rule's own value.
    if let Some(span) =
        rewritten.question_mark.filter(|_| rust.error.is_none() && !is_option_or_result(&result))
    {
        let error = Diagnostic::new(span, "this grammar has no error type for `?`");
        mistakes.push(error.help("declare one before the productions: `error MyError;`"));
    }
    rust.remote.extend(followed);
    for error in mistakes {
        errors.report(error);
        body.value = mistake();
    }
    rust.functions.push(Function {
        context,
        iterated: parameters.iter().position(|own| own.is_iterated),
        parameters: parameters.into_iter().map(|own| (own.name, own.ty, own.passing)).collect_vec(),
        arguments: arguments.map(|arguments| (arguments.pattern, arguments.ty)),
        result,
        body,
        remote,
        takes_index: !indices.is_empty(),
        is_trivial,
    })
}
