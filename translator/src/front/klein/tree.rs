//! A second definition over the same productions, which builds the syntax tree.

use std::ops::Add;

use sdd_runtime::{Code, code, sdd};

use super::comment;
use super::line::is_line;
use crate::forms::{Builder, Kind, NodeId, SyntaxTree};
use crate::front::Options;
use crate::source::Source;

pub fn syntax_tree(source: &Source, options: Options) -> Option<SyntaxTree> {
    let mut builder = Builder::new(source.text());
    let roots = match is_line(source.text(), options) {
        true => code![klein::from::Line::run(source.text(), &mut builder).ok()?.node],
        false => klein::run(source.text(), &mut builder).ok()?.nodes,
    };
    Some(builder.finish(roots))
}

sdd! {
    grammar klein;
    with super::syntax::syntax;

    context cx: Builder<'src>;

    #[copy]
    syn node: NodeId for Line, E, V, B;
    #[fold(Code::new(), Code::add)]
    syn nodes: Code<NodeId> for P, Def, Formals, Formal, Body, Actuals;

    Def::Function {
        let name: NodeId = cx.leaf(Kind::Word, id.lexeme);
        let body: NodeId = cx.node(Kind::Block, "block", Body.nodes);
        Def.nodes = code![cx.node(Kind::Function, "function", code![name, Formals.nodes, body])];
    }
    Formal -> id ":" type_name { Formal.nodes = code![cx.leaf(Kind::Parameter, id.lexeme)]; }
    Body::Print  { Body.nodes = code![cx.node(Kind::Choice, "print", [E.node]), Body1.nodes]; }
    Body::Result { Body.nodes = code![E.node]; }

    E::If { E.node = cx.node(Kind::Choice, "if-else", [E1.node, E2.node, E3.node]); }

    V::Binary { V.node = cx.node(Kind::Operator, op.lexeme, [E1.node, E2.node]); }
    V::Minus  { V.node = cx.node(Kind::Operator, "minus", [E.node]); }
    V::Call {
        let name: NodeId = cx.leaf(Kind::Word, id.lexeme);
        V.node = cx.node(Kind::Call, "call", code![name, Actuals.nodes]);
    }
    V::Name   { V.node = cx.leaf(Kind::Name, id.lexeme); }
    V::Number { V.node = cx.leaf(Kind::Constant, num.lexeme); }
    V::Truth  { V.node = cx.leaf(Kind::Constant, truth.lexeme); }

    B::Or      { B.node = cx.node(Kind::Choice, "or", [E1.node, E2.node]); }
    B::And     { B.node = cx.node(Kind::Choice, "and", [E1.node, E2.node]); }
    B::Not     { B.node = cx.node(Kind::Operator, "not", [E.node]); }
    B::Compare { B.node = cx.node(Kind::Operator, rel.lexeme, [E1.node, E2.node]); }

    Actuals -> E % "," { Actuals.nodes = E.node.into(); }
}
