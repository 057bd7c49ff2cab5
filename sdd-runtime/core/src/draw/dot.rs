//! Pictures as input for Graphviz.

use super::label::{self, equals, qualified};
use super::model::{InstanceId, Model, NodeId, NodeKind};
use super::svg::Palette;

/// Graphviz refuses one piece of text of 16 KiB, and an escape makes up to six bytes of a character.
const MAX_CHARS: usize = 2000;

pub fn graph(name: &str, statements: &[String]) -> String {
    let statements: String = statements.iter().map(|statement| format!("  {statement};\n")).collect();
    format!("digraph {name} {{\n  ordering=out;\n  node [shape=plain];\n{statements}}}\n")
}

/// Text for an HTML-like label, in which Graphviz still expands `\N` and its like.
pub fn escaped(text: &str) -> String {
    let text: String = text.chars().take(MAX_CHARS).collect();
    // It refuses an element without content.
    if text.is_empty() { " ".into() } else { label::xml(&text).replace('\\', r"\\").replace(']', "&#93;") }
}

pub fn tree(model: &Model) -> String {
    let mut statements = vec!["node [shape=plaintext, height=0.3]".into(), "edge [dir=none]".into()];
    for node in model.node_ids() {
        let (left, right) = model.sides(node);
        let line = |id: InstanceId| escaped(&(qualified(model, &model[id]) + &equals(&model[id])));
        let mut lines: Vec<_> = left.into_iter().chain(right).map(line).collect();
        if !model.instances_at(node).any(|(_, instance)| instance.kind.is_attribute()) {
            lines.insert(0, symbol(model, node));
        }
        statements.push(format!("n{} [label=<{}>]", node.0, lines.join("<br/>")));
        statements.extend(model[node].parent.map(|parent| format!("n{} -> n{}", parent.0, node.0)));
    }
    graph("tree", &statements)
}

pub fn dependencies(model: &Model) -> String {
    let mut statements = vec!["nodesep=0.5".into(), "ranksep=0.6".into(), "edge [arrowsize=0.7]".into()];
    for node in model.node_ids() {
        let (left, right) = model.sides(node);
        let cells = |ids: Vec<InstanceId>| ids.into_iter().map(|id| cell(model, id)).collect::<String>();
        let row = format!(r#"{}<td port="symbol">{}</td>{}"#, cells(left), symbol(model, node), cells(right));
        statements.push(format!(r#"n{} [label=<<table border="0"><tr>{row}</tr></table>>]"#, node.0));
        statements.extend(
            model[node]
                .parent
                .map(|parent| format!("n{}:symbol -> n{}:symbol [style=dotted, dir=none]", parent.0, node.0)),
        );
    }
    for &edge in &model.edges {
        let [from, to] = [edge.from, edge.to].map(|id| format!("n{}:i{}", model[id].node.0, id.0));
        let colour = Palette::of_edge(model, edge).ink();
        statements.push(format!(r#"{from} -> {to} [constraint=false, color="{colour}"]"#));
    }
    graph("dependencies", &statements)
}

fn symbol(model: &Model, node: NodeId) -> String {
    let tag = if model[node].kind == NodeKind::Token { "b" } else { "i" };
    let lexeme = model.bare_lexeme(node).map_or(String::new(), |text| format!("<br/>{}", escaped(text)));
    format!("<{tag}>{}</{tag}>{lexeme}", escaped(&model[node].symbol))
}

fn cell(model: &Model, id: InstanceId) -> String {
    let (instance, palette) = (&model[id], Palette::of(&model[id]));
    let step = instance.step.map_or(String::new(), |step| format!("<b>{step}</b> "));
    let value = instance.value.as_deref().map_or(String::new(), |value| format!("<br/>{}", escaped(value)));
    format!(
        r#"<td port="i{}" border="1" color="{}" bgcolor="{}">{step}{}{value}</td>"#,
        id.0,
        palette.ink(),
        palette.tint(),
        escaped(&instance.name)
    )
}
