//! `sdd!` in rust-analyzer. Loading takes most of the time, so one test asks all the questions.

mod analyzer;
#[path = "../lsp_client/mod.rs"]
mod lsp_client;
mod package;
#[path = "sample/lib.rs"]
pub mod sample;
#[allow(dead_code)]
#[path = "../common/tools.rs"]
mod tools;

use analyzer::Analyzer;

const GRAMMARS: &str = "lib.rs";
const ASPECT: &str = "sizes.rs";
const ALONE: &str = "alone.rs";

/// A file, the text to replace, what is typed there, and a name that must be offered.
const COMPLETIONS: &[(&str, &str, &str, &str)] = &[
    (GRAMMARS, "Item.rate }", "Item.| }", "rate"),
    (GRAMMARS, "Item.rate }", "Item.co| }", "count_in"),
    (GRAMMARS, "Item.rate }", "Item.| }", "label"),
    (GRAMMARS, "Item.rate }", "num.| }", "lexeme"),
    (GRAMMARS, "Item.rate }", "Item.price.| }", "plus"),
    (GRAMMARS, "Item.rate }", "Item.price.ce| }", "cents"),
    (GRAMMARS, "Item.rate }", "Item.type.| }", "pow"),
    (GRAMMARS, "Item.rate }", "ce| }", "cents"),
    (GRAMMARS, "Item.count_in + 1;", "Mon|", "Money"),
    (GRAMMARS, "Item.count_in + 1;", "Money::|;", "default"),
    (GRAMMARS, "Item.count_in + 1;", "vec![Item.ra|];", "rate"),
    (GRAMMARS, "Item.count_out = Item.count_in + 1;", "Item.|", "count_out"),
    (GRAMMARS, "Item.count_out =", "Item.| =", "count_out"),
    (GRAMMARS, "Item.count_out =", "journal.|\n Item.count_out =", "lines"),
    (GRAMMARS, "let cents: i64", "let cents: Mon|", "Money"),
    (GRAMMARS, "items.count_in = 0", "items.| = 0", "count_in"),
    (GRAMMARS, "items.price.iter()", "items.price.|", "first"),
    (GRAMMARS, "sum.plus(price)", "price.|", "plus"),
    (GRAMMARS, "\"twice\" Item1", "\"twice\" Item1 Bi|", "Bill"),
    (GRAMMARS, "syn price: Money", "syn price: Mon|", "Money"),
    (GRAMMARS, "decl->name ==", "decl->| ==", "name"),
    (GRAMMARS, "decl->name ==", "decl->name.| ==", "len"),
    (GRAMMARS, "== wanted", "== wanted.|", "as_str"),
    (GRAMMARS, "Decl->uses.len()", "Decl->us|", "uses"),
    (GRAMMARS, "Use.decl->name.map_or", "Use.decl->name.|map_or", "is_some"),
    (GRAMMARS, "Use.decl->uses +=", "Use.decl->| +=", "uses"),
    (GRAMMARS, "Use.lookup(id.lexeme.into())", "Use.|", "lookup"),
    (GRAMMARS, "b.use_name(\"it\")", "b.|", "use_name"),
    (GRAMMARS, "N1.depth.0", "N1.|", "depth"),
    (GRAMMARS, "output.price.plus", "output.price.|", "plus"),
    (GRAMMARS, "size as i64", "size.|", "pow"),
    (ASPECT, "Item.label.len()", "Item.la|", "label"),
    (ASPECT, "Item.label.len()", "Item.label.|", "len"),
    (ASPECT, "Item.label.len()", "Item.price.|", "plus"),
    (ASPECT, "Item.label.len()", "Mon|", "Money"),
    (ASPECT, "journal.lines", "journal.|", "lines"),
    (ASPECT, "items.label", "items.|", "price"),
    (ASPECT, "refined.plus", "refined.|", "plus"),
    (ALONE, "num.lexeme", "Item.note.|", "len"),
    (ALONE, "num.lexeme", "Mon|", "Money"),
];

const HOVERS: &[(&str, &str, &[&str])] = &[
    (GRAMMARS, "Item1.pri|ce).fold", &["price: Money", "What it costs."]),
    (GRAMMARS, "items.pri|ce", &["price: Vec<Money", "What it costs."]),
    (GRAMMARS, "decl->na|me ==", &["name: String", "As it is declared."]),
    (GRAMMARS, "\"twice\" It|em1", &["One line of a bill.", "Item -> \"twice\" Item1"]),
    (GRAMMARS, "output.pri|ce", &["price: Money", "What it costs."]),
    (ASPECT, "Item.la|bel.len", &["label: String", "What the till prints."]),
    (ASPECT, "Item.label.l|en", &["fn len"]),
];

/// Where a place leads: the start of that line.
const DEFINITIONS: &[(&str, &str, &str)] = &[
    (GRAMMARS, "Item1.pri|ce).fold", "syn price"),
    (GRAMMARS, "Item.count_|in + 1", "chain count"),
    (GRAMMARS, "num.v|al", "token num"),
    (GRAMMARS, "= Use.look|up(id", "#[copy] inh lookup"),
    (GRAMMARS, "cen|ts.abs", "let cents"),
    (GRAMMARS, "\"twice\" It|em1", "Item::Plain ->"),
    (GRAMMARS, "It|em1.price).fold", "Item::Plain ->"),
    (GRAMMARS, "output.pri|ce", "syn price"),
    (ASPECT, "items.lab|el", "syn label"),
    (ASPECT, "Item.pri|ce", "syn price"),
];

#[test]
fn the_sample_is_right() {
    assert_eq!(sample::total("1 twice 2").cents, 412);
    assert_eq!(sample::scopes::run("let it .").unwrap().length, 3);
    assert_eq!(sample::nested(), 1);
}

#[test]
fn rust_analyzer_completes_explains_and_finds() {
    let Some(program) = analyzer::find() else { return tools::skip("rust-analyzer > 1.88") };
    let texts =
        [include_str!("sample/lib.rs"), include_str!("sample/sizes.rs"), include_str!("sample/alone.rs")];
    let files = [GRAMMARS, ASPECT, ALONE];
    let folder = package::create("sample", &Vec::from_iter(files.into_iter().zip(texts)));
    let root = folder.path().canonicalize().unwrap();

    let (mut analyzer, mut faults) =
        (Analyzer::start(&program, &root, package::target(), &files), Vec::new());
    for file in files {
        faults.extend(analyzer.complaints(file).iter().map(|complaint| format!("{file} at {complaint}")));
    }
    for &(file, marked, wanted) in HOVERS {
        let shown = analyzer.hover(file, marked);
        // The first line is the path of a module.
        let has_our_names = shown.trim().lines().skip(1).any(|line| line.contains("__"));
        if has_our_names || !wanted.iter().all(|part| shown.contains(part)) {
            faults.push(format!("hover at `{marked}`: {shown}"));
        }
    }
    for &(file, marked, wanted) in DEFINITIONS {
        let lines = analyzer.definitions(file, marked);
        if !lines.iter().any(|line| line.starts_with(wanted)) {
            faults.push(format!("definition at `{marked}`: {lines:?}"));
        }
    }
    for &(file, old, marked, wanted) in COMPLETIONS {
        let names = analyzer.completions(file, old, marked);
        if !names.iter().any(|name| name == wanted) {
            faults.push(format!("no `{wanted}` at `{marked}`, among {names:?}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
