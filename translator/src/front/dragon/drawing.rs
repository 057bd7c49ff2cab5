//! The annotated tree of a program, with the names that its three-address code has.

use std::fmt::{self, Debug, Formatter};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::context::Context;
use super::emitter::Addr;
use super::textbook::{Legends, Textbook};
use super::{parsing, rules};
use crate::front::Options;
use crate::front::views::Views;
use crate::source::Source;
use crate::tac::legend::Legend;
use crate::tac::{Function, GlobalId, LocalId, Names, Pos, Var};

/// Takes a program after the preprocessor. There is no drawing of an invalid one.
pub fn draw<T>(source: &Source, options: Options, take: impl FnOnce(Views) -> T) -> Option<T> {
    let text = parsing::completed(source, options);
    let tree = rules::dragon::parse(&text).ok()?;
    let mut cx = Context::new(source, options, FxHashSet::default());
    if options.column_major {
        tree.eval(&mut cx).ok()?;
        cx = Context::new(source, options, cx.row_major);
    }
    // An instruction keeps its position wherever it is moved, so that can say which rule made it.
    let annotated = tree.annotate_with(&mut cx, |cx, step| cx.out.pinned = Some(Pos(step as u32))).ok()?;

    let types = cx.types.expressions().collect();
    let bodies = cx.functions.iter_mut().enumerate().filter_map(|(index, function)| {
        function.body.as_mut().map(|(name, body)| (*name, index, body.renamed.take()))
    });
    let mut bodies: Vec<_> = bodies.collect();
    bodies.sort_by_key(|&(name, ..)| name);
    let top = cx.finish_top();
    let program = cx.link(top.function);

    let names = Names::new(&program);
    let outside = names.scope(&program.top);
    let globals = (0..program.globals.len() as u32).map(|id| outside.var(Var::Global(GlobalId(id))).into());
    let shared = Legend { types, globals: globals.collect(), locals: Rc::default() };
    let legend =
        |function, renamed| Legend { locals: local_names(function, renamed, &names), ..shared.clone() };
    let definitions = annotated
        .nodes()
        .filter(|node| node.symbol() == "D" && node.children().any(|child| child.symbol() == "Head"));
    let functions = definitions.zip(&bodies).map(|(node, (_, index, renamed))| {
        (node.span(), legend(&program.functions[*index], renamed.as_deref()))
    });
    let legends =
        Legends { functions: functions.collect(), top: legend(&program.top, top.renamed.as_deref()) };

    let written = bodies.iter().map(|&(_, index, _)| &program.functions[index]).chain([&program.top]);
    Some(take(Views {
        textbook: annotated.draw_summary(Textbook::new(&annotated, &legends, &names, written)),
        whole: annotated
            .draw_with(|instance, out| legends.write(instance.applied_at().span(), instance.value(), out)),
    }))
}

/// By the numbers that the rules used, the names that the locals have in the finished function.
fn local_names(function: &Function, renamed: Option<&[Option<LocalId>]>, names: &Names) -> Rc<[String]> {
    let scope = names.scope(function);
    let ids = renamed.map_or_else(|| function.local_ids().map(Some).collect(), <[_]>::to_vec);
    ids.into_iter().map(|id| id.map_or("(unused)", |id| scope.var(Var::Local(id))).to_owned()).collect()
}

impl Debug for Addr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self.operand {
            Some(operand) => operand.fmt(f),
            None => f.write_str("none"),
        }
    }
}
