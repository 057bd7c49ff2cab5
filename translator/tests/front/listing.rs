//! The reader of three-address code. `run_every_way` reads back every program of the other tests.

use pretty_assertions::assert_eq;
use translator::front::{Language, Options};
use translator::tac::Listing;

use super::{assert_errors, command};
use crate::support::{compile, compile_as};

fn vars(listing: &str) -> String {
    let (status, output, errors) = command(&["run", "--vars", "--lang", "tac", "-e", listing], b"");
    assert_eq!((status, errors.as_str()), (0, ""));
    let short = output.lines().filter(|line| line.len() < 40);
    short.collect::<Vec<_>>().join(", ")
}

#[test]
fn the_first_editions_spelling() {
    assert_eq!(
        vars("c := 2; b := 3; t1 := uminus c; t2 := b * t1; t3 := -c; a := t2 + t3"),
        "c = 2, b = 3, a = -8"
    );
    assert_eq!(vars("top: i := i + 1; if i = 3 goto out; if i <> 3 goto top; out:"), "i = 3");
}

#[test]
fn positions_in_three_styles() {
    assert_eq!(vars("100: i = i + 1\n101: if i < 4 goto 100\n102: goto 104\n103: i = 0"), "i = 4");
    assert_eq!(vars("1) i = i + 1\n2) if i < 4 goto (1)"), "i = 4");
    assert_eq!(vars("(1) i = i + 1\n(2) if i < 4 goto (1)"), "i = 4");
}

#[test]
fn capitals_as_other_texts_write_them() {
    let listing = "n := 5; LABEL again; n := n - 2; IF n > 0 THEN again ELSE done; LABEL done; PARAM n; CALL output 1; CALL output(7)";
    assert_eq!(vars(listing), "-1, 7, n = -1");
}

#[test]
fn undeclared_names_take_their_types_from_their_use() {
    assert_eq!(
        vars("i = 3; f = 1; t1 = (float) i; t2 = t1 / 2; f = t2 + f; n = (int) f"),
        vars("global int i = {3}; global float f = {2.5}; global int n = {2}")
    );
    assert_eq!(vars("a[8] = 0.5; t1 = a[8]; t2 = t1 * 4; n = (int) t2"), "n = 2");
    assert!(vars("p = &x; *p = 4; y = p[0]").ends_with("x = 4, y = 4"));
}

#[test]
fn a_param_passes_the_value_that_it_sees() {
    let listing = "function int less(int a, int b); t1 = a - b; return t1; end
        x = 9; param x; x = 5; param x; param 1; t1 = call less, 2; param t1; x = call less, 2";
    assert_eq!(vars(listing), "x = 5");
}

#[test]
fn printing_what_was_read_gives_the_same_instructions() {
    let printed = Listing::new(&compile(include_str!("../../samples/edit_distance.dragon"))).to_string();
    let again = Listing::new(&compile_as(&printed, Language::Tac, Options::default())).to_string();
    let code =
        |text: &str| Vec::from_iter(text.lines().filter(|line| !line.contains("local ")).map(String::from));
    assert_eq!(code(&again), code(&printed));
}

#[test]
fn each_bad_line_gets_its_error() {
    assert_errors(include_str!("errors/listing.txt"), Language::Tac);
}
