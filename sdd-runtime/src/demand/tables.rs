//! A grammar's rules, indexed by what they define.

use crate::schema::{Extension, Rule, Semantics, Slot, Syntax};

pub(super) struct Tables {
    pub productions: Vec<Definers>,
    /// By nonterminal and attribute, the function for a circular one's bottom value.
    pub bottoms: Vec<Vec<Option<u32>>>,
    pub has_bottoms: bool,
}

/// One production's rules. An attribute that it does not define has none.
#[derive(Default)]
pub(super) struct Definers {
    pub head: Vec<Option<&'static Rule>>,
    pub children: Vec<Vec<Option<&'static Rule>>>,
    pub locals: Vec<Option<&'static Rule>>,
    pub trees: Vec<ComputedTree>,
    pub contributions: Vec<Contribution>,
}

pub(super) struct ComputedTree {
    pub local: u16,
    /// By attribute of its root.
    pub inherited: Vec<Option<&'static Rule>>,
    pub shares: &'static [u16],
}

#[derive(Clone, Copy)]
pub(super) struct Contribution {
    pub collection: u16,
    pub targets: u16,
    pub value: u16,
}

fn entry<T: Default>(table: &mut Vec<T>, index: u16) -> &mut T {
    table.resize_with(table.len().max(usize::from(index) + 1), T::default);
    &mut table[usize::from(index)]
}

impl Tables {
    pub fn new(syntax: &Syntax, semantics: &'static Semantics) -> Self {
        let productions = syntax.productions.iter().zip(semantics.rules).map(|(production, rules)| {
            let head = vec![None; semantics.attributes[usize::from(production.head)].len()];
            let mut definers = Definers { head, ..Definers::default() };
            for rule in rules.1 {
                *match rule.target {
                    Slot::Head(attribute) => entry(&mut definers.head, attribute),
                    Slot::Child(child, attribute) => entry(entry(&mut definers.children, child), attribute),
                    Slot::Local(local) => entry(&mut definers.locals, local),
                } = Some(rule);
            }
            definers
        });
        let bottoms = semantics.attributes.iter().map(|attributes| vec![None; attributes.len()]);
        let mut tables =
            Tables { productions: productions.collect(), bottoms: bottoms.collect(), has_bottoms: false };
        semantics.extensions.iter().for_each(|extension| tables.add(extension, semantics));
        tables
    }

    fn add(&mut self, extension: &Extension, semantics: &'static Semantics) {
        match *extension {
            Extension::Circular { nonterminal, attribute, bottom } => {
                *entry(&mut self.bottoms[usize::from(nonterminal)], attribute) = Some(bottom);
                self.has_bottoms = true;
            }
            Extension::Contribution { production, collection, targets, value } => {
                let contributions = &mut self.productions[usize::from(production)].contributions;
                contributions.push(Contribution { collection, targets, value });
            }
            Extension::Tree { production, local, inherited, shares } => {
                let mut tree = ComputedTree { local, inherited: Vec::new(), shares };
                for &(attribute, rule) in inherited {
                    let rules = semantics.rules[usize::from(production)].1;
                    *entry(&mut tree.inherited, attribute) = Some(&rules[usize::from(rule)]);
                }
                self.productions[usize::from(production)].trees.push(tree);
            }
        }
    }
}
