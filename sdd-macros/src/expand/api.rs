//! What users call: `run`, `parse`, `Tree`, `Output`, `symbols` and `PROPERTIES`.

use proc_macro2::TokenStream;
use quote::quote;

use super::values::{getter, shown};
use super::{Generator, cloned, ident, number, type_name};
use crate::analysis::Evaluator;
use crate::grammar::{Attribute, AttributeId, Direction, Property};
use crate::rust::readable;

const PRIMITIVES: [&str; 16] = [
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64",
    "u128", "usize",
];

impl Generator<'_> {
    pub fn outputs(&self) -> impl Iterator<Item = (AttributeId, &Attribute)> {
        let attributes = self.grammar.nonterminals[self.grammar.start].attributes.entries();
        attributes.filter(|(_, attribute)| attribute.direction == Direction::Synthesized)
    }

    fn output_lifetime(&self) -> Option<TokenStream> {
        self.outputs().any(|(_, attribute)| self.rust.types.all[attribute.ty].borrows).then(|| quote!(<'src>))
    }

    pub fn output_type(&self) -> TokenStream {
        let lifetime = self.output_lifetime();
        quote!(Output #lifetime)
    }

    /// Makes an `Output` of a tuple.
    pub fn output_from(&self, tuple: TokenStream) -> TokenStream {
        let fields = self.outputs().map(|(_, attribute)| ident(&attribute.name));
        let indices = (0..).map(syn::Index::from);
        quote!({ let values = #tuple; Output { #(#fields: values.#indices),* } })
    }

    pub fn interface(&self) -> TokenStream {
        // After an error the demands count as met, so that assertions about them raise no more.
        let holds = |property| {
            self.checked.analysis.properties.contains(&property)
                || (!self.checked.is_sound && self.grammar.demands.contains(&property))
        };
        let properties = Property::ALL.map(holds);
        let (output, parser) = (self.output(), self.grammar.has_parser.then(|| self.parser_functions()));
        quote! {
            /// The classes that this grammar belongs to.
            pub const PROPERTIES: rt::Properties = rt::properties(#(#properties),*);

            /// The productions and their rules, as data.
            pub static GRAMMAR: rt::Grammar = rt::grammar(&SYNTAX, &SEMANTICS);

            impl Tree<'_> {
                /// A cycle in the dependency graph. Only a grammar that the exact test gave up on can have one.
                pub fn cycle(&self) -> rt::Option<rt::Cycle<'_>> {
                    rt::cycle(&self.0, &SEMANTICS)
                }
            }

            /// A parse tree. It prints as nested brackets.
            #[derive(Clone)]
            pub struct Tree<'src>(pub(super) rt::Tree<'src, TokenValue<'src>>);

            impl ::core::fmt::Display for Tree<'_> {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&self.0, f)
                }
            }

            impl ::core::fmt::Debug for Tree<'_> {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Display::fmt(&self.0, f)
                }
            }

            /// Makes a [`Tree`] without text, with one method per production.
            pub struct Builder<'src>(pub(super) rt::Builder<'src, TokenValue<'src>>);

            impl Builder<'_> {
                /// A builder without nodes.
                pub fn new() -> Self {
                    Builder(rt::Builder::new(&SYNTAX))
                }
            }

            impl ::core::default::Default for Builder<'_> {
                fn default() -> Self {
                    Self::new()
                }
            }

            #output
            #parser
        }
    }

    fn output(&self) -> TokenStream {
        let (lifetime, start) = (self.output_lifetime(), &self.grammar.nonterminals[self.grammar.start].name);
        let names: Vec<_> = self.outputs().map(|(_, attribute)| ident(&attribute.name)).collect();
        let labels = self.outputs().map(|(_, attribute)| &attribute.name);
        let docs = self.outputs().map(|(_, attribute)| self.attribute_docs(start, attribute));
        let types: Vec<_> = self
            .outputs()
            .map(|(_, attribute)| {
                let (ty, name) = (&self.rust.types.all[attribute.ty], type_name(attribute.ty));
                match PRIMITIVES.contains(&ty.tokens.to_string().as_str()) {
                    true => ty.tokens.clone(),
                    false if ty.borrows => quote!(#name<'src>),
                    false => quote!(#name<'static>),
                }
            })
            .collect();
        let clones = self
            .outputs()
            .zip(&names)
            .map(|((_, attribute), name)| cloned(attribute.ty, quote!(&self.#name)));
        let shown = names.iter().map(|name| shown(quote!(&self.#name)));
        let from_root = self.outputs().map(|(id, attribute)| {
            let (start, id, getter) = (number(self.grammar.start), number(id), getter(attribute.ty));
            cloned(attribute.ty, quote!(rt::planned(rt::attribute(root, #start, #id)).#getter()))
        });
        quote! {
            /// The synthesized attributes of the start symbol.
            pub struct Output #lifetime { #(#docs pub #names: #types,)* }

            impl #lifetime rt::Clone for Output #lifetime {
                fn clone(&self) -> Self {
                    Output { #(#names: #clones,)* }
                }
            }

            // With `for<…>`, a bound that fails takes the impl away and is no error.
            impl #lifetime ::core::cmp::PartialEq for Output #lifetime where #(for<'any> #types: ::core::cmp::PartialEq,)* {
                fn eq(&self, other: &Self) -> bool {
                    true #(&& ::core::cmp::PartialEq::eq(&self.#names, &other.#names))*
                }
            }

            impl #lifetime ::core::fmt::Debug for Output #lifetime {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.debug_struct("Output") #(.field(#labels, &rt::Formatted(|f| #shown)))* .finish()
                }
            }

            impl<'src> rt::Outputs for Value<'src> {
                type Output = Output #lifetime;

                #[inline]
                fn output(root: rt::Node<'_, Self>) -> Self::Output {
                    Output { #(#names: #from_root,)* }
                }
            }
        }
    }

    /// A public signature may not name the private trait's types. So the context and the error
    /// are type parameters here, and the one impl of a private trait settles what they are.
    fn parser_functions(&self) -> TokenStream {
        let (output, rust) = (self.output_type(), self.rust);
        let body = |body: TokenStream| if self.checked.is_sound { body } else { quote!(loop {}) };
        let run = body(match self.checked.analysis.evaluator {
            Evaluator::Reductions => quote!(reduce_text(text, cx)),
            _ => quote!(Rules::eval(&parse(text)?, cx)),
        });
        let parse = body(quote!(rt::parse::<Terminal, _, _>(&TABLES, text).map(Tree)));
        let recover = body(quote!(rt::recover::<Terminal, _, _, _>(&TABLES, text, Tree)));
        let tokens = if self.checked.is_sound {
            quote!(rt::tokens::<Terminal>(&SYNTAX, text))
        } else {
            quote!(::core::iter::empty())
        };

        let (error_parameter, error, error_docs) = match &rust.error {
            Some(ty) => (quote!(E), quote!(E), format!("\n\n`E` is `{}`.", readable(&ty.tokens))),
            None => (quote!(), quote!(rt::Infallible), String::new()),
        };
        let fails = rust.error.is_some().then(|| quote!(where Rules: FailsWith<'src, E>));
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
        quote! {
            trait FailsWith<'src, E> {}

            impl<'src> FailsWith<'src, Failure<'src>> for Rules {}

            trait Runs<'src, C: ?Sized, E> {
                fn run(text: &'src str, cx: &mut C) -> rt::Result<#output, rt::Error<E>>;
            }

            impl<'src> Runs<'src, Context<'src>, Failure<'src>> for Rules {
                #[inline]
                fn run(text: &'src str, cx: &mut Context<'src>) -> rt::Result<#output, Error<'src>> {
                    #run
                }
            }

            /// Parses and evaluates, in the fastest way that the grammar allows.
            #[doc = #context_docs]
            #[doc = #error_docs]
            pub fn run<'src, #context_parameter #error_parameter>(__text: &'src str, #argument) -> rt::Result<#output, rt::Error<#error>>
            where Rules: Runs<'src, #context, #error> {
                <Rules as Runs<'src, #context, #error>>::run(__text, #passed)
            }

            /// Parses, and stops at the first syntax error.
            #[doc = #error_docs]
            #[inline]
            pub fn parse<'src, #error_parameter>(text: &'src str) -> rt::Result<Tree<'src>, rt::Error<#error>> #fails {
                #parse
            }

            /// Parses, and goes on after each syntax error that an `error` in the grammar fits.
            #[doc = #error_docs]
            #[inline]
            pub fn recover<'src, #error_parameter>(text: &'src str) -> rt::Recovered<Tree<'src>, #error> #fails {
                #recover
            }

            /// The tokens of a text, without parsing it.
            #[inline]
            pub fn tokens(text: &str) -> impl ::core::iter::Iterator<Item = rt::Result<rt::Token<'_>, rt::Error>> {
                #tokens
            }
        }
    }

    pub fn tree_methods(&self) -> TokenStream {
        let (module, runtime, output) = (&self.rust.name, &self.rust.runtime, self.output_type());
        let (context, failure) = (self.context_type(), self.failure_type());
        let (argument, passed) = match &self.rust.context {
            Some((name, _)) => (quote!(#name: &mut #context), quote!(#name)),
            None => (quote!(), quote!(&mut ())),
        };
        quote! {
            impl<'src> #module::Tree<'src> {
                /// Evaluates the attributes, in the fastest way that the grammar allows.
                #[inline]
                pub fn eval(&self, #argument) -> #runtime::Result<#module::#output, #runtime::Error<#failure>> {
                    #module::Rules::eval(self, #passed)
                }

                /// Evaluates in a topological order of the dependency graph, and keeps every value.
                #[inline]
                pub fn annotate<'t>(&'t self, #argument) -> #runtime::Result<#runtime::Annotated<'t, #module::Value<'src>>, #runtime::Error<#failure>> {
                    #module::Rules::annotate(self, #passed)
                }
            }
        }
    }

    pub fn symbols(&self) -> TokenStream {
        let names = self.grammar.nonterminals.iter().map(|symbol| ident(&symbol.name));
        let docs = self.grammar.nonterminals.ids().map(|symbol| self.symbol_docs(symbol));
        quote! {
            /// The nonterminals. Each has a function per attribute, which reads it from a node of
            /// an annotated tree and gives `None` for another symbol's node.
            pub mod symbols {
                #(#docs pub enum #names {})*
            }
        }
    }

    pub fn accessors(&self) -> TokenStream {
        let (module, runtime) = (&self.rust.name, &self.rust.runtime);
        let impls = self.grammar.nonterminals.entries().map(|(id, symbol)| {
            let functions = symbol.attributes.entries().map(|(index, attribute)| {
                let (name, ty, getter) = (ident(&attribute.name), self.user_type(attribute.ty), getter(attribute.ty));
                let (docs, id, index) = (self.attribute_docs(&symbol.name, attribute), number(id), number(index));
                quote! {
                    #docs
                    #[inline]
                    pub fn #name<'a, 'src>(__node: #runtime::Node<'a, #module::Value<'src>>) -> #runtime::Option<&'a #ty> {
                        #runtime::attribute(__node, #id, #index).map(#module::Value::#getter)
                    }
                }
            });
            let name = ident(&symbol.name);
            quote!(impl #module::symbols::#name { #(#functions)* })
        });
        impls.collect()
    }
}
