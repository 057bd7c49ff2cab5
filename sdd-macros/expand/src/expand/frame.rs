//! One production's values as Rust variables: each is moved at its last use, and cloned before.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::{alias, clone_function, cloned, number};
use super::values::{getter, leaf_type, symbol};
use crate::grammar::{
    Child, FoldId, FunctionId, Grammar, Input, Intrinsic, Passing, PatternId, Production, Repeat, Rule,
    RuleKind, Slot, Symbol, TypeId,
};
use crate::index::Id;
use crate::map::{IndexMap, IndexSet};
use crate::rust::{Family, Function, Rust};

/// How rules reach the input: from a tree, or from anything that may have to convert a token.
#[derive(Clone, Copy, PartialEq)]
pub enum ReadFrom {
    Tree,
    Operands,
}

/// The code expects `node` and `cx` in scope. A moment is the number of a step.
pub struct Frame<'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    pub production: &'g Production,
    source: ReadFrom,
    last_use: IndexMap<Slot, usize>,
    /// Their variables are references, or the runtime's `Lent`.
    lent: IndexSet<Slot>,
    /// Lists' attributes whose variables hold the start of a fold.
    sums: IndexSet<Slot>,
}

pub fn variable(slot: Slot) -> Ident {
    match slot {
        Slot::Head(attribute) => format_ident!("head_{}", attribute.index()),
        Slot::Child(child, attribute) => format_ident!("child{}_{}", child.index(), attribute.index()),
        Slot::Local(local) => format_ident!("local_{}", local.index()),
    }
}

/// Whether a visit takes an inherited value of this type as a `Lent`.
pub fn is_lent(rust: &Rust, ty: TypeId) -> bool {
    Family::of(rust.user_type(ty)) != Family::Copy
}

impl<'g> Frame<'g> {
    pub fn new(grammar: &'g Grammar, rust: &'g Rust, production: &'g Production, source: ReadFrom) -> Self {
        Frame {
            grammar,
            rust,
            production,
            source,
            last_use: IndexMap::new(),
            lent: IndexSet::new(),
            sums: IndexSet::new(),
        }
    }

    pub fn note_visit(&mut self, parameters: impl Iterator<Item = Slot>, sums: impl Iterator<Item = Slot>) {
        self.lent = parameters.filter(|&slot| is_lent(self.rust, self.element_type(slot))).collect();
        self.sums = sums.collect();
    }

    /// Moments must be noted in ascending order.
    pub fn note_uses(&mut self, moment: usize, slots: impl IntoIterator<Item = Slot>) {
        self.last_use.extend(slots.into_iter().map(|slot| (slot, moment)));
    }

    pub fn is_used(&self, slot: Slot) -> bool {
        self.last_use.contains_key(&slot)
    }

    pub fn is_used_after(&self, slot: Slot, moment: usize) -> bool {
        self.last_use.get(&slot).is_some_and(|&last| last > moment)
    }

    pub fn element_type(&self, slot: Slot) -> TypeId {
        self.grammar.slot_type(self.production, slot)
    }

    /// The variable's type. A list's attribute is held for all elements at once.
    pub fn variable_type(&self, slot: Slot) -> TokenStream {
        let element = alias(self.element_type(slot));
        match self.repeat(slot) {
            Repeat::Once => element,
            Repeat::Optional => quote!(rt::Option<#element>),
            _ => quote!(rt::Vec<#element>),
        }
    }

    fn repeat(&self, slot: Slot) -> Repeat {
        match slot {
            Slot::Child(child, _) if !self.sums.contains(&slot) => self.production.body[child].repeat,
            _ => Repeat::Once,
        }
    }

    /// The value, for a step that runs once.
    pub fn take(&self, slot: Slot, moment: usize) -> TokenStream {
        if self.is_used_after(slot, moment) { self.copy(slot) } else { self.moved(slot) }
    }

    /// The value, at its last use.
    pub fn moved(&self, slot: Slot) -> TokenStream {
        let (name, clone) = (variable(slot), clone_function(self.element_type(slot)));
        if self.lent.contains(&slot) { quote!(#name.into_owned(#clone)) } else { quote!(#name) }
    }

    pub fn borrowed(&self, slot: Slot) -> TokenStream {
        let name = variable(slot);
        if self.lent.contains(&slot) { quote!(&*#name) } else { quote!(&#name) }
    }

    /// An argument for a child's visit. Without a moment, the value is needed again.
    pub fn pass(&self, slot: Slot, moment: Option<usize>) -> TokenStream {
        let (name, ty) = (variable(slot), self.element_type(slot));
        let is_last = moment.is_some_and(|moment| !self.is_used_after(slot, moment));
        match (is_lent(self.rust, ty), is_last) {
            (false, true) => quote!(#name),
            (false, false) => self.copy(slot),
            (true, true) if self.lent.contains(&slot) => quote!(#name),
            (true, true) => quote!(rt::Lent::Owned(#name)),
            (true, false) => {
                let (value, clone) = (self.borrowed(slot), clone_function(ty));
                quote!(rt::Lending::lend(#value, #clone))
            }
        }
    }

    pub fn copy(&self, slot: Slot) -> TokenStream {
        let (name, ty) = (variable(slot), self.element_type(slot));
        let element = cloned(ty, quote!(element));
        match self.repeat(slot) {
            Repeat::Once => cloned(ty, self.borrowed(slot)),
            Repeat::Optional => quote!(#name.as_ref().map(|element| #element)),
            _ => quote!(#name.iter().map(|element| #element).collect::<rt::Vec<_>>()),
        }
    }

    /// A rule's value. Without a moment the rule runs in a loop, and moves nothing.
    pub fn evaluate(&self, rule: &Rule, moment: Option<usize>) -> TokenStream {
        let mut arguments = rule.inputs.iter().map(|&Input { slot, passing }| match (passing, moment) {
            (Passing::Borrowed, _) => self.borrowed(slot),
            (Passing::Owned, Some(moment)) => self.take(slot, moment),
            (Passing::Owned, None) => self.copy(slot),
        });
        match rule.kind {
            RuleKind::Call(function) => {
                let check = self.rust.error.as_ref().map(|_| quote!(.map_err(|error| node.fail(error))?));
                let call = call(self.rust, function, arguments);
                quote!(#call #check)
            }
            RuleKind::Read(child, intrinsic) => self.read(child, intrinsic, self.element_type(rule.target)),
            RuleKind::Fold(fold) => {
                let (first, combine) = fold_functions(fold);
                let steps =
                    rule.inputs.iter().zip(arguments).map(|(input, value)| match self.repeat(input.slot) {
                        _ if self.sums.contains(&input.slot) => quote!(let sum = #value;),
                        Repeat::Once => quote!(let sum = #combine(sum, #value);),
                        _ => quote!(let sum = #value.into_iter().fold(sum, #combine);),
                    });
                let is_started = rule.inputs.first().is_some_and(|input| self.sums.contains(&input.slot));
                let start = (!is_started).then(|| quote!(let sum = #first();));
                quote!({ #start #(#steps)* sum })
            }
            _ => arguments.next().unwrap_or_default(),
        }
    }

    /// Reads from the input. `ty` is the type of the whole, which may be a list.
    pub fn read(&self, child: Option<Child>, intrinsic: Intrinsic, ty: TypeId) -> TokenStream {
        let Some(child) = child else {
            return match intrinsic {
                Intrinsic::Kept(skip) => kept(skip, quote!(node.span())),
                _ => quote!(node.span()),
            };
        };
        match self.production.body[child].repeat {
            Repeat::Once => self.read_one(child, intrinsic, quote!(None)),
            _ => collect(alias(ty), count(child), self.read_one(child, intrinsic, quote!(Some(element)))),
        }
    }

    pub fn read_one(&self, child: Child, intrinsic: Intrinsic, element: TokenStream) -> TokenStream {
        let (place, symbol) = (number(child), symbol(self.grammar, self.production.body[child].symbol));
        match (intrinsic, self.production.body[child].symbol) {
            (Intrinsic::Value, Symbol::Terminal(terminal)) => {
                let (getter, terminal) = (leaf_type(self.grammar, terminal).map(getter), number(terminal));
                match self.source {
                    ReadFrom::Tree => quote!(node.token(#place, #element).clone().#getter()),
                    ReadFrom::Operands => {
                        quote!(node.value::<Failure<'src>>(#place, #element, #terminal)?.#getter())
                    }
                }
            }
            (Intrinsic::Lexeme, _) => quote!(node.lexeme(#place, #element, rt::Symbol::#symbol)),
            (Intrinsic::Inserted, _) => quote!(node.is_inserted(#place, #element, rt::Symbol::#symbol)),
            (Intrinsic::Kept(skip), _) => kept(skip, self.read_one(child, Intrinsic::Span, element)),
            _ => quote!(node.child_span(#place, #element, rt::Symbol::#symbol)),
        }
    }

    /// Runs a rule as a step of its own.
    pub fn define(&self, rule: &Rule, moment: usize) -> TokenStream {
        let value = match rule.target {
            Slot::Child(child, _) if self.production.is_per_element(rule.target) => {
                collect(self.variable_type(rule.target), count(child), self.evaluate(rule, None))
            }
            _ => self.evaluate(rule, Some(moment)),
        };
        let name = variable(rule.target);
        if self.is_used(rule.target) { quote!(let #name = #value;) } else { quote!(let _ = #value;) }
    }
}

fn kept(skip: PatternId, span: TokenStream) -> TokenStream {
    let skip = number(skip);
    quote!(node.kept(#skip, #span))
}

fn count(child: Child) -> TokenStream {
    let child = number(child);
    quote!(node.count(#child))
}

/// A list with a value for each `element`.
pub fn collect(ty: TokenStream, count: TokenStream, value: TokenStream) -> TokenStream {
    quote!({
        let count = #count;
        let mut list: #ty = rt::List::with_room(count);
        for element in 0..count {
            rt::List::add(&mut list, #value);
        }
        list
    })
}

pub fn fold_functions(fold: FoldId) -> (TokenStream, TokenStream) {
    let (first, combine) =
        (format_ident!("first_{}", fold.index()), format_ident!("combine_{}", fold.index()));
    (quote!(Rules::#first), quote!(Rules::#combine))
}

pub fn call(rust: &Rust, function: FunctionId, arguments: impl Iterator<Item = TokenStream>) -> TokenStream {
    let name = crate::rust::rule_name(function);
    let Function { context, remote, takes_index, .. } = &rust.functions[function];
    // Evaluation on demand has its evaluator in place of a context.
    let context = (context.is_some() || remote.is_any()).then(|| quote!(cx,));
    let index = takes_index.then(|| quote!(element,));
    quote!(Rules::#name(#context #index #(#arguments),*))
}
