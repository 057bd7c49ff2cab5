//! The control-flow graph as text.

use std::fmt::{self, Display};

use super::{BlockId, Body, Dominators, ENTRY, Exit, Globals};
use crate::tac::{Callee, FunctionId, Label, Names, Op, Program, Scope};

/// Each function's basic blocks, with their predecessors, immediate dominators and dominance frontiers.
pub fn graph_text(program: &Program) -> String {
    let names = Names::new(program);
    let Ok(text) = sections::<std::convert::Infallible>(program, &names, |name, mut body| {
        // The block after a final jump or return is no part of the code.
        if body.blocks.last().is_some_and(|last| last.code.is_empty())
            && body.graph().predecessors.iter().last().is_some_and(<[_]>::is_empty)
        {
            body.blocks.pop();
        }
        let scope = names.scope(&body.function);
        Ok(name.map_or(String::new(), |name| format!("function {name}\n")) + &blocks_text(&body, &scope))
    });
    text
}

/// Joins the text of each function, which gets its name, and of the top-level code.
pub(crate) fn sections<E>(
    program: &Program,
    names: &Names,
    mut section: impl FnMut(Option<&str>, Body) -> Result<String, E>,
) -> Result<String, E> {
    let globals = Globals::new(program);
    let mut text = String::new();
    for (id, function) in
        (0..).map(FunctionId).zip(&program.functions).filter(|(_, function)| function.defined)
    {
        text += &section(Some(names.callee(Callee::Function(id))), Body::new(function.clone(), &globals))?;
        text += "\n";
    }
    Ok(text + &section(None, Body::new(program.top.clone(), &globals))?)
}

fn blocks_text(body: &Body, scope: &Scope) -> String {
    let graph = body.graph();
    let dominators = Dominators::new(&graph);
    let frontiers = dominators.frontiers(&graph, &mut (64 * body.size()));
    let list = |blocks: &[BlockId]| blocks.iter().map(BlockId::to_string).collect::<Vec<_>>().join(" ");
    let mut text = String::new();
    for (id, block) in body.ids().zip(&body.blocks) {
        text += &format!("{id}:");
        if let Some(dominator) = dominators.immediate(id) {
            text += &format!("  // from {}; idom {dominator}", list(&graph.predecessors[id]));
        } else if id != ENTRY {
            text += "  // unreachable";
        }
        if let Some(frontiers) = frontiers.as_ref().filter(|frontiers| !frontiers[id].is_empty()) {
            text += &format!("; frontier {}", list(&frontiers[id]));
        }
        for instr in &block.code {
            scope.text(&instr.op).lines().for_each(|line| text += &format!("\n    {line}"));
        }
        text += &format!("\n    {}\n", exit_text(&block.exit, scope));
    }
    text
}

pub(crate) fn exit_text(exit: &Exit, scope: &Scope) -> String {
    match *exit {
        Exit::Goto(ref edge) => format!("goto {}", edge.to),
        Exit::Branch(test, [ref yes, ref no]) => {
            scope.instruction(&Op::If(test, Label(0)), |_| format!("{} else {}", yes.to, no.to))
        }
        Exit::Return(result) => scope.text(&Op::Return(result)),
    }
}

impl Display for BlockId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            ENTRY => f.write_str("ENTRY"),
            Self(number) => write!(f, "B{number}"),
        }
    }
}
