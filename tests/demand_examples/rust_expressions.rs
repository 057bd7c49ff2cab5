use crate::examples::rust_expressions::{SAMPLE, translate};

/// The compiler that builds this test gives the independent answer.
macro_rules! agrees_with_rustc {
    ($($ty:ty: $expr:expr;)*) => {$({
        let value: $ty = $expr;
        assert_eq!(translate(stringify!($expr)).unwrap(), format!("{value}: {}", stringify!($ty)));
    })*};
}

#[test]
fn values() {
    assert_eq!(translate(SAMPLE).unwrap(), "49: i64");
    agrees_with_rustc! {
        i64: 2 + 3 * 4 - -(7 - 10) / 2;
        i64: 0xff - 1_000i64;
        bool: (1 < 2) == (4 < 3);
        i64: { let x = 2; let y = { let x = x * 10; x + 1 }; let x = x + y; x * y };
        i64: { let n = 7; if n < 5 { 1 } else if n == 7 { n * n } else { 3 } };
    }
}

#[test]
fn mistakes_have_the_positions_that_syn_gave() {
    for (text, message) in [
        ("1 + (2 < 3)", "1:1: arithmetic needs integers"),
        ("{\n  let a = 1;\n  a + b\n}", "3:7: this name is not declared"),
        ("{ let a = 1 / 0; 2 }", "1:11: division by zero"),
        ("1 + 9223372036854775807 * 2", "1:5: this overflows"),
        ("2 * if 1 { 2 } else { 3 }", "1:5: the condition is no `bool`"),
        ("if true { 2 } else { false }", "1:1: the branches differ in type"),
        ("1 == true", "1:1: the operands differ in type"),
        ("1 + f(2)", "1:5: this is outside the subset"),
        ("1 +", "1:4: unexpected end of input, expected an expression"),
        ("1 + ;", "1:5: expected an expression"),
    ] {
        assert_eq!(translate(text).unwrap_err().to_string(), message);
    }
}

#[test]
fn deep_input_is_evaluated_or_refused() {
    let nest = |open: &str, close: &str, depth| open.repeat(depth) + "1" + &close.repeat(depth);
    for text in [nest("(", ")", 1023), nest("{", "}", 1023), nest("-", "", 2046)] {
        assert_eq!(translate(&text).unwrap(), "1: i64");
    }
    assert!(translate(&nest("(", ")", 100_000)).unwrap_err().message().contains("longer than"));
}
