//! Resolves names, merges the aspects and spells out the shorthands: from the notation to the plain
//! [`Grammar`]. After a mistake it keeps what it can, and withholds errors that would only follow.

mod attributes;
mod code;
mod demand;
mod errors;
mod gaps;
mod general;
mod inference;
mod lifetimes;
mod missing;
mod productions;
mod prune;
mod refine;
mod rules;
mod scope;
mod statements;
mod supply;
mod symbols;
mod tokens;
mod unused;
mod uses;
mod written;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use self::errors::Errors;
use self::symbols::Symbols;
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{Grammar, Property};
use crate::index::IdVec;
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;
use crate::notation::{Declaration, Header, Part, declarations};
use crate::rust::{Rust, RustType, Types};

pub struct Lowered {
    pub grammar: Grammar,
    pub rust: Rust,
    /// Whether the productions' bodies are as the user meant them, whatever their rules are.
    pub syntax_is_sound: bool,
}

pub fn lower(parts: &[Part], runtime: &TokenStream, reported: &mut Vec<Diagnostic>) -> Lowered {
    let (header, errors) = (&parts[0].header, Errors::new(std::mem::take(reported)));
    let mut rust = empty_rust(header, quote!(#runtime::__private));
    let mut grammar = Grammar {
        demands: Property::ALL.into_iter().filter(|own| header.markers.demands.contains(own)).collect_vec(),
        is_contextual: header.markers.contextual,
        ignores_case: header.markers.ignore_case,
        ..Grammar::default()
    };

    let mut symbols = Symbols::declare(parts, &mut grammar, &mut rust, &errors);
    let sources = productions::merge(parts, &mut grammar, &mut symbols, &mut rust.warnings, &errors);
    tokens::declare(parts, &mut grammar, &mut rust, &mut symbols, &errors);
    symbols.assign_precedences(&mut grammar);
    symbols.choose_start(parts, &mut grammar);
    let syntax_is_sound = errors.is_empty();

    declare_context_and_error(parts, &mut rust, &errors);
    let supplies = attributes::declare(parts, &sources, &mut grammar, &mut rust, &symbols, &errors);
    let read = rules::define(&sources, &mut grammar, &mut rust, &symbols, &supplies, &errors);
    lifetimes::check(&grammar, &mut rust, &errors);
    demand::refuse_effects(&grammar, &rust, &errors);

    if errors.is_empty() {
        rust.unused = unused::find(parts, &grammar, &symbols, &read);
        let allowed = grammar.productions.ids().filter(|&id| {
            header.markers.allows_gaps
                || sources.of(&grammar, id).any(|source| source.alternative.markers.allows_gaps)
        });
        let gaps = gaps::Gaps { grammar: &grammar, supplies: &supplies, allowed: allowed.collect() };
        rust.warnings.push_all(gaps.cuts().into_iter().chain(gaps.forwards()));
        rust.distinctions = gaps.spellings(&rust.types);
    }
    *reported = errors.into_vec();
    Lowered { grammar, rust, syntax_is_sound }
}

fn empty_rust(header: &Header, runtime: TokenStream) -> Rust {
    Rust {
        types: Types::new(&runtime),
        runtime,
        name: header.name.clone(),
        visibility: header.visibility.clone(),
        markers: header.markers.clone(),
        lifetimes: header.lifetimes.clone(),
        context: None,
        error: None,
        functions: IdVec::default(),
        folds: IdVec::default(),
        collections: IdVec::default(),
        declarations: IdVec::default(),
        compared: Vec::new(),
        remote: Default::default(),
        conversions: Vec::new(),
        supplied: None,
        extensions: IdVec::default(),
        placeholders: Vec::new(),
        docs: IndexMap::new(),
        unused: Vec::new(),
        warnings: Vec::new(),
        distinctions: Vec::new(),
    }
}

fn text(name: &Ident) -> String {
    syn::ext::IdentExt::unraw(name).to_string()
}

fn declare_context_and_error(parts: &[Part], rust: &mut Rust, errors: &Errors) {
    for declaration in declarations(parts) {
        let (what, ty) = match declaration {
            Declaration::Context(name, ty) if rust.context.is_none() => {
                rust.context = Some((name.clone(), RustType::context(ty)));
                continue;
            }
            Declaration::Error(ty) if rust.error.is_none() => {
                rust.error = Some(RustType::new(ty));
                continue;
            }
            Declaration::Context(_, ty) => ("context", ty),
            Declaration::Error(ty) => ("error", ty),
            _ => continue,
        };
        let error = Diagnostic::new(Site::of(ty), format!("this is a second `{what}` declaration"));
        errors.report(error.help("a grammar and its aspects share one"));
    }
}
