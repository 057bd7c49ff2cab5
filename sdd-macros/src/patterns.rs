//! Checks the regexes before logos sees them, and decides which wins where two match one text.

use std::collections::{BTreeMap, BTreeSet, HashSet, VecDeque};

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Hir, HirKind};

use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Pattern};

/// Bytes for the automaton of all regexes. A few repetitions can make it exponential.
const AUTOMATON_SIZE: usize = 2 << 20;

/// Each pattern's priority. They are all different, and the higher wins.
pub fn check(grammar: &Grammar, errors: &mut Vec<Diagnostic>) -> Vec<usize> {
    let parsed = grammar
        .patterns
        .iter()
        .filter_map(|pattern| Some((pattern, parse(pattern).map_err(|error| errors.push(error)).ok()?)));
    let (patterns, expressions): (Vec<&Pattern>, Vec<Hir>) = parsed.unzip();
    let Some(texts) = texts_by_matchers(&expressions) else {
        let culprit = expressions
            .iter()
            .position(|one| texts_by_matchers(std::slice::from_ref(one)).is_none())
            .unwrap_or(0);
        let error = Diagnostic::new(patterns[culprit].site, "the lexer for this regex would be too large");
        errors.push(
            error.help(
                "avoid counted repetitions such as `{30}`, and check the length in a function after `=>`",
            ),
        );
        return Vec::new();
    };
    let is_within =
        |a: usize, b: usize| texts.keys().all(|matchers| !matchers.contains(&a) || matchers.contains(&b));
    let is_narrower = |a: usize, b: usize| is_within(a, b) && !is_within(b, a);
    let count = patterns.len();
    let priority = |a: usize| {
        (usize::from(patterns[a].preferred) * count + (0..count).filter(|&b| is_narrower(a, b)).count())
            * count
            + a
            + 1
    };
    let priorities: Vec<usize> = (0..count).map(priority).collect();

    let mut reported = BTreeSet::new();
    let mut overlaps: Vec<_> = texts.iter().collect();
    overlaps.sort_by_key(|overlap| overlap.1.len());
    for (matchers, text) in overlaps {
        let Some(&winner) = matchers.iter().max_by_key(|&&pattern| priorities[pattern]) else { continue };
        for &loser in matchers.iter().filter(|&&pattern| pattern != winner) {
            let is_settled =
                patterns[winner].preferred != patterns[loser].preferred || is_narrower(winner, loser);
            let both_skip = patterns[winner].token.is_none() && patterns[loser].token.is_none();
            let (earlier, later) = (winner.min(loser), winner.max(loser));
            if !is_settled && !both_skip && reported.insert(later) {
                let name = |pattern: usize| {
                    patterns[pattern]
                        .token
                        .map_or("a `skip`".into(), |token| format!("`{}`", grammar.terminals[token].name))
                };
                let message = format!(
                    "{} and {} cannot be told apart: both match {:?}",
                    name(earlier),
                    name(later),
                    String::from_utf8_lossy(text)
                );
                errors.push(Diagnostic::new(patterns[later].site, message).help(
                    match is_within(earlier, later) && is_within(later, earlier) {
                        true => "they match the very same texts, so use one token for both",
                        false => "narrow one regex, or put `#[prefer]` on the one that should win",
                    },
                ));
            }
        }
    }
    priorities
}

fn parse(pattern: &Pattern) -> Result<Hir, Diagnostic> {
    let error = |message: &str| Diagnostic::new(pattern.site, message);
    let expression = regex_syntax::parse(&pattern.regex).map_err(|fault| {
        let (reason, offset) = match &fault {
            regex_syntax::Error::Parse(fault) => (fault.kind().to_string(), fault.span().start.offset),
            regex_syntax::Error::Translate(fault) => (fault.kind().to_string(), fault.span().start.offset),
            other => (other.to_string(), 0),
        };
        let one_line = |text: &str| text.replace(|c: char| c.is_control(), " ");
        error(&format!("this regex is not valid: {reason}"))
            .line(format!("    {}", one_line(&pattern.regex)))
            .line(format!("    {}^", " ".repeat(pattern.regex[..offset].chars().count())))
            .help("to match a special character itself, put `\\` before it, in a raw string: `r\"\\(\"`")
    })?;
    let properties = expression.properties();
    match properties.minimum_len() {
        None => Err(error("this regex matches nothing")),
        _ if !properties.look_set().is_empty() => {
            Err(error("a token's regex cannot look at what is around it").help("remove `^`, `$` and `\\b`: a match starts where the last token ended, and is as long as it can be"))
        }
        Some(0) => Err(error("this regex matches the empty text").help("a token needs at least one character, so write `+` for `*`")),
        _ if is_lazy(&expression) => Err(error("a lazy repetition does not stop a token early: the longest match wins")
            .help("say what may stand inside, as in `/\\*([^*]|\\*+[^*/])*\\*+/`, or find the end with `#[extend(function)]`")),
        _ => Ok(expression),
    }
}

fn is_lazy(expression: &Hir) -> bool {
    matches!(expression.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || expression.kind().subs().iter().any(is_lazy)
}

/// For each set of regexes that some text matches, a shortest such text.
fn texts_by_matchers(expressions: &[Hir]) -> Option<BTreeMap<BTreeSet<usize>, Vec<u8>>> {
    let nfa = thompson::Config::new()
        .which_captures(thompson::WhichCaptures::None)
        .nfa_size_limit(Some(AUTOMATON_SIZE));
    let nfa = thompson::Compiler::new().configure(nfa).build_many_from_hir(expressions).ok()?;
    let config =
        dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
    let config = config.dfa_size_limit(Some(2 * AUTOMATON_SIZE)).determinize_size_limit(Some(AUTOMATON_SIZE));
    let dfa = dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()?;

    // One byte of each class, a readable one where there is any.
    let mut classes = HashSet::new();
    let bytes = (b'a'..=b'z').chain(b'!'..=b'~').chain(b' '..=255).chain(0..b' ');
    let bytes: Vec<u8> = bytes.filter(|&byte| classes.insert(dfa.byte_classes().get(byte))).collect();

    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).ok()?;
    let (mut pending, mut seen) = (VecDeque::from([(start, Vec::new())]), HashSet::from([start]));
    let mut texts = BTreeMap::new();
    while let Some((state, text)) = pending.pop_front() {
        for &byte in &bytes {
            let next = dfa.next_state(state, byte);
            if !dfa.is_dead_state(next) && seen.insert(next) {
                pending.push_back((next, [&text[..], &[byte]].concat()));
            }
        }
        let end = dfa.next_eoi_state(state);
        if dfa.is_match_state(end) {
            texts
                .entry(
                    (0..dfa.match_len(end)).map(|index| dfa.match_pattern(end, index).as_usize()).collect(),
                )
                .or_insert(text);
        }
    }
    Some(texts)
}
