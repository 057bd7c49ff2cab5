//! Writes the Rust.
//!
//! Only the user's own code and types are emitted beside the `sdd!`, where they see what the user
//! sees, even inside a function. All else goes into the module, which imports nothing of the
//! user's and reaches those types through the associated types of a private trait.

mod api;
mod bounds;
mod builder;
mod bytes;
mod cells;
mod conversions;
mod demand;
mod docs;
mod document;
mod frame;
mod graph;
mod groups;
mod language;
mod lexer;
mod lifetimes;
mod lints;
mod names;
mod output;
mod parsing;
mod reduce;
mod references;
mod start;
mod states;
mod tables;
mod trees;
mod user;
mod values;
mod visit;

use proc_macro2::TokenStream;
use quote::quote;

pub use references::Qualifier;

use self::lifetimes::{Place, Threader};
use crate::analysis::Evaluator;
use crate::checked::Checked;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::iter::IteratorExt;
use crate::rust::Rust;

pub fn expand(checked: &Checked) -> TokenStream {
    let Checked { grammar, rust, lexer, .. } = checked;
    let Rust { runtime, name, visibility, markers, .. } = rust;
    let (general, document) = (Threader::new(rust, false), Threader::new(rust, true));
    // For the code of `run`, `eval` and `annotate`.
    let evaluation = if grammar.on_demand.is_some() { &document } else { &general };
    let starts = start::starts(checked);
    let (own_docs, docs) = (&markers.docs, docs::module_docs(checked));
    let demand = demand::on_demand(checked, &starts);
    let conversions = grammar.has_parser.then(|| match checked.is_sound {
        true => conversions::conversions(grammar, rust, lexer.as_ref()),
        false => conversions::stub(),
    });
    let (values, language, evaluator) =
        (values::values(grammar, rust), language::language(checked), demand.inside);
    let inside = [
        user::type_aliases(rust),
        general.thread(quote!(#values #conversions), Place::Inside),
        api::interface(checked),
        parsing::input(checked, evaluation),
        trees::start_items(&starts, evaluation),
        document.thread(document::document_items(grammar, rust, quote!(#evaluator #language)), Place::Inside),
        api::symbols(grammar, rust),
        evaluation.thread(machinery(checked), Place::Inside),
    ];
    let outlined = starts.iter().filter(|start| checked.is_outline && start.can_evaluate());
    let beside = [
        user::user_types(rust),
        user::user_code(grammar, rust, evaluation),
        evaluation.thread(starts.iter().map(trees::tree_methods).collect_tokens(), Place::Beside),
        document.thread(document::document_methods(grammar, rust, &starts, demand.beside), Place::Beside),
        builder::builder_methods(grammar, rust),
        general.thread(api::accessors(grammar, rust), Place::Beside),
        outlined.map(|start| start.output.outlined(&start.path())).collect_tokens(),
    ];
    let mut beside = TokenStream::from_iter(beside);
    // An outline lacks the rules that might show that it has references.
    let has_references = grammar.on_demand.is_some() || checked.is_outline;
    if has_references || grammar.starts.len() > 1 {
        let Grammar { nonterminals, starts, .. } = grammar;
        let qualifier = Qualifier {
            runtime,
            module: name,
            referents: nonterminals.iter().filter(|_| has_references).map(|own| own.name.clone()).collect(),
            further_starts: starts.iter().skip(1).map(|&start| nonterminals[start].name.clone()).collect(),
        };
        beside = qualifier.qualify(beside);
    }
    if grammar.on_demand.is_some() {
        beside.extend(
            quote!(#runtime::with_std! { false #[allow(unused_imports)] use #runtime::Followed as _; }),
        );
    }
    let (allowed, warnings) = (allowed(), lints::lints(checked));
    quote! {
        #(#own_docs)*
        #[doc = #docs]
        #allowed
        #[allow(unused, irrefutable_let_patterns, dropping_copy_types, dropping_references, clippy::restriction)]
        #visibility mod #name {
            use #runtime as rt;
            use rt::Operands as _;
            #(#inside)*
        }
        #allowed
        const _: () = { #beside };
        #warnings
    }
}

/// Reports an error from inside a type, which rustc then takes to fit anywhere. That gives rules a
/// value for what is at fault, without an error of its own at each use.
pub fn mistake(Rust { name, runtime, .. }: &Rust, error: &Diagnostic) -> TokenStream {
    quote! {
        #[allow(dead_code)]
        impl #name::Rules { const MISTAKE: <[(); #error] as #runtime::IntoIterator>::Item = loop {}; }
    }
}

/// The lints that the expansion would trip through no fault of the user's. Clippy's advice on a
/// rule would be about code that the user never wrote.
fn allowed() -> TokenStream {
    quote! {
        #[allow(
            dead_code, non_snake_case, non_camel_case_types, private_interfaces, private_bounds, unreachable_pub, unreachable_code,
            unused_parens, unused_braces, unused_qualifications, unused_lifetimes, redundant_lifetimes, explicit_outlives_requirements, single_use_lifetimes, non_local_definitions,
            elided_lifetimes_in_paths, missing_copy_implementations, missing_debug_implementations, rustdoc::all,
            unpredictable_function_pointer_comparisons, ambiguous_wide_pointer_comparisons,
            clippy::all, clippy::pedantic, clippy::nursery
        )]
    }
}

/// The tables and the evaluators behind the interface. After an error there are none.
fn machinery(checked: &Checked) -> TokenStream {
    let Checked { grammar, rust, analysis, parser, .. } = checked;
    let syntax = tables::syntax_table(grammar);
    if !checked.is_sound {
        let empty =
            quote!(attributes: &[], rules: &[], order: rt::Order::Walks(&[]), is_proven: true, trees: &[]);
        return quote!(#syntax static SEMANTICS: rt::Semantics = rt::Semantics { #empty };);
    }
    let fast = match analysis.evaluator {
        Evaluator::Reductions => reduce::reductions(grammar, rust, &analysis.plan, parser.as_ref()),
        Evaluator::Visits => visit::visits(grammar, rust, &analysis.plan),
        Evaluator::Graph | Evaluator::UnprovenGraph | Evaluator::OnDemand => TokenStream::new(),
    };
    let lexer = parser.as_ref().and(checked.lexer.as_ref()).map(|lexer| lexer::lexer(grammar, rust, lexer));
    let tables = parser.as_ref().map(|parser| tables::parse_tables(grammar, parser));
    let graph = graph::graph(grammar, rust, analysis);
    quote!(#syntax #fast #graph #lexer #tables)
}
