//! How `run` gets from the parser's state to the function of a production. The smaller the parser,
//! the more of its table is written as code.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::names::number;
use crate::contract::{END, ERROR};
use crate::grammar::{Grammar, Intrinsic, Occurrence, ProductionId, RuleKind, TerminalId, TerminalKind};
use crate::index::{Id, IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::lr::{Action, Column, Item, LrRule, LrRuleId, Meaning, Parser, StateId};
use crate::map::IndexMap;
use crate::sort::{grouped, sort_by_key};

/// Up to so many states get a function each. More would slow the build for little gain.
const STATES_AS_CODE: usize = 48;
/// So many productions get a closure each. rustc's time grows with the square of their number.
const UNROLLED: usize = 200;

/// The method `reduce_text` of the stacks, and those that it needs. `functions` names the method for
/// each production that has one.
pub fn reduce_text(
    grammar: &Grammar,
    parser: &Parser,
    can_fail: bool,
    functions: &IndexMap<ProductionId, Ident>,
) -> TokenStream {
    let mut rules = grammar.rules();
    let reads_spans = can_fail
        || rules.any(|rule| matches!(rule.kind, RuleKind::Read(_, Intrinsic::Span | Intrinsic::Kept(_))));
    let states = States { grammar, parser, functions, kernels: parser.kernels().collect(), reads_spans };
    let reduce = states.by_table();
    let by_table = quote!(rt::run::<TokenValue<'src>, _>(TABLES, start, input, |parser, rule| #reduce)?;);
    // Where an empty node stands depends on the states below it, which only a stack of them can tell.
    let is_code = parser.table.rows.len() <= STATES_AS_CODE
        && grammar.terminals.len() <= u64::BITS as usize
        && parser.cfg.rules.iter().all(|rule| !rule.body.is_empty());
    let (body, functions) = if is_code { states.as_code(by_table) } else { (by_table, TokenStream::new()) };
    quote! {
        #[inline]
        fn reduce_text(mut self, start: u16, input: &Input<'src>, cx: &mut Context<'src>) -> rt::Result<Self, Error<'src>> {
            #body
            rt::Ok(self)
        }
        #functions
    }
}

struct States<'g> {
    grammar: &'g Grammar,
    parser: &'g Parser,
    functions: &'g IndexMap<ProductionId, Ident>,
    kernels: IdVec<StateId, &'g [Item]>,
    reads_spans: bool,
}

impl States<'_> {
    /// Reduces by any `rule`. In an arm for one production, its head and its length are constants.
    fn by_table(&self) -> TokenStream {
        if self.grammar.productions.len() > UNROLLED {
            let sink = quote!(|node| self.reduce(node.production(), node, cx).map(|()| 0));
            return quote!(parser.reduce(TABLES, rule, |handle| handle.reduce(#sink)));
        }
        let cfg = &self.parser.cfg;
        let keyed = cfg.rules.entries().skip(cfg.starts).map(|(id, rule)| (production(rule).ok_or(id), id));
        let arms = grouped(keyed.collect_vec()).into_iter().map(|(_, rules)| {
            let (link, rules) = (self.link(rules[0]), rules.into_iter().map(number));
            quote!(#(#rules)|* => parser.reduce(TABLES, rule, #link),)
        });
        quote!(match rule { #(#arms)* _ => ::core::unreachable!() })
    }

    /// A closure that reduces a handle.
    fn link(&self, rule: LrRuleId) -> TokenStream {
        let (cfg, reads_spans) = (&self.parser.cfg, self.reads_spans);
        let Some(production) = production(&cfg.rules[rule]) else {
            // A nonterminal's values are on the stacks, so only its span would be kept.
            let is_kept = reads_spans || !cfg.gathers_nonterminals(cfg.rules[rule].head);
            return quote!(|handle| handle.gather::<#is_kept, _>());
        };
        let has_lists = self.grammar.productions[production].body.iter().any(Occurrence::is_list);
        let method = if has_lists { quote!(with_lists::<#reads_spans, _>) } else { quote!(plain) };
        match self.functions.get(&production) {
            Some(name) => {
                quote!(#[inline(always)] |handle| handle.#method(#[inline(always)] |node| self.#name(node, cx).map(|()| 0)))
            }
            None => quote!(|handle| handle.#method(|_| rt::Ok(0))),
        }
    }

    /// The statements that parse, and the functions of the states.
    fn as_code(&self, by_table: TokenStream) -> (TokenStream, TokenStream) {
        let starts = (0..self.parser.cfg.starts).map(StateId);
        let (numbers, names) = (starts.clone().map(number), starts.map(name));
        let body = quote! {
            if rt::CAN_GROW {
                let mut parser = rt::ascent::<TokenValue<'src>, _>(TABLES, start, input)?;
                match start { #(#numbers => self.#names(&mut parser, cx),)* _ => ::core::unreachable!() };
                rt::ascended::<TokenValue<'src>, _, _>(parser, TABLES, start, input)?;
            } else {
                #by_table
            }
        };
        let (mut open, mut done, mut recursive) = (IdSet::new(), IdSet::new(), IdSet::new());
        (0..self.parser.cfg.starts)
            .for_each(|start| self.search(StateId(start), &mut open, &mut done, &mut recursive));
        (body, done.iter().map(|state| self.function(state, recursive.contains(state))).collect_tokens())
    }

    /// The states that a state's function calls, each with its column.
    fn moves(&self, state: StateId) -> impl Iterator<Item = (Column, StateId)> {
        let row = self.parser.table.rows[state]
            .entries()
            .filter(|(column, _)| ![END.0, ERROR.0].contains(&column.0));
        row.filter_map(
            |(column, &action)| if let Action::Go(next) = action { Some((column, next)) } else { None },
        )
    }

    /// Finds all states that are called, and among them one on each cycle.
    fn search(
        &self,
        state: StateId,
        open: &mut IdSet<StateId>,
        done: &mut IdSet<StateId>,
        recursive: &mut IdSet<StateId>,
    ) {
        if open.insert(state) {
            for (_, next) in self.moves(state) {
                self.search(next, open, done, recursive);
            }
            done.insert(state);
        } else if !done.contains(state) {
            recursive.insert(state);
        }
    }

    /// Whether a reduction looks at the symbol in a place of its rule.
    fn is_read(&self, rule: &LrRule, place: usize) -> bool {
        let is_named = |column: Column| {
            self.parser.cfg.is_terminal(column)
                && self.grammar.terminals[TerminalId(column.0)].kind != TerminalKind::Literal
        };
        let is_plain = |production: ProductionId| {
            let production = &self.grammar.productions[production];
            let is_read = production
                .rules
                .iter()
                .any(|rule| matches!(rule.kind, RuleKind::Read(Some(child), _) if child.0 == place));
            !is_read && !production.body.iter().any(Occurrence::is_list)
        };
        self.reads_spans || is_named(rule.body[place]) || !production(rule).is_some_and(is_plain)
    }

    fn is_ever_read(&self, symbol: Column) -> bool {
        let reads = |rule: &LrRule| {
            (0..rule.body.len()).any(|place| rule.body[place] == symbol && self.is_read(rule, place))
        };
        self.parser.cfg.rules.iter().skip(self.parser.cfg.starts).any(reads)
    }

    /// The symbols that a state's function takes, by their distance from the latest.
    fn parameters(&self, state: StateId) -> Vec<usize> {
        let read = self.kernels[state].iter().flat_map(|&Item { rule, dot }| {
            (0..dot)
                .filter(move |&place| self.is_read(&self.parser.cfg.rules[rule], place))
                .map(move |place| dot - 1 - place)
        });
        read.sorted_unique()
    }

    fn function(&self, state: StateId, is_recursive: bool) -> TokenStream {
        let (cfg, row) = (&self.parser.cfg, &self.parser.table.rows[state]);
        let parameters = self.parameters(state);
        let symbol = |distance: usize| match parameters.binary_search(&distance).is_ok() {
            true => format_ident!("symbol_{distance}").into_token_stream(),
            false => quote!(rt::Entry::UNREAD),
        };
        let symbols = parameters.iter().copied().map(symbol).collect_vec();

        let call = |next| {
            let arguments = self
                .parameters(next)
                .into_iter()
                .map(|distance| distance.checked_sub(1).map_or(quote!(latest), symbol));
            let name = name(next);
            quote!(self.#name(parser, cx, #(#arguments),*))
        };
        let (shifts, mut gotos): (Vec<_>, Vec<_>) =
            self.moves(state).partition(|&(column, _)| cfg.is_terminal(column));
        let shifts = shifts.into_iter().map(|(terminal, next)| {
            let (terminal, call) = (number(terminal), call(next));
            quote!(if parser.sees(#terminal) { let latest = parser.shift(TABLES); #call } else)
        });
        let end = number(END);
        let accept = matches!(row[Column(END.0)], Action::Go(_))
            .then(|| quote!(if parser.sees(#end) { return rt::Reduced::END } else));
        let mut reductions = Vec::new();
        for (column, &action) in row.entries() {
            if let Action::Reduce(rule) = action {
                reductions.push((rule, 1u64 << column.0));
            }
        }
        let reductions = grouped(reductions).into_iter().map(|(rule, bits)| {
            let terminals: u64 = bits.iter().sum();
            let (first, last) = ((1..cfg.rules[rule].body.len()).rev().map(symbol), symbol(0));
            let (is_head_read, link, rule) = (self.is_ever_read(cfg.rules[rule].head), self.link(rule), number(rule));
            quote!(if parser.sees_any(#terminals) { return parser.reduce::<#is_head_read>(TABLES, #rule, (&[#(#first),*], #last), #link) } else)
        });
        // A head mostly comes before those that can start with it.
        sort_by_key(&mut gotos, |&(head, _)| self.left_corners(head));
        let inline = if gotos.is_empty() && !is_recursive { quote!(inline(always)) } else { quote!(inline) };
        let gotos = gotos.into_iter().map(|(head, next)| {
            let (head, call) = (number(head), call(next));
            quote!(while reduced.is(#head) { let latest = parser.head(); reduced = #call; })
        });

        let name = name(state);
        let guard = is_recursive.then(|| quote! {
            if parser.is_low() { return rt::grow(parser, move |parser| self.#name(parser, cx, #(#symbols),*)); }
        });
        quote! {
            #[#inline]
            fn #name(&mut self, parser: &mut rt::Ascent<'src, impl ::core::ops::FnMut() -> rt::Lookahead, Failure<'src>>, cx: &mut Context<'src>, #(#symbols: rt::Entry),*) -> rt::Reduced {
                #guard
                let mut reduced: rt::Reduced = #(#shifts)* #(#reductions)* #accept { return parser.misfit() };
                loop {
                    #(#gotos)*
                    if let rt::Some(leaving) = reduced.leave() { return leaving; }
                }
            }
        }
    }

    /// How many symbols a nonterminal can start with, itself included.
    fn left_corners(&self, head: Column) -> usize {
        let (cfg, mut found, mut pending) = (&self.parser.cfg, IdSet::new(), vec![head]);
        while let Some(symbol) = pending.pop() {
            if found.insert(symbol) {
                pending.push_all(cfg.rules_of[symbol].iter().map(|&rule| cfg.rules[rule].body[0]));
            }
        }
        found.iter().count()
    }
}

fn name(state: StateId) -> Ident {
    format_ident!("state_{}", state.index())
}

fn production(rule: &LrRule) -> Option<ProductionId> {
    matches!(rule.meaning, Meaning::Production { .. }).then_some(rule.origin)
}
