//! What Dragon programs do, on every target and variant that `run_every_way` tries.

use pretty_assertions::assert_eq;
use translator::exec::FaultKind;
use translator::front::{Language, Options};

use super::command;
use crate::support::agreement::run_every_way;
use crate::support::native::assert_means_the_same_in_c;
use crate::support::{compile_as, interpret};

#[track_caller]
fn check(text: &str, expected: &str) {
    let seen = run_every_way(text, Language::Dragon, &[]);
    assert_eq!(
        (seen.output.split_whitespace().collect::<Vec<_>>().join(" "), seen.end),
        (expected.into(), Ok(0))
    );
}

#[test]
fn what_is_also_c_means_the_same() {
    let text = include_str!("programs/features.dragon");
    assert_means_the_same_in_c(text, &run_every_way(text, Language::Dragon, &[]));
}

#[test]
fn operands_are_evaluated_from_left_to_right() {
    let prelude =
        "int g = 1; int bump() { g = g * 10; return g; } int pair(int a, int b) { return a * 1000 + b; }";
    check(
        &format!("{prelude} output(g + bump()); output(pair(g, bump())); output(g < bump());"),
        "11 10100 1",
    );
    check("int x = 1; output(x + (x = 5) + x); output(x++ + x++); output(x);", "11 11 7");
    check("int a[3], i; a[i] = i = 2; output(a[0]); int *p = a; *p = *(p = a + 1) + 7; output(a[0]);", "2 7");
    check("struct s { int v; } s; int f(struct s a, int b) { return a.v; } output(f(s, s.v = 4));", "0");
    // The address is taken later in the text, but earlier in time.
    let late = "int set(int *p) { if (p) *p = 9; return 0; }
        void main() { int x = 1, *p; for (int i = 0; i < 2; i++) { output(x + set(p)); p = &x; } }";
    check(late, "1 1");
    check("int x; for (int i = 0; i < 9; i = i + (i = i + 1) + (x ? 0 : 1.5)) output(i);", "0 2 6");
}

#[test]
fn storage_is_zero_until_it_is_assigned() {
    check("int f() { int n, a[2]; a[1]++; return ++n + a[1]; } output(f()); output(f());", "2 2");
    check(
        "for (int i = 0; i < 2; i++) { int n, a[2], b[i + 1], c = {}; output(n++ + a[1]++ + b[0]++ + c++); }",
        "0 0",
    );
    check("int i; top:; int n[2] = {3}; output(n[0]++ + n[1]++); if (++i < 2) goto top;", "3 3");
    check("float f() {} output(f() == 0);", "1");
}

#[test]
fn the_textbooks_own_forms() {
    check("{ int i; float[4] a; repeat { a[i] = i; i = i + 1; } until (i >= 4); output(a[3] > 2.5); }", "1");
    check("int[2] a[3]; int[2] *row = a + 1; (*row)[1] = 5; output(a[1][1]);", "5");
    check("int i; repeat { if (++i < 3) continue; output(i); } until (i > 3);", "3 4");
    check("{ int n = input(); int a[n]; a[n - 1] = input(); output(a[11]); }", "-5");
}

#[test]
fn const_ints_are_constants() {
    check(
        "const int N = 2, M = N * 2 + (N > 1); int a[M] = {1, 2, 3, 4, 5}; switch (a[N]) case N + 1: output(M);",
        "5",
    );
}

#[test]
fn top_level_statements_run_before_main() {
    check("void main() { output(2); } output(1);", "1 2");
    assert_eq!(run_every_way("int main() { return 1; } return 259;", Language::Dragon, &[]).end, Ok(3));
}

#[test]
fn built_ins_may_be_declared_or_replaced() {
    check("int input(void); void putchar(int); int output(int); output(input()); putchar(65);", "12 A");
    check("int input(void); int f() { return input(); } int input(void) { return 7; } output(f());", "7");
    check("int input = 3; { int putchar = 4; output(input + putchar); }", "7");
}

#[test]
fn names_that_the_listing_reserves_are_read_back() {
    check(
        "int t1 = 1, L1 = 2, end = 3, CALL = 4, IF = 5, nan, then; int call(int param) { return param; }
        { int end = CALL - 1; output(call(t1 + L1 + end + IF + nan + then)); }",
        "11",
    );
}

#[test]
fn column_major_arrays_differ_only_where_no_program_can_tell() {
    let vars = |text| command(&["run", "--vars", "--column-major", "-e", text], b"").1;
    let digits = |text: String| text.chars().filter(char::is_ascii_digit).collect::<String>();
    assert_eq!(digits(vars("int a[2][3] = {1, 2, 3, 4, 5, 6}")), "142536");
    assert_eq!(digits(vars("int a[2][3] = {1, 2, 3, 4, 5, 6}; &a[0][0]")), "123456");
    check("int a[2][2] = {1, 2, 3, 4}; int f(int r[]) { return r[1]; } output(f(a[0]));", "2");
    check(
        "char w[2][3] = {\"ab\", \"cd\"}; int *p[2][2], v[2] = {5, 6}; p[0][1] = v; output(w[0][1]); output(p[0][1][1]);",
        "98 6",
    );
}

#[test]
fn bounds_are_checked_in_each_dimension() {
    let mut options = Options::default();
    options.bounds_check = true;
    let end = |text| interpret(&compile_as(text, Language::Dragon, options), &[]).end;
    for text in [
        "int a[2][3]; a[0][3] = 1;",
        "int a[4], b; b = a[-1];",
        "{ int n = 2, a[n]; a[n]; }",
        "struct { int v[2], w; } s; s.v[2];",
    ] {
        assert!(matches!(end(text), Err(FaultKind::OutOfBounds)), "{text}");
    }
    assert_eq!(end("int a[4], *end = &a[4]; return end - a;"), Ok(4));
}

#[test]
fn faults_name_their_source_line() {
    let faults = [
        ("int f(int n) {\n  return f(n + 1) + 1;\n}\nf(0);", "stack overflow", ":2:10"),
        ("int *p;\n\n*p = 1;", "address", ":3:1"),
        ("int z;\noutput(1 / z);", "division by zero", ":2:10"),
    ];
    for (text, message, place) in faults {
        for target in ["tac", "machine"] {
            let (status, _, errors) =
                command(&["run", "-", "--target", target, "--memory", "100000"], text.as_bytes());
            assert!(
                status != 0
                    && errors.starts_with("error")
                    && errors.contains(message)
                    && errors.contains(place),
                "{errors}"
            );
        }
    }
}
