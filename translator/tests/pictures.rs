//! The stages that are pictures, and `translator explore`.

#![cfg(unix)]

// The engine's tests use the rest of these.
#[allow(dead_code)]
#[path = "../../tests/pictures/browser.rs"]
mod browser;
#[path = "../../tests/common/tools.rs"]
mod tools;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use browser::Browser;
use pretty_assertions::assert_eq;
use serde_json::Value;

const SHORT_CIRCUIT: &str = "if (x < 100 || x > 200 && x != y) x = 0";
const SHARED: &str = "a + a * (b - c) + (b - c) * d";
const LOOP: &str = "while (i < n) { if (i % 2) s = s + i; i = i + 1; }";
const JUMPS: &str = "--only next,B.true,B.false --skip-units";

fn run(folder: &Path, words: &str, more: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_translator"));
    command
        .args(words.split_whitespace())
        .args(more)
        .current_dir(folder)
        .env("NO_COLOR", "1")
        .output()
        .unwrap()
}

#[track_caller]
fn stdout(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn translator(words: &str, text: &str) -> String {
    stdout(run(Path::new("."), words, &["-e", text]))
}

#[track_caller]
fn assert_fails(output: Output, status: i32, message: &str) {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(status) && stderr.contains(message), "{}: {stderr}", output.status);
    assert!(output.stdout.is_empty());
}

/// The values of the chosen attributes, in the order of evaluation.
fn values(flags: &str, text: &str) -> Vec<String> {
    let graph: Value =
        serde_json::from_str(&translator(&format!("emit deps --format json {flags}"), text)).unwrap();
    let mut instances: Vec<_> = graph["instances"].as_array().unwrap().iter().collect();
    instances.sort_by_key(|instance| instance["step"].as_u64());
    instances.iter().map(|instance| instance["value"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn values_read_as_in_the_textbook() {
    assert_eq!(values("--only E.addr", "b * -c + 2"), ["b", "c", "t1", "t2", "2", "t3"]);
    assert_eq!(
        values("--only T.type", "int[2][3] a; const char *p"),
        ["array(2, array(3, int))", "const char"]
    );
    assert_eq!(values("--only B.true", SHORT_CIRCUIT), ["L2", "L2", "L2", "L4", "L2"]);
    assert_eq!(values("--only E.true", "1"), ["none"]);
}

#[test]
fn a_temporary_has_the_name_that_the_code_gives_it() {
    // The step of a `for` is translated before the body, and numbered after it.
    let text =
        "int f(int p) { int q; for (; p; q + 1) p * 2; return q; } int g(int r) { return -r; } f(7) + 1";
    let code = translator("emit tac", text);
    assert!(code.contains("t1 = p * 2") && code.contains("t2 = q + 1"), "{code}");
    assert_eq!(values("--only E.addr", text).join(" "), "p q 1 t2 p 2 t1 q r t1 7 t1 1 t2");
}

/// The numbered list under a dependency graph, with single spaces.
fn steps(flags: &str, text: &str) -> Vec<String> {
    let graph = translator(&format!("emit deps --textbook {flags}"), text);
    let lines = graph.split_once("\n\n").map_or("", |(_, list)| list).lines();
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn the_textbook_view_has_the_attributes_and_edges_of_figure_6_22() {
    assert_eq!(
        steps("--lines 2", "int[2][3] a;\nc + a[i][j];"),
        [
            "1 E.addr = c",
            "2 L.array = a",
            "3 L.type = array(2, array(3, int))",
            "4 E.addr = i",
            "5 L.type = array(3, int) ← 3",
            "6 gen(t1 = i * 12) ← 4, 5",
            "7 L.addr = t1 ← 6",
            "8 L.array = a ← 2",
            "9 E.addr = j",
            "10 L.type = int ← 5",
            "11 gen(t2 = j * 4) ← 9, 10",
            "12 gen(t3 = t1 + t2) ← 7, 11",
            "13 L.addr = t3 ← 12",
            "14 L.array = a ← 8",
            "15 gen(t4 = a[t3]) ← 14, 13, 10",
            "16 E.addr = t4 ← 15",
            "17 gen(t5 = c + t4) ← 1, 16",
            "18 E.addr = t5 ← 17",
        ]
    );
}

#[test]
fn the_textbook_view_of_klein_has_place_and_code() {
    assert_eq!(
        steps("--lang klein", "-n"),
        ["1 E.place = n", "2 E.code = [] ← 1", "3 E.place = t1", "4 E.code = [t1 = minus n] ← 2, 1, 3"]
    );
}

#[test]
fn each_instruction_is_shown_once_as_a_gen() {
    let manual =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/textbook.md")).unwrap();
    let rows = manual.lines().filter(|row| row.contains("`emit ") && !row.contains("--lang"));
    let lines: Vec<_> = rows.map(|row| row.split('\'').nth(1).unwrap().replace("\\|", "|")).collect();
    assert!(lines.len() > 20);
    // Here code is moved, slipped in and thrown away.
    let harder = ["int a[2 + 3]; for (i = 0; i < 5; i++) a[i] = i ? 1.5 : i", "x = a + (a = f(b, 1))"];
    for text in lines.iter().map(String::as_str).chain(harder) {
        let graph: Value =
            serde_json::from_str(&translator("emit deps --textbook --format json", text)).unwrap();
        let names = graph["instances"].as_array().unwrap().iter().map(|each| each["name"].as_str().unwrap());
        assert!(names.clone().count() <= 60, "{text}");
        let mut shown: Vec<_> =
            names.filter_map(|name| name.strip_prefix("gen(")?.strip_suffix(')')).collect();
        let labelled = translator("emit tac", text);
        let lines = labelled.lines().filter(|line| line.starts_with(['L', ' ']) && !line.contains("local "));
        let mut made: Vec<_> = lines
            .map(|line| line.rsplit(':').next().unwrap().trim())
            .filter(|line| !line.is_empty())
            .collect();
        shown.sort_unstable();
        made.sort_unstable();
        assert_eq!(shown, made, "{text}");
    }
}

#[test]
fn the_explorer_opens_in_the_textbook_view_with_the_rest_a_click_away() {
    let page = translator("explore -o -", "x = -a");
    let Some(mut browser) = Browser::start() else { return };
    browser.open("html", &page);
    assert_eq!(browser.texts("#counter"), ["0 / 4"]);
    browser.press("ArrowRight");
    browser.press("ArrowRight");
    assert_eq!(browser.texts(".subject"), ["gen(t1 = minus a)"]);
    assert!(browser.texts(".rule.current")[0].contains(") {\n    Some(op) => {\n        let a"));

    let all =
        format!("0 / {}", translator("emit deps", "x = -a").split_once("\n\n").unwrap().1.lines().count());
    for counter in [all.as_str(), "0 / 4"] {
        browser.click_and_load("label", "All details");
        assert_eq!(browser.texts("#counter"), [counter]);
    }
}

#[test]
fn klein_shows_its_code_as_an_attribute() {
    let text = "function main(n : integer) : integer f(n + 1) function f(m : integer) : integer m";
    let code = values("--lang klein --only Body.code", text);
    assert_eq!(code, ["[t1 = n + 1; param t1; t2 = call f, 1; return t2]", "[return m]"]);
}

#[test]
fn lines_choose_a_subtree() {
    let tree = translator(
        "emit parse-tree --bare --skip-units --lines 2-3",
        "a = 1;\n  // note\n  break_ = 2;\nc = 3;",
    );
    assert!(
        tree.starts_with("S\n") && tree.contains("id break_") && tree.matches("id ").count() == 1,
        "{tree}"
    );
}

#[test]
fn every_sample_is_drawn_in_every_format() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("samples");
    for sample in fs::read_dir(&samples).unwrap() {
        let name = sample.unwrap().file_name().into_string().unwrap();
        for stage in [
            "parse-tree",
            "deps --textbook",
            "deps --only type --skip-units",
            "syntax-tree",
            "dag",
            "cfg",
            "cfg -O",
        ] {
            let emit = |format| stdout(run(&samples, &format!("emit {stage} --format {format}"), &[&name]));
            assert!(emit("dot").starts_with("digraph "), "{stage} of {name}");
            assert!(stage == "parse-tree" || emit("svg").ends_with("</svg>\n"), "{stage} of {name}");
        }
    }
}

#[test]
fn graphviz_takes_each_stage() {
    let text = r#"char *s = "</script> \"&\\"; while (s[i] < 'z') i = i + 1"#;
    for stage in ["parse-tree", "deps --only lexeme,addr", "syntax-tree", "dag", "cfg"] {
        let Some(svg) = tools::graphviz(&translator(&format!("emit {stage} --format dot"), text), "svg")
        else {
            return;
        };
        assert!(svg.contains(if stage == "cfg" { "&lt;" } else { "&lt;/script&gt;" }), "{stage}");
    }
}

#[test]
fn the_dag_shares_what_the_tree_repeats() {
    let count = |stage| {
        let dot = translator(&format!("emit {stage} --format dot"), SHARED);
        (dot.matches("label=").count(), dot.matches(" -> ").count())
    };
    assert_eq!([count("syntax-tree"), count("dag")], [(13, 12), (9, 10)]);
}

#[test]
fn the_manual_shows_what_is_drawn_and_nothing_overlaps() {
    let svg = |stage: &str, text| translator(&format!("emit {stage} --format svg"), text);
    let shown = [
        ("short-circuit.svg", svg("parse-tree --textbook", SHORT_CIRCUIT)),
        ("dag.svg", svg("dag", SHARED)),
        ("flow-graph.svg", svg("cfg --fall-through", LOOP)),
    ];
    shown.iter().for_each(|(file, svg)| tools::assert_manual_shows(file, svg));
    let others = [
        svg(&format!("deps {JUMPS}"), SHORT_CIRCUIT),
        svg("cfg", SHORT_CIRCUIT),
        svg("deps", "-a"),
        svg("deps --textbook", LOOP),
    ];
    let Some(mut browser) = Browser::start() else { return };
    shown.iter().map(|(_, svg)| svg).chain(&others).for_each(|svg| browser.assert_nothing_overlaps(svg));
    others.iter().for_each(|svg| browser.assert_fits_any_font(svg));
}

#[test]
fn the_explorer_links_code_and_assembly_to_the_source() {
    let page = translator("explore -o -", "x = a * b;\ny = x - 7;");
    let Some(mut browser) = Browser::start() else { return };
    browser.open("html", &page);
    assert_eq!(browser.texts("#texts h2"), ["Source", "Three-address code", "Assembly"]);

    browser.click(".line", "t2 = x - 7");
    assert_eq!([browser.highlighted("current"), browser.highlighted("near")], [["-"], ["y = x - 7;"]]);
    assert!(browser.texts(".line.near").iter().any(|line| line.trim() == "y = t2"));

    browser.select_source("a * b");
    let marked = browser.texts(".line.current");
    assert!(marked[0].trim() == "t1 = a * b" && marked[1].contains("MUL"), "{marked:?}");
    browser.click(".link", "E.addr");
    assert_eq!(browser.texts("#value"), ["t1"]);
}

#[test]
fn explore_writes_one_file_and_never_over_the_program() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("p.dragon"), "output(1);").unwrap();
    assert_eq!(run(folder, "explore p.dragon", &[]).stderr, b"wrote p.html\n");
    let page = fs::read_to_string(folder.join("p.html")).unwrap();
    assert_eq!(page, stdout(run(folder, "explore p.dragon -o -", &[])));

    assert_fails(run(folder, "explore p.dragon -o ./p.dragon", &[]), 2, "is the program");
    assert_fails(run(folder, "explore p.dragon -o missing/p.html", &[]), 1, "cannot write missing/p.html");
    assert_fails(run(folder, "explore -o p.html -e 1+", &[]), 1, "expected an expression");
    assert_eq!(fs::read_to_string(folder.join("p.html")).unwrap(), page);
    assert_eq!(fs::read_dir(folder).unwrap().count(), 2);
}

#[test]
fn wrong_calls_are_explained() {
    for (words, message) in [
        ("emit deps --only adr", "no attribute `adr`; it has addr, "),
        ("emit deps --textbook --only addr", "cannot be used with"),
        ("emit deps --lines 4", "has no text in the lines"),
        ("emit deps --lines 3-2", "ascending range"),
        ("emit deps --positions 1", "no --positions"),
        ("emit deps --lang tac", "three-address code has no parse tree"),
        ("emit dag --skip-units", "are for parse-tree and deps"),
        ("emit quads --format svg", "only as text or json"),
        ("emit cost --format dot", "only as text or json"),
        ("emit cfg --format json", "only as text, dot or svg"),
        ("explore -o - --lang asm", "assembly"),
    ] {
        assert_fails(run(Path::new("."), words, &["-e", "x = 1"]), 2, message);
    }
}

#[test]
fn a_picture_that_is_too_large_says_how_to_narrow_it() {
    let folder = tempfile::tempdir().unwrap();
    for (statements, words, message) in [
        (
            200,
            "emit deps --format svg",
            "more than 5000 labels; draw a smaller part of the input, with --lines",
        ),
        (2000, "emit syntax-tree --format svg", "or use --format dot"),
        (25_000, "explore", "at most 100000 tokens"),
    ] {
        fs::write(folder.path().join("long.dragon"), format!("int x;\n{}", "x = 1;\n".repeat(statements)))
            .unwrap();
        assert_fails(run(folder.path(), words, &["long.dragon"]), 1, message);
    }
}

#[test]
fn the_manual_shows_what_its_commands_print() {
    let folder = tempfile::tempdir().unwrap();
    let manual =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/pictures.md")).unwrap();
    let blocks = manual.split("```console").skip(1).map(|block| block.split_once("\n```").unwrap().0);
    let examples: Vec<_> = blocks.flat_map(|block| block.split("\n$ translator ").skip(1)).collect();
    assert!(!examples.is_empty());
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap_or((example, ""));
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("\"$0\" {line}"), env!("CARGO_BIN_EXE_translator")]).current_dir(&folder);
        assert_eq!(stdout(shell.output().unwrap()).trim_end(), shown.trim_end(), "{line}");
    }
}
