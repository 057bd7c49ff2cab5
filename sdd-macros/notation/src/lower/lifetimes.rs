//! Checks the lifetimes in the declared types, and adds the bounds that their references imply.

use quote::ToTokens;
use syn::{Type, TypeReference};

use super::errors::Errors;
use crate::borrows::{Borrow, for_each_borrow};
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::Grammar;
use crate::iter::{IteratorExt, VecExt};
use crate::notation::{Lifetimes, free_lifetimes, replace_lifetimes, source_lifetime};
use crate::rust::{Rust, RustType};

pub fn check(grammar: &Grammar, rust: &mut Rust, errors: &Errors) {
    let Rust { name, lifetimes, types, context, error, supplied, .. } = rust;
    let mut all = types.all.iter().map(|ty| &ty.tokens).collect_vec();
    let others = [context.as_ref().map(|own| &own.1), error.as_ref(), supplied.as_ref().map(|own| &own.0)];
    all.push_all(others.into_iter().flatten().map(|ty| &ty.tokens));

    let mut mentioned = Vec::new();
    for (longer, shorter) in &lifetimes.bounds {
        mentioned.push(longer.clone());
        mentioned.push(shorter.clone());
    }
    mentioned.retain(|own| own.ident != "static");
    for ty in &all {
        mentioned.extend(free_lifetimes(ty));
    }
    for lifetime in mentioned {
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
        for_each_borrow(&mut ty, &mut |borrow, _| {
            if let Borrow::Reference(reference) = borrow {
                add_implied_bounds(lifetimes, reference);
            }
        });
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
    for id in grammar.terminals.iter().filter_map(|terminal| terminal.value) {
        refuse(&mut types.all[id]);
    }
    supplied.iter_mut().for_each(|own| refuse(&mut own.0));
    // Taken to be `'src`, it gives no further errors.
    for own in refused {
        lifetimes.bounds.push_all([(own.clone(), source_lifetime()), (source_lifetime(), own)]);
    }
}

/// In `&'a T`, each lifetime of `T` outlives `'a`.
fn add_implied_bounds(lifetimes: &mut Lifetimes, reference: &TypeReference) {
    let all = lifetimes.all();
    let Some(shorter) = reference.lifetime.as_ref().filter(|own| all.contains(own)) else { return };
    for longer in free_lifetimes(&reference.elem.to_token_stream()) {
        let bound = (longer, shorter.clone());
        if bound.0 != *shorter && all.contains(&bound.0) && !lifetimes.bounds.contains(&bound) {
            lifetimes.bounds.push(bound);
        }
    }
}
