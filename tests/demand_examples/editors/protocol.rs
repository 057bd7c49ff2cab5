//! What the protocol asks of any server.

use std::process::ExitCode;

use pretty_assertions::assert_eq;
use sdd_runtime::lsp::Server;
use sdd_runtime::{Code, Ref, Span, code};
use serde_json::{Value, json};

use super::lsp_client::framed;
use super::{Editor, oberon, picojava, places};

const FILE: &str = "untitled:one";

fn code_of(answer: Result<Value, Value>) -> i64 {
    answer.unwrap_err()["code"].as_i64().unwrap()
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut editor = Editor::connect(picojava);
    assert_eq!(code_of(editor.client.request("shutdown", Value::Null)), -32002);
    editor.client.request("initialize", json!({ "capabilities": [] })).unwrap();
    assert_eq!(code_of(editor.client.request("initialize", json!({}))), -32600);
    assert_eq!(editor.client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code_of(editor.try_ask("hover", FILE, (0, 0), json!({}))), -32600);
    assert_eq!(editor.exit(), ExitCode::SUCCESS);
    assert_eq!(Editor::start(picojava, json!({})).exit(), ExitCode::FAILURE);
    assert_eq!(picojava().serve(&b"Content-Length: 99999999999\r\n\r\n{"[..], Vec::new()), ExitCode::FAILURE);
}

#[test]
fn positions_count_in_the_encoding_that_was_agreed() {
    for (offered, column) in
        [(json!(null), 9), (json!(["other", "utf-8", "utf-16"]), 12), (json!(["utf-32"]), 8)]
    {
        let mut editor =
            Editor::start(oberon, json!({ "capabilities": { "general": { "positionEncodings": offered } } }));
        let undeclared =
            |name: &str| [format!("3:{column}-3:{} `{name}` is not declared", column + name.len())];
        assert_eq!(
            editor.open(FILE, "MODULE m;\rVAR a: INTEGER;\r\nBEGIN\n(*é😀*)  b := 1\r\nEND m."),
            undeclared("b")
        );
        assert_eq!(editor.change(FILE, [(3, column + 1); 2], "c"), undeclared("bc"));
        assert_eq!(editor.change(FILE, [(3, column), (3, column + 2)], "a"), [""; 0]);
        assert_eq!(places(&editor.ask("definition", FILE, (3, column))), ["untitled:one 1:4-1:5"]);
        // A position past the end of its line stands before the CRLF, and one past the text at its end.
        assert_eq!(editor.change(FILE, [(3, 999); 2], " +"), ["4:0-4:3 expected an expression here"]);
        assert_eq!(editor.change(FILE, [(3, column), (99, 0)], "END m."), [""; 0]);
    }
}

#[test]
fn the_changes_of_one_notification_apply_in_turn() {
    let mut editor = Editor::start(picojava, json!({}));
    editor.open(FILE, "boolean a;");
    let at = |character| json!({ "line": 0, "character": character });
    let changes = json!([{ "text": "boolean b; = true;" }, { "range": { "start": at(11), "end": at(11) }, "text": "a " }]);
    assert_eq!(editor.change_all(FILE, changes), ["0:11-0:12 this name is not declared"]);
}

#[test]
fn what_is_malformed_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::start(picojava, json!({}));
    editor.open(FILE, "boolean a; a = a;");
    for (bytes, id, code) in [
        (framed("{ nonsense"), Value::Null, -32700),
        ("Content-Length: many\r\n\r\n{}".into(), Value::Null, -32700),
        (framed("[]"), Value::Null, -32600),
        (framed(r#"{"id": "x", "method": 7}"#), json!("x"), -32600),
        (framed(r#"{"id": "y", "method": "textDocument/hover", "params": 7}"#), json!("y"), -32602),
        (framed(r#"{"id": "z", "method": "textDocument/foldingRange"}"#), json!("z"), -32602),
        (framed(r#"{"id": 70, "method": "textDocument/dance"}"#), json!(70), -32601),
    ] {
        editor.client.send_bytes(bytes.as_bytes());
        assert_eq!(code_of(editor.client.response(&id)), code, "{bytes}");
    }
    assert_eq!(code_of(editor.try_ask("hover", "file:///never/opened.pj", (0, 0), json!({}))), -32602);

    let change = json!({ "textDocument": { "uri": FILE, "version": 9 }, "contentChanges": [{ "range": 1, "text": "" }] });
    editor.client.notify("textDocument/didChange", change);
    editor.client.wait_for(|message| message["method"] == "window/logMessage");
    assert_eq!(places(&editor.ask("definition", FILE, (0, 15))), ["untitled:one 0:8-0:9"]);
}

sdd_runtime::sdd! {
    grammar risky;

    error String;
    skip " +";
    token id = "[a-z]+";
    syn about: String for Word;
    #[fold(code![], |a, b| a + b)] syn doubts: Code<(Span, String)>;

    Text -> Word* {}
    Word -> id {
        Word.about = match id.lexeme {
            "fail" => Err("it has failed".to_owned())?,
            "panic" => panic!("as planned"),
            "slow" => SLOW.lock().map(|_| String::new()).unwrap(),
            other => other.to_uppercase(),
        };
        Word.doubts += code![(Word.about == "HM").then(|| (id.span, "doubtful".to_owned()))];
    }
}

/// The word `slow` waits for it.
static SLOW: std::sync::Mutex<()> = std::sync::Mutex::new(());

fn risky_server() -> Server<risky::Language> {
    Server::<risky::Language>::new()
        .warnings(|doc, text| Ok(doc.at(text).doubts()?.clone()))
        .hover(|doc, word: Ref<risky::symbols::Word>| Ok(doc.at(word).about()?.clone()))
}

#[test]
fn a_rule_that_fails_or_panics_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::start(risky_server, json!({}));
    assert_eq!(editor.open(FILE, "hm fail"), ["0:3-0:7 it has failed"]);
    assert_eq!(code_of(editor.try_ask("hover", FILE, (0, 4), json!({}))), -32803);
    assert_eq!(
        editor.change(FILE, [(0, 3), (0, 7)], "panic"),
        ["0:0-0:0 the server has panicked: as planned"]
    );
    assert_eq!(code_of(editor.try_ask("hover", FILE, (0, 4), json!({}))), -32603);
    assert_eq!(editor.change(FILE, [(0, 8); 2], "s"), ["0:0-0:2 doubtful"]);
    assert_eq!(
        editor.ask("hover", FILE, (0, 4))["contents"],
        json!({ "kind": "plaintext", "value": "PANICS" })
    );
}

#[test]
fn a_request_that_waits_can_be_cancelled() {
    let (mut editor, busy) = (Editor::start(risky_server, json!({})), SLOW.lock().unwrap());
    let document = json!({ "uri": FILE, "languageId": "any", "version": 1, "text": "slow one" });
    editor.client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let params = json!({ "textDocument": { "uri": FILE }, "position": { "line": 0, "character": 6 } });
    for id in ["first", "second"] {
        editor.client.send(json!({ "id": id, "method": "textDocument/hover", "params": params }));
    }
    editor.client.notify("$/cancelRequest", json!({ "id": "first" }));
    // This is more than a pipe holds, so the server has read the cancellation when it returns.
    editor.client.notify("$/padding", json!(" ".repeat(1 << 21)));
    drop(busy);
    assert_eq!(code_of(editor.client.response(&json!("first"))), -32800);
    assert_eq!(editor.client.response(&json!("second")).unwrap()["contents"]["value"], "ONE");
}
