//! Oberon-0: its levels and tasks in other combinations, and its C against known output.

#[allow(dead_code)]
#[path = "../../examples/oberon/main.rs"]
pub mod example;

use std::collections::HashMap;
use std::process::Command;

use example::names::{Errors, Kind, PREDEFINED, calculate, constant, require};
use example::syntax::end_of_comment;
use example::types::Ty;
use example::{names, syntax, translate, types};
use pretty_assertions::assert_eq;
use sdd_runtime::{Code, Span, code, sdd};

sdd! { grammar names1; with names::level1; }
sdd! { grammar names2; with names::level2; }
sdd! { grammar types1; with types::level1; }
sdd! { grammar types2; with types::level2; }

#[test]
fn the_lower_levels_compose_with_and_without_types() {
    let messages = |statement: &str| {
        let text = format!("MODULE m; VAR i: INTEGER; BEGIN {statement} END m.");
        let all = [
            names1::run(&text).map(|output| output.errors),
            types1::run(&text).map(|output| output.errors),
            names2::run(&text).map(|output| output.errors),
            types2::run(&text).map(|output| output.errors),
        ];
        all.map(|errors| {
            errors.map_or("syntax".into(), |errors| errors.iter().map(|error| &*error.1).collect::<String>())
        })
    };
    let mistyped = "expected an integer, found a boolean";
    assert_eq!(messages("i := 1"), ["", "", "", ""]);
    assert_eq!(messages("i := j"), ["`j` is not declared"; 4]);
    assert_eq!(messages("i := TRUE"), ["", mistyped, "", mistyped]);
    assert_eq!(messages("FOR i := 1 TO TRUE DO END"), ["syntax", "syntax", "", mistyped]);
    assert_eq!(messages("Write(1)"), ["syntax"; 4]);
}

pub const NESTED: &str = "MODULE m;
  TYPE row = ARRAY 3 OF RECORD int: INTEGER END;
  PROCEDURE outer(n: INTEGER; VAR out: INTEGER);
    VAR sum, i: INTEGER; r: row;
    PROCEDURE even(k: INTEGER); BEGIN IF k > 0 THEN odd(k - 1) END END even;
    PROCEDURE odd(k: INTEGER);
      VAR sum2: INTEGER;
      PROCEDURE add; BEGIN sum := sum + k; r[k MOD 3].int := n; out := out + 1 END add;
    BEGIN add; even(k) END odd;
  BEGIN
    even(4); Write(sum); Write(r[2].int);
    FOR i := n TO 1 BY -3 DO
      n := 100;
      CASE i OF 1, 2: Write(-7 DIV 2) | 3 .. 4: Write(-7 MOD 2) ELSE FOR sum := 1 TO 2 DO Write(sum) END END
    END
  END outer;
  PROCEDURE main; VAR count: INTEGER; BEGIN outer(7, count); Write(count); WriteLn END main;
BEGIN main END m.";

#[test]
fn level_5_refines_what_a_nested_procedure_reaches() {
    let errors = translate("check", "4", NESTED).unwrap_err();
    assert_eq!(errors[0].1, "a nested procedure reaches `sum` only at level 5");
    assert_eq!(translate("check", "5", NESTED), Ok(String::new()));
}

#[test]
fn lifted_procedures_share_their_variables_and_loops_keep_their_limits() {
    let printed = translate("print", "5", NESTED).unwrap();
    assert_eq!(translate("print", "5", &printed).unwrap(), printed);

    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("m.c"), folder.path().join("m"));
    std::fs::write(&source, translate("c", "5", &printed).unwrap()).unwrap();
    let Ok(compiled) =
        Command::new("cc").args(["-std=c11", "-pedantic-errors", "-o"]).args([&program, &source]).output()
    else {
        assert!(std::env::var_os("SDD_REQUIRE_TOOLS").is_none(), "`cc` is not installed");
        return eprintln!("skipped: `cc` is not installed");
    };
    assert!(compiled.status.success(), "{}", String::from_utf8_lossy(&compiled.stderr));
    assert_eq!(
        String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap(),
        " 6 7 1 2 1 -4 4\n"
    );
}
