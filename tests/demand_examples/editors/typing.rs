//! Random typing, against a server that loads the same texts afresh.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::Language;
use sdd_runtime::lsp::Server;
use serde_json::{Value, json};

use super::typist::Typist;
use super::{Editor, oberon, picojava};
use crate::picojava::programs::{realistic, tangled};

/// In UTF-16. No text here has a CR.
fn position(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..offset];
    (before.matches('\n').count(), before.rsplit('\n').next().unwrap().encode_utf16().count())
}

fn types_as_a_fresh_load<L: Language>(
    server: fn() -> Server<L>,
    mut texts: Vec<String>,
    seed: u64,
    words: &'static [&'static str],
) {
    let uri = |file: usize| format!("untitled:{file}");
    let load = |texts: &[String]| {
        let mut editor = Editor::start(server, json!({}));
        texts.iter().enumerate().rev().for_each(|(file, text)| drop(editor.open(&uri(file), text)));
        editor
    };
    let (mut editor, mut rng) = (load(&texts), Rng::with_seed(seed));
    let mut typists: Vec<_> = texts.iter().map(|_| Typist::new(rng.u64(..), words)).collect();
    for key in 0..KEYS {
        let file = rng.usize(..texts.len());
        let (range, new) = typists[file].edit(&texts[file]);
        editor.change(&uri(file), [range.start, range.end].map(|at| position(&texts[file], at)), &new);
        texts[file].replace_range(range, &new);

        let mut fresh = load(&texts);
        assert_eq!(editor.diagnostics(), fresh.diagnostics(), "seed {seed}, key {key}: {texts:#?}");
        let file = rng.usize(..texts.len());
        let at = position(
            &texts[file],
            rng.choice(texts[file].char_indices().collect::<Vec<_>>()).map_or(0, |own| own.0),
        );
        for method in ["references", "documentSymbol", "hover"] {
            let [ours, expected]: [Value; 2] =
                [&mut editor, &mut fresh].map(|editor| editor.ask(method, &uri(file), at));
            assert_eq!(ours, expected, "seed {seed}, key {key}, {method} in {file} at {at:?}: {texts:#?}");
        }
        // It changes the text for a moment.
        editor.ask("completion", &uri(file), at);
    }
}
const KEYS: usize = 50;
const SEEDS: u64 = 2;

#[test]
fn in_picojava_files() {
    const WORDS: &[&str] = &[
        "a",
        "b",
        "c",
        "😀",
        "\n",
        "{",
        "}",
        ";",
        ".",
        "=",
        "class",
        "extends a",
        "boolean d;",
        "class e {}",
        "a = b;",
        "Class1",
    ];
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        // So many uses of one name make the edits take their way around it.
        let popular = "while (a) { a = b; }\n".repeat(40);
        let texts = vec![
            tangled(&mut rng, 2),
            tangled(&mut rng, 2),
            tangled(&mut rng, 1),
            popular,
            realistic(&mut rng, 2),
        ];
        types_as_a_fresh_load(picojava, texts, seed, WORDS);
    }
}

#[test]
fn in_oberon_files() {
    const WORDS: &[&str] = &[
        "i",
        "k",
        "1",
        "é",
        "\n",
        ";",
        ":=",
        "(",
        ")",
        "(*",
        "*)",
        ".",
        ",",
        "END",
        "BEGIN",
        "VAR",
        "IF i THEN",
        "n := 1;",
        "PROCEDURE q;",
    ];
    for seed in 0..SEEDS {
        let texts = [crate::oberon::NESTED, include_str!("../../../examples/oberon/inventory.ob")];
        types_as_a_fresh_load(oberon, texts.map(String::from).into(), seed, WORDS);
    }
}
