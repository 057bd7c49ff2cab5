//! The lexer.

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

fn nested_comment(rest: &str) -> Option<usize> {
    let mut depth = 1;
    rest.match_indices(['<', '>']).find_map(|(offset, bracket)| {
        depth += if bracket == "<" { 1 } else { -1 };
        (depth == 0).then_some(offset + 1)
    })
}

sdd! {
    #[ignore_case]
    grammar words;

    skip r"\s+";
    #[extend(nested_comment)]
    skip "<";
    token word = r"[a-zäß0-9]+";
    token temp = "t[0-9]+";
    #[prefer]
    token hex: u8 = "0x[0-9a-fA-F]+" => |text| u8::from_str_radix(&text[2..], 16);
    token letter: char = "'.?'" => |text| text.trim_matches('\'').chars().next();
    #[extend(|rest| rest.find('"').map(|end| end + 1))]
    token string = "\"";

    syn text: String for W;
    syn all: Vec<String> for P;

    P -> W* { P.all = W.text; }
    W -> key:"für" { W.text = format!("keyword {}", key.lexeme); }
       | "if"      { W.text = "keyword".into(); }
       | "→"       { W.text = "arrow".into(); }
       | word      { W.text = format!("word {}", word.lexeme); }
       | temp      { W.text = "temp".into(); }
       | hex       { W.text = hex.val.to_string(); }
       | letter    { W.text = letter.val.into(); }
       | string    { W.text = string.lexeme.into(); }
}

#[test]
fn literals_and_narrower_regexes_win() {
    assert_eq!(
        agreed!(words, "if iffy t1 t1x 0x1f 0xz").all,
        ["keyword", "word iffy", "temp", "word t1x", "31", "word 0xz"]
    );
}

#[test]
fn keywords_ignore_case_beyond_ascii() {
    assert_eq!(
        agreed!(words, "IF FÜR Für→maß'é'").all,
        ["keyword", "keyword FÜR", "keyword Für", "arrow", "word maß", "é"]
    );
}

#[test]
fn a_function_extends_a_match() {
    assert_eq!(agreed!(words, "a <b <c> d> \"e <\" f").all, ["word a", "\"e <\"", "word f"]);
    assert_eq!(words::run("a\n <b <c> d").unwrap_err().to_string(), "2:2: `<b` is never closed");
}

#[test]
fn a_conversion_can_fail() {
    assert_eq!(words::run("''").unwrap_err().to_string(), "1:1: `''` is not valid");
    assert_eq!(
        words::run("0x100").unwrap_err().to_string(),
        "1:1: `0x100` is not valid: number too large to fit in target type"
    );
}

#[test]
fn tokens_are_listed_without_parsing() {
    let listed = words::tokens("IF ? t1").map(|token| match token {
        Ok(token) => format!("{} {} {} {:?}", token.name(), token.is_literal(), token.lexeme(), token.span()),
        Err(error) => error.to_string(),
    });
    assert_eq!(listed.collect::<Vec<_>>(), ["if true IF 0..2", "1:4: unexpected `?`", "temp false t1 5..7"]);
}

sdd! {
    grammar classes;

    token num = "[0-9]";
    token op = "+" | "-" | "*" | "^";
    left "+" "-";
    left op;
    right "^";
    right SIGN;
    syn text: String for E;

    E -> E1 op E2             { E.text = format!("({}{}{})", E1.text, op.lexeme, E2.text); }
       | #[prec(SIGN)] "-" E1 { E.text = format!("(-{})", E1.text); }
       | num                  { E.text = num.lexeme.into(); }
}

#[test]
fn each_member_of_a_class_has_its_own_precedence() {
    assert_eq!(agreed!(classes, "1-2--3*4^5^6").text, "((1-2)-((-3)*(4^(5^6))))");
    assert_eq!(
        classes::run("12").unwrap_err().message(),
        "expected `+`, `-`, `*`, `^` or end of input, found `2`"
    );
}

sdd! {
    grammar ranked;

    nonassoc LOW;
    nonassoc HIGH;
    syn kind: &'static str for P;

    P -> A { P.kind = "a"; } | B { P.kind = "b"; }
    A -> #[prec(LOW)] "x" {} | "y" {}
    B -> #[prec(HIGH)] "x" {}
}

#[test]
fn the_higher_of_two_reductions_wins() {
    assert_eq!(["x", "y"].map(|text| ranked::run(text).unwrap().kind), ["b", "a"]);
}
