//! The dependency graph over the dotted parse tree, as in the textbook's figure 5.7.
//!
//! A node is one row of boxes beside its symbol, so each box can be reached from above and below.

use std::cmp::Ordering;

use super::{Canvas, Font, Palette, Run, Stroke, connect, symbol, width};
use crate::draw::layout::{Cell, End, Layout, Link, Point, Side, Spacing};
use crate::draw::model::{Edge, Instance, InstanceId, Kind, Model, NodeId};

const PADDING: f64 = 7.0;
/// Between the boxes of a node.
const SPACE: f64 = 7.0;
/// The height of a box with one line, and with two.
const HEIGHT: [f64; 2] = [26.0, 44.0];
/// Below the top of a box.
const BASELINES: [f64; 2] = [18.0, 37.0];

/// An instance's box, measured from its node's symbol.
struct Chip {
    lines: Vec<Vec<Run>>,
    middle: f64,
    width: f64,
}

impl Chip {
    fn new(instance: &Instance) -> Self {
        let palette = Palette::of(instance);
        let number = instance.step.map(|step| Run::new(format!("{step}  "), Font::Number, palette));
        let font = if instance.kind == Kind::Action { Font::Code } else { Font::Name };
        let mut lines =
            vec![number.into_iter().chain([Run::new(&instance.name, font, Palette::Plain)]).collect()];
        let equation = |value| vec![Run::new(format!("= {value}"), Font::Code, Palette::Plain)];
        lines.extend(instance.value.as_ref().map(equation));
        Chip { width: widest(&lines) + 2.0 * PADDING, lines, middle: 0.0 }
    }
}

pub fn dependencies(model: &Model) -> String {
    let mut chips: Vec<_> = model.instances.iter().map(Chip::new).collect();
    let symbols: Vec<_> = model.node_ids().map(|node| symbol_lines(model, node)).collect();
    let has_two_lines = chips.iter().map(|chip| &chip.lines).chain(&symbols).any(|lines| lines.len() > 1);
    let height = HEIGHT[usize::from(has_two_lines)];

    let mut cells = Vec::new();
    for (node, lines) in model.node_ids().zip(&symbols) {
        let (left, right) = model.sides(node);
        let start = widest(lines) / 2.0;
        let left = line_up(&mut chips, left.into_iter().rev(), start, -1.0);
        let right = line_up(&mut chips, right.into_iter(), start, 1.0);
        cells.push(Cell { left, right, height, children: Vec::new() });
    }
    connect(model, &mut cells);
    let layout = Layout::new(cells, &[0], Spacing { across: 36.0, down: 52.0 });

    let mut canvas = Canvas::default();
    canvas.path(&layout.branches(), Stroke::Dotted);
    for (node, lines) in symbols.iter().enumerate() {
        write(&mut canvas, layout.origin(node), height, lines);
    }
    for (instance, chip) in model.instances.iter().zip(&chips) {
        let Point { x, y } = layout.origin(instance.node.0);
        let corner = Point { x: x + chip.middle - chip.width / 2.0, y };
        canvas.frame(corner, chip.width, height, Palette::of(instance));
        write(&mut canvas, Point { x: x + chip.middle, y }, height, &chip.lines);
    }
    let links: Vec<_> = model.edges.iter().map(|&edge| link(model, &layout, &chips, edge)).collect();
    for (&edge, path) in model.edges.iter().zip(layout.route(&links)) {
        canvas.path(&path, Stroke::Arrow(Palette::of_edge(model, edge)));
    }
    canvas.finish("Dependency graph")
}

fn symbol_lines(model: &Model, node: NodeId) -> Vec<Vec<Run>> {
    let lexeme = model.bare_lexeme(node).map(|lexeme| vec![Run::new(lexeme, Font::Code, Palette::Plain)]);
    [vec![symbol(model, node)]].into_iter().chain(lexeme).collect()
}

fn widest(lines: &[Vec<Run>]) -> f64 {
    lines.iter().map(|line| width(line)).fold(0.0, f64::max)
}

/// Sets boxes side by side, away from the symbol. Gives how far they reach.
fn line_up(chips: &mut [Chip], ids: impl Iterator<Item = InstanceId>, start: f64, direction: f64) -> f64 {
    ids.fold(start, |reach, id| {
        let chip = &mut chips[id.0];
        chip.middle = direction * (reach + SPACE + chip.width / 2.0);
        reach + SPACE + chip.width
    })
}

/// Centres one line or two in a box.
fn write(canvas: &mut Canvas, top: Point, height: f64, lines: &[Vec<Run>]) {
    let y = top.y + (height - HEIGHT[lines.len() - 1]) / 2.0;
    for (line, baseline) in lines.iter().zip(BASELINES) {
        canvas.centred(Point { x: top.x, y: y + baseline }, line);
    }
}

fn link(model: &Model, layout: &Layout, chips: &[Chip], Edge { from, to }: Edge) -> Link {
    let [source, target] = [from, to].map(|id| model[id].node.0);
    let sides = match layout.depth(source).cmp(&layout.depth(target)) {
        Ordering::Less => [Side::Bottom, Side::Top],
        Ordering::Greater => [Side::Top, Side::Bottom],
        // An edge runs on the side of the production whose rule it belongs to.
        Ordering::Equal if model[to].applied_at.0 == source && source == target => [Side::Bottom; 2],
        Ordering::Equal => [Side::Top; 2],
    };
    let end = |id: InstanceId, cell, side| {
        let Chip { middle, width, .. } = chips[id.0];
        End { cell, side, anchor: id.0, middle, width: width - PADDING, ordered: false }
    };
    Link { ends: [end(from, source, sides[0]), end(to, target, sides[1])], straight: false }
}
