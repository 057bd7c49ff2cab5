//! Klein.

use pretty_assertions::assert_eq;
use translator::front::Language;

use crate::{assert_errors, command, errors, run_every_way};

fn run(text: &str, arguments: &[i32]) -> String {
    let (output, end) = run_every_way(text, Language::Klein, arguments);
    assert_eq!(end, Ok(0));
    output.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn functions_come_in_any_order() {
    // Below 20, the longest sequence starts at 18 and takes 20 steps.
    assert_eq!(run(include_str!("../../samples/collatz.kln"), &[20]), "18 20");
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

#[test]
fn wrong_arguments_show_the_parameters_of_main() {
    let text = "function main(count : integer, loud : boolean) : integer count";
    for arguments in [&["1"][..], &["x", "true"], &["1", "2"]] {
        let (status, _, errors) =
            command(&[&["run", "--lang", "klein", "-e", text, "--"], arguments].concat(), b"");
        assert!(status == 2 && errors.contains("count") && errors.contains("loud"), "{errors}");
    }
}
