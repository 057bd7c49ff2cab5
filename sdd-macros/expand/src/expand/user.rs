//! The user's own types and code, each emitted once.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::bounds::bounded_functions;
use super::lifetimes::Threader;
use super::names::{number, type_name};
use crate::diagnostic::Site;
use crate::grammar::{FunctionId, Grammar, Passing, TypeId};
use crate::index::Id;
use crate::iter::IteratorExt;
use crate::notation::source_lifetime;
use crate::rust::{
    Body, Container, Conversion, Fold, Function, Rust, RustType, clone_name, document, located, rule_name,
};

/// Each associated type's name, and the user's type if there is one.
fn associated_types(rust: &Rust) -> impl Iterator<Item = (Ident, Option<&RustType>)> {
    let Rust { context, error, supplied, types, .. } = rust;
    let special = [
        ("Context", context.as_ref().map(|context| &context.1)),
        ("Failure", error.as_ref()),
        ("Token", supplied.as_ref().map(|supplied| &supplied.0)),
    ];
    let special = special.into_iter().map(|(name, ty)| (format_ident!("{name}"), ty));
    special.chain(types.all.entries().map(|(id, ty)| (type_name(id), Some(ty))))
}

/// An associated type has those of the grammar's lifetimes that it needs. Gives those, and their bounds.
fn associated_generics(rust: &Rust, ty: &RustType) -> (Option<TokenStream>, Option<TokenStream>) {
    let own = rust.lifetimes.among([&ty.tokens]);
    let generics = (!own.is_empty()).then(|| {
        let all = own.iter().cloned().chain(ty.borrows.then(source_lifetime)).collect_vec();
        let bounds = rust.lifetimes.bounds_between(&all).map(|(longer, shorter)| quote!(#longer: #shorter));
        (quote!(<#(#own),*>), quote!(where #(#bounds),*))
    });
    generics.unzip()
}

/// Inside the module: a name for each of the user's types.
pub fn type_aliases(rust: &Rust) -> TokenStream {
    let all = rust.lifetimes.all();
    let (mut declarations, mut aliases) = (TokenStream::new(), TokenStream::new());
    for (name, ty) in associated_types(rust) {
        let (generics, bounds) = ty.map(|ty| associated_generics(rust, ty)).unwrap_or_default();
        let may_be_unsized = (name == "Context").then(|| quote!(: ?Sized));
        declarations.extend(ty.map(|_| quote!(type #name #generics #may_be_unsized #bounds;)));
        let takes_all = generics.is_some() || name == "Context" || name == "Failure";
        let parameters = if takes_all { &all[..] } else { &all[..1] };
        let absent = || if name == "Failure" { quote!(rt::Infallible) } else { quote!(()) };
        let ty = ty.map_or_else(absent, |ty| projection(rust, ty, &name));
        aliases.extend(quote!(type #name<#(#parameters),*> = #ty;));
    }
    quote! {
        pub(super) struct Rules;
        pub(super) trait Types<'src> { #declarations }
        #aliases
        type Error<#(#all),*> = rt::Error<Failure<#(#all),*>>;
        type Lifetimes<#(#all),*> = ::core::marker::PhantomData<(#(&#all (),)*)>;
    }
}

pub fn user_types(rust: &Rust) -> TokenStream {
    let types = associated_types(rust).filter_map(|(name, ty)| {
        let ((generics, bounds), tokens) = (associated_generics(rust, ty?), &ty?.tokens);
        Some(quote!(type #name #generics = #tokens #bounds;))
    });
    let module = &rust.name;
    quote!(impl<'src> #module::Types<'src> for #module::Rules { #(#types)* })
}

pub fn user_code(grammar: &Grammar, rust: &Rust, threader: &Threader) -> TokenStream {
    let (module, runtime, lints) = (&rust.name, &rust.runtime, &rust.markers.lints);
    let lints = lints.iter().filter(|lint| lint.to_string().contains("allow")).collect_vec();
    let clones = rust.types.all.entries().map(|(id, ty)| clone_function(id, ty));
    let functions = rust.functions.entries().map(|(id, function)| rule_function(rust, id, function));
    let conversions = rust.conversions.iter().map(|own| conversion(rust, own));
    let folds = rust.folds.entries().map(|(id, Fold { ty, first, combine })| {
        let (ty, first_name, combine_name) = (rust.user_type(*ty), format_ident!("first_{}", id.index()), format_ident!("combine_{}", id.index()));
        quote! {
            #[inline]
            fn #first_name() -> #ty { #first }
            #[inline]
            fn #combine_name(__left: #ty, __right: #ty) -> #ty { #runtime::combine::<#ty>(#combine, __left, __right) }
        }
    });
    let extensions = rust.extensions.iter().enumerate().filter_map(|(index, function)| {
        let (name, function) = (format_ident!("EXTEND_{index}"), function.as_ref()?);
        Some(quote!(const #name: fn(&#runtime::str) -> #runtime::Option<#runtime::usize> = #function;))
    });
    let placeholders = rust.placeholders.iter().filter_map(|(token, value)| {
        let (name, ty) = (
            format_ident!("placeholder_{}", token.index()),
            rust.user_type(grammar.terminals[*token].value?),
        );
        Some(quote!(#[inline] fn #name() -> #ty { #value }))
    });
    let filter = rust.markers.filter.as_ref().map(|function| {
        let tokens = quote!(#runtime::Vec<#runtime::Token<'src>>);
        quote!(const FILTER: fn(&'src #runtime::str, #tokens) -> #tokens = #function;)
    });
    let (classify, bounds) = (classifier(grammar, rust), bounded_functions(grammar, rust));
    let (lifetimes, parameters) = (&rust.lifetimes, threader.parameters());
    let general = lifetimes.parameters(&lifetimes.all());
    quote! {
        #(#lints)*
        impl<#general> #module::Rules { #(#clones)* }
        #(#lints)*
        impl<#parameters> #module::Rules {
            #(#functions)* #(#conversions)* #(#folds)* #(#extensions)* #(#placeholders)* #filter #classify #bounds
        }
    }
}

fn rule_function(
    rust: &Rust,
    id: FunctionId,
    Function { context, parameters, iterated, arguments, result, body, remote, takes_index, .. }: &Function,
) -> TokenStream {
    let (name, runtime) = (rule_name(id), &rust.runtime);
    let context_type = rust.context_type();
    let (module, document) = (&rust.name, document());
    let document = remote.is_any().then(|| quote!(#document: &#module::Reader<'src, __ONCE>));
    let generics = remote.is_any().then(|| quote!(<const __ONCE: bool>));
    let index = takes_index.then(crate::rust::index).map(|index| quote!(#index: #runtime::usize,));
    let awaits = remote.awaits.then(|| quote!(async));
    let context = document.into_iter().chain(context.iter().map(|name| quote!(#name: &mut #context_type)));
    let arguments = arguments.iter().map(|(pattern, ty)| (pattern, rust.user_type(*ty)));
    let arguments = arguments.map(|(pattern, ty)| quote!(#pattern: #ty));
    let parameters = parameters.iter().enumerate().map(|(index, (name, ty, passing))| {
        match (passing, rust.user_type(*ty)) {
            (Passing::Owned, ty) if *iterated == Some(index) => quote!(#name: impl #runtime::Elements<#ty>),
            (Passing::Owned, ty) => quote!(#name: #ty),
            (Passing::Borrowed, ty) => quote!(#name: &#ty),
        }
    });
    let (returned, value) = match &rust.error {
        Some(RustType { tokens: error, .. }) => {
            (quote!(#runtime::Result<#result, #error>), quote!(#runtime::Ok(__value)))
        }
        None => (quote!(#result), quote!(__value)),
    };
    let Body { prologue, value: code } = body;
    // The `let` makes rustc compare the rule's value with the attribute's declared type.
    quote! {
        #[inline]
        #awaits fn #name #generics(#(#context,)* #index #(#parameters,)* #(#arguments)*) -> #returned {
            #prologue
            let __value: #result = #code;
            #value
        }
    }
}

/// Finds the terminal for one of the user's own tokens.
fn classifier(grammar: &Grammar, rust: &Rust) -> Option<TokenStream> {
    let (module, runtime, (ty, mappings)) = (&rust.name, &rust.runtime, rust.supplied.as_ref()?);
    let arms = mappings.iter().map(|(terminal, pattern, value)| {
        let value = value.as_ref().zip(grammar.terminals[*terminal].value).map_or(
            quote!(#runtime::None),
            |(value, ty)| {
                let (variant, ty) = (type_name(ty), rust.user_type(ty));
                quote!({ let __value: #ty = #value; #runtime::Some(#module::TokenValue::#variant(__value)) })
            },
        );
        let terminal = number(*terminal);
        quote!(#pattern => #runtime::Some((#terminal, #value)),)
    });
    let ty = &ty.tokens;
    Some(quote! {
        #[inline]
        fn classify(__token: #ty) -> #runtime::Classified<#module::TokenValue<'src>> {
            match __token { #(#arms)* #[allow(unreachable_patterns)] _ => #runtime::None }
        }
    })
}

fn conversion(rust: &Rust, Conversion { token, ty, function }: &Conversion) -> TokenStream {
    let (name, runtime) = (format_ident!("convert_{}", token.index()), &rust.runtime);
    let lexeme = format_ident!("__lexeme", span = Site::of(ty).last());
    let body = match function {
        // Written with the function's span, so that a wrong result is reported there.
        Some(function) => {
            let runtime = located(runtime.clone(), Site::of(function).first()).collect_tokens();
            quote_spanned!(Site::of(function).first()=> #runtime::convert::<#ty, _>(#function, #lexeme))
        }
        // Written with the type's span, so that a missing `FromStr` is reported there.
        None => {
            let parsed = quote_spanned!(lexeme.span()=> <#ty as ::core::str::FromStr>::from_str(#lexeme));
            quote!(#runtime::Conversion::<#ty>::into_value(#parsed))
        }
    };
    quote! {
        #[inline]
        fn #name(#lexeme: &'src #runtime::str) -> #runtime::Result<#ty, #runtime::String> { #body }
    }
}

/// One of the user's types, as the module names it. A projection is invariant in its lifetimes, so it
/// gets only those that it needs.
pub fn projection(rust: &Rust, ty: &RustType, name: &Ident) -> TokenStream {
    let (source, own) =
        (if ty.borrows { quote!('src) } else { quote!('static) }, rust.lifetimes.among([&ty.tokens]));
    let generics = (!own.is_empty()).then(|| quote!(<#(#own),*>));
    quote!(<Rules as Types<#source>>::#name #generics)
}

/// All clones go through these, so that a type without `Clone` gives one error, at its declaration.
fn clone_function(id: TypeId, ty: &RustType) -> TokenStream {
    let (name, tokens) = (clone_name(id), &ty.tokens);
    let body = match ty.element.map(|(container, element)| (container, clone_name(element))) {
        Some((Container::Vec, element)) => quote!(__value.iter().map(Self::#element).collect()),
        Some((Container::Option, element)) => quote!(__value.as_ref().map(Self::#element)),
        None => quote_spanned!(Site::of(tokens).first()=> <#tokens as ::core::clone::Clone>::clone),
    };
    let body = if ty.element.is_none() { quote!(#body(__value)) } else { body };
    quote! {
        #[inline]
        fn #name(__value: &#tokens) -> #tokens { #body }
    }
}
