//! Holds each example to the result that its source prints.
#![allow(dead_code, clippy::duplicate_mod)]

use pretty_assertions::assert_eq;

#[path = "../examples/binary_numbers.rs"]
mod binary_numbers;
#[path = "../examples/calculator.rs"]
mod calculator;
#[path = "../examples/flow.rs"]
mod flow;
#[path = "../examples/repmin.rs"]
mod repmin;

/// Compares line by line, without the indentation.
#[track_caller]
fn check<E: std::fmt::Debug>(printed: Result<String, E>, expected: &str) {
    let lines = |text: &str| text.trim().lines().map(|line| line.trim().to_owned()).collect::<Vec<_>>();
    assert_eq!(lines(&printed.unwrap()), lines(expected));
}

#[test]
fn calculator() {
    check(calculator::translate(calculator::TEXTBOOK), "19");
    check(calculator::translate("(3 + 4) * (5 + 6)"), "77");
}

#[test]
fn flow() {
    const { assert!(flow::flow::PROPERTIES.l_attributed && !flow::flow::PROPERTIES.s_attributed) };
    check(
        flow::translate(flow::TEXTBOOK),
        "L2:
         if a goto L3
         goto L4
         L4:
         if b goto L1
         goto L3
         L3:
         if c goto L5
         goto L2
         L5:
         call f
         goto L2
         L1:",
    );
}

#[test]
fn binary_numbers() {
    const { assert!(!binary_numbers::binary::PROPERTIES.one_pass) };
    check(binary_numbers::translate(binary_numbers::TEXTBOOK), "13.25");
    check(binary_numbers::translate("101.101"), "5.625");
}

#[test]
fn repmin() {
    check(repmin::translate(repmin::TEXTBOOK), "((2 2) (2 (2 2)))");
    check(repmin::translate("(-1 4)"), "(-1 -1)");
}
