//! Traces a cycle through the tree that has it, and puts it into words.

use std::rc::Rc;

use super::dependencies::Graph;
use super::derivation::Example;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Child, Grammar, ProductionId, RuleId, RuleKind, Slot};
use crate::index::{IdVec, ids};
use crate::iter::IteratorExt;
use crate::map::IndexMap;

ids!(NodeId, InstanceId);

/// A larger tree is neither traced nor shown. The smallest one can be exponential in the grammar.
const LARGEST_TREE: usize = 2000;
const LINES: usize = 20;
const WORDS: usize = 60;

pub struct Witness {
    /// A smallest whole tree with this cycle.
    pub tree: Rc<Example>,
    /// The highest production on the cycle.
    production: ProductionId,
    /// Each rule's target, and the slot that it needs.
    steps: Vec<(ProductionId, Slot, Slot)>,
}

impl Witness {
    /// `slots` is the cycle as the top production of `subtree` sees it.
    pub(super) fn new(
        grammar: &Grammar,
        production: ProductionId,
        slots: Vec<Slot>,
        subtree: &Example,
        tree: Rc<Example>,
    ) -> Self {
        let traced =
            (subtree.size.nodes <= LARGEST_TREE).then(|| Instances::trace(grammar, subtree)).flatten();
        let outline = || {
            slots
                .iter()
                .zip(slots.iter().cycle().skip(1))
                .map(|(&slot, &next)| (production, slot, next))
                .collect_vec()
        };
        let mut steps: Vec<_> = traced.unwrap_or_else(outline);
        // Start at the highest production's first written rule, where the error points.
        let rule_of = |step: &(ProductionId, Slot, Slot)| {
            let rules = &grammar.productions[production].rules;
            let rule = rules.find(|rule| step.0 == production && rule.target == step.1);
            rule.map_or((true, RuleId(usize::MAX)), |rule| {
                (!matches!(rules[rule].kind, RuleKind::Call(_) | RuleKind::Copy), rule)
            })
        };
        let first = (0..steps.len()).min_by_key(|&index| rule_of(&steps[index])).unwrap_or(0);
        steps.rotate_left(first);
        Witness { tree, production, steps }
    }

    /// Whether one changed rule could break both cycles.
    pub(super) fn overlaps(&self, other: &Witness, grammar: &Grammar) -> bool {
        let in_general = |&(production, slot, _): &(ProductionId, Slot, Slot)| {
            let production = &grammar.productions[production];
            Some((production.head, production.rules[production.rule_for(slot)?].original?))
        };
        let general = other.steps.iter().filter_map(in_general).collect_vec();
        self.steps.iter().any(|step| other.steps.contains(step))
            || self.steps.iter().filter_map(in_general).any(|rule| general.contains(&rule))
    }

    pub(super) fn explain(&self, grammar: &Grammar) -> Diagnostic {
        let top = &grammar.productions[self.production];
        let start = self.steps[0].1;
        let site = top.rule_for(start).map_or(top.site, |rule| top.rules[rule].site);
        let mut error = Diagnostic::new(
            site,
            format!("the definition is circular: `{}` needs itself", grammar.slot_name(top, start)),
        );
        let lines = self.steps.iter().filter_map(|&(production, slot, next)| {
            let production = &grammar.productions[production];
            let (name, needed) = (grammar.slot_name(production, slot), grammar.slot_name(production, next));
            let how = match production.rule_for(slot).map(|rule| production.rules[rule].kind) {
                Some(RuleKind::Gather) => return None,
                Some(RuleKind::Previous { .. })
                    if matches!(next, Slot::Child(..)) && production.is_per_element(next) =>
                {
                    " of the element before"
                }
                Some(RuleKind::Previous { .. }) if name == needed => return None,
                None => " through the subtree",
                _ => "",
            };
            Some(format!("  `{name}` needs `{needed}`{how}, in `{}`", production.text))
        });
        let lines = lines.collect_vec();
        error = lines.iter().take(LINES).fold(error, Diagnostic::line);
        if lines.len() > LINES {
            error = error.line(format!("  and so on, for {} more steps", lines.len() - LINES));
        }
        let [input, tree] = [false, true].map(|bracketed| {
            let mut words = Vec::new();
            if self.tree.size.nodes <= LARGEST_TREE {
                self.tree.write(grammar, bracketed, &mut words);
            }
            let cut = if words.len() > WORDS { " …" } else { "" };
            words.into_iter().take(WORDS).collect_vec().join(" ") + cut
        });
        let note = match self.tree.size.tokens {
            tokens if tree.is_empty() => {
                format!("note: the smallest input with this cycle has {tokens} tokens")
            }
            0 => format!("note: the empty input has this cycle, with the tree {tree}"),
            _ => format!("note: a smallest input with this cycle is `{input}`, with the tree {tree}"),
        };
        error.line(note).help("change one of these rules, so that it does not read that value")
    }
}

/// The dependency graph of one tree.
#[derive(Default)]
struct Instances {
    nodes: IdVec<NodeId, (ProductionId, IdVec<Child, Vec<NodeId>>)>,
    /// An attribute belongs to its own node, as a slot of the head.
    ids: IndexMap<(NodeId, Slot), InstanceId>,
    needs: IdVec<InstanceId, Vec<InstanceId>>,
    edges: IndexMap<(InstanceId, InstanceId), (ProductionId, Slot, Slot)>,
}

impl Instances {
    fn trace(grammar: &Grammar, tree: &Example) -> Option<Vec<(ProductionId, Slot, Slot)>> {
        let mut instances = Instances::default();
        instances.add_node(grammar, tree);
        let cycle = Graph(instances.needs).cycle()?;
        Some(
            cycle
                .iter()
                .zip(cycle.iter().cycle().skip(1))
                .map(|(&from, &to)| instances.edges[&(from, to)])
                .collect_vec(),
        )
    }

    fn add_node(&mut self, grammar: &Grammar, tree: &Example) -> NodeId {
        let children = tree
            .children
            .map(|subtrees| subtrees.iter().map(|subtree| self.add_node(grammar, subtree)).collect_vec());
        let node = self.nodes.push((tree.production, children));
        for rule in grammar.productions[tree.production].rules.iter() {
            for (element, target) in self.at(node, rule.target).into_iter().enumerate() {
                let predecessor = match (rule.kind, rule.target) {
                    (RuleKind::Previous { out, .. }, Slot::Child(child, _)) => {
                        Some((Slot::Child(child, out), element))
                    }
                    (RuleKind::Last { child, out }, _) => {
                        Some((Slot::Child(child, out), tree.children[child].len()))
                    }
                    _ => None,
                };
                let inputs: Vec<(Slot, InstanceId)> = match predecessor {
                    Some((out, next @ 1..)) => vec![(out, self.at(node, out)[next - 1])],
                    _ => grammar
                        .needed(&grammar.productions[tree.production], rule)
                        .flat_map(|input| self.at(node, input).into_iter().map(move |id| (input, id)))
                        .collect_vec(),
                };
                for (slot, input) in inputs {
                    self.needs[target].push(input);
                    self.edges.insert((target, input), (tree.production, rule.target, slot));
                }
            }
        }
        node
    }

    fn at(&mut self, node: NodeId, slot: Slot) -> Vec<InstanceId> {
        let keys = match slot {
            Slot::Child(child, attribute) => self.nodes[node].1[child]
                .iter()
                .map(|&element| (element, Slot::Head(attribute)))
                .collect_vec(),
            _ => vec![(node, slot)],
        };
        keys.into_iter()
            .map(|key| *self.ids.get_or_insert_with(key, |_| self.needs.push(Vec::new())))
            .collect_vec()
    }
}
