//! `repair`: a tree for any text.

#[path = "../../examples/oberon/syntax.rs"]
mod syntax;

use std::cell::Cell;
use std::num::NonZeroU8;

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::{Error, ErrorKind, Node, Repair, sdd};

use crate::damaged;
use syntax::end_of_comment;

sdd! {
    grammar lets;

    skip r"\s+";
    token id = "[a-z]+";
    token num: NonZeroU8 = "[0-9]+";
    left "+";
    nonassoc "<";
    #[fold(String::new(), |a, b| a + &b)]
    syn text: String for P, S, E;

    P -> S* {}
    S -> "let" id "=" E end:";" {
           S.text = format!("{}={E.text}{}", if id.inserted { "?" } else { id.lexeme }, if end.inserted { "!" } else { ";" });
       }
       | "{" S1* "}" {}
       | "nth" num ";" { S.text = format!("#{num.val}"); }
    #[name("an expression")]
    E -> E1 op:("+" | "<") E2 { E.text = format!("{E1.text}{op.lexeme}{E2.text}"); }
       | "(" E1 ")" {}
       | id  { E.text = if id.inserted { "?" } else { id.lexeme }.into(); }
       | num { E.text = num.lexeme.into(); }
}

/// The output that all evaluators agree on, and the errors.
fn repaired(text: &str) -> (String, String) {
    let repaired = lets::repair(text);
    let tree = repaired.tree.unwrap();
    let output = tree.eval().unwrap();
    assert_eq!(tree.annotate().unwrap().output(), output);
    assert_eq!(tree.document().output().unwrap(), output);
    (output.text, repaired.errors.iter().map(Error::to_string).collect::<Vec<_>>().join("\n"))
}

#[test]
fn each_slip_gets_one_error_that_says_its_repair() {
    for (text, output, errors) in [
        ("let a = 1;", "a=1;", ""),
        ("let a = 1\nlet b = 2;", "a=1!b=2;", "2:1: expected `;` here"),
        ("let = 1;", "?=1;", "1:5: expected id here"),
        ("let a = 1 + ;", "a=1+?;", "1:13: expected an expression here"),
        ("let a = = (1); $ let b = 2;", "a=1;b=2;", "1:9: unexpected `=`\n1:16: unexpected `$`"),
        ("let a } 1;", "a=1;", "1:7: expected `=` in place of `}`"),
        ("let a = (1 2);", "a=1+2;", "1:12: expected `+` here"),
        ("let a 1 let b = 2;", "a=1!b=2;", "1:7: expected `=` here, then expected `;`"),
        ("{ let a = ((1", "a=1!", "1:14: expected `)`, `)`, `;` and `}` here"),
        ("nth ;", "#1", "1:5: expected num here"),
        (
            "0;",
            "#1",
            "1:1: expected `nth` here\n1:1: `0` is not valid: number would be zero for non-zero type",
        ),
        ("nth 0; nth 7;", "#1#7", "1:5: `0` is not valid: number would be zero for non-zero type"),
    ] {
        assert_eq!(repaired(text), (output.into(), errors.into()), "{text}");
    }
}

#[test]
fn a_dearer_repair_wins_if_the_cheapest_causes_more_errors() {
    let errors = oberon::repair("MODULE m; TYPE a = ; ; b = a; c = a; d = a; END m.").errors;
    assert_eq!(Vec::from_iter(errors.iter().map(Error::message)), ["expected a type in place of `;`"]);
}

#[test]
fn an_inserted_token_stands_beside_the_node_that_it_belongs_to() {
    let spans = |text| {
        let tree = lets::repair(text).tree.unwrap();
        Vec::from_iter(tree.annotate().unwrap().root().children().map(|statement| statement.span().range()))
    };
    assert_eq!(spans("let a = 1   let b = 2;"), [0..9, 12..22]);
    assert_eq!(spans("let a = 1;   b = 2;"), [0..10, 13..19]);
}

fn nests<V>(node: Node<'_, V>) -> bool {
    node.children().all(|child| node.span().to(child.span()) == node.span() && nests(child))
}

/// The text after the repairs that the errors name.
fn mended(text: &str, errors: &[Error]) -> String {
    let mut text = text.to_owned();
    for error in errors.iter().rev() {
        let ErrorKind::Syntax { repairs, .. } = error.kind() else { panic!("{error}") };
        for Repair { span, inserted, .. } in repairs.iter().rev() {
            let spelled = inserted
                .iter()
                .map(|&name| if name.contains("num") { "1".into() } else { name.replace([' ', '`'], "") });
            text.replace_range(span.range(), &format!(" {} ", spelled.collect::<Vec<_>>().join(" ")));
        }
    }
    text
}

#[test]
fn any_text_gets_a_tree_and_its_repairs_make_it_right() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let words = ["let a = 1;", "let", "a", "=", "1", ";", "+", "(", ")", "{", "}", "nth", "é"];
        let text = (0..rng.usize(..20)).map(|_| rng.choice(words).unwrap()).collect::<Vec<_>>().join(" ");
        let repaired = lets::repair(&text);
        assert_eq!(
            repaired.errors.first().map(Error::span),
            lets::parse(&text).err().map(|error| error.span())
        );
        assert!(nests(repaired.tree.unwrap().annotate().unwrap().root()), "{text}");
        assert!(lets::parse(&mended(&text, &repaired.errors)).is_ok(), "{text}\n{:#?}", repaired.errors);
    }
}

sdd! {
    grammar oberon;
    with syntax::level4;
}

#[test]
fn an_oberon_program_with_one_slip_gets_a_tree_and_mostly_one_error() {
    let program = include_str!("../../examples/oberon/inventory.ob");
    let tokens: Vec<_> = oberon::tokens(program).map(|token| token.unwrap().span().range()).collect();
    let (mut broken, mut errors) = (0, 0);
    for text in damaged::variants(program, &tokens, &mut Rng::with_seed(1)) {
        let repaired = oberon::repair(&text);
        repaired.tree.unwrap().eval().unwrap();
        assert!(oberon::parse(&mended(&text, &repaired.errors)).is_ok(), "{text}\n{:#?}", repaired.errors);
        (broken, errors) =
            (broken + usize::from(!repaired.errors.is_empty()), errors + repaired.errors.len());
    }
    assert!(broken > 1000 && errors * 10 < broken * 11, "{errors} errors in {broken} programs");
}

#[test]
fn a_written_recovery_point_goes_first() {
    sdd! {
        grammar points;
        skip " ";
        P -> "begin" S* "end" {}
        S -> "x" "y" ";" {} | error ";" {}
    }
    let repaired = points::repair("x y ; x x ; x y ; x y end");
    assert_eq!(
        repaired.tree.unwrap().to_string(),
        r#"(P "begin" (S "x" "y" ";") (S "x x" ";") (S "x" "y" ";") (S "x" "y" ";") "end")"#
    );
    let messages: Vec<_> = repaired.errors.iter().map(Error::message).collect();
    assert_eq!(messages, ["expected `begin` here", "expected `y`, found `x`", "expected `;` here"]);
}

#[derive(Clone, Debug, PartialEq)]
struct Opaque(u8);

#[test]
fn a_token_without_a_regex_gets_a_default_or_is_not_inserted() {
    sdd! {
        grammar own;
        tokens (char, u8) {
            "a" = ('a', _);
            "b" = ('b', _);
            "c" = ('c', _);
            plain: u8 = ('p', n) => n;
            #[default(Opaque(9))]
            given: Opaque = ('g', n) => Opaque(n);
            opaque: Opaque = ('o', n) => Opaque(n);
        }
        start P, Needy;
        syn n: u8 for S;
        syn all: Vec<u8> for P;
        P -> S* { P.all = S.n; }
        S -> "a" plain { S.n = plain.val; } | "b" given { S.n = given.val.0; } | Needy { S.n = 1; }
        Needy -> "c" opaque {}
    }
    let tokens = |kinds: &'static str| kinds.chars().map(|kind| ((kind, 5), 0..0));
    assert_eq!(
        own::repair("", tokens("apapapaapapbapapc")).tree.unwrap().eval().unwrap().all,
        [5, 5, 5, 0, 5, 5, 9, 5, 5]
    );
    assert_eq!(own::repair("", tokens("b")).tree.unwrap().eval().unwrap().all, [9]);
    assert!(own::from::Needy::repair("", tokens("c")).tree.is_none());
}

thread_local!(static READ: Cell<usize> = const { Cell::new(0) });

fn count(_: &str) -> Option<usize> {
    READ.set(READ.get() + 1);
    Some(0)
}

#[test]
fn the_work_on_rubbish_grows_with_its_length() {
    sdd! {
        grammar counted;
        #[extend(count)]
        skip " ";
        L -> S L1 {} | {}
        S -> "a" "b" "c" ";" {} | "(" L ")" {} | "[" error "]" {}
    }
    for unit in ["a b c ; b ; ", "( a ", ") ; ", "[ a "] {
        let [short, long] = [2000, 8000].map(|times| {
            READ.set(0);
            assert!(counted::repair(&unit.repeat(times)).tree.is_some());
            READ.get()
        });
        assert!(long < 5 * short, "{unit}: {short} reads, then {long}");
    }
}

#[test]
fn repairs_hold_deep_in_a_right_recursive_list() {
    sdd! {
        grammar deep;
        skip " ";
        P -> "<" L ">" {} | "(" L ")" {}
        L -> "a" L1 {} | P L1 {} | {}
    }
    let mut rng = Rng::with_seed(1);
    for _ in 0..40 {
        let word = |_| ["<", ">", "(", ")", "$"].get(rng.usize(..60)).copied().unwrap_or("a");
        let text = String::from("(") + &(0..400).map(word).collect::<String>();
        let repaired = deep::repair(&text);
        assert_eq!(
            repaired.tree.unwrap().to_string(),
            deep::parse(&mended(&text, &repaired.errors)).unwrap().to_string()
        );
    }
}
