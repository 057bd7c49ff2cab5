//! Klein.

use pretty_assertions::assert_eq;
use translator::front::Language;

use super::{assert_errors, errors};
use crate::support::agreement::run_every_way;

fn run(text: &str, arguments: &[i32]) -> String {
    let seen = run_every_way(text, Language::Klein, arguments);
    assert_eq!(seen.end, Ok(0));
    seen.output.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn functions_come_in_any_order() {
    let text = "function early() : integer 1 function main(n : integer) : integer early() + late(n)
        function late(n : integer) : integer n * early() * 10";
    assert_eq!(run(text, &[4]), "41");
}

#[test]
fn operators_bind_as_the_language_says() {
    let cases = [
        ("10 - 3 - 2 * -2", "11"),
        ("-7 / 2", "-3"),
        ("1 + if false then 2 else 3 * 4 + 5", "18"),
        ("true or false and false", "1"),
        ("not true or true", "1"),
        ("1 + 1 = 2", "1"),
        ("(if 1 < 2 then false else true) or (3 < 2)", "0"),
        ("2147483647 + 1", "-2147483648"),
    ];
    for (expression, value) in cases {
        assert_eq!(
            run(&format!("function main() : integer print({expression}) 0"), &[]),
            format!("{value} 0")
        );
    }
}

#[test]
fn and_and_or_short_circuit() {
    let text = "function main(b : boolean) : boolean (b or output(1)) and (not b and output(2))
        function output(output : integer) : boolean print(output) true";
    assert_eq!((run(text, &[1]), run(text, &[0])), ("0".into(), "1 2 1".into()));
}

#[test]
fn each_check_has_its_message() {
    assert_errors(include_str!("errors/klein.txt"), Language::Klein);
    let named = |length| {
        errors(&format!("function main({} : integer) : integer 1", "n".repeat(length)), Language::Klein)
    };
    assert!(named(256).is_empty() && named(257)[0].ends_with("a name has at most 256 characters"));
}
