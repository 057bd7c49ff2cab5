//! The annotated tree of a program, with the names that its three-address code has.

use std::fmt::Write;

use sdd_runtime::{Annotated, Instance};

use super::definition::{self, Value, symbols};
use super::emitter::Emitter;
use super::line;
use super::textbook::Textbook;
use crate::front::Options;
use crate::front::views::Views;
use crate::source::Source;
use crate::tac::legend::{Legend, entry_at};
use crate::tac::{Function, Names, Program, Var};

/// There is no drawing of an invalid program.
pub fn draw<T>(source: &Source, options: Options, take: impl FnOnce(Views) -> T) -> Option<T> {
    let text = source.text();
    if !line::is_line(text, options) {
        let tree = definition::parse(text).ok()?;
        return Some(draw_annotated(&*tree.annotate(&mut Emitter::default()).ok()?, Vec::new(), take));
    }
    let (tree, env) = (definition::from::Line::parse(text).ok()?, line::environment(text));
    let called = env.functions.declarations();
    Some(draw_annotated(&*tree.annotate(&mut Emitter::for_line(env)).ok()?, called, take))
}

/// `functions` are those without a body.
fn draw_annotated<T>(
    annotated: &Annotated<Value>,
    mut functions: Vec<Function>,
    take: impl FnOnce(Views) -> T,
) -> T {
    let function_of =
        |node| symbols::Line::function(node).or(symbols::Def::function(node).and_then(Option::as_ref));
    let definitions = annotated.nodes().filter_map(|node| Some((node.span(), function_of(node)?.clone())));
    let (spans, bodies): (Vec<_>, Vec<_>) = definitions.unzip();
    functions.extend(bodies);
    let program = Program { functions, ..Program::default() };
    let names = Names::new(&program);
    let naming = program.functions.iter().filter(|function| function.defined).map(|function| {
        let scope = names.scope(function);
        let locals = function.local_ids().map(|id| scope.var(Var::Local(id)).to_owned()).collect();
        (Legend { locals, ..Legend::default() }, scope)
    });
    let functions: Vec<_> = spans.into_iter().zip(naming).collect();

    let codes =
        [symbols::Body::code, symbols::E::code, symbols::V::code, symbols::B::code, symbols::Actuals::code];
    let write = |instance: Instance<Value>, out: &mut dyn Write| {
        let Some((legend, scope)) = entry_at(&functions, instance.applied_at().span()) else {
            return write!(out, "{:?}", instance.value());
        };
        let code = codes.iter().find_map(|code| code(instance.node())).filter(|_| instance.name() == "code");
        let Some(code) = code else { return legend.lend(|| write!(out, "{:?}", instance.value())) };
        out.write_char('[')?;
        for (place, instr) in code.iter().enumerate() {
            write!(
                out,
                "{}{}",
                if place == 0 { "" } else { "; " },
                scope.text(&instr.op).replace('\n', "; ")
            )?;
        }
        out.write_char(']')
    };
    take(Views { textbook: annotated.draw_summary(Textbook(write)), whole: annotated.draw_with(write) })
}
