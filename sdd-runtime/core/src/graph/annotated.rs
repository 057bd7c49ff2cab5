//! The annotated tree as users explore it.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt::{self, Debug};

use super::{InstanceId, Vertices};
use crate::span::Span;
use crate::tree::Place;

/// A tree with the values of its attributes, its dependency graph and the order of evaluation.
///
/// `V` is the grammar's `Value`.
pub struct Annotated<'t, V> {
    pub(super) vertices: Vertices<'t>,
    pub(super) order: Vec<InstanceId>,
    pub(super) values: Vec<Option<V>>,
}

/// What `annotate` gives: an [`Annotated`] tree, whose root has all of the grammar's output `O`.
pub struct Evaluated<'t, V, O> {
    tree: Annotated<'t, V>,
    output: fn(Node<'_, V>) -> O,
}

/// `output` clones the root's attributes.
pub fn evaluated<V, O>(tree: Annotated<'_, V>, output: fn(Node<'_, V>) -> O) -> Evaluated<'_, V, O> {
    Evaluated { tree, output }
}

impl<V, O> Evaluated<'_, V, O> {
    /// The start symbol's attributes.
    pub fn output(&self) -> O {
        (self.output)(self.root())
    }
}

impl<'t, V, O> core::ops::Deref for Evaluated<'t, V, O> {
    type Target = Annotated<'t, V>;

    fn deref(&self) -> &Self::Target {
        &self.tree
    }
}

impl<V: Debug, O> Debug for Evaluated<'_, V, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.fmt(f)
    }
}

impl<V> Annotated<'_, V> {
    /// The start symbol's node.
    pub fn root(&self) -> Node<'_, V> {
        Node { tree: self, place: Place::Node(self.vertices.shape().root) }
    }

    /// The text that was parsed. A built tree has none.
    pub fn source(&self) -> Option<&str> {
        self.vertices.shape().text
    }

    /// All nodes and tokens, parents first and from left to right.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_, V>> {
        let mut pending = vec![self.root().place];
        core::iter::from_fn(move || {
            let place = pending.pop()?;
            pending.extend(self.vertices.children(place).into_iter().rev());
            Some(Node { tree: self, place })
        })
    }

    /// All instances, in the order in which they were evaluated.
    pub fn order(&self) -> impl Iterator<Item = Instance<'_, V>> {
        self.order.iter().map(|&id| Instance { tree: self, id })
    }

    /// The dependency graph's edges, each from an input to the instance that reads it.
    pub fn edges(&self) -> impl Iterator<Item = (Instance<'_, V>, Instance<'_, V>)> {
        self.order().flat_map(|reader| reader.inputs().map(move |input| (input, reader)))
    }
}

impl<V: Debug> Debug for Annotated<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.order()).finish()
    }
}

/// A cycle in a tree's dependency graph.
pub struct Cycle<'t> {
    pub(super) tree: Annotated<'t, ()>,
    pub(super) instances: Vec<InstanceId>,
}

impl<'t> Cycle<'t> {
    /// The instances on it. Each needs the next, and the last needs the first.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_, ()>> {
        self.instances.iter().map(|&id| Instance { tree: &self.tree, id })
    }

    /// The tree and its graph. It has no values, and its order means nothing.
    pub fn tree(&self) -> &Annotated<'t, ()> {
        &self.tree
    }
}

impl Debug for Cycle<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.instances().map(Instance::label)).finish()
    }
}

/// A rule and where it is written. One that a shorthand supplies stands at its production.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    text: &'static str,
    file: &'static str,
    line: u32,
}

impl Rule {
    pub(crate) fn of(rule: &crate::schema::RuleEntry) -> Self {
        let (text, file, line) = rule.source;
        Rule { text, file, line }
    }

    /// Its text, as in `E.val = E1.val + T.val`. It has the lines that it has in its file.
    pub fn text(self) -> &'static str {
        self.text
    }

    /// Its file, as the compiler names it.
    pub fn file(self) -> &'static str {
        self.file
    }

    /// Its line, counted from 1.
    pub fn line(self) -> u32 {
        self.line
    }
}

/// A nonterminal or a token in an [`Annotated`] tree.
pub struct Node<'a, V> {
    tree: &'a Annotated<'a, V>,
    place: Place,
}

impl<'a, V> Node<'a, V> {
    /// The name of its nonterminal or token, or a literal's text.
    pub fn symbol(self) -> &'static str {
        self.tree.vertices.shape().symbol_name(self.place)
    }

    /// Its production, as in `E -> E1 "+" T`. A token has none.
    pub fn production(self) -> Option<&'static str> {
        match self.place {
            Place::Node(node) => Some(self.tree.vertices.shape().production(node).text),
            _ => None,
        }
    }

    /// Whether it is a token.
    pub fn is_token(self) -> bool {
        self.production().is_none()
    }

    /// Its bytes in the input.
    pub fn span(self) -> Span {
        self.tree.vertices.shape().place_span(self.place)
    }

    /// Its text. In a built tree only tokens have any.
    pub fn text(self) -> &'a str {
        self.tree.vertices.shape().place_text(self.place)
    }

    /// Its children from left to right, with tokens, list elements and separators.
    pub fn children(self) -> impl Iterator<Item = Node<'a, V>> {
        let children = self.tree.vertices.children(self.place);
        children.into_iter().map(move |place| Node { place, ..self })
    }

    /// Its attributes as declared, then its production's locals and actions. A token has the
    /// attributes that rules read.
    pub fn instances(self) -> impl Iterator<Item = Instance<'a, V>> {
        let (Place::Node(node) | Place::Token { parent: node, .. } | Place::Separator { parent: node, .. }) =
            self.place;
        self.tree
            .vertices
            .at(node)
            .map(move |id| Instance { tree: self.tree, id: InstanceId(id) })
            .filter(move |instance| instance.node() == self)
    }

    /// Its attribute or local with this name.
    pub fn attribute(self, name: &str) -> Option<Instance<'a, V>> {
        self.instances().find(|instance| instance.name() == name)
    }
}

/// An attribute's value, if the node belongs to that nonterminal.
pub fn attribute<V>(node: Node<'_, V>, nonterminal: u16, attribute: u16) -> Option<&V> {
    let vertices = &node.tree.vertices;
    match node.place {
        Place::Node(id) if vertices.shape().production(id).head == nonterminal => {
            node.tree.values[vertices.attribute(id, attribute)?.index()].as_ref()
        }
        _ => None,
    }
}

impl<V> Clone for Node<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Node<'_, V> {}

impl<V> PartialEq for Node<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.place == other.place
    }
}

impl<V> Eq for Node<'_, V> {}

impl<V> core::hash::Hash for Node<'_, V> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.place.hash(state);
    }
}

impl<V> Debug for Node<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} at {:?}", self.symbol(), self.span())
    }
}

/// What an [`Instance`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstanceKind {
    /// A synthesized attribute, or one of a token.
    Synthesized,
    /// An inherited attribute.
    Inherited,
    /// A local, or a value that the engine gathers for a rule, such as a list's `Vec` or a span.
    Local,
    /// An action: the textbook's dummy attribute.
    Action,
}

/// A vertex of the dependency graph. It displays as `E.val = 19`.
pub struct Instance<'a, V> {
    tree: &'a Annotated<'a, V>,
    id: InstanceId,
}

impl<'a, V> Instance<'a, V> {
    /// The node that it belongs to.
    pub fn node(self) -> Node<'a, V> {
        Node { tree: self.tree, place: self.tree.vertices.describe(self.id).0 }
    }

    pub(super) fn label(self) -> String {
        super::label(self.tree.vertices.shape(), self.tree.vertices.describe(self.id))
    }

    /// The attribute's or local's name with any arguments, or the action's text.
    pub fn name(self) -> &'a str {
        self.tree.vertices.describe(self.id).1
    }

    /// What it is.
    pub fn kind(self) -> InstanceKind {
        self.tree.vertices.describe(self.id).2
    }

    /// A number that no other instance of the tree has.
    pub fn index(self) -> usize {
        self.id.index()
    }

    /// The rule that defines it.
    pub fn rule(self) -> Rule {
        self.tree.vertices.rule(self.id).0
    }

    /// The node whose production has that rule: for an inherited attribute, the parent.
    pub fn applied_at(self) -> Node<'a, V> {
        Node { tree: self.tree, place: Place::Node(self.tree.vertices.rule(self.id).1) }
    }

    /// The instances that its rule reads.
    pub fn inputs(self) -> impl Iterator<Item = Instance<'a, V>> {
        self.tree.vertices.inputs(self.id).into_iter().map(move |id| Instance { id, ..self })
    }

    /// Its value, for printing with `{:?}`. A type without `Debug` prints as `…`. The grammar's
    /// `symbols` module has typed access.
    pub fn value(self) -> &'a V {
        self.tree.values[self.id.index()].as_ref().expect("all instances have values")
    }
}

impl<V> Clone for Instance<'_, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<V> Copy for Instance<'_, V> {}

impl<V> PartialEq for Instance<'_, V> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.tree, other.tree) && self.id == other.id
    }
}

impl<V> Eq for Instance<'_, V> {}

impl<V> core::hash::Hash for Instance<'_, V> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl<V: Debug> fmt::Display for Instance<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.label())?;
        match self.kind() {
            InstanceKind::Action => Ok(()),
            _ => write!(f, " = {:?}", self.value()),
        }
    }
}

impl<V: Debug> Debug for Instance<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
