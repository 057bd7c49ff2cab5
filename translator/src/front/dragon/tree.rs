//! A second definition over the same productions, which builds the syntax tree (section 5.3.1).

use std::ops::Add;

use sdd_runtime::{Code, code, sdd};

use super::{literals, parsing, preprocess};
use crate::forms::{Builder, Kind, NodeId, SyntaxTree};
use crate::front::Options;
use crate::source::Source;

pub fn syntax_tree(source: &Source, options: Options) -> Option<SyntaxTree> {
    let source = preprocess(source).source;
    let text = parsing::completed(&source, options);
    let mut builder = Builder::new(&text);
    let roots = dragon::run(&text, &mut builder).ok()?.nodes;
    Some(builder.finish(roots))
}

sdd! {
    grammar dragon;
    with super::rules::syntax::syntax;

    context cx: Builder<'src>;

    syn node: NodeId for S, Start, Block, Test, E, L, B, Init;
    // It stops at a symbol with one `node`, and at a type, which has no part in the tree.
    #[fold(Code::new(), Code::add)]
    #[allow(gaps)]
    syn nodes: Code<NodeId> for P, Items, D, Declarator, Params, Param, Inits, Args, Arg;
    syn name: &'src str for Name, Head;
    syn params: Code<NodeId> for Head;

    Items -> S Items1 { Items.nodes = code![S.node, Items1.nodes]; }
           | S        { Items.nodes = code![S.node]; }
    Block -> "{" Items? "}" { Block.node = cx.node(Kind::Block, "block", Items.nodes.unwrap_or_default()); }

    D::Function {
        let name: NodeId = cx.leaf(Kind::Word, Head.name);
        let body: NodeId = cx.node(Kind::Block, "block", Items.nodes.unwrap_or_default());
        D.nodes = code![cx.node(Kind::Function, "function", code![name, Head.params, body])];
    }
    Declarator::Variable { Declarator.nodes = code![cx.leaf(Kind::Declaration, Name.name)]; }
    Declarator::Initialised {
        let variable: NodeId = cx.leaf(Kind::Name, Name.name);
        Declarator.nodes = code![cx.leaf(Kind::Declaration, Name.name), cx.node(Kind::Assignment, "=", [variable, Init.node])];
    }
    Name -> Stars id C { Name.name = id.lexeme; }
    Head -> Stars id "(" Params? ")" { Head.name = id.lexeme; Head.params = Params.nodes.unwrap_or_default(); }
    Param -> T Name { Param.nodes = code![cx.leaf(Kind::Parameter, Name.name)]; }

    Init::Value { Init.node = E.node; }
    Init::List  { Init.node = cx.node(Kind::List, "list", Inits.nodes); }
    Init::Empty { Init.node = cx.node(Kind::List, "list", []); }
    Init::Error { Init.node = cx.empty(); }
    Inits -> Inits1 "," Init { Inits.nodes = code![Inits1.nodes, Init.node]; }
           | Init            { Inits.nodes = code![Init.node]; }

    S::Expression { S.node = E.node; }
    S::Empty      { S.node = cx.empty(); }
    S::Block      { S.node = Block.node; }
    S::If         { S.node = cx.node(Kind::Choice, "if", [Test.node, S1.node]); }
    S::IfElse     { S.node = cx.node(Kind::Choice, "if-else", [Test.node, S1.node, S2.node]); }
    S::While      { S.node = cx.node(Kind::Flow, "while", [Test.node, S1.node]); }
    S::Do         { S.node = cx.node(Kind::Flow, "do", [S1.node, Test.node]); }
    S::Repeat     { S.node = cx.node(Kind::Flow, "repeat", [S1.node, Test.node]); }
    S::For {
        let optional: [NodeId; 2] = [Test.node, E.node].map(|node| node.unwrap_or_else(|| cx.empty()));
        S.node = cx.node(Kind::Flow, "for", [Start.node, optional[0], optional[1], S1.node]);
    }
    S::Switch     { S.node = cx.node(Kind::Choice, "switch", [E.node, S1.node]); }
    S::Case       { S.node = cx.node(Kind::Flow, "case", [E.node, S1.node]); }
    S::Default    { S.node = cx.node(Kind::Flow, "default", [S1.node]); }
    S::Labelled   { let name: NodeId = cx.leaf(Kind::Word, id.lexeme); S.node = cx.node(Kind::Flow, "label", [name, S1.node]); }
    S::Goto       { let name: NodeId = cx.leaf(Kind::Word, id.lexeme); S.node = cx.node(Kind::Flow, "goto", [name]); }
    S::Break      { S.node = cx.node(Kind::Flow, "break", []); }
    S::Continue   { S.node = cx.node(Kind::Flow, "continue", []); }
    S::Return     { S.node = cx.node(Kind::Choice, "return", [E.node]); }
    S::ReturnVoid { S.node = cx.node(Kind::Flow, "return-void", []); }
    S::Error      { S.node = cx.empty(); }
    S::ErrorBlock { S.node = Block.node; }
    S::ErrorElse  { S.node = Block.node; }
    Start -> D     { Start.node = cx.node(Kind::Block, "block", D.nodes); }
           | E ";" { Start.node = E.node; }
           | ";"   { Start.node = cx.empty(); }
    Test -> E { Test.node = E.node; }

    E::Binary      { E.node = cx.node(Kind::Operator, op.lexeme, [E1.node, E2.node]); }
    E::Signed      { E.node = cx.node(Kind::Operator, sign_name(sign.lexeme), [E1.node]); }
    E::Cast        { E.node = cx.node(Kind::Operator, cast_name(&cx.text[T.span.to(Stars.span).range()]), [E1.node]); }
    E::Address     { E.node = cx.node(Kind::Address, "address", [E1.node]); }
    E::PreStep     { E.node = cx.node(Kind::Assignment, format!("pre{}", step.lexeme), [E1.node]); }
    E::PostStep    { E.node = cx.node(Kind::Assignment, format!("post{}", step.lexeme), [E1.node]); }
    E::Assign      { E.node = cx.node(Kind::Assignment, "=", [E1.node, E2.node]); }
    E::Update      { E.node = cx.node(Kind::Assignment, update.lexeme, [E1.node, E2.node]); }
    E::Conditional { E.node = cx.node(Kind::Choice, "?:", [E1.node, E2.node, E3.node]); }
    E::Comma       { E.node = cx.node(Kind::Operator, ",", [E1.node, E2.node]); }
    E::Group       { E.node = E1.node; }
    E::Call {
        let name: NodeId = cx.leaf(Kind::Word, id.lexeme);
        E.node = cx.node(Kind::Call, "call", code![name, Args.nodes]);
    }
    E::Constant  { E.node = cx.leaf(Kind::Constant, constant.lexeme); }
    E::Storage   { E.node = L.node; }
    E::Condition { E.node = B.node; }
    Arg -> E { Arg.nodes = code![E.node]; }

    L::Name      { L.node = cx.leaf(Kind::Name, id.lexeme); }
    L::Element   { L.node = cx.node(Kind::Element, "[]", [L1.node, E.node]); }
    L::Subscript { L.node = cx.node(Kind::Element, "[]", [E1.node, E2.node]); }
    L::Field     { let name: NodeId = cx.leaf(Kind::Word, id.lexeme); L.node = cx.node(Kind::Field, ".", [E.node, name]); }
    L::Arrow     { let name: NodeId = cx.leaf(Kind::Word, id.lexeme); L.node = cx.node(Kind::Element, "->", [E.node, name]); }
    L::Deref     { L.node = cx.node(Kind::Element, "deref", [E.node]); }
    L::String    { L.node = cx.leaf(Kind::String, string.lexeme.concat()); }

    B::Or      { B.node = cx.node(Kind::Choice, "||", [E1.node, E2.node]); }
    B::And     { B.node = cx.node(Kind::Choice, "&&", [E1.node, E2.node]); }
    B::Not     { B.node = cx.node(Kind::Operator, "!", [E.node]); }
    B::Compare { B.node = cx.node(Kind::Operator, rel.lexeme, [E1.node, E2.node]); }
}

/// A cast as one word.
fn cast_name(ty: &str) -> String {
    let words = dragon::tokens(ty).flatten().map(|token| token.lexeme());
    format!("({})", words.collect::<Vec<_>>().join("_").replace("_*", "*"))
}

/// In postfix notation a unary operator needs a name of its own.
fn sign_name(sign: &str) -> &str {
    match sign {
        "-" => "minus",
        "+" => "plus",
        _ => sign,
    }
}
