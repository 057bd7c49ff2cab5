//! The evaluator for S-attributed grammars: a function per production, which pops its children's
//! attributes and pushes its own. The parser calls them, or a loop over the tree in postorder.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::frame::{Frame, ReadFrom, variable};
use super::names::{alias, number};
use super::states::reduce_text;
use crate::analysis::plan::{Plan, Step};
use crate::grammar::{Child, Grammar, Intrinsic, NonterminalId, Production, RuleKind, Slot, Symbol, TypeId};
use crate::index::{Id, IdVec};
use crate::iter::IteratorExt;
use crate::lr::Parser;
use crate::map::IndexMap;
use crate::rust::Rust;

/// Symbols whose attributes have the same types share a stack, so `E -> T` can be free.
struct Stacks {
    signatures: Vec<Vec<TypeId>>,
    of_symbol: IdVec<NonterminalId, Option<usize>>,
}

impl Stacks {
    fn new(grammar: &Grammar) -> Self {
        let mut signatures: Vec<Vec<TypeId>> = Vec::new();
        let of_symbol = grammar.nonterminals.map(|symbol| {
            let signature = symbol.attributes.iter().map(|attribute| attribute.ty).collect_vec();
            if !signature.is_empty() && !signatures.contains(&signature) {
                signatures.push(signature.clone());
            }
            signatures.iter().position(|known| *known == signature)
        });
        Stacks { signatures, of_symbol }
    }

    fn name(&self, symbol: NonterminalId) -> Option<Ident> {
        self.of_symbol[symbol].map(|stack| format_ident!("stack_{stack}"))
    }
}

pub fn reductions(grammar: &Grammar, rust: &Rust, plan: &Plan, parser: Option<&Parser>) -> TokenStream {
    let stacks = Stacks::new(grammar);
    let fields = stacks.signatures.iter().enumerate().map(|(index, signature)| {
        let (name, types) = (format_ident!("stack_{index}"), signature.iter().copied().map(alias));
        quote!(#name: rt::Vec<(#(#types,)*)>,)
    });
    let (mut arms, mut functions, mut names) = (Vec::new(), Vec::new(), IndexMap::new());
    for protocol in plan.protocols.iter() {
        for (&id, steps) in grammar.nonterminals[protocol.symbol].productions.iter().zip(&protocol.steps) {
            let production = &grammar.productions[id];
            if is_free(grammar, production, &stacks) {
                continue;
            }
            let (name, body) = (
                format_ident!("reduce_{}", id.index()),
                reduction(grammar, rust, production, &steps[0], &stacks),
            );
            let label = number(id);
            arms.push(quote!(#label => self.#name(node, cx),));
            names.insert(id, name.clone());
            functions.push(quote! {
                #[inline(always)]
                fn #name(&mut self, node: &impl rt::Operands<'src, TokenValue<'src>>, cx: &mut Context<'src>) -> rt::Result<(), Error<'src>> {
                    #body
                    rt::Ok(())
                }
            });
        }
    }
    let from_text = parser.filter(|_| rust.supplied.is_none());
    let from_text = from_text.map(|parser| reduce_text(grammar, parser, rust.error.is_some(), &names));
    quote! {
        #[derive(Default)]
        struct Stacks<'src> { #(#fields)* lifetimes: Lifetimes<'src> }

        impl<'src> Stacks<'src> {
            #[inline]
            fn reduce_tree(mut self, tree: &rt::Tree<'src, TokenValue<'src>>, cx: &mut Context<'src>) -> rt::Result<Self, Error<'src>> {
                for node in tree.postorder() {
                    self.reduce(node.production(), &node, cx)?;
                }
                rt::Ok(self)
            }

            #[inline(always)]
            fn reduce(&mut self, production: u16, node: &impl rt::Operands<'src, TokenValue<'src>>, cx: &mut Context<'src>) -> rt::Result<(), Error<'src>> {
                match production { #(#arms)* _ => rt::Ok(()) }
            }
            #from_text
            #(#functions)*
        }
    }
}

/// The tuple of a start symbol's attributes, taken from `stacks`.
pub fn reduced_root(grammar: &Grammar, start: NonterminalId) -> TokenStream {
    Stacks::new(grammar).name(start).map_or(quote!(()), |stack| quote!(stacks.#stack.pop().unwrap()))
}

fn typed_tokens(grammar: &Grammar, production: &Production) -> Vec<Child> {
    let has_value =
        |symbol| matches!(symbol, Symbol::Terminal(terminal) if grammar.terminals[terminal].value.is_some());
    production
        .body
        .entries()
        .filter(|(_, occurrence)| has_value(occurrence.symbol))
        .map(|(child, _)| child)
        .collect_vec()
}

/// Whether the production only hands on what is on top of its stack already.
fn is_free(grammar: &Grammar, production: &Production, stacks: &Stacks) -> bool {
    let valued =
        production.subtrees().filter(|&(_, symbol)| stacks.of_symbol[symbol].is_some()).collect_vec();
    let is_same_stack = match valued[..] {
        [] => production.rules.is_empty(),
        [(child, symbol)] => {
            !production.body[child].is_list() && stacks.of_symbol[symbol] == stacks.of_symbol[production.head]
        }
        _ => false,
    };
    let hands_on = production.rules.iter().all(|rule| {
        rule.kind == RuleKind::Copy && matches!((rule.target, rule.inputs[0].slot), (Slot::Head(to), Slot::Child(_, from)) if to == from)
    });
    is_same_stack && hands_on && typed_tokens(grammar, production).is_empty()
}

fn reduction(
    grammar: &Grammar,
    rust: &Rust,
    production: &Production,
    steps: &[Step],
    stacks: &Stacks,
) -> TokenStream {
    let rules = steps.iter().filter_map(Step::rule).map(|rule| &production.rules[rule]);
    let rules = rules.filter(|rule| !matches!(rule.kind, RuleKind::Read(_, Intrinsic::Value))).collect_vec();
    let results = grammar.nonterminals[production.head].attributes.ids().map(Slot::Head).collect_vec();
    let mut frame = Frame::new(grammar, rust, production, ReadFrom::Operands);
    for (moment, rule) in rules.iter().enumerate() {
        frame.note_uses(moment, rule.inputs.iter().map(|input| input.slot));
    }
    frame.note_uses(rules.len(), results.iter().copied());

    // Every token is converted, read or not, so that `run` refuses what `parse` refuses.
    let conversions = typed_tokens(grammar, production).into_iter().map(|child| {
        let place = number(child);
        match production.rules.iter().find(|rule| rule.kind == RuleKind::Read(Some(child), Intrinsic::Value))
        {
            Some(rule) => frame.define(rule, 0),
            None if production.body[child].is_list() => {
                let value = frame.read_one(child, Intrinsic::Value, quote!(Some(element)));
                quote!(for element in 0..node.count(#place) { #value; })
            }
            None => frame
                .read_one(child, Intrinsic::Value, quote!(None))
                .into_iter()
                .chain(quote!(;))
                .collect_tokens(),
        }
    });
    let pops = production
        .subtrees()
        .rev()
        .filter_map(|(child, symbol)| Some(pop(grammar, &frame, child, &stacks.name(symbol)?)));
    let rules = rules.iter().enumerate().map(|(moment, rule)| frame.define(rule, moment));
    let results = results.into_iter().map(variable);
    let push = stacks.name(production.head).map(|stack| quote!(self.#stack.push((#(#results,)*));));
    quote!(#(#conversions)* #(#pops)* #(#rules)* #push)
}

fn pop(grammar: &Grammar, frame: &Frame, child: Child, stack: &Ident) -> TokenStream {
    let slots = grammar
        .child(frame.production, child)
        .attributes
        .ids()
        .map(|attribute| Slot::Child(child, attribute));
    let used = slots.enumerate().filter(|&(_, slot)| frame.is_used(slot)).collect_vec();
    let names = used.iter().map(|&(_, slot)| variable(slot)).collect_vec();
    let fields = used.iter().map(|&(index, _)| syn::Index::from(index));
    if !frame.production.body[child].is_list() {
        return quote!(let (#(#names,)*) = { let values = self.#stack.pop().unwrap(); (#(values.#fields,)*) };);
    }
    let (child, types) = (number(child), used.iter().map(|&(_, slot)| frame.variable_type(slot)));
    quote! {
        let count = node.count(#child);
        #(let mut #names: #types = rt::List::with_room(count);)*
        for values in self.#stack.drain(self.#stack.len() - count..) {
            #(rt::List::add(&mut #names, values.#fields);)*
        }
    }
}
