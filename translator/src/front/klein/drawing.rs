//! The annotated tree of a program, with the names that its three-address code has.

use sdd_runtime::draw::Drawing;

use super::definition::{self, symbols};
use super::emitter::Emitter;
use crate::pictures::legend::{Legend, entry_at};
use crate::source::Source;
use crate::tac::{Names, Program, Var};

/// There is no drawing of an invalid program.
pub fn draw<T>(source: &Source, take: impl FnOnce(Drawing) -> T) -> Option<T> {
    let tree = definition::parse(source.text()).ok()?;
    let annotated = tree.annotate(&mut Emitter::default()).ok()?;
    let definitions =
        annotated.nodes().filter_map(|node| Some((node.span(), symbols::Def::function(node)?.clone()?)));
    let (spans, functions): (Vec<_>, _) = definitions.unzip();
    let program = Program { functions, ..Program::default() };
    let names = Names::new(&program);
    let naming = program.functions.iter().map(|function| {
        let scope = names.scope(function);
        let locals = function.local_ids().map(|id| scope.var(Var::Local(id)).to_owned()).collect();
        (Legend { locals, ..Legend::default() }, scope)
    });
    let functions: Vec<_> = spans.into_iter().zip(naming).collect();

    let codes =
        [symbols::Body::code, symbols::E::code, symbols::V::code, symbols::B::code, symbols::Actuals::code];
    Some(take(annotated.draw_with(|instance, out| {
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
    })))
}
