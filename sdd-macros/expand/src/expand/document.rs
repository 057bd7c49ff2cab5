//! `Document` and `At`: what users call to evaluate on demand, and to edit.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::{ident, number, snake_case, type_name};
use super::start::Start;
use super::values::leaves;
use crate::grammar::{Grammar, TerminalKind};
use crate::map::IndexSet;
use crate::rust::{Rust, located};

/// A grammar with effects has none. One that needs them all the same has got its error.
pub fn has_documents(grammar: &Grammar, rust: &Rust) -> bool {
    grammar.on_demand.is_some() || rust.context.is_none() && grammar.first_effect().is_none()
}

fn with_std(grammar: &Grammar, rust: &Rust, items: TokenStream) -> TokenStream {
    let (runtime, is_needed) = (&rust.runtime, grammar.on_demand.is_some());
    quote!(#runtime::with_std! { #is_needed #items })
}

/// Inside the module.
pub fn document_items(grammar: &Grammar, rust: &Rust, evaluator: TokenStream) -> TokenStream {
    let Some(&first) = grammar.starts.first().filter(|_| has_documents(grammar, rust)) else {
        return TokenStream::new();
    };
    let first = ident(&grammar.nonterminals[first].name);
    let collectors = grammar.nonterminals.iter().flat_map(|symbol| {
        let collections = symbol.attributes.iter().filter_map(|attribute| attribute.collection);
        collections.map(number).map(|collection| (collection, ident(&symbol.name)))
    });
    let collectors =
        collectors.map(|(collection, symbol)| quote!(impl rt::Collects<#collection> for symbols::#symbol {}));
    // rustc shows where it stands when a method is missing, and that should not be all of the grammar.
    let referent = located(
        quote!(
            pub(super) struct Referent<'d, 'src, S, Targets, const __ONCE: bool>(
                pub(super) &'d Reader<'src, __ONCE>,
                pub(super) Targets,
                pub(super) [rt::Ref<S>; 0],
            );
        ),
        rust.name.span(),
    );
    with_std(
        grammar,
        rust,
        quote! {
            pub(super) type Reader<'src, const __ONCE: bool> = rt::Evaluator<'src, Evaluation<__ONCE>>;

            /// What stands before `->`, with a method per attribute.
            #(#referent)*

            impl<S: rt::Nonterminal, Targets: rt::Targets<S>, const __ONCE: bool> Referent<'_, '_, S, Targets, __ONCE> {
                #[inline]
                pub(super) fn span(self) -> rt::Remote<Targets::Of<rt::Span>, Targets::Storage<rt::Cloned<true>>> {
                    let spans = self.1.read(((), rt::Clone::clone), rt::Clone::clone, |node, ()| self.0.span(node));
                    rt::Remote::new(spans, Targets::stand_in(rt::Some(::core::default::Default::default)))
                }
            }

            /// A tree whose attributes are computed when they are asked for, remembered, and kept up
            /// to date through edits. `Root` is its start symbol.
            pub struct Document<'src, Root = symbols::#first>(pub(super) rt::Document<'src, Evaluation<false>>, pub(super) ::core::marker::PhantomData<Root>);

            /// A node of a [`Document`], with a method per attribute of its symbol `S`.
            pub struct At<'d, 'src, S>(pub(super) &'d rt::Document<'src, Evaluation<false>>, pub(super) rt::Ref<S>);

            impl<S: rt::Nonterminal> At<'_, '_, S> {
                /// The node's bytes in the text that was parsed.
                pub fn span(&self) -> rt::Span {
                    self.0.span(self.1.into())
                }
            }

            impl<'src, Root> Document<'src, Root> {
                /// The start symbol's node.
                pub fn root(&self) -> rt::Ref<Root> {
                    self.0.root()
                }

                /// A node, for asking about its attributes.
                pub fn at<S>(&self, node: rt::Ref<S>) -> At<'_, 'src, S> {
                    At(&self.0, node)
                }

                /// The innermost `S` whose span holds this byte offset.
                pub fn find<S: rt::Nonterminal>(&self, offset: usize) -> rt::Option<rt::Ref<S>> {
                    self.0.find(self.0.any_root(), offset)
                }

                /// The same from a node down, such as a file of a workspace.
                pub fn find_in<S: rt::Nonterminal>(&self, node: impl ::core::convert::Into<rt::AnyRef>, offset: usize) -> rt::Option<rt::Ref<S>> {
                    self.0.find(node.into(), offset)
                }

                /// Every `S` of the tree, parents first and from left to right.
                pub fn all<S: rt::Nonterminal>(&self) -> rt::Vec<rt::Ref<S>> {
                    self.0.all()
                }

                /// A node's children that are an `S`.
                pub fn children<S: rt::Nonterminal>(&self, node: impl ::core::convert::Into<rt::AnyRef>) -> rt::Vec<rt::Ref<S>> {
                    self.0.children(node.into())
                }

                /// The nearest `S` above a node.
                pub fn ancestor<S: rt::Nonterminal>(&self, node: impl ::core::convert::Into<rt::AnyRef>) -> rt::Option<rt::Ref<S>> {
                    self.0.ancestor(node.into())
                }

                /// A copy of all that is computed and up to date, with the edges that were found.
                pub fn annotated(&self) -> rt::Annotated<'src, Value<'src>> {
                    self.0.evaluator.annotated()
                }

                /// How many rules have run so far. Copies, constants and reads of tokens mostly do not count.
                pub fn rules_run(&self) -> u64 {
                    self.0.rules_run()
                }
            }
            #evaluator
            #(#collectors)*
        },
    )
}

/// Beside the grammar, where their signatures can name the user's types.
pub fn document_methods(
    grammar: &Grammar,
    rust: &Rust,
    starts: &[Start],
    questions: TokenStream,
) -> TokenStream {
    let (module, runtime, failure) = (&rust.name, &rust.runtime, rust.failure_type());
    let starts = starts.iter().filter(|start| start.can_evaluate()).map(|start| {
        let (path, name, output) = (start.path(), start.name(), start.output.ty());
        if !has_documents(grammar, rust) {
            return quote! {
                impl #path::Tree<'_> {
                    /// Cannot be called: this grammar has effects.
                    pub fn document(self) -> ! where for<'any> #module::Rules: #runtime::WithoutEffects { loop {} }
                }
            };
        }
        let tree = if grammar.on_demand.is_some() { quote!(self.0) } else { start.linked(quote!(self.0)) };
        quote! {
            impl<'src> #path::Tree<'src> {
                /// Makes it a document, which computes attributes on demand and can be edited.
                #[inline]
                pub fn document(self) -> #module::Document<'src, #module::symbols::#name> {
                    #module::Document(#runtime::Document::new(#tree), ::core::marker::PhantomData)
                }
            }

            impl<'src> #module::Document<'src, #module::symbols::#name> {
                /// The start symbol's attributes.
                #[inline]
                pub fn output(&self) -> #runtime::Result<#path::#output, #runtime::Error<#failure>> {
                    #path::Start::stored(&self.0.evaluator)
                }
            }
        }
    });
    let edits = has_documents(grammar, rust).then(|| edit_methods(grammar, rust));
    with_std(grammar, rust, quote!(#(#starts)* #edits #questions))
}

fn edit_methods(grammar: &Grammar, rust: &Rust) -> TokenStream {
    let (module, runtime, failure) = (&rust.name, &rust.runtime, rust.failure_type());
    let (any, error) =
        (quote!(impl ::core::convert::Into<#runtime::AnyRef>), quote!(#runtime::Error<#failure>));
    let mut taken = IndexSet::new();
    let setters = leaves(grammar, rust).into_iter().filter_map(|(id, ty)| {
        let terminal = Some(&grammar.terminals[id]).filter(|terminal| terminal.kind == TerminalKind::Named || matches!(terminal.kind, TerminalKind::Class(_)))?;
        let mut name = format!("set_{}", snake_case(&terminal.name));
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        let (what, given, lexeme, value) = match terminal.value {
            Some(ty) => ("value", rust.user_type(ty).clone(), quote!(""), quote!(__new)),
            None => ("lexeme", quote!(&'src #runtime::str), quote!(__new), quote!(())),
        };
        let docs = format!("Replaces the {what} of a `{}` among a node's children. `nth` counts those from 0.", terminal.name);
        let (name, id, variant) = (ident(&name), number(id), type_name(ty));
        Some(quote! {
            #[doc = #docs]
            pub fn #name(&mut self, __node: #any, __nth: #runtime::usize, __new: #given) -> #runtime::Result<(), #error> {
                self.0.set_token(__node.into(), (#id, __nth), #lexeme, #module::TokenValue::#variant(#value))
            }
        })
    });
    let build = quote!(impl for<'__builder> ::core::ops::FnOnce(&'__builder #module::Builder<'src>) -> #runtime::Subtree<'__builder, __S>);
    quote! {
        impl<'src, __Root> #module::Document<'src, __Root> {
            /// Gives a node the production and the children of a new subtree. References to the
            /// node stay valid, and those to its old children do not.
            pub fn replace<__S: #runtime::Nonterminal>(&mut self, __node: #runtime::Ref<__S>, __build: #build) -> #runtime::Result<(), #error> {
                let __builder = #module::Builder::new();
                self.0.replace(__node.into(), &__builder.0, __build(&__builder))
            }

            /// Puts a new element at an index of a list in a node's body. `list` counts from 0
            /// the lists and options of that symbol there.
            pub fn insert<__S: #runtime::Nonterminal>(&mut self, __node: #any, __list: #runtime::usize, __index: #runtime::usize, __build: #build) -> #runtime::Result<#runtime::Ref<__S>, #error> {
                let __builder = #module::Builder::new();
                self.0.insert(__node.into(), (__list, __index), &__builder.0, __build(&__builder))
            }

            /// Takes an element out of its list or option.
            pub fn remove(&mut self, __element: #any) -> #runtime::Result<(), #error> {
                self.0.remove(__element.into())
            }
            #(#setters)*
        }
    }
}
