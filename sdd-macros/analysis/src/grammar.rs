//! The definition as plain indexed data: what the analyses work on.
//!
//! Shorthands and lists are spelled out by now. Every value in a production has a [`Slot`], every
//! slot that the production must define has one [`Rule`], and a rule reads only slots.

use crate::diagnostic::Site;
use crate::index::{IdVec, ids};
use crate::iter::IteratorExt;

ids! {
    TerminalId,
    PatternId,
    NonterminalId,
    ProductionId,
    /// Among its nonterminal's attributes.
    AttributeId,
    /// A place in a production's body.
    Child,
    /// Among its production's locals.
    LocalId,
    /// Among its production's rules, in written order. Supplied rules follow.
    RuleId,
    TypeId,
    FunctionId,
    FoldId,
    CollectionId,
    /// A declaration of attributes.
    DeclarationId,
    /// The grammar's own text, or an aspect.
    PartId,
}

#[derive(Default)]
pub struct Grammar {
    pub terminals: IdVec<TerminalId, Terminal>,
    pub patterns: IdVec<PatternId, Pattern>,
    pub nonterminals: IdVec<NonterminalId, Nonterminal>,
    pub productions: IdVec<ProductionId, Production>,
    pub starts: Vec<NonterminalId>,
    pub demands: Vec<Property>,
    pub has_parser: bool,
    /// Whether the lexer looks only for the tokens that the parser can take.
    pub is_contextual: bool,
    pub ignores_case: bool,
    /// The first thing that only evaluation on demand can do, if there is one.
    pub on_demand: Option<(&'static str, Site)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Property {
    SAttributed,
    LAttributed,
    OnePass,
    StronglyNonCircular,
}

impl Property {
    pub const ALL: [Property; 4] =
        [Property::SAttributed, Property::LAttributed, Property::OnePass, Property::StronglyNonCircular];

    pub fn name(self) -> &'static str {
        match self {
            Property::SAttributed => "s_attributed",
            Property::LAttributed => "l_attributed",
            Property::OnePass => "one_pass",
            Property::StronglyNonCircular => "strongly_non_circular",
        }
    }
}

pub struct Terminal {
    /// A token's name, or a literal's text.
    pub name: String,
    /// What syntax errors call it. They never name a class that is written in place.
    pub described: String,
    pub kind: TerminalKind,
    pub value: Option<TypeId>,
    pub precedence: Option<Precedence>,
}

#[derive(PartialEq)]
pub enum TerminalKind {
    BuiltIn,
    Literal,
    Named,
    /// Any of these literals.
    Class(Vec<TerminalId>),
}

impl Terminal {
    /// As it stands in a production.
    pub fn written(&self) -> String {
        match self.kind {
            TerminalKind::Literal => format!("{:?}", self.name),
            _ => self.name.clone(),
        }
    }
}

/// The regex of a token, or of a `skip`.
pub struct Pattern {
    pub regex: String,
    pub token: Option<TerminalId>,
    /// The name of a `skip` that rules can read.
    pub kept_as: Option<String>,
    pub preferred: bool,
    pub is_immediate: bool,
    pub site: Site,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Precedence {
    pub level: usize,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

pub struct Nonterminal {
    pub name: String,
    /// What syntax errors call it.
    pub described: Option<String>,
    pub attributes: IdVec<AttributeId, Attribute>,
    pub productions: Vec<ProductionId>,
    pub site: Site,
}

impl Nonterminal {
    pub fn attributes_going(&self, direction: Direction) -> impl Iterator<Item = AttributeId> + Clone {
        self.attributes
            .entries()
            .filter(move |(_, attribute)| attribute.direction == direction)
            .map(|(id, _)| id)
    }

    /// Each chain's two ends.
    pub fn chains(&self) -> impl Iterator<Item = (AttributeId, AttributeId)> {
        self.attributes.entries().filter_map(|(id, attribute)| Some((id, attribute.chain_out?)))
    }
}

pub struct Attribute {
    pub name: String,
    pub direction: Direction,
    pub ty: TypeId,
    /// For the inherited end of a chain, the synthesized end.
    pub chain_out: Option<AttributeId>,
    /// The type of its parameter, or the tuple of several.
    pub parameters: Option<TypeId>,
    /// For a circular attribute, the function for its first value.
    pub bottom: Option<FunctionId>,
    pub collection: Option<CollectionId>,
    pub declaration: DeclarationId,
    pub site: Site,
}

impl Attribute {
    /// Whether a shorthand connects the two.
    pub fn is_like(&self, other: &Attribute) -> bool {
        (&self.name, self.ty, self.parameters, self.direction)
            == (&other.name, other.ty, other.parameters, other.direction)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Direction {
    Synthesized,
    Inherited,
}

pub struct Production {
    pub head: NonterminalId,
    pub name: Option<String>,
    pub body: IdVec<Child, Occurrence>,
    /// As in `E -> E1 "+" T`.
    pub text: String,
    /// From `#[prec]`.
    pub precedence: Option<Precedence>,
    /// Without this, only built and computed trees have it.
    pub is_parsed: bool,
    pub locals: IdVec<LocalId, Local>,
    pub rules: IdVec<RuleId, Rule>,
    pub trees: Vec<ComputedTree>,
    pub contributions: Vec<Contribution>,
    pub site: Site,
}

/// A tree that a rule builds. Its attributes are locals, so the analyses need not know of it.
#[derive(Clone)]
pub struct ComputedTree {
    pub symbol: NonterminalId,
    pub local: LocalId,
    /// For each inherited attribute of its root, the local whose rule defines it.
    pub inherited: Vec<(AttributeId, LocalId)>,
    /// The children that it takes in without copying them.
    pub shares: Vec<Child>,
    pub is_forward: bool,
    pub site: Site,
}

/// `targets->collection += value`
pub struct Contribution {
    pub collection: CollectionId,
    pub targets: LocalId,
    pub value: LocalId,
}

impl Production {
    /// One without a name, a body or rules.
    pub fn new(head: NonterminalId, text: String, site: Site) -> Self {
        Production {
            head,
            name: None,
            body: IdVec::default(),
            text,
            precedence: None,
            is_parsed: true,
            locals: IdVec::default(),
            rules: IdVec::default(),
            trees: Vec::new(),
            contributions: Vec::new(),
            site,
        }
    }

    pub fn subtrees(&self) -> impl DoubleEndedIterator<Item = (Child, NonterminalId)> + Clone {
        self.body.entries().filter_map(|(child, occurrence)| Some((child, occurrence.symbol.nonterminal()?)))
    }

    /// How many nonterminals stand before a place in the body.
    pub fn subtrees_before(&self, child: Child) -> usize {
        self.subtrees().take_while(|other| other.0 != child).count()
    }

    /// Whether the slot stands for an attribute of each element of a list.
    pub fn is_per_element(&self, slot: Slot) -> bool {
        matches!(slot, Slot::Child(child, _) if self.body[child].is_list())
    }

    pub fn rule_for(&self, slot: Slot) -> Option<RuleId> {
        self.rules.find(|rule| rule.target == slot)
    }

    /// The nonterminal and the attribute that a slot stands for.
    pub fn owner(&self, slot: Slot) -> Option<(NonterminalId, AttributeId)> {
        match slot {
            Slot::Head(attribute) => Some((self.head, attribute)),
            Slot::Child(child, attribute) => Some((self.body[child].symbol.nonterminal()?, attribute)),
            Slot::Local(_) => None,
        }
    }

    pub fn local_kind(&self, slot: Slot) -> Option<LocalKind> {
        if let Slot::Local(local) = slot { Some(self.locals[local].kind) } else { None }
    }

    pub fn add_local(&mut self, kind: LocalKind, name: String, ty: TypeId) -> LocalId {
        self.locals.push(Local { name, ty, parameters: None, kind })
    }

    /// Adds a local that can hold the value of a slot.
    pub fn add_local_like(
        &mut self,
        grammar: &Grammar,
        kind: LocalKind,
        name: String,
        slot: Slot,
    ) -> LocalId {
        let (ty, parameters) = (grammar.slot_type(self, slot), grammar.slot_parameters(self, slot));
        self.locals.push(Local { name, ty, parameters, kind })
    }

    /// Adds a rule that the user did not write.
    pub fn supply(
        &mut self,
        target: Slot,
        kind: RuleKind,
        inputs: impl IntoIterator<Item = Slot>,
        site: Site,
    ) -> RuleId {
        self.rules.push(Rule::supplied(target, kind, inputs, site))
    }

    /// The local that holds this operand already.
    pub fn operand(&self, kind: RuleKind, input: Option<Slot>) -> Option<Slot> {
        let same = |rule: &&Rule| rule.kind == kind && rule.inputs.first().map(|own| own.slot) == input;
        self.rules.iter().find(same).map(|rule| rule.target)
    }
}

pub struct Occurrence {
    pub symbol: Symbol,
    pub repeat: Repeat,
    pub name: String,
}

impl Occurrence {
    pub fn is_list(&self) -> bool {
        self.repeat != Repeat::Once
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

impl Symbol {
    pub fn nonterminal(self) -> Option<NonterminalId> {
        match self {
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
            Symbol::Terminal(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repeat {
    Once,
    Optional,
    Star,
    Plus,
    Separated { by: TerminalId, may_be_empty: bool, may_trail: bool },
}

impl Repeat {
    pub fn may_be_empty(self) -> bool {
        matches!(self, Repeat::Optional | Repeat::Star | Repeat::Separated { may_be_empty: true, .. })
    }

    pub fn separator(self) -> Option<TerminalId> {
        match self {
            Repeat::Separated { by, .. } => Some(by),
            _ => None,
        }
    }

    /// As it follows a symbol, without the separator.
    pub fn suffix(self) -> String {
        match self {
            Repeat::Once => String::new(),
            Repeat::Optional => "?".into(),
            Repeat::Star => "*".into(),
            Repeat::Plus => "+".into(),
            Repeat::Separated { may_be_empty, may_trail, .. } => {
                format!("{} {} ", if may_be_empty { "*" } else { "" }, if may_trail { "%%" } else { "%" })
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Slot {
    Head(AttributeId),
    /// In a list, the attribute of every element.
    Child(Child, AttributeId),
    Local(LocalId),
}

#[derive(Clone)]
pub struct Local {
    pub name: String,
    pub ty: TypeId,
    /// If it holds the value of an attribute with parameters, their type.
    pub parameters: Option<TypeId>,
    pub kind: LocalKind,
}

impl Local {
    /// What messages and pictures call it.
    pub fn shown(&self) -> String {
        match self.kind {
            LocalKind::Addition => format!("added to {}", self.name),
            _ => self.name.clone(),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum LocalKind {
    /// By `let`, `tree` or `forward`.
    Declared,
    /// It has no value, and is named by its code.
    Action,
    /// The right side of `+=`, named by the left.
    Addition,
    /// The value of `X.a = Y.b = value`, which only those targets read.
    Common,
    /// A span, a list's attribute or the like, which is there because a rule reads it.
    Operand,
    /// A step on the way to another slot's value.
    Intermediate,
}

#[derive(Clone)]
pub struct Rule {
    pub target: Slot,
    pub inputs: Vec<Input>,
    pub kind: RuleKind,
    pub purity: Purity,
    /// For a block between symbols, how many symbols stand before it.
    pub place: Option<usize>,
    /// Where it is written. A supplied rule is written nowhere.
    pub part: Option<PartId>,
    /// For a copy from `E::*`, the rule there.
    pub original: Option<RuleId>,
    /// The user's code, on one line.
    pub text: Option<String>,
    pub site: Site,
}

impl Rule {
    pub fn supplied(
        target: Slot,
        kind: RuleKind,
        inputs: impl IntoIterator<Item = Slot>,
        site: Site,
    ) -> Self {
        let inputs = inputs.into_iter().map(|slot| Input { slot, passing: Passing::Owned }).collect_vec();
        Rule {
            target,
            inputs,
            kind,
            purity: Purity::Pure,
            place: None,
            part: None,
            original: None,
            text: None,
            site,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purity {
    Pure,
    /// It may stop the evaluation.
    Fallible,
    /// An action, or a rule that uses the context.
    Effect,
}

#[derive(Clone, Copy)]
pub struct Input {
    pub slot: Slot,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Borrowed,
    Owned,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RuleKind {
    /// The user's code.
    Call(FunctionId),
    Copy,
    /// Combines its inputs, a list's elements one by one.
    Fold(FoldId),
    /// Gives a list's attribute as one `Vec` or `Option`.
    Gather,
    /// Something that the tree knows: of the head, or of a child.
    Read(Option<Child>, Intrinsic),
    /// The inherited end of a chain in a list: the previous element's `out`, or first the input.
    Previous {
        out: AttributeId,
        last: LocalId,
    },
    /// What a chain has after a list: the last element's `out`, or else the input.
    Last {
        child: Child,
        out: AttributeId,
    },
    /// An attribute of the computed tree that is the input, or else the reference to its root.
    Computed(Option<AttributeId>),
    /// A child inherits this from its place in the computed tree that is the input.
    Shared,
    Collect(CollectionId),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Intrinsic {
    Span,
    Lexeme,
    Value,
    Ref,
    /// Whether a repair has put a token there.
    Inserted,
    /// The texts of this `skip` that stand before a symbol.
    Kept(PatternId),
}

impl Intrinsic {
    pub fn name(self) -> &'static str {
        match self {
            Intrinsic::Span => "span",
            Intrinsic::Lexeme => "lexeme",
            Intrinsic::Value => "val",
            Intrinsic::Ref => "ref",
            Intrinsic::Inserted => "inserted",
            Intrinsic::Kept(_) => "skipped",
        }
    }
}

impl Grammar {
    /// The nonterminal at a place in a body that holds one.
    pub fn child(&self, production: &Production, child: Child) -> &Nonterminal {
        let nonterminal = production.body[child].symbol.nonterminal();
        &self.nonterminals[nonterminal.expect("only nonterminals have attributes")]
    }

    pub fn attribute(&self, production: &Production, slot: Slot) -> Option<&Attribute> {
        match slot {
            Slot::Head(attribute) => Some(&self.nonterminals[production.head].attributes[attribute]),
            Slot::Child(child, attribute) => Some(&self.child(production, child).attributes[attribute]),
            Slot::Local(_) => None,
        }
    }

    pub fn needs_demand(&mut self, cause: &'static str, site: impl Into<Site>) {
        self.on_demand.get_or_insert((cause, site.into()));
    }

    pub fn keeps_skips(&self) -> bool {
        self.patterns.iter().any(|pattern| pattern.kept_as.is_some())
    }

    /// The first action, or rule that uses the context.
    pub fn first_effect(&self) -> Option<&Rule> {
        self.rules().find(|rule| rule.purity == Purity::Effect)
    }

    /// The inputs that must be known before a rule runs. A circular attribute always has a value.
    pub fn needed<'g>(&'g self, production: &'g Production, rule: &'g Rule) -> impl Iterator<Item = Slot> {
        let is_circular = |slot| self.attribute(production, slot).is_some_and(|input| input.bottom.is_some());
        rule.inputs.iter().map(|input| input.slot).filter(move |&slot| !is_circular(slot))
    }

    pub fn attributes(&self) -> impl Iterator<Item = &Attribute> {
        self.nonterminals.iter().flat_map(|symbol| symbol.attributes.iter())
    }

    pub fn occurrences(&self) -> impl Iterator<Item = &Occurrence> {
        self.productions.iter().flat_map(|production| production.body.iter())
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.productions.iter().flat_map(|production| production.rules.iter())
    }

    /// For a list's attribute, the type of one element's.
    pub fn slot_type(&self, production: &Production, slot: Slot) -> TypeId {
        match slot {
            Slot::Head(attribute) => self.nonterminals[production.head].attributes[attribute].ty,
            Slot::Child(child, attribute) => self.child(production, child).attributes[attribute].ty,
            Slot::Local(local) => production.locals[local].ty,
        }
    }

    pub fn slot_parameters(&self, production: &Production, slot: Slot) -> Option<TypeId> {
        match slot {
            Slot::Local(local) => production.locals[local].parameters,
            _ => self.attribute(production, slot)?.parameters,
        }
    }

    /// The number of the first start symbol that has a parser.
    pub fn first_parsed_start(&self) -> usize {
        self.starts.iter().position(|&start| !self.is_only_built(start)).unwrap_or(0)
    }

    /// Whether all of a nonterminal's productions are `#[no_parser]`.
    pub fn is_only_built(&self, symbol: NonterminalId) -> bool {
        let own = &self.nonterminals[symbol].productions;
        !own.is_empty() && own.iter().all(|&id| !self.productions[id].is_parsed)
    }

    /// As a rule writes it.
    pub fn slot_name(&self, production: &Production, slot: Slot) -> String {
        let owner = match slot {
            Slot::Head(_) => &self.nonterminals[production.head].name,
            Slot::Child(child, _) => &production.body[child].name,
            Slot::Local(local) => return production.locals[local].shown(),
        };
        format!("{owner}.{}", self.attribute(production, slot).map_or("", |attribute| &attribute.name))
    }

    /// The attributes that a production must define, in the order of the walk.
    pub fn owed(&self, production: &Production) -> Vec<Slot> {
        let inherited = production.subtrees().flat_map(|(child, nonterminal)| {
            let attributes = self.nonterminals[nonterminal].attributes_going(Direction::Inherited);
            attributes.map(move |attribute| Slot::Child(child, attribute))
        });
        let synthesized = self.nonterminals[production.head].attributes_going(Direction::Synthesized);
        inherited.chain(synthesized.map(Slot::Head)).collect_vec()
    }
}
