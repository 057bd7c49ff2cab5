//! What each request gives.

use pretty_assertions::assert_eq;
use sdd_runtime::lsp::Server;
use serde_json::{Value, json};

use super::editor::{position, range};
use super::{Editor, folder, in_folder, labels, oberon, picojava, places};

const FILE: &str = "untitled:m.ob";
const MODULE: &str = "MODULE m; (* two
lines *)
TYPE point = RECORD x, y: INTEGER END;
VAR p: ARRAY 3 OF point; n: INTEGER;
PROCEDURE grow(VAR by: INTEGER);
  VAR n: BOOLEAN;
BEGIN
  by := p[0].x + 1; n := TRUE
END grow;
BEGIN grow(n); p[n].x := n END m.";

fn with_module() -> Editor {
    let symbols = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut editor = Editor::start(oberon, json!({ "capabilities": { "textDocument": symbols } }));
    assert_eq!(editor.open(FILE, MODULE), [""; 0]);
    editor
}

#[test]
fn oberon_publishes_after_each_change() {
    let mut editor = with_module();
    assert_eq!(
        editor.change(FILE, [(7, 25), (7, 29)], "1"),
        ["7:25-7:26 expected a boolean, found an integer"]
    );
    assert_eq!(editor.change(FILE, [(0, 0); 2], "\n\n"), ["9:25-9:26 expected a boolean, found an integer"]);
    assert_eq!(editor.change(FILE, [(9, 20), (9, 26)], ""), [""; 0]);
    // What the repair inserts gets no second message.
    assert_eq!(editor.change(FILE, [(5, 28), (5, 35)], ""), ["5:28-5:29 expected a type here"]);
}

#[test]
fn oberon_follows_names() {
    let mut editor = with_module();
    assert_eq!(places(&editor.ask("definition", FILE, (7, 20))), ["untitled:m.ob 5:6-5:7"]);
    assert_eq!(places(&editor.ask("definition", FILE, (9, 12))), ["untitled:m.ob 3:25-3:26"]);
    assert_eq!(
        places(&editor.ask("documentHighlight", FILE, (3, 25))),
        ["3:25-3:26", "9:11-9:12", "9:17-9:18", "9:25-9:26"]
    );
    // A predefined name, and a keyword.
    assert_eq!([(3, 30), (6, 1)].map(|at| editor.ask("definition", FILE, at)), [Value::Null, Value::Null]);

    let hovers = [(7, 8), (7, 2), (7, 13), (9, 7), (3, 20)]
        .map(|at| editor.ask("hover", FILE, at)["contents"]["value"].clone());
    let expected = [
        "VAR p: ARRAY 3 OF RECORD x, y END",
        "VAR by: INTEGER",
        "VAR x: INTEGER",
        "PROCEDURE grow(VAR INTEGER)",
        "TYPE point = RECORD x, y END",
    ];
    assert_eq!(hovers, expected);
}

#[test]
fn oberon_renames_all_that_spells_a_name() {
    let mut editor = with_module();
    let mut rename = |at, name| {
        editor
            .try_ask("rename", FILE, at, json!({ "newName": name }))
            .map(|edit| places(&edit["changes"][FILE]))
    };
    assert_eq!(rename((9, 7), "swell").unwrap(), ["4:10-4:14", "8:4-8:8", "9:6-9:10"]);
    assert_eq!(rename((2, 20), "z").unwrap(), ["2:20-2:21", "7:13-7:14", "9:20-9:21"]);
    for name in ["END", "a b", "", "1", "é"] {
        assert_eq!(rename((9, 7), name).unwrap_err()["message"], format!("`{name}` is not a valid name"));
    }
    assert_eq!(rename((3, 30), "INT").unwrap_err()["message"], "`INTEGER` is not declared in any file");
}

#[test]
fn oberon_completes_what_can_stand_there() {
    let mut editor = with_module();
    let names = ["BOOLEAN", "FALSE", "INTEGER", "Read", "TRUE", "Write", "WriteLn"];
    // A declaration sees only those before it.
    let mut types = [&names[..], &["ARRAY", "RECORD", "point"]].concat();
    types.sort();
    assert_eq!(labels(editor.ask("completion", FILE, (3, 20))), types);
    let statements = labels(editor.ask("completion", FILE, (6, 5)));
    assert_eq!(statements, ["BEGIN", "END", "PROCEDURE"]);
    let statements = labels(editor.ask("completion", FILE, (7, 0)));
    assert!(
        ["WHILE", "by", "grow"].iter().all(|word| statements.contains(&word.to_string())),
        "{statements:?}"
    );
    assert_eq!(labels(editor.ask("completion", FILE, (1, 2))), [""; 0]);
}

#[test]
fn oberon_has_an_outline_folds_and_selections() {
    fn outline(symbols: &Value) -> String {
        let each = symbols.as_array().into_iter().flatten();
        each.map(|own| format!("{}({})", own["name"].as_str().unwrap(), outline(&own["children"]))).collect()
    }
    let mut editor = with_module();
    assert_eq!(outline(&editor.ask("documentSymbol", FILE, (0, 0))), "point(x()y())p()n()grow(by()n())");

    let folds = editor.ask("foldingRange", FILE, (0, 0));
    let folds =
        folds.as_array().unwrap().iter().map(|fold| format!("{}-{}", fold["startLine"], fold["endLine"]));
    assert_eq!(Vec::from_iter(folds), ["0-9", "4-8", "6-7"]);

    let selections =
        editor.try_ask("selectionRange", FILE, (0, 0), json!({ "positions": [position((7, 10))] })).unwrap();
    let growing = std::iter::successors(Some(&selections[0]), |inner| inner.get("parent"))
        .map(|own| range(&own["range"]));
    assert_eq!(
        Vec::from_iter(growing.take(5)),
        ["7:10-7:11", "7:8-7:12", "7:8-7:14", "7:8-7:18", "7:2-7:18"]
    );
}

/// Each coloured piece of an ASCII text, with its colour.
fn colours<L: sdd_runtime::Language>(server: fn() -> Server<L>, text: &str) -> Vec<String> {
    let mut editor = Editor::connect(server);
    let started = editor.client.request("initialize", json!({ "capabilities": {} })).unwrap();
    let legend = &started["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    editor.open(FILE, text);
    let data: Vec<usize> =
        serde_json::from_value(editor.ask("semanticTokens/full", FILE, (0, 0))["data"].take()).unwrap();
    let (mut line, mut column) = (0, 0);
    let pieces = data.chunks(5).map(|token| {
        (line, column) = (line + token[0], token[1] + if token[0] == 0 { column } else { 0 });
        format!(
            "{} {}",
            &text.lines().nth(line).unwrap()[column..][..token[2]],
            legend[token[3]].as_str().unwrap()
        )
    });
    pieces.collect()
}

#[test]
fn colours_come_from_the_tokens_and_from_the_kinds() {
    let text = "MODULE m; (* a\r\n b *) VAR v: INTEGER; ? BEGIN v := 12 END m.";
    let mut expected = [
        "MODULE keyword",
        "m variable",
        "(* a comment",
        " b *) comment",
        "VAR keyword",
        "v variable",
        ": operator",
        "INTEGER variable",
        "BEGIN keyword",
        "v variable",
        ":= operator",
        "12 number",
        "END keyword",
        "m variable",
    ];
    assert_eq!(colours(Server::<crate::oberon::example::checker5::Language>::new, text), expected);
    expected[7] = "INTEGER type";
    assert_eq!(colours(oberon, text), expected);
}

#[test]
fn picojava_files_see_each_other_whether_open_or_not() {
    let files = [
        ("shapes.pj", "\u{feff}class Shape { boolean seen; }\n"),
        ("below/a circle.pj", "class Circle extends Shape { boolean round; }\nShape any;\n"),
        (".hidden/other.pj", "boolean Shape;"),
        ("notes.txt", "boolean Shape;"),
    ];
    let (disk, root) = folder(&files);
    let [main, shapes, circle] =
        ["main.pj", "shapes.pj", "below/a%20circle.pj"].map(|name| format!("{root}/{name}"));
    let mut editor = Editor::start(picojava, in_folder(&root));
    assert_eq!(editor.open(&main, "Circle c;\nc.seen = true; any = c;"), [""; 0]);

    assert_eq!(editor.ask("definition", &main, (0, 0))["uri"], circle);
    assert_eq!(places(&editor.ask("definition", &main, (1, 3))), ["shapes.pj 0:22-0:26"]);
    assert_eq!(editor.ask("hover", &main, (0, 1))["contents"]["value"], "class Circle extends Shape");
    assert_eq!(labels(editor.ask("completion", &main, (1, 2))), ["round", "seen"]);
    let everywhere = ["a%20circle.pj 0:21-0:26", "a%20circle.pj 1:0-1:5", "shapes.pj 0:6-0:11"];
    assert_eq!(places(&editor.ask("references", &circle, (1, 0))), everywhere);
    let renamed = editor.try_ask("rename", &main, (1, 3), json!({ "newName": "shown" })).unwrap();
    assert_eq!([&main, &shapes].map(|uri| places(&renamed["changes"][uri])), [["1:2-1:6"], ["0:22-0:26"]]);

    // Another spelling of a URI is the same file. While it is open, the disk does not count.
    let spelt = shapes.replace("shapes", "sh%61pes").replace("%C3%A9", "%c3%a9");
    editor.open(&spelt, "class Shape { }");
    assert_eq!(editor.diagnostics()[&main], ["1:2-1:6 this name is not declared"]);
    editor.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": spelt } }));
    assert!(editor.diagnostics().is_empty());

    std::fs::remove_file(disk.path().join("shapes.pj")).unwrap();
    std::fs::write(disk.path().join("z.pj"), "boolean c;").unwrap();
    let changes = json!([{ "uri": shapes, "type": 3 }, { "uri": format!("{root}/z.pj"), "type": 1 }]);
    editor.client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.diagnostics()[&circle].len(), 2);
    assert_eq!(
        editor.diagnostics()[&format!("{root}/z.pj")],
        ["0:0-0:10 this block already declares the name"]
    );

    let event = json!({ "added": [], "removed": [{ "uri": root, "name": "all" }] });
    editor.client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
    editor.client.notify("textDocument/didClose", json!({ "textDocument": { "uri": main } }));
    assert!(editor.diagnostics().is_empty());
}
