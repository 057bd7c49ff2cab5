//! The functions that read text: `tokens`, and each start symbol's `run`, `parse`, `recover` and `repair`.

use proc_macro2::TokenStream;
use quote::quote;

use super::lexer::lexed;
use super::lifetimes::{Place, Threader};
use super::names::{body_or_stub, plain};
use super::start::Start;
use crate::analysis::Evaluator;
use crate::checked::Checked;
use crate::rust::readable;

/// What the start symbols' functions share.
pub fn input(checked: &Checked, threader: &Threader) -> TokenStream {
    let Checked { grammar, rust, .. } = checked;
    let tokens = (grammar.has_parser && rust.supplied.is_none()).then(|| {
        let tokens = match checked.is_sound {
            true => {
                let input = lexed(rust, quote!(text));
                let start = plain(grammar.first_parsed_start());
                quote!(rt::tokens::<TokenValue<'_>>(TABLES, #start, #input))
            }
            false => quote!(::core::iter::empty()),
        };
        quote! {
            /// The tokens of a text, as the parser gets them.
            #[inline]
            pub fn tokens(text: &str) -> impl ::core::iter::Iterator<Item = rt::Result<rt::Token<'_>, rt::Error>> {
                #tokens
            }
        }
    });
    let input = match &rust.supplied {
        _ if !checked.is_sound || !grammar.has_parser => quote!(&'src ()),
        None if rust.markers.filter.is_none() => quote!(rt::Lexed<'src, Lexer>),
        _ => quote!(rt::Supplied<'src, TokenValue<'src>>),
    };
    let takes = rust.supplied.is_some().then(|| {
        quote! {
            trait Takes<'src, K> {
                fn take(token: K) -> rt::Classified<TokenValue<'src>>;
            }

            impl<'src> Takes<'src, Token<'src>> for Rules {
                #[inline]
                fn take(token: Token<'src>) -> rt::Classified<TokenValue<'src>> {
                    Rules::classify(token)
                }
            }
        }
    });
    let shared = quote! {
        type Input<'src> = #input;
        trait FailsWith<'src, E> {}
        impl<'src> FailsWith<'src, Failure<'src>> for Rules {}
        #takes
    };
    let shared = threader.thread(shared, Place::Inside);
    quote!(#shared #tokens)
}

/// A public signature may not name the private trait's types. So the context, the error and the
/// user's token are type parameters here, and the one impl of a private trait settles each.
pub fn parser_functions(start: &Start) -> TokenStream {
    let (output, rust, number) = (start.output.ty(), start.rust, start.number());
    let (error_parameter, error, error_docs, fails) = match &rust.error {
        Some(ty) => (
            quote!(E,),
            quote!(E),
            format!("\n\n`E` is `{}`.", readable(&ty.tokens)),
            quote!(Rules: FailsWith<'src, E>,),
        ),
        None => (quote!(), quote!(rt::Infallible), String::new(), quote!()),
    };
    let (context_parameter, argument, context, passed, context_docs) = match &rust.context {
        Some((name, ty)) => (
            quote!(C: ?Sized,),
            quote!(#name: &mut C),
            quote!(C),
            quote!(#name),
            format!("\n\n`C` is `{}`.", readable(&ty.tokens)),
        ),
        None => (quote!(), quote!(), quote!(()), quote!(&mut ()), String::new()),
    };
    let (token_parameter, tokens, takes, input, token_docs) = match &rust.supplied {
        Some((ty, _)) => (
            quote!(K,),
            quote!(__tokens: impl rt::IntoIterator<Item: rt::Spanned<K>>,),
            quote!(Rules: Takes<'src, K>,),
            quote!(rt::Supplied::new(__text, __tokens, <Rules as Takes<'src, K>>::take)),
            format!("\n\n`K` is `{}`.", readable(&ty.tokens)),
        ),
        None => (quote!(), quote!(), quote!(), lexed(start.rust, quote!(__text)), String::new()),
    };
    let run_input = body_or_stub(start.checked.is_sound, || match start.checked.analysis.evaluator {
        Evaluator::Reductions if rust.supplied.is_none() => {
            start.reduced(quote!(reduce_text(#number, input, cx)))
        }
        Evaluator::OnDemand => {
            quote!(Start::moved(&Reader::once(Tree::__new(rt::parse(TABLES, #number, input)?).0)))
        }
        _ => quote!(Start::eval(&Tree::__new(rt::parse(TABLES, #number, input)?), cx)),
    });
    let run = body_or_stub(
        start.checked.is_sound,
        || quote!(<Rules as Runs<'src, #context, #error>>::run(&#input, #passed)),
    );
    let parse =
        body_or_stub(start.checked.is_sound, || quote!(rt::parse(TABLES, #number, &#input).map(Tree::__new)));
    let recover =
        body_or_stub(start.checked.is_sound, || quote!(rt::recover(TABLES, #number, &#input, Tree::__new)));
    let repair =
        body_or_stub(start.checked.is_sound, || quote!(rt::repair(TABLES, #number, &#input, Tree::__new)));
    let runner = quote! {
        trait Runs<'src, C: ?Sized, E> {
            fn run(input: &Input<'src>, cx: &mut C) -> rt::Result<#output, rt::Error<E>>;
        }

        impl<'src> Runs<'src, Context<'src>, Failure<'src>> for Rules {
            #[inline]
            fn run(input: &Input<'src>, cx: &mut Context<'src>) -> rt::Result<#output, Error<'src>> {
                #run_input
            }
        }

        /// Parses and evaluates, in the fastest way that the grammar allows.
        #[doc = #token_docs]
        #[doc = #context_docs]
        #[doc = #error_docs]
        #[inline]
        pub fn run<'src, #token_parameter #context_parameter #error_parameter>(__text: &'src str, #tokens #argument) -> rt::Result<#output, rt::Error<#error>>
        where #takes Rules: Runs<'src, #context, #error> {
            #run
        }
    };
    let runner = start.can_evaluate().then_some(runner);
    quote! {
        #runner

        /// Parses, and stops at the first syntax error.
        #[doc = #token_docs]
        #[doc = #error_docs]
        #[inline]
        pub fn parse<'src, #token_parameter #error_parameter>(__text: &'src str, #tokens) -> rt::Result<Tree<'src>, rt::Error<#error>> where #takes #fails {
            #parse
        }

        /// Parses, and goes on after each syntax error that an `error` in the grammar fits.
        #[doc = #token_docs]
        #[doc = #error_docs]
        #[inline]
        pub fn recover<'src, #token_parameter #error_parameter>(__text: &'src str, #tokens) -> rt::Recovered<Tree<'src>, #error> where #takes #fails {
            #recover
        }

        /// Parses any text to a tree, by inserting and deleting tokens at each syntax error.
        #[doc = #token_docs]
        #[doc = #error_docs]
        #[inline]
        pub fn repair<'src, #token_parameter #error_parameter>(__text: &'src str, #tokens) -> rt::Recovered<Tree<'src>, #error> where #takes #fails {
            #repair
        }
    }
}
