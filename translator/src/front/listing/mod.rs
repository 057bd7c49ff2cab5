//! The reader of three-address code: what `emit tac` prints, and listings typed from a textbook.

mod convert;
mod infer;
mod name;
mod reader;
mod refusals;
mod reuse;
mod syntax;
mod unit;
mod verify;

use reader::Reader;
use syntax::listing;
pub use syntax::listing::tokens;

use super::{Checked, Errors, Options, messages};
use crate::source::{Diagnostic, Source};
use crate::tac::Program;

/// The program, and its warnings.
pub fn translate(source: &Source, options: Options) -> Checked<(Program, Vec<Diagnostic>)> {
    let text = source.text();
    let parsed = listing::recover(text);
    let mut errors = if parsed.errors.is_empty() { Errors::new() } else { refusals::errors(text) };
    let mut reader = Reader::default();
    if let Some(tree) = parsed.tree {
        errors += tree.eval(&mut reader).map_or_else(messages::failure, |output| output.errors);
    }
    // A broken line may have been any label or declaration, so nothing is known to be missing.
    let broken = reader.broken;
    let (program, late) = reader.finish(options.fragment);
    let (mut warnings, late): (Vec<_>, Vec<_>) = late.into_iter().partition(Diagnostic::is_warning);
    warnings.sort_by_key(|warning| warning.span().start);
    errors.extend(late.into_iter().filter(|_| !broken));
    messages::unless(errors, || (program, warnings))
}
