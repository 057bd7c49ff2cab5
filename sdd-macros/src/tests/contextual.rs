//! Holds contextual lexing to Earley's recogniser on random grammars, and repairs random texts.

use std::collections::BTreeSet;
use std::fmt::Write;

use fastrand::Rng;

use super::{checked, run_program};
use crate::checked::Checked;
use crate::lr::{Action, Column};

/// The literals come first, since they win.
const TOKENS: [&str; 6] = ["a", "b", "aa", "ab", "ba", "run"];
const HEADS: [&str; 3] = ["S", "X", "Y"];

type Rules = Vec<(&'static str, Vec<&'static str>)>;

fn random_rules(rng: &mut Rng) -> Rules {
    let mut token = || TOKENS[rng.usize(..TOKENS.len())];
    // LALR merges what follows `X` in these two.
    let mut rules =
        vec![("S", vec![token(), "X", token()]), ("S", vec![token(), "X", token()]), ("X", vec![token()])];
    for head in HEADS {
        for _ in 0..rng.usize(usize::from(head == "Y")..3) {
            let body = (0..rng.usize(..4))
                .map(|_| if rng.u8(..3) == 0 { HEADS[rng.usize(..3)] } else { TOKENS[rng.usize(..6)] });
            rules.push((head, body.collect()));
        }
    }
    rules
}

/// `spell` writes a token.
fn productions(rules: &Rules, spell: impl Fn(&str) -> String) -> String {
    let symbol = |symbol: &&str| {
        if HEADS.contains(symbol) { format!(" {symbol}") } else { format!(" {}", spell(symbol)) }
    };
    rules
        .iter()
        .map(|(head, body)| format!("{head} ->{} {{}}\n", String::from_iter(body.iter().map(symbol))))
        .collect()
}

/// The tokens that can follow these, and "" if the text can end.
fn earley(rules: &Rules, tokens: &[&str]) -> BTreeSet<&'static str> {
    let next = |&(rule, dot, _): &(usize, usize, usize)| rules[rule].1.get(dot).copied();
    let predicted =
        |head, at| (0..rules.len()).filter(move |&rule| rules[rule].0 == head).map(move |rule| (rule, 0, at));
    let advanced = |set: &BTreeSet<_>, symbol: &str| {
        set.iter()
            .filter(|item| next(item) == Some(symbol))
            .map(|item| (item.0, item.1 + 1, item.2))
            .collect::<BTreeSet<_>>()
    };
    let mut sets: Vec<BTreeSet<_>> = Vec::new();
    for at in 0..=tokens.len() {
        sets.push(if at == 0 {
            predicted("S", 0).collect()
        } else {
            advanced(&sets[at - 1], tokens[at - 1])
        });
        let mut known = 0;
        while std::mem::replace(&mut known, sets[at].len()) < sets[at].len() {
            for item in sets[at].clone() {
                let more = next(&item).map_or_else(
                    || advanced(&sets[item.2], rules[item.0].0),
                    |symbol| predicted(symbol, at).collect(),
                );
                sets[at].extend(more);
            }
        }
    }
    let ends = |item: &(usize, usize, usize)| (rules[item.0].0 == "S" && item.2 == 0).then_some("");
    sets[tokens.len()]
        .iter()
        .filter_map(|item| next(item).or(ends(item)))
        .filter(|symbol| !HEADS.contains(symbol))
        .collect()
}

/// The longest of these tokens that the text starts with. `run` is `a+b?`.
fn longest(text: &str, is_allowed: impl Fn(&str) -> bool) -> Option<(&'static str, usize)> {
    let length = |token: &str| match (token, text.trim_start_matches('a')) {
        ("run", rest) => {
            text.starts_with('a').then(|| text.len() - rest.len() + usize::from(rest.starts_with('b')))
        }
        _ => text.starts_with(token).then_some(token.len()),
    };
    let allowed = TOKENS.into_iter().rev().filter(|token| is_allowed(token));
    allowed.filter_map(|token| Some((token, length(token)?))).max_by_key(|found| found.1)
}

/// Whether the table has an action for a token in the state after these.
fn is_in_row(checked: &Checked, tokens: &[&str], token: &str) -> bool {
    let parser = checked.parser.as_ref().unwrap();
    let column =
        |name: &str| checked.grammar.terminals.find(|known| known.name == name).map(|id| Column(id.0));
    let mut stack = vec![Default::default()];
    for token in tokens {
        let mut symbol = column(token).unwrap();
        loop {
            match parser.table.rows[stack[stack.len() - 1]][symbol] {
                Action::Reduce(rule) => {
                    stack.truncate(stack.len() - parser.cfg.rules[rule].body.len());
                    symbol = parser.cfg.rules[rule].head;
                }
                Action::Go(next) if parser.cfg.is_terminal(symbol) => break stack.push(next),
                Action::Go(next) => (_, symbol) = (stack.push(next), column(token).unwrap()),
                Action::Error => panic!("the table refuses {tokens:?}"),
            }
        }
    }
    column(token).is_some_and(|token| parser.table.rows[stack[stack.len() - 1]][token] != Action::Error)
}

/// The lexemes, or the offset of the error. Counts the tokens that the table's row would get wrong.
fn brute_force<'t>(
    rules: &Rules,
    checked: &Checked,
    text: &'t str,
    misleading: &mut usize,
) -> Result<Vec<&'t str>, usize> {
    let (mut tokens, mut lexemes, mut rest) = (Vec::new(), Vec::new(), text.trim_start());
    while !rest.is_empty() {
        let allowed = earley(rules, &tokens);
        let found = longest(rest, |token| allowed.contains(token));
        let (token, length) = found.ok_or(text.len() - rest.len())?;
        *misleading += usize::from(found != longest(rest, |token| is_in_row(checked, &tokens, token)));
        tokens.push(token);
        lexemes.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    earley(rules, &tokens).contains("").then_some(lexemes).ok_or(text.len())
}

fn random_text(rules: &Rules, rng: &mut Rng) -> String {
    let (mut tokens, mut text) = (Vec::new(), String::new());
    while let Some(token) =
        rng.choice(earley(rules, &tokens)).filter(|token| !token.is_empty() && tokens.len() < 8)
    {
        tokens.push(token);
        text += if token == "run" { ["a", "aab", "aaa"][rng.usize(..3)] } else { token };
        text += ["", "", "", "", "", " ", " ", "b"][rng.usize(..8)];
    }
    text
}

const CHECK: &str = r#"
fn nests<V>(node: sdd_runtime::Node<'_, V>) -> bool {
    node.children().all(|child| node.span().to(child.span()) == node.span() && nests(child))
}

macro_rules! check {
    ($grammar:ident, $cases:expr) => {
        let cases: &[(&str, Result<&[&str], usize>)] = &$cases;
        for &(text, expected) in cases {
            let (name, shown) = (stringify!($grammar), $grammar::parse(text).map(|tree| tree.to_string()));
            let lexemes = shown.as_ref().map(|shown| shown.split('"').skip(1).step_by(2).collect::<Vec<_>>());
            assert_eq!(lexemes.as_deref().map_err(|error| error.span().start()), expected, "{name} {text:?}");
            let repaired = $grammar::repair(text);
            assert_eq!(repaired.errors.first().map(|error| error.span().start()), expected.err(), "{name} {text:?}");
            assert!(nests(repaired.tree.unwrap().annotate().unwrap().root()), "{name} {text:?}");
        }
    };
}
"#;

#[test]
fn the_next_token_is_the_longest_that_can_follow() {
    let (mut rng, mut program, mut main) = (Rng::with_seed(1), String::from(CHECK), String::new());
    let (mut grammars, mut misleading, mut accepted) = (0, 0, 0);
    while grammars < 20 {
        let rules = random_rules(&mut rng);
        let spell = |token: &str| if token == "run" { token.into() } else { format!("{token:?}") };
        let definition = format!(
            "#[contextual] #[allow(unused)] grammar g{grammars}; skip \" \"; token run = \"a+b?\"; {}",
            productions(&rules, spell)
        );
        let (checked, errors) = checked(&definition);
        if !errors.is_empty() {
            continue;
        }
        let (mut cases, before) = (String::new(), misleading);
        for text in (0..40).map(|_| random_text(&rules, &mut rng)).collect::<BTreeSet<_>>() {
            let expected = brute_force(&rules, &checked, &text, &mut misleading);
            write!(cases, "({text:?}, {}),", format!("{expected:?}").replace("([", "(&[")).unwrap();
        }
        // In every other grammar, the state alone must give some wrong token.
        if grammars % 2 == 0 && misleading == before {
            continue;
        }
        accepted += cases.matches("Ok(").count();
        writeln!(program, "sdd_runtime::sdd! {{ {definition} }}").unwrap();
        writeln!(main, "check!(g{grammars}, [{cases}]);").unwrap();
        grammars += 1;
    }
    assert!(
        misleading > 20 && accepted > 100,
        "{misleading} tokens needed the stack, {accepted} texts parse"
    );
    run_program(&format!("{program} fn main() {{ {main} }}"));
}

#[test]
fn regexes_overlap_only_if_both_can_come_at_one_place() {
    let (mut rng, mut outcomes) = (Rng::with_seed(2), [0, 0]);
    for _ in 0..600 {
        let rules = random_rules(&mut rng);
        let spell =
            |token: &str| if ["a", "b"].contains(&token) { token.into() } else { format!("{token:?}") };
        let (_, errors) = checked(&format!(
            "#[contextual] grammar g; token a = \"x|y\"; token b = \"x|z\"; {}",
            productions(&rules, spell)
        ));
        if errors.iter().any(|error| !error.contains("cannot be told apart")) {
            continue;
        }
        let (mut prefixes, mut meet) = (vec![Vec::new()], false);
        for index in 0..300 {
            let Some(prefix) = prefixes.get(index).cloned().filter(|prefix| !meet && prefix.len() < 12)
            else {
                break;
            };
            let allowed = earley(&rules, &prefix);
            meet = allowed.contains("a") && allowed.contains("b");
            prefixes.extend(
                allowed
                    .into_iter()
                    .filter(|token| !token.is_empty())
                    .map(|token| [&prefix[..], &[token]].concat()),
            );
        }
        assert_eq!(errors.len(), usize::from(meet), "{rules:?}");
        outcomes[errors.len()] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
}
