//! Large grammars: the size of their code, their packed tables, and the limits.

#[path = "../../../benches/grammars.rs"]
mod grammars;

use super::{checked, macro_input, run_program};
use crate::compile::compile;

fn definition(productions: usize) -> String {
    let call = grammars::language(productions);
    call[call.find('{').unwrap() + 1..call.rfind('}').unwrap()].to_owned()
}

#[test]
fn the_expansion_grows_linearly() {
    let [small, large] = [100, 1000].map(|productions| {
        let expansion = compile(macro_input(&definition(productions).parse().unwrap())).to_string();
        assert!(!expansion.contains("compile_error"));
        expansion.len()
    });
    assert!(large <= 10 * small, "{small} bytes grew to {large}");
}

#[test]
fn a_packed_table_parses_and_reports_as_a_dense_one() {
    assert!(compile(macro_input(&definition(260).parse().unwrap())).to_string().contains("Packed"));
    let main = r#"fn main() {
        for n in 1..130 {
            let text = format!("s{n} e{n}(e1(3)); s1 5;");
            assert_eq!(large::run(&text).unwrap().val, (3 + n + 2 + n) + (10 + 1));
        }
        assert_eq!(large::run("").unwrap().val, 0);
        let error = |text| large::run(text).unwrap_err().to_string();
        assert_eq!(error("s7 e9(1;"), "1:8: expected `)`, found `;`");
        assert_eq!(error("s7 1)"), "1:5: expected `;`, found `)`");
    }"#;
    run_program(&(grammars::language(260) + main));
}

#[test]
fn a_parser_with_too_many_states_is_refused() {
    let (_, errors) = checked(&format!("grammar long; P -> {} {{}}", r#""x" "#.repeat(33_000)));
    assert_eq!(
        errors,
        ["the parser needs more than 32767 states or rules\nhelp: split the language into several grammars"]
    );
}

#[test]
fn too_many_productions_are_refused() {
    let productions: String = (0..33_000).map(|n| format!("N{n}x -> {{}} ")).collect();
    let expansion =
        compile(macro_input(&format!("grammar many; {productions}").parse().unwrap())).to_string();
    assert!(expansion.contains("a grammar can have at most 32767 productions"));
}
