//! Trees made without text.

use pretty_assertions::assert_eq;
use sdd_runtime::{ErrorKind, sdd};

sdd! {
    #[no_parser]
    grammar expr;

    context trace: String;
    error String;
    token num: i64;
    token name;
    syn val: i64 for E;

    E::Sub -> E1 E2 { E.val = E1.val - E2.val; }
    E::Div -> E1 E2 { E.val = E1.val.checked_div(E2.val).ok_or("division by zero")?; }
    E::SumOf -> name negated:"-"? E1 % "," {
        trace.push_str(name.lexeme);
        E.val = E1.val.iter().sum::<i64>() * if negated.lexeme == Some("-") { -1 } else { 1 };
    }
    | num { trace.push_str(&num.val.to_string()); E.val = num.val; }
}

#[test]
fn nodes_can_be_made_in_any_order() {
    let b = expr::Builder::new();
    let right = b.e_sum_of("s", true, (1..4).map(|number| b.e_4(number)));
    let _unused = b.e_4(0);
    let tree = b.finish(b.e_sub(b.e_4(9), right)).unwrap();
    assert_eq!(tree.to_string(), r#"(E (E num) (E "s" "-" (E num) "," (E num) "," (E num)))"#);

    let (mut first, mut second) = (String::new(), String::new());
    assert_eq!(tree.eval(&mut first).unwrap().val, 15);
    assert_eq!(tree.annotate(&mut second).unwrap().output().val, 15);
    assert_eq!([first, second], ["9123s"; 2]);
}

#[test]
fn one_builder_makes_many_trees() {
    let b = expr::Builder::new();
    let kept = b.e_4(7);
    let value = |root| b.finish(root).unwrap().eval(&mut String::new()).unwrap().val;
    assert_eq!([value(b.e_4(1)), value(kept), value(b.e_4(2)), value(b.e_4(3))], [1, 7, 2, 3]);
}

#[test]
fn an_error_has_the_span_that_was_given() {
    let b = expr::Builder::new();
    let tree = b.finish(b.e_sub(b.e_4(5), b.e_div(b.e_4(1).at(4..5), b.e_4(0).at(6..7)))).unwrap();
    let error = tree.eval(&mut String::new()).unwrap_err();
    assert_eq!(
        (error.span().range(), error.position(), error.to_string()),
        (4..7, None, "division by zero".into())
    );
}

#[test]
fn a_wrong_tree_is_refused() {
    let (b, other) = (expr::Builder::new(), expr::Builder::new());
    let empty = b.finish(b.e_sum_of("s", false, [])).unwrap_err();
    assert_eq!(empty.to_string(), r#"a list in `E -> name negated:"-"? E1 % ","` needs an element"#);
    let mixed = b.finish(b.e_sub(b.e_4(1), other.e_4(2))).unwrap_err();
    assert!(matches!(mixed.kind(), ErrorKind::Tree { message, .. } if message.contains("another builder")));
}
