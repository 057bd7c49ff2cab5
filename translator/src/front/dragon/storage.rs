//! What declarations enter into the tables: variables, array types and structures.

use sdd_runtime::Span;

use super::context::Context;
use super::emitter::{Addr, Mark};
use super::scopes::{Meaning, ScopeKind, SymbolId};
use super::types::{Field, Length, Type};
use crate::front::{Errors, duplicate, error, require};
use crate::tac::{self, BinaryOp, Const, Global, MAX_WIDTH, Op, Operand};

/// A name in a declaration, with its type. That of a parameter may be empty.
#[derive(Clone, Copy, Debug)]
pub struct Declared<'src> {
    pub name: &'src str,
    pub span: Span,
    pub ty: Type,
}

impl<'src> Context<'src> {
    /// The textbook's `top.put(id.lexeme, T.type, offset)`, and the error if the scope has the name.
    pub fn put(&mut self, declared: Declared<'src>, meaning: Meaning) -> (SymbolId, Errors) {
        let Declared { name, span, ty } = declared;
        let errors = match self.top.get_here(name, false) {
            Some(first) if first.meaning != meaning => {
                duplicate(span, first.span, format!("`{name}` is declared twice"))
            }
            _ => Errors::new(),
        };
        // Later uses might mean either declaration, so nothing more is said about them.
        let symbol = match errors.is_empty() {
            true => self.symbol(name, span, ty, meaning),
            false => self.symbol(name, span, Type::ERROR, meaning),
        };
        (self.top.put(symbol), errors)
    }

    /// Declares a variable. One that is `initialised` may take its length from the values.
    pub fn declare(
        &mut self,
        mut declared: Declared<'src>,
        initialised: bool,
        in_loop: bool,
    ) -> (SymbolId, Errors) {
        let Declared { name, span, ty } = declared;
        let mut errors;
        (declared.ty, errors) = match self.types.length(ty) {
            _ if self.top.kind() == ScopeKind::File && self.types.is_variable(ty) => self.sized(ty, span),
            Some(_) if initialised && self.types.is_variable(ty) && self.types.width(ty) == 0 => {
                (Type::ERROR, error(span, "an array that is sized at run time cannot be initialised".into()))
            }
            Some(Length::Unknown) if initialised => (ty, Errors::new()),
            _ => self.storable(ty, span, || format!("`{name}`")),
        };
        let overwritten = initialised && self.types.is_scalar(ty);
        let meaning = self.variable(declared, (in_loop || self.unit.after_label) && !overwritten);
        let (id, repeated) = self.put(declared, meaning);
        errors += repeated;
        (id, errors)
    }

    /// Gives a variable its storage. If its declaration can be reached `again`, code clears it.
    fn variable(&mut self, declared: Declared<'src>, again: bool) -> Meaning {
        let Declared { name, span, ty } = declared;
        if let Some(Length::Computed { width, .. }) = self.types.length(ty) {
            let pointer = self.out.body.function.add_local(name, tac::Type::POINTER);
            let earlier = self.top.allocation().map(|earlier| earlier.pointer.into());
            self.at(span).emit(Op::Alloc(pointer, width.into(), earlier));
            self.top.allocate(pointer, span);
            return Meaning::Allocated(pointer);
        }
        let storage = self.types.storage(ty);
        let var = match self.top.kind() {
            ScopeKind::File | ScopeKind::Program => self.out.add_global(Global::new(name, storage)),
            _ => self.out.body.function.add_local(name, storage),
        };
        if again {
            let zero = storage.scalar().map(|scalar| Op::Copy(var, scalar.zero().into()));
            self.at(span).emit(zero.unwrap_or(Op::Clear(var)));
        }
        Meaning::Variable(var)
    }

    /// The type if it can be stored, and otherwise the error. `what` is the thing of that type.
    pub fn storable(&self, ty: Type, span: Span, what: impl FnOnce() -> String) -> (Type, Errors) {
        let problem = match self.types.length(ty) {
            _ if self.types.is_complete(ty) => return (ty, Errors::new()),
            _ if self
                .types
                .record(ty)
                .and_then(|record| record.tag)
                .is_some_and(|tag| self.was_skipped(tag)) =>
            {
                return (Type::ERROR, Errors::new());
            }
            Some(_) => "needs a length".into(),
            None if ty.plain() == Type::VOID => "cannot be `void`".into(),
            None => format!("cannot be a `{}`, which is not defined here", self.show(ty)),
        };
        (Type::ERROR, error(span, format!("{} {problem}", what())))
    }

    /// The type if no part of it is sized at run time, and otherwise the error.
    pub fn sized(&self, ty: Type, span: Span) -> (Type, Errors) {
        match self.types.is_variable(ty) {
            true => {
                (Type::ERROR, error(span, "only a local array can have a length that is not constant".into()))
            }
            false => (ty, Errors::new()),
        }
    }

    /// The length in `[E]`, whose code began at `mark`. A constant needs no code.
    pub fn length(&mut self, mark: Mark, addr: Addr, ty: Type, value: Option<Const>) -> Operand {
        if let Some(value) = value {
            self.out.discard(mark);
            return value.word().into();
        }
        let length = self.convert(addr, ty, Type::INT);
        self.out.temp(tac::Type::INT, |t| Op::Copy(t, length)).into()
    }

    /// The textbook's `array(length, element)`, with code for a width that is not constant.
    pub fn array(&mut self, length: Operand, element: Type, span: Span) -> (Type, Errors) {
        let ty = match (length, self.types.width_operand(element)) {
            (Operand::Const(length), _) if length.word() <= 0 => {
                let message = format!("the length of an array must be positive, not {length}");
                return (Type::ERROR, error(span, message));
            }
            (Operand::Const(length), Operand::Const(_)) => {
                self.types.array(Length::Fixed(length.word() as u32), element)
            }
            (_, width) => {
                let width = self.out.temp(tac::Type::INT, |t| Op::Binary(t, length, BinaryOp::Mul, width));
                self.types.array(Length::Computed { length, width }, element)
            }
        };
        self.within_limit(ty, span)
    }

    fn within_limit(&self, ty: Type, span: Span) -> (Type, Errors) {
        let fits = self.types.width(ty) <= MAX_WIDTH;
        let errors = require!(fits, span, "`{}` is too large: the limit is {MAX_WIDTH} bytes", self.show(ty));
        (if fits { ty } else { Type::ERROR }, errors)
    }

    /// The structure that `struct tag` means: a new, incomplete one if none is in scope.
    /// `struct tag;` by itself, and a definition, look only `here`, in the innermost scope.
    pub fn tagged(&mut self, tag: &'src str, span: Span, here: bool) -> Type {
        let known = if here { self.top.get_here(tag, true) } else { self.top.get_tag(tag) };
        if let Some(symbol) = known {
            return symbol.ty;
        }
        let ty = self.types.new_record(Some(tag));
        self.top.put(self.symbol(tag, span, ty, Meaning::Tag));
        ty
    }

    /// Completes a structure, whose tag or first brace is at `span`.
    pub fn define(&mut self, ty: Type, span: Span, fields: Vec<Field<'src>>, width: u32) -> (Type, Errors) {
        if let Some(first) = self.types.record(ty).and_then(|record| record.defined) {
            return (Type::ERROR, duplicate(span, first, format!("`{}` is defined twice", self.show(ty))));
        }
        let repeated = self.types.define(ty, span, fields, width).into_iter();
        let twice = |(field, first): (Field, _)| {
            duplicate(field.span, first, format!("the field `{}` is declared twice", field.name))
        };
        let errors: Errors = repeated.map(twice).collect();
        let (ty, too_large) = self.within_limit(ty, span);
        (ty, errors + too_large)
    }

    /// The error if the variables of one data area, the globals or some locals, pass the limit.
    pub fn check_areas(&self) -> Errors {
        let mut widths = rustc_hash::FxHashMap::default();
        let variables =
            self.top.symbols.iter().filter(|symbol| matches!(symbol.meaning, Meaning::Variable(_)));
        let mut errors = Errors::new();
        for symbol in variables {
            let total: &mut u64 = widths.entry(symbol.owner).or_default();
            let fitted = *total <= MAX_WIDTH.into();
            *total += u64::from(self.types.width(symbol.ty));
            let passes = fitted && *total > MAX_WIDTH.into();
            errors += require!(
                !passes,
                symbol.span,
                "with `{}`, the variables here take more than {MAX_WIDTH} bytes",
                symbol.name
            );
        }
        errors
    }
}
