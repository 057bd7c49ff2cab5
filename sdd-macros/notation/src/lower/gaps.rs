//! Finds the places where a shorthand would lose a value without a word.

use crate::diagnostic::{Diagnostic, listed};
use crate::grammar::{
    Attribute, AttributeId, Direction, Grammar, Intrinsic, NonterminalId, Production, ProductionId, RuleKind,
    Slot,
};
use crate::index::IdSet;
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexSet;
use crate::rust::{Distinction, Types, Warning, readable};

use super::attributes::{Supplies, Supply};

pub struct Gaps<'a> {
    pub grammar: &'a Grammar,
    pub supplies: &'a Supplies,
    /// The productions with `#[allow(gaps)]`.
    pub allowed: IdSet<ProductionId>,
}

/// An attribute at a symbol.
type Owned = (NonterminalId, AttributeId);

const MEANT: &str = "or say that this is meant with `#[allow(gaps)]`";

impl Gaps<'_> {
    fn attribute(&self, (symbol, attribute): Owned) -> &Attribute {
        &self.grammar.nonterminals[symbol].attributes[attribute]
    }

    fn supply(&self, owned: Owned) -> &Supply {
        &self.supplies[self.attribute(owned).declaration]
    }

    fn namesake(&self, symbol: NonterminalId, of: &Attribute) -> Option<Owned> {
        let own = self.grammar.nonterminals[symbol].attributes.find(|own| own.name == of.name);
        own.map(|own| (symbol, own))
    }

    fn kind(&self, production: &Production, slot: Slot) -> Option<RuleKind> {
        production.rule_for(slot).map(|rule| production.rules[rule].kind)
    }

    /// Whether a child that lacks this attribute of the head is passed over in silence.
    fn passes_over(&self, production: &Production, head: AttributeId) -> bool {
        let (attribute, supply) =
            (self.attribute((production.head, head)), self.supply((production.head, head)));
        match attribute.direction {
            _ if !supply.is_listed => false,
            Direction::Synthesized => {
                matches!(self.kind(production, Slot::Head(head)), Some(RuleKind::Fold(_)))
            }
            Direction::Inherited => attribute.chain_out.is_some() || supply.copy && supply.default.is_some(),
        }
    }

    fn watched(&self) -> impl Iterator<Item = (&Production, AttributeId)> {
        let productions = self.grammar.productions.entries().filter(|(id, _)| !self.allowed.contains(*id));
        productions.flat_map(move |(_, production)| {
            let own = self.grammar.nonterminals[production.head].attributes.ids();
            own.filter(move |&own| !self.supply((production.head, own)).allows_gaps)
                .map(move |own| (production, own))
        })
    }

    /// A `for` list leaves out a symbol that has the attribute both above and below it.
    pub fn cuts(&self) -> Vec<Warning> {
        let (mut cuts, mut searched) = (Vec::<(&Attribute, IdSet<_>)>::new(), IndexSet::new());
        for (production, head) in
            self.watched().filter(|&(production, head)| self.passes_over(production, head))
        {
            let attribute = self.attribute((production.head, head));
            for (_, child) in
                production.subtrees().filter(|&(_, child)| self.namesake(child, attribute).is_none())
            {
                if !searched.insert((&attribute.name, child)) {
                    continue;
                }
                let between = self.between(child, attribute);
                match cuts.iter_mut().find(|cut| cut.0.is_like(attribute)) {
                    Some(cut) => _ = cut.1.insert_all(&between),
                    None => cuts.push((attribute, between)),
                }
            }
        }
        cuts.retain(|cut| !cut.1.is_empty());
        let warn = |(attribute, symbols): (&Attribute, IdSet<NonterminalId>)| {
            let symbols = listed(symbols.iter().map(|symbol| &self.grammar.nonterminals[symbol].name));
            let (name, loss) = match (attribute.direction, attribute.chain_out) {
                (Direction::Synthesized, _) => (&*attribute.name, "what is found below is lost"),
                (_, Some(_)) => (attribute.name.trim_end_matches("_in"), "the chain begins again below"),
                (_, None) => (&*attribute.name, "it begins again with its default below"),
            };
            let message = format!("`{name}` is not declared for {symbols}, so {loss}");
            let help = format!("add {symbols} after `for`, or leave the list out, {MEANT}");
            Warning { name: "gap", diagnostic: Diagnostic::new(attribute.site, message).help(help) }
        };
        cuts.into_iter().map(warn).collect_vec()
    }

    /// From a symbol without an attribute downwards, all without it that lead to one with it.
    fn between(&self, top: NonterminalId, attribute: &Attribute) -> IdSet<NonterminalId> {
        let (mut seen, mut pending) = (IdSet::from_iter([top]), vec![top]);
        let (mut edges, mut leading) = (Vec::new(), IdSet::new());
        while let Some(symbol) = pending.pop() {
            for &id in
                self.grammar.nonterminals[symbol].productions.iter().filter(|&&id| !self.allowed.contains(id))
            {
                let production = &self.grammar.productions[id];
                for (place, child) in production.subtrees() {
                    let Some(below) = self.namesake(child, attribute) else {
                        edges.push((symbol, child));
                        pending.push_all(seen.insert(child).then_some(child));
                        continue;
                    };
                    // A written rule for a copied attribute is a new value, and no loss.
                    let is_copied =
                        attribute.direction == Direction::Inherited && attribute.chain_out.is_none();
                    let rule = production.rule_for(Slot::Child(place, below.1));
                    let is_written = rule.is_some_and(|rule| production.rules[rule].part.is_some());
                    if self.attribute(below).is_like(attribute) && !(is_copied && is_written) {
                        leading.insert(symbol);
                    }
                }
            }
        }
        while let Some(&(symbol, _)) =
            edges.iter().find(|edge| leading.contains(edge.1) && !leading.contains(edge.0))
        {
            leading.insert(symbol);
        }
        leading
    }

    /// A `forward` gives a fold, and leaves out a child that has it.
    pub fn forwards(&self) -> Vec<Warning> {
        let warn = |(production, head): (&Production, AttributeId)| {
            let attribute = self.attribute((production.head, head));
            self.supply((production.head, head)).fold?;
            matches!(self.kind(production, Slot::Head(head))?, RuleKind::Computed(_)).then_some(())?;
            let tree = production.trees.iter().find(|tree| tree.is_forward)?;
            let inputs = &production.rules[production.rule_for(Slot::Local(tree.local))?].inputs;
            let is_placed = |child| {
                let reference = Some(RuleKind::Read(Some(child), Intrinsic::Ref));
                inputs.iter().any(|input| self.kind(production, input.slot) == reference)
            };
            let lost = production.subtrees().filter(|&(child, symbol)| {
                self.namesake(symbol, attribute).is_some_and(|own| self.attribute(own).is_like(attribute))
                    && !is_placed(child)
            });
            let lost = lost.map(|(child, _)| &production.body[child].name).collect_vec();
            let (first, name) = (lost.first()?, &attribute.name);
            let message =
                format!("this `forward` leaves out {}, whose `{name}` would have counted", listed(&lost));
            let symbol = &self.grammar.nonterminals[production.head].name;
            let help = format!(
                "place it with `b.place({first}.ref)`, or write a rule for `{symbol}.{name}`, {MEANT}"
            );
            Some(Warning { name: "gap", diagnostic: Diagnostic::new(tree.site, message).help(help) })
        };
        self.watched().filter_map(warn).collect_vec()
    }

    /// A shorthand connects only attributes whose types are written alike. Whether two spellings are
    /// one type, only rustc knows.
    pub fn spellings(&self, types: &Types) -> Vec<Distinction> {
        let (mut distinctions, mut seen) = (Vec::new(), IndexSet::new());
        for production in self.grammar.productions.iter() {
            let symbols = || production.subtrees().map(|subtree| subtree.1);
            for above in [production.head].into_iter().chain(symbols()) {
                for (id, upper) in self.grammar.nonterminals[above].attributes.entries() {
                    // Only a chain goes from one child to another.
                    let others = symbols().filter(|_| above == production.head || upper.chain_out.is_some());
                    for below in others.filter_map(|symbol| self.namesake(symbol, upper)) {
                        let lower = self.attribute(below);
                        let receiver =
                            if upper.direction == Direction::Inherited { below } else { (above, id) };
                        let supply = self.supply(receiver);
                        let is_silent = supply.fold.is_some()
                            || supply.copy && supply.default.is_some()
                            || upper.chain_out.is_some();
                        let pair = [upper, lower]
                            .map(|own| own.parameters.into_iter().chain([own.ty]).collect_vec());
                        if is_silent
                            && upper.direction == lower.direction
                            && pair[0] != pair[1]
                            && seen.insert((&upper.name, pair.clone()))
                        {
                            distinctions.push(Distinction {
                                error: self.misspelt([(above, id), below], &pair, types),
                                types: pair,
                            });
                        }
                    }
                }
            }
        }
        distinctions
    }

    fn misspelt(
        &self,
        both: [Owned; 2],
        pair: &[Vec<crate::grammar::TypeId>; 2],
        types: &Types,
    ) -> Diagnostic {
        let [first, second] = [0, 1].map(|index| {
            let written = pair[index].iter().map(|&ty| readable(&types.all[ty].tokens)).collect_vec();
            let symbol = &self.grammar.nonterminals[both[index].0].name;
            format!("`{}` for `{symbol}`", written.join(" -> "))
        });
        let attribute = self.attribute(both[1]);
        let message = format!("the type of `{}` is written as {first}, and as {second}", attribute.name);
        Diagnostic::new(attribute.site, message)
            .help("write it in one way, so that the shorthand connects the two")
    }
}
