//! Where tokens come from: regexes, or the user's own type of tokens.

use proc_macro2::Ident;
use quote::quote;
use syn::{LitStr, Type};

use super::errors::Errors;
use super::symbols::Symbols;
use super::text;
use crate::contract::BUILT_IN_TERMINALS;
use crate::diagnostic::{Diagnostic, Site, listed};
use crate::grammar::{Grammar, Pattern, Symbol, TerminalId, TerminalKind};
use crate::iter::IteratorExt;
use crate::notation::{Declaration, Mapping, Marker, Markers, Name, Part, TokenDeclaration, declarations};
use crate::rust::{Conversion, Rust, RustType};

/// Completes the terminals, once the productions have brought in all literals.
pub fn declare(
    parts: &[Part],
    grammar: &mut Grammar,
    rust: &mut Rust,
    symbols: &mut Symbols,
    errors: &Errors,
) {
    Tokens { grammar, rust, symbols, errors }.declare(parts);
}

struct Tokens<'l, 'e> {
    grammar: &'l mut Grammar,
    rust: &'l mut Rust,
    symbols: &'l mut Symbols<'e>,
    errors: &'l Errors,
}

impl Tokens<'_, '_> {
    fn declare(&mut self, parts: &[Part]) {
        let mut without_regex = Vec::new();
        for declaration in declarations(parts) {
            match declaration {
                Declaration::Skip(markers, name, regex) => self.add_skip(markers, name.as_ref(), regex),
                Declaration::Tokens(ty, mappings) => self.map_tokens(ty, mappings),
                Declaration::Token(token) => {
                    let Some(Symbol::Terminal(terminal)) = self.symbols.get(&token.name) else {
                        continue;
                    };
                    match &token.texts[..] {
                        [] => without_regex.push(&token.name),
                        [regex] => self.add_pattern(&token.markers, regex, Some(terminal), None),
                        _ => {}
                    }
                    self.check_immediate(token);
                    self.add_conversion(token, terminal);
                    self.add_placeholder(token, terminal);
                }
                _ => {}
            }
        }
        self.check_lexer_markers();
        if self.rust.markers.filter.is_some() {
            without_regex.clear();
        }
        if self.rust.supplied.is_some() {
            self.grammar.has_parser = true;
            return self.check_supplied();
        }
        let no_terminals = self.grammar.terminals.len() == BUILT_IN_TERMINALS.len();
        let never_parsed = self.grammar.patterns.is_empty() && (no_terminals || !without_regex.is_empty());
        self.grammar.has_parser = !self.rust.markers.no_parser && !never_parsed;
        for name in without_regex.into_iter().filter(|_| self.grammar.has_parser) {
            let error = Diagnostic::new(name.span(), format!("the token `{name}` has no regex"));
            self.errors.report(
                error.help("add `= \"regex\"`, or insert it with a `#[filter]`, or put `#[no_parser]` on a grammar that is never parsed"),
            );
        }
    }

    fn add_pattern(
        &mut self,
        markers: &Markers,
        regex: &LitStr,
        token: Option<TerminalId>,
        kept_as: Option<String>,
    ) {
        self.grammar.patterns.push(Pattern {
            regex: regex.value(),
            token,
            kept_as,
            preferred: markers.prefer,
            is_immediate: markers.immediate,
            site: regex.span().into(),
        });
        self.rust.extensions.push(markers.extend.clone());
    }

    fn add_skip(&mut self, markers: &Markers, name: Option<&Ident>, regex: &LitStr) {
        if let Some(name) = name {
            let written = text(name);
            if ["span", "lexeme", "val", "ref", "inserted"].contains(&written.as_str()) {
                let error = Diagnostic::new(name.span(), format!("`X.{written}` has a meaning already"));
                self.errors.report(error.help("give this `skip` another name"));
            } else if self.grammar.patterns.iter().any(|known| known.kept_as.as_ref() == Some(&written)) {
                let error = Diagnostic::new(name.span(), format!("the `skip` `{written}` is declared twice"));
                self.errors.report(error.help("join the regexes with `|`, inside one string"));
            }
        }
        self.add_pattern(markers, regex, None, name.map(text));
    }

    fn check_immediate(&self, token: &TokenDeclaration) {
        let Some(marker) = token.markers.keyword(Marker::Immediate) else { return };
        let (needed, help) = match token.texts.len() {
            1 if self.grammar.is_contextual => return,
            1 => ("a lexer that knows where the token can come", "put `#[contextual]` on the grammar"),
            _ => ("a token with one regex", "write its texts as one regex, with `|` inside the string"),
        };
        self.errors
            .report(Diagnostic::new(marker.span(), format!("`#[immediate]` needs {needed}")).help(help));
    }

    fn check_lexer_markers(&self) {
        let markers = &self.rust.markers;
        let error = match (markers.keyword(Marker::Contextual), markers.keyword(Marker::Filter)) {
            (Some(marker), _) | (_, Some(marker)) if self.rust.supplied.is_some() => Diagnostic::new(
                marker.span(),
                format!("`#[{marker}]` needs the generated lexer, and `tokens` replaces that"),
            )
            .help("declare the tokens with regexes, or remove this marker"),
            (Some(_), Some(filter)) => Diagnostic::new(
                filter.span(),
                "a filter gets all tokens before the parse, but `#[contextual]` finds them during it",
            )
            .help("remove one of the two markers"),
            _ => return,
        };
        self.errors.report(error);
    }

    fn add_placeholder(&mut self, token: &TokenDeclaration, terminal: TerminalId) {
        let Some(value) = &token.markers.default else { return };
        if token.ty.is_some() {
            return self.rust.placeholders.push((terminal, value.clone()));
        }
        let error = Diagnostic::new(Site::of(value), format!("`{}` has no type for this value", token.name));
        self.errors.report(error.help("only a token with a type needs a `#[default]`, so remove it"));
    }

    fn add_conversion(&mut self, token: &TokenDeclaration, terminal: TerminalId) {
        let is_new = self.rust.conversions.iter().all(|known| known.token != terminal);
        let has_text =
            token.is_read_from_text || !token.texts.is_empty() || self.rust.markers.filter.is_some();
        match (&token.ty, &token.conversion) {
            (Some(ty), function) if is_new && has_text => {
                let (ty, function) = (RustType::new(ty).tokens, function.clone());
                self.rust.conversions.push(Conversion { token: terminal, ty, function });
            }
            (None, Some(function)) => {
                let error = Diagnostic::new(
                    Site::of(function),
                    format!("`{}` has no type for this value", token.name),
                );
                let error = self.errors.report(error.help(format!("write `token {}: Type = …`", token.name)));
                self.errors.doubt(None, "val", error);
            }
            _ => {}
        }
    }

    fn map_tokens(&mut self, ty: &Type, mappings: &[Mapping]) {
        let mut mapped = Vec::new();
        for Mapping { name, pattern, guard, value } in mappings {
            let terminal = match name {
                Name::Literal(literal) => self.symbols.literal(self.grammar, literal),
                Name::Symbol(name) => match self.symbols.get(name) {
                    Some(Symbol::Terminal(terminal)) => terminal,
                    _ => continue,
                },
            };
            let guard = guard.iter();
            mapped.push((terminal, quote!(#pattern #(if #guard)*), value.clone()));
        }
        // An aspect can add the tokens of its own productions.
        let supplied = self.rust.supplied.get_or_insert_with(|| (RustType::new(ty), Vec::new()));
        supplied.1.append(&mut mapped);
    }

    fn check_supplied(&self) {
        let Some((ty, mapped)) = &self.rust.supplied else { return };
        let error = if let Some(pattern) = self.grammar.patterns.first() {
            Diagnostic::new(pattern.site, "this grammar has no lexer for a regex: `tokens` brings its tokens")
                .help("give the regex to your own lexer, and name its token in `tokens`")
        } else {
            let own = self.grammar.terminals.entries().skip(BUILT_IN_TERMINALS.len());
            let unmapped = own.filter(|(id, terminal)| {
                !matches!(terminal.kind, TerminalKind::Class(_))
                    && mapped.iter().all(|mapping| mapping.0 != *id)
            });
            let unmapped = unmapped.map(|(_, terminal)| terminal.written()).collect_vec();
            let Some(first) = unmapped.first() else { return };
            Diagnostic::new(
                Site::of(&ty.tokens),
                format!("`tokens` has no pattern for {}", listed(&unmapped)),
            )
            .help(format!("add a line such as `{first} = Token::Variant;`"))
        };
        self.errors.report(error);
    }
}
