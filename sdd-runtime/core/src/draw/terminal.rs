//! Pictures as lines of text.

use unicode_width::UnicodeWidthStr;

use super::label::{equals, qualified};
use super::model::{InstanceId, Model, NodeId};

/// Past this depth a line gives its depth as a number, so that the text stays linear in size.
const MAX_INDENT: usize = 40;

pub fn tree(model: &Model) -> String {
    outline(model, |node| {
        let (left, right) = model.sides(node);
        let values = left.iter().chain(&right).map(|&id| model[id].name.clone() + &equals(&model[id]));
        let values = values.collect::<Vec<_>>().join(", ");
        if values.is_empty() { symbol(model, node) } else { format!("{}  {values}", symbol(model, node)) }
    })
}

/// The tree with numbered instances, and then each instance in order with the numbers of its inputs.
pub fn dependencies(model: &Model) -> String {
    let mut order: Vec<_> = (0..model.instances.len()).map(InstanceId).collect();
    order.sort_by_key(|&id| model[id].step.unwrap_or(usize::MAX));
    let mut numbers = vec![0; order.len()];
    (1..).zip(&order).for_each(|(number, id)| numbers[id.0] = number);

    let mut text = outline(model, |node| {
        let (left, right) = model.sides(node);
        let tag = |id: InstanceId| format!("[{} {}]", numbers[id.0], model[id].name);
        let parts = left.into_iter().map(tag).chain([symbol(model, node)]).chain(right.into_iter().map(tag));
        parts.collect::<Vec<_>>().join(" ")
    });
    let labels: Vec<_> = order.iter().map(|&id| qualified(model, &model[id]) + &equals(&model[id])).collect();
    let label_width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let number_width = order.len().to_string().len();
    if !order.is_empty() {
        text.push('\n');
    }
    for (&id, label) in order.iter().zip(labels) {
        let inputs: Vec<_> = model.inputs(id).map(|input| numbers[input.0].to_string()).collect();
        text += &format!("{:number_width$}  {label}", numbers[id.0]);
        if !inputs.is_empty() {
            text += &format!("{}  ← {}", " ".repeat(label_width - label.width()), inputs.join(", "));
        }
        text += if model[id].on_cycle { "  (on the cycle)\n" } else { "\n" };
    }
    text
}

fn symbol(model: &Model, node: NodeId) -> String {
    match model.bare_lexeme(node) {
        Some(lexeme) => format!("{} {lexeme}", model[node].symbol),
        None => model[node].symbol.clone(),
    }
}

fn outline(model: &Model, line: impl Fn(NodeId) -> String) -> String {
    let children = model.children();
    let mut text = String::new();
    // From the root down, each node and whether it has siblings to come.
    let mut path: Vec<(NodeId, bool)> = Vec::new();
    for node in model.node_ids() {
        let parent = model[node].parent;
        while path.pop_if(|(above, _)| Some(*above) != parent).is_some() {}
        let has_more = parent.is_some_and(|parent| children[parent.0].last() != Some(&node));
        if let [_root, between @ ..] = path.as_slice() {
            text.extend(between.iter().take(MAX_INDENT).map(|&(_, more)| if more { "│  " } else { "   " }));
            if between.len() > MAX_INDENT {
                text += &format!("({} deep) ", path.len());
            }
            text += if has_more { "├─ " } else { "└─ " };
        }
        text += &line(node);
        text.push('\n');
        path.push((node, has_more));
    }
    text
}
