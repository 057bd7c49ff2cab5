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
mod output;
mod reduce;
mod references;
mod start;
mod states;
mod tables;
mod user;
mod values;
mod visit;

use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};

pub use references::Qualifier;

use self::lifetimes::{Place, Threader};
use crate::analysis::Evaluator;
use crate::compile::Checked;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TypeId};
use crate::index::Id;
use crate::notation::escape_keyword;
use crate::rust::{Rust, clone_name, located};

struct Generator<'c> {
    checked: &'c Checked,
    grammar: &'c Grammar,
    rust: &'c Rust,
    /// For the code of `run`, `eval` and `annotate`.
    threader: Threader<'c>,
}

pub fn expand(checked: &Checked) -> TokenStream {
    let (grammar, rust) = (&checked.grammar, &checked.rust);
    let generator =
        Generator { checked, grammar, rust, threader: Threader::new(rust, grammar.on_demand.is_some()) };
    let (general, document) = (Threader::new(rust, false), Threader::new(rust, true));
    let Rust { runtime, name, visibility, markers, .. } = &checked.rust;
    let (own_docs, docs) = (&markers.docs, generator.module_docs());
    let demand = demand::on_demand(&generator);
    let inside = [
        generator.type_aliases(),
        general.thread(generator.values(), Place::Inside),
        generator.interface(),
        generator.start_items(),
        document.thread(generator.document_items(demand.inside), Place::Inside),
        generator.symbols(),
        generator.threader.thread(generator.machinery(), Place::Inside),
    ];
    let outlined = generator.starts().filter(|start| checked.is_outline && start.can_evaluate());
    let beside = [
        generator.user_types(),
        generator.user_code(),
        generator
            .threader
            .thread(generator.starts().map(|start| start.tree_methods()).collect(), Place::Beside),
        document.thread(generator.document_methods(demand.beside), Place::Beside),
        generator.builder_methods(),
        general.thread(generator.accessors(), Place::Beside),
        outlined.map(|start| start.outlined_output()).collect(),
    ];
    let mut beside = TokenStream::from_iter(beside);
    // An outline lacks the rules that might show that it has references.
    let has_references = checked.grammar.on_demand.is_some() || checked.is_outline;
    if has_references || checked.grammar.starts.len() > 1 {
        let Grammar { nonterminals, starts, .. } = &checked.grammar;
        let qualifier = Qualifier {
            runtime,
            module: name,
            referents: nonterminals.iter().filter(|_| has_references).map(|own| own.name.clone()).collect(),
            further_starts: starts.iter().skip(1).map(|&start| nonterminals[start].name.clone()).collect(),
        };
        beside = qualifier.qualify(beside);
    }
    if checked.grammar.on_demand.is_some() {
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

fn number(id: impl Id) -> Literal {
    Literal::usize_unsuffixed(id.index())
}

fn plain(number: usize) -> Literal {
    Literal::usize_unsuffixed(number)
}

fn ident(name: &str) -> Ident {
    escape_keyword(Ident::new(name, Span::call_site()))
}

/// A type's alias in the module, its associated type, and its variant in the enums of values.
fn type_name(ty: TypeId) -> Ident {
    format_ident!("T{}", ty.index())
}

fn alias(ty: TypeId) -> TokenStream {
    let name = type_name(ty);
    quote!(#name<'src>)
}

fn clone_function(ty: TypeId) -> TokenStream {
    let clone = clone_name(ty);
    quote!(Rules::#clone)
}

fn cloned(ty: TypeId, reference: TokenStream) -> TokenStream {
    let clone = clone_function(ty);
    quote!(#clone(#reference))
}

impl Generator<'_> {
    /// The tables and the evaluators behind the interface. After an error there are none.
    fn machinery(&self) -> TokenStream {
        let syntax = self.syntax_table();
        if !self.checked.is_sound {
            let empty = quote!(attributes: &[], rules: &[], order: rt::Order::Walks(&[]), is_proven: true, trees: &[]);
            return quote!(#syntax static SEMANTICS: rt::Semantics = rt::Semantics { #empty };);
        }
        let fast = match self.checked.analysis.evaluator {
            Evaluator::Reductions => self.reductions(),
            Evaluator::Visits => self.visits(),
            Evaluator::Graph | Evaluator::UnprovenGraph | Evaluator::OnDemand => TokenStream::new(),
        };
        let parser = self.checked.parser.as_ref();
        let lexer = parser.and(self.checked.lexer.as_ref()).map(|lexer| self.lexer(lexer));
        let (tables, graph) = (parser.map(|parser| self.parse_tables(parser)), self.graph());
        quote!(#syntax #fast #graph #lexer #tables)
    }
}
