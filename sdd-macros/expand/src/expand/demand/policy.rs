//! Decides which values are stored.

use crate::grammar::{
    AttributeId, Direction, Grammar, Intrinsic, LocalId, NonterminalId, Production, Rule, RuleKind, Slot,
};
use crate::index::Id;
use crate::map::{IndexMap, IndexSet};
use crate::rust::Rust;

pub type AttributeSet = IndexSet<(NonterminalId, AttributeId)>;

/// When a rule's value is stored. A trace stores them all.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Policy {
    /// Never: its rule costs less than a look into the table.
    Direct,
    /// A token's value is read again, unless it owns memory.
    Token,
    /// Now and then, as it can be one of a long run of copies.
    Copied,
    /// Unless its only reader takes it.
    Moved,
    Stored,
}

/// What a rule can read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Value {
    Slot(Slot),
    /// An attribute of the root of the computed tree in this local.
    Root(LocalId, AttributeId),
}

/// The policies in one production.
pub struct Policies<'g> {
    grammar: &'g Grammar,
    rust: &'g Rust,
    production: &'g Production,
    followed: &'g AttributeSet,
    /// How often each value is read at a node: once, or more.
    reads: IndexMap<Value, usize>,
}

impl<'g> Policies<'g> {
    pub fn new(
        grammar: &'g Grammar,
        rust: &'g Rust,
        followed: &'g AttributeSet,
        production: &'g Production,
    ) -> Self {
        let mut reads = IndexMap::new();
        for rule in production.rules.iter() {
            let repeats = match rule.kind {
                RuleKind::Previous { .. } => false,
                _ if grammar.slot_parameters(production, rule.target).is_some() => true,
                _ => production.is_per_element(rule.target),
            };
            let mut add = |value| *reads.get_or_insert_default(value) += 1 + usize::from(repeats);
            match (rule.kind, &rule.inputs[..]) {
                // With `Previous`, it reads the start of the chain and each element's end just once.
                (RuleKind::Last { child, out }, _) => add(Value::Slot(Slot::Child(child, out))),
                (RuleKind::Computed(Some(attribute)), [input]) => add(root(input.slot, attribute)),
                (_, inputs) => inputs.iter().for_each(|input| add(Value::Slot(input.slot))),
            }
        }
        Policies { grammar, rust, production, followed, reads }
    }

    /// Whether one rule here reads a value, once, and no rule here defines it as an attribute.
    pub fn has_one_reader(&self, value: Value) -> bool {
        let is_foreign = match value {
            Value::Slot(Slot::Local(_)) => true,
            Value::Slot(slot) => self.production.rule_for(slot).is_none(),
            Value::Root(tree, attribute) => {
                let mut trees = self.production.trees.iter().filter(|own| own.local == tree);
                trees.all(|tree| tree.inherited.iter().all(|own| own.0 != attribute))
            }
        };
        is_foreign && self.reads.get(&value) == Some(&1)
    }

    pub fn is_read_often(&self, local: LocalId) -> bool {
        self.reads.get(&Value::Slot(Slot::Local(local))).is_some_and(|&reads| reads > 1)
    }

    pub fn is_read(&self, value: Value) -> bool {
        self.reads.contains_key(&value)
    }

    pub fn rule_for(&self, slot: Slot) -> &'g Rule {
        &self.production.rules[self.production.rule_for(slot).expect("the definition is complete")]
    }

    /// Whether a rule reads one symbol's span, or the reference to it. No edit of the tree changes those.
    pub fn is_fixed(&self, rule: &Rule) -> bool {
        matches!(rule.kind, RuleKind::Read(child, Intrinsic::Span | Intrinsic::Ref)
            if child.is_none_or(|child| !self.production.body[child].is_list()))
    }

    pub fn of_local(&self, rule: &Rule) -> Policy {
        match rule.kind {
            RuleKind::Copy | RuleKind::Last { .. } | RuleKind::Computed(_) => Policy::Direct,
            RuleKind::Read(Some(child), _) if self.production.body[child].is_list() => self.computed(),
            RuleKind::Read(_, Intrinsic::Kept(_)) => self.computed(),
            RuleKind::Read(_, Intrinsic::Value) => Policy::Token,
            RuleKind::Read(..) => Policy::Direct,
            _ if self.production.trees.iter().any(|tree| Slot::Local(tree.local) == rule.target) => {
                Policy::Stored
            }
            _ if self.is_trivial(rule) => Policy::Direct,
            _ => self.computed(),
        }
    }

    /// For the rule of this attribute.
    pub fn of_attribute(&self, rule: &Rule, defined: (NonterminalId, AttributeId)) -> Policy {
        let attribute = &self.grammar.nonterminals[defined.0].attributes[defined.1];
        let is_value = attribute.parameters.is_none();
        match rule.kind {
            _ if attribute.bottom.is_some() && is_value => Policy::Stored,
            RuleKind::Shared => Policy::Stored,
            RuleKind::Previous { .. } | RuleKind::Computed(_) => Policy::Copied,
            // Whoever follows a reference comes from afar, and should find the value without a further step.
            RuleKind::Copy
                if is_value && matches!(rule.target, Slot::Head(_)) && self.followed.contains(&defined) =>
            {
                self.computed()
            }
            RuleKind::Copy if self.may_recur(rule, defined) => Policy::Copied,
            RuleKind::Copy => Policy::Direct,
            _ if !is_value || self.is_trivial(rule) => Policy::Direct,
            _ => self.computed(),
        }
    }

    /// A plain grammar has a plan for `eval`, and a document moves nothing.
    fn computed(&self) -> Policy {
        if self.grammar.on_demand.is_some() { Policy::Moved } else { Policy::Stored }
    }

    pub fn is_trivial(&self, rule: &Rule) -> bool {
        let is_at_hand = |slot| {
            let read = matches!(slot, Slot::Local(_)).then(|| self.rule_for(slot));
            read.is_some_and(|read| {
                matches!(read.kind, RuleKind::Read(..)) && self.of_local(read) == Policy::Direct
            })
        };
        match rule.kind {
            RuleKind::Call(function) => {
                self.rust.functions[function].is_trivial
                    && rule.inputs.iter().all(|input| is_at_hand(input.slot))
            }
            RuleKind::Fold(fold) => {
                rule.inputs.is_empty() && crate::rust::is_trivial(&self.rust.folds[fold].first)
            }
            _ => false,
        }
    }

    /// Whether a copy can be part of a cycle among the grammar's attributes. Each such cycle has a
    /// step that does not lead forward in this order, which most other copies do.
    fn may_recur(&self, copy: &Rule, defined: (NonterminalId, AttributeId)) -> bool {
        let rank = |(symbol, attribute): (NonterminalId, AttributeId)| match self.grammar.nonterminals[symbol]
            .attributes[attribute]
            .direction
        {
            Direction::Synthesized => symbol.index(),
            Direction::Inherited => usize::MAX - symbol.index(),
        };
        let mut rule = copy;
        while rule.kind == RuleKind::Copy {
            match self.production.owner(rule.inputs[0].slot) {
                Some(source) => return rank(source) <= rank(defined),
                None => rule = self.rule_for(rule.inputs[0].slot),
            }
        }
        matches!(rule.kind, RuleKind::Last { .. } | RuleKind::Computed(Some(_)))
    }
}

/// The attributes that a rule may read through a reference. Most nonterminals never get one.
pub fn followed(grammar: &Grammar, rust: &Rust) -> AttributeSet {
    let mut symbols = IndexSet::new();
    for production in grammar.productions.iter() {
        symbols.extend(production.trees.iter().map(|tree| tree.symbol));
        symbols.extend(production.rules.iter().filter_map(|rule| match rule.kind {
            RuleKind::Read(None, Intrinsic::Ref) => Some(production.head),
            RuleKind::Read(Some(child), Intrinsic::Ref) => production.body[child].symbol.nonterminal(),
            _ => None,
        }));
    }
    let named = |symbol: NonterminalId| {
        let attributes = grammar.nonterminals[symbol].attributes.entries();
        attributes.filter(|own| rust.remote.contains(&own.1.name)).map(move |own| (symbol, own.0))
    };
    symbols.iter().copied().flat_map(named).collect()
}

/// The attributes whose every rule is worth storing.
pub fn costly(grammar: &Grammar, rust: &Rust, followed: &AttributeSet) -> AttributeSet {
    let all = grammar.nonterminals.entries().flat_map(|(symbol, own)| {
        own.attributes.entries().filter(|own| own.1.parameters.is_none()).map(move |own| (symbol, own.0))
    });
    let mut cheap = AttributeSet::new();
    for production in grammar.productions.iter() {
        let policies = Policies::new(grammar, rust, followed, production);
        for rule in production.rules.iter() {
            let Some(defined) = production.owner(rule.target) else { continue };
            if matches!(policies.of_attribute(rule, defined), Policy::Direct | Policy::Copied) {
                cheap.insert(defined);
            }
        }
    }
    all.filter(|own| !cheap.contains(own)).collect()
}

pub fn root(tree: Slot, attribute: AttributeId) -> Value {
    let Slot::Local(tree) = tree else { unreachable!("a computed tree is a local") };
    Value::Root(tree, attribute)
}
