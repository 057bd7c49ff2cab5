//! Pictures of annotated trees and dependency graphs, and a page that steps through an evaluation.
//!
//! ```
//! use sdd_runtime::draw::Format;
//!
//! sdd_runtime::sdd! {
//!     grammar sum;
//!
//!     token num: i64 = "[0-9]+";
//!     syn val: i64 for E;
//!
//!     E -> E1 "+" num { E.val = E1.val + num.val; }
//!        | num        { E.val = num.val; }
//! }
//!
//! let text = sum::parse("1+2")?.annotate()?.draw().tree(Format::Text)?;
//! assert_eq!(text.lines().next(), Some("E  val = 3"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// A tree is copied into a flat `model`, `select` applies the options, and each format is written
// from the result. Nothing here recurses.
mod diagram;
mod dot;
mod error;
mod explorer;
mod label;
mod layout;
mod model;
mod production;
mod select;
mod summary;
mod svg;
mod terminal;
mod values;

use std::fmt::{self, Debug, Write};

pub use diagram::{Diagram, Vertex};
pub use error::Error;
pub use explorer::Explorer;
use model::Model;
use select::{Selection, View};
pub use summary::Summary;
use values::Values;

use crate::graph::{Annotated, Cycle, Instance};
use crate::span::Span;

/// How many columns a value may take in a picture, unless [`Drawing::value_width`] says otherwise.
const VALUE_WIDTH: usize = 32;

/// The form of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Lines for a terminal.
    Text,
    /// Input for Graphviz.
    Dot,
    /// The nodes, instances, edges and rules as data.
    Json,
    /// A finished image.
    Svg,
}

/// A tree with its attribute instances, and a choice of what to show of it.
#[must_use]
pub struct Drawing<'a> {
    model: Model,
    /// A cycle and a production have none.
    values: Option<Values<'a>>,
    selection: Selection,
    value_width: usize,
}

impl<V> Annotated<'_, V> {
    /// Starts a picture that shows the values as `Debug` prints them.
    pub fn draw(&self) -> Drawing<'_>
    where
        V: Debug,
    {
        self.draw_with(|instance, out| write!(out, "{:?}", instance.value()))
    }

    /// Starts a picture in which `show` writes each value. Its writer fails once it has enough.
    pub fn draw_with<'a>(
        &'a self,
        show: impl Fn(Instance<'a, V>, &mut dyn Write) -> fmt::Result + 'a,
    ) -> Drawing<'a> {
        let (model, instances) = Model::new(self, self.order());
        let values = Values::new(move |origin, out| show(instances[origin.0], out));
        Drawing { values: Some(values), ..Drawing::new(model) }
    }
}

impl Cycle<'_> {
    /// Starts a picture of the smallest subtree that holds the cycle, which is numbered and marked.
    pub fn draw(&self) -> Drawing<'static> {
        // Each needs the next, so values would flow from the last to the first.
        let flow: Vec<_> = self.instances().collect();
        let (mut model, _) = Model::new(self.tree(), flow.into_iter().rev());
        let root = model.mark_cycle();
        let mut drawing = Drawing::new(model);
        drawing.selection.root = root;
        drawing
    }
}

impl<'a> Drawing<'a> {
    fn new(model: Model) -> Self {
        Drawing { model, values: None, selection: Selection::default(), value_width: VALUE_WIDTH }
    }

    /// Shows only the instances with these names, each like `val` or `E.val`. A path through
    /// hidden instances becomes one edge.
    pub fn only(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.selection.only = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Shows one node for each chain such as `E -> T -> F`: the one with the most attributes shown.
    pub fn skip_unit_chains(mut self) -> Self {
        self.selection.skip_unit_chains = true;
        self
    }

    /// Shows only the smallest subtree with all the tokens that these bytes of the input touch.
    pub fn within(mut self, span: impl Into<Span>) -> Self {
        self.selection.root = self.model.covering(span.into());
        self
    }

    /// Shortens values to this many columns in text, DOT and SVG. The default is 32.
    pub fn value_width(mut self, columns: usize) -> Self {
        self.value_width = columns;
        self
    }

    /// The annotated parse tree.
    ///
    /// # Errors
    /// If a name given to [`only`](Self::only) is not in the tree, or the picture is too large.
    pub fn tree(&self, format: Format) -> Result<String, Error> {
        self.render(View::Tree, format)
    }

    /// The dependency graph over the parse tree, numbered in the order of evaluation.
    ///
    /// # Errors
    /// As for [`tree`](Self::tree).
    pub fn dependencies(&self, format: Format) -> Result<String, Error> {
        self.render(View::Dependencies, format)
    }

    /// The page that steps through the evaluation.
    pub fn explorer(self) -> Explorer<'a> {
        Explorer::new(self)
    }

    fn render(&self, view: View, format: Format) -> Result<String, Error> {
        let mut model = self.selection.apply(&self.model, view)?;
        if format == Format::Svg {
            svg::check_size(model.nodes.len() + model.instances.len(), model.edges.len())?;
        }
        match format {
            Format::Json => self.values.iter().for_each(|values| values.fill_whole(&mut model)),
            _ => values::fill_short(self.values.as_ref(), &mut model, self.value_width),
        }
        Ok(match (format, view) {
            (Format::Text, View::Tree) => terminal::tree(&model),
            (Format::Text, View::Dependencies) => terminal::dependencies(&model),
            (Format::Dot, View::Tree) => dot::tree(&model),
            (Format::Dot, View::Dependencies) => dot::dependencies(&model),
            (Format::Svg, View::Tree) => svg::tree(&model),
            (Format::Svg, View::Dependencies) => svg::dependencies(&model),
            (Format::Json, _) => model::json(&model) + "\n",
        })
    }
}

impl Debug for Drawing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").field("selection", &self.selection).finish_non_exhaustive()
    }
}
