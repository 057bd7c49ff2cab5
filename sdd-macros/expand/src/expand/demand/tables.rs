//! The typed tables, and the traits through which the runtime reaches them.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::layout::{Definition, Definitions, Kind, Signature, Subject, Tables};
use crate::expand::graph::slot;
use crate::expand::names::{alias, clone_function, number, type_name};
use crate::grammar::Grammar;
use crate::index::Id;
use crate::iter::IteratorExt;
use crate::rust::{Rust, Types};

pub fn definition(tables: &Tables, grammar: &Grammar, rust: &Rust) -> TokenStream {
    let types = &rust.types;
    let count = tables.columns.len() + tables.functions.len();
    let (numbers, fields): (Vec<_>, Vec<_>) =
        (0..count).map(|table| (table as u16, syn::Index::from(table))).unzip();
    let mut places = numbers.iter().zip(&fields);

    let (mut field_types, mut impls) = (Vec::new(), Vec::new());
    for ((kind, sources), (number, field)) in tables.columns.entries().iter().zip(&mut places) {
        let marker = kind.marker();
        let columns = sources.all.iter().map(|source @ Definition { rule, .. }| {
            let (subject, bottom) = (subject(source), bottom(source));
            quote!(rt::Source(#subject, #rule, #bottom))
        });
        let count = sources.all.len();
        field_types.push(quote!(rt::Table<'src, #marker, #count>));
        impls.push(quote! {
            impl<'src, const __ONCE: bool> rt::Columns<'src> for #marker {
                const NUMBER: u16 = #number;
                const SOURCES: &'src [rt::Source<'src, Self>] = &[#(#columns),*];
                #[inline(always)]
                fn columns<'a>(tables: &'a Tables<'src, __ONCE>) -> &'a [rt::Column<'src, Self>] { &tables.#field.0 }
            }
        });
    }
    for (&(signature, ref functions), (&number, field)) in tables.functions.entries().iter().zip(places) {
        let marker = signature.marker();
        field_types.push(quote!(rt::Calls<'src, #marker>));
        impls.push(signature_impl(signature, functions, number, field));
    }
    let called = tables.functions.keys().flat_map(|signature| [signature.arguments, signature.answer]);
    let kinds = called.map(Kind::Value).chain(tables.columns.keys().copied()).sorted_unique();
    let kinds = kinds.into_iter().map(|kind| values_impl(kind, types));
    let storages = types.all.ids().map(|id| {
        let (storage, name) = (Kind::Value(id).storage(), type_name(id));
        quote!(pub(super) type #storage = rt::Cloned<{ rt::CloneOf::<#name<'static>>::IS_CHEAP }>;)
    });
    let has_trees = grammar.productions.iter().any(|production| !production.trees.is_empty());
    let lock = if has_trees { quote!(::core::cell::RefCell) } else { quote!(rt::Fixed) };
    let of_columns = &fields[..tables.columns.len()];
    let counts_elements = rust.counts_elements(grammar);
    quote! {
        use rt::AnyClone as _;
        #(#storages)*
        pub(super) struct Type<const TYPE: usize, const __ONCE: bool>;
        pub(super) struct Signature<const ARGUMENTS: usize, const ANSWER: usize, const __ONCE: bool>;
        pub(super) struct Callees<const __ONCE: bool>;
        pub(super) struct ContributionLists<const __ONCE: bool>;
        pub(super) struct Evaluation<const __ONCE: bool>;
        #[derive(::core::default::Default)]
        pub(super) struct Tables<'src, const __ONCE: bool>(#(#field_types,)* ::core::marker::PhantomData<&'src ()>);
        #(#kinds)*
        #(#impls)*

        impl<'src, const __ONCE: bool> rt::Definition<'src> for Evaluation<__ONCE> {
            type Token = TokenValue<'src>;
            type Value = Value<'src>;
            type Failure = Failure<'src>;
            type Tables = Tables<'src, __ONCE>;
            type Lock<T> = #lock<T>;
            const IS_ONCE: bool = __ONCE;
            const COUNTS_ELEMENTS: bool = #counts_elements;
            const SEMANTICS: &'static rt::Semantics = &SEMANTICS;

            #[inline]
            fn stop_lending(tables: &mut Tables<'src, __ONCE>, nodes: usize) { #(tables.#of_columns.stop_lending(nodes);)* }
            #[inline]
            fn table<'a>(tables: &'a Tables<'src, __ONCE>, number: u16) -> &'a dyn rt::AnyTable<'src, Self> {
                match number { #(#numbers => &tables.#fields,)* _ => ::core::unreachable!() }
            }
        }
    }
}

fn subject(source: &Definition) -> TokenStream {
    match &source.subject {
        Subject::Attribute(name) => quote!(rt::Subject::Attribute(#name)),
        &Subject::Slot(own) => {
            let own = slot(own);
            quote!(rt::Subject::Slot(rt::Slot::#own))
        }
        &Subject::Tree(local) => {
            let local = number(local);
            quote!(rt::Subject::Tree(#local))
        }
        Subject::Callee => quote!(rt::Subject::Callee),
        Subject::Contributions => quote!(rt::Subject::Contributions),
    }
}

fn bottom(source: &Definition) -> TokenStream {
    source.bottom.as_ref().map_or(quote!(rt::None), |bottom| quote!(rt::Some(#bottom)))
}

fn values_impl(kind: Kind, types: &Types) -> TokenStream {
    let (marker, ty, storage) = (kind.marker(), kind.ty(), kind.storage());
    let (borrows, clone, erased) = match kind {
        Kind::Value(id) => {
            let (own, variant) = (&types.all[id], type_name(id));
            (own.borrows, clone_function(id), quote!(rt::Some(Value::#variant(value))))
        }
        Kind::Callee | Kind::Contributions => (false, quote!(rt::Clone::clone), quote!(rt::None)),
    };
    quote! {
        impl<'src, const __ONCE: bool> rt::Values<'src> for #marker {
            type Grammar = Evaluation<__ONCE>;
            type Type = #ty;
            type Storage = #storage;
            const BORROWS: bool = #borrows;
            #[inline(always)]
            fn clone(value: &#ty) -> #ty { #clone(value) }
            #[inline]
            fn equal(left: &#ty, right: &#ty) -> bool {
                use rt::{Compare as _, Incomparable as _};
                (&rt::Compared(left, right)).equal()
            }
            #[inline]
            fn erase(value: #ty) -> rt::Option<Value<'src>> { #erased }
        }
    }
}

fn signature_impl(
    signature: Signature,
    (sources, constants): &(Definitions, Vec<u32>),
    number: u16,
    field: &syn::Index,
) -> TokenStream {
    let (marker, hash) = (signature.marker(), format_ident!("hash_{}", signature.arguments.index()));
    let [arguments_marker, answer_marker] =
        [signature.arguments, signature.answer].map(|ty| Kind::Value(ty).marker());
    let (arguments, outcome) = (alias(signature.arguments), Kind::Value(signature.answer).outcome());
    let functions = (0..sources.all.len() as u32).collect_vec();
    let (subjects, bottoms) = (sources.all.iter().map(subject), sources.all.iter().map(bottom));
    let rules = sources.all.iter().map(|source| &source.rule);
    quote! {
        impl<'src, const __ONCE: bool> rt::Signature<'src> for #marker {
            type Grammar = Evaluation<__ONCE>;
            type Arguments = #arguments_marker;
            type Answer = #answer_marker;
            const NUMBER: u16 = #number;
            #[inline(always)]
            fn calls<'a>(tables: &'a Tables<'src, __ONCE>) -> &'a rt::Calls<'src, Self> { &tables.#field }
            #[inline]
            fn hash(arguments: &#arguments, hasher: &mut impl ::core::hash::Hasher) { Rules::#hash(arguments, hasher) }
            #[inline]
            fn subject(function: u32) -> rt::Subject {
                match function { #(#functions => #subjects,)* _ => ::core::unreachable!() }
            }
            #[inline]
            fn bottom(function: u32) -> rt::Option<rt::Bottom<'src, Self::Answer>> {
                match function { #(#functions => #bottoms,)* _ => rt::None }
            }
            #[inline]
            fn is_constant(function: u32) -> bool {
                match function { #(#constants => true,)* _ => false }
            }
            #[inline]
            fn run(cx: &Reader<'src, __ONCE>, callee: rt::Callee, arguments: #arguments) -> #outcome {
                match callee.function() { #(#functions => #rules(cx, callee.node(), arguments),)* _ => ::core::unreachable!() }
            }
        }
    }
}
