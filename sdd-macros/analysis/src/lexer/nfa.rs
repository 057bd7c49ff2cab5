//! Thompson's construction, over sets of characters.

use regex_syntax::hir::{Hir, HirKind};

use super::regex::ranges;
use crate::grammar::PatternId;
use crate::index::{IdVec, ids};
use crate::iter::IteratorExt;
use crate::map::IndexMap;
use crate::sort::sort;

ids! { NodeId, SetId }

/// Counted repetitions multiply.
const NODES: usize = 200_000;

pub enum Node {
    Read(SetId, NodeId),
    Fork(Vec<NodeId>),
    Accept,
}

#[derive(Default)]
pub struct Nfa {
    pub nodes: IdVec<NodeId, (Node, PatternId)>,
    /// By pattern.
    pub starts: Vec<NodeId>,
    /// As ranges of characters.
    pub sets: IdVec<SetId, Vec<(char, char)>>,
    known_sets: IndexMap<Vec<(char, char)>, SetId>,
}

impl Nfa {
    /// Gives `None` past the limit.
    pub fn new(expressions: &[Hir]) -> Option<Self> {
        let mut nfa = Nfa::default();
        for expression in expressions {
            let accept = nfa.add(Node::Accept)?;
            let start = nfa.before(expression, accept)?;
            nfa.starts.push(start);
        }
        Some(nfa)
    }

    fn add(&mut self, node: Node) -> Option<NodeId> {
        (self.nodes.len() < NODES).then(|| self.nodes.push((node, PatternId(self.starts.len()))))
    }

    fn read(&mut self, set: Vec<(char, char)>, next: NodeId) -> Option<NodeId> {
        let set = *self.known_sets.get_or_insert_with(set, |set| self.sets.push(set.clone()));
        self.add(Node::Read(set, next))
    }

    /// The node that matches an expression and goes on at `next`. The regex parser bounds the depth.
    fn before(&mut self, expression: &Hir, next: NodeId) -> Option<NodeId> {
        match expression.kind() {
            HirKind::Empty | HirKind::Look(_) => Some(next),
            HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0)
                .chars()
                .try_rfold(next, |next, c| self.read(vec![(c, c)], next)),
            HirKind::Class(class) => self.read(ranges(class), next),
            HirKind::Capture(capture) => self.before(&capture.sub, next),
            HirKind::Concat(parts) => parts.iter().try_rfold(next, |next, part| self.before(part, next)),
            HirKind::Alternation(choices) => {
                let choices = choices.iter().map(|choice| self.before(choice, next)).try_collect_vec()?;
                self.add(Node::Fork(choices))
            }
            HirKind::Repetition(repetition) => {
                let (body, min) = (&repetition.sub, repetition.min);
                let (rest, required) = match repetition.max {
                    None => {
                        let again = self.add(Node::Fork(Vec::new()))?;
                        let once = self.before(body, again)?;
                        self.nodes[again].0 = Node::Fork(vec![once, next]);
                        if min == 0 { (again, 0) } else { (once, min - 1) }
                    }
                    Some(max) => {
                        let optional = (min..max).try_fold(next, |rest, _| {
                            let once = self.before(body, rest)?;
                            self.add(Node::Fork(vec![once, next]))
                        });
                        (optional?, min)
                    }
                };
                (0..required).try_fold(rest, |rest, _| self.before(body, rest))
            }
        }
    }

    /// The nodes that read or accept, and are reached from these without reading. They are sorted.
    pub fn closure(&self, mut pending: Vec<NodeId>, is_seen: &mut IdVec<NodeId, bool>) -> Vec<NodeId> {
        let mut reached = Vec::new();
        while let Some(node) = pending.pop() {
            if !std::mem::replace(&mut is_seen[node], true) {
                reached.push(node);
                if let Node::Fork(choices) = &self.nodes[node].0 {
                    pending.extend_from_slice(choices);
                }
            }
        }
        reached.retain(|&node| {
            is_seen[node] = false;
            !matches!(self.nodes[node].0, Node::Fork(_))
        });
        sort(&mut reached);
        reached
    }
}
