//! What the runtime's graph evaluator needs: the rules as tables, and a way to call each.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::frame::{Frame, ReadFrom, call, fold_functions};
use super::names::{alias, cloned, number, plain, type_name};
use super::values::getter;
use crate::analysis::plan::{Step, earlier_effects, natural_place};
use crate::analysis::{Analysis, Evaluator};
use crate::grammar::{
    ComputedTree, Direction, Grammar, Intrinsic, LocalKind, Passing, Production, Rule, RuleId, RuleKind,
    Slot, TypeId,
};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;
use crate::rust::{Rust, readable};

/// The bodies of the numbered functions. Equal ones share a number.
#[derive(Default)]
struct Numbered {
    bodies: Vec<TokenStream>,
    numbers: IndexMap<String, usize>,
}

impl Numbered {
    fn add(&mut self, ty: TypeId, value: TokenStream) -> Literal {
        let variant = type_name(ty);
        let body = quote!(Value::#variant(#value));
        plain(*self.numbers.get_or_insert_with(body.to_string(), |_| {
            self.bodies.push(body);
            self.bodies.len() - 1
        }))
    }
}

/// Writes the tables of rules, and gathers the functions that they refer to by number.
struct RuleTables<'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    analysis: &'g Analysis,
    calls: Numbered,
    readers: Numbered,
    trees: Vec<TokenStream>,
}

pub fn graph(grammar: &Grammar, rust: &Rust, analysis: &Analysis) -> TokenStream {
    let (calls, readers, trees) = Default::default();
    RuleTables { grammar, rust, analysis, calls, readers, trees }.write()
}

impl RuleTables<'_> {
    fn write(mut self) -> TokenStream {
        let attributes = self.grammar.nonterminals.iter().map(|symbol| {
            let attributes =
                symbol.attributes.iter().map(|attribute| match (attribute.direction, &attribute.name) {
                    (Direction::Synthesized, name) => quote!(Synthesized(#name)),
                    (Direction::Inherited, name) => quote!(Inherited(#name)),
                });
            quote!(&[#(#attributes),*])
        });
        let rules =
            self.grammar.productions.iter().map(|production| self.rules_table(production)).collect_vec();
        let order = self.order();
        let is_proven = self.analysis.evaluator != Evaluator::UnprovenGraph;
        let (calls, readers) = (&self.calls.bodies, &self.readers.bodies);
        let (call_numbers, reader_numbers) = ((0..calls.len()).map(plain), (0..readers.len()).map(plain));
        let trees = &self.trees;
        quote! {
            static SEMANTICS: rt::Semantics = {
                use rt::{Attribute::*, How, Local::*, RuleEntry, Slot::*, Step};
                rt::Semantics {
                    attributes: &[#(#attributes),*], rules: &[#(#rules),*], order: rt::Order::#order,
                    is_proven: #is_proven, trees: &[#(#trees),*],
                }
            };

            type Function<'src> = fn(&rt::Arguments<'_, Value<'src>>, &mut Context<'src>) -> rt::Result<Value<'src>, Failure<'src>>;

            // Functions, since the arms of one `match` would share a huge frame in a debug build, and
            // rustc's time for closures grows with the square of their number.
            #[inline]
            fn function<'src>(number: u32) -> Function<'src> {
                match number {
                    #(#call_numbers => {
                        #[inline]
                        fn call<'src>(inputs: &rt::Arguments<'_, Value<'src>>, cx: &mut Context<'src>) -> rt::Result<Value<'src>, Failure<'src>> {
                            rt::Ok(#calls)
                        }
                        call
                    })*
                    _ => ::core::unreachable!(),
                }
            }

            #[inline]
            fn read<'src>(number: u32, node: rt::Cursor<'_, 'src, TokenValue<'src>>) -> Value<'src> {
                match number {
                    #(#reader_numbers => #readers,)*
                    _ => ::core::unreachable!(),
                }
            }
        }
    }

    fn order(&self) -> TokenStream {
        let protocols = self.analysis.plan.protocols.iter();
        if self.analysis.evaluator != Evaluator::Reductions {
            let walk =
                |visits: &Vec<Vec<Step>>| slice(visits.iter().map(|steps| slice(steps.iter().map(step))));
            let walks = slice(protocols.map(|protocol| slice(protocol.steps.iter().map(walk))));
            return quote!(Walks(#walks));
        }
        let mut orders = self.grammar.productions.map(|_| Vec::new());
        for protocol in protocols {
            for (&id, visits) in
                self.grammar.nonterminals[protocol.symbol].productions.iter().zip(&protocol.steps)
            {
                orders[id] = visits[0].iter().filter_map(Step::rule).map(number).collect_vec();
            }
        }
        let orders = slice(orders.iter().map(|rules| quote!(&[#(#rules),*])));
        quote!(BottomUp(#orders))
    }

    fn rules_table(&mut self, production: &Production) -> TokenStream {
        let locals = production.locals.entries().map(|(id, local)| {
            let name = local.shown();
            match production.rule_for(Slot::Local(id)).map(|rule| production.rules[rule].kind) {
                Some(RuleKind::Read(Some(child), intrinsic @ (Intrinsic::Lexeme | Intrinsic::Value)))
                    if !production.body[child].is_list() =>
                {
                    let (child, name) = (number(child), intrinsic.name());
                    quote!(Token(#child, #name))
                }
                _ if local.kind == LocalKind::Action => quote!(Action(#name)),
                _ => quote!(Named(#name)),
            }
        });
        let rules = production.rules.entries().map(|(id, rule)| {
            let (target, inputs) =
                (slot(rule.target), slice(rule.inputs.iter().map(|input| slot(input.slot))));
            let (how, after) =
                (self.how(production, rule), slice(self.preceding_effects(production, id).map(slot)));
            let (text, written) = (self.rule_text(production, rule), rule.site.first());
            let (file, line) = (written.file(), plain(written.start().line));
            quote!(RuleEntry { target: #target, inputs: #inputs, how: How::#how, after: #after, source: (#text, #file, #line) })
        });
        let (locals, rules) = (slice(locals), slice(rules));
        self.trees.push_all(production.trees.iter().map(computed_tree));
        quote!(rt::Rules(#locals, #rules))
    }

    /// The rule as it is written, or as a shorthand would have it written.
    fn rule_text(&self, production: &Production, rule: &Rule) -> String {
        let name = |slot| self.grammar.slot_name(production, slot);
        let (target, inputs) = (name(rule.target), rule.inputs.iter().map(|input| name(input.slot)));
        let inputs = inputs.collect_vec().join(", ");
        let input = rule.inputs.first().and_then(|input| production.local_kind(input.slot));
        let local = if let Slot::Local(local) = rule.target { Some(&production.locals[local]) } else { None };
        match (&rule.text, rule.kind, local) {
            (Some(code), _, Some(local)) if local.kind == LocalKind::Action => code.clone(),
            (Some(code), _, Some(local)) if local.kind == LocalKind::Addition => {
                format!("{} += {code}", local.name)
            }
            _ if input == Some(LocalKind::Common) => inputs,
            (Some(code), RuleKind::Call(function), _) => {
                match self.rust.functions[function].arguments.as_ref().map(|own| readable(&own.0)) {
                    Some(names) => {
                        format!("{target}({}) = {code}", names.trim_matches(['(', ')']).replace(" ,", ","))
                    }
                    None => format!("{target} = {code}"),
                }
            }
            (Some(code), ..) => format!("{target} = {code}"),
            (None, RuleKind::Call(_), _) => format!("{target} = #[default]"),
            (None, RuleKind::Copy, _) => format!("{target} = {inputs}"),
            (None, RuleKind::Fold(_), _) => format!("{target} = #[fold]({inputs})"),
            (None, RuleKind::Computed(_), _) => format!("{target} from the tree `{inputs}`"),
            (None, RuleKind::Shared, _) => format!("{target} from its place in the tree `{inputs}`"),
            (None, RuleKind::Collect(_), _) => format!("{target} from all contributions"),
            (None, RuleKind::Gather, _) => format!("{target} of each element"),
            (None, RuleKind::Read(..), _) => format!("{target} from the input"),
            (None, RuleKind::Previous { .. } | RuleKind::Last { .. }, _) => format!("{target} by `chain`"),
        }
    }

    /// The effects that a rule should wait for. A plan has settled their order already.
    fn preceding_effects(&self, production: &Production, rule: RuleId) -> impl Iterator<Item = Slot> {
        let is_planned = matches!(self.analysis.evaluator, Evaluator::Reductions | Evaluator::Visits);
        let may_move = move |&earlier: &RuleId| {
            production.rules[earlier].place.is_none_or(|place| place <= natural_place(production, rule))
        };
        earlier_effects(production, rule)
            .filter(move |_| !is_planned)
            .filter(may_move)
            .map(|earlier| production.rules[earlier].target)
    }

    fn how(&mut self, production: &Production, rule: &Rule) -> TokenStream {
        let frame = Frame::new(self.grammar, self.rust, production, ReadFrom::Tree);
        let ty = frame.element_type(rule.target);
        let input = |index: TokenStream, slot: Slot| {
            let getter = getter(frame.element_type(slot));
            quote!(inputs.get(#index).#getter())
        };
        let value = match rule.kind {
            RuleKind::Copy => return quote!(Copy),
            RuleKind::Previous { out, .. } => {
                let out = number(out);
                return quote!(Previous(#out));
            }
            RuleKind::Last { child, out } => {
                let (child, out) = (number(child), number(out));
                return quote!(Last(#child, #out));
            }
            RuleKind::Shared => {
                let tree =
                    production.trees.iter().position(|tree| Slot::Local(tree.local) == rule.inputs[0].slot);
                let tree = plain(self.trees.len() + tree.expect("the input is a tree"));
                return quote!(Shared(#tree));
            }
            RuleKind::Computed(_) | RuleKind::Collect(_) => return quote!(OnDemand),
            _ if self.grammar.on_demand.is_some() => return quote!(OnDemand),
            RuleKind::Read(child, intrinsic) => {
                let reader = self.readers.add(ty, frame.read(child, intrinsic, ty));
                return quote!(Read(#reader));
            }
            RuleKind::Call(function) => {
                let arguments = rule.inputs.iter().enumerate().map(|(index, argument)| {
                    match (argument.passing, input(quote!(#index), argument.slot)) {
                        (Passing::Borrowed, value) => value,
                        (Passing::Owned, value) => cloned(frame.element_type(argument.slot), value),
                    }
                });
                let (call, check) = (call(self.rust, function, arguments), self.rust.question_mark());
                match self.rust.functions[function].takes_index {
                    true => quote!({ let element = inputs.element(); #call #check }),
                    false => quote!(#call #check),
                }
            }
            RuleKind::Fold(fold) => {
                let ((first, combine), values) = (fold_functions(fold), all_inputs(ty));
                quote!(#values.fold(#first(), #combine))
            }
            RuleKind::Gather => {
                let (list, values) = (alias(ty), all_inputs(frame.element_type(rule.inputs[0].slot)));
                quote!({
                    let mut list: #list = rt::List::with_room(inputs.all().len());
                    #values.for_each(|value| rt::List::add(&mut list, value));
                    list
                })
            }
        };
        let function = self.calls.add(ty, value);
        quote!(Call(#function))
    }
}

fn computed_tree(ComputedTree { local, inherited, shares, .. }: &ComputedTree) -> TokenStream {
    let inherited = slice(inherited.iter().map(|&(attribute, local)| {
        let (attribute, local) = (number(attribute), number(local));
        quote!((#attribute, #local))
    }));
    let (local, shares) = (number(*local), shares.iter().copied().map(number));
    quote!(rt::ComputedTree { local: #local, inherited: #inherited, shares: &[#(#shares),*] })
}

/// An iterator over clones of the inputs, which all have one type.
fn all_inputs(ty: TypeId) -> TokenStream {
    let getter = getter(ty);
    let value = cloned(ty, quote!(input.#getter()));
    quote!(inputs.all().map(|input| #value))
}

fn slice(items: impl Iterator<Item = TokenStream>) -> TokenStream {
    quote!(&[#(#items),*])
}

pub fn slot(slot: Slot) -> TokenStream {
    let (kind, numbers) = match slot {
        Slot::Head(attribute) => (quote!(Head), vec![number(attribute)]),
        Slot::Child(child, attribute) => (quote!(Child), vec![number(child), number(attribute)]),
        Slot::Local(local) => (quote!(Local), vec![number(local)]),
    };
    quote!(#kind(#(#numbers),*))
}

fn step(step: &Step) -> TokenStream {
    match step {
        Step::Rule(rule) => {
            let rule = number(*rule);
            quote!(Step::Rule(#rule))
        }
        Step::Visit { child, protocol, visit, each } => {
            let (child, protocol, visit, each) =
                (number(*child), number(*protocol), plain(*visit), each.iter().copied().map(number));
            quote!(Step::Visit { child: #child, protocol: #protocol, visit: #visit, each: &[#(#each),*] })
        }
    }
}
