//! Nonterminals, tokens and precedence.

use proc_macro2::Ident;
use syn::LitStr;

use super::errors::Errors;
use super::text;
use crate::contract::{BUILT_IN_TERMINALS, ERROR};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Grammar, Nonterminal, NonterminalId, Precedence, Symbol, Terminal, TerminalId, TerminalKind,
};
use crate::index::{IdSet, IdVec};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;
use crate::notation::{Declaration, Name, Part, TokenDeclaration, alternatives, declarations, stems};
use crate::rust::Rust;

/// The symbol table.
pub struct Symbols<'e> {
    by_name: IndexMap<String, Symbol>,
    literals: IndexMap<String, TerminalId>,
    /// The classes that are written in place, by their sorted members.
    classes: IndexMap<Vec<TerminalId>, TerminalId>,
    /// By name as written, whether or not it is a token.
    precedences: IndexMap<String, Precedence>,
    errors: &'e Errors,
}

impl<'e> Symbols<'e> {
    pub fn declare(parts: &[Part], grammar: &mut Grammar, rust: &mut Rust, errors: &'e Errors) -> Self {
        let (by_name, literals, classes, precedences) = Default::default();
        let mut symbols = Symbols { by_name, literals, classes, precedences, errors };
        symbols.declare_terminals(parts, grammar, rust);
        symbols.declare_nonterminals(parts, grammar, rust);
        symbols.by_name.get_or_insert_with("error".into(), |_| Symbol::Terminal(ERROR));
        symbols
    }

    pub fn get(&self, name: &Ident) -> Option<Symbol> {
        self.by_name.get(&text(name)).copied()
    }

    pub fn nonterminal(&self, name: &Ident) -> Option<NonterminalId> {
        self.get(name)?.nonterminal()
    }

    fn declare_terminals(&mut self, parts: &[Part], grammar: &mut Grammar, rust: &mut Rust) {
        for name in BUILT_IN_TERMINALS {
            add_terminal(grammar, name.into(), name.into(), TerminalKind::BuiltIn);
        }
        let mut level = 0;
        for declaration in declarations(parts) {
            match declaration {
                Declaration::Token(token) => self.name_token(token, grammar, rust),
                Declaration::Precedence(associativity, names) => {
                    level += 1;
                    for name in names {
                        if self
                            .precedences
                            .insert(name.text(), Precedence { level, associativity: *associativity })
                            .is_some()
                        {
                            let error = Diagnostic::new(
                                name.span(),
                                format!("`{}` already has a precedence", name.text()),
                            );
                            self.errors.report(error.help(
                                "for another use, list a new name here and borrow it with `#[prec(NAME)]`",
                            ));
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn declare_nonterminals(&mut self, parts: &[Part], grammar: &mut Grammar, rust: &mut Rust) {
        for alternative in alternatives(parts) {
            let (head, name) = (&alternative.head, text(&alternative.head));
            if let Some(Symbol::Terminal(_)) = self.by_name.get(&name) {
                let error = Diagnostic::new(
                    head.span(),
                    format!("`{name}` is a token, so it cannot head a production"),
                );
                self.errors.report(error.help("rename the token or the nonterminal"));
            }
            if !matches!(self.by_name.get(&name), Some(Symbol::Nonterminal(_))) {
                let (attributes, site) = (IdVec::default(), head.span().into());
                let nonterminal = Nonterminal {
                    name: name.clone(),
                    described: None,
                    attributes,
                    productions: Vec::new(),
                    site,
                };
                self.by_name
                    .insert(name.clone(), Symbol::Nonterminal(grammar.nonterminals.push(nonterminal)));
            }
            if let Some(described) = &alternative.markers.name {
                self.describe(grammar, &name, described);
            }
            rust.docs.get_or_insert_default(name).push_all(alternative.markers.docs.iter().cloned());
        }
    }

    fn describe(&self, grammar: &mut Grammar, head: &str, described: &LitStr) {
        let Symbol::Nonterminal(id) = self.by_name[head] else { return };
        let known = grammar.nonterminals[id].described.get_or_insert_with(|| described.value());
        if *known != described.value() {
            let error = Diagnostic::new(described.span(), format!("`{head}` is already called {known:?}"));
            self.errors.report(error.help("a nonterminal has one name, so remove one `#[name]`"));
        }
    }

    fn name_token(&mut self, token: &TokenDeclaration, grammar: &mut Grammar, rust: &mut Rust) {
        let name = text(&token.name);
        if self.by_name.contains_key(&name) {
            let error = Diagnostic::new(token.name.span(), format!("the token `{name}` is declared twice"));
            self.errors.report(error.help("join the regexes with `|`, inside one string"));
            return;
        }
        let kind = match &token.texts[..] {
            [] | [_] => TerminalKind::Named,
            members => {
                TerminalKind::Class(members.iter().map(|member| self.literal(grammar, member)).collect_vec())
            }
        };
        let described = token.markers.name.as_ref().map_or(name.clone(), LitStr::value);
        let terminal = add_terminal(grammar, name.clone(), described, kind);
        grammar.terminals[terminal].value = token.ty.as_ref().map(|ty| rust.types.of(ty));
        rust.docs.insert(name.clone(), token.markers.docs.clone());
        self.by_name.insert(name, Symbol::Terminal(terminal));
    }

    pub fn literal(&mut self, grammar: &mut Grammar, literal: &LitStr) -> TerminalId {
        let name = literal.value();
        if name.is_empty() {
            let error = Diagnostic::new(literal.span(), "a literal token cannot be empty");
            self.errors.report(error.help("an empty body is just its rules: `R -> { … }`"));
        }
        // With `#[ignore_case]`, "IF" and "if" are one token.
        let key = if grammar.ignores_case { name.to_lowercase() } else { name.clone() };
        if let Some(&known) = self.literals.get(&key) {
            return known;
        }
        let described = format!("`{}`", name.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"));
        let terminal = add_terminal(grammar, name, described, TerminalKind::Literal);
        self.literals.insert(key, terminal);
        terminal
    }

    /// The same literals make one class, so that an aspect can repeat it. Its first label names it.
    pub fn class_in_place(
        &mut self,
        grammar: &mut Grammar,
        members: &[LitStr],
        label: Option<&str>,
    ) -> TerminalId {
        let members = members.iter().map(|member| self.literal(grammar, member)).sorted_unique();
        if let Some(&known) = self.classes.get(&members) {
            return known;
        }
        let name = label.unwrap_or("literal");
        let class = add_terminal(grammar, name.into(), String::new(), TerminalKind::Class(members.clone()));
        self.classes.insert(members, class);
        class
    }

    /// The symbol that `E`, `E1` or `E_1` is an occurrence of.
    pub fn occurring(&self, name: &str) -> Option<Symbol> {
        stems(name).find_map(|stem| self.by_name.get(stem).copied())
    }

    pub fn unknown(&self, name: &Ident) -> Diagnostic {
        let written = text(name);
        let known = self.by_name.keys().map(String::as_str).sorted_unique();
        let otherwise = match written.to_lowercase().as_str() {
            "eps" | "epsilon" | "empty" => "an empty body is just its rules: `| { … }`".into(),
            _ => format!(
                "give it a production, `{written} -> … {{}}`, or declare it: `token {written} = \"regex\";`"
            ),
        };
        let stem = written.trim_end_matches(|c: char| c.is_ascii_digit());
        let error = Diagnostic::new(name.span(), format!("unknown symbol `{written}`"))
            .suggest(stem, known, otherwise);
        self.errors.report(error)
    }

    pub fn assign_precedences(&self, grammar: &mut Grammar) {
        let in_place: IdSet<_> = self.classes.entries().iter().map(|class| class.1).collect();
        for terminal in grammar.terminals.ids().filter(|&terminal| !in_place.contains(terminal)) {
            let Some(&precedence) = self.precedences.get(&grammar.terminals[terminal].written()) else {
                continue;
            };
            grammar.terminals[terminal].precedence = Some(precedence);
            if let TerminalKind::Class(members) = &grammar.terminals[terminal].kind {
                for member in members.clone() {
                    grammar.terminals[member].precedence.get_or_insert(precedence);
                }
            }
        }
    }

    pub fn borrowed_precedence(&self, name: &Name) -> Option<Precedence> {
        let written = name.text();
        let found = self.precedences.get(&written).copied();
        if found.is_none() {
            let known = self
                .precedences
                .keys()
                .map(String::as_str)
                .filter(|known| !known.starts_with('"'))
                .sorted_unique();
            let error = Diagnostic::new(name.span(), format!("`{written}` has no precedence"));
            let error = error.suggest(&written, known, format!("give it a level, as in `right {written};`"));
            self.errors.report(error);
        }
        found
    }

    pub fn choose_start(&self, parts: &[Part], grammar: &mut Grammar) {
        if grammar.nonterminals.is_empty() {
            let error = Diagnostic::new(parts[0].header.name.span(), "this grammar has no productions");
            self.errors
                .report(error.help("a production looks like `E -> E1 \"+\" T { E.val = E1.val + T.val; }`"));
        }
        let starts = declarations(parts).flat_map(|declaration| match declaration {
            Declaration::Start(names) => names.as_slice(),
            _ => &[],
        });
        for name in starts {
            let problem = match self.get(name) {
                Some(Symbol::Nonterminal(start)) if grammar.starts.contains(&start) => {
                    format!("`{name}` is a start symbol already")
                }
                Some(Symbol::Nonterminal(start)) => {
                    grammar.starts.push(start);
                    continue;
                }
                Some(Symbol::Terminal(_)) => {
                    format!("`{name}` is a token, and a start symbol must be a nonterminal")
                }
                None => {
                    self.unknown(name);
                    continue;
                }
            };
            self.errors.report(Diagnostic::new(name.span(), problem));
        }
        if grammar.starts.is_empty() {
            grammar.starts.push_all(grammar.nonterminals.ids().next());
        }
    }
}

fn add_terminal(grammar: &mut Grammar, name: String, described: String, kind: TerminalKind) -> TerminalId {
    grammar.terminals.push(Terminal { name, described, kind, value: None, precedence: None })
}
