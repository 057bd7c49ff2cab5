//! Resolves each alternative's body, and merges an aspect's repetitions into one production.

use super::errors::Errors;
use super::symbols::Symbols;
use super::text;
use crate::contract::ERROR;
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Child, Grammar, NonterminalId, Occurrence, PartId, Production, ProductionId, Repeat, Symbol, TerminalId,
    TerminalKind,
};
use crate::index::IdVec;
use crate::iter::IteratorExt;
use crate::map::IndexMap;
use crate::notation::{self, Alternative, Atom, Name, Part};
use crate::rust::Warning;
use crate::sort::sort_by_key;

/// One place where a production is written.
pub struct Source<'p> {
    pub alternative: &'p Alternative,
    /// The body whose names its rules use. Those of `E::*` use none.
    body: &'p [notation::Occurrence],
    /// By place in the body, the error for a symbol that is unknown.
    pub unknown: IdVec<Child, Option<Diagnostic>>,
    pub part: PartId,
}

impl Source<'_> {
    /// The names that its rules can use. No child means the head.
    pub fn occurrences(&self) -> Vec<(String, Option<Child>)> {
        let children = self.unknown.ids().zip(self.body).filter_map(|(child, occurrence)| {
            match (&occurrence.label, &occurrence.symbol) {
                (Some(name), _) | (None, Atom::Name(Name::Symbol(name))) => Some((text(name), Some(child))),
                _ => None,
            }
        });
        [(text(&self.alternative.head), None)].into_iter().chain(children).collect_vec()
    }
}

/// Where the rules are written, each list in the order of the parts.
pub struct Sources<'p> {
    pub own: IdVec<ProductionId, Vec<Source<'p>>>,
    /// Each `E::*`.
    pub general: IdVec<NonterminalId, Vec<Source<'p>>>,
}

impl<'p> Sources<'p> {
    pub fn of(&self, grammar: &Grammar, id: ProductionId) -> impl Iterator<Item = &Source<'p>> {
        self.own[id].iter().chain(&self.general[grammar.productions[id].head])
    }
}

/// Adds the productions to the grammar, as yet without rules.
pub fn merge<'p>(
    parts: &'p [Part],
    grammar: &mut Grammar,
    symbols: &mut Symbols,
    warnings: &mut Vec<Warning>,
    errors: &Errors,
) -> Sources<'p> {
    let sources = Sources { own: IdVec::default(), general: grammar.nonterminals.map(|_| Vec::new()) };
    Merger { grammar, symbols, warnings, errors, sources, unknown_names: IndexMap::new() }.merge(parts)
}

struct Merger<'l, 'e, 'p> {
    grammar: &'l mut Grammar,
    symbols: &'l mut Symbols<'e>,
    warnings: &'l mut Vec<Warning>,
    errors: &'l Errors,
    sources: Sources<'p>,
    /// A missing symbol is one mistake, however often it is used.
    unknown_names: IndexMap<String, Diagnostic>,
}

impl<'p> Merger<'_, '_, 'p> {
    fn merge(mut self, parts: &'p [Part]) -> Sources<'p> {
        for (part, alternatives) in (0..).map(PartId).zip(parts.iter().map(|part| &part.alternatives)) {
            for alternative in alternatives {
                let (production, unknown) = self.production(alternative);
                let earlier =
                    if unknown.iter().any(Option::is_some) { None } else { self.earlier(&production, part) };
                let source = Source { alternative, body: &alternative.body, unknown, part };
                match earlier {
                    Some(id) => {
                        let known = &mut self.grammar.productions[id];
                        known.name = known.name.take().or(production.name);
                        known.precedence = known.precedence.or(production.precedence);
                        known.is_parsed &= production.is_parsed;
                        self.sources.own[id].push(source);
                    }
                    None => {
                        self.suspect_slip(&production, part);
                        self.grammar.nonterminals[production.head]
                            .productions
                            .push(self.sources.own.push(vec![source]));
                        self.grammar.productions.push(production);
                    }
                }
            }
        }
        for (part, additions) in (0..).map(PartId).zip(parts.iter().map(|part| &part.additions)) {
            for addition in additions.iter() {
                self.add_rules(addition, part);
            }
        }
        for own in self.sources.own.iter_mut() {
            sort_by_key(own, |source| source.part);
        }
        self.sources
    }

    /// Takes in `E::Name { … }` or `E::* { … }`.
    fn add_rules(&mut self, alternative: &'p Alternative, part: PartId) {
        let head = &alternative.head;
        let Some(symbol) = self.symbols.nonterminal(head) else {
            let known = self.grammar.nonterminals.iter().map(|symbol| symbol.name.as_str());
            let error = Diagnostic::new(head.span(), format!("`{head}` has no productions"));
            let error = error.suggest(&text(head), known, format!("give it one: `{head} -> … {{}}`"));
            // The rules that are lost with it would give errors of their own.
            return self.errors.report_last(error);
        };
        let siblings = &self.grammar.nonterminals[symbol].productions;
        let Some(name) = &alternative.name else {
            let source = Source { alternative, body: &[], unknown: IdVec::default(), part };
            return self.sources.general[symbol].push(source);
        };
        let named =
            || siblings.iter().filter_map(|&id| Some((id, self.grammar.productions[id].name.as_deref()?)));
        if let Some((id, _)) = named().find(|own| own.1 == text(name)) {
            let (body, unknown) =
                (self.sources.own[id][0].body, self.sources.own[id][0].unknown.iter().cloned().collect());
            return self.sources.own[id].push(Source { alternative, body, unknown, part });
        }
        let error = Diagnostic::new(name.span(), format!("no production of `{head}` is named `{name}`"));
        let otherwise = format!("name it where it is written: `{head}::{name} -> … {{}}`");
        let error = error.suggest(&text(name), named().map(|own| own.1), otherwise);
        self.errors.report_last(error);
    }

    /// An aspect that repeats a production with a slip would add new syntax, and its rules to that.
    fn suspect_slip(&mut self, new: &Production, part: PartId) {
        if new.name.is_some() || part == PartId(0) {
            return;
        }
        let Grammar { terminals, nonterminals, productions, .. } = &self.grammar;
        let is_literal =
            |symbol| matches!(symbol, Symbol::Terminal(own) if terminals[own].kind == TerminalKind::Literal);
        let outline = |production: &Production| {
            let others = production.body.iter().filter(|occurrence| !is_literal(occurrence.symbol));
            others.map(|own| (own.symbol, own.is_list(), own.repeat.may_be_empty())).collect_vec()
        };
        let earlier =
            nonterminals[new.head].productions.iter().filter(|&&id| self.sources.own[id][0].part < part);
        let alike = earlier.map(|&id| &productions[id]).filter(|old| outline(old) == outline(new));
        let shared = |old: &&Production| {
            old.body.iter().filter(|own| new.body.iter().any(|other| other.symbol == own.symbol)).count()
        };
        let Some(old) = alike.max_by_key(shared) else { return };
        let message =
            format!("`{}` is new syntax, but differs only in its literals from `{}`", new.text, old.text);
        let help = format!(
            "repeat that production exactly, or name this one: `{}::Name -> …`",
            nonterminals[new.head].name
        );
        self.warnings
            .push(Warning { name: "slip", diagnostic: Diagnostic::new(new.site, message).help(help) });
    }

    fn production(&mut self, alternative: &Alternative) -> (Production, IdVec<Child, Option<Diagnostic>>) {
        let head = self.symbols.nonterminal(&alternative.head).expect("every head is declared");
        let mut written = format!("{} ->", text(&alternative.head));
        let (mut body, mut unknown) = (IdVec::default(), IdVec::default());
        for occurrence in &alternative.body {
            let label = occurrence.label.as_ref().map(text);
            let symbol = self.resolve(&occurrence.symbol, label.as_deref());
            let (repeat, separator) = match occurrence.repeat {
                notation::Repeat::Once => (Repeat::Once, String::new()),
                notation::Repeat::Optional => (Repeat::Optional, String::new()),
                notation::Repeat::Star => (Repeat::Star, String::new()),
                notation::Repeat::Plus => (Repeat::Plus, String::new()),
                notation::Repeat::Separated { ref by, may_be_empty, may_trail } => {
                    let (separator, by) = (by.text(), self.separator(by));
                    (Repeat::Separated { by, may_be_empty, may_trail }, separator)
                }
            };
            let prefix = label.as_ref().map_or(String::new(), |label| format!("{label}:"));
            written += &format!(" {prefix}{}{}{separator}", occurrence.symbol.text(), repeat.suffix());
            let name = label.unwrap_or_else(|| occurrence.symbol.text());
            body.push(Occurrence { symbol: symbol.clone().unwrap_or(Symbol::Terminal(ERROR)), repeat, name });
            unknown.push(symbol.err());
        }
        if body.is_empty() {
            written += " ε";
        }
        let production = Production {
            name: alternative.name.as_ref().map(text),
            body,
            precedence: alternative
                .markers
                .prec
                .as_ref()
                .and_then(|name| self.symbols.borrowed_precedence(name)),
            is_parsed: !alternative.markers.no_parser,
            ..Production::new(head, written, alternative.site)
        };
        (production, unknown)
    }

    fn resolve(&mut self, atom: &Atom, label: Option<&str>) -> Result<Symbol, Diagnostic> {
        match atom {
            Atom::Class(members, _) => {
                Ok(Symbol::Terminal(self.symbols.class_in_place(self.grammar, members, label)))
            }
            Atom::Name(Name::Literal(literal)) => {
                Ok(Symbol::Terminal(self.symbols.literal(self.grammar, literal)))
            }
            Atom::Name(Name::Symbol(name)) => self.symbols.occurring(&text(name)).ok_or_else(|| {
                let stem = text(name).trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
                self.unknown_names.get_or_insert_with(stem, |_| self.symbols.unknown(name)).clone()
            }),
        }
    }

    fn separator(&mut self, atom: &Atom) -> TerminalId {
        match self.resolve(atom, None) {
            Ok(Symbol::Terminal(terminal)) => return terminal,
            Ok(Symbol::Nonterminal(_)) => {
                let error = Diagnostic::new(
                    atom.span(),
                    format!("`{}` is a nonterminal, and a separator must be a token", atom.text()),
                );
                self.errors.report(error.help("for a choice of separators, write `(\",\" | \";\")`"));
            }
            Err(_) => {}
        }
        ERROR
    }

    /// The production that this one repeats.
    fn earlier(&self, new: &Production, part: PartId) -> Option<ProductionId> {
        let productions = &self.grammar.productions;
        let siblings = || self.grammar.nonterminals[new.head].productions.iter().copied();
        let shape = |occurrence: &Occurrence| (occurrence.symbol, occurrence.repeat);
        let same_body =
            |&id: &ProductionId| productions[id].body.iter().map(shape).eq(new.body.iter().map(shape));
        let namesake = siblings().find(|&id| new.name.is_some() && productions[id].name == new.name);
        let twins = siblings()
            .filter(same_body)
            .filter(|&id| new.name.is_none() || productions[id].name.is_none())
            .collect_vec();
        let head = &self.grammar.nonterminals[new.head].name;
        let (found, error) = match (namesake, &twins[..]) {
            (Some(id), _) if !same_body(&id) => {
                let name = new.name.as_deref().unwrap_or_default();
                let error = Diagnostic::new(
                    new.site,
                    format!("`{head}::{name}` is already the name of `{}`", productions[id].text),
                );
                (None, error.help("repeat that body to add rules to it, or choose another name"))
            }
            (None, []) => return None,
            (Some(id), _) | (None, &[id])
                if self.sources.own[id].iter().all(|source| source.part != part) =>
            {
                return Some(id);
            }
            (Some(id), _) | (None, &[id]) => {
                let error =
                    Diagnostic::new(new.site, format!("the production `{}` is written twice", new.text));
                (Some(id), error.help("put its rules in one block; only an aspect repeats a production"))
            }
            (None, &[first, ..]) => {
                let error = Diagnostic::new(
                    new.site,
                    format!("`{}` could repeat any of {} productions", new.text, twins.len()),
                );
                (
                    None,
                    error.help(format!(
                        "name it, as in `{head}::{} -> …`",
                        productions[first].name.as_deref().unwrap_or("Name")
                    )),
                )
            }
        };
        // The rules of a production in doubt would give errors of their own.
        self.errors.report_last(error);
        found
    }
}
