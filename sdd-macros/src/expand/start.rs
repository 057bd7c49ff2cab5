//! What each start symbol has: `Tree`, `run`, `parse`, `recover` and `repair`. The first one's stand
//! in the grammar's module, and each other's in `from::Symbol`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::lifetimes::Place;
use super::visit::visit_name;
use super::{Generator, ident, plain};
use crate::analysis::Evaluator;
use crate::analysis::plan::ProtocolId;
use crate::grammar::{Direction, NonterminalId};
use crate::rust::readable;

pub(super) struct Start<'g> {
    generator: &'g Generator<'g>,
    /// Also the number of its parser state and of its protocol.
    index: usize,
    pub symbol: NonterminalId,
}

impl<'g> std::ops::Deref for Start<'g> {
    type Target = Generator<'g>;

    fn deref(&self) -> &Self::Target {
        self.generator
    }
}

impl Generator<'_> {
    pub fn starts(&self) -> impl Iterator<Item = Start<'_>> {
        self.grammar.starts.iter().enumerate().map(|(index, &symbol)| Start {
            generator: self,
            index,
            symbol,
        })
    }

    pub fn start_items(&self) -> TokenStream {
        let first = self.starts().next().map(|start| start.items());
        let others: Vec<_> = self
            .starts()
            .skip(1)
            .map(|start| {
                let (name, items) = (start.name(), start.items());
                let docs = format!("The start symbol `{name}`.");
                quote!(#[doc = #docs] pub mod #name { use super::super::*; #items })
            })
            .collect();
        let others = (!others.is_empty()).then(|| {
            quote! {
                /// The further start symbols.
                pub mod from { #(#others)* }
            }
        });
        let tokens = (self.grammar.has_parser && self.rust.supplied.is_none()).then(|| {
            let tokens = match self.checked.is_sound {
                true => {
                    let input = self.lexed(quote!(text));
                    quote!(rt::tokens::<TokenValue<'_>>(TABLES, #input))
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
        let input = match &self.rust.supplied {
            _ if !self.checked.is_sound || !self.grammar.has_parser => quote!(&'src ()),
            None if self.rust.markers.filter.is_none() => quote!(rt::Lexed<'src, Lexer>),
            _ => quote!(rt::Supplied<'src, TokenValue<'src>>),
        };
        let takes = self.rust.supplied.is_some().then(|| {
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
        let shared = self.threader.thread(shared, Place::Inside);
        quote!(#shared #first #tokens #others)
    }

    /// The parser's input, from the generated lexer.
    pub(super) fn lexed(&self, text: TokenStream) -> TokenStream {
        match self.rust.markers.filter {
            Some(_) => quote!(rt::filtered::<Lexer, _>(&SYNTAX, #text, Rules::FILTER)),
            None => quote!(rt::Lexed::<Lexer>(#text, ::core::marker::PhantomData)),
        }
    }

    /// After an error, functions are only declared.
    pub fn body(&self, body: impl FnOnce() -> TokenStream) -> TokenStream {
        if self.checked.is_sound { body() } else { quote!(loop {}) }
    }
}

impl Start<'_> {
    pub fn name(&self) -> proc_macro2::Ident {
        ident(&self.grammar.nonterminals[self.symbol].name)
    }

    /// A further start symbol may inherit. Its trees can then only become parts of others.
    pub fn can_evaluate(&self) -> bool {
        self.grammar.nonterminals[self.symbol].attributes_going(Direction::Inherited).next().is_none()
    }

    fn number(&self) -> Literal {
        plain(self.index)
    }

    /// Its module, as seen beside the grammar.
    pub fn path(&self) -> TokenStream {
        let (module, name) = (&self.rust.name, self.name());
        if self.index == 0 { quote!(#module) } else { quote!(#module::from::#name) }
    }

    /// Its module, as seen in the grammar's.
    pub fn inner_path(&self) -> TokenStream {
        let name = self.name();
        if self.index == 0 { quote!(self) } else { quote!(self::from::#name) }
    }

    /// The visibility that reaches the code beside the grammar.
    fn beside(&self) -> TokenStream {
        if self.index == 0 { quote!(pub(super)) } else { quote!(pub(in super::super::super)) }
    }

    fn items(&self) -> TokenStream {
        let (beside, name) = (self.beside(), self.name());
        let evaluators =
            self.can_evaluate().then(|| TokenStream::from_iter([self.output_reader(), self.evaluators()]));
        let watched = (self.can_evaluate() && self.can_be_watched()).then(|| self.watched_annotation());
        let parser = self.grammar.has_parser.then(|| self.parser_functions());
        let items = quote! {
            /// A parse tree. It prints as nested brackets.
            #[derive(Clone)]
            pub struct Tree<'src>(#beside rt::Tree<'src, TokenValue<'src>>);

            impl ::core::fmt::Display for Tree<'_> {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&self.0, f)
                }
            }

            impl ::core::fmt::Debug for Tree<'_> {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&self.0, f)
                }
            }

            impl<'src> Tree<'src> {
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
        let (items, output) =
            (self.threader.thread(items, Place::Inside), self.can_evaluate().then(|| self.output()));
        quote!(#output #items)
    }

    /// Whether there is a context to watch, and one order in which the rules use it.
    fn can_be_watched(&self) -> bool {
        self.rust.context.is_some() && self.grammar.on_demand.is_none()
    }

    fn watched_annotation(&self) -> TokenStream {
        let (beside, start, output) = (self.beside(), self.number(), self.output_type());
        let body = self.body(|| {
            quote! {
                let call = |number, inputs: &rt::Arguments<'_, Value<'src>>, step| {
                    before(cx, step);
                    function(number)(inputs, cx)
                };
                rt::Ok(rt::evaluated(rt::annotate(&tree.0, &SEMANTICS, #start, call, read)?, output))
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

    fn evaluators(&self) -> TokenStream {
        let (beside, start, output) = (self.beside(), self.number(), self.output_type());
        let graph = quote!(rt::Ok(Start::annotate(tree, cx)?.output()));
        let eval = self.body(|| match self.checked.analysis.evaluator {
            Evaluator::Reductions => self.reduced(quote!(reduce_tree(&tree.0, cx))),
            Evaluator::Visits => {
                let (visit, check) = (visit_name(ProtocolId(self.index), 0), self.question_mark());
                let output = self.output_from(quote!(Visitor::new(&tree.0, cx).#visit(tree.0.root()) #check));
                quote!(if rt::CAN_GROW { rt::Ok(#output) } else { #graph })
            }
            Evaluator::Graph | Evaluator::UnprovenGraph => graph,
            Evaluator::OnDemand => quote!(Start::moved(&Reader::once(&tree.0))),
        });
        let annotate = self.body(|| match self.checked.analysis.evaluator {
            Evaluator::OnDemand => quote! {
                let evaluator = Reader::tracing(&tree.0);
                Start::stored(&evaluator)?;
                rt::Ok(rt::evaluated(evaluator.annotated(), output))
            },
            _ => quote! {
                let tree = rt::annotate(&tree.0, &SEMANTICS, #start, |number, inputs, _| function(number)(inputs, cx), read)?;
                rt::Ok(rt::evaluated(tree, output))
            },
        });
        quote! {
            impl Tree<'_> {
                /// A cycle among the rules' own inputs. Only a grammar that the exact test gave up on can have one.
                #[inline]
                pub fn cycle(&self) -> rt::Option<rt::Cycle<'_>> {
                    rt::cycle(&self.0, &SEMANTICS, #start)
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

    fn reduced(&self, call: TokenStream) -> TokenStream {
        let output = self.output_from(self.reduced_root(self.symbol));
        quote!({ let mut stacks = Stacks::default().#call?; rt::Ok(#output) })
    }

    /// A public signature may not name the private trait's types. So the context, the error and the
    /// user's token are type parameters here, and the one impl of a private trait settles each.
    fn parser_functions(&self) -> TokenStream {
        let (output, rust, start) = (self.output_type(), self.rust, self.number());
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
            None => (quote!(), quote!(), quote!(), self.lexed(quote!(__text)), String::new()),
        };
        let run_input = self.body(|| match self.checked.analysis.evaluator {
            Evaluator::Reductions if rust.supplied.is_none() => {
                self.reduced(quote!(reduce_text(#start, input, cx)))
            }
            Evaluator::OnDemand => quote!(Start::moved(&Reader::owning(rt::parse(TABLES, #start, input)?))),
            _ => quote!(Start::eval(&Tree(rt::parse(TABLES, #start, input)?), cx)),
        });
        let run = self.body(|| quote!(<Rules as Runs<'src, #context, #error>>::run(&#input, #passed)));
        let parse = self.body(|| quote!(rt::parse(TABLES, #start, &#input).map(Tree)));
        let recover = self.body(|| quote!(rt::recover(TABLES, #start, &#input, Tree)));
        let repair = self.body(|| quote!(rt::repair(TABLES, #start, &#input, Tree)));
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
        let runner = self.can_evaluate().then_some(runner);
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

    /// Beside the grammar, where their signatures can name the user's types.
    pub fn tree_methods(&self) -> TokenStream {
        let (module, runtime, output) = (&self.rust.name, &self.rust.runtime, self.output_type());
        let (path, name, context, failure) =
            (self.path(), self.name(), self.context_type(), self.failure_type());
        let (argument, passed) = match &self.rust.context {
            Some((name, _)) => (quote!(#name: &mut #context), quote!(#name)),
            None => (quote!(), quote!(&mut ())),
        };
        let (root, error) =
            (quote!(#runtime::Subtree<'_, #module::symbols::#name>), quote!(#runtime::Error<#failure>));
        let finish = (self.index == 0).then(|| {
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
        let watched = self.can_be_watched().then(|| {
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
        let evaluators = self.can_evaluate().then_some(evaluators);
        quote! {
            impl<'src> #path::Tree<'src> {
                /// Makes the tree with a builder's subtree as its root.
                #[inline]
                pub fn new(__builder: &#module::Builder<'src>, __root: #root) -> #runtime::Result<Self, #error> {
                    __builder.0.finish(__root).map(Self)
                }
                #evaluators
            }
            #finish
        }
    }
}
