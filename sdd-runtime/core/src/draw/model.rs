//! A tree and its dependency graph as flat data. Serialised, this is the JSON format.

use std::collections::HashMap;
use std::ops::{Index, Range};

use serde::Serialize;

use crate::graph::{Annotated, InstanceKind};
use crate::span::Span;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct NodeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct InstanceId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct RuleId(pub usize);

#[derive(Default, Serialize)]
pub struct Model {
    pub source: Option<String>,
    /// In preorder, so that a subtree is a range.
    pub nodes: Vec<Node>,
    /// In the order of their nodes.
    pub instances: Vec<Instance>,
    /// In the order of their readers.
    pub edges: Vec<Edge>,
    pub rules: Vec<ShownRule>,
}

#[derive(Clone, Serialize)]
pub struct Node {
    pub symbol: String,
    pub kind: NodeKind,
    pub parent: Option<NodeId>,
    pub span: [usize; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    pub production: Option<&'static str>,
    /// Unless it is the symbol again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lexeme: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeKind {
    Nonterminal,
    Token,
    /// The ε under a nonterminal without children.
    Empty,
}

#[derive(Clone, Serialize)]
pub struct Instance {
    pub node: NodeId,
    pub name: String,
    pub kind: Kind,
    /// Its place in the order, from 1.
    pub step: Option<usize>,
    pub value: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub shortened: bool,
    pub rule: Option<RuleId>,
    pub applied_at: NodeId,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub on_cycle: bool,
    /// What it was before any selection.
    #[serde(skip)]
    pub origin: InstanceId,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Inherited,
    Synthesized,
    Local,
    Action,
}

/// From an input to its reader.
#[derive(Clone, Copy, Serialize)]
pub struct Edge {
    pub from: InstanceId,
    pub to: InstanceId,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub struct ShownRule {
    pub production: &'static str,
    pub text: &'static str,
    pub file: &'static str,
    pub line: u32,
}

impl Node {
    pub fn new(symbol: impl Into<String>, kind: NodeKind, parent: Option<NodeId>) -> Self {
        Node { symbol: symbol.into(), kind, parent, span: [0, 0], production: None, lexeme: None }
    }
}

impl Kind {
    pub fn is_attribute(self) -> bool {
        matches!(self, Kind::Inherited | Kind::Synthesized)
    }
}

impl From<InstanceKind> for Kind {
    fn from(kind: InstanceKind) -> Self {
        match kind {
            InstanceKind::Inherited => Kind::Inherited,
            InstanceKind::Synthesized => Kind::Synthesized,
            InstanceKind::Action => Kind::Action,
            _ => Kind::Local,
        }
    }
}

impl ShownRule {
    pub fn new(production: &'static str, rule: crate::Rule) -> Self {
        ShownRule { production, text: rule.text(), file: rule.file(), line: rule.line() }
    }
}

impl Model {
    /// Copies a tree, and numbers the instances in `order`. Also gives the original of each instance.
    pub fn new<'a, V>(
        tree: &'a Annotated<'a, V>,
        order: impl Iterator<Item = crate::Instance<'a, V>>,
    ) -> (Self, Vec<crate::Instance<'a, V>>) {
        let mut model = Model { source: tree.source().map(str::to_owned), ..Model::default() };
        let nodes = model.add_nodes(tree.root());
        let node_ids: HashMap<_, _> = nodes.iter().copied().collect();
        let (mut originals, mut rule_ids) = (Vec::new(), HashMap::new());
        for (original, node) in nodes {
            for instance in original.instances() {
                let applied_at = instance.applied_at();
                let rule = ShownRule::new(applied_at.production().unwrap_or_default(), instance.rule());
                let rule = *rule_ids.entry(rule).or_insert_with_key(|rule| {
                    model.rules.push(rule.clone());
                    RuleId(model.rules.len() - 1)
                });
                let id = model.add_instance(node, instance.name(), instance.kind().into());
                model.instances[id.0].rule = Some(rule);
                model.instances[id.0].applied_at = node_ids.get(&applied_at).copied().unwrap_or(node);
                originals.push(instance);
            }
        }
        let ids: HashMap<_, _> = originals.iter().copied().zip((0..).map(InstanceId)).collect();
        for (to, reader) in (0..).map(InstanceId).zip(&originals) {
            let inputs = reader.inputs().filter_map(|input| ids.get(&input));
            model.edges.extend(inputs.map(|&from| Edge { from, to }));
        }
        for (step, id) in (1..).zip(order.filter_map(|instance| ids.get(&instance))) {
            model.instances[id.0].step.get_or_insert(step);
        }
        (model, originals)
    }

    fn add_nodes<'a, V>(&mut self, root: crate::Node<'a, V>) -> Vec<(crate::Node<'a, V>, NodeId)> {
        let (mut added, mut pending) = (Vec::new(), vec![(root, None)]);
        while let Some((node, parent)) = pending.pop() {
            let (id, span) = (NodeId(self.nodes.len()), [node.span().start(), node.span().end()]);
            let kind = if node.is_token() { NodeKind::Token } else { NodeKind::Nonterminal };
            let has_lexeme = node.is_token() && !node.text().is_empty() && node.text() != node.symbol();
            let (production, lexeme) = (node.production(), has_lexeme.then(|| node.text().to_owned()));
            self.nodes.push(Node { span, production, lexeme, ..Node::new(node.symbol(), kind, parent) });
            added.push((node, id));

            let first = pending.len();
            pending.extend(node.children().map(|child| (child, Some(id))));
            pending[first..].reverse();
            if pending.len() == first && !node.is_token() {
                self.nodes.push(Node { span, ..Node::new("ε", NodeKind::Empty, Some(id)) });
            }
        }
        added
    }

    /// Adds an instance to the last node that has any, or to a later one.
    pub fn add_instance(&mut self, node: NodeId, name: &str, kind: Kind) -> InstanceId {
        let origin = InstanceId(self.instances.len());
        self.instances.push(Instance {
            node,
            name: name.to_owned(),
            kind,
            step: None,
            value: None,
            shortened: false,
            rule: None,
            applied_at: node,
            on_cycle: false,
            origin,
        });
        origin
    }

    /// Takes the numbered instances for a cycle, and gives the lowest node above all of them.
    pub fn mark_cycle(&mut self) -> NodeId {
        self.instances.iter_mut().for_each(|instance| instance.on_cycle = instance.step.is_some());
        let marked = self.instances.iter().filter(|instance| instance.on_cycle);
        self.above_all(marked.flat_map(|instance| [instance.node, instance.applied_at]))
    }

    /// Whether the edge is a step of the marked cycle.
    pub fn is_on_cycle(&self, edge: Edge) -> bool {
        self[edge.from].on_cycle && self[edge.to].on_cycle
    }

    /// The lowest nonterminal above all tokens that the span touches, or else the root.
    pub fn covering(&self, span: Span) -> NodeId {
        let is_touched = |&id: &NodeId| {
            let [start, end] = self[id].span;
            self[id].kind == NodeKind::Token && start < span.end().max(span.start() + 1) && span.start() < end
        };
        self.above_all(self.node_ids().filter(is_touched).filter_map(|token| self[token].parent))
    }

    /// The lowest node whose subtree has all of these. Without any, the root.
    fn above_all(&self, nodes: impl Iterator<Item = NodeId>) -> NodeId {
        let ends = nodes.map(|node| (node, node)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (first, mut above) = ends.unwrap_or_default();
        while above > first {
            above = self[above].parent.unwrap_or_default();
        }
        above
    }

    pub fn node_ids(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId)
    }

    /// The indices of a node and its descendants.
    pub fn subtree(&self, root: NodeId) -> Range<usize> {
        let below = self.nodes[root.0 + 1..].iter().take_while(|node| node.parent >= Some(root));
        root.0..root.0 + 1 + below.count()
    }

    /// By node.
    pub fn children(&self) -> Vec<Vec<NodeId>> {
        let mut children = vec![Vec::new(); self.nodes.len()];
        for id in self.node_ids() {
            if let Some(parent) = self[id].parent {
                children[parent.0].push(id);
            }
        }
        children
    }

    pub fn instances_at(&self, node: NodeId) -> impl Iterator<Item = (InstanceId, &Instance)> {
        let first = self.instances.partition_point(|instance| instance.node < node);
        let own = self.instances[first..].iter().take_while(move |instance| instance.node == node);
        (first..).map(InstanceId).zip(own)
    }

    /// What stands left of a node's symbol, and what stands right of it.
    pub fn sides(&self, node: NodeId) -> (Vec<InstanceId>, Vec<InstanceId>) {
        self.instances_at(node).map(|(id, _)| id).partition(|&id| self[id].kind == Kind::Inherited)
    }

    pub fn inputs(&self, reader: InstanceId) -> impl DoubleEndedIterator<Item = InstanceId> {
        let rest = &self.edges[self.edges.partition_point(|edge| edge.to < reader)..];
        rest[..rest.partition_point(|edge| edge.to == reader)].iter().map(|edge| edge.from)
    }

    /// A token's text, unless an instance shows it already.
    pub fn bare_lexeme(&self, node: NodeId) -> Option<&str> {
        self[node].lexeme.as_deref().filter(|_| self.instances_at(node).next().is_none())
    }
}

impl Index<NodeId> for Model {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl Index<InstanceId> for Model {
    type Output = Instance;

    fn index(&self, id: InstanceId) -> &Instance {
        &self.instances[id.0]
    }
}

pub fn json(data: &impl Serialize) -> String {
    serde_json::to_string(data).expect("records of strings and numbers always serialise")
}
