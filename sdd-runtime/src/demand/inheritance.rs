//! Tells whether a subtree that has got another parent still inherits the same. An unclosed `if`
//! takes in all later statements, and most often only passes on what they had before.

use foldhash::HashMap;

use super::linked::Linked;
use crate::schema::{Attribute, How, Semantics, Slot, Symbol, Syntax};
use crate::tree::NodeId;

/// An origin is sought among so many ancestors.
const REACH: usize = 64;

pub(super) struct Origins {
    semantics: &'static Semantics,
    /// By site, whether it only copies.
    copies: HashMap<u16, bool>,
}

impl Origins {
    pub fn new(semantics: &'static Semantics) -> Self {
        Origins { semantics, copies: HashMap::default() }
    }

    /// The highest ancestor from which a node has all that it inherits, by copying alone.
    pub fn of<T>(&mut self, tree: &Linked<'_, T>, node: NodeId) -> Option<NodeId> {
        let copies_to = |&node: &NodeId| {
            let site = tree.parent(node).site;
            *self.copies.entry(site).or_insert_with(|| {
                let place = tree.sites.in_production(site);
                place.is_some_and(|place| only_copies(tree.tree.shape.syntax, self.semantics, place))
            })
        };
        let mut lineage =
            std::iter::successors(Some(node), |&node| tree.above(node)).take(REACH).skip_while(copies_to);
        lineage.next().filter(|&origin| origin != node)
    }
}

/// Whether a production gives a child just the head's inherited attributes of the same names.
fn only_copies(syntax: &Syntax, semantics: &Semantics, (production, child): (usize, u16)) -> bool {
    let own = &syntax.productions[production];
    let inherited = |nonterminal: u16, attribute: u16| match semantics.attributes[usize::from(nonterminal)]
        [usize::from(attribute)]
    {
        Attribute::Inherited(name) => Some(name),
        Attribute::Synthesized(_) => None,
    };
    let Symbol::Nonterminal(symbol) = own.body[usize::from(child)].0 else { return false };
    semantics.rules[production].1.iter().all(|rule| match (rule.target, rule.how, rule.inputs) {
        (Slot::Child(place, attribute), How::Copy, &[Slot::Head(source)]) if place == child => {
            inherited(symbol, attribute) == inherited(own.head, source)
        }
        (Slot::Child(place, _), ..) => place != child,
        _ => true,
    })
}
