//! Each start symbol's `Tree`, with `eval` and `annotate`.

use proc_macro2::TokenStream;
use quote::quote;

use super::lifetimes::{Place, Threader};
use super::names::body_or_stub;
use super::parsing::parser_functions;
use super::start::Start;
use super::visit::visit_name;
use crate::analysis::Evaluator;
use crate::analysis::plan::ProtocolId;

pub fn start_items(starts: &[Start], threader: &Threader) -> TokenStream {
    let Some((first, others)) = starts.split_first() else { return TokenStream::new() };
    let modules = others.iter().map(|start| {
        let (name, items) = (start.name(), items(start, threader));
        let docs = format!("The start symbol `{name}`.");
        quote!(#[doc = #docs] pub mod #name { use super::super::*; #items })
    });
    let others = (!others.is_empty()).then(|| {
        quote! {
            /// The further start symbols.
            pub mod from { #(#modules)* }
        }
    });
    let first = items(first, threader);
    quote!(#first #others)
}

fn items(start: &Start, threader: &Threader) -> TokenStream {
    let (beside, name) = (start.beside(), start.name());
    let evaluators =
        start.can_evaluate().then(|| TokenStream::from_iter([start.output.reader(), evaluators(start)]));
    let watched = (start.can_evaluate() && can_be_watched(start)).then(|| watched_annotation(start));
    let parser = (start.grammar.has_parser && !start.grammar.is_only_built(start.symbol))
        .then(|| parser_functions(start));
    let (inner, kept) = match start.grammar.on_demand {
        Some(_) => (quote!(LinkedTree), start.linked(quote!(tree))),
        None => (quote!(Tree), quote!(tree)),
    };
    let items = quote! {
        /// A parse tree. It prints as nested brackets.
        #[derive(Clone)]
        pub struct Tree<'src>(#beside rt::#inner<'src, TokenValue<'src>>);

        impl ::core::fmt::Display for Tree<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                <rt::Tree<_> as ::core::fmt::Display>::fmt(&self.0, f)
            }
        }

        impl ::core::fmt::Debug for Tree<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                <rt::Tree<_> as ::core::fmt::Display>::fmt(&self.0, f)
            }
        }

        impl<'src> Tree<'src> {
            #[inline]
            #beside fn __new(tree: rt::Tree<'src, TokenValue<'src>>) -> Self {
                Tree(#kept)
            }

            /// Copies it into a builder, without its spans.
            #[inline]
            pub fn subtree<'__builder>(&self, builder: &'__builder Builder<'src>) -> rt::Subtree<'__builder, symbols::#name> {
                builder.0.tree(&self.0)
            }

            /// Copies it into a builder. Its nodes and tokens keep their spans.
            #[inline]
            pub fn subtree_with_spans<'__builder>(&self, builder: &'__builder Builder<'src>) -> rt::Subtree<'__builder, symbols::#name> {
                builder.0.tree_with_spans(&self.0)
            }
        }

        #evaluators
        #watched
        #parser
    };
    let (items, output) = (
        threader.thread(items, Place::Inside),
        start.can_evaluate().then(|| start.output.definition(start.checked.is_outline)),
    );
    quote!(#output #items)
}

/// Whether there is a context to watch, and one order in which the rules use it.
fn can_be_watched(start: &Start) -> bool {
    start.rust.context.is_some() && start.grammar.on_demand.is_none()
}

fn watched_annotation(start: &Start) -> TokenStream {
    let (beside, number, output) = (start.beside(), start.number(), start.output.ty());
    let body = body_or_stub(start.checked.is_sound, || {
        quote! {
            let call = |number, inputs: &rt::Arguments<'_, Value<'src>>, step| {
                before(cx, step);
                function(number)(inputs, cx)
            };
            rt::Ok(rt::evaluated(rt::annotate(&tree.0, &SEMANTICS, #number, call, read)?, output))
        }
    });
    quote! {
        impl<'src> Start {
            #[inline]
            #beside fn annotate_with<'__tree>(tree: &'__tree Tree<'src>, cx: &mut Context<'src>, before: &mut dyn ::core::ops::FnMut(&mut Context<'src>, ::core::primitive::usize)) -> rt::Result<rt::Evaluated<'__tree, Value<'src>, #output>, Error<'src>> {
                #body
            }
        }
    }
}

fn evaluators(start: &Start) -> TokenStream {
    let (beside, number, output) = (start.beside(), start.number(), start.output.ty());
    let graph = quote!(rt::Ok(Start::annotate(tree, cx)?.output()));
    let eval = body_or_stub(start.checked.is_sound, || match start.checked.analysis.evaluator {
        Evaluator::Reductions => start.reduced(quote!(reduce_tree(&tree.0, cx))),
        Evaluator::Visits => {
            let (visit, check) = (visit_name(ProtocolId(start.index), 0), start.rust.question_mark());
            let output =
                start.output.of_tuple(quote!(Visitor::new(&tree.0, cx).#visit(tree.0.root()) #check));
            quote!(if rt::CAN_GROW { rt::Ok(#output) } else { #graph })
        }
        Evaluator::Graph | Evaluator::UnprovenGraph => graph,
        Evaluator::OnDemand => quote!(Start::moved(&Reader::once(rt::Clone::clone(&tree.0)))),
    });
    let annotate = body_or_stub(start.checked.is_sound, || match start.checked.analysis.evaluator {
        Evaluator::OnDemand => quote! {
            let evaluator = Reader::<false>::tracing(rt::Clone::clone(&tree.0));
            Start::stored(&evaluator)?;
            rt::Ok(rt::evaluated(evaluator.annotated(), output))
        },
        _ => quote! {
            let tree = rt::annotate(&tree.0, &SEMANTICS, #number, |number, inputs, _| function(number)(inputs, cx), read)?;
            rt::Ok(rt::evaluated(tree, output))
        },
    });
    quote! {
        impl Tree<'_> {
            /// A cycle among the rules' own inputs. Only a grammar that the exact test gave up on can have one.
            #[inline]
            pub fn cycle(&self) -> rt::Option<rt::Cycle<'_>> {
                rt::cycle(&self.0, &SEMANTICS, #number)
            }
        }

        #beside struct Start;

        impl<'src> Start {
            #[inline]
            #beside fn eval(tree: &Tree<'src>, cx: &mut Context<'src>) -> rt::Result<#output, Error<'src>> {
                #eval
            }

            #[inline]
            #beside fn annotate<'__tree>(tree: &'__tree Tree<'src>, cx: &mut Context<'src>) -> rt::Result<rt::Evaluated<'__tree, Value<'src>, #output>, Error<'src>> {
                #annotate
            }
        }
    }
}

/// Beside the grammar, where their signatures can name the user's types.
pub fn tree_methods(start: &Start) -> TokenStream {
    let (module, runtime, output) = (&start.rust.name, &start.rust.runtime, start.output.ty());
    let (path, name, context, failure) =
        (start.path(), start.name(), start.rust.context_type(), start.rust.failure_type());
    let (argument, passed) = match &start.rust.context {
        Some((name, _)) => (quote!(#name: &mut #context), quote!(#name)),
        None => (quote!(), quote!(&mut ())),
    };
    let (root, error) =
        (quote!(#runtime::Subtree<'_, #module::symbols::#name>), quote!(#runtime::Error<#failure>));
    let finish = (start.index == 0).then(|| {
        quote! {
            impl<'src> #module::Builder<'src> {
                /// Makes the tree with this root.
                #[inline]
                pub fn finish(&self, __root: #root) -> #runtime::Result<#path::Tree<'src>, #error> {
                    #path::Tree::new(self, __root)
                }
            }
        }
    });
    let watched = can_be_watched(start).then(|| {
        quote! {
            /// The same as `annotate`. Before a rule runs its code, the closure gets the context and the
            /// place of the rule's instance in `order()`, so that effects can be traced to their rules.
            #[inline]
            pub fn annotate_with(&self, #argument, mut __before: impl ::core::ops::FnMut(&mut #context, ::core::primitive::usize)) -> #runtime::Result<#runtime::Evaluated<'_, #module::Value<'src>, #path::#output>, #error> {
                #path::Start::annotate_with(self, #passed, &mut __before)
            }
        }
    });
    let evaluators = quote! {
        /// Evaluates the attributes, in the fastest way that the grammar allows.
        #[inline]
        pub fn eval(&self, #argument) -> #runtime::Result<#path::#output, #error> {
            #path::Start::eval(self, #passed)
        }

        /// Evaluates in a topological order of the dependency graph, and keeps every value.
        #[inline]
        pub fn annotate(&self, #argument) -> #runtime::Result<#runtime::Evaluated<'_, #module::Value<'src>, #path::#output>, #error> {
            #path::Start::annotate(self, #passed)
        }

        #watched
    };
    let evaluators = start.can_evaluate().then_some(evaluators);
    quote! {
        impl<'src> #path::Tree<'src> {
            /// Makes the tree with a builder's subtree as its root.
            #[inline]
            pub fn new(__builder: &#module::Builder<'src>, __root: #root) -> #runtime::Result<Self, #error> {
                __builder.0.finish(__root).map(Self::__new)
            }
            #evaluators
        }
        #finish
    }
}
