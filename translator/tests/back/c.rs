//! C as a target.

use pretty_assertions::assert_eq;

use crate::support::command::{command, finish, has_cc, on_file, translator};
use crate::support::native::run_strictly;

#[test]
fn names_and_strings_stay_text() {
    let program = r#"int memory; int errno; int unused(int printf) { int NULL; NULL = 1; }
        int exit(int int32_t) { int t1 = int32_t; { int t1 = 2; memory = t1; } return t1; }
        int main() { char *fp = "*/ ??/ %n \"\\"; while (*fp) putchar(*fp++); return exit(0) / errno; }"#;
    if has_cc() {
        let text = on_file("emit c", "a??-%s\".c", program, "").output();
        let run = run_strictly(&text);
        assert_eq!(run.stdout, "*/ ??/ %n \"\\");
        assert_eq!(run.stderr, "error: division by zero\n --> a??-%s\".c:3\n");
    }
}

#[test]
fn floats_print_alike_everywhere() {
    let program = "float z; output(2.0); output(0.1 + 0.2); output(-z); output(1e21); output(1e15); output(0.00001234); \
        output(5e-324); output(1 / z); output(z / z)";
    for target in ["tac", "machine", "c"].into_iter().filter(|&target| target != "c" || has_cc()) {
        let printed = translator(&format!("run --target {target}"), program).output();
        assert_eq!(
            printed, "2\n0.30000000000000004\n-0\n1e+21\n1000000000000000\n1.234e-05\n5e-324\ninf\nnan\n",
            "{target}"
        );
    }
}

#[test]
fn a_missing_compiler_is_named() {
    let run = finish(command("run --target c", "x = 1").env("CC", "no-such-compiler"), "");
    run.assert_fails(1, &["error: the target `c` needs a C compiler", "no-such-compiler"]);
}
