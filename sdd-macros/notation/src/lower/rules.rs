//! Gives each production its rules: its own, then those of `E::*`, those that shorthands supply, and
//! last the refinements.

use super::attributes::Supplies;
use super::demand::parameters;
use super::errors::Errors;
use super::general::General;
use super::missing::{self, Missing};
use super::productions::{Source, Sources};
use super::prune::prune;
use super::refine::refine;
use super::scope::{Globals, ReadAttributes, Scope};
use super::statements::Statements;
use super::supply::Supplier;
use super::symbols::Symbols;
use super::written::Written;
use crate::grammar::{Grammar, NonterminalId, PartId, Production, Slot};
use crate::index::IdVec;
use crate::iter::{IteratorExt, VecExt};
use crate::rust::Rust;
use crate::sort::sort_by_key;

pub fn define(
    sources: &Sources,
    grammar: &mut Grammar,
    rust: &mut Rust,
    symbols: &Symbols,
    supplies: &Supplies,
    errors: &Errors,
) -> ReadAttributes {
    let (mut productions, mut read) = (std::mem::take(&mut grammar.productions), ReadAttributes::new());
    let mut globals = Globals { grammar, rust, symbols, errors, read: &mut read };
    let general = sources.general.entries().map(|(head, sources)| {
        let name = format!("{}::*", globals.grammar.nonterminals[head].name);
        let mut production = Production::new(head, name, sources.first()?.alternative.site);
        let written = lower_written(&mut globals, &mut production, sources, supplies, true);
        Some(General { production, written })
    });
    let general: IdVec<NonterminalId, Option<General>> = general.collect();

    let mut missing = Vec::new();
    for (id, sources) in sources.own.entries() {
        let production = &mut productions[id];
        let mut written = lower_written(&mut globals, production, sources, supplies, false);
        if let Some(general) = &general[production.head] {
            general.copy_into(production, &mut written);
        }
        let lacking = complete(&mut globals, production, &mut written, supplies);
        parameters::share_among_elements(production, globals.grammar, globals.rust);
        prune(production);
        missing.push_all(
            lacking.into_iter().filter(|_| !written.damaged).map(|slot| Missing { production: id, slot }),
        );
    }
    grammar.productions = productions;
    missing::report(missing, grammar, supplies, errors);
    read
}

fn lower_written(
    globals: &mut Globals,
    production: &mut Production,
    sources: &[Source],
    supplies: &Supplies,
    may_mix: bool,
) -> Written {
    let mut written = Written::default();
    for source in sources {
        Statements {
            scope: Scope::new(globals, production, source),
            supplies,
            written: &mut written,
            may_mix,
        }
        .lower();
    }
    Supplier { grammar: globals.grammar, supplies, production, written: &written }.trees(globals.errors);
    written
}

/// Supplies and refines rules. Returns the attributes that are still undefined.
fn complete(
    globals: &mut Globals,
    production: &mut Production,
    written: &mut Written,
    supplies: &Supplies,
) -> Vec<Slot> {
    let mut refinements = std::mem::take(&mut written.refinements);
    sort_by_key(&mut refinements, |refinement| refinement.rule.part);

    // A refinement replaces only what earlier aspects have added to a fold. The rest waits for it.
    let part = |added| production.rule_for(added).and_then(|rule| production.rules[rule].part);
    let mut waiting: Vec<(Slot, Slot, Option<PartId>)> = Vec::new();
    written.additions.retain(|&(fold, added)| {
        let waits = refinements.iter().any(|own| own.rule.target == fold && own.rule.part <= part(added));
        waiting.push_all(waits.then(|| (fold, added, part(added))));
        !waits
    });

    let mut supplier = Supplier { grammar: globals.grammar, supplies, production, written };
    let mut lacking = supplier.attributes();
    let mut refinements = refinements.into_iter();
    while let Some(refinement) = refinements.next() {
        let slot = refinement.rule.target;
        lacking.retain(|&other| other != slot);
        refine(supplier.production, refinement, globals.grammar, globals.rust, globals.errors);
        let next = refinements.as_slice().iter().find(|next| next.rule.target == slot);
        let due =
            waiting.extract_if(.., |own| own.0 == slot && next.is_none_or(|next| own.2 < next.rule.part));
        supplier.add_to_rule(slot, due.map(|own| own.1).collect_vec());
    }
    lacking
}
