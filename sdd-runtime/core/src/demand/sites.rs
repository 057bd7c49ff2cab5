//! A site is a place where a node can stand, and decides the rules for what it inherits. The macro
//! numbers them alike: the nonterminals in the bodies of all productions, and then the computed trees.

use crate::contract::FIRST_SITE;
use crate::schema::{Repeat, Symbol, Syntax};
use crate::tree::{NodeId, Shape};

/// Where a node stands.
#[derive(Clone, Copy)]
pub struct Parent {
    /// The node whose production has the rules for what it inherits.
    pub node: NodeId,
    /// The number of its site.
    pub site: u16,
    /// Its index in its list, if the grammar needs that.
    pub element: u32,
}

impl Parent {
    /// Whether its site is in a set of bits that starts with the word `first`. A `match` would become
    /// a jump that the processor often fails to foresee.
    #[inline(always)]
    pub fn is_among(self, first: usize, words: &[u64]) -> bool {
        let site = usize::from(self.site);
        words.get((site / 64).wrapping_sub(first)).is_some_and(|word| word >> (site % 64) & 1 == 1)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Site {
    Root,
    /// A place in the parent's body.
    Child(usize),
    /// The root of the computed tree with this number in the grammar.
    Computed(usize),
}

#[derive(Clone, Copy)]
pub(super) struct BodySite {
    pub number: u16,
    pub child: u16,
    pub repeat: Repeat,
}

#[derive(Clone)]
pub(super) struct Sites {
    in_bodies: Vec<BodySite>,
    /// By production.
    ranges: Vec<(u16, u16)>,
}

impl Sites {
    /// That of the root, and of a node that has no parent yet.
    pub const NONE: u16 = 0;

    pub fn new(syntax: &Syntax) -> Self {
        let mut in_bodies = Vec::new();
        let ranges = syntax.productions.iter().map(|production| {
            let first = in_bodies.len() as u16;
            let subtrees = (0..).zip(production.body).filter(|own| matches!(own.1.0, Symbol::Nonterminal(_)));
            in_bodies.extend((FIRST_SITE + first..).zip(subtrees).map(|(number, (child, own))| BodySite {
                number,
                child,
                repeat: own.1,
            }));
            (first, in_bodies.len() as u16)
        });
        Sites { ranges: ranges.collect(), in_bodies }
    }

    pub fn site(&self, number: u16) -> Site {
        let Some(index) = usize::from(number).checked_sub(FIRST_SITE.into()) else { return Site::Root };
        match self.in_bodies.get(index) {
            Some(site) => Site::Child(site.child.into()),
            None => Site::Computed(index - self.in_bodies.len()),
        }
    }

    /// The production and the place in its body, for a site that has those.
    #[cfg(feature = "workspace")]
    pub fn in_production(&self, number: u16) -> Option<(usize, u16)> {
        let index = number.checked_sub(FIRST_SITE)?;
        let child = self.in_bodies.get(usize::from(index))?.child;
        Some((self.ranges.partition_point(|range| range.1 <= index), child))
    }

    pub fn computed(&self, tree: usize) -> u16 {
        FIRST_SITE + (self.in_bodies.len() + tree) as u16
    }

    #[inline(always)]
    pub fn of(&self, production: usize) -> &[BodySite] {
        let (first, end) = self.ranges[production];
        &self.in_bodies[first.into()..end.into()]
    }

    /// From the right.
    #[inline(always)]
    pub fn for_each_child(&self, shape: &Shape<'_>, node: NodeId, mut visit: impl FnMut(NodeId, Parent)) {
        let sites = self.of(shape.production_index(node));
        if sites.is_empty() {
            return;
        }
        let links = shape.links(node);
        for &BodySite { number: site, child, repeat } in sites.iter().rev() {
            let link = &links[usize::from(child)];
            if repeat == Repeat::Once {
                visit(NodeId(*link), Parent { node, site, element: 0 });
                continue;
            }
            for (element, &link) in shape.elements_of(link, repeat).iter().enumerate().rev() {
                visit(NodeId(link), Parent { node, site, element: element as u32 });
            }
        }
    }
}
