//! The statements of one visit to one production.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::borrowed::Parameter;
use super::schedule::Schedule;
use super::streams::Streams;
use crate::analysis::plan::{ProtocolId, Step, Visit};
use crate::expand::frame::{Frame, fold_functions, is_lent, variable};
use crate::expand::names::{cloned, number};
use crate::grammar::{Child, Passing, RuleId, RuleKind, Slot};
use crate::index::Id;
use crate::map::IndexSet;
use crate::rust::Rust;

pub fn visit_name(protocol: ProtocolId, visit: usize) -> Ident {
    format_ident!("visit_{}_{visit}", protocol.index())
}

pub struct Statements<'a> {
    pub rust: &'a Rust,
    pub schedule: &'a Schedule<'a>,
    pub frame: &'a Frame<'a>,
    pub owned: &'a IndexSet<Parameter>,
    pub streams: &'a Streams<'a>,
}

/// The parts of a loop over a list's elements.
#[derive(Default)]
struct Loop {
    before: TokenStream,
    entering: TokenStream,
    leaving: TokenStream,
}

/// The variable for one element's attribute.
fn own(slot: Slot) -> Ident {
    format_ident!("own_{}", variable(slot))
}

impl Statements<'_> {
    pub fn of(&self, steps: &[Step]) -> TokenStream {
        let (frame, production, mut statements) = (self.frame, self.frame.production, TokenStream::new());
        if steps
            .iter()
            .any(|step| matches!(step, Step::Visit { child, .. } if !production.body[*child].is_list()))
        {
            let len = production.body.len();
            statements.extend(quote!(let children = node.children::<#len>();));
        }
        let last_visit = steps.iter().rposition(|step| matches!(step, Step::Visit { .. }));
        for (moment, step) in steps.iter().enumerate() {
            statements.extend(match *step {
                Step::Visit { child, protocol, .. }
                    if self.streams.opens(self.schedule, &steps[moment..]) =>
                {
                    self.stream(child, protocol, self.schedule.definitions(step)[0])
                }
                _ => self.step(step, moment),
            });
            // What was only borrowed at its last use must not live on through the visits below.
            if let (Step::Rule(rule), true) = (step, last_visit.is_some_and(|last| moment < last)) {
                let inputs = production.rules[*rule].inputs.iter();
                let spent = inputs.filter(|input| {
                    input.passing == Passing::Borrowed && !frame.is_used_after(input.slot, moment)
                });
                statements.extend(
                    spent.map(|input| variable(input.slot)).map(|name| quote!(::core::mem::drop(#name);)),
                );
            }
        }
        statements
    }

    fn step(&self, step: &Step, moment: usize) -> TokenStream {
        let frame = self.frame;
        let (&child, &protocol, &visit, each) = match step {
            Step::Rule(rule) => {
                let rule = &frame.production.rules[*rule];
                let (context, definition) = (self.borrow_context(rule.kind), frame.define(rule, moment));
                return quote!(#context #definition);
            }
            Step::Visit { child, protocol, visit, each } => (child, protocol, visit, each),
        };
        let (name, visit) = (visit_name(protocol, visit), self.schedule.visit(protocol, visit));
        let uses = self.schedule.uses(step);
        // Nothing can be moved at a step that uses it twice.
        let moves_at = |slot| (uses.iter().filter(|&&used| used == slot).count() == 1).then_some(moment);
        if frame.production.body[child].is_list() {
            return self.list_visit(child, (&name, protocol, visit), each, moment, moves_at);
        }
        let arguments = visit.takes.iter().map(|attribute| {
            let source = self.schedule.source(Slot::Child(child, attribute));
            match self.is_borrowed((protocol, attribute), source) {
                true => frame.borrowed(source),
                false => frame.pass(source, moves_at(source)),
            }
        });
        let results = visit.gives.iter().map(|attribute| Slot::Child(child, attribute));
        let results = results
            .map(|slot| (frame.is_used(slot), variable(slot)))
            .map(|(is_used, name)| if is_used { quote!(#name) } else { quote!(_) });
        let (child, check) = (number(child), self.rust.question_mark());
        quote!(let (#(#results,)*) = self.#name(children[#child], #(#arguments),*) #check;)
    }

    /// An iterator that makes the first visit to each element of a list.
    fn stream(&self, child: Child, protocol: ProtocolId, slot: Slot) -> TokenStream {
        let (list, place, name) = (variable(slot), number(child), visit_name(protocol, 0));
        let results = match self.rust.error {
            Some(_) => quote!(rt::planned(self.#name(id).ok())),
            None => quote!(self.#name(id)),
        };
        quote!(let #list = node.elements(#place).map(|id| #results.0);)
    }

    fn is_borrowed(&self, parameter: Parameter, slot: Slot) -> bool {
        is_lent(self.rust, self.frame.element_type(slot)) && !self.owned.contains(&parameter)
    }

    fn borrow_context(&self, rule: RuleKind) -> Option<TokenStream> {
        let needs_it =
            matches!(rule, RuleKind::Call(function) if self.rust.functions[function].context.is_some());
        needs_it.then(|| quote!(let cx = &mut *self.cx;))
    }

    /// A loop over the elements.
    fn list_visit(
        &self,
        child: Child,
        (name, protocol, visit): (&Ident, ProtocolId, &Visit),
        each: &[RuleId],
        moment: usize,
        moves_at: impl Fn(Slot) -> Option<usize>,
    ) -> TokenStream {
        let (frame, schedule, mut code) = (self.frame, self.schedule, Loop::default());
        let passed = schedule.passed(child, visit, each);
        for &slot in passed.iter().filter(|&&slot| schedule.source(slot) == slot) {
            let (values, own) = (format_ident!("all_{}", variable(slot)), own(slot));
            let all = moves_at(slot).map_or_else(|| frame.copy(slot), |moment| frame.take(slot, moment));
            code.before.extend(quote!(let mut #values = #all.into_iter();));
            code.entering.extend(quote!(let #own = #values.next().unwrap();));
        }
        let mut carried = Vec::new();
        for rule in each.iter().map(|&rule| &frame.production.rules[rule]) {
            let own = own(rule.target);
            if let RuleKind::Previous { out, last } = rule.kind {
                let (carry, first) =
                    (variable(Slot::Local(last)), frame.evaluate(rule, moves_at(rule.inputs[0].slot)));
                code.before.extend(quote!(let mut #carry = #first;));
                code.entering.extend(quote!(let #own = #carry;));
                carried.push((out, carry));
            } else {
                let (context, value) = (self.borrow_context(rule.kind), frame.evaluate(rule, None));
                code.entering.extend(quote!(#context let #own = #value;));
            }
            let copy = cloned(frame.element_type(rule.target), quote!(&#own));
            code.entering.extend(self.keep(rule.target, copy, moment, &mut code.before));
        }
        for attribute in visit.gives.iter() {
            let (slot, carry) =
                (Slot::Child(child, attribute), carried.iter().find(|carry| carry.0 == attribute));
            let own = own(slot);
            let value =
                if carry.is_some() { cloned(frame.element_type(slot), quote!(&#own)) } else { quote!(#own) };
            code.leaving.extend(self.keep(slot, value, moment, &mut code.before));
            code.leaving.extend(carry.map(|(_, carry)| quote!(#carry = #own;)));
        }
        let arguments = visit.takes.iter().map(|attribute| {
            let slot = Slot::Child(child, attribute);
            let (source, own) = (schedule.source(slot), own(slot));
            match self.is_borrowed((protocol, attribute), slot) {
                true if source != slot => frame.borrowed(source),
                true => quote!(&#own),
                false if source != slot => frame.pass(source, None),
                false if is_lent(self.rust, frame.element_type(slot)) => quote!(rt::Lent::Owned(#own)),
                false => quote!(#own),
            }
        });
        let results = visit.gives.iter().map(|attribute| own(Slot::Child(child, attribute)));
        let (Loop { before, entering, leaving }, place, check) =
            (code, number(child), self.rust.question_mark());
        quote! {
            let elements = node.elements(#place);
            let count = elements.len();
            #before
            for (element, id) in elements.enumerate() {
                #entering
                let (#(#results,)*) = self.#name(id, #(#arguments),*) #check;
                #leaving
            }
        }
    }

    /// Keeps an element's value for the rules after the loop, if any reads it.
    fn keep(&self, slot: Slot, value: TokenStream, moment: usize, before: &mut TokenStream) -> TokenStream {
        let (all, ty) = (variable(slot), self.frame.variable_type(slot));
        if !self.frame.is_used_after(slot, moment) {
            return TokenStream::new();
        }
        if let Some((first, combine)) = self.schedule.sums.get(&slot).copied().map(fold_functions) {
            before.extend(quote!(let mut #all = #first();));
            return quote!(#all = #combine(#all, #value););
        }
        before.extend(quote!(let mut #all: #ty = rt::List::with_room(count);));
        quote!(rt::List::add(&mut #all, #value);)
    }
}
