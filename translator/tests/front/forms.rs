//! The printed forms, and the variants of three-address code.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::command;
use crate::support::command::translator;

fn emit(arguments: &str, text: &str) -> String {
    translator(&format!("emit {arguments}"), text).output()
}

/// Each case is `$ STAGE FLAGS: PROGRAM`, and then what that prints.
#[test]
fn each_form_prints_as_recorded() {
    let cases = include_str!("forms.txt");
    let commands = cases.lines().filter_map(|line| line.strip_prefix("$ ")?.split_once(": "));
    let printed: Vec<_> = commands
        .map(|(arguments, text)| format!("$ {arguments}: {text}\n{}", emit(arguments, text)))
        .collect();
    assert_eq!(cases, printed.join("\n"));
}

#[test]
fn sharing_ends_where_a_value_could_change() {
    let cases = [
        ("x = a * b; y = a * b", 1),
        ("x = a * b; a = 1; y = a * b", 2),
        ("x = a * b; f(); y = a * b", 2),
        ("void g(int a, int b) { x = a * b; f(); y = a * b; }", 1),
        ("void g(int a, int b) { x = a * b; f(&a); y = a * b; }", 2),
        ("int v[2]; x = a * b; v[0] = 1; y = a * b", 1),
        ("int *p = &a; x = a * b; *p = 1; y = a * b", 2),
        ("int *p; x = *p * b; p[0] = 1; y = *p * b", 2),
        ("int *p = &a; x = *p * b; a = 1; y = *p * b", 2),
        ("struct { int v; } s; x = s.v * b; s.v = 1; y = s.v * b", 2),
        ("x = a * b; while (c) { y = a * b; a = 0; }", 2),
        ("if (c) x = a * b; y = a * b", 2),
        ("{ int a; x = a * b; } y = a * b", 2),
    ];
    for (text, products) in cases {
        let rows = emit("dag", text).lines().filter(|row| row.contains(" * ")).count();
        let instructions = emit("tac --dag", text).matches(" * b").count();
        assert_eq!((rows, instructions), (products, products), "{text}");
    }
}

#[test]
fn json_has_the_same_data() {
    let data = |stage: &str, text| {
        serde_json::from_str::<Value>(&emit(&format!("{stage} --format json"), text)).unwrap()
    };
    assert_eq!(
        data("tokens", "\"a\\\"</script>\"")[0],
        json!({"line": 1, "column": 1, "token": "string", "lexeme": "\"a\\\"</script>\""})
    );
    assert_eq!(
        data("syntax-tree", "-a"),
        json!([
            {"number": 1, "op": "id", "value": "a", "children": []},
            {"number": 2, "op": "minus", "value": null, "children": [1]},
        ])
    );
    assert_eq!(data("dag", "a + a")[1]["children"], json!([1, 1]));
    assert_eq!(data("postfix", "a = 1; f(a)"), json!([["a", "1", "="], ["f", "a", "call/2"]]));
    assert_eq!(
        data("symbols", "void f(char c) {}")[1],
        json!({"scope": "f", "name": "c", "type": "char", "offset": 0, "width": 1})
    );
    assert_eq!(
        data("quads", "-a"),
        json!([{"function": null, "number": 0, "op": "minus", "arg1": "a", "arg2": null, "result": "t1"}])
    );
    assert_eq!(
        data("triples", "x = -a")[1],
        json!({"function": null, "number": 1, "op": "=", "arg1": "x", "arg2": 0})
    );
    assert_eq!(
        data("indirect-triples --positions 7", "-a")["instructions"],
        json!([{"number": 7, "instruction": 0}])
    );
}

#[test]
fn an_invalid_program_has_no_forms() {
    for stage in ["syntax-tree", "dag", "postfix", "symbols", "quads", "triples", "indirect-triples"] {
        let (status, output, errors) = command(&["emit", stage, "-e", "1 = 2"], b"");
        assert!(status == 1 && output.is_empty() && errors.contains("<text>:1:1"), "{stage}: {errors}");
    }
    assert!(command(&["emit", "tokens", "-e", "a ≠ b"], b"").2.contains("write `!=`"));
}
