//! Holds the tables to the `lrtable` crate's, which uses Pager's algorithm.

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use fastrand::Rng;
use lrtable::{Minimiser, StateTable};
use pretty_assertions::assert_eq;

use crate::grammar::Grammar;
use crate::lr::{Action, Automaton, Column, Parser, StateId};
use crate::tests::checked;

const TOKENS: [&str; 5] = ["a", "b", "c", "d", "e"];
const HEADS: [&str; 4] = ["S", "X", "Y", "Z"];

/// Each head with a body, grouped by head.
type Rules = Vec<(&'static str, Vec<&'static str>)>;

fn random_rules(rng: &mut Rng) -> Rules {
    let mut rules = Rules::new();
    let crossing = rng.u8(..3) == 0;
    if crossing {
        // Two nonterminals with one body, told apart by what is around them: often not LALR.
        for before in &TOKENS[..2] {
            let first = rng.usize(..2);
            rules.extend([
                ("S", vec![*before, "X", TOKENS[2 + first]]),
                ("S", vec![*before, "Y", TOKENS[3 - first]]),
            ]);
        }
        rules.extend([("X", vec!["e"]), ("Y", vec!["e"])]);
    }
    for head in HEADS {
        for _ in 0..rng.usize(usize::from(!crossing || head == "Z")..3) {
            let body = (0..rng.usize(..4))
                .map(|_| if rng.u8(..3) == 0 { HEADS[rng.usize(..4)] } else { TOKENS[rng.usize(..5)] });
            rules.push((head, body.collect()));
        }
    }
    rules.sort();
    rules.dedup();
    rules
}

fn body_text(body: &[&str]) -> String {
    body.iter()
        .map(|symbol| if TOKENS.contains(symbol) { format!(" {symbol:?}") } else { format!(" {symbol}") })
        .collect()
}

/// A text of the language, or one nearly so.
fn sentence(rules: &Rules, rng: &mut Rng) -> Vec<&'static str> {
    let mut words = vec!["S"];
    for _ in 0..30 {
        let Some(at) = words.iter().position(|word| HEADS.contains(word)) else { break };
        let bodies: Vec<_> = rules.iter().filter(|rule| rule.0 == words[at]).collect();
        words.splice(at..=at, rng.choice(bodies).unwrap().1.clone());
    }
    if let (Some(at), true) = (rng.choice(0..words.len()), rng.bool()) {
        words[at] = TOKENS[rng.usize(..5)];
    }
    words.retain(|word| rules.iter().any(|rule| rule.1.contains(word)) && TOKENS.contains(word));
    words
}

/// The heads and lengths of the reductions, or where the first error is.
type Outcome = Result<Vec<(String, usize)>, usize>;

fn ours(grammar: &Grammar, Parser { cfg, table, .. }: &Parser, words: &[&str]) -> Outcome {
    let (mut stack, mut reductions, mut at) = (vec![StateId(0)], Vec::new(), 0);
    while at <= words.len() {
        let terminal = words
            .get(at)
            .map_or(0, |word| grammar.terminals.find(|terminal| terminal.name == *word).unwrap().0);
        match table.rows[stack[stack.len() - 1]][Column(terminal)] {
            Action::Error => return Err(at),
            Action::Go(next) => (_, at) = (stack.push(next), at + 1),
            Action::Reduce(rule) => {
                let rule = &cfg.rules[rule];
                stack.truncate(stack.len() - rule.body.len());
                let Action::Go(next) = table.rows[stack[stack.len() - 1]][rule.head] else {
                    panic!("no goto")
                };
                stack.push(next);
                reductions.push((cfg.names[rule.head].clone(), rule.body.len()));
            }
        }
    }
    Ok(reductions)
}

fn theirs(grammar: &YaccGrammar, table: &StateTable<u32>, words: &[&str]) -> Outcome {
    let (mut stack, mut reductions, mut at) = (vec![table.start_state()], Vec::new(), 0);
    loop {
        let token = words.get(at).map_or(grammar.eof_token_idx(), |word| grammar.token_idx(word).unwrap());
        match table.action(stack[stack.len() - 1], token) {
            lrtable::Action::Error => return Err(at),
            lrtable::Action::Accept => return Ok(reductions),
            lrtable::Action::Shift(next) => (_, at) = (stack.push(next), at + 1),
            lrtable::Action::Reduce(production) => {
                let (head, len) = (grammar.prod_to_rule(production), grammar.prod(production).len());
                stack.truncate(stack.len() - len);
                stack.push(table.goto(stack[stack.len() - 1], head).unwrap());
                reductions.push((grammar.rule_name_str(head).to_owned(), len));
            }
        }
    }
}

/// Compares conflicts and parses. Returns whether states were split, if there is no conflict.
fn compare(rules: &Rules, levels: &[(&str, &str)], rng: &mut Rng) -> Option<bool> {
    let notation: String = levels
        .iter()
        .map(|(kind, token)| format!("{kind} {token:?};\n"))
        .chain(rules.iter().map(|(head, body)| format!("{head} ->{} {{}}\n", body_text(body))))
        .collect();
    let (checked, errors) = checked(&format!("grammar g; skip \" \";\n{notation}"));
    if errors.iter().any(|error| error.contains("derives no text")) {
        return None;
    }
    let declarations: String = levels.iter().map(|(kind, token)| format!("%{kind} {token:?}\n")).collect();
    let productions: String =
        rules.iter().map(|(head, body)| format!("{head}:{};\n", body_text(body))).collect();
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let yacc = YaccGrammar::new(kind, &format!("%start S\n{declarations}%%\n{productions}")).unwrap();
    let oracle =
        lrtable::from_yacc(&yacc, Minimiser::Pager).ok().filter(|(_, table)| table.conflicts().is_none());
    assert_eq!(errors.is_empty(), oracle.is_some(), "{notation}{errors:#?}");
    assert!(
        errors.len() <= 5 && errors.iter().all(|error| error.contains("\n  2. ") && error.len() < 1000),
        "{notation}{errors:#?}"
    );

    let (parser, (states, table)) = (checked.parser?, oracle?);
    assert!(parser.table.rows.len() <= 2 * usize::from(states.all_states_len()), "{notation}");
    for _ in 0..20 {
        let words = sentence(rules, rng);
        assert_eq!(
            ours(&checked.grammar, &parser, &words),
            theirs(&yacc, &table, &words),
            "{notation}{words:?}"
        );
    }
    Some(parser.table.rows.len() > Automaton::lr0(&parser.cfg)?.states.len())
}

#[test]
fn random_grammars_parse_as_with_lrtable() {
    let mut rng = Rng::with_seed(1);
    let outcomes: Vec<_> =
        (0..2000).filter_map(|_| compare(&random_rules(&mut rng), &[], &mut rng)).collect();
    let split = outcomes.iter().filter(|&&is_split| is_split).count();
    assert!(outcomes.len() > 300 && split > 20, "{} were LR(1), {split} of them not LALR", outcomes.len());
}

#[test]
fn precedence_acts_as_with_lrtable() {
    let mut rng = Rng::with_seed(2);
    let rules = vec![
        ("S", vec!["S", "a", "S"]),
        ("S", vec!["S", "b", "S"]),
        ("S", vec!["c", "S"]),
        ("S", vec!["S", "d"]),
        ("S", vec!["e"]),
    ];
    for _ in 0..200 {
        let mut levels: Vec<_> =
            TOKENS[..4].iter().map(|&token| (["left", "right", "nonassoc"][rng.usize(..3)], token)).collect();
        rng.shuffle(&mut levels);
        assert_eq!(compare(&rules, &levels, &mut rng), Some(false));
    }
}

/// Denny and Malloy's first example: LALR merges in a lookahead, and precedence then loses `b a a b`.
#[test]
fn precedence_applies_only_where_canonical_lr_has_the_conflict() {
    let (checked, _) =
        checked(r#"grammar g; left "a"; S -> "a" A "a" {} | "b" A "b" {} A -> "a" {} | "a" "a" {}"#);
    let accepts = |text: &str| {
        ours(&checked.grammar, checked.parser.as_ref().unwrap(), &text.split(' ').collect::<Vec<_>>()).is_ok()
    };
    assert_eq!(["a a a", "b a b", "b a a b", "a a a a"].map(accepts), [true, true, true, false]);
}
