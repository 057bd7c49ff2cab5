//! The dependency graph of a tree, and its evaluation in topological order (Knuth). This is what
//! a definition means; the other evaluators are faster ways to the same values.

mod annotated;
mod show;
mod sort;

pub use annotated::{Annotated, Cycle, Instance, InstanceKind, Node, Outputs, Rule, attribute};
pub use show::{Formatted, Opaque, Show, Shown};

use crate::eval::planned;
use crate::schema::{self, Attribute, How, Local, Rules, Semantics, Slot};
use crate::tree::{Cursor, NodeId, Place, Shape, Tree};
use crate::{Error, ErrorKind, Position};

/// A vertex: an attribute, a local or an action at one node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct InstanceId(u32);

impl InstanceId {
    fn index(self) -> usize {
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
    /// By instance.
    definitions: Vec<Definition>,
}

impl<'t> Graph<'t> {
    fn new(shape: &'t Shape<'t>, semantics: &'static Semantics) -> Option<Self> {
        let mut graph =
            Graph { shape, semantics, first: Vec::with_capacity(shape.len()), definitions: Vec::new() };
        let mut count = 0u32;
        for node in shape.node_ids() {
            graph.first.push(count);
            count = count.checked_add((graph.attributes(node).len() + graph.rules(node).0.len()) as u32)?;
        }
        let mut definitions = vec![Definition { node: NodeId(0), rule: 0, element: 0 }; count as usize];
        for node in shape.node_ids() {
            for (rule, schema::Rule { target, .. }) in (0..).zip(graph.rules(node).1) {
                for (element, instance) in (0..).zip(graph.instances(node, *target)) {
                    definitions[instance.index()] = Definition { node, rule, element };
                }
            }
        }
        Some(Graph { definitions, ..graph })
    }

    fn attributes(&self, node: NodeId) -> &'static [Attribute] {
        self.semantics.attributes[usize::from(self.shape.production(node).head)]
    }

    fn rules(&self, node: NodeId) -> &'static Rules {
        &self.semantics.rules[self.shape.production_index(node)]
    }

    fn rule(&self, definition: Definition) -> &'static schema::Rule {
        &self.rules(definition.node).1[usize::from(definition.rule)]
    }

    fn instance(&self, node: NodeId, offset: usize) -> InstanceId {
        InstanceId(self.first[node.index()] + offset as u32)
    }

    /// The instances that a slot stands for at a node: one, or one per list element.
    #[inline]
    fn instances(&self, node: NodeId, slot: Slot) -> impl ExactSizeIterator<Item = InstanceId> {
        let (elements, offset) = match slot {
            Slot::Head(attribute) => (None, attribute.into()),
            Slot::Local(local) => (None, self.attributes(node).len() + usize::from(local)),
            Slot::Child(child, attribute) => {
                (Some(self.shape.elements(node, child.into())), attribute.into())
            }
        };
        (0..elements.map_or(1, <[u32]>::len))
            .map(move |element| self.instance(elements.map_or(node, |links| NodeId(links[element])), offset))
    }

    /// One element's instance of a slot.
    fn element(&self, node: NodeId, slot: Slot, element: usize) -> InstanceId {
        match slot {
            Slot::Child(child, attribute) => {
                self.instance(NodeId(self.shape.elements(node, child.into())[element]), attribute.into())
            }
            _ => planned(self.instances(node, slot).next()),
        }
    }

    /// Appends the sources of the edges into an instance, in the order of its rule's arguments.
    #[inline]
    fn inputs(&self, instance: InstanceId, inputs: &mut Vec<InstanceId>) {
        let definition @ Definition { node, element, .. } = self.definitions[instance.index()];
        let rule = self.rule(definition);
        let predecessor = match (rule.how, rule.target) {
            (How::Previous(out), Slot::Child(child, _)) => Some((child, out, element as usize)),
            (How::Last(child, out), _) => Some((child, out, self.shape.elements(node, child.into()).len())),
            _ => None,
        };
        match predecessor {
            Some((child, out, next @ 1..)) => {
                inputs.push(self.element(node, Slot::Child(child, out), next - 1))
            }
            _ => rule.inputs.iter().for_each(|&slot| inputs.extend(self.instances(node, slot))),
        }
    }

    /// Whose instance this is, its name and its kind.
    fn describe(&self, instance: InstanceId) -> (Place, &'static str, InstanceKind) {
        let definition @ Definition { node, element, .. } = self.definitions[instance.index()];
        let (owner, attribute) = match self.rule(definition).target {
            Slot::Head(attribute) => (node, attribute),
            Slot::Child(child, attribute) => {
                (NodeId(self.shape.elements(node, child.into())[element as usize]), attribute)
            }
            Slot::Local(local) => {
                return match self.rules(node).0[usize::from(local)] {
                    Local::Named(name) => (Place::Node(node), name, InstanceKind::Local),
                    Local::Action(text) => (Place::Node(node), text, InstanceKind::Action),
                    Local::Token(child, name) => {
                        let token = Place::Token { parent: node, child: child.into(), element: 0 };
                        (token, name, InstanceKind::Synthesized)
                    }
                };
            }
        };
        match self.attributes(owner)[usize::from(attribute)] {
            Attribute::Synthesized(name) => (Place::Node(owner), name, InstanceKind::Synthesized),
            Attribute::Inherited(name) => (Place::Node(owner), name, InstanceKind::Inherited),
        }
    }

    /// `E.val` for an attribute, and the bare name otherwise.
    fn label(&self, instance: InstanceId) -> String {
        match self.describe(instance) {
            (_, name, InstanceKind::Local | InstanceKind::Action) => name.to_owned(),
            (place, name, _) => format!("{}.{name}", self.shape.symbol_name(place)),
        }
    }

    fn cycle_error<E>(&self, cycle: &[InstanceId]) -> Error<E> {
        let spans: Vec<_> =
            cycle.iter().map(|&instance| self.shape.place_span(self.describe(instance).0)).collect();
        let mut places: Vec<_> = spans.iter().map(|span| format!("{span:?}")).collect();
        if let Some(text) = self.shape.text {
            let mut by_offset: Vec<_> = spans.iter().map(|span| span.start()).zip(&mut places).collect();
            by_offset.sort();
            let mut locate = Position::locator(text);
            by_offset.into_iter().for_each(|(offset, place)| *place = locate(offset).to_string());
        }
        let named =
            cycle.iter().zip(places).map(|(&instance, place)| format!("{} at {place}", self.label(instance)));
        Error::new(ErrorKind::Cycle { instances: named.collect() }, spans[0], self.shape.text)
    }
}

/// The inputs of one rule's application.
pub struct Arguments<'a, 'src, T, V> {
    /// The node whose production has the rule.
    pub node: Cursor<'a, 'src, T>,
    inputs: &'a [InstanceId],
    values: &'a [Option<V>],
}

impl<'a, T, V> Arguments<'a, '_, T, V> {
    /// One input.
    #[inline]
    pub fn get(&self, input: usize) -> &'a V {
        planned(self.values[self.inputs[input].index()].as_ref())
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.inputs.len()
    }
}

/// A cycle in the tree's graph, found without evaluating anything.
pub fn cycle<'t, T>(tree: &'t Tree<'_, T>, semantics: &'static Semantics) -> Option<Cycle<'t>> {
    let graph = Graph::new(&tree.shape, semantics)?;
    let instances = sort::topological(&graph).err()?;
    let count = graph.definitions.len();
    let order = (0..count as u32).map(InstanceId).collect();
    Some(Cycle { tree: Annotated { graph, order, values: vec![Some(()); count] }, instances })
}

/// Sorts the graph, then evaluates. `call` runs the generated function with a number.
pub fn annotate<'t, 'src, T, V: Clone, E>(
    tree: &'t Tree<'src, T>,
    semantics: &'static Semantics,
    mut call: impl FnMut(u32, &Arguments<'_, 'src, T, V>) -> Result<V, Error<E>>,
) -> Result<Annotated<'t, V>, Error<E>> {
    let graph = Graph::new(&tree.shape, semantics)
        .ok_or_else(|| Error::tree("the tree has more than 2^32 attribute instances"))?;
    let order = sort::topological(&graph).map_err(|cycle| graph.cycle_error(&cycle))?;
    let mut values = vec![None; order.len()];
    let mut inputs = Vec::new();
    for &instance in &order {
        inputs.clear();
        graph.inputs(instance, &mut inputs);
        let definition = graph.definitions[instance.index()];
        let arguments = Arguments { node: tree.at(definition.node), inputs: &inputs, values: &values };
        values[instance.index()] = Some(match graph.rule(definition).how {
            How::Call(function) => call(function, &arguments)?,
            _ => V::clone(arguments.get(0)),
        });
    }
    Ok(Annotated { graph, order, values })
}
