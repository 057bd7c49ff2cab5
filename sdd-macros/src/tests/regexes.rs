//! Holds both lexers to a matcher that tries every way, on random regexes.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{checked, run_program};

const ATOMS: [&str; 16] = [
    "a",
    "b",
    "ab",
    "é",
    "[ab]",
    "[^a]",
    ".",
    "(?s:.)",
    "(?i:A)",
    r"\s",
    r"(?-u:\w)",
    "[a-c&&[^b]]",
    "[(?&a)]",
    r"\(?&b\)",
    "(?x: a b )",
    "",
];

fn random_regex(rng: &mut Rng, depth: u8) -> String {
    if depth == 0 {
        return ATOMS[rng.usize(..ATOMS.len())].into();
    }
    let (one, other) = (random_regex(rng, depth - 1), random_regex(rng, depth - 1));
    match rng.u8(..4) {
        0 => format!("({one}|{other})"),
        1 => format!("(?:{one}){}", ["*", "+", "?", "{2}", "{1,2}", "{2,}"][rng.usize(..6)]),
        _ => one + &other,
    }
}

/// Where a match can end that starts at one of these offsets.
fn ends(regex: &Hir, text: &str, starts: BTreeSet<usize>) -> BTreeSet<usize> {
    let step = |length: &dyn Fn(&str) -> Option<usize>| {
        starts.iter().filter_map(|&at| Some(at + length(&text[at..])?)).collect()
    };
    match regex.kind() {
        HirKind::Empty | HirKind::Look(_) => starts,
        HirKind::Literal(literal) => {
            step(&|rest| rest.as_bytes().starts_with(&literal.0).then_some(literal.0.len()))
        }
        HirKind::Class(class) => {
            let class = match class {
                Class::Unicode(class) => class.clone(),
                Class::Bytes(class) => class.to_unicode_class().unwrap(),
            };
            let holds = |c: &char| class.iter().any(|range| (range.start()..=range.end()).contains(c));
            step(&|rest| rest.chars().next().filter(holds).map(char::len_utf8))
        }
        HirKind::Capture(capture) => ends(&capture.sub, text, starts),
        HirKind::Concat(parts) => parts.iter().fold(starts, |starts, part| ends(part, text, starts)),
        HirKind::Alternation(choices) => {
            choices.iter().flat_map(|choice| ends(choice, text, starts.clone())).collect()
        }
        HirKind::Repetition(repetition) => {
            let rounds = std::iter::successors(Some(starts), |starts| {
                Some(ends(&repetition.sub, text, starts.clone()))
            });
            let most = repetition.max.unwrap_or(repetition.min + text.len() as u32);
            rounds.take(most as usize + 1).skip(repetition.min as usize).flatten().collect()
        }
    }
}

#[test]
fn a_token_is_the_longest_match_in_either_lexer() {
    let (mut rng, mut program, mut grammars, mut matches) = (Rng::with_seed(1), String::new(), 0, 0);
    while grammars < 20 {
        let regexes = [3, 2].map(|depth| random_regex(&mut rng, depth));
        let [first, second] = &regexes;
        let tokens = format!("#[prefer] token x = {first:?}; token y = {second:?}; P -> x y {{}}");
        if !checked(&format!("grammar g; skip kept = \"\\0\"; {tokens}")).1.is_empty() {
            continue;
        }
        // A named skip needs the table.
        writeln!(
            program,
            "{{ sdd! {{ grammar code; {tokens} }} sdd! {{ grammar table; skip kept = \"\\0\"; {tokens} }}"
        )
        .unwrap();
        let parsed = regexes.each_ref().map(|regex| regex_syntax::parse(regex).unwrap());
        let mut cases = Vec::new();
        for _ in 0..80 {
            let pieces = ["a", "a", "b", "ab", "A", "é", "c", " ", "\n", "(&b)", "漢"];
            let text: String = (0..rng.usize(1..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let longest = |regex| ends(regex, &text, [0].into()).pop_last();
            let found = ["y", "x"]
                .into_iter()
                .zip(parsed.iter().rev())
                .filter_map(|(name, regex)| Some((name, longest(regex)?)));
            let found = found.max_by_key(|found| found.1);
            matches += usize::from(found.is_some());
            cases.push((text, found));
        }
        writeln!(program, "check({tokens:?}, &{cases:?}, |text| [code::tokens(text).next(), table::tokens(text).next()]); }}").unwrap();
        grammars += 1;
    }
    assert!(matches > 300, "{matches}");
    let check = r#"
        use sdd_runtime::{Error, Token, sdd};
        type Firsts = fn(&str) -> [Option<Result<Token<'_>, Error>>; 2];
        fn check(tokens: &str, cases: &[(&str, Option<(&str, usize)>)], firsts: Firsts) {
            for &(text, expected) in cases {
                let found = firsts(text).map(|first| first.unwrap().ok().map(|token| (token.name(), token.span().end())));
                assert_eq!(found, [expected; 2], "{tokens} {text:?}");
            }
        }"#;
    run_program(&format!("{check} fn main() {{ {program} }}"));
}
