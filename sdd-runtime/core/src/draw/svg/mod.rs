//! Pictures as SVG.

mod canvas;
mod dependencies;
mod text;
mod tree;

pub use canvas::{Canvas, Stroke};
pub use dependencies::dependencies;
pub use text::{Font, Run, width};
pub use tree::tree;

use super::Error;
use super::layout::Cell;
use super::model::{Edge, Instance, Kind, Model, NodeId, NodeKind};

const MAX_LABELS: usize = 5_000;
const MAX_EDGES: usize = 10_000;

/// Past this nobody can read the picture, and viewers get slow.
pub fn check_size(labels: usize, edges: usize) -> Result<(), Error> {
    Error::unless_within(labels, MAX_LABELS, "labels")?;
    Error::unless_within(edges, MAX_EDGES, "edges")
}

/// Blue and orange stay apart for colour-blind readers too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Palette {
    Plain,
    Inherited,
    Synthesized,
    Local,
    Cycle,
}

impl Palette {
    pub fn of(instance: &Instance) -> Self {
        if instance.on_cycle { Palette::Cycle } else { Self::of_kind(instance.kind) }
    }

    /// An edge has the colour of its reader.
    pub fn of_edge(model: &Model, edge: Edge) -> Self {
        if model.is_on_cycle(edge) { Palette::Cycle } else { Self::of_kind(model[edge.to].kind) }
    }

    fn of_kind(kind: Kind) -> Self {
        match kind {
            Kind::Inherited => Palette::Inherited,
            Kind::Synthesized => Palette::Synthesized,
            Kind::Local | Kind::Action => Palette::Local,
        }
    }

    pub fn ink(self) -> &'static str {
        match self {
            Palette::Plain => "#1c2128",
            Palette::Inherited => "#a85400",
            Palette::Synthesized => "#1758a8",
            Palette::Local => "#59636e",
            Palette::Cycle => "#cf1130",
        }
    }

    pub fn tint(self) -> &'static str {
        match self {
            Palette::Plain | Palette::Local => "#f6f8fa",
            Palette::Inherited => "#fff4e5",
            Palette::Synthesized => "#ebf3fe",
            Palette::Cycle => "#ffebee",
        }
    }
}

/// As the textbook sets them: nonterminals in italics and tokens in bold.
fn symbol(model: &Model, node: NodeId) -> Run {
    let font = if model[node].kind == NodeKind::Token { Font::Token } else { Font::Symbol };
    Run::new(&model[node].symbol, font, Palette::Plain)
}

/// Gives each node's cell its children.
fn connect(model: &Model, cells: &mut [Cell]) {
    for (cell, children) in cells.iter_mut().zip(model.children()) {
        cell.children = children.into_iter().map(|child| child.0).collect();
    }
}
