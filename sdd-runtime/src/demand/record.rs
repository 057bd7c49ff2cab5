//! Names a document's instances, and writes out what it has computed as an annotated tree.

use std::collections::HashMap;

use super::memo::{Progress, What};
use super::{Definition, Document, State};
use crate::graph::record::{Record, Vertex};
use crate::graph::{Description, InstanceId, describe_attribute, describe_local, label};
use crate::tree::{NodeId, Place};
use crate::{Annotated, InstanceKind, Rule, Span};

impl<'src, G: Definition<'src>> Document<'src, G> {
    /// The instances that are up to date, with the edges that their rules have followed.
    pub fn annotated(&self) -> Annotated<'src, G::Value> {
        let state = self.state.borrow();
        let is_shown = |&id: &InstanceId| {
            let instance = &state.memo[id];
            instance.progress == Progress::Done
                && !instance.is_marker
                && state.forest.is_present(instance.node)
                && state.memo[state.declared(id)].what != What::Watch
        };
        let mut shown: Vec<_> = state.memo.ids().filter(is_shown).collect();
        shown.sort_by_key(|&id| (state.memo[id].node, state.memo[id].what));
        let numbers: HashMap<_, _> = shown.iter().copied().zip((0..).map(InstanceId)).collect();
        let declared: Vec<_> = shown.iter().map(|&id| state.memo.owner(state.declared(id))).collect();
        drop(state);

        // All that leads to a rule is up to date, so this computes nothing and cannot fail.
        let rules = self
            .answer(|| declared.iter().map(|&owner| self.application(owner)).collect::<Result<Vec<_>, _>>());
        let state = self.state.borrow();
        let vertices = shown.iter().zip(rules.unwrap_or_default()).map(|(&id, application)| {
            let (instance, (place, _, kind)) = (&state.memo[id], state.describe(id));
            let mut seen = foldhash::HashSet::default();
            let inputs =
                instance.inputs.clone().filter_map(|edge| numbers.get(&state.memo.input(edge)).copied());
            Vertex {
                node: instance.node,
                place,
                attribute: if let What::Attribute(attribute) = instance.what {
                    Some(attribute)
                } else {
                    None
                },
                name: state.name(id),
                kind,
                rule: (Rule::of(application.rule), application.node),
                inputs: inputs.filter(|&input| seen.insert(input)).collect(),
            }
        });
        let vertices: Vec<_> = vertices.collect();
        let values = shown.iter().map(|&id| state.memo[id].value.as_deref().cloned()).collect();
        let order = inputs_first(&vertices);
        Record { shape: state.forest.tree.shape.clone(), vertices, children: state.children(&shown) }
            .annotate(order, values)
    }
}

/// The order of a search from the instances that nothing reads, and then from those on cycles.
fn inputs_first(vertices: &[Vertex]) -> Vec<InstanceId> {
    let (mut order, mut is_entered) = (Vec::new(), vec![false; vertices.len()]);
    let mut is_read = is_entered.clone();
    vertices.iter().flat_map(|vertex| &vertex.inputs).for_each(|input| is_read[input.index()] = true);
    let all = (0..vertices.len() as u32).rev().map(InstanceId);
    let unread = all.clone().filter(|id| !is_read[id.index()]);
    let mut pending: Vec<_> = all.chain(unread).map(|id| (id, false)).collect();
    while let Some((id, is_left)) = pending.pop() {
        if is_left {
            order.push(id);
        } else if !std::mem::replace(&mut is_entered[id.index()], true) {
            pending.push((id, true));
            pending.extend(vertices[id.index()].inputs.iter().rev().map(|&input| (input, false)));
        }
    }
    order
}

impl<'src, G: Definition<'src>> State<'src, G> {
    /// For a call, its attribute.
    fn declared(&self, instance: InstanceId) -> InstanceId {
        match self.memo[instance].what {
            What::Call(call) => self.memo.calls[call as usize].0,
            _ => instance,
        }
    }

    fn describe(&self, instance: InstanceId) -> Description<'static> {
        let (shape, node) = (&self.forest.tree.shape, self.memo[instance].node);
        match self.memo[self.declared(instance)].what {
            What::Attribute(attribute) => {
                let attributes = G::SEMANTICS.attributes[usize::from(self.forest.nonterminal(node))];
                describe_attribute(node, &attributes[usize::from(attribute)])
            }
            What::Local(local) => {
                describe_local(node, &G::SEMANTICS.rules[shape.production_index(node)].0[usize::from(local)])
            }
            _ => (Place::Node(shape.root), "the targets of all contributions", InstanceKind::Local),
        }
    }

    fn name(&self, instance: InstanceId) -> String {
        let name = self.describe(instance).1;
        let What::Call(call) = self.memo[instance].what else { return name.into() };
        match format!("{:?}", self.memo.calls[call as usize].1) {
            tuple if tuple.starts_with('(') => format!("{name}{tuple}"),
            single => format!("{name}({single})"),
        }
    }

    /// The label and the span for an error.
    pub(super) fn locate(&self, instance: InstanceId) -> (String, Span) {
        let (shape, (place, _, kind)) = (&self.forest.tree.shape, self.describe(instance));
        (label(shape, (place, &self.name(instance), kind)), shape.place_span(place))
    }

    /// A computed tree is shown as one more child of its owner, without the children it has placed.
    fn children(&self, shown: &[InstanceId]) -> HashMap<NodeId, Vec<Place>> {
        let (shape, mut children) = (&self.forest.tree.shape, HashMap::new());
        let own_children = |node| {
            let mut own = shape.children(Place::Node(node));
            own.retain(|&child| !matches!(child, Place::Node(child) if !self.forest.is_child(child, node)));
            own
        };
        for &id in shown {
            let Some(root) = self.memo[id].value.as_ref().and_then(|value| self.own_tree(id, value)) else {
                continue;
            };
            let owner = self.memo[id].node;
            children.entry(owner).or_insert_with(|| own_children(owner)).push(Place::Node(root));
            for node in self.forest.below(root) {
                children.entry(node).or_insert_with(|| own_children(node));
            }
        }
        children
    }
}
