//! Which part of a variable each value of an initialiser fills, with C's brace elision.
//!
//! There is no padding, so the offset of the next unfilled byte says all: a brace opens the largest
//! part that starts there, and a value fills the largest such part that can take it.

use sdd_runtime::Span;

use super::context::Context;
use super::emitter::{Addr, Mark};
use super::places::{Base, Place};
use super::scopes::{Meaning, SymbolId};
use super::types::{Length, Shape, Type};
use crate::front::{Errors, error, require};
use crate::tac::{Const, Datum, MAX_WIDTH, Operand, Var};

/// The offset after a mistake. Nothing more is filled or reported within those braces.
pub const LOST: u32 = u32::MAX;

/// The variable that is being initialised.
#[derive(Clone, Copy, Debug)]
pub struct Object {
    pub symbol: SymbolId,
    /// Whether its constants can be in place before the program starts.
    pub is_static: bool,
}

/// The variable, or an element or a field of it.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub ty: Type,
    pub offset: u32,
}

/// What is to fill a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Filler {
    Braces,
    String,
    Value(Type),
}

impl Part {
    const LOST: Self = Self { ty: Type::ERROR, offset: LOST };
}

impl Context<'_> {
    /// Whether constants can be data. The listing of a snippet shows no data, and a declaration
    /// after a label may be reached twice.
    pub fn is_static(&self) -> bool {
        !self.options.snippet && !self.unit.after_label
    }

    /// Fills a scalar with `{}`.
    pub fn store_zero(&mut self, object: Object, part: Part) {
        let place = self.place(object, part);
        self.store(place, Addr::fixed(0), Type::INT);
    }

    /// The part at `offset`, inside the `braces` that are open. Outside of any, it is the variable.
    pub fn part(
        &mut self,
        object: Object,
        braces: Option<Part>,
        offset: u32,
        filler: Filler,
        span: Span,
    ) -> (Part, Errors) {
        let Some(mut part) = braces else {
            return (Part { ty: self.top.symbol_mut(object.symbol).ty, offset }, Errors::new());
        };
        if offset == LOST || part.ty == Type::ERROR {
            return (Part::LOST, Errors::new());
        }
        let room = self.room(part.ty);
        if offset - part.offset >= room {
            return (Part::LOST, error(span, format!("too many values for `{}`", self.show(part.ty))));
        }
        let mut inside = false;
        while let Some(inner) = self.inner(part, offset) {
            let takes = match filler {
                Filler::Braces => inside,
                Filler::String => self.is_text(part.ty),
                Filler::Value(ty) => inside && (ty == part.ty.plain() || ty == Type::ERROR),
            };
            if takes && part.offset == offset {
                break;
            }
            (part, inside) = (inner, true);
        }
        (part, Errors::new())
    }

    /// The bytes that a part may take.
    fn room(&self, ty: Type) -> u32 {
        match self.types.length(ty) {
            Some(Length::Unknown) => MAX_WIDTH - MAX_WIDTH % self.types.width(self.types.elem(ty)).max(1),
            _ => self.types.width(ty),
        }
    }

    /// The element or field that holds the byte at `offset`.
    fn inner(&self, part: Part, offset: u32) -> Option<Part> {
        let within = offset - part.offset;
        if let Shape::Array(ty, _) = self.types.shape(part.ty) {
            return Some(Part { ty, offset: offset - within.checked_rem(self.types.width(ty))? });
        }
        let fields = &self.types.record(part.ty)?.fields;
        let field = fields[..fields.partition_point(|field| field.offset <= within)].last()?;
        Some(Part { ty: field.ty, offset: part.offset + field.offset })
    }

    /// Whether a string can fill it.
    pub fn is_text(&self, ty: Type) -> bool {
        matches!(self.types.shape(ty), Shape::Array(Type::CHAR, _))
    }

    /// The offset after a part. An array without a length ends where it is `filled` to.
    pub fn end(&self, part: Part, filled: u32) -> u32 {
        match self.types.length(part.ty) {
            _ if part.ty == Type::ERROR => LOST,
            Some(Length::Unknown) => filled,
            _ => part.offset + self.types.width(part.ty),
        }
    }

    /// Whether the place is a string literal.
    pub fn is_string(&self, place: Option<Place>) -> bool {
        matches!(place, Some(Place { array: Base::Name(Var::Global(id)), addr: None, .. }) if self.out.globals[id.0 as usize].hidden)
    }

    /// Puts a value into a part. Its code began at `mark`, and is not needed if it can be data.
    pub fn fill(
        &mut self,
        object: Object,
        part: Part,
        mark: Mark,
        addr: Addr,
        (ty, value): (Type, Option<Const>),
    ) {
        let value = value.and_then(|value| part.ty.constant(value));
        let place = self.place(object, part);
        match (place.array, value) {
            (Base::Name(Var::Global(id)), Some(value)) if object.is_static => {
                self.out.discard(mark);
                let offset = match place.addr {
                    Some(Operand::Const(offset)) => offset.word() as u32,
                    _ => 0,
                };
                self.out.globals[id.0 as usize].init.push((offset, Datum::Const(value)));
            }
            _ => drop(self.store(place, addr, ty)),
        }
        let symbol = self.top.symbol_mut(object.symbol);
        if let (Meaning::Variable(var), Some(value)) = (symbol.meaning, value)
            && symbol.ty.is_const()
            && symbol.ty.is_arithmetic()
        {
            symbol.meaning = Meaning::Constant(var, value);
        }
    }

    /// Fills an array with the latest string literal, which then needs no storage or code of its own.
    /// Gives the offset after the string's final zero.
    pub fn fill_text(&mut self, object: Object, part: Part, mark: Mark, span: Span) -> (u32, Errors) {
        self.out.discard(mark);
        let text = self.out.globals.pop().map(|literal| literal.init).unwrap_or_default();
        for &(index, datum) in &text {
            if let Datum::Const(value) = datum {
                let element = Part { ty: Type::CHAR, offset: part.offset + index };
                self.fill(object, element, self.out.mark(), Addr::fixed(value), (Type::CHAR, Some(value)));
            }
        }
        let length = text.len() as u32;
        let fits = length <= self.room(part.ty);
        let errors = require!(fits, span, "{length} characters do not fit into `{}`", self.show(part.ty));
        (part.offset + length + 1, errors)
    }

    fn place(&mut self, object: Object, part: Part) -> Place {
        let symbol = *self.top.symbol_mut(object.symbol);
        if part.ty.plain() == symbol.ty.plain() {
            return Place::new(symbol.base(), None, part.ty);
        }
        let mut offset = part.offset;
        if let Some(mut columns) = self.columns(&symbol) {
            let (mut array, mut rest) = (symbol.ty, part.offset);
            offset = 0;
            while let Shape::Array(element, _) = self.types.shape(array) {
                let width = self.types.width(element).max(1);
                offset = offset.wrapping_add((rest / width).wrapping_mul(columns.stride));
                (columns, array, rest) =
                    (self.next_column(columns, array).unwrap_or(columns), element, rest % width);
            }
            offset = offset.wrapping_add(rest);
        }
        Place::new(symbol.base(), Some((offset as i32).into()), part.ty)
    }

    /// Ends an initialiser that filled so many bytes, which gives `int a[] = …` its length.
    pub fn complete(&mut self, object: Object, filled: u32) -> Errors {
        let symbol = *self.top.symbol_mut(object.symbol);
        let Base::Name(var) = symbol.base() else {
            return Errors::new();
        };
        if let Var::Global(id) = var {
            self.out.globals[id.0 as usize].init.sort_by_key(|&(offset, _)| offset);
        }
        if self.types.length(symbol.ty) != Some(Length::Unknown) {
            return Errors::new();
        }
        // The columns were laid out before their length was known.
        self.row_major.insert(symbol.span);
        let element = self.types.elem(symbol.ty);
        let length = filled.div_ceil(self.types.width(element).max(1)) as i32;
        let (ty, errors) = match filled {
            LOST => (Type::ERROR, Errors::new()),
            _ => self.array(length.into(), element, symbol.span),
        };
        self.top.symbol_mut(object.symbol).ty = ty;
        *self.out.type_mut(var) = self.types.storage(ty);
        errors
    }
}
