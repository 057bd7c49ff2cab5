//! What the names in one alternative's rules refer to.

use std::collections::HashMap;

use proc_macro2::{Ident, TokenStream};

use super::errors::Errors;
use super::productions::Source;
use super::symbols::Symbols;
use super::text;
use super::uses::{Names, Resolved};
use crate::diagnostic::{Diagnostic, listed, nearest};
use crate::grammar::{
    Attribute, AttributeId, Child, ComputedTree, Grammar, Intrinsic, LocalId, LocalKind, NonterminalId,
    Production, Repeat, RuleKind, Slot, Symbol, TypeId,
};
use crate::iter::{IteratorExt, VecExt};
use crate::map::{IndexMap, IndexSet};
use crate::notation::{Reference, attribute_name};
use crate::rust::{Container, Family, Rust, Types};

/// The attributes that a written rule reads.
pub type ReadAttributes = IndexSet<(NonterminalId, AttributeId)>;

/// What the rules of all productions share.
pub struct Globals<'l> {
    /// Its productions are taken out while they get their rules.
    pub grammar: &'l mut Grammar,
    pub rust: &'l mut Rust,
    pub symbols: &'l Symbols<'l>,
    pub errors: &'l Errors,
    pub read: &'l mut ReadAttributes,
}

/// What `X.a` names. No child means the head.
pub enum Meaning {
    Attribute(Option<Child>, NonterminalId, AttributeId),
    Intrinsic(Option<Child>, Intrinsic, TypeId),
    /// Of the production's computed tree with this number. No attribute means its `ref`.
    Computed(usize, Option<AttributeId>),
}

pub struct Scope<'l> {
    pub grammar: &'l mut Grammar,
    pub rust: &'l mut Rust,
    pub symbols: &'l Symbols<'l>,
    pub errors: &'l Errors,
    read: &'l mut ReadAttributes,
    pub production: &'l mut Production,
    pub source: &'l Source<'l>,
    occurrences: Vec<(String, Option<Child>)>,
    pub locals: HashMap<String, Result<LocalId, Diagnostic>>,
    /// The local whose `let` is being lowered.
    pub defining: Option<Slot>,
    /// The numbers of the computed trees, by name.
    pub trees: IndexMap<String, Result<usize, Diagnostic>>,
    pub declared_types: IndexMap<Slot, TokenStream>,
    /// The errors about an occurrence's name, so that each is reported once.
    misnamed: IndexMap<String, Diagnostic>,
    /// Whether a mistake may hide a rule that the user did write.
    pub damaged: bool,
}

impl<'l> Scope<'l> {
    pub fn new(globals: &'l mut Globals, production: &'l mut Production, source: &'l Source<'l>) -> Self {
        let occurrences = source.occurrences();
        let damaged = source.unknown.iter().any(Option::is_some);
        Scope {
            grammar: globals.grammar,
            rust: globals.rust,
            symbols: globals.symbols,
            errors: globals.errors,
            read: globals.read,
            production,
            source,
            occurrences,
            locals: HashMap::new(),
            defining: None,
            trees: IndexMap::new(),
            declared_types: IndexMap::new(),
            misnamed: IndexMap::new(),
            damaged,
        }
    }

    fn symbol_at(&self, child: Option<Child>) -> Symbol {
        child.map_or(Symbol::Nonterminal(self.production.head), |child| self.production.body[child].symbol)
    }

    pub fn is_occurrence(&self, name: &str) -> bool {
        self.trees.contains_key(name) || self.occurrences.iter().any(|occurrence| occurrence.0 == name)
    }

    /// Whether `X.a` is meant as an attribute, rightly or not. Anything else is the user's Rust.
    pub fn claims(&self, reference: &Reference) -> bool {
        let (owner, name) = (text(&reference.owner), attribute_name(&reference.attribute));
        if self.is_occurrence(&owner) {
            return !self.locals.contains_key(&owner);
        }
        let is_context = self.rust.context.as_ref().is_some_and(|context| text(&context.0) == owner);
        let has_it = |symbol| self.attributes_of(symbol).contains(&name);
        !is_context && !self.locals.contains_key(&owner) && self.symbols.occurring(&owner).is_some_and(has_it)
    }

    fn attributes_of(&self, symbol: Symbol) -> Vec<String> {
        let grammar = &self.grammar;
        let mut names: Vec<String> = match symbol {
            Symbol::Nonterminal(id) => {
                grammar.nonterminals[id].attributes.iter().map(|known| known.name.clone()).collect_vec()
            }
            Symbol::Terminal(id) => grammar.terminals[id]
                .value
                .map(|_| "val")
                .into_iter()
                .chain(["lexeme", "inserted"])
                .map(String::from)
                .collect_vec(),
        };
        names.push("span".into());
        names.push_all(grammar.patterns.iter().filter_map(|pattern| pattern.kept_as.clone()));
        names
    }

    /// The nonterminal that a name stands for here, and its place in the body.
    fn bearer(&self, owner: &Ident) -> Option<(NonterminalId, Option<Child>)> {
        if let Some(tree) = self.trees.get(&text(owner)) {
            return Some((self.production.trees[*tree.as_ref().ok()?].symbol, None));
        }
        let child = self.occurrences.iter().find(|known| known.0 == text(owner))?.1;
        Some((self.symbol_at(child).nonterminal()?, child))
    }

    fn declared(&self, reference: &Reference) -> Option<&Attribute> {
        let attributes = &self.grammar.nonterminals[self.bearer(&reference.owner)?.0].attributes;
        attributes.iter().find(|known| known.name == attribute_name(&reference.attribute))
    }

    pub fn add_local_like(&mut self, kind: LocalKind, name: String, slot: Slot) -> LocalId {
        self.production.add_local_like(self.grammar, kind, name, slot)
    }

    /// Lets some code be lowered with one more local in sight.
    pub fn with_local<T>(&mut self, name: &str, local: LocalId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locals.insert(name.into(), Ok(local));
        let lowered = lower(self);
        self.locals.remove(name);
        self.locals.extend(outer.map(|outer| (name.into(), outer)));
        lowered
    }

    pub fn meaning(&mut self, reference: &Reference) -> Result<Meaning, Diagnostic> {
        let meaning = match self.trees.get(&text(&reference.owner)).cloned() {
            Some(tree) => tree.and_then(|tree| self.attribute_of_tree(tree, reference)),
            None => self.occurrence(&reference.owner).and_then(|child| self.attribute_at(child, reference)),
        };
        self.damaged |= meaning.is_err();
        meaning
    }

    fn occurrence(&mut self, name: &Ident) -> Result<Option<Child>, Diagnostic> {
        let owner = text(name);
        let bearers =
            self.occurrences.iter().filter(|known| known.0 == owner).map(|known| known.1).collect_vec();
        if let Some(error) = bearers.iter().flatten().find_map(|&child| self.source.unknown[child].clone()) {
            return Err(error);
        }
        let production = &self.production.text;
        let error = match bearers[..] {
            [only] => return Ok(only),
            _ if self.misnamed.contains_key(&owner) => return Err(self.misnamed[&owner].clone()),
            [] => {
                let error =
                    Diagnostic::new(name.span(), format!("`{owner}` does not occur in `{production}`"));
                let all = self.occurrences.iter();
                let alike = all
                    .clone()
                    .filter(|known| Some(self.symbol_at(known.1)) == self.symbols.occurring(&owner))
                    .collect_vec();
                let choices = if alike.is_empty() { all.collect_vec() } else { alike };
                error.help(format!("the rules here can use {}", listed(choices.iter().map(|known| &known.0))))
            }
            _ => {
                let numbered =
                    (1..=bearers.iter().flatten().count()).map(|subscript| format!("{owner}{subscript}"));
                Diagnostic::new(
                    name.span(),
                    format!("`{owner}` stands more than once in `{production}`, so it needs a subscript"),
                )
                .help(format!("write {} in the body, and in the rules that mean it", listed(numbered)))
            }
        };
        let error = self.errors.report(error);
        self.misnamed.insert(owner, error.clone());
        Err(error)
    }

    fn attribute_at(&mut self, child: Option<Child>, reference: &Reference) -> Result<Meaning, Diagnostic> {
        let (symbol, name) = (self.symbol_at(child), attribute_name(&reference.attribute));
        let grammar = &self.grammar;
        let symbol_name = match (symbol, name.as_str()) {
            (_, "span") => return Ok(Meaning::Intrinsic(child, Intrinsic::Span, Types::SPAN)),
            (Symbol::Nonterminal(id), "ref") => {
                let ty = self.rust.types.reference(&grammar.nonterminals[id].name);
                self.grammar.needs_demand("a reference", reference.site());
                return Ok(Meaning::Intrinsic(child, Intrinsic::Ref, ty));
            }
            (Symbol::Terminal(_), "lexeme") => {
                return Ok(Meaning::Intrinsic(child, Intrinsic::Lexeme, Types::LEXEME));
            }
            (Symbol::Terminal(_), "inserted") => {
                let ty = self.rust.types.flag();
                return Ok(Meaning::Intrinsic(child, Intrinsic::Inserted, ty));
            }
            (Symbol::Terminal(id), _) => match grammar.terminals[id].value {
                Some(ty) if name == "val" => return Ok(Meaning::Intrinsic(child, Intrinsic::Value, ty)),
                _ => grammar.terminals[id].written(),
            },
            (Symbol::Nonterminal(id), _) => {
                match grammar.nonterminals[id].attributes.find(|known| known.name == name) {
                    Some(attribute) => return Ok(Meaning::Attribute(child, id, attribute)),
                    None => grammar.nonterminals[id].name.clone(),
                }
            }
        };
        if let Some(skip) = grammar.patterns.find(|pattern| pattern.kept_as.as_ref() == Some(&name)) {
            let ty = self.rust.types.list(Container::Vec, Types::LEXEME);
            return Ok(Meaning::Intrinsic(child, Intrinsic::Kept(skip), ty));
        }
        Err(self.unknown_attribute(symbol, &symbol_name, reference))
    }

    fn attribute_of_tree(&self, tree: usize, reference: &Reference) -> Result<Meaning, Diagnostic> {
        let (symbol, name) = (self.production.trees[tree].symbol, attribute_name(&reference.attribute));
        let root = &self.grammar.nonterminals[symbol];
        match (name.as_str(), root.attributes.find(|known| known.name == name)) {
            ("span", _) => Ok(Meaning::Intrinsic(None, Intrinsic::Span, Types::SPAN)),
            ("ref", attribute) | (_, attribute @ Some(_)) => Ok(Meaning::Computed(tree, attribute)),
            _ => Err(self.unknown_attribute(Symbol::Nonterminal(symbol), &root.name, reference)),
        }
    }

    fn unknown_attribute(&self, symbol: Symbol, symbol_name: &str, reference: &Reference) -> Diagnostic {
        let name = attribute_name(&reference.attribute);
        if let Some(error) = self.errors.doubt_about(Some(symbol), &name) {
            return error;
        }
        let error =
            Diagnostic::new(reference.attribute.span(), format!("`{symbol_name}` has no attribute `{name}`"));
        let mut others = self.grammar.attributes();
        let known = self.attributes_of(symbol);
        let help = match (symbol, nearest(&name, &known.iter().map(String::as_str).collect_vec())) {
            (Symbol::Nonterminal(_), _) if others.any(|other| other.name == name) => {
                format!("add `{symbol_name}` to the declaration of `{name}`, after `for`")
            }
            (_, Some(near)) => return self.errors.report(error.help(format!("did you mean `{near}`?"))),
            (Symbol::Nonterminal(_), _) => {
                format!("it has {}; declare another with `syn` or `inh`", listed(&known))
            }
            _ if name == "val" => {
                format!("only a token with a type has a value: `token {}: Type = …;`", reference.owner)
            }
            _ => format!("it has {}", listed(&known)),
        };
        // The declaration is at fault, so further uses are the same mistake.
        let error = self.errors.report(error.help(help));
        self.errors.doubt(Some(symbol), &name, error.clone());
        error
    }

    /// The slot from which rules read something.
    fn slot_for(&mut self, meaning: Meaning, reference: &Reference) -> Slot {
        let (child, kind, ty, input) = match meaning {
            Meaning::Intrinsic(child, intrinsic, ty) => (child, RuleKind::Read(child, intrinsic), ty, None),
            Meaning::Computed(tree, attribute) => {
                let ComputedTree { symbol, local, .. } = self.production.trees[tree];
                let symbol = &self.grammar.nonterminals[symbol];
                let ty = match attribute {
                    Some(attribute) => symbol.attributes[attribute].ty,
                    None => self.rust.types.reference(&symbol.name),
                };
                (None, RuleKind::Computed(attribute), ty, Some(Slot::Local(local)))
            }
            Meaning::Attribute(child, owner, attribute) => {
                self.read.insert((owner, attribute));
                let slot = child.map_or(Slot::Head(attribute), |child| Slot::Child(child, attribute));
                if !self.production.is_per_element(slot) {
                    return slot;
                }
                (
                    child,
                    RuleKind::Gather,
                    self.grammar.nonterminals[owner].attributes[attribute].ty,
                    Some(slot),
                )
            }
        };
        if let Some(known) = self.production.operand(kind, input) {
            return known;
        }
        let ty = match child.map(|child| self.production.body[child].repeat) {
            None | Some(Repeat::Once) => ty,
            Some(Repeat::Optional) => self.rust.types.list(Container::Option, ty),
            Some(_) => self.rust.types.list(Container::Vec, ty),
        };
        let target = Slot::Local(self.production.add_local(LocalKind::Operand, reference.text(), ty));
        self.production.supply(target, kind, input, reference.site());
        target
    }

    fn resolved(&self, slot: Slot) -> Resolved {
        (slot, self.grammar.slot_type(self.production, slot))
    }
}

impl Names for Scope<'_> {
    fn attribute(&mut self, reference: &Reference) -> Option<Result<Resolved, Diagnostic>> {
        self.claims(reference).then(|| {
            let meaning = self.meaning(reference)?;
            if self.has_parameters(reference) {
                let name = reference.text();
                let error = Diagnostic::new(reference.site(), format!("`{name}` needs its arguments"));
                return Err(self.errors.report(error.help(format!("write `{name}(…)`"))));
            }
            let slot = self.slot_for(meaning, reference);
            Ok(self.resolved(slot))
        })
    }

    fn is_occurrence(&self, name: &Ident) -> bool {
        Scope::is_occurrence(self, &text(name)) && !self.locals.contains_key(&text(name))
    }

    fn has_parameters(&self, reference: &Reference) -> bool {
        self.declared(reference).is_some_and(|attribute| attribute.parameters.is_some())
    }

    fn is_list(&self, reference: &Reference) -> bool {
        let child = self.bearer(&reference.owner).and_then(|bearer| bearer.1);
        let repeat = child.map(|child| self.production.body[child].repeat);
        self.claims(reference)
            && self.declared(reference).is_some_and(|attribute| attribute.parameters.is_none())
            && !matches!(repeat, None | Some(Repeat::Once | Repeat::Optional))
    }

    fn indexed(&self, reference: &Reference) -> Option<Child> {
        let is_free =
            reference.attribute == "index" && self.claims(reference) && self.declared(reference).is_none();
        self.bearer(&reference.owner)?.1.filter(|&child| is_free && self.production.body[child].is_list())
    }

    fn is_attribute(&self, name: &Ident) -> bool {
        let name = attribute_name(name);
        let mut all = self.grammar.attributes();
        ["span", "ref", "lexeme", "val", "inserted", "index"].contains(&name.as_str())
            || all.any(|known| known.name == name)
    }

    fn is_being_defined(&self, name: &str) -> bool {
        matches!(self.locals.get(name), Some(&Ok(local)) if self.defining == Some(Slot::Local(local)))
    }

    fn family(&self, ty: TypeId) -> Family {
        Family::of(&self.rust.types.all[ty].tokens)
    }

    fn remote(&mut self, attribute: &Ident) -> Result<(), Diagnostic> {
        self.grammar.needs_demand("`->`", attribute.span());
        let name = attribute_name(attribute);
        let all = self.grammar.attributes();
        let known = all.map(|known| known.name.as_str()).chain(["span"]).collect_vec();
        if known.contains(&name.as_str()) {
            return Ok(());
        }
        let error = Diagnostic::new(attribute.span(), format!("no symbol has an attribute `{name}`"));
        let error = error.suggest(&name, known, "`->` reads an attribute of the node that a `Ref` refers to");
        Err(self.errors.doubt_about(None, &name).unwrap_or_else(|| self.errors.report(error)))
    }

    fn local(&self, name: &str) -> Option<Result<Resolved, Diagnostic>> {
        Some(self.locals.get(name)?.clone().map(|local| self.resolved(Slot::Local(local))))
    }
}
