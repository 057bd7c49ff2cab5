//! Checks the lifetimes in the declared types, and adds the bounds that their references imply.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Lifetime, Type, TypeReference};

use super::errors::Errors;
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::Grammar;
use crate::iter::{IteratorExt, VecExt};
use crate::notation::{Lifetimes, free_lifetimes, replace_lifetimes, source_lifetime};
use crate::rust::{Rust, RustType};

pub fn check(grammar: &Grammar, rust: &mut Rust, errors: &Errors) {
    let Rust { name, lifetimes, types, context, error, supplied, .. } = rust;
    let others =
        context.iter().map(|context| &context.1).chain(&*error).chain(supplied.iter().map(|own| &own.0));
    let all = types.all.iter().chain(others).map(|ty| &ty.tokens).collect_vec();

    let in_bounds = lifetimes.bounds.iter().flat_map(|(longer, shorter)| [longer, shorter]);
    let in_bounds = in_bounds.filter(|own| own.ident != "static").cloned().collect_vec();
    for lifetime in in_bounds.into_iter().chain(all.iter().copied().flat_map(free_lifetimes)) {
        if !lifetimes.all().contains(&lifetime) {
            let error =
                Diagnostic::new(Site::of(&lifetime), format!("the lifetime `{lifetime}` is not declared"));
            errors.report(
                error.help(format!("write `grammar {name}<{lifetime}>;`, or `'src` for that of the text")),
            );
            lifetimes.own.push(lifetime);
        }
    }
    if lifetimes.own.is_empty() {
        return;
    }
    for mut ty in all.into_iter().filter_map(|ty| syn::parse2::<Type>(ty.clone()).ok()) {
        Implied(lifetimes).visit_type_mut(&mut ty);
    }

    // A tree has no lifetime but that of its text.
    let mut refused = Vec::new();
    let mut refuse = |ty: &mut RustType| {
        let Some(own) = free_lifetimes(&ty.tokens).into_iter().find(|own| own.ident != "src") else { return };
        let error = Diagnostic::new(Site::of(&own), format!("a token cannot have the lifetime `{own}`"));
        errors.report(error.help("it is part of the tree, which borrows only for `'src`"));
        ty.tokens = replace_lifetimes(ty.tokens.clone(), &lifetimes.own, &source_lifetime());
        ty.borrows = true;
        refused.push(own);
    };
    grammar.terminals.iter().filter_map(|terminal| terminal.value).for_each(|id| refuse(&mut types.all[id]));
    supplied.iter_mut().for_each(|own| refuse(&mut own.0));
    // Taken to be `'src`, it gives no further errors.
    for own in refused {
        lifetimes.bounds.push_all([(own.clone(), source_lifetime()), (source_lifetime(), own)]);
    }
}

/// In `&'a T`, each lifetime of `T` outlives `'a`.
struct Implied<'l>(&'l mut Lifetimes);

impl VisitMut for Implied<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
        let (all, inside) = (self.0.all(), free_lifetimes(&reference.elem.to_token_stream()));
        let is_ours = |own: &&Lifetime| all.contains(own);
        for shorter in reference.lifetime.iter().filter(is_ours) {
            for longer in inside.iter().filter(is_ours).filter(|&longer| longer != shorter) {
                let bound = (longer.clone(), shorter.clone());
                self.0.bounds.push_all((!self.0.bounds.contains(&bound)).then_some(bound));
            }
        }
        visit_mut::visit_type_reference_mut(self, reference);
    }
}
