//! `#[copy]`, `#[fold]`, `#[default]` and `chain`.

use pretty_assertions::assert_eq;
use sdd_runtime::{Code, code, sdd};

use crate::agreed;

sdd! {
    #[one_pass]
    grammar blocks;

    skip " ";
    token id = "[a-z]+";

    #[copy]
    #[default(0)]
    inh depth: usize for B, S;
    #[copy]
    #[default("")]
    syn name: &'src str for S, N;
    #[fold(Code::new(), |a, b| a + b)]
    syn entries: Code<String> for P, B, S;
    chain offset: usize for B, S;
    syn size: usize for P;

    P -> B { B.offset_in = 100; P.size = B.offset_out; }
    B -> "{" S* "}" { B.entries += code![S.name.concat()]; }
    S -> N ";" {
        S.entries = code![format!("{}@{}/{}", S.name, S.offset_in, S.depth)];
        S.offset_out = S.offset_in + 1;
    }
    | B { B.depth = S.depth + 1; S.offset_out = S.offset_in; }
    N -> id { N.name = id.lexeme; }
}

#[test]
fn shorthands_supply_what_is_not_written() {
    let output = agreed!(blocks, "{ a; { b; c; } d; {} }");
    assert_eq!(output.entries.into_vec(), ["a@100/0", "b@101/1", "c@102/1", "bc", "d@101/0", "", "ad"]);
    assert_eq!(output.size, 102);
}

sdd! {
    grammar order;

    token digit = "[0-9]";
    #[fold("_".into(), |a, b| format!("({a}{b})"))]
    syn shape: String for P, X;

    P -> X1 "," X2* "," X3? { P.shape += "!".into(); }
    X -> digit { X.shape = digit.lexeme.into(); }
}

#[test]
fn a_fold_combines_from_left_to_right() {
    assert_eq!(agreed!(order, "1,23,4").shape, "(((((_1)2)3)4)!)");
    assert_eq!(agreed!(order, "1,,").shape, "((_1)!)");
}
