//! The planned evaluator: a function per visit, whose parameters are inherited attributes and
//! whose results are synthesized ones, as one would write it by hand.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::frame::{Frame, Source, variable};
use super::names::{alias, cloned, number};
use crate::analysis::plan::{Plan, Protocol, ProtocolId, Step, Visit};
use crate::grammar::{
    AttributeId, Child, Grammar, Passing, Production, ProductionId, RuleId, RuleKind, Slot,
};
use crate::index::{Id, IdSet};
use crate::rust::Rust;

pub fn visit_name(protocol: ProtocolId, visit: usize) -> Ident {
    format_ident!("visit_{}_{visit}", protocol.index())
}

fn head_slots(attributes: &IdSet<AttributeId>) -> impl Iterator<Item = Slot> {
    attributes.iter().map(Slot::Head)
}

/// The rule for a slot, if that only takes something from the tree.
fn read(production: &Production, slot: Slot) -> Option<RuleId> {
    let is_read = |&rule: &RuleId| matches!(production.rules[rule].kind, RuleKind::Read(..));
    production.rule_for(slot).filter(|rule| matches!(slot, Slot::Local(_)) && is_read(rule))
}

/// The methods of the generated `Visitor`, and its fields for values that wait for a later visit.
#[derive(Default)]
struct Visitor {
    methods: Vec<TokenStream>,
    queues: Vec<(Ident, TokenStream)>,
}

struct Visits<'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    plan: &'g Plan,
}

pub fn visits(grammar: &Grammar, rust: &Rust, plan: &Plan) -> TokenStream {
    Visits { grammar, rust, plan }.write()
}

impl Visits<'_> {
    fn write(&self) -> TokenStream {
        let mut visitor = Visitor::default();
        for (id, protocol) in self.plan.protocols.entries() {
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
        let (queues, kept): (Vec<_>, Vec<_>) = visitor.queues.iter().cloned().unzip();
        quote! {
            struct Visitor<'__tree, 'src> {
                tree: &'__tree rt::Tree<'src, TokenValue<'src>>,
                cx: &'__tree mut Context<'src>,
                stack: rt::Stack,
                positions: rt::Positions,
                lifetimes: ::core::marker::PhantomData<&'__tree Lifetimes<'src>>,
                #(#queues: rt::Queue<#kept>,)*
            }

            impl rt::Climber for Visitor<'_, '_> {
                #[inline]
                fn with_stack<R>(&mut self, work: impl ::core::ops::FnOnce(&mut rt::Stack) -> R) -> R {
                    work(&mut self.stack)
                }
            }

            impl<'__tree, 'src> Visitor<'__tree, 'src> {
                #[inline]
                fn new(tree: &'__tree rt::Tree<'src, TokenValue<'src>>, cx: &'__tree mut Context<'src>) -> Self {
                    Visitor { tree, cx, stack: rt::Stack::default(), positions: rt::Positions::new(tree), lifetimes: ::core::marker::PhantomData, #(#queues: rt::Queue::default(),)* }
                }
                #(#methods)*
            }
        }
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
        let arms = productions.iter().zip(&protocol.steps).map(|(&production, steps)| {
            let (method, label) = (format_ident!("{name}_{}", production.index()), number(production));
            let pattern = if productions.last() == Some(&production) { quote!(_) } else { quote!(#label) };
            let descends = steps[visit].iter().any(|step| matches!(step, Step::Visit { .. }));
            let guard = descends.then(|| quote!(if self.stack.is_low() { return rt::grow(self, move |this| this.#name(id, #arguments)); } node.prefetch();));
            quote!(#pattern => { #guard self.#method(node, #arguments) })
        });
        quote! {
            #[inline]
            fn #name(&mut self, id: rt::NodeId, #parameters) -> #result {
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
        let (protocol, production) = (&self.plan.protocols[id], &self.grammar.productions[production_id]);
        let steps = self.with_reads(production, steps);
        let (mut alive, mut restore) = (Vec::new(), None);
        for (index, visit) in protocol.visits.iter().enumerate() {
            let frame = self.frame(production, &protocol.visits[index..], &steps[index..]);
            let (steps, end) = (&steps[index], steps[index].len());
            alive.extend(head_slots(&visit.takes));
            alive.extend(steps.iter().flat_map(|step| self.definitions(production, step)));
            alive.retain(|&slot| frame.is_used_after(slot, end));

            let name = format_ident!("{}_{}", visit_name(id, index), production_id.index());
            let (restored, mut reserve, mut keep) = (restore.take(), None, None);
            if !alive.is_empty() {
                let (queue, names) = (format_ident!("after_{name}"), alive.iter().copied().map(variable));
                let (names, types) =
                    (quote!((#(#names,)*)), alive.iter().map(|&slot| frame.variable_type(slot)));
                reserve = Some(quote!(let turn = self.#queue.reserve();));
                keep = Some(quote!(self.#queue.put(&mut self.positions, turn, node.id(), #names);));
                restore = Some(quote!(let #names = self.#queue.take(&mut self.positions, node.id());));
                visitor.queues.push((queue, quote!((#(#types,)*))));
            }
            let (statements, (parameters, result)) =
                (self.statements(&frame, steps), self.signature(protocol, index));
            let values = head_slots(&visit.gives).map(|slot| frame.take(slot, end));
            let results = if self.rust.error.is_some() { quote!(rt::Ok(results)) } else { quote!(results) };
            visitor.methods.push(quote! {
                #[inline]
                fn #name(&mut self, node: rt::Cursor<'__tree, 'src, TokenValue<'src>>, #parameters) -> #result {
                    #restored #reserve #statements
                    let results = (#(#values,)*);
                    #keep #results
                }
            });
        }
    }

    /// The same steps, where each visit takes from the tree what it needs. That costs less than
    /// keeping it from an earlier one.
    fn with_reads(&self, production: &Production, visits: &[Vec<Step>]) -> Vec<Vec<Step>> {
        let with_reads = |steps: &Vec<Step>| {
            let (mut all, mut done) = (Vec::new(), IdSet::new());
            for step in steps {
                let reads = self.uses(production, step).into_iter().filter_map(|slot| read(production, slot));
                all.extend(reads.filter(|&read| done.insert(read)).map(Step::Rule));
                if !matches!(step, &Step::Rule(rule) if read(production, production.rules[rule].target).is_some())
                {
                    all.push(step.clone());
                }
            }
            all
        };
        visits.iter().map(with_reads).collect()
    }

    /// For the first of these visits. Its steps are the moments from 0, and its results the next.
    fn frame<'a>(&'a self, production: &'a Production, visits: &[Visit], steps: &[Vec<Step>]) -> Frame<'a> {
        let (mut frame, mut moments) = (Frame::new(self.grammar, self.rust, production, Source::Tree), 0..);
        for (index, (visit, steps)) in visits.iter().zip(steps).enumerate() {
            let uses = steps.iter().map(|step| self.uses(production, step));
            for (mut slots, moment) in uses.chain([head_slots(&visit.gives).collect()]).zip(&mut moments) {
                slots.retain(|&slot| index == 0 || read(production, slot).is_none());
                frame.note_uses(moment, slots);
            }
        }
        frame
    }

    fn statements(&self, frame: &Frame, steps: &[Step]) -> TokenStream {
        let (production, mut statements) = (frame.production, TokenStream::new());
        if steps
            .iter()
            .any(|step| matches!(step, Step::Visit { child, .. } if !production.body[*child].is_list()))
        {
            let len = production.body.len();
            statements.extend(quote!(let children = node.children::<#len>();));
        }
        let last_visit = steps.iter().rposition(|step| matches!(step, Step::Visit { .. }));
        for (moment, step) in steps.iter().enumerate() {
            statements.extend(self.step(frame, step, moment));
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

    fn visit_of(&self, protocol: ProtocolId, visit: usize) -> &Visit {
        &self.plan.protocols[protocol].visits[visit]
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
        let (child, check) = (number(child), self.rust.question_mark());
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
        let (child, check) = (number(child), self.rust.question_mark());
        quote! {
            let elements = node.elements(#child);
            let count = elements.len();
            #(#before)*
            for (element, id) in elements.enumerate() {
                #(#entering)*
                let (#(#results,)*) = self.#name(id, #(#arguments),*) #check;
                #(#leaving)*
            }
        }
    }
}
