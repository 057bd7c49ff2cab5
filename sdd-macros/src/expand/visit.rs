//! The planned evaluator: a function per visit, whose parameters are inherited attributes and
//! whose results are synthesized ones, as one would write it by hand.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::frame::{Frame, Source, variable};
use super::{Generator, alias, cloned, number};
use crate::analysis::plan::{Protocol, ProtocolId, Step, Visit};
use crate::grammar::{AttributeId, Child, Passing, Production, ProductionId, RuleId, RuleKind, Slot};
use crate::index::{Id, IdSet};

pub fn visit_name(protocol: ProtocolId, visit: usize) -> Ident {
    format_ident!("visit_{}_{visit}", protocol.index())
}

fn head_slots(attributes: &IdSet<AttributeId>) -> impl Iterator<Item = Slot> {
    attributes.iter().map(Slot::Head)
}

/// The methods of the generated `Visitor`, and its fields for values that wait for a later visit.
#[derive(Default)]
struct Visitor {
    methods: Vec<TokenStream>,
    shelves: Vec<(Ident, TokenStream)>,
}

impl Generator<'_> {
    pub fn visits(&self) -> TokenStream {
        let mut visitor = Visitor::default();
        for (id, protocol) in self.checked.analysis.plan.protocols.entries() {
            visitor
                .methods
                .extend((0..protocol.visits.len()).map(|visit| self.dispatcher(id, protocol, visit)));
            for (&production, steps) in
                self.grammar.nonterminals[protocol.symbol].productions.iter().zip(&protocol.steps)
            {
                self.production_visits(id, production, steps, &mut visitor);
            }
        }
        let methods = &visitor.methods;
        let (shelves, kept): (Vec<_>, Vec<_>) = visitor.shelves.iter().cloned().unzip();
        let places =
            if shelves.is_empty() { quote!(rt::Places::default()) } else { quote!(rt::Places::new(tree)) };
        quote! {
            struct Visitor<'t, 'src> {
                tree: &'t rt::Tree<'src, TokenValue<'src>>,
                cx: &'t mut Context<'src>,
                stack: rt::Stack,
                places: rt::Places,
                #(#shelves: rt::Shelf<#kept>,)*
            }

            impl rt::Climber for Visitor<'_, '_> {
                #[inline]
                fn with_stack<R>(&mut self, work: impl ::core::ops::FnOnce(&mut rt::Stack) -> R) -> R {
                    work(&mut self.stack)
                }
            }

            impl<'t, 'src> Visitor<'t, 'src> {
                #[inline]
                fn new(tree: &'t rt::Tree<'src, TokenValue<'src>>, cx: &'t mut Context<'src>) -> Self {
                    Visitor { tree, cx, stack: rt::Stack::default(), places: #places, #(#shelves: rt::Shelf::default(),)* }
                }
                #(#methods)*
            }
        }
    }

    pub fn question_mark(&self) -> Option<TokenStream> {
        self.rust.error.as_ref().map(|_| quote!(?))
    }

    /// The parameters and the result of a visit.
    fn signature(&self, protocol: &Protocol, visit: usize) -> (TokenStream, TokenStream) {
        let (attributes, Visit { takes, gives }) =
            (&self.grammar.nonterminals[protocol.symbol].attributes, &protocol.visits[visit]);
        let (names, types) =
            (head_slots(takes).map(variable), takes.iter().map(|id| alias(attributes[id].ty)));
        let results = gives.iter().map(|id| alias(attributes[id].ty));
        let results = quote!((#(#results,)*));
        (
            quote!(#(#names: #types),*),
            if self.rust.error.is_some() { quote!(rt::Result<#results, Error<'src>>) } else { results },
        )
    }

    /// Each production has a function of its own, which keeps frames small in a debug build.
    fn dispatcher(&self, id: ProtocolId, protocol: &Protocol, visit: usize) -> TokenStream {
        let (name, (parameters, result)) = (visit_name(id, visit), self.signature(protocol, visit));
        let arguments = head_slots(&protocol.visits[visit].takes).map(variable);
        let arguments = quote!(#(#arguments),*);
        let productions = &self.grammar.nonterminals[protocol.symbol].productions;
        let arms = productions.iter().map(|&production| {
            let (method, label) = (format_ident!("{name}_{}", production.index()), number(production));
            let pattern = if productions.last() == Some(&production) { quote!(_) } else { quote!(#label) };
            quote!(#pattern => self.#method(node, #arguments),)
        });
        let descends = productions
            .iter()
            .any(|&production| self.grammar.productions[production].subtrees().next().is_some());
        let guard = descends.then(|| quote!(if self.stack.is_low() { return rt::grow(self, move |this| this.#name(id, #arguments)); }));
        quote! {
            fn #name(&mut self, id: rt::NodeId, #parameters) -> #result {
                #guard
                let node = self.tree.at(id);
                match node.production() { #(#arms)* }
            }
        }
    }

    fn production_visits(
        &self,
        id: ProtocolId,
        production_id: ProductionId,
        steps: &[Vec<Step>],
        visitor: &mut Visitor,
    ) {
        let (protocol, production) =
            (&self.checked.analysis.plan.protocols[id], &self.grammar.productions[production_id]);
        let mut frame = Frame::new(self, production, Source::Tree);
        let mut moments = 0..;
        for (visit, steps) in protocol.visits.iter().zip(steps) {
            let uses = steps
                .iter()
                .map(|step| self.uses(production, step))
                .chain([head_slots(&visit.gives).collect()]);
            uses.zip(&mut moments).for_each(|(slots, moment)| frame.note_uses(moment, slots));
        }

        let (mut moment, mut alive, mut restore) = (0, Vec::new(), None);
        for (index, (visit, steps)) in protocol.visits.iter().zip(steps).enumerate() {
            alive.extend(head_slots(&visit.takes));
            let mut statements = Vec::from_iter(restore.take());
            if steps
                .iter()
                .any(|step| matches!(step, Step::Visit { child, .. } if !production.body[*child].is_list()))
            {
                let len = production.body.len();
                statements.push(quote!(let children = node.children::<#len>();));
            }
            for (position, step) in steps.iter().enumerate() {
                statements.push(self.step(&frame, step, moment));
                alive.extend(self.definitions(production, step));
                // What was only borrowed at its last use must not live on through the visits below.
                if let (Step::Rule(rule), true) =
                    (step, steps[position..].iter().any(|later| matches!(later, Step::Visit { .. })))
                {
                    let inputs = production.rules[*rule].inputs.iter();
                    let spent = inputs.filter(|input| {
                        input.passing == Passing::Borrowed && !frame.is_used_after(input.slot, moment)
                    });
                    statements.extend(
                        spent.map(|input| variable(input.slot)).map(|name| quote!(::core::mem::drop(#name);)),
                    );
                }
                moment += 1;
            }
            let name = format_ident!("{}_{}", visit_name(id, index), production_id.index());
            let results = head_slots(&visit.gives).map(|slot| frame.take(slot, moment));
            statements.push(quote!(let results = (#(#results,)*);));
            alive.retain(|&slot| frame.is_used_after(slot, moment));
            if !alive.is_empty() {
                let (shelf, names, types) = (
                    format_ident!("after_{name}"),
                    alive.iter().copied().map(variable),
                    alive.iter().map(|&slot| frame.variable_type(slot)),
                );
                let names = quote!((#(#names,)*));
                statements.push(quote!(self.#shelf.put(&mut self.places, node.id(), #names);));
                restore = Some(quote!(let #names = self.#shelf.take(&self.places, node.id());));
                visitor.shelves.push((shelf, quote!((#(#types,)*))));
            }
            moment += 1;
            let (parameters, result) = self.signature(protocol, index);
            let results = if self.rust.error.is_some() { quote!(rt::Ok(results)) } else { quote!(results) };
            visitor.methods.push(quote! {
                #[inline]
                fn #name(&mut self, node: rt::Cursor<'t, 'src, TokenValue<'src>>, #parameters) -> #result {
                    #(#statements)*
                    #results
                }
            });
        }
    }

    fn visit_of(&self, protocol: ProtocolId, visit: usize) -> &Visit {
        &self.checked.analysis.plan.protocols[protocol].visits[visit]
    }

    /// The attributes that a visit takes from variables, and not from rules in its own loop.
    fn passed(&self, production: &Production, child: Child, visit: &Visit, each: &[RuleId]) -> Vec<Slot> {
        let taken = visit.takes.iter().map(|attribute| Slot::Child(child, attribute));
        taken.filter(|&slot| each.iter().all(|&rule| production.rules[rule].target != slot)).collect()
    }

    fn uses(&self, production: &Production, step: &Step) -> Vec<Slot> {
        let inputs = |&rule: &RuleId| production.rules[rule].inputs.iter().map(|input| input.slot);
        match step {
            Step::Rule(rule) => inputs(rule).collect(),
            Step::Visit { child, protocol, visit, each } => each
                .iter()
                .flat_map(inputs)
                .chain(self.passed(production, *child, self.visit_of(*protocol, *visit), each))
                .collect(),
        }
    }

    fn definitions(&self, production: &Production, step: &Step) -> Vec<Slot> {
        let targets = |&rule: &RuleId| match production.rules[rule].kind {
            RuleKind::Previous { last, .. } => vec![production.rules[rule].target, Slot::Local(last)],
            _ => vec![production.rules[rule].target],
        };
        match step {
            Step::Rule(rule) => targets(rule),
            Step::Visit { child, protocol, visit, each } => {
                let given = self
                    .visit_of(*protocol, *visit)
                    .gives
                    .iter()
                    .map(|attribute| Slot::Child(*child, attribute));
                each.iter().flat_map(targets).chain(given).collect()
            }
        }
    }

    fn step(&self, frame: &Frame, step: &Step, moment: usize) -> TokenStream {
        let (&child, &protocol, &visit, each) = match step {
            Step::Rule(rule) => {
                let rule = &frame.production.rules[*rule];
                let (context, definition) = (self.borrow_context(rule.kind), frame.define(rule, moment));
                return quote!(#context #definition);
            }
            Step::Visit { child, protocol, visit, each } => (child, protocol, visit, each),
        };
        let (name, visit) = (visit_name(protocol, visit), self.visit_of(protocol, visit));
        if frame.production.body[child].is_list() {
            return self.list_visit(frame, child, (&name, visit), each, moment);
        }
        let arguments = visit.takes.iter().map(|attribute| frame.take(Slot::Child(child, attribute), moment));
        let results = visit.gives.iter().map(|attribute| Slot::Child(child, attribute));
        let results = results
            .map(|slot| (frame.is_used(slot), variable(slot)))
            .map(|(is_used, name)| if is_used { quote!(#name) } else { quote!(_) });
        let (child, check) = (number(child), self.question_mark());
        quote!(let (#(#results,)*) = self.#name(children[#child], #(#arguments),*) #check;)
    }

    fn borrow_context(&self, rule: RuleKind) -> Option<TokenStream> {
        let needs_it =
            matches!(rule, RuleKind::Call(function) if self.rust.functions[function].context.is_some());
        needs_it.then(|| quote!(let cx = &mut *self.cx;))
    }

    /// A loop over the elements. It collects only those attributes that something reads later.
    fn list_visit(
        &self,
        frame: &Frame,
        child: Child,
        (name, visit): (&Ident, &Visit),
        each: &[RuleId],
        moment: usize,
    ) -> TokenStream {
        let production = frame.production;
        let own = |slot| format_ident!("own_{}", variable(slot));
        let (mut before, mut entering, mut leaving) = (Vec::new(), Vec::new(), Vec::new());
        let collected = |slot, before: &mut Vec<TokenStream>| {
            let (list, ty) = (variable(slot), frame.variable_type(slot));
            frame
                .is_used_after(slot, moment)
                .then(|| before.push(quote!(let mut #list: #ty = rt::List::with_room(count);)))
                .map(|()| list)
        };
        for slot in self.passed(production, child, visit, each) {
            let (values, own, all) =
                (format_ident!("all_{}", variable(slot)), own(slot), frame.take(slot, moment));
            before.push(quote!(let mut #values = #all.into_iter();));
            entering.push(quote!(let #own = rt::planned(#values.next());));
        }
        let mut carried = Vec::new();
        for rule in each.iter().map(|&rule| &production.rules[rule]) {
            let (own, ty) = (own(rule.target), frame.element_type(rule.target));
            if let RuleKind::Previous { out, last } = rule.kind {
                let reads = |other: &&RuleId| {
                    production.rules[**other].inputs.iter().any(|input| input.slot == rule.inputs[0].slot)
                };
                let (carry, first) = (
                    variable(Slot::Local(last)),
                    frame.evaluate(rule, (each.iter().filter(reads).count() == 1).then_some(moment)),
                );
                before.push(quote!(let mut #carry = #first;));
                entering.push(quote!(let #own = #carry;));
                carried.push((out, carry));
            } else {
                let (context, value) = (self.borrow_context(rule.kind), frame.evaluate(rule, None));
                entering.push(quote!(#context let #own = #value;));
            }
            let copy = cloned(ty, quote!(&#own));
            entering.extend(
                collected(rule.target, &mut before).map(|list| quote!(rt::List::add(&mut #list, #copy);)),
            );
        }
        for attribute in visit.gives.iter() {
            let (slot, carry) =
                (Slot::Child(child, attribute), carried.iter().find(|carry| carry.0 == attribute));
            let own = own(slot);
            let value =
                if carry.is_some() { cloned(frame.element_type(slot), quote!(&#own)) } else { quote!(#own) };
            leaving
                .extend(collected(slot, &mut before).map(|list| quote!(rt::List::add(&mut #list, #value);)));
            leaving.extend(carry.map(|(_, carry)| quote!(#carry = #own;)));
        }
        let [arguments, results] = [&visit.takes, &visit.gives]
            .map(|set| set.iter().map(|attribute| own(Slot::Child(child, attribute))).collect::<Vec<_>>());
        let (child, check) = (number(child), self.question_mark());
        quote! {
            let count = node.count(#child);
            #(#before)*
            for element in 0..count {
                #(#entering)*
                let (#(#results,)*) = self.#name(node.child(#child, Some(element)), #(#arguments),*) #check;
                #(#leaving)*
            }
        }
    }
}
