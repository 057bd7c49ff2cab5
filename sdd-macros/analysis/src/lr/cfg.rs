//! The context-free grammar that the parser sees: no lists, options or token classes.

use crate::contract::END;
use crate::grammar::{
    Grammar, Occurrence, Precedence, ProductionId, Repeat, Symbol, TerminalId, TerminalKind,
};
use crate::index::{IdSet, IdVec, ids};
use crate::iter::{IteratorExt, VecExt};
use crate::map::IndexMap;

ids! {
    /// A terminal, or after those a nonterminal.
    Column,
    LrRuleId,
}

/// A production is written out once for each way to fill its options and classes, since a helper
/// nonterminal would force the parser to decide early. Past this many, helpers are used.
const VARIANTS: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub rule: LrRuleId,
    pub dot: usize,
}

pub struct LrRule {
    pub head: Column,
    pub body: Vec<Column>,
    pub meaning: Meaning,
    /// The production that it stands for, or the first that needs it.
    pub origin: ProductionId,
    pub precedence: Option<Precedence>,
}

/// As the runtime's `Reduce`.
#[derive(Clone, Copy)]
pub enum Meaning {
    Production { absent: u32 },
    First,
    Next,
    Maybe,
}

#[derive(Default)]
pub struct Cfg {
    terminals: usize,
    pub names: IdVec<Column, String>,
    /// So many of the first rules are `accept -> start END`, and begin in the first states.
    pub starts: usize,
    pub rules: IdVec<LrRuleId, LrRule>,
    pub rules_of: IdVec<Column, Vec<LrRuleId>>,
    first: IdVec<Column, IdSet<Column>>,
    nullable: IdSet<Column>,
    helpers: IndexMap<(Symbol, Repeat), Column>,
}

impl Cfg {
    pub fn new(grammar: &Grammar) -> Self {
        let names = grammar.terminals.iter().map(|terminal| terminal.written());
        let names =
            names.chain(grammar.nonterminals.iter().map(|nonterminal| nonterminal.name.clone())).collect();
        let mut cfg =
            Cfg { terminals: grammar.terminals.len(), starts: grammar.starts.len(), names, ..Cfg::default() };
        let accept = cfg.names.push("accept".into());
        for &start in &grammar.starts {
            let body = vec![cfg.column(Symbol::Nonterminal(start)), Column(END.0)];
            cfg.add(grammar, accept, body, Meaning::Maybe, ProductionId(0));
        }
        let parsed = grammar.productions.ids().filter(|&id| grammar.productions[id].is_parsed);
        for production in parsed {
            cfg.add_variants(grammar, production);
        }
        cfg.rules_of = cfg.names.map(|_| Vec::new());
        for (id, rule) in cfg.rules.entries() {
            cfg.rules_of[rule.head].push(id);
        }
        cfg.find_first_sets();
        cfg
    }

    pub fn column(&self, symbol: Symbol) -> Column {
        match symbol {
            Symbol::Terminal(terminal) => Column(terminal.0),
            Symbol::Nonterminal(nonterminal) => Column(self.terminals + nonterminal.0),
        }
    }

    pub fn is_terminal(&self, column: Column) -> bool {
        column.0 < self.terminals
    }

    /// Whether it is the helper for a list or an option of a nonterminal.
    pub fn gathers_nonterminals(&self, column: Column) -> bool {
        self.helpers
            .entries()
            .iter()
            .any(|&((symbol, _), helper)| helper == column && symbol.nonterminal().is_some())
    }

    pub fn is_nullable(&self, column: Column) -> bool {
        self.nullable.contains(column)
    }

    /// As in yacc, a rule has the precedence of its last terminal.
    pub fn last_terminal(&self, body: &[Column]) -> Option<TerminalId> {
        body.iter().rfind(|&&column| self.is_terminal(column)).map(|column| TerminalId(column.0))
    }

    fn add(
        &mut self,
        grammar: &Grammar,
        head: Column,
        body: Vec<Column>,
        meaning: Meaning,
        origin: ProductionId,
    ) {
        let borrowed = grammar.productions[origin].precedence;
        let own = self.last_terminal(&body).and_then(|terminal| grammar.terminals[terminal].precedence);
        let precedence =
            if matches!(meaning, Meaning::Production { .. }) { borrowed.or(own) } else { own.or(borrowed) };
        self.rules.push(LrRule { head, body, meaning, origin, precedence });
    }

    fn add_variants(&mut self, grammar: &Grammar, id: ProductionId) {
        let production = &grammar.productions[id];
        let mut variants = vec![(Vec::new(), 0u32)];
        for (child, &Occurrence { symbol, repeat, .. }) in production.body.entries() {
            let present = self.present(grammar, symbol, repeat, id);
            let mut choices =
                present.into_iter().map(Some).chain(repeat.may_be_empty().then_some(None)).collect_vec();
            if choices.len() > 1 && (variants.len() * choices.len() > VARIANTS || child.0 >= 32) {
                choices = vec![Some(self.helper(grammar, symbol, repeat, id))];
            }
            let extended = variants.iter().flat_map(|(body, absent)| {
                choices.iter().map(move |choice| match choice {
                    Some(column) => ([&body[..], &[*column]].concat(), *absent),
                    None => (body.clone(), absent | 1 << child.0),
                })
            });
            variants = extended.collect_vec();
        }
        for (body, absent) in variants {
            self.add(
                grammar,
                self.column(Symbol::Nonterminal(production.head)),
                body,
                Meaning::Production { absent },
                id,
            );
        }
    }

    /// A class's literals, or else the symbol itself.
    fn members(&self, grammar: &Grammar, symbol: Symbol) -> Vec<Column> {
        match symbol {
            Symbol::Terminal(terminal) => match &grammar.terminals[terminal].kind {
                TerminalKind::Class(members) => {
                    members.iter().map(|member| Column(member.0)).collect::<IdSet<_>>().iter().collect_vec()
                }
                _ => vec![self.column(symbol)],
            },
            _ => vec![self.column(symbol)],
        }
    }

    /// The symbols that can stand for an occurrence that is not empty.
    fn present(
        &mut self,
        grammar: &Grammar,
        symbol: Symbol,
        repeat: Repeat,
        origin: ProductionId,
    ) -> Vec<Column> {
        let list = match repeat {
            Repeat::Once | Repeat::Optional => return self.members(grammar, symbol),
            Repeat::Star | Repeat::Plus => Repeat::Plus,
            Repeat::Separated { by, may_trail, .. } => {
                Repeat::Separated { by, may_be_empty: false, may_trail }
            }
        };
        vec![self.helper(grammar, symbol, list, origin)]
    }

    /// A nonterminal for a list, an option or a class. All productions share it.
    fn helper(&mut self, grammar: &Grammar, symbol: Symbol, repeat: Repeat, origin: ProductionId) -> Column {
        if let Some(&known) = self.helpers.get(&(symbol, repeat)) {
            return known;
        }
        let separator = repeat.separator().map_or(String::new(), |by| grammar.terminals[by].written());
        let head =
            self.names.push(format!("{}{}{separator}", self.names[self.column(symbol)], repeat.suffix()));
        self.helpers.insert((symbol, repeat), head);
        let separators =
            repeat.separator().map_or(Vec::new(), |by| self.members(grammar, Symbol::Terminal(by)));
        let mut rules =
            repeat.may_be_empty().then_some((Vec::new(), Meaning::Maybe)).into_iter().collect_vec();
        match repeat {
            Repeat::Plus => {
                for element in self.members(grammar, symbol) {
                    rules.push_all([(vec![element], Meaning::First), (vec![head, element], Meaning::Next)]);
                }
            }
            Repeat::Separated { may_be_empty: false, may_trail: false, .. } => {
                for element in self.members(grammar, symbol) {
                    rules.push((vec![element], Meaning::First));
                    rules.push_all(separators.iter().map(|&by| (vec![head, by, element], Meaning::Next)));
                }
            }
            Repeat::Separated { by, may_be_empty: false, may_trail: true } => {
                let plain = Repeat::Separated { by, may_be_empty: false, may_trail: false };
                let list = self.helper(grammar, symbol, plain, origin);
                rules.push((vec![list], Meaning::Maybe));
                rules.push_all(separators.iter().map(|&by| (vec![list, by], Meaning::Next)));
            }
            _ => {
                let present = self.present(grammar, symbol, repeat, origin);
                rules.push_all(present.into_iter().map(|only| (vec![only], Meaning::Maybe)));
            }
        }
        for (body, meaning) in rules {
            self.add(grammar, head, body, meaning, origin);
        }
        head
    }

    fn find_first_sets(&mut self) {
        self.first = self
            .names
            .ids()
            .map(|column| self.is_terminal(column).then_some(column).into_iter().collect())
            .collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for rule in self.rules.ids().rev() {
                let ((first, nullable), head) =
                    (self.first_of(&self.rules[rule].body), self.rules[rule].head);
                changed |= self.first[head].insert_all(&first) | (nullable && self.nullable.insert(head));
            }
        }
    }

    /// The terminals that these symbols can start with, and whether they can be empty.
    pub fn first_of(&self, symbols: &[Column]) -> (IdSet<Column>, bool) {
        let mut first = IdSet::new();
        for &symbol in symbols {
            first.insert_all(&self.first[symbol]);
            if !self.nullable.contains(symbol) {
                return (first, false);
            }
        }
        (first, true)
    }

    /// The symbols after the dot.
    pub fn rest(&self, item: Item) -> &[Column] {
        &self.rules[item.rule].body[item.dot..]
    }

    pub fn rule_text(&self, rule: LrRuleId) -> String {
        self.item_text(Item { rule, dot: usize::MAX })
    }

    pub fn item_text(&self, item: Item) -> String {
        let rule = &self.rules[item.rule];
        let mut words: Vec<&str> = rule.body.iter().map(|&column| self.names[column].as_str()).collect_vec();
        if item.dot <= words.len() {
            words.insert(item.dot, "•");
        }
        format!(
            "{} -> {}",
            self.names[rule.head],
            if words.is_empty() { "ε".into() } else { words.join(" ") }
        )
    }
}
