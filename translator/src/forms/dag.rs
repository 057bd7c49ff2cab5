//! The DAG of a syntax tree, by the value-number method (section 6.1.2).
//!
//! A node's signature is its label, its children's numbers, and the time at which whatever else
//! it depends on last changed. So a store, a call or a jump ends just the sharing that it must.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::Table;
use super::tree::{COLUMNS, Kind, Node, Step, SyntaxTree, row};

/// When things last changed, counted in steps of the walk.
#[derive(Default)]
struct Changes<'a> {
    /// Control came from elsewhere, so anything may be different.
    flow: usize,
    /// An element, a field, or a variable with an address.
    memory: usize,
    /// A store through an array or a pointer.
    store: usize,
    call: usize,
    names: FxHashMap<&'a str, usize>,
    /// The variables that a pointer may lead to.
    exposed: FxHashSet<&'a str>,
    /// The names that are declared only inside functions, and so are out of a callee's reach.
    private: FxHashSet<&'a str>,
}

impl<'a> Changes<'a> {
    fn new(tree: &'a SyntaxTree) -> Self {
        let (mut changes, mut in_function, mut global) = (Self::default(), false, Vec::new());
        for Step { node, leaving, parent, .. } in tree.walk() {
            match (node.kind, parent) {
                (Kind::Function, _) => in_function = !leaving,
                (Kind::Declaration | Kind::Parameter, _) if in_function => {
                    _ = changes.private.insert(&node.label)
                }
                (Kind::Declaration, _) => global.push(node.label.as_str()),
                (Kind::Name, Some((Kind::Address | Kind::Field, 0))) => {
                    _ = changes.exposed.insert(&node.label)
                }
                _ => {}
            }
        }
        for name in global {
            changes.private.remove(name);
        }
        changes
    }

    /// When the value of a node may last have changed, apart from its children. It is `now` for a node
    /// that is never shared.
    fn last(&self, node: &Node, now: usize) -> usize {
        let name = node.label.as_str();
        match node.kind {
            Kind::Constant | Kind::Word | Kind::Operator | Kind::List | Kind::Address => 0,
            Kind::Element | Kind::Field => self.flow.max(self.memory).max(self.call),
            Kind::Name => {
                let assigned = self.flow.max(self.names.get(name).copied().unwrap_or(0));
                match (self.exposed.contains(name), self.private.contains(name)) {
                    (true, _) => assigned.max(self.store).max(self.call),
                    (false, true) => assigned,
                    (false, false) => assigned.max(self.call),
                }
            }
            _ => now,
        }
    }

    fn enter(&mut self, step: Step, now: usize) {
        let reached_from_elsewhere =
            matches!(step.parent, Some((Kind::Flow | Kind::Function, _) | (Kind::Choice, 1..)));
        if reached_from_elsewhere {
            self.flow = now;
        }
    }

    fn leave(&mut self, tree: &'a SyntaxTree, node: &'a Node, now: usize) {
        match node.kind {
            Kind::Choice | Kind::Flow | Kind::Function => self.flow = now,
            Kind::Call => self.call = now,
            Kind::Declaration => drop(self.names.insert(&node.label, now)),
            // The names that the block declared mean something else again.
            Kind::Block => {
                let declared = node
                    .children
                    .iter()
                    .map(|id| &tree.nodes[id.0])
                    .filter(|child| child.kind == Kind::Declaration);
                self.names.extend(declared.map(|child| (child.label.as_str(), now)));
            }
            Kind::Assignment => match &tree.nodes[node.children[0].0] {
                Node { kind: Kind::Name, label, .. } => {
                    self.names.insert(label, now);
                    if self.exposed.contains(label.as_str()) {
                        self.memory = now;
                    }
                }
                _ => (self.memory, self.store) = (now, now),
            },
            _ => {}
        }
    }
}

impl SyntaxTree {
    /// The nodes of the DAG by their value numbers, each with the numbers of its children.
    pub fn dag(&self) -> Table {
        let mut table = Table::new(COLUMNS).without_heading();
        let mut changes = Changes::new(self);
        let (mut known, mut numbers) = (FxHashMap::default(), vec![0; self.nodes.len()]);
        for (now, step) in (1..).zip(self.walk()) {
            let node = step.node;
            if !step.leaving {
                changes.enter(step, now);
                continue;
            }
            if node.kind != Kind::Declaration {
                let children: Vec<u64> = self.shown_children(node).map(|id| numbers[id.0]).collect();
                let next = known.len() as u64 + 1;
                let signature = (node.kind, &node.label, children.clone(), changes.last(node, now));
                numbers[step.id.0] = *known.entry(signature).or_insert_with(|| {
                    table.push(row(next, node, children));
                    next
                });
            }
            changes.leave(self, node, now);
        }
        table
    }
}
