//! The symbol table: the textbook's `top`, a chain of scopes.

use rustc_hash::FxHashMap;
use sdd_runtime::Span;

use super::types::Type;
use crate::tac::{Builtin, Const, FunctionId, Var};

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    Variable(Var),
    /// A `const` variable whose value is known.
    Constant(Var, Const),
    /// An array sized at run time, and the pointer to it.
    Allocated(Var),
    Function(FunctionId),
    Builtin(Builtin),
    /// The tag of a structure.
    Tag,
    /// A name that has been reported.
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol<'src> {
    pub name: &'src str,
    /// Where it is declared.
    pub span: Span,
    pub ty: Type,
    pub meaning: Meaning,
    /// The function that it is local to.
    pub owner: Option<FunctionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScopeKind {
    BuiltIn,
    File,
    /// The block that is the whole program.
    Program,
    Prototype,
    Block,
    For,
}

/// An array sized at run time, and the text in which it exists.
#[derive(Clone, Copy, Debug)]
pub struct Allocation {
    pub pointer: Var,
    pub extent: Span,
}

#[derive(Debug)]
struct Scope {
    kind: ScopeKind,
    span: Span,
    /// How many bindings the scopes around it have.
    outer: usize,
    /// How many symbols came before it.
    earlier: usize,
    allocation: Option<Allocation>,
}

/// Tags and other names do not hide each other.
type Key<'src> = (&'src str, bool);

/// One table for all open scopes, so that a look-up takes the same time at any depth.
#[derive(Debug, Default)]
pub struct Scopes<'src> {
    /// Every symbol so far, in the order of declaration.
    pub symbols: Vec<Symbol<'src>>,
    /// The index of each name's innermost binding.
    visible: FxHashMap<Key<'src>, usize>,
    /// The symbols of the open scopes, each with the binding that it hides.
    bindings: Vec<(SymbolId, Option<usize>)>,
    open: Vec<Scope>,
}

impl<'src> Symbol<'src> {
    fn key(&self) -> Key<'src> {
        (self.name, self.meaning == Meaning::Tag)
    }
}

impl<'src> Scopes<'src> {
    pub fn enter(&mut self, kind: ScopeKind, span: Span) {
        let (outer, earlier, allocation) = (self.bindings.len(), self.symbols.len(), self.allocation());
        self.open.push(Scope { kind, span, outer, earlier, allocation });
    }

    pub fn leave(&mut self) {
        let Some(scope) = self.open.pop() else { return };
        for (id, hidden) in self.bindings.drain(scope.outer..).rev() {
            let key = self.symbols[id.0 as usize].key();
            match hidden {
                Some(binding) => self.visible.insert(key, binding),
                None => self.visible.remove(&key),
            };
        }
        // The body of a function enters its parameters again.
        if scope.kind == ScopeKind::Prototype {
            self.symbols.truncate(scope.earlier);
        }
    }

    pub fn kind(&self) -> ScopeKind {
        self.open.last().map_or(ScopeKind::BuiltIn, |scope| scope.kind)
    }

    pub fn get(&self, name: &'src str) -> Option<&Symbol<'src>> {
        self.find((name, false), 0)
    }

    pub fn get_tag(&self, name: &'src str) -> Option<&Symbol<'src>> {
        self.find((name, true), 0)
    }

    /// What the innermost scope itself has under a name, or under a tag.
    pub fn get_here(&self, name: &'src str, tag: bool) -> Option<&Symbol<'src>> {
        self.find((name, tag), self.open.last().map_or(0, |scope| scope.outer))
    }

    fn find(&self, key: Key<'src>, from: usize) -> Option<&Symbol<'src>> {
        let binding = *self.visible.get(&key).filter(|&&binding| binding >= from)?;
        Some(&self.symbols[self.bindings[binding].0.0 as usize])
    }

    /// Enters a symbol into the innermost scope.
    pub fn put(&mut self, symbol: Symbol<'src>) -> SymbolId {
        let id = SymbolId(self.symbols.len() as u32);
        let hidden = self.visible.insert(symbol.key(), self.bindings.len());
        self.bindings.push((id, hidden));
        self.symbols.push(symbol);
        id
    }

    pub fn symbol_mut(&mut self, id: SymbolId) -> &mut Symbol<'src> {
        &mut self.symbols[id.0 as usize]
    }

    /// The innermost array sized at run time that is in scope.
    pub fn allocation(&self) -> Option<Allocation> {
        self.open.last()?.allocation
    }

    /// Notes an array sized at run time, which exists from `span` to the end of the scope.
    pub fn allocate(&mut self, pointer: Var, span: Span) {
        if let Some(scope) = self.open.last_mut() {
            let extent = Span::new(span.end(), scope.span.end());
            scope.allocation = Some(Allocation { pointer, extent });
        }
    }
}
