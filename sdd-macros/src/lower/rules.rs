//! Gives each production its rules: its own, then those of `E::*`, those that shorthands supply, and
//! last the refinements.

use super::attributes::Supplies;
use super::demand::parameters;
use super::errors::Errors;
use super::general::General;
use super::missing::{self, Missing};
use super::productions::{Source, Sources};
use super::refine::refine;
use super::scope::{Globals, ReadAttributes, Scope};
use super::statements::Statements;
use super::supply::Supplier;
use super::symbols::Symbols;
use super::written::Written;
use crate::grammar::{Grammar, NonterminalId, Production};
use crate::index::IdVec;
use crate::rust::Rust;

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
        let mut lacking =
            Supplier { grammar: globals.grammar, supplies, production, written: &written }.attributes();
        written.refinements.sort_by_key(|refinement| refinement.rule.part);
        for refinement in written.refinements {
            lacking.retain(|&slot| slot != refinement.rule.target);
            refine(production, refinement, globals.grammar, globals.rust, errors);
        }
        parameters::share_among_elements(production, globals.grammar, globals.rust);
        missing.extend(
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
