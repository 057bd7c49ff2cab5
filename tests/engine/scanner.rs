//! The lexer that follows a table, beside logos on the same tokens.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::{Token, sdd};

sdd! {
    aspect words;

    skip "[ \n]+|--.*";
    #[extend(|rest| rest.find('}').map(|end| end + 1))]
    skip r"\{";
    token id = "[a-zäé][a-z0-9äé]*";
    token short = "a{2,3}|(b|bc)(cd)?";
    token num = r"[0-9]+(\.[0-9]+(e-?[0-9])?)?";
    token string = r#""([^"\\]|\\.)*""#;
    #[prefer]
    token odd = r"\(?&x\)|[(?&y)]{5}";
    #[prefer]
    token upper = "(?ix) X [[:digit:]] (?-u:[A-C])?";
    token sign = "." | ".." | "-" | "if" | "→" | "ifé";

    P -> Word* {}
    Word -> id {} | short {} | num {} | string {} | odd {} | upper {} | sign {}
}

sdd! {
    #[ignore_case]
    grammar by_logos;
    with words;
}

sdd! {
    #[ignore_case]
    grammar by_table;
    with words;
    // A named skip needs the table.
    skip unused = "\0";
}

fn listed<'t>(tokens: impl Iterator<Item = Result<Token<'t>, sdd_runtime::Error>>) -> Vec<String> {
    tokens
        .map(|token| {
            token.map_or_else(
                |error| error.to_string(),
                |token| format!("{} {:?}", token.name(), token.span()),
            )
        })
        .collect()
}

#[test]
fn both_lexers_give_the_same_tokens_and_errors() {
    let mut rng = Rng::with_seed(1);
    let pieces: Vec<_> = r#"a a b c d e x X1 1 . . - " \ { } if IF é É → 漢 (& &x) y ?"#.split(' ').chain([" ", "\n"]).collect();
    for _ in 0..5000 {
        let text: String = (0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        assert_eq!(listed(by_table::tokens(&text)), listed(by_logos::tokens(&text)), "{text:?}");
    }
    assert_eq!(listed(by_logos::tokens("(&x) (?&y)")), ["odd 0..4", "odd 5..10"]);
}

#[test]
fn a_blank_is_skipped_only_as_part_of_the_longest_match() {
    sdd! {
        grammar margins;
        skip "[ \n]+|\t+|\r\n";
        token x = "x";
        token label = "\nx";
        token cell = "\t!";
        P -> Word* {}
        Word -> x {} | label {} | cell {}
    }
    assert_eq!(listed(margins::tokens("x\nx \nx")), ["x 0..1", "label 1..3", "x 5..6"]);
    assert_eq!(listed(margins::tokens(" \t!\t\tx\r\nx ")), ["cell 1..3", "x 5..6", "x 8..9"]);
    assert_eq!(margins::parse("x \rx").unwrap_err().span().start(), 2);
}

#[test]
fn many_tokens_can_have_unicode_classes() {
    sdd! {
        grammar sigils;
        skip r"\s+";
        token word = r"\w+";
        token at = r"@\w+";
        token open = r"<\w+>";
        token close = r"</\w+>";
        token capital = r"\p{Lu}\w*";
        P -> word at open close capital {}
    }
    assert!(sigils::parse("größe\u{2003}@𝒳1 <漢字> </٣> Ωx").is_ok());
    assert_eq!(sigils::parse("a \u{10ffff}").unwrap_err().span().range(), 2..6);
}
