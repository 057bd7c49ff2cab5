//! The constant tables in which the macro describes a grammar. Numbers index these tables.
#![allow(missing_docs)]

/// The classes that a grammar belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Properties {
    /// No attribute is inherited.
    pub s_attributed: bool,
    /// An inherited attribute needs only the head's inherited attributes, symbols to its left,
    /// and attributes of its own symbol that form no cycle.
    pub l_attributed: bool,
    /// L-attributed, and no inherited attribute needs a synthesized one of its own symbol.
    pub one_pass: bool,
    /// No production has a cycle when each nonterminal's possible dependencies are merged.
    pub strongly_non_circular: bool,
}

pub const fn properties(
    s_attributed: bool,
    l_attributed: bool,
    one_pass: bool,
    strongly_non_circular: bool,
) -> Properties {
    Properties { s_attributed, l_attributed, one_pass, strongly_non_circular }
}

/// A grammar's productions and rules, as data.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub(crate) syntax: &'static Syntax,
    pub(crate) semantics: &'static Semantics,
}

impl Grammar {
    /// Each production with the text of its rules, those that shorthands supply included.
    pub fn productions(self) -> impl Iterator<Item = (&'static str, impl Iterator<Item = crate::Rule>)> {
        let rules = self.semantics.rules.iter().map(|rules| rules.1.iter().map(crate::Rule::of));
        self.syntax.productions.iter().map(|production| production.text).zip(rules)
    }
}

impl core::fmt::Debug for Grammar {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_list().entries(self.productions().map(|production| production.0)).finish()
    }
}

pub const fn grammar(syntax: &'static Syntax, semantics: &'static Semantics) -> Grammar {
    Grammar { syntax, semantics }
}

/// The context-free part of a grammar: all that a tree needs.
pub struct Syntax {
    pub terminals: &'static [Terminal],
    pub nonterminals: &'static [&'static str],
    pub productions: &'static [Production],
}

pub struct Terminal {
    /// A token's name, or a literal's text.
    pub name: &'static str,
    /// What a syntax error calls it.
    pub described: &'static str,
    pub is_literal: bool,
    pub has_value: bool,
}

pub struct Production {
    pub head: u16,
    /// Its place among the head's productions.
    pub alternative: u16,
    pub text: &'static str,
    pub body: &'static [Occurrence],
}

#[derive(Clone, Copy)]
pub struct Occurrence(pub Symbol, pub Repeat);

#[derive(Clone, Copy)]
pub enum Symbol {
    Literal(u16),
    Token(u16),
    Nonterminal(u16),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Repeat {
    Once,
    Optional,
    Star,
    Plus,
    /// `by` is a terminal, which with `may_trail` can also follow the last element.
    Separated {
        by: u16,
        may_be_empty: bool,
        may_trail: bool,
    },
}

impl Repeat {
    pub(crate) fn needs_element(self) -> bool {
        matches!(self, Repeat::Plus | Repeat::Separated { may_be_empty: false, .. })
    }
}

/// The attributes and rules of a grammar: what the dependency graph is made from.
pub struct Semantics {
    /// By nonterminal.
    pub attributes: &'static [&'static [Attribute]],
    /// By production.
    pub rules: &'static [Rules],
    pub order: Order,
    /// Whether no tree has a cycle.
    pub is_proven: bool,
    pub trees: &'static [ComputedTree],
}

/// The preferred order of evaluation.
pub enum Order {
    /// The nodes in postorder, and by production, the numbers of its rules.
    BottomUp(&'static [&'static [u16]]),
    Walks(Walks),
}

/// By protocol, alternative and visit. The first protocols are those of the start symbols.
pub type Walks = &'static [&'static [&'static [&'static [Step]]]];

pub struct ComputedTree {
    /// The local that holds it.
    pub local: u16,
    /// For each attribute that its root inherits, the local whose rule defines that.
    pub inherited: &'static [(u16, u16)],
    /// The places in the body whose nodes it takes in without copying them.
    pub shares: &'static [u16],
}

pub enum Attribute {
    Synthesized(&'static str),
    Inherited(&'static str),
}

pub struct Rules(pub &'static [Local], pub &'static [RuleEntry]);

/// An instance that belongs to a production rather than to its head.
pub enum Local {
    Named(&'static str),
    Action(&'static str),
    /// An attribute of the token at this place in the body.
    Token(u16, &'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    Head(u16),
    /// A place in the body, and an attribute. In a list it stands for that of every element.
    Child(u16, u16),
    Local(u16),
}

pub struct RuleEntry {
    pub target: Slot,
    pub inputs: &'static [Slot],
    pub how: How,
    /// Effects that are written earlier, and go first unless that closes a cycle.
    pub after: &'static [Slot],
    /// Its text, file and line.
    pub source: (&'static str, &'static str, u32),
}

#[derive(Clone, Copy)]
pub enum How {
    /// Calls the generated function with this number.
    Call(u32),
    /// Takes something from the tree, by the generated reader with this number.
    Read(u32),
    Copy,
    /// Copies this attribute of a list's previous element. The first element copies the input.
    Previous(u16),
    /// Copies an attribute of a list's last element, or else the input.
    Last(u16, u16),
    /// Leaves an inherited attribute to the child's place in the computed tree with this number.
    Shared(u32),
    /// Any other rule of a grammar that only its own functions evaluate.
    OnDemand,
}

#[derive(Clone, Copy)]
pub enum Step {
    Rule(u16),
    /// Visits a child, or each element of a list after running the rules in `each` for it.
    Visit {
        child: u16,
        protocol: u32,
        visit: u16,
        each: &'static [u16],
    },
}
