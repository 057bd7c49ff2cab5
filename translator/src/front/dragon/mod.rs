//! The front end of the Dragon language.
//!
//! The translation is the definition in [`rules`]. The modules beside it hold what the textbook
//! also keeps outside its rules: types, symbol tables, and the emitting of instructions.

mod calls;
mod checks;
mod context;
mod drawing;
mod emitter;
mod formats;
mod functions;
mod headers;
mod initialisers;
mod jumps;
mod left_out;
mod linking;
mod literals;
mod lookup;
mod parsing;
mod places;
mod preprocess;
mod rules;
mod scopes;
mod spelling;
mod stdio;
mod storage;
mod symbols;
mod textbook;
mod tree;
mod types;
mod typing;
mod values;

use context::Context;
pub use drawing::draw;
pub use literals::constant;
use preprocess::Preprocessed;
pub use preprocess::preprocess;
pub use rules::dragon::tokens;
use rustc_hash::FxHashSet;
pub use tree::syntax_tree;

use super::{Checked, Options, messages};
use crate::forms::Table;
use crate::source::{Diagnostic, Source};
use crate::tac::Program;

pub fn translate(source: &Source, options: Options) -> Checked<Program> {
    let input = preprocess(source);
    let mut program = evaluate(source, &input, options, |mut cx| {
        let top = cx.finish_top().function;
        cx.link(top)
    })?;
    input.locate_code(&mut program);
    Ok(program)
}

pub fn symbols(source: &Source, options: Options) -> Checked<Table> {
    evaluate(source, &preprocess(source), options, |cx| cx.symbol_table())
}

/// Runs the rules, and if the program is valid, takes a result from what they have left.
fn evaluate<T>(
    original: &Source,
    input: &Preprocessed,
    options: Options,
    result: impl FnOnce(Context) -> T,
) -> Checked<T> {
    let source = &*input.source;
    let text = parsing::completed(source, options);
    let parsed = rules::dragon::recover(&text);
    let mut errors = parsing::errors(&text, &parsed.errors);
    let mut cx = Context::new(source, options, FxHashSet::default());
    if let Some(tree) = &parsed.tree {
        if options.column_major {
            // A first run finds the arrays whose layout the program could see.
            errors += tree.eval(&mut cx).err().map(messages::failure).unwrap_or_default();
            cx = Context::new(source, options, cx.row_major);
        }
        errors += tree.eval(&mut cx).map_or_else(messages::failure, |output| output.errors);
    }
    let lacking = if parsed.errors.is_empty() { Vec::new() } else { left_out::find(&text) };
    let locate = |error: Diagnostic| input.locate_error(error);
    let lacking = input.errors.iter().cloned().chain(lacking.into_iter().map(locate)).collect();
    let errors = left_out::report(original.text(), lacking, errors.into_iter().map(locate));
    messages::unless(errors, || result(cx))
}
