//! The dependency graph of a tree, and its evaluation in topological order (Knuth). This is what
//! a definition means; the other evaluators are faster ways to the same values.

mod annotated;
#[cfg(feature = "std")]
pub(crate) mod record;
mod show;
mod sort;
mod vertices;

use alloc::borrow::ToOwned;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

pub use annotated::{Annotated, Cycle, Evaluated, Instance, InstanceKind, Node, Rule, attribute, evaluated};
pub use show::{Formatted, Opaque, Show, Shown};
use vertices::Vertices;

use crate::error::{Error, ErrorKind};
use crate::schema::{self, Attribute, How, Local, Production, Rules, Semantics, Slot};
use crate::span::{LineIndex, Span};
use crate::tree::{Cursor, NodeId, Place, Shape, Tree};

/// A vertex: an attribute, a local or an action at one node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InstanceId(pub(crate) u32);

impl InstanceId {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The application of a rule that defines an instance.
#[derive(Clone, Copy)]
struct Definition {
    node: NodeId,
    rule: u16,
    /// Which of a list's elements gets the value. Otherwise 0.
    element: u32,
}

/// The edges are not stored: they follow from the rules and the tree.
struct Graph<'t> {
    shape: &'t Shape<'t>,
    semantics: &'static Semantics,
    /// Each node's first instance. Its attributes come first, then its production's locals.
    first: Vec<u32>,
    count: usize,
}

impl<'t> Graph<'t> {
    fn new<E>(shape: &'t Shape<'t>, semantics: &'static Semantics) -> Result<Self, Error<E>> {
        let sizes = shape.syntax.productions.iter().zip(semantics.rules);
        let sizes: Vec<_> = sizes
            .map(|(production, rules)| {
                semantics.attributes[usize::from(production.head)].len() + rules.0.len()
            })
            .collect();
        let mut count = 0u64;
        let first = shape.node_ids().map(|node| {
            let first = count as u32;
            count += sizes[shape.production_index(node)] as u64;
            first
        });
        let first = first.collect();
        let count =
            u32::try_from(count).map_err(|_| Error::tree("the tree has 2^32 attribute instances or more"))?;
        Ok(Graph { shape, semantics, first, count: count as usize })
    }

    /// By instance. Only a search against the edges needs these.
    fn definitions(&self) -> Vec<Definition> {
        let mut definitions = vec![Definition { node: NodeId(0), rule: 0, element: 0 }; self.count];
        for at in self.shape.node_ids().map(|node| self.at(node)) {
            for (rule, schema::RuleEntry { target, .. }) in (0..).zip(at.rules) {
                for element in 0..at.count(*target) {
                    definitions[at.instance(*target, element).index()] =
                        Definition { node: at.node, rule, element };
                }
            }
        }
        definitions
    }

    #[inline(always)]
    fn at(&self, node: NodeId) -> At<'_> {
        let (production, first) = (self.shape.production_index(node), self.first[node.index()]);
        let (rules, syntax) =
            (self.semantics.rules[production].1, &self.shape.syntax.productions[production]);
        let first_local = first + self.semantics.attributes[usize::from(syntax.head)].len() as u32;
        At { graph: self, node, rules, syntax, links: self.shape.links(node), first, first_local }
    }

    fn attributes(&self, node: NodeId) -> &'static [Attribute] {
        self.semantics.attributes[usize::from(self.shape.production(node).head)]
    }

    fn rules(&self, node: NodeId) -> &'static Rules {
        &self.semantics.rules[self.shape.production_index(node)]
    }

    fn rule(&self, definition: Definition) -> &'static schema::RuleEntry {
        &self.rules(definition.node).1[usize::from(definition.rule)]
    }

    #[inline]
    fn instance(&self, node: NodeId, attribute: u16) -> InstanceId {
        InstanceId(self.first[node.index()] + u32::from(attribute))
    }

    /// Whose instance this is, its name and its kind.
    fn describe(&self, definition @ Definition { node, element, .. }: Definition) -> Description<'static> {
        match self.rule(definition).target {
            Slot::Local(local) => describe_local(node, &self.rules(node).0[usize::from(local)]),
            Slot::Head(attribute) => describe_attribute(node, &self.attributes(node)[usize::from(attribute)]),
            Slot::Child(child, attribute) => {
                let owner = NodeId(self.shape.elements(node, child.into())[element as usize]);
                describe_attribute(owner, &self.attributes(owner)[usize::from(attribute)])
            }
        }
    }
}

/// A node, with all that its rules need looked up once.
#[derive(Clone, Copy)]
struct At<'g> {
    graph: &'g Graph<'g>,
    node: NodeId,
    rules: &'static [schema::RuleEntry],
    syntax: &'static Production,
    links: &'g [u32],
    first: u32,
    first_local: u32,
}

impl<'g> At<'g> {
    #[inline(always)]
    fn elements(&self, child: u16) -> &'g [u32] {
        self.graph.shape.elements_of(&self.links[usize::from(child)], self.syntax.body[usize::from(child)].1)
    }

    /// How many instances a slot stands for: one, or one per list element.
    #[inline(always)]
    fn count(&self, slot: Slot) -> u32 {
        if let Slot::Child(child, _) = slot { self.elements(child).len() as u32 } else { 1 }
    }

    #[inline(always)]
    fn instance(&self, slot: Slot, element: u32) -> InstanceId {
        match slot {
            Slot::Head(attribute) => InstanceId(self.first + u32::from(attribute)),
            Slot::Local(local) => InstanceId(self.first_local + u32::from(local)),
            Slot::Child(child, attribute) => {
                self.graph.instance(NodeId(self.elements(child)[element as usize]), attribute)
            }
        }
    }

    /// Appends the sources of the edges into an instance, in the order of its rule's arguments.
    #[inline(always)]
    fn inputs(&self, rule: &schema::RuleEntry, element: u32, inputs: &mut Vec<InstanceId>) {
        match predecessor(self.graph.shape, self.node, rule, element as usize) {
            Some((slot, element)) => inputs.push(self.instance(slot, element as u32)),
            None => self.arguments(rule, inputs),
        }
    }

    /// The same, for a rule that is not part of a chain.
    #[inline(always)]
    fn arguments(&self, rule: &schema::RuleEntry, inputs: &mut Vec<InstanceId>) {
        for &slot in rule.inputs {
            match slot {
                Slot::Child(child, attribute) => {
                    for &link in self.elements(child) {
                        inputs.push(self.graph.instance(NodeId(link), attribute));
                    }
                }
                _ => inputs.push(self.instance(slot, 0)),
            }
        }
    }
}

/// For a rule that takes a chain through a list, the element that it takes the value from.
#[inline(always)]
fn predecessor(
    shape: &Shape<'_>,
    node: NodeId,
    rule: &schema::RuleEntry,
    element: usize,
) -> Option<(Slot, usize)> {
    let (child, out, next) = match (rule.how, rule.target) {
        (How::Previous(out), Slot::Child(child, _)) => (child, out, element),
        (How::Last(child, out), _) => (child, out, shape.elements(node, child.into()).len()),
        _ => return None,
    };
    Some((Slot::Child(child, out), next.checked_sub(1)?))
}

/// Whose an instance is, its name and its kind.
pub(crate) type Description<'a> = (Place, &'a str, InstanceKind);

pub(crate) fn describe_attribute(node: NodeId, attribute: &Attribute) -> Description<'static> {
    match *attribute {
        Attribute::Synthesized(name) => (Place::Node(node), name, InstanceKind::Synthesized),
        Attribute::Inherited(name) => (Place::Node(node), name, InstanceKind::Inherited),
    }
}

pub(crate) fn describe_local(node: NodeId, local: &Local) -> Description<'static> {
    match *local {
        Local::Named(name) => (Place::Node(node), name, InstanceKind::Local),
        Local::Action(text) => (Place::Node(node), text, InstanceKind::Action),
        Local::Token(child, name) => {
            (Place::Token { parent: node, child: child.into(), element: 0 }, name, InstanceKind::Synthesized)
        }
    }
}

/// `E.val` for an attribute, and the bare name otherwise.
pub(crate) fn label(shape: &Shape<'_>, description: Description<'_>) -> String {
    match description {
        (_, name, InstanceKind::Local | InstanceKind::Action) => name.to_owned(),
        (place, name, _) => format!("{}.{name}", shape.symbol_name(place)),
    }
}

/// Each instance has its label and its span, and needs the next.
pub(crate) fn cycle_error<E>(cycle: Vec<(String, Span)>, lines: Option<&LineIndex<'_>>) -> Error<E> {
    let spans: Vec<_> = cycle.iter().map(|instance| instance.1).collect();
    let named =
        cycle.iter().zip(places(&spans, lines)).map(|((label, _), place)| format!("{label} at {place}"));
    let error = Error::new(ErrorKind::Cycle { instances: named.collect() }, cycle[0].1, None);
    lines.into_iter().fold(error, Error::located)
}

fn places(spans: &[Span], lines: Option<&LineIndex<'_>>) -> Vec<String> {
    #[cfg(feature = "workspace")]
    if let Some(places) = crate::marker::describe_places(spans) {
        return places;
    }
    let place = |span: &Span| match lines {
        Some(lines) => format!("{}", lines.position(span.start())),
        None => format!("{span:?}"),
    };
    spans.iter().map(place).collect()
}

/// The inputs of one rule's application, as indices into all values of a tree.
pub struct Arguments<'a, V>(&'a [InstanceId], &'a [Option<V>], u32);

impl<'a, V> Arguments<'a, V> {
    /// One input.
    #[inline]
    pub fn get(&self, input: usize) -> &'a V {
        self.1[self.0[input].index()].as_ref().expect("a rule runs after its inputs")
    }

    /// Which of a list's elements gets the value.
    pub fn element(&self) -> usize {
        self.2 as usize
    }

    /// All of them.
    pub fn all(&self) -> impl ExactSizeIterator<Item = &'a V> {
        (0..self.0.len()).map(|input| self.get(input))
    }
}

/// A cycle in the tree's graph, found without evaluating anything. `start` numbers the root's symbol.
pub fn cycle<'t, T>(tree: &'t Tree<'_, T>, semantics: &'static Semantics, start: u16) -> Option<Cycle<'t>> {
    if semantics.is_proven {
        return None;
    }
    let graph = Graph::new::<()>(&tree.shape, semantics).ok()?;
    let instances = sort::topological(&graph, start, |_, _, _, _| Ok(()), |cycle| cycle).err()?;
    let (order, values) = ((0..graph.count as u32).map(InstanceId).collect(), vec![Some(()); graph.count]);
    Some(Cycle { tree: Annotated { vertices: Vertices::derived(graph), order, values }, instances })
}

/// Evaluates each instance as the sort reaches it. `call` and `read` run the generated functions,
/// and `call` is told the place of its instance in the order.
#[inline]
pub fn annotate<'t, 'src, T, V: Clone, E>(
    tree: &'t Tree<'src, T>,
    semantics: &'static Semantics,
    start: u16,
    mut call: impl FnMut(u32, &Arguments<'_, V>, usize) -> Result<V, E>,
    read: impl Fn(u32, Cursor<'_, 'src, T>) -> V,
) -> Result<Annotated<'t, V>, Error<E>> {
    if let Some(cycle) = cycle(tree, semantics, start) {
        let named = cycle.instances().map(|instance| (instance.label(), instance.node().span()));
        return Err(cycle_error(named.collect(), tree.shape.text.map(LineIndex::new).as_ref()));
    }
    let graph = Graph::new(&tree.shape, semantics)?;
    let (mut order, mut values) = (Vec::with_capacity(graph.count), Vec::with_capacity(graph.count));
    let evaluate = {
        #[inline(always)]
        |instance: InstanceId, (node, element), rule: &schema::RuleEntry, inputs: &[InstanceId]| {
            let arguments = Arguments(inputs, &values, element);
            let value = match rule.how {
                How::Call(function) => {
                    call(function, &arguments, order.len()).map_err(|error| tree.shape.fail(node, error))?
                }
                How::Read(reader) => read(reader, tree.at(node)),
                _ => V::clone(arguments.get(0)),
            };
            // In small steps, so that a slot is still in the cache when its value comes.
            if instance.index() >= values.len() {
                values.resize_with(graph.count.min(instance.index() + 256), || None);
            }
            values[instance.index()] = Some(value);
            order.push(instance);
            Ok(())
        }
    };
    sort::topological(&graph, start, evaluate, |_| unreachable!("the tree has no cycle"))?;
    values.resize_with(graph.count, || None);
    Ok(Annotated { vertices: Vertices::derived(graph), order, values })
}
