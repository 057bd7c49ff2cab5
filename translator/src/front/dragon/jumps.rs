//! The labels, `goto`s and cases that the rules gather, and their checks.

use rustc_hash::FxHashMap;
use sdd_runtime::{Code, Span};

use super::context::Context;
use super::scopes::Allocation;
use crate::front::{Errors, duplicate, error, require};
use crate::tac::{Label, Op, Operand, Relation, Test};

/// Something that leads somewhere by a name or a value.
#[derive(Clone, Copy, Debug)]
pub struct Target<K> {
    pub key: K,
    pub span: Span,
    pub label: Label,
    /// The innermost array sized at run time that is in scope here.
    pub allocation: Option<Allocation>,
}

/// A `case`, or without a value, `default`.
pub type Case = Target<Option<i32>>;

/// A label, or a `goto`.
#[derive(Clone, Copy, Debug)]
pub enum Named<'src> {
    Label(Target<&'src str>),
    Goto(&'src str, Span),
}

impl<K> Target<K> {
    /// A jump from `origin` must not pass the allocation of an array that is in scope here.
    fn check_jump(&self, origin: Span) -> Errors {
        let safe = self.allocation.is_none_or(|array| array.extent.range().contains(&origin.start()));
        require!(safe, origin, "this jumps into the scope of an array that is sized at run time")
    }
}

impl<'src> Context<'src> {
    /// Keeps quiet about labels that may be in another function.
    pub fn excuse_labels(&mut self, named: &Code<Named<'src>>) {
        for item in named {
            if let Named::Label(label) = item {
                self.excuse(label.key);
            }
        }
    }

    /// Places a label, and describes it.
    pub fn target<K>(&mut self, key: K, span: Span, label: Label) -> Target<K> {
        self.label(label);
        Target { key, span, label, allocation: self.top.allocation() }
    }

    /// Checks the labels and `goto`s of one function.
    pub fn check_labels(&self, named: &Code<Named>) -> Errors {
        let (mut labels, mut errors) = (FxHashMap::default(), Errors::new());
        for item in named {
            if let Named::Label(label) = item {
                let first = *labels.entry(label.key).or_insert(label);
                if first.span != label.span {
                    errors += duplicate(
                        label.span,
                        first.span,
                        format!("the label `{}` is defined twice", label.key),
                    );
                }
            }
        }
        for item in named {
            if let &Named::Goto(name, span) = item {
                errors += match labels.get(name) {
                    Some(label) => label.check_jump(span),
                    None if self.was_skipped(name) => Errors::new(),
                    None => error(span, format!("there is no label `{name}` in this function")),
                };
            }
        }
        errors
    }

    /// The tests that follow the body of a `switch` (section 6.8).
    pub fn dispatch(&mut self, value: Operand, cases: &Code<Case>, next: Label) {
        let mut otherwise = next;
        for case in cases {
            match case.key {
                Some(key) => self.emit(Op::If(Test::Compare(value, Relation::Eq, key.into()), case.label)),
                None => otherwise = case.label,
            }
        }
        self.emit(Op::Goto(otherwise));
    }
}

/// Checks the cases of the `switch` at `span`.
pub fn check_cases(cases: &Code<Case>, span: Span) -> Errors {
    let (mut seen, mut errors) = (FxHashMap::default(), Errors::new());
    for case in cases {
        let first = *seen.entry(case.key).or_insert(case.span);
        if first != case.span {
            let what = case.key.map_or("default".into(), |key| format!("case {key}"));
            errors += duplicate(case.span, first, format!("this `switch` has `{what}` twice"));
        }
    }
    let jump = cases.iter().map(|case| case.check_jump(span)).find(|errors| !errors.is_empty());
    errors + jump.unwrap_or_default()
}
