//! Pictures of what a definition builds: syntax trees, DAGs and flow graphs.

use super::label::{one_line, shortened};
use super::layout::{Cell, End, Layout, Link, Point, Side, Spacing};
use super::svg::{self, Canvas, Font, Palette, Run, Stroke, width};
use super::{Error, VALUE_WIDTH, dot};

const LINE: f64 = 18.0;
const PADDING: f64 = 9.0;
const LABEL_HEIGHT: f64 = 27.0;

/// A directed graph, drawn from the top down with each vertex's edges in the order they were added.
///
/// ```
/// let mut dag = sdd_runtime::draw::Diagram::new();
/// let (plus, a) = (dag.label("+"), dag.label("a"));
/// dag.edge(plus, a);
/// dag.edge(plus, a);
/// assert_eq!(dag.dot()?.matches("v0 -> v1").count(), 2);
/// # Ok::<(), sdd_runtime::draw::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    shapes: Vec<Shape>,
    edges: Vec<[Vertex; 2]>,
}

/// A vertex of one [`Diagram`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Vertex(usize);

#[derive(Clone, Debug)]
enum Shape {
    Label(String),
    Block { heading: String, lines: Vec<String> },
}

impl Diagram {
    /// A diagram without vertices.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a bare word, shortened to 32 columns, whose edges are plain lines.
    pub fn label(&mut self, text: &str) -> Vertex {
        self.add(Shape::Label(shortened(text, VALUE_WIDTH)))
    }

    /// Adds a box with a heading and lines of code, whose edges are arrows.
    pub fn block(&mut self, heading: &str, lines: impl IntoIterator<Item = impl AsRef<str>>) -> Vertex {
        let lines = lines.into_iter().map(|line| one_line(line.as_ref())).collect();
        self.add(Shape::Block { heading: one_line(heading), lines })
    }

    /// Adds an edge. Edges may repeat, and may form cycles.
    pub fn edge(&mut self, from: Vertex, to: Vertex) {
        self.edges.push([from, to]);
    }

    /// Input for Graphviz.
    ///
    /// # Errors
    /// If an edge ends at a vertex that this diagram does not have.
    pub fn dot(&self) -> Result<String, Error> {
        self.check()?;
        let vertices = self.shapes.iter().enumerate().map(|(index, shape)| match shape {
            Shape::Label(text) => {
                format!("v{index} [shape=plaintext, width=0.3, height=0.3, label=<{}>]", dot::escaped(text))
            }
            Shape::Block { heading, lines } => {
                let lines: String =
                    lines.iter().map(|line| dot::escaped(line) + r#"<br align="left"/>"#).collect();
                let label = format!("<b>{}</b><br/>{lines}", dot::escaped(heading));
                format!("v{index} [shape=box, fontname=monospace, label=<{label}>]")
            }
        });
        let edges = self.edges.iter().map(|&[from, to]| {
            format!("v{} -> v{}{}", from.0, to.0, if self.is_block(from) { "" } else { " [dir=none]" })
        });
        Ok(dot::graph("diagram", &vertices.chain(edges).collect::<Vec<_>>()))
    }

    /// A finished image.
    ///
    /// # Errors
    /// As for [`dot`](Self::dot), and if the picture is too large.
    pub fn svg(&self) -> Result<String, Error> {
        self.check()?;
        svg::check_size(self.shapes.len(), self.edges.len())?;
        let mut cells: Vec<_> = self.shapes.iter().map(Shape::cell).collect();
        let widths: Vec<_> = cells.iter().map(|cell| cell.left + cell.right).collect();
        let roots = self.span_forest(&mut cells);
        let has_blocks = (0..self.shapes.len()).any(|index| self.is_block(Vertex(index)));
        let layout =
            Layout::new(cells, &roots, Spacing { across: if has_blocks { 48.0 } else { 56.0 }, down: 30.0 });

        let mut canvas = Canvas::default();
        for (index, shape) in self.shapes.iter().enumerate() {
            shape.draw(&mut canvas, layout.origin(index));
        }
        let link = |&[from, to]: &[Vertex; 2]| {
            let end = |vertex @ Vertex(cell), side| {
                // Operands have an order, and successors have none.
                let ordered = side == Side::Bottom && !self.is_block(vertex);
                End { cell, side, anchor: cell, middle: 0.0, width: widths[cell], ordered }
            };
            Link { ends: [end(from, Side::Bottom), end(to, Side::Top)], straight: !self.is_block(from) }
        };
        let links: Vec<_> = self.edges.iter().map(link).collect();
        for (&[from, _], path) in self.edges.iter().zip(layout.route(&links)) {
            canvas
                .path(&path, if self.is_block(from) { Stroke::Arrow(Palette::Plain) } else { Stroke::Solid });
        }
        Ok(canvas.finish("Diagram"))
    }

    fn add(&mut self, shape: Shape) -> Vertex {
        self.shapes.push(shape);
        Vertex(self.shapes.len() - 1)
    }

    fn is_block(&self, vertex: Vertex) -> bool {
        matches!(self.shapes[vertex.0], Shape::Block { .. })
    }

    fn check(&self) -> Result<(), Error> {
        let is_known = self.edges.as_flattened().iter().all(|vertex| vertex.0 < self.shapes.len());
        if is_known { Ok(()) } else { Err(Error::UnknownVertex) }
    }

    /// Hangs each vertex under its deepest predecessor, so that only an edge that closes a cycle
    /// points up. Gives the roots.
    fn span_forest(&self, cells: &mut Vec<Cell>) -> Vec<usize> {
        let mut successors = vec![Vec::new(); cells.len()];
        self.edges.iter().for_each(|[from, to]| successors[from.0].push(to.0));
        let order = reverse_postorder(&successors);
        let (mut depths, mut parents) = (vec![0; cells.len()], vec![None; cells.len()]);
        let mut is_placed = vec![false; cells.len()];
        for vertex in order {
            is_placed[vertex] = true;
            for &next in successors[vertex].iter().filter(|&&next| !is_placed[next]) {
                // Among equals the last wins, which is the leftmost.
                if depths[next] <= depths[vertex] + 1 {
                    (depths[next], parents[next]) = (depths[vertex] + 1, Some(vertex));
                }
            }
        }
        let roots = (0..cells.len()).filter(|&vertex| parents[vertex].is_none()).collect();
        let mut is_loose = vec![true; cells.len()];
        for &[Vertex(from), Vertex(to)] in &self.edges {
            if parents[to] == Some(from) {
                if std::mem::take(&mut is_loose[to]) {
                    cells[from].children.push(to);
                }
            } else if !self.is_block(Vertex(from)) {
                // A shared operand is elsewhere, but its siblings stay on their sides.
                let spacer = cells.len();
                cells[from].children.push(spacer);
                cells.push(Cell::spacer());
            }
        }
        roots
    }
}

fn reverse_postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; successors.len()]);
    for start in 0..successors.len() {
        if std::mem::replace(&mut is_seen[start], true) {
            continue;
        }
        let mut path = vec![(start, successors[start].iter())];
        while let Some((vertex, rest)) = path.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut is_seen[next], true)) {
                Some(&next) => path.push((next, successors[next].iter())),
                None => {
                    order.push(*vertex);
                    path.pop();
                }
            }
        }
    }
    order.reverse();
    order
}

impl Shape {
    fn title(&self) -> [Run; 1] {
        [match self {
            Shape::Label(text) => Run::new(text, Font::Label, Palette::Plain),
            Shape::Block { heading, .. } => Run::new(heading, Font::Number, Palette::Synthesized),
        }]
    }

    fn cell(&self) -> Cell {
        match self {
            Shape::Label(_) => Cell::centred(width(&self.title()).max(16.0), LABEL_HEIGHT),
            Shape::Block { lines, .. } => {
                let widest = lines.iter().map(|line| width(&code(line))).fold(width(&self.title()), f64::max);
                Cell::centred(widest + 3.0 * PADDING, LINE * (lines.len() + 1) as f64 + PADDING)
            }
        }
    }

    fn draw(&self, canvas: &mut Canvas, Point { x, y }: Point) {
        if let Shape::Block { lines, .. } = self {
            let Cell { left, right, height, .. } = self.cell();
            canvas.frame(Point { x: x - left, y }, left + right, height, Palette::Plain);
            for (number, line) in (2..).zip(lines) {
                canvas.flush_left(
                    Point { x: x - left + PADDING, y: y + LINE * f64::from(number) },
                    &code(line),
                );
            }
        }
        canvas.centred(Point { x, y: y + LINE }, &self.title());
    }
}

fn code(line: &str) -> [Run; 1] {
    [Run::new(line, Font::Code, Palette::Plain)]
}
