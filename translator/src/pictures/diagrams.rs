//! The syntax tree, the DAG and the flow graph as diagrams.

use std::convert::Infallible;

use sdd_runtime::draw::Diagram;

use crate::flow::{Body, ENTRY, Exit, exit_text, sections};
use crate::forms::{Cell, SyntaxTree, Table};
use crate::tac::{Names, Program, Scope};

/// The syntax tree, with operators inside and names and constants at the leaves.
pub fn syntax_tree(tree: &SyntaxTree) -> Diagram {
    numbered_nodes(&tree.table())
}

/// The syntax tree in which a common subexpression is one node with several parents.
pub fn dag(tree: &SyntaxTree) -> Diagram {
    numbered_nodes(&tree.dag())
}

/// Each row is a node, numbered from 1 and after its children.
fn numbered_nodes(table: &Table) -> Diagram {
    let (mut diagram, mut vertices) = (Diagram::new(), Vec::new());
    for row in table.rows() {
        let ([_, _, Cell::Text(label), Cell::Numbers(children)]
        | [_, Cell::Text(label), _, Cell::Numbers(children)]) = row
        else {
            unreachable!("a node's row has its number, operator, text and children")
        };
        let vertex = diagram.label(label);
        children.iter().for_each(|&child| diagram.edge(vertex, vertices[child as usize - 1]));
        vertices.push(vertex);
    }
    diagram
}

/// The basic blocks of each function and of the top-level code, side by side.
pub fn flow_graph(program: &Program) -> Diagram {
    let (mut diagram, names) = (Diagram::new(), Names::new(program));
    let Ok(_) = sections::<Infallible>(program, &names, |function, body| {
        add_body(&mut diagram, function, &body, &names.scope(&body.function));
        Ok(String::new())
    });
    diagram
}

fn add_body(diagram: &mut Diagram, function: Option<&str>, body: &Body, scope: &Scope) {
    let is_entered = |block| body.ids().any(|from| body.successors(from).any(|to| to == block));
    let mut vertices = Vec::new();
    for (id, block) in body.ids().zip(&body.blocks) {
        // The block after a final jump or return is no part of the code.
        let is_last = vertices.len() + 1 == body.blocks.len();
        if is_last && id != ENTRY && block.code.is_empty() && !is_entered(id) {
            break;
        }
        let mut code: Vec<_> = block.code.iter().map(|instr| scope.text(&instr.op)).collect();
        // The arrow says where a plain jump goes.
        if !matches!(block.exit, Exit::Goto(_)) || (code.is_empty() && id != ENTRY) {
            code.push(exit_text(&block.exit, scope));
        }
        let heading =
            function.filter(|_| id == ENTRY).map_or(id.to_string(), |name| format!("{id} of {name}"));
        vertices.push(diagram.block(&heading, code.iter().flat_map(|text| text.lines())));
    }
    for (id, &vertex) in body.ids().zip(&vertices) {
        body.successors(id).for_each(|next| diagram.edge(vertex, vertices[next.0 as usize]));
    }
}
