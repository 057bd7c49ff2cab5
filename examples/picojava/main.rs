//! Names and types in PicoJava, a small Java with nested classes, inheritance and member access.
//!
//! No symbol table travels through the tree. A use asks its surroundings for a name, and gets a
//! *reference* to the declaration. Types, superclasses and members are then read through that
//! reference, wherever the declaration stands. The syntax and each analysis are aspects.
//!
//! With `--lsp` it is a language server for a folder of `.pj` files.

mod checks;
pub mod editor;
mod inheritance;
mod names;
#[path = "../helpers/runner.rs"]
mod runner;
mod syntax;
mod types;

use checks::{Mistake, Problem};
use names::{Kind, Table};
use picojava::symbols::Decl;
use sdd_runtime::{Code, Error, code, sdd};
use types::Type;

sdd! {
    pub grammar picojava;
    with syntax::syntax, names::names, inheritance::inheritance, types::types, checks::checks, editor::editor;

    start Program, File;
}

pub const SAMPLE: &str = "\
class Shape { boolean visible; Shape next; }
class Circle extends Shape { while (visible) { next = unit; } }
Circle unit;
unit.next.visible = true;
unit = unit.next;
class Egg extends Hen { }
class Hen extends Egg { }
";

/// Lists each declaration with its uses, and then the problems.
pub fn translate(input: &str) -> Result<String, Error> {
    let document = picojava::parse(input)?.document();
    let lines = sdd_runtime::LineIndex::new(input);
    let position = |span: sdd_runtime::Span| lines.position(span.start()).to_string();

    let mut decls = document.all::<Decl>();
    decls.sort_by_key(|&decl| document.at(decl).span().range().start);
    let mut report = String::new();
    for decl in decls {
        let decl = document.at(decl);
        let uses: Vec<_> = decl.uses()?.iter().map(|&used| position(document.at(used).span())).collect();
        let uses = if uses.is_empty() { "never used".into() } else { format!("used at {}", uses.join(", ")) };
        report += &format!("{}: {} is {uses}\n", position(decl.span()), *decl.name()?);
    }
    for Problem(span, mistake) in document.output()?.problems {
        report += &format!("{}: error: {mistake}\n", position(span));
    }
    Ok(report)
}

fn main() -> std::process::ExitCode {
    if std::env::args_os().nth(1).is_some_and(|argument| argument == "--lsp") {
        return editor::server().run();
    }
    runner::run(SAMPLE, translate)
}
