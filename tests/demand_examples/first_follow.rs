use std::collections::BTreeSet;

use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::examples::first_follow::{TEXTBOOK, translate};

/// Example 4.30.
#[test]
fn the_expression_grammar() {
    assert_eq!(
        translate(TEXTBOOK).unwrap(),
        "E: FIRST {( id} FOLLOW {) $}\n\
         E': FIRST {+ ε} FOLLOW {) $}\n\
         T: FIRST {( id} FOLLOW {) + $}\n\
         T': FIRST {* ε} FOLLOW {) + $}\n\
         F: FIRST {( id} FOLLOW {) * + $}\n"
    );
}

#[test]
fn mistakes() {
    let message = |text| translate(text).unwrap_err().to_string();
    assert_eq!(message("S -> a B;"), "1:8: this nonterminal has no rule");
    assert_eq!(message("S -> a; S -> b;"), "1:9: this nonterminal has a rule already");
    assert_eq!(message("S -> a; S -> ;"), "1:9: this nonterminal has a rule already");
}

#[derive(Clone, Copy)]
enum Symbol {
    Terminal(char),
    Nonterminal(usize),
}

type Rules = Vec<Vec<Vec<Symbol>>>;

#[derive(Clone, Default, PartialEq)]
struct Sets {
    nullable: bool,
    first: BTreeSet<char>,
    follow: BTreeSet<char>,
    at_end: bool,
}

/// FIRST of a string, and whether it is nullable.
fn first_of(symbols: &[Symbol], sets: &[Sets]) -> (BTreeSet<char>, bool) {
    let mut first = BTreeSet::new();
    let nullable = symbols.iter().all(|symbol| match *symbol {
        Symbol::Terminal(terminal) => {
            first.insert(terminal);
            false
        }
        Symbol::Nonterminal(n) => {
            first.extend(&sets[n].first);
            sets[n].nullable
        }
    });
    (first, nullable)
}

fn iterate(rules: &Rules) -> Vec<Sets> {
    let mut sets = vec![Sets::default(); rules.len()];
    sets[0].at_end = true;
    loop {
        let old = sets.clone();
        for (head, body) in rules.iter().enumerate().flat_map(|(n, rule)| rule.iter().map(move |b| (n, b))) {
            let (first, nullable) = first_of(body, &old);
            sets[head].first.extend(first);
            sets[head].nullable |= nullable;
            for (at, symbol) in body.iter().enumerate() {
                let Symbol::Nonterminal(n) = *symbol else { continue };
                let (first, nullable) = first_of(&body[at + 1..], &old);
                sets[n].follow.extend(first);
                if nullable {
                    sets[n].follow.extend(&old[head].follow);
                    sets[n].at_end |= old[head].at_end;
                }
            }
        }
        if sets == old {
            return sets;
        }
    }
}

#[test]
fn random_grammars_agree_with_iteration() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..8);
        let symbol = |rng: &mut Rng| match rng.u32(..3) {
            0 => Symbol::Terminal(rng.char('a'..='f')),
            _ => Symbol::Nonterminal(rng.usize(..count)),
        };
        let body = |rng: &mut Rng| (0..rng.usize(..4)).map(|_| symbol(rng)).collect();
        let rules: Rules = (0..count).map(|_| (0..rng.usize(1..4)).map(|_| body(rng)).collect()).collect();

        let spell = |symbol: &Symbol| match symbol {
            Symbol::Terminal(terminal) => format!("{terminal} "),
            Symbol::Nonterminal(n) => format!("N{n} "),
        };
        let list = |set: &BTreeSet<char>, last: Option<char>| {
            set.iter().copied().chain(last).map(String::from).collect::<Vec<_>>().join(" ")
        };
        let (mut text, mut expected) = (String::new(), String::new());
        for (n, (rule, sets)) in rules.iter().zip(iterate(&rules)).enumerate() {
            let bodies: Vec<String> = rule.iter().map(|body| body.iter().map(spell).collect()).collect();
            text += &format!("N{n} -> {};\n", bodies.join("| "));
            let first = list(&sets.first, sets.nullable.then_some('ε'));
            let follow = list(&sets.follow, sets.at_end.then_some('$'));
            expected += &format!("N{n}: FIRST {{{first}}} FOLLOW {{{follow}}}\n");
        }
        assert_eq!(translate(&text).unwrap(), expected, "{text}");
    }
}
