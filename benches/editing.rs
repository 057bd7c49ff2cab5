//! From a key to its diagnostics, through the protocol, beside loading the same files. An argument
//! chooses rows. `memory` gives that after many keys, beside a fresh load's, and takes minutes.

#[path = "../tests/lsp_client/editor.rs"]
mod editor;
#[allow(dead_code)]
mod harness;
#[path = "../tests/lsp_client/mod.rs"]
mod lsp_client;
#[allow(dead_code)]
#[path = "../examples/oberon/main.rs"]
mod oberon;
#[allow(dead_code)]
#[path = "../examples/picojava/main.rs"]
mod picojava;
#[allow(dead_code)]
#[path = "../tests/demand_examples/picojava/programs.rs"]
mod programs;

use std::time::Duration;

use editor::Editor;
use fastrand::Rng;
use harness::{is_wanted, time};
use peak_alloc::PeakAlloc;
use serde_json::json;

#[global_allocator]
static MEMORY: PeakAlloc = PeakAlloc;

const KEYS_FOR_MEMORY: usize = 100_000;

/// Where to type, as just after a text, and what. Each character is typed and then taken back. A
/// backspace stands for deleting what is there, and typing it again.
struct Keys(&'static str, &'static str, &'static str);

const BACKSPACE: &str = "\u{8}";

struct Subject<'a> {
    name: &'a str,
    /// Starts a server, and waits until it has checked all.
    load: &'a dyn Fn() -> Editor,
    /// The open file.
    uri: &'a str,
    text: &'a str,
}

fn main() {
    println!(
        "| {:<58} | median (ms) | mean (ms) | load (ms) | load / mean |\n| --- | --- | --- | --- | --- |",
        "keys"
    );
    oberon_rows(
        "Oberon-0",
        &procedures(),
        &[
            Keys("a blank at the top", "MODULE", " "),
            Keys("in a use's name", "t := a250", "x"),
            Keys("in a procedure's name", "PROCEDURE p250", "x"),
            Keys("in a name that all procedures use", "VAR total", "x"),
            Keys("a new statement", "t := a250;", " IF t > 1 THEN t := (t + 1) * 2 END;"),
            Keys("a new global variable", "VAR total: INTEGER;", " more: BOOLEAN;"),
            Keys("deleting a `;`", "t := a250;", BACKSPACE),
            Keys("spoiling a procedure's `END`", "total := total + p250n\nEND", BACKSPACE),
            Keys("opening a comment", "t := a250;", "(*"),
        ],
    );
    oberon_rows(
        "one body",
        &one_body(),
        &[
            Keys("in a use's name", "a + 5000; b", "x"),
            Keys("a new statement", "a + 5000;", " IF a > 1 THEN a := (a + 1) * 2 END;"),
        ],
    );
    picojava_rows(&[
        Keys("in a use's name", "done = false; }\n  }\n  while (", "x"),
        Keys("in a field's name", "boolean flag1400_0", "x"),
        Keys("in a class's name", "class Class1400", "x"),
        Keys("a new statement", "boolean flag1400_0;", " while (flag1400_0) { flag1400_1 = true; }"),
        Keys("a new class", "\n}\n", "class More extends Class7 { } "),
        Keys("deleting a `;`", "boolean flag1400_0;", BACKSPACE),
        Keys("deleting a class's `}`", "\n}", BACKSPACE),
    ]);
}

/// 10,000 lines.
fn procedures() -> String {
    let mut text = String::from(
        "MODULE large;\nCONST size = 10;\nTYPE row = ARRAY size OF RECORD x, y: INTEGER END;\nVAR total: INTEGER;\n",
    );
    text.extend((0..500).map(|n| format!("  a{n}: INTEGER; rows{n}: row;\n")));
    text += "PROCEDURE start(n: INTEGER; VAR r: row); END start;\n";
    for n in 0..500 {
        let earlier = if n == 0 { "start".into() } else { format!("p{}", n * 7 % 499 % n) };
        text += &format!(
            "PROCEDURE p{n}(p{n}n: INTEGER; VAR r: row);
  VAR i, t: INTEGER; done: BOOLEAN;
BEGIN
  t := a{n};
  done := FALSE;
  FOR i := 0 TO size - 1 DO
    r[i].x := r[i].y * 2 + t DIV 3;
    IF (r[i].x > t) & ~done THEN
      t := t + r[i].x MOD 7
    ELSE
      done := t = p{n}n
    END
  END;
  WHILE t > 0 DO t := t - 1 END;
  CASE t OF 0: Write(t) | 1 .. 5: WriteLn ELSE a{n} := t END;
  {earlier}(t + 1, rows{n});
  total := total + p{n}n
END p{n};

"
        );
    }
    text + "BEGIN p499(1, rows0) END large.\n"
}

fn one_body() -> String {
    let statements: String = (0..10_000).map(|n| format!("a := a + {n}; b := a > 0;\n")).collect();
    format!("MODULE flat; VAR a: INTEGER; b: BOOLEAN; BEGIN\n{statements}END flat.")
}

fn oberon_rows(name: &str, text: &str, keys: &[Keys]) {
    let uri = "untitled:large.ob";
    let load = || {
        let mut editor = Editor::start(oberon::editor::server, json!({}));
        assert_eq!(editor.open(uri, text), [""; 0]);
        editor
    };
    rows(&Subject { name, load: &load, uri, text }, keys);
}

/// 100 files of 1,000 lines, whose classes use those of all other files.
fn picojava_rows(keys: &[Keys]) {
    const CLASSES_IN_A_FILE: usize = 27;
    let all = programs::realistic(&mut Rng::with_seed(1), 100 * CLASSES_IN_A_FILE);
    let classes: Vec<_> = all.split_inclusive("\n}\n").collect();
    let (folder, texts) =
        (tempfile::tempdir().unwrap(), Vec::from_iter(classes.chunks(CLASSES_IN_A_FILE).map(<[_]>::concat)));
    for (number, text) in texts.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{number}.pj")), text).unwrap();
    }
    let (root, number) = (format!("file://{}", folder.path().display()), 1400 / CLASSES_IN_A_FILE);
    let (uri, text) = (&format!("{root}/{number}.pj"), &texts[number]);
    let load = || {
        let mut editor = Editor::start(picojava::editor::server, json!({ "rootUri": root }));
        editor.open(uri, text);
        assert!(editor.diagnostics().is_empty());
        editor
    };
    rows(&Subject { name: "PicoJava", load: &load, uri, text }, keys);
}

/// The edits for some keys, which end in the text as it was.
fn edits(text: &str, &Keys(_, after, typed): &Keys) -> Vec<([(usize, usize); 2], String)> {
    let before = &text[..text.find(after).unwrap() + after.len()];
    let (line, column) = (before.matches('\n').count(), before.rsplit('\n').next().unwrap().len());
    let range = |start, end| [(line, start), (line, end)];
    if typed == BACKSPACE {
        return vec![
            (range(column - 1, column), String::new()),
            (range(column - 1, column - 1), before[before.len() - 1..].into()),
        ];
    }
    let typing = (column..).zip(typed.chars()).map(|(at, key)| (range(at, at), key.into()));
    typing.chain((column..column + typed.len()).rev().map(|at| (range(at, at + 1), String::new()))).collect()
}

fn rows(subject: &Subject, all: &[Keys]) {
    let milliseconds = |time: Duration| time.as_secs_f64() * 1000.0;
    let median = |mut times: Vec<Duration>| {
        times.sort();
        milliseconds(times[times.len() / 2])
    };
    for keys in all {
        let job = format!("{}: {}", subject.name, keys.0);
        if !is_wanted(&job) {
            continue;
        }
        // Loads and keys take turns, so that both meet the same state of the machine.
        let (edits, mut loads, mut times) = (edits(subject.text, keys), Vec::new(), Vec::new());
        for _ in 0..3 {
            let mut loaded = None;
            loads.push(time(|| loaded = Some((subject.load)())));
            let mut editor = loaded.unwrap();
            for (range, new) in edits.iter().cycle().take(edits.len() * 60usize.div_ceil(edits.len())) {
                times.push(time(|| {
                    editor.change(subject.uri, *range, new);
                    editor.diagnostics();
                }));
            }
            assert!(editor.diagnostics().is_empty(), "{job}: the text is not as it was");
            editor.exit();
        }
        let (mean, load) = (milliseconds(times.iter().sum()) / times.len() as f64, median(loads));
        println!(
            "| {job:<58} | {:>11.2} | {mean:>9.2} | {load:>9.1} | {:>11.1} |",
            median(times),
            load / mean
        );
    }
    let is_asked_for = std::env::args().any(|argument| argument == "memory");
    if is_asked_for && all.len() > 2 && is_wanted(&format!("{}: memory", subject.name)) {
        memory(subject, all);
    }
}

fn memory(subject: &Subject, all: &[Keys]) {
    let edits: Vec<_> = all.iter().flat_map(|keys| edits(subject.text, keys)).collect();
    let before = MEMORY.current_usage();
    let megabytes = |bytes: usize| (bytes - before) as f64 / 1e6;
    let mut editor = (subject.load)();
    let (fresh, mut most) = (megabytes(MEMORY.current_usage()), 0.0f64);
    for (range, new) in edits.iter().cycle().take(KEYS_FOR_MEMORY) {
        editor.change(subject.uri, *range, new);
        most = most.max(megabytes(MEMORY.current_usage()));
    }
    let last = megabytes(MEMORY.current_usage());
    println!(
        "{}: {fresh:.1} MB after loading, {last:.1} MB after {KEYS_FOR_MEMORY} of these keys, at most {most:.1} MB after any",
        subject.name
    );
    editor.exit();
}
