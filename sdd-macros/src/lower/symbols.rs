//! Nonterminals, tokens and precedence.

use proc_macro2::Ident;
use syn::LitStr;

use super::{Lowering, declarations, text};
use crate::diagnostic::{Diagnostic, Site};
use crate::grammar::{
    BUILT_IN_TERMINALS, ERROR, Nonterminal, Pattern, Precedence, Symbol, Terminal, TerminalId, TerminalKind,
};
use crate::index::IdVec;
use crate::notation::{Declaration, Markers, Name, Part, TokenDeclaration};
use crate::rust::{Conversion, RustType};

impl Lowering<'_> {
    pub fn declare_symbols(&mut self, parts: &[Part]) {
        for name in BUILT_IN_TERMINALS {
            self.add_terminal(name.into(), name.into(), TerminalKind::BuiltIn);
        }
        let mut level = 0;
        for declaration in declarations(parts) {
            match declaration {
                Declaration::Token(token) => self.name_token(token),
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
                            self.report(error.help(
                                "for another use, list a new name here and borrow it with `#[prec(NAME)]`",
                            ));
                        }
                    }
                }
                _ => {}
            }
        }
        for alternative in parts.iter().flat_map(|part| &part.alternatives) {
            let (head, name) = (&alternative.head, text(&alternative.head));
            if let Some(Symbol::Terminal(_)) = self.symbols.get(&name) {
                let error = Diagnostic::new(
                    head.span(),
                    format!("`{name}` is a token, so it cannot head a production"),
                );
                self.report(error.help("rename the token or the nonterminal"));
            }
            if !matches!(self.symbols.get(&name), Some(Symbol::Nonterminal(_))) {
                let (attributes, site) = (IdVec::default(), head.span().into());
                let nonterminal =
                    Nonterminal { name: name.clone(), attributes, productions: Vec::new(), site };
                self.symbols
                    .insert(name.clone(), Symbol::Nonterminal(self.grammar.nonterminals.push(nonterminal)));
            }
            self.rust.docs.entry(name).or_default().extend(alternative.markers.docs.iter().cloned());
        }
        self.symbols.entry("error".into()).or_insert(Symbol::Terminal(ERROR));
    }

    fn add_terminal(&mut self, name: String, described: String, kind: TerminalKind) -> TerminalId {
        self.grammar.terminals.push(Terminal { name, described, kind, value: None, precedence: None })
    }

    fn name_token(&mut self, token: &TokenDeclaration) {
        let name = text(&token.name);
        if self.symbols.contains_key(&name) {
            let error = Diagnostic::new(token.name.span(), format!("the token `{name}` is declared twice"));
            self.report(error.help("join the regexes with `|`, inside one string"));
            return;
        }
        let kind = match &token.texts[..] {
            [] | [_] => TerminalKind::Named,
            members => TerminalKind::Class(members.iter().map(|member| self.literal(member)).collect()),
        };
        let described = token.markers.name.as_ref().map_or(name.clone(), LitStr::value);
        let terminal = self.add_terminal(name.clone(), described, kind);
        self.grammar.terminals[terminal].value = token.ty.as_ref().map(|ty| self.rust.types.of(ty));
        self.rust.docs.insert(name.clone(), token.markers.docs.clone());
        self.symbols.insert(name, Symbol::Terminal(terminal));
    }

    pub fn literal(&mut self, literal: &LitStr) -> TerminalId {
        let name = literal.value();
        if name.is_empty() {
            let error = Diagnostic::new(literal.span(), "a literal token cannot be empty");
            self.report(error.help("an empty body is just its rules: `R -> { … }`"));
        }
        // With `#[ignore_case]`, "IF" and "if" are one token.
        let key = if self.rust.markers.has("ignore_case") { name.to_lowercase() } else { name.clone() };
        if let Some(&known) = self.literals.get(&key) {
            return known;
        }
        let described = format!("`{}`", name.replace('\n', "\\n").replace('\r', "\\r").replace('\t', "\\t"));
        let terminal = self.add_terminal(name, described, TerminalKind::Literal);
        self.literals.insert(key, terminal);
        terminal
    }

    /// The symbol that `E`, `E1` or `E_1` is an occurrence of.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        let mut stem = name;
        loop {
            if let Some(&symbol) = self.symbols.get(stem) {
                return Some(symbol);
            }
            let subscript = |c: char| c.is_ascii_digit() || (c == '_' && stem.len() < name.len());
            stem = stem.strip_suffix(subscript)?;
        }
    }

    pub fn unknown_symbol(&mut self, name: &Ident) -> Diagnostic {
        let written = text(name);
        let mut known: Vec<&str> = self.symbols.keys().map(String::as_str).collect();
        known.sort_unstable();
        let otherwise = match written.to_lowercase().as_str() {
            "eps" | "epsilon" | "empty" => "an empty body is just its rules: `| { … }`".into(),
            _ => format!(
                "give it a production, `{written} -> … {{}}`, or declare it: `token {written} = \"regex\";`"
            ),
        };
        let stem = written.trim_end_matches(|c: char| c.is_ascii_digit());
        let error = Diagnostic::new(name.span(), format!("unknown symbol `{written}`"))
            .suggest(stem, known, otherwise);
        self.report(error)
    }

    /// Completes the terminals, once the productions have brought in all literals.
    pub fn declare_tokens(&mut self, parts: &[Part]) {
        let mut without_regex = Vec::new();
        for declaration in declarations(parts) {
            match declaration {
                Declaration::Skip(markers, regex) => self.add_pattern(markers, regex, None),
                Declaration::Token(token) => {
                    let Some(&Symbol::Terminal(terminal)) = self.symbols.get(&text(&token.name)) else {
                        continue;
                    };
                    match &token.texts[..] {
                        [] => without_regex.push(&token.name),
                        [regex] => self.add_pattern(&token.markers, regex, Some(terminal)),
                        _ => {}
                    }
                    self.add_conversion(token, terminal);
                }
                _ => {}
            }
        }
        let no_terminals = self.grammar.terminals.len() == BUILT_IN_TERMINALS.len();
        let never_parsed = self.grammar.patterns.is_empty() && (no_terminals || !without_regex.is_empty());
        self.grammar.has_parser = !self.rust.markers.has("no_parser") && !never_parsed;
        for name in without_regex.into_iter().filter(|_| self.grammar.has_parser).collect::<Vec<_>>() {
            let error = Diagnostic::new(name.span(), format!("the token `{name}` has no regex"));
            self.report(
                error.help("add `= \"regex\"`, or put `#[no_parser]` on a grammar that is never parsed"),
            );
        }
        self.assign_precedences();
    }

    fn add_pattern(&mut self, markers: &Markers, regex: &LitStr, token: Option<TerminalId>) {
        let preferred = markers.has("prefer");
        self.grammar.patterns.push(Pattern {
            regex: regex.value(),
            token,
            preferred,
            site: regex.span().into(),
        });
        self.rust.extensions.push(markers.extend.clone());
    }

    fn add_conversion(&mut self, token: &TokenDeclaration, terminal: TerminalId) {
        let is_new = self.rust.conversions.iter().all(|known| known.token != terminal);
        match (&token.ty, &token.conversion) {
            (Some(ty), function) if is_new && !token.texts.is_empty() => {
                let (ty, function) = (RustType::new(ty).tokens, function.clone());
                self.rust.conversions.push(Conversion { token: terminal, ty, function });
            }
            (None, Some(function)) => {
                let error = Diagnostic::new(
                    Site::of(function),
                    format!("`{}` has no type for this value", token.name),
                );
                let error = self.report(error.help(format!("write `token {}: Type = …`", token.name)));
                self.doubtful.insert("val".into(), error);
            }
            _ => {}
        }
    }

    fn assign_precedences(&mut self) {
        for terminal in self.grammar.terminals.ids() {
            let Some(&precedence) = self.precedences.get(&self.grammar.terminals[terminal].written()) else {
                continue;
            };
            self.grammar.terminals[terminal].precedence = Some(precedence);
            if let TerminalKind::Class(members) = &self.grammar.terminals[terminal].kind {
                for member in members.clone() {
                    self.grammar.terminals[member].precedence.get_or_insert(precedence);
                }
            }
        }
    }

    pub fn borrowed_precedence(&mut self, name: &Name) -> Option<Precedence> {
        let written = name.text();
        let found = self.precedences.get(&written).copied();
        if found.is_none() {
            let mut known: Vec<&str> =
                self.precedences.keys().map(String::as_str).filter(|known| !known.starts_with('"')).collect();
            known.sort_unstable();
            let error = Diagnostic::new(name.span(), format!("`{written}` has no precedence"));
            let error = error.suggest(&written, known, format!("give it a level, as in `right {written};`"));
            self.report(error);
        }
        found
    }

    pub fn choose_start(&mut self, parts: &[Part]) {
        if self.grammar.nonterminals.is_empty() {
            let error = Diagnostic::new(self.rust.name.span(), "this grammar has no productions");
            self.report(error.help("a production looks like `E -> E1 \"+\" T { E.val = E1.val + T.val; }`"));
        }
        let starts = declarations(parts).filter_map(|declaration| match declaration {
            Declaration::Start(name) => Some(name),
            _ => None,
        });
        for (index, name) in starts.enumerate() {
            let problem = match self.symbols.get(&text(name)) {
                _ if index > 0 => "this is a second `start` declaration".into(),
                Some(&Symbol::Nonterminal(start)) => {
                    self.grammar.start = start;
                    continue;
                }
                Some(Symbol::Terminal(_)) => {
                    format!("`{name}` is a token, and the start symbol must be a nonterminal")
                }
                None => {
                    self.unknown_symbol(name);
                    continue;
                }
            };
            self.report(Diagnostic::new(name.span(), problem));
        }
    }
}
