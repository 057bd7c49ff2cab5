//! Tells which nodes of a subtree that has got another parent may inherit something else. An
//! unclosed `if` takes in all later statements, and most often only passes on what they had before.

use foldhash::HashMap;

use super::linked::Linked;
use crate::schema::{Attribute, How, Semantics, Slot, Symbol, Syntax};
use crate::tree::NodeId;

/// An origin is sought among so many ancestors.
const REACH: usize = 64;

pub(super) struct Origins {
    semantics: &'static Semantics,
    by_site: HashMap<u16, Copies>,
}

/// What a site's rules copy from the head.
#[derive(Clone, Copy, PartialEq)]
enum Copies {
    Nothing,
    Something,
    /// The inherited attributes of the same names, and there is no other rule.
    Everything,
}

impl Origins {
    pub fn new(semantics: &'static Semantics) -> Self {
        Origins { semantics, by_site: HashMap::default() }
    }

    fn copies<T>(&mut self, tree: &Linked<'_, T>, node: NodeId) -> Copies {
        let site = tree.parent(node).site;
        *self.by_site.entry(site).or_insert_with(|| {
            let place = tree.sites.in_production(site);
            place.map_or(Copies::Nothing, |place| copies(tree.tree.shape.syntax, self.semantics, place))
        })
    }

    /// The highest ancestor from which a node has all that it inherits, by copying alone.
    pub fn of<T>(&mut self, tree: &Linked<'_, T>, node: NodeId) -> Option<NodeId> {
        let mut lineage = std::iter::successors(Some(node), |&node| tree.above(node)).take(REACH);
        lineage.find(|&node| self.copies(tree, node) != Copies::Everything).filter(|&origin| origin != node)
    }

    /// A node, and those below it that inherit something from it by copying alone. Copies leave no
    /// edge, but any other rule that reads an inherited value watches its own node.
    pub fn heirs<T>(&mut self, tree: &Linked<'_, T>, top: NodeId) -> Vec<NodeId> {
        let (mut heirs, mut passed) = (vec![top], 0);
        while let Some(&node) = heirs.get(passed) {
            tree.for_each_child(node, |child| {
                heirs.extend((self.copies(tree, child) != Copies::Nothing).then_some(child))
            });
            passed += 1;
        }
        heirs
    }
}

fn copies(syntax: &Syntax, semantics: &Semantics, (production, child): (usize, u16)) -> Copies {
    let own = &syntax.productions[production];
    let inherited = |nonterminal: u16, attribute: u16| match semantics.attributes[usize::from(nonterminal)]
        [usize::from(attribute)]
    {
        Attribute::Inherited(name) => Some(name),
        Attribute::Synthesized(_) => None,
    };
    let Symbol::Nonterminal(symbol) = own.body[usize::from(child)].0 else { return Copies::Nothing };
    let mut rules =
        semantics.rules[production].1.iter().filter_map(|rule| match (rule.target, rule.how, rule.inputs) {
            (Slot::Child(place, attribute), How::Copy, &[Slot::Head(source)]) if place == child => {
                let is_same = inherited(symbol, attribute) == inherited(own.head, source);
                Some(if is_same { Copies::Everything } else { Copies::Something })
            }
            (Slot::Child(place, _), ..) => (place == child).then_some(Copies::Nothing),
            _ => None,
        });
    let first = rules.next().unwrap_or(Copies::Everything);
    if rules.all(|other| other == first) { first } else { Copies::Something }
}
