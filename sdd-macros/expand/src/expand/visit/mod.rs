//! The planned evaluator: a function per visit, whose parameters are inherited attributes and
//! whose results are synthesized ones, as one would write it by hand.

mod body;
mod borrowed;
mod schedule;
mod streams;

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

pub use self::body::visit_name;

use self::body::Statements;
use self::borrowed::{Parameter, owned_parameters};
use self::schedule::{Schedule, head_slots};
use self::streams::Streams;
use super::frame::{Frame, ReadFrom, is_lent, variable};
use super::names::{alias, number, type_name};
use crate::analysis::plan::{Plan, ProtocolId, Step, Visit};
use crate::grammar::{Child, Grammar, ProductionId, TypeId};
use crate::index::{Id, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexSet;
use crate::rust::Rust;
use crate::sort::grouped;

/// The methods of the generated `Visitor`, and its fields for values that wait for a later visit.
#[derive(Default)]
struct Visitor {
    methods: Vec<TokenStream>,
    queues: Vec<(Ident, TokenStream)>,
}

/// How a production's visit begins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Opening {
    /// It visits no child at all.
    Leaf,
    /// At once with a visit to one child, in a body of this length.
    Visit {
        len: usize,
        child: Child,
        protocol: ProtocolId,
        visit: usize,
    },
    Other,
}

struct Visits<'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    plan: &'g Plan,
    owned: IndexSet<Parameter>,
    streams: Streams<'g>,
}

pub fn visits(grammar: &Grammar, rust: &Rust, plan: &Plan) -> TokenStream {
    let schedules = plan.protocols.map(|protocol| {
        let productions = grammar.nonterminals[protocol.symbol].productions.iter().zip(&protocol.steps);
        productions.map(|(&own, steps)| Schedule::new(plan, &grammar.productions[own], steps)).collect_vec()
    });
    let (owned, streams) = (owned_parameters(plan, &schedules), Streams::new(rust, plan, &schedules));
    Visits { grammar, rust, plan, owned, streams }.write(&schedules)
}

impl Visits<'_> {
    fn write(&self, schedules: &IdVec<ProtocolId, Vec<Schedule>>) -> TokenStream {
        let mut visitor = Visitor::default();
        for (id, protocol) in self.plan.protocols.entries() {
            let productions =
                self.grammar.nonterminals[protocol.symbol].productions.iter().zip(&schedules[id]);
            let openings = productions
                .map(|(&own, schedule)| (own, self.production_visits(id, own, schedule, &mut visitor)))
                .collect_vec();
            for visit in 0..protocol.visits.len() {
                let openings = openings.iter().map(|(production, all)| (*production, all[visit]));
                visitor.methods.push(self.dispatcher(id, visit, openings));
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

            impl rt::HasStack for Visitor<'_, '_> {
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
    fn signature(&self, id: ProtocolId, visit: usize) -> (TokenStream, TokenStream) {
        let protocol = &self.plan.protocols[id];
        let (attributes, Visit { takes, gives }) =
            (&self.grammar.nonterminals[protocol.symbol].attributes, &protocol.visits[visit]);
        let (names, types) = (
            head_slots(takes).map(variable),
            takes.iter().map(|own| self.parameter_type((id, own), attributes[own].ty)),
        );
        let results = gives.iter().map(|id| alias(attributes[id].ty));
        let results = quote!((#(#results,)*));
        (
            quote!(#(#names: #types),*),
            if self.rust.error.is_some() { quote!(rt::Result<#results, Error<'src>>) } else { results },
        )
    }

    /// Each production has a function of its own, which keeps frames small in a debug build. Those that
    /// open alike share an arm, so that the compiler can put off telling them apart until after the descent.
    fn dispatcher(
        &self,
        id: ProtocolId,
        visit: usize,
        openings: impl Iterator<Item = (ProductionId, Opening)>,
    ) -> TokenStream {
        let (name, (parameters, result)) = (visit_name(id, visit), self.signature(id, visit));
        let arguments = head_slots(&self.plan.protocols[id].visits[visit].takes).map(variable);
        let arguments = quote!(#(#arguments),*);
        let mut keyed = Vec::new();
        for (production, opening) in openings {
            let alone = (!matches!(opening, Opening::Visit { .. })).then_some(production);
            keyed.push(((opening, alone), production));
        }
        let groups = grouped(keyed);
        let guard = quote!(if self.stack.is_low() { return rt::grow(self, move |this| this.#name(id, #arguments)); } node.prefetch(););
        let arms = groups.iter().map(|&((opening, _), ref productions)| {
            let calls = productions.iter().map(|own| {
                let method = format_ident!("{name}_{}", own.index());
                (std::slice::from_ref(own), quote!(self.#method(node, #arguments)))
            });
            let call = choice(calls.collect_vec());
            let body = match opening {
                Opening::Leaf => call,
                Opening::Other => quote!({ #guard #call }),
                Opening::Visit { len, .. } => quote!({ #guard node.children::<#len>(); #call }),
            };
            (&productions[..], body)
        });
        let mut arms = arms.collect_vec();
        // With the descents apart, a parent can inline its leaves.
        let leaves = groups.partition_point(|((opening, _), _)| *opening == Opening::Leaf);
        let descents = (0 < leaves && leaves < arms.len()).then(|| {
            let (inner, body) = (format_ident!("{name}_descent"), choice(arms.split_off(leaves)));
            arms.push((&[], quote!(self.#inner(id, #arguments))));
            quote! {
                #[inline(never)]
                fn #inner(&mut self, id: rt::NodeId, #parameters) -> #result {
                    let node = self.tree.at(id);
                    #body
                }
            }
        });
        let body = choice(arms);
        quote! {
            #[inline]
            fn #name(&mut self, id: rt::NodeId, #parameters) -> #result {
                let node = self.tree.at(id);
                #body
            }
            #descents
        }
    }

    fn parameter_type(&self, parameter: Parameter, ty: TypeId) -> TokenStream {
        let (alias, name) = (alias(ty), type_name(ty));
        match is_lent(self.rust, ty) {
            true if !self.owned.contains(&parameter) => quote!(&#alias),
            true => {
                quote!(rt::Lent<'_, #alias, rt::OwnsMemory<{ ::core::mem::needs_drop::<#name<'static>>() }>>)
            }
            false => alias,
        }
    }

    fn production_visits(
        &self,
        id: ProtocolId,
        production_id: ProductionId,
        schedule: &Schedule,
        visitor: &mut Visitor,
    ) -> Vec<Opening> {
        let (protocol, production) = (&self.plan.protocols[id], schedule.production);
        let (mut alive, mut restore, mut openings) = (Vec::new(), None, Vec::new());
        for (index, (visit, steps)) in protocol.visits.iter().zip(&schedule.steps).enumerate() {
            let mut frame = Frame::new(self.grammar, self.rust, production, ReadFrom::Tree);
            frame.note_visit(head_slots(&visit.takes), schedule.sums.keys().copied());
            for (moment, slots) in schedule.uses_from(protocol, index).into_iter().enumerate() {
                frame.note_uses(moment, slots);
            }
            let end = steps.len();
            alive.push_all(head_slots(&visit.takes));
            alive.push_all(steps.iter().flat_map(|step| schedule.definitions(step)));
            alive.retain(|&slot| frame.is_used_after(slot, end));

            let name = format_ident!("{}_{}", visit_name(id, index), production_id.index());
            let (restored, mut reserve, mut keep) = (restore.take(), None, None);
            if !alive.is_empty() {
                let (queue, names) = (format_ident!("after_{name}"), alive.iter().copied().map(variable));
                let values = alive.iter().map(|&slot| frame.moved(slot));
                let types = alive.iter().map(|&slot| frame.variable_type(slot));
                reserve = Some(quote!(let turn = self.#queue.reserve();));
                keep = Some(quote!(self.#queue.put(&mut self.positions, turn, node.id(), (#(#values,)*));));
                restore = Some(quote!(let (#(#names,)*) = self.#queue.take(&mut self.positions, node.id());));
                visitor.queues.push((queue, quote!((#(#types,)*))));
            }
            openings.push(match steps.first() {
                _ if steps.iter().all(|step| step.rule().is_some()) => Opening::Leaf,
                Some(&Step::Visit { child, protocol, visit, .. })
                    if restored.is_none() && reserve.is_none() && !production.body[child].is_list() =>
                {
                    Opening::Visit { len: production.body.len(), child, protocol, visit }
                }
                _ => Opening::Other,
            });
            let statements = Statements {
                rust: self.rust,
                schedule,
                frame: &frame,
                owned: &self.owned,
                streams: &self.streams,
            }
            .of(steps);
            let (parameters, result) = self.signature(id, index);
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
        openings
    }
}

/// Chooses by the node's production, which is one of these.
fn choice(mut arms: Vec<(&[ProductionId], TokenStream)>) -> TokenStream {
    let last = arms.pop().map(|arm| arm.1).unwrap_or_default();
    if arms.is_empty() {
        return last;
    }
    let arms = arms.into_iter().map(|(productions, body)| {
        let labels = productions.iter().copied().map(number);
        quote!(#(#labels)|* => #body,)
    });
    quote!(match node.production() { #(#arms)* _ => #last })
}
