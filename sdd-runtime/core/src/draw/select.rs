//! Cuts a model down to what was asked for.

use std::collections::BTreeSet;

use super::Error;
use super::model::{Edge, Instance, InstanceId, Kind, Model, Node, NodeId, NodeKind};

/// Joining edges through hidden instances can take quadratic time.
const MAX_HIDDEN_STEPS: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Tree,
    Dependencies,
}

#[derive(Debug, Default)]
pub struct Selection {
    pub only: Option<Vec<String>>,
    pub skip_unit_chains: bool,
    pub root: NodeId,
    /// Whether the instances have been chosen already, so that a tree shows the actions too, last.
    pub is_summary: bool,
}

impl Selection {
    pub fn apply(&self, whole: &Model, view: View) -> Result<Model, Error> {
        self.check_names(whole)?;
        let wanted = |instance: &Instance| match &self.only {
            Some(names) => names.iter().any(|name| is_called(whole, instance, name)),
            None => self.is_summary || view == View::Dependencies || instance.kind.is_attribute(),
        };
        let mut part = Model { source: whole.source.clone(), rules: whole.rules.clone(), ..Model::default() };

        // The node of the part that stands for each node of the whole.
        let mut places: Vec<Option<NodeId>> = vec![None; whole.nodes.len()];
        let mut ids: Vec<Option<InstanceId>> = vec![None; whole.instances.len()];
        let subtree: Vec<_> = whole.subtree(self.root).map(NodeId).collect();
        let children = whole.children();
        let is_unit = |above: &NodeId, below: &NodeId| {
            self.skip_unit_chains
                && children[above.0] == [*below]
                && whole[*below].kind == NodeKind::Nonterminal
        };
        for chain in subtree.chunk_by(is_unit) {
            let (kept, node) = (representative(whole, chain, wanted), NodeId(part.nodes.len()));
            let parent = whole[chain[0]].parent.and_then(|parent| places[parent.0]);
            part.nodes.push(Node { parent, ..whole[kept].clone() });
            chain.iter().for_each(|link| places[link.0] = Some(node));
            for (id, instance) in whole.instances_at(kept).filter(|(_, instance)| wanted(instance)) {
                ids[id.0] = Some(InstanceId(part.instances.len()));
                part.instances.push(Instance { node, ..instance.clone() });
            }
        }
        for instance in &mut part.instances {
            instance.applied_at = places[instance.applied_at.0].unwrap_or(instance.node);
        }

        let mut steps: Vec<_> = part.instances.iter_mut().filter_map(|each| each.step.as_mut()).collect();
        steps.sort_unstable();
        (1..).zip(steps).for_each(|(number, step)| *step = number);

        if view == View::Dependencies {
            let is_inside = |id: InstanceId| places[whole[id].node.0].is_some();
            part.edges = joined_edges(whole, &ids, is_inside)?;
        } else if self.is_summary {
            part.instances.sort_by_key(|instance| (instance.node, instance.kind == Kind::Action));
        }
        Ok(part)
    }

    fn check_names(&self, model: &Model) -> Result<(), Error> {
        let occurs = |name: &str| model.instances.iter().any(|instance| is_called(model, instance, name));
        let Some(name) = self.only.iter().flatten().find(|name| !occurs(name)) else { return Ok(()) };
        let attributes = model.instances.iter().filter(|instance| instance.kind.is_attribute());
        let known: BTreeSet<_> = attributes.map(|instance| &instance.name).collect();
        Err(Error::UnknownName { name: name.clone(), known: known.into_iter().cloned().collect() })
    }
}

/// `lookup("x")` is called `lookup` too.
fn is_called(model: &Model, instance: &Instance, name: &str) -> bool {
    let qualified = name.strip_prefix(&model[instance.node].symbol).and_then(|rest| rest.strip_prefix('.'));
    let rest = instance.name.strip_prefix(qualified.unwrap_or(name));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('('))
}

/// The node of a chain that shows the most. Among equals, synthesized values are final at the top,
/// and otherwise the lowest node says best what its children are.
fn representative(model: &Model, chain: &[NodeId], wanted: impl Fn(&Instance) -> bool) -> NodeId {
    let merit = |&node: &NodeId| {
        let shown = || model.instances_at(node).map(|(_, instance)| instance).filter(|each| wanted(each));
        let synthesizes = shown().any(|instance| instance.kind == Kind::Synthesized);
        (shown().count(), synthesizes.then_some(std::cmp::Reverse(node)), node)
    };
    match chain {
        [only] => *only,
        _ => chain.iter().copied().max_by_key(merit).unwrap_or_default(),
    }
}

/// An edge for each path between shown instances that passes only hidden ones inside the subtree.
fn joined_edges(
    whole: &Model,
    ids: &[Option<InstanceId>],
    is_inside: impl Fn(InstanceId) -> bool,
) -> Result<Vec<Edge>, Error> {
    let (mut edges, mut pending, mut steps) = (Vec::new(), Vec::new(), 0);
    let mut seen_by = vec![None; ids.len()];
    for (reader, to) in ids.iter().enumerate().filter_map(|(index, id)| Some((InstanceId(index), (*id)?))) {
        pending.extend(whole.inputs(reader).rev());
        while let Some(input) = pending.pop() {
            steps += 1;
            if seen_by[input.0].replace(to) == Some(to) {
                continue;
            }
            match ids[input.0] {
                Some(from) => edges.push(Edge { from, to }),
                None if is_inside(input) => pending.extend(whole.inputs(input).rev()),
                None => {}
            }
        }
        let hidden_steps = usize::saturating_sub(steps, whole.edges.len());
        Error::unless_within(hidden_steps, MAX_HIDDEN_STEPS, "steps through hidden attributes")?;
    }
    Ok(edges)
}
