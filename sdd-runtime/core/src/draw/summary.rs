//! A short version of a tree, for a grammar whose whole graph is too much to read.

use std::collections::HashSet;
use std::fmt::{self, Write};

use super::Drawing;
use super::model::{self, Edge, InstanceId, Kind, Model, NodeId, NodeKind};
use super::values::Values;
use crate::graph::{Annotated, Instance, Node};

/// The inputs of one instance are sought among at most so many others.
const MAX_SEARCH: usize = 1000;

/// What [`Annotated::draw_summary`] keeps of a tree.
pub trait Summary<'a, V> {
    /// Whether an instance is shown.
    fn shows(&self, instance: Instance<'a, V>) -> bool;

    /// Writes the value of one that is shown. The writer fails once it has enough.
    fn write(&self, instance: Instance<'a, V>, out: &mut dyn Write) -> fmt::Result;

    /// What an instance's rule did, such as the instructions that it emitted. Each is shown as an action
    /// between the instance and its inputs, even if the instance is hidden.
    fn effects(&self, _instance: Instance<'a, V>) -> Vec<String> {
        Vec::new()
    }

    /// What a node is called.
    fn symbol(&self, node: Node<'a, V>) -> &'a str {
        node.symbol()
    }

    /// Whether an edge to `reader`, or to its effects, may come from `input` or pass through it.
    fn follows(&self, _reader: Instance<'a, V>, _input: Instance<'a, V>) -> bool {
        true
    }
}

impl<V> Annotated<'_, V> {
    /// Starts a picture of what `summary` shows.
    ///
    /// A subtree without tokens or anything shown is left out. Of a chain of unit productions only
    /// the nodes that show something stay, and neighbours with one symbol become one.
    pub fn draw_summary<'a>(&'a self, summary: impl Summary<'a, V> + 'a) -> Drawing<'a> {
        let (mut whole, originals) = Model::new(self, self.order());
        for (node, original) in
            whole.nodes.iter_mut().filter(|node| node.kind != NodeKind::Empty).zip(self.nodes())
        {
            node.symbol = summary.symbol(original).into();
            node.lexeme.take_if(|lexeme| *lexeme == node.symbol);
        }
        let mut instances = Vec::new();
        for (instance, &original) in whole.instances.iter().zip(&originals) {
            let effect = |name| model::Instance {
                name,
                kind: Kind::Action,
                node: instance.applied_at,
                ..instance.clone()
            };
            instances.extend(summary.effects(original).into_iter().map(effect));
            instances.extend(summary.shows(original).then(|| instance.clone()));
        }
        let mut part = with_nodes(&whole, instances);
        part.edges =
            edges(&whole, &part, |reader, input| summary.follows(originals[reader.0], originals[input.0]));

        let values = Values::new(move |origin, out| summary.write(originals[origin.0], out));
        let mut drawing = Drawing { values: Some(values), ..Drawing::new(part) };
        drawing.selection.is_summary = true;
        drawing
    }
}

/// The model with these instances, and the nodes that they and the tokens need.
fn with_nodes(whole: &Model, mut instances: Vec<model::Instance>) -> Model {
    let mut shows = vec![false; whole.nodes.len()];
    instances.iter().for_each(|instance| shows[instance.node.0] = true);
    let mut children = vec![0; whole.nodes.len()];
    let mut kept = Vec::new();
    for id in whole.node_ids().rev() {
        if shows[id.0]
            || children[id.0] > 0
            || whole[id].kind == NodeKind::Token
            || whole[id].parent.is_none()
        {
            whole[id].parent.into_iter().for_each(|parent| children[parent.0] += 1);
            kept.push(id);
        }
    }
    kept.reverse();

    let mut part = Model { source: whole.source.clone(), rules: whole.rules.clone(), ..Model::default() };
    let mut places = vec![NodeId(0); whole.nodes.len()];
    for chain in
        kept.chunk_by(|above, &below| children[above.0] == 1 && whole[below].kind == NodeKind::Nonterminal)
    {
        let (first, mut parent) = (part.nodes.len(), whole[chain[0]].parent.map(|parent| places[parent.0]));
        for &link in chain {
            let is_needed = shows[link.0] || (part.nodes.len() == first && chain.last() == Some(&link));
            match part.nodes[first..].last_mut() {
                Some(above) if above.symbol == whole[link].symbol => {
                    above.production = whole[link].production
                }
                _ if is_needed => {
                    part.nodes.push(model::Node { parent, ..whole[link].clone() });
                    parent = Some(NodeId(part.nodes.len() - 1));
                }
                _ => {}
            }
            places[link.0] = NodeId(first.max(part.nodes.len().saturating_sub(1)));
        }
    }

    instances.sort_by_key(|instance| instance.step);
    for (step, instance) in (1..).zip(&mut instances) {
        (instance.node, instance.applied_at, instance.step) =
            (places[instance.node.0], places[instance.applied_at.0], Some(step));
    }
    instances.sort_by_key(|instance| instance.node);
    Model { instances, ..part }
}

/// What comes from one instance of the whole forms a line, and the first of it reads that instance's inputs.
fn edges(whole: &Model, part: &Model, follows: impl Fn(InstanceId, InstanceId) -> bool) -> Vec<Edge> {
    let mut order: Vec<_> = (0..part.instances.len()).map(InstanceId).collect();
    order.sort_by_key(|&id| part[id].step);
    let (mut edges, mut latest) = (Vec::new(), vec![None; whole.instances.len()]);
    for to in order {
        let reader = part[to].origin;
        if let Some(from) = latest[reader.0].replace(to) {
            edges.push(Edge { from, to });
            continue;
        }
        let (mut pending, mut seen) = (Vec::from_iter(whole.inputs(reader).rev()), HashSet::new());
        while let Some(input) = pending.pop().filter(|_| seen.len() < MAX_SEARCH) {
            match latest[input.0] {
                _ if !seen.insert(input.0) || !follows(reader, input) => {}
                Some(from) => edges.push(Edge { from, to }),
                None => pending.extend(whole.inputs(input).rev()),
            }
        }
    }
    edges.sort_by_key(|edge| edge.to);
    edges
}
