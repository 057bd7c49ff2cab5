//! Names stored values, and writes out what has been computed as an annotated tree.

use std::collections::{HashMap, HashSet};

use super::evaluator::Mode;
use super::forest::Forest;
use super::lock::Lock;
use super::sites::Site;
use super::{Definition, Evaluator};
use crate::graph::record::{Record, Vertex};
use crate::graph::{
    Annotated, Description, InstanceId, InstanceKind, Rule, describe_attribute, describe_local, label,
};
use crate::memos::{Key, MemoId, Read, Status};
use crate::schema::{self, Attribute, How, Slot};
use crate::span::Span;
use crate::tree::{NodeId, Place};

/// What the values of a column, or the answers of a function, are at their node.
#[derive(Clone, Copy)]
pub enum Subject {
    /// Its attribute of this name.
    Attribute(&'static str),
    /// A slot of its production.
    Slot(Slot),
    /// The local of its production that holds a computed tree.
    Tree(u16),
    /// The callee of an attribute with parameters.
    Callee,
    /// The contributions to a collection.
    Contributions,
}

/// An attribute or a local of a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Member {
    Attribute(u16),
    Local(u16),
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// The instances that are up to date, with the edges that their rules have followed. A document
    /// has stored few of them, so a copy of it traces each again.
    pub fn annotated(&self) -> Annotated<'src, G::Value> {
        if self.mode.is_traced() {
            return self.record();
        }
        let copy = Evaluator::new(self.forest.borrow().clone(), Mode::Replay);
        for memo in self.done() {
            let key = self.graph.borrow().memos[memo].key;
            // Pure rules give the same values again. What fails all the same is left out.
            let _ = copy.answer(|| self.table(key).replay(&copy, key));
        }
        copy.record()
    }

    fn done(&self) -> Vec<MemoId> {
        let (memos, forest) = (&self.graph.borrow().memos, self.forest.borrow());
        let done = memos.ids().filter(|&memo| memos.status(memo) == Status::Done);
        done.filter(|&memo| forest.is_present(memos[memo].key.node)).collect()
    }

    fn record(&self) -> Annotated<'src, G::Value> {
        let (memos, forest) = (&self.graph.borrow().memos, self.forest.borrow());
        let shown = self.done().into_iter().filter_map(|memo| {
            let key = memos[memo].key;
            let (node, member) = self.member(key)?;
            Some((node, self.table(key).has_calls(), member, memo))
        });
        let mut shown: Vec<_> = shown.collect();
        shown.sort_by_key(|&(node, is_call, member, _)| (forest.node(node).stamp, node, is_call, member));
        let numbers: HashMap<_, _> = shown.iter().map(|shown| shown.3).zip((0..).map(InstanceId)).collect();

        let vertices = shown.iter().map(|&(node, is_call, member, memo)| {
            let (key, mut seen) = (memos[memo].key, HashSet::new());
            let (place, _, kind) = self.describe(key);
            let inputs = memos.inputs(memo).iter().filter_map(|edge| match edge.unpack() {
                Read::Memo(input) => numbers.get(&input).copied(),
                Read::Node(_) | Read::Placement(..) | Read::Nothing => None,
            });
            let (rule, at) = self.rule(node, member);
            Vertex {
                node,
                place,
                attribute: if let (Member::Attribute(own), false) = (member, is_call) {
                    Some(own)
                } else {
                    None
                },
                name: self.name(key),
                kind,
                rule: (Rule::of(rule), at),
                inputs: inputs.filter(|&input| seen.insert(input)).collect(),
            }
        });
        let vertices: Vec<_> = vertices.collect();
        let keys = shown.iter().map(|shown| memos[shown.3].key);
        let values = keys.map(|key| self.table(key).value(key));
        let members: HashSet<_> = shown.iter().map(|shown| (shown.0, shown.2)).collect();
        let is_shown =
            |owner, tree: usize| members.contains(&(owner, Member::Local(G::SEMANTICS.trees[tree].local)));
        let (order, children) = (inputs_first(&vertices), children(&forest, is_shown));
        Record::new(forest.shape().clone(), vertices, children).annotate(order, values.collect())
    }

    fn member(&self, key: Key) -> Option<(NodeId, Member)> {
        let (forest, node) = (self.forest.borrow(), key.node);
        Some(match self.table(key).subject(key) {
            Subject::Attribute(name) => {
                let mut attributes = G::SEMANTICS.attributes[usize::from(forest.nonterminal(node))].iter();
                let is_it =
                    |(Attribute::Synthesized(own) | Attribute::Inherited(own)): &Attribute| *own == name;
                (node, Member::Attribute(attributes.position(is_it)? as u16))
            }
            Subject::Slot(Slot::Head(attribute)) => (node, Member::Attribute(attribute)),
            Subject::Slot(Slot::Child(child, attribute)) => {
                (forest.tree.at(node).child(child.into(), None), Member::Attribute(attribute))
            }
            Subject::Slot(Slot::Local(local)) | Subject::Tree(local) => (node, Member::Local(local)),
            Subject::Callee | Subject::Contributions => return None,
        })
    }

    /// The rule that defines an instance, and the node where it does so.
    fn rule(&self, node: NodeId, member: Member) -> (&'static schema::RuleEntry, NodeId) {
        let forest = self.forest.borrow();
        let rules = |node| G::SEMANTICS.rules[forest.shape().production_index(node)].1;
        let find = |node, slot| rules(node).iter().find(|rule| rule.target == slot);
        let attribute = match member {
            Member::Local(local) => {
                return (find(node, Slot::Local(local)).expect("each slot has a rule"), node);
            }
            Member::Attribute(attribute) => attribute,
        };
        if let Some(rule) = find(node, Slot::Head(attribute)) {
            return (rule, node);
        }
        let mut parent = forest.parent(node);
        loop {
            let slot = match forest.sites.site(parent.site) {
                Site::Child(child) => Slot::Child(child as u16, attribute),
                Site::Computed(tree) => {
                    let mut inherited = G::SEMANTICS.trees[tree].inherited.iter();
                    Slot::Local(inherited.find(|own| own.0 == attribute).expect("the root inherits it").1)
                }
                Site::Root => unreachable!("a root inherits nothing"),
            };
            let rule = find(parent.node, slot).expect("each slot has a rule");
            let How::Shared(tree) = rule.how else { return (rule, parent.node) };
            parent = forest.graft(parent.node, tree as usize).expect("the tree is computed").hosts[&node];
        }
    }

    fn describe(&self, key: Key) -> Description<'static> {
        let forest = self.forest.borrow();
        match self.member(key) {
            Some((node, Member::Attribute(attribute))) => {
                let attributes = G::SEMANTICS.attributes[usize::from(forest.nonterminal(node))];
                describe_attribute(node, &attributes[usize::from(attribute)])
            }
            Some((node, Member::Local(local))) => {
                let locals = G::SEMANTICS.rules[forest.shape().production_index(node)].0;
                describe_local(node, &locals[usize::from(local)])
            }
            None => (Place::Node(key.node), "the targets of all contributions", InstanceKind::Local),
        }
    }

    fn name(&self, key: Key) -> String {
        let name = self.describe(key).1;
        match self.table(key).arguments(key).map(|arguments| format!("{arguments:?}")) {
            None => name.into(),
            Some(tuple) if tuple.starts_with('(') => format!("{name}{tuple}"),
            Some(single) => format!("{name}({single})"),
        }
    }

    /// Whether a value only shows a call its way, so that no message names it.
    pub(super) fn is_callee(&self, key: Key) -> bool {
        matches!(self.table(key).subject(key), Subject::Callee)
    }

    /// The label and the span for an error.
    pub(super) fn locate(&self, key: Key) -> (String, Span) {
        let (forest, (place, _, kind)) = (self.forest.borrow(), self.describe(key));
        (label(forest.shape(), (place, &self.name(key), kind)), forest.shape().place_span(place))
    }
}

/// A computed tree is shown as one more child of its owner, without the children it has placed.
fn children<T: Clone>(
    forest: &Forest<'_, T>,
    is_shown: impl Fn(NodeId, usize) -> bool,
) -> HashMap<NodeId, Vec<Place>> {
    let own_children = |node| {
        let mut own = forest.shape().children(Place::Node(node));
        own.retain(|&child| !matches!(child, Place::Node(child) if !forest.is_child(child, node)));
        own
    };
    let mut children = HashMap::new();
    for (&owner, grafts) in &forest.grafts {
        let mut shown: Vec<_> = grafts.iter().filter(|graft| is_shown(owner, graft.tree)).collect();
        shown.sort_by_key(|graft| graft.tree);
        for root in shown.into_iter().filter_map(|graft| graft.own_root()) {
            children.entry(owner).or_insert_with(|| own_children(owner)).push(Place::Node(root));
            for node in forest.below(root, |_| true) {
                children.entry(node).or_insert_with(|| own_children(node));
            }
        }
    }
    children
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
