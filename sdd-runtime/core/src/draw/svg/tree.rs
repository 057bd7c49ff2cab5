//! The annotated parse tree, in which a node is its equations, as in the textbook's figure 5.3.

use super::{Canvas, Font, Palette, Run, Stroke, connect, symbol, width};
use crate::draw::label::equals;
use crate::draw::layout::{Cell, Layout, Point, Spacing};
use crate::draw::model::{Kind, Model, NodeId};

const LINE: f64 = 21.0;
const PADDING: f64 = 4.0;

pub fn tree(model: &Model) -> String {
    let labels: Vec<_> = model.node_ids().map(|node| lines(model, node)).collect();
    let cell = |lines: &Vec<Vec<Run>>| {
        let widest = lines.iter().map(|line| width(line)).fold(0.0, f64::max);
        Cell::centred(widest, LINE * lines.len() as f64 + 2.0 * PADDING)
    };
    let mut cells: Vec<_> = labels.iter().map(cell).collect();
    connect(model, &mut cells);
    let layout = Layout::new(cells, &[0], Spacing { across: 28.0, down: 24.0 });

    let mut canvas = Canvas::default();
    canvas.path(&layout.branches(), Stroke::Solid);
    for (node, lines) in labels.iter().enumerate() {
        let Point { x, y } = layout.origin(node);
        for (number, line) in (1..).zip(lines) {
            canvas.centred(Point { x, y: y + LINE * f64::from(number) - 1.0 }, line);
        }
    }
    canvas.finish("Annotated parse tree")
}

fn lines(model: &Model, node: NodeId) -> Vec<Vec<Run>> {
    let mut lines = Vec::new();
    if !model.instances_at(node).any(|(_, instance)| instance.kind.is_attribute()) {
        lines.push(vec![symbol(model, node)]);
    }
    lines.extend(model.bare_lexeme(node).map(|lexeme| vec![Run::new(lexeme, Font::Code, Palette::Plain)]));
    let (left, right) = model.sides(node);
    for instance in left.into_iter().chain(right).map(|id| &model[id]) {
        let mut line = Vec::new();
        if instance.kind.is_attribute() {
            line.extend([symbol(model, node), Run::new(".", Font::Name, Palette::Plain)]);
        }
        let font = if instance.kind == Kind::Action { Font::Code } else { Font::Name };
        line.push(Run::new(&instance.name, font, Palette::of(instance)));
        line.push(Run::new(equals(instance), Font::Code, Palette::Plain));
        lines.push(line);
    }
    lines
}
