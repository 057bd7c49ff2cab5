//! One automaton for all tokens. It finds overlaps, and is the lexer where logos cannot be.

mod alphabet;
mod dfa;
mod nfa;
mod overlap;
mod regex;

use regex_syntax::hir::Hir;

pub use alphabet::Alphabet;
pub use dfa::State;
pub use regex::sample;

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, NonterminalId, PatternId, TerminalId, TerminalKind};
use crate::index::IdVec;
use crate::iter::IteratorExt;
use crate::lr::Parser;
use crate::sort::sort_by_key;
use dfa::Dfa;
use overlap::Overlaps;

/// logos writes code for each state of an automaton over bytes. More takes it many seconds.
const LOGOS_STATES: usize = 500;
const LOGOS_WIDE_RANGES: usize = 200;

pub struct Lexer {
    /// The grammar's patterns, and then its literals.
    pub patterns: IdVec<PatternId, Matcher>,
    pub dfa: Dfa,
}

pub struct Matcher {
    pub expression: Hir,
    pub token: Option<TerminalId>,
    /// All are different, and the higher wins among matches of one length.
    pub priority: usize,
}

/// A contextual grammar's overlaps are checked only if it has a parser.
pub fn build(grammar: &Grammar, parser: Option<&Parser>, errors: &mut Vec<Diagnostic>) -> Option<Lexer> {
    let parsed = grammar.patterns.iter().map(|pattern| {
        regex::parse(pattern).unwrap_or_else(|error| {
            errors.push(error);
            Hir::fail()
        })
    });
    let literals = grammar.terminals.entries().filter(|(_, terminal)| terminal.kind == TerminalKind::Literal);
    let spelled = literals.clone().map(|(_, literal)| match grammar.ignores_case {
        true => regex::any_case(&literal.name),
        false => Hir::literal(literal.name.as_bytes()),
    });
    let expressions = parsed.chain(spelled).collect_vec();
    let Some(dfa) = Dfa::new(&expressions) else {
        errors.push(too_large(grammar, &expressions));
        return None;
    };
    let overlaps = Overlaps::new(grammar, &dfa);
    overlaps.report(parser, errors);

    let tokens = grammar.patterns.iter().map(|pattern| pattern.token).chain(literals.map(|(id, _)| Some(id)));
    let matchers = expressions.into_iter().zip(tokens).zip(1..);
    let mut patterns: IdVec<PatternId, _> =
        matchers.map(|((expression, token), priority)| Matcher { expression, token, priority }).collect();
    let mut ranked = grammar.patterns.ids().collect_vec();
    sort_by_key(&mut ranked, |&pattern| overlaps.rank(pattern));
    for (pattern, priority) in ranked.into_iter().zip(1..) {
        patterns[pattern].priority = priority;
    }
    Some(Lexer { patterns, dfa })
}

fn too_large(grammar: &Grammar, expressions: &[Hir]) -> Diagnostic {
    let mut regexes = grammar.patterns.iter().zip(expressions);
    match regexes.find(|(_, one)| Dfa::new(std::slice::from_ref(one)).is_none()) {
        Some((culprit, _)) => Diagnostic::new(culprit.site, "the lexer for this regex would be too large")
            .help("avoid counted repetitions such as `{30}`, and check the length in a function after `=>`"),
        None => Diagnostic::new(
            grammar.nonterminals[NonterminalId(0)].site,
            "the lexer for all tokens together would be too large",
        )
        .help("use fewer and wider regexes, and tell their texts apart in a function after `=>`"),
    }
}

impl Lexer {
    /// Whether logos writes the lexer. Otherwise the runtime follows the automaton's table.
    pub fn suits_logos(&self, grammar: &Grammar) -> bool {
        let is_small = self.dfa.states.len() <= LOGOS_STATES && self.dfa.wide_ranges <= LOGOS_WIDE_RANGES;
        is_small && !grammar.is_contextual && !grammar.keeps_skips()
    }
}
