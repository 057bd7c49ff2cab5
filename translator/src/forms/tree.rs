//! Syntax trees, as an array of nodes, and their postfix notation.

use std::fmt::{self, Display, Formatter};

use super::table::{Cell, Table};

/// Past this depth, text shows the depth as a number, so that its size stays linear.
const MAX_INDENT: usize = 40;

/// The syntax tree of each top-level statement and function. It displays as indented text.
#[derive(Clone, Debug, Default)]
pub struct SyntaxTree {
    pub(super) nodes: Vec<Node>,
    roots: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(pub(super) usize);

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub kind: Kind,
    pub label: String,
    pub children: Vec<NodeId>,
}

/// What a node means for the sharing of values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// A variable.
    Name,
    Constant,
    String,
    /// The name of a function, a field or a label.
    Word,
    Parameter,
    /// A variable begins here. It is not shown.
    Declaration,
    /// It depends on its operands alone.
    Operator,
    /// The values in braces.
    List,
    /// It reads through an array or a pointer.
    Element,
    Field,
    Address,
    /// It changes its first child.
    Assignment,
    Call,
    /// Its first child runs, and the others may.
    Choice,
    /// Control may reach each child from elsewhere.
    Flow,
    Block,
    Function,
}

/// A moment of a depth-first walk.
#[derive(Clone, Copy)]
pub(super) struct Step<'a> {
    pub id: NodeId,
    pub node: &'a Node,
    pub depth: usize,
    /// The kind of the parent, and which of its children this is.
    pub parent: Option<(Kind, usize)>,
    pub leaving: bool,
}

/// The textbook's `new Leaf` and `new Node`.
pub(crate) struct Builder<'src> {
    pub text: &'src str,
    tree: SyntaxTree,
}

impl<'src> Builder<'src> {
    pub fn new(text: &'src str) -> Self {
        Self { text, tree: SyntaxTree::default() }
    }

    pub fn node(
        &mut self,
        kind: Kind,
        label: impl Into<String>,
        children: impl IntoIterator<Item = NodeId>,
    ) -> NodeId {
        self.tree.nodes.push(Node { kind, label: label.into(), children: children.into_iter().collect() });
        NodeId(self.tree.nodes.len() - 1)
    }

    pub fn leaf(&mut self, kind: Kind, label: impl Into<String>) -> NodeId {
        self.node(kind, label, [])
    }

    /// An empty statement, or a part of a `for` that is left out.
    pub fn empty(&mut self) -> NodeId {
        self.leaf(Kind::Operator, "empty")
    }

    pub fn finish(self, roots: impl IntoIterator<Item = NodeId>) -> SyntaxTree {
        SyntaxTree { roots: roots.into_iter().collect(), ..self.tree }
    }
}

impl Node {
    /// The first columns of its row: the operator, and the text of a leaf.
    pub fn cells(&self) -> [Cell; 2] {
        let token = match self.kind {
            Kind::Name | Kind::Word | Kind::Parameter => "id",
            Kind::Constant => "num",
            Kind::String => "string",
            _ => return [Cell::text(&self.label), Cell::Empty],
        };
        [Cell::text(token), Cell::text(&self.label)]
    }
}

impl SyntaxTree {
    pub(super) fn walk(&self) -> impl Iterator<Item = Step<'_>> {
        let enter =
            |id: NodeId, depth, parent| Step { id, node: &self.nodes[id.0], depth, parent, leaving: false };
        let mut stack: Vec<_> = self.roots.iter().rev().map(|&id| enter(id, 0, None)).collect();
        std::iter::from_fn(move || {
            let step = stack.pop()?;
            if !step.leaving {
                stack.push(Step { leaving: true, ..step });
                let children = step.node.children.iter().enumerate().rev();
                stack.extend(
                    children.map(|(index, &id)| enter(id, step.depth + 1, Some((step.node.kind, index)))),
                );
            }
            Some(step)
        })
    }

    fn is_shown(&self, id: NodeId) -> bool {
        self.nodes[id.0].kind != Kind::Declaration
    }

    pub(super) fn shown_children<'a>(
        &'a self,
        node: &'a Node,
    ) -> impl DoubleEndedIterator<Item = NodeId> + 'a {
        node.children.iter().copied().filter(|&id| self.is_shown(id))
    }

    fn postorder(&self) -> impl Iterator<Item = Step<'_>> {
        self.walk().filter(|step| step.leaving && self.is_shown(step.id))
    }

    /// The nodes in postorder, numbered from 1, each with the numbers of its children.
    pub fn table(&self) -> Table {
        let mut table = Table::new(COLUMNS).without_heading();
        let mut numbers = vec![0; self.nodes.len()];
        for (number, step) in (1..).zip(self.postorder()) {
            numbers[step.id.0] = number;
            table.push(row(
                number,
                step.node,
                self.shown_children(step.node).map(|id| numbers[id.0]).collect(),
            ));
        }
        table
    }

    /// Postfix notation: the words of each line, with a line for each statement of a block.
    /// An operator that takes any number of operands says how many, as in `call/3`.
    pub fn postfix(&self) -> Vec<Vec<String>> {
        let (mut lines, mut line) = (Vec::new(), Vec::new());
        for Step { node, parent, .. } in self.postorder() {
            line.push(match node.kind {
                Kind::Call | Kind::List | Kind::Block | Kind::Function => {
                    format!("{}/{}", node.label, self.shown_children(node).count())
                }
                _ => node.label.clone(),
            });
            if matches!(parent, None | Some((Kind::Block, _))) {
                lines.push(std::mem::take(&mut line));
            }
        }
        lines
    }
}

pub(super) const COLUMNS: &[&str] = &["number", "op", "value", "children"];

pub(super) fn row(number: u64, node: &Node, children: Vec<u64>) -> Vec<Cell> {
    let [op, value] = node.cells();
    vec![Cell::Number(number), op, value, Cell::Numbers(children)]
}

impl Display for SyntaxTree {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        // For each ancestor, how many of its children are still to come.
        let mut left: Vec<usize> = Vec::new();
        for Step { node, depth, .. } in self.walk().filter(|step| !step.leaving && self.is_shown(step.id)) {
            left.truncate(depth);
            if let Some((siblings, above)) = left.split_last_mut() {
                *siblings -= 1;
                for &more in above.iter().take(MAX_INDENT) {
                    f.write_str(if more > 0 { "│  " } else { "   " })?;
                }
                if above.len() > MAX_INDENT {
                    write!(f, "({depth} deep) ")?;
                }
                f.write_str(if *siblings > 0 { "├─ " } else { "└─ " })?;
            }
            writeln!(f, "{}", node.label)?;
            left.push(self.shown_children(node).count());
        }
        Ok(())
    }
}
