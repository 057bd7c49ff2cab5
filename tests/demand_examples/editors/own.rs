//! A user's own language, with two kinds of declaration and a root that is never parsed.

use pretty_assertions::assert_eq;
use sdd_runtime::lsp::Server;
use sdd_runtime::{Code, Ref, Span, code, sdd};
use serde_json::json;
use tiny::symbols::{Function, Parameter, Use};

use super::{Editor, labels, places};

sdd! {
    #[allow(dead_code)]
    grammar tiny;

    start Folder, File;
    error &'static str;
    skip r"\s+";
    token id = "[a-z]+";
    token num = "[0-9]+";
    token text = r#""[^"\n]*""#;

    syn name: &'src str for Function, Parameter;
    syn own: Vec<Ref<Function>> for File;
    #[copy] inh functions: Code<Ref<Function>> for Use, ..;
    #[copy] inh parameters: Code<Ref<Parameter>>;
    syn parameter: Option<Ref<Parameter>> for Use;
    syn function: Option<Ref<Function>> for Use;
    syn is_fine: bool for Function;
    #[fold(code![], |a, b| a + b)] syn errors: Code<(Span, &'static str)>;

    #[no_parser] Folder -> File* { File.functions = File.own.iter().flatten().copied().collect(); }
    File -> Function* { File.own = Function.ref; }
    Function -> "fn" id Parameter* "=" Term % "+" ";" {
        Function.name = id.lexeme;
        Function.is_fine = id.lexeme != "bad" || Err("a bad name")?;
        Term.parameters = Parameter.ref.into_iter().collect();
    }
    Parameter -> id { Parameter.name = id.lexeme; }
    Term -> num {} | text {} | "true" {} | Use {}
    Use -> id {
        Use.parameter = Use.parameters.iter().copied().find(|own| own->name == id.lexeme);
        Use.function = Use.functions.iter().copied().find(|own| own->name == id.lexeme);
        Use.errors += code![(Use.parameter.is_none() && Use.function->is_fine.is_none()).then_some((id.span, "unknown"))];
    }
}

fn unnamed() -> Server<tiny::Language> {
    Server::<tiny::Language>::new()
        .errors(|doc, file| Ok(doc.at(file).errors()?.clone()))
        .declaration(|doc, used: Ref<Use>| Ok(*doc.at(used).parameter()?))
        .declaration(|doc, used: Ref<Use>| Ok(*doc.at(used).function()?))
        .visible(|doc, used: Ref<Use>| Ok(doc.at(used).parameters()?.clone()))
        .visible(|doc, used: Ref<Use>| Ok(doc.at(used).functions()?.clone()))
        .name(|doc, own: Ref<Function>| Ok(doc.at(own).name()?.to_string()))
}

fn server() -> Server<tiny::Language> {
    unnamed().name(|doc, own: Ref<Parameter>| Ok(doc.at(own).name()?.to_string()))
}

const A: &str = "untitled:/a";
const B: &str = "untitled:/b";

fn with_files(texts: [&str; 2]) -> Editor {
    let mut editor = Editor::start(server, json!({}));
    editor.open(A, texts[0]);
    editor.open(B, texts[1]);
    editor
}

#[test]
fn the_closures_for_one_symbol_add_up() {
    let mut editor = with_files(["fn f x = x + g;", "fn g = 1;"]);
    assert_eq!(places(&editor.ask("definition", A, (0, 9))), ["a 0:5-0:6"]);
    assert_eq!(places(&editor.ask("definition", A, (0, 13))), ["b 0:3-0:4"]);
    assert_eq!(labels(editor.ask("completion", A, (0, 9))), ["f", "g", "true", "x"]);
}

#[test]
fn a_declaration_without_a_name_is_reported_at_the_start() {
    let mut editor = Editor::start(unnamed, json!({}));
    let shown = editor.client.wait_for(|message| message["method"] == "window/showMessage");
    assert_eq!(
        shown["params"]["message"],
        "the server finds declarations of `Parameter`, but has no `name` for them"
    );
}

#[test]
fn nothing_is_offered_in_a_literal_or_where_no_name_fits() {
    for marked in ["\"ab|c\";", "\"ab|", "\"a |", "12|;", "1 |;"] {
        let text = format!("fn f x = {marked}");
        let mut editor = with_files([&text.replace('|', ""), ""]);
        assert_eq!(labels(editor.ask("completion", A, (0, text.find('|').unwrap()))), [""; 0], "{marked}");
    }
}

#[test]
fn rename_refuses_a_name_that_changes_a_binding() {
    let mut editor = with_files(["fn f x y = x + y + g + typo;", "fn g = 1;"]);
    let mut rename = |at, name| editor.try_ask("rename", A, (0, at), json!({ "newName": name }));
    for (at, name) in [(7, "x"), (5, "g"), (19, "y"), (19, "f")] {
        let message = format!("with the name `{name}`, a use would refer to another declaration");
        assert_eq!(rename(at, name).unwrap_err()["message"], message);
    }
    let edits = rename(19, "typo").unwrap();
    assert_eq!([A, B].map(|file| places(&edits["changes"][file])), [["0:19-0:20"], ["0:3-0:4"]]);
    assert_eq!(editor.change(A, [(0, 0); 2], " "), ["0:24-0:28 unknown"]);
}

#[test]
fn rename_refuses_a_name_that_brings_an_error() {
    let lint = || {
        server().errors(|doc, _| {
            let functions = doc.all::<Function>();
            let mut names = std::collections::BTreeSet::new();
            let twice = functions.into_iter().filter(|&own| !names.insert(*doc.at(own).name().unwrap()));
            Ok(Vec::from_iter(twice.map(|own| (doc.at(own).span(), "declared twice"))))
        })
    };
    let mut editor = Editor::start(lint, json!({}));
    editor.open(A, "fn f = 1; fn g = 2;");
    let mut rename = |name| editor.try_ask("rename", A, (0, 13), json!({ "newName": name }));
    assert_eq!(rename("f").unwrap_err()["message"], "with the name `f`, there would be a new error");
    assert_eq!(places(&rename("h").unwrap()["changes"][A]), ["0:13-0:14"]);
}

#[test]
fn a_file_whose_check_stops_in_another_says_so() {
    let mut editor = with_files(["fn f = bad + typo;", "fn bad = 1;"]);
    assert_eq!(
        editor.diagnostics()[A],
        [format!("0:0-0:0 this file is not fully checked, because of an error in {B}")]
    );
    assert_eq!(editor.diagnostics()[B], ["0:0-0:11 a bad name"]);
}
