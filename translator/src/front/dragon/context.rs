//! What the rules share: the tables and the code so far.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use sdd_runtime::Span;

use super::emitter::{Addr, Body, Emitter, Finished};
use super::scopes::{Meaning, ScopeKind, Scopes, Symbol};
use super::types::{Type, Types};
use super::{formats, headers};
use crate::front::{Errors, Options, error};
use crate::source::Source;
use crate::tac::{Builtin, FunctionId, Instr, Label, Op, Var};

pub struct Context<'src> {
    pub source: &'src Source,
    pub options: Options,
    pub types: Types<'src>,
    pub top: Scopes<'src>,
    pub out: Emitter,
    pub functions: Vec<Signature<'src>>,
    /// Functions have one name in the whole program, whichever scope declares them.
    pub function_ids: FxHashMap<&'src str, FunctionId>,
    /// The functions that stand for calls of `printf` and `scanf`.
    pub stdio_calls: BTreeMap<FunctionId, formats::Call>,
    /// What belongs to the function that is being translated, or to the top-level code.
    pub unit: Unit<'src>,
    /// The top-level code, while a function is being translated.
    pub suspended: Option<(Body, Unit<'src>)>,
    /// Room for a function's code to grow in, which the next function uses again.
    pub spare_code: Vec<Instr>,
    /// The text of the whole program.
    pub program: Span,
    /// Where the arrays are declared that `--column-major` must leave alone.
    pub row_major: FxHashSet<Span>,
    /// The names in text that was skipped after a syntax error. It may have declared them.
    skipped: FxHashSet<&'src str>,
    /// The top-level variables that a snippet declares by using them.
    pub implicit: FxHashMap<&'src str, Symbol<'src>>,
}

#[derive(Debug)]
pub struct Signature<'src> {
    pub name: &'src str,
    /// Where it is first declared.
    pub span: Span,
    pub result: Type,
    /// A function that a snippet calls without declaring it takes anything.
    pub params: Option<Vec<Type>>,
    pub body: Option<(Span, Finished)>,
    pub first_call: Option<Span>,
}

#[derive(Default)]
pub struct Unit<'src> {
    pub function: Option<FunctionId>,
    labels: FxHashMap<&'src str, Label>,
    /// Whether a `goto` could lead back to the present place.
    pub after_label: bool,
    undeclared: FxHashSet<&'src str>,
}

impl<'src> Context<'src> {
    pub fn new(source: &'src Source, options: Options, row_major: FxHashSet<Span>) -> Self {
        let mut cx = Self {
            source,
            options,
            types: Types::new(),
            top: Scopes::default(),
            out: Emitter::default(),
            functions: Vec::new(),
            function_ids: FxHashMap::default(),
            stdio_calls: BTreeMap::new(),
            unit: Unit::default(),
            suspended: None,
            spare_code: Vec::new(),
            program: Span::default(),
            row_major,
            skipped: FxHashSet::default(),
            implicit: FxHashMap::default(),
        };
        for &builtin in Builtin::ALL {
            let meaning = Meaning::Builtin(builtin);
            cx.top.put(cx.symbol(builtin.name(), Span::default(), Type::ERROR, meaning));
        }
        cx.top.enter(ScopeKind::File, Span::default());
        cx
    }

    pub fn symbol(&self, name: &'src str, span: Span, ty: Type, meaning: Meaning) -> Symbol<'src> {
        Symbol { name, span, ty, meaning, owner: self.unit.function }
    }

    /// Blames the instructions that follow on the text at `span`.
    pub fn at(&mut self, span: Span) -> &mut Self {
        self.out.at(span);
        self
    }

    /// The textbook's `gen`.
    pub fn emit(&mut self, op: Op) {
        self.out.emit(op);
    }

    /// The textbook's `newlabel()`.
    pub fn new_label(&mut self) -> Label {
        self.out.new_label()
    }

    /// The textbook's `label(L)`.
    pub fn label(&mut self, label: Label) {
        self.out.emit(Op::Label(label));
    }

    /// The textbook's `t = new Temp(); gen(t '=' …)`.
    pub fn temp(&mut self, ty: Type, op: impl FnOnce(Var) -> Op) -> Addr {
        Addr::fixed(self.out.temp(self.types.storage(ty), op))
    }

    /// The label that a name stands for in this function.
    pub fn named_label(&mut self, name: &'src str) -> Label {
        *self.unit.labels.entry(name).or_insert_with(|| self.out.new_label())
    }

    /// The error for an undeclared name, at its first use in a function.
    pub fn undeclared(&mut self, name: &'src str, span: Span) -> Errors {
        if self.was_skipped(name) || !self.unit.undeclared.insert(name) {
            return Errors::new();
        }
        error(span, headers::missing(name).unwrap_or_else(|| format!("`{name}` is not declared")))
    }

    /// Notes the names in text that the parser gave up.
    pub fn skip(&mut self, span: Span) {
        let text = self.source.text().get(span.start()..).unwrap_or_default();
        let text = text.get(..span.range().len()).unwrap_or(text);
        self.skipped.extend(text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
    }

    /// Keeps quiet about a name from now on, as what defines it has been reported.
    pub fn excuse(&mut self, name: &'src str) {
        self.skipped.insert(name);
    }

    /// Opens the scope of a block. The variables of one that is the whole program are top-level.
    pub fn enter_block(&mut self, span: Span) {
        let kind = if span == self.program { ScopeKind::Program } else { ScopeKind::Block };
        self.top.enter(kind, span);
    }

    pub fn was_skipped(&self, name: &str) -> bool {
        self.skipped.contains(name)
    }

    /// A type as the program spells it, for messages.
    pub fn show(&self, ty: Type) -> String {
        self.types.show(ty)
    }
}
