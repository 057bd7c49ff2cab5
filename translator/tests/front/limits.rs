//! Very deep and very long programs, on a small stack.

use translator::front::{self, Language, Options};
use translator::machine::Assembly;
use translator::opt::Pass;
use translator::source::Source;

use crate::support::{compile, compile_as, interpret, optimised, simulate};

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(1 << 20).spawn(work).unwrap().join().unwrap();
}

fn check(text: String, language: Language, expected: &'static str) {
    on_a_small_stack(move || {
        let program = compile_as(&text, language, Options::default());
        assert_eq!(interpret(&program, &[]).printed(), (expected, Ok(0)));
        assert_eq!(
            simulate(&Assembly::compile(&program, &Default::default()), &[]).printed(),
            (expected, Ok(0))
        );
    });
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), middle, &close.repeat(depth)].concat()
}

#[test]
fn nesting_200_000_deep() {
    check(format!("output({});", nested("(", "7", ")", 200_000)), Language::Dragon, "7\n");
    check(nested("{", "output(7);", "}", 200_000), Language::Dragon, "7\n");
    check(format!("function main() : integer {}", nested("(", "7", ")", 200_000)), Language::Klein, "7\n");
}

#[test]
fn a_sum_of_200_000_terms() {
    check(format!("int x = 1; output(0{});", "+x".repeat(200_000)), Language::Dragon, "200000\n");
}

#[test]
fn fifty_thousand_else_ifs() {
    let chain: String = (0..50_000).map(|n| format!("if (x == {n}) y = {n}; else ")).collect();
    check(format!("int x = 49999, y; {chain} y = -1; output(y);"), Language::Dragon, "49999\n");
}

#[test]
fn deep_code_is_optimised_too() {
    on_a_small_stack(|| {
        for open in ["if (x) {", "for (int i = 0; i < 1; i++) {"] {
            let text = format!("int x = input(); {}", nested(open, "output(x);", "}", 3_000));
            let best = optimised(&compile(&text), Pass::STANDARD);
            assert_eq!(simulate(&Assembly::compile(&best, &Default::default()), &[]).output, "12\n");
        }
    });
}

#[test]
fn deep_types_and_initialisers() {
    let (stars, dimensions) = ("*".repeat(20_000), "[1]".repeat(20_000));
    let text = format!(
        "int {stars}p, a{dimensions} = {}; output(a{} + !p);",
        nested("{", "6", "}", 20_000),
        "[0]".repeat(20_000)
    );
    check(text, Language::Dragon, "7\n");
}

#[test]
fn the_forms_of_a_deep_tree_grow_linearly() {
    on_a_small_stack(|| {
        let source = Source::new("deep", format!("int x; {};", nested("x - (", "x", ")", 20_000)));
        let tree = front::syntax_tree(&source, Language::Dragon, Options::default()).unwrap().unwrap();
        assert!(tree.to_string().len() < 40_001 * 250);
        assert_eq!(tree.postfix()[0].len(), 40_001);
        assert_eq!(tree.dag().to_string().lines().count(), 20_001);
    });
}
