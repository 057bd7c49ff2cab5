//! Code for storage: loads, stores, addresses and the offsets of elements.

use sdd_runtime::Span;

use super::context::Context;
use super::emitter::Addr;
use super::literals;
use super::scopes::{Meaning, Symbol};
use super::types::{Length, Type};
use crate::front::{Errors, error, require};
use crate::tac::{self, BinaryOp, Const, Datum, Global, Op, Operand, Var};

/// What the construct around an expression wants of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    Value,
    /// Its storage, to assign to it or to select a field.
    Place,
    /// Its address, which may lie just past the end of an array.
    Address,
}

/// `L.array`: what the offset `L.addr` counts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Name(Var),
    Pointer(Addr),
    /// What an erroneous expression names.
    Unknown,
}

/// Some storage: `L.array`, `L.addr` and `L.type` together.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub array: Base,
    /// A constant or a temporary. Without one, the place is the whole of its base.
    pub addr: Option<Operand>,
    pub ty: Type,
}

/// The way to the elements of an array that is laid out by columns.
#[derive(Clone, Copy, Debug)]
pub struct Columns {
    /// Where the array is declared.
    pub declared: Span,
    /// The bytes from one element to the next in the dimension that comes now.
    pub stride: u32,
}

/// `a[i]`, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Subscript {
    pub elements: Place,
    pub index: Operand,
}

/// The value of a place before and after `op=`.
#[derive(Clone, Copy, Debug)]
pub struct Updated {
    pub old: Addr,
    pub new: Addr,
}

impl Place {
    pub const UNKNOWN: Self = Self::new(Base::Unknown, None, Type::ERROR);

    pub const fn new(array: Base, addr: Option<Operand>, ty: Type) -> Self {
        Self { array, addr, ty }
    }
}

impl Symbol<'_> {
    pub fn base(&self) -> Base {
        match self.meaning {
            Meaning::Variable(var) | Meaning::Constant(var, _) => Base::Name(var),
            Meaning::Allocated(pointer) => Base::Pointer(Addr::fixed(pointer)),
            _ => Base::Unknown,
        }
    }

    pub fn value(&self) -> Option<Const> {
        match self.meaning {
            Meaning::Constant(_, value) => Some(value),
            _ => None,
        }
    }
}

impl Context<'_> {
    /// The variable of `a[i]`.
    fn indexable(&mut self, pointer: Addr) -> Var {
        match self.out.operand(pointer) {
            Operand::Var(var) => var,
            null => self.out.temp(tac::Type::POINTER, |t| Op::Copy(t, null)),
        }
    }

    /// The value in a place. That of an array is its address.
    pub fn load(&mut self, place: Place) -> Addr {
        match (place.array, place.addr) {
            (Base::Unknown, _) => Addr::NONE,
            _ if self.types.is_array(place.ty) => self.address(place),
            (Base::Name(var), None) => self.out.read(var),
            (Base::Name(array), Some(offset)) => self.temp(place.ty, |t| Op::LoadIndexed(t, array, offset)),
            (Base::Pointer(pointer), None) => {
                let pointer = self.out.operand(pointer);
                self.temp(place.ty, |t| Op::Load(t, pointer))
            }
            (Base::Pointer(pointer), Some(offset)) => {
                let array = self.indexable(pointer);
                self.temp(place.ty, |t| Op::LoadIndexed(t, array, offset))
            }
        }
    }

    /// Converts a value to the type of a place, stores it, and gives it as the assignment's value.
    pub fn store(&mut self, place: Place, addr: Addr, ty: Type) -> Addr {
        let value = self.convert(addr, ty, place.ty);
        let (op, written) = match (place.array, place.addr) {
            (Base::Unknown, _) => return Addr::NONE,
            (Base::Name(var), None) => (Op::Copy(var, value), Some(var)),
            (Base::Name(array), Some(offset)) => (Op::StoreIndexed(array, offset, value), Some(array)),
            (Base::Pointer(pointer), None) => (Op::Store(self.out.operand(pointer), value), None),
            (Base::Pointer(pointer), Some(offset)) => {
                (Op::StoreIndexed(self.indexable(pointer), offset, value), None)
            }
        };
        self.emit(op);
        self.out.wrote(written);
        self.out.now(value)
    }

    /// `place op= value`.
    pub fn update(&mut self, place: Option<Place>, op: BinaryOp, addr: Addr, ty: Type) -> Updated {
        let mut place = place.unwrap_or(Place::UNKNOWN);
        if let Base::Pointer(pointer) = &mut place.array {
            *pointer = Addr::fixed(self.out.operand(*pointer));
        }
        let result = self.types.result(place.ty, op, ty);
        let old = self.load(place);
        let (a1, a2) = (self.widen(old, place.ty, result), self.widen(addr, ty, result));
        let new = self.temp(result, |t| Op::Binary(t, a1, op, a2));
        Updated { old, new: self.store(place, new, result) }
    }

    pub fn address(&mut self, place: Place) -> Addr {
        let start = match place.array {
            Base::Unknown => return Addr::NONE,
            Base::Name(var) => Addr::fixed(self.out.temp(tac::Type::POINTER, |t| Op::AddressOf(t, var))),
            Base::Pointer(pointer) => pointer,
        };
        match place.addr {
            None | Some(Operand::Const(Const::Int(0))) => start,
            Some(offset) => {
                let start = self.out.operand(start);
                Addr::fixed(
                    self.out.temp(tac::Type::POINTER, |t| Op::Binary(t, start, BinaryOp::Add, offset)),
                )
            }
        }
    }

    /// What a subscript applies to. An array is there already; a pointer is read, and leads to one.
    pub fn elements(&mut self, place: Place) -> Place {
        match self.types.is_array(place.ty) {
            true => place,
            false => Place::new(Base::Pointer(self.load(place)), None, place.ty),
        }
    }

    /// Splits `a[b]` into the elements and the index, since C allows `i[array]` too.
    pub fn subscript(&mut self, a: Place, b: Addr, b_type: Type) -> Subscript {
        let (elements, index) = match a.array {
            Base::Pointer(index) if a.ty.is_integer() => {
                (Place::new(Base::Pointer(b), None, b_type), self.convert(index, a.ty, Type::INT))
            }
            _ => (a, self.convert(b, b_type, Type::INT)),
        };
        Subscript { elements, index }
    }

    /// The variable that holds a structure which is only a value, such as the result of a call.
    pub fn holder(&mut self, addr: Addr, ty: Type) -> Place {
        match self.out.operand(addr) {
            Operand::Var(var) => Place::new(Base::Name(var), None, ty),
            Operand::Const(_) => Place::UNKNOWN,
        }
    }

    /// Adds to an offset, if there is one so far.
    pub fn offset(&mut self, so_far: Option<Operand>, more: Operand) -> Option<Operand> {
        Some(match (so_far, more) {
            (None | Some(Operand::Const(Const::Int(0))), only)
            | (Some(only), Operand::Const(Const::Int(0))) => only,
            (Some(Operand::Const(a)), Operand::Const(b)) => a.word().wrapping_add(b.word()).into(),
            (Some(so_far), more) => self.words(so_far, BinaryOp::Add, more),
        })
    }

    /// With `--bounds-check`, checks an index into an array whose length is known.
    pub fn check_bounds(&mut self, index: Operand, array: Type, want: Want) {
        let length = self.types.length(array).and_then(Length::operand);
        if let Some(length) = length.filter(|_| self.options.bounds_check) {
            let limit = match (want, length) {
                (Want::Address, Operand::Const(length)) => (length.word() + 1).into(),
                (Want::Address, _) => self.words(length, BinaryOp::Add, 1.into()),
                _ => length,
            };
            self.emit(Op::Check(index, limit));
        }
    }

    /// With `--column-major`, the layout of a variable that has several fixed dimensions.
    pub fn columns(&self, symbol: &Symbol) -> Option<Columns> {
        let by_columns = self.options.column_major
            && matches!(symbol.meaning, Meaning::Variable(_))
            && self.types.is_array(symbol.ty)
            && self.types.is_array(self.types.elem(symbol.ty))
            && !self.row_major.contains(&symbol.span);
        by_columns.then(|| Columns {
            declared: symbol.span,
            stride: self.types.width(self.types.leaves(symbol.ty).0),
        })
    }

    /// The layout that is left after a subscript of `array`. A pointer leads out of it.
    pub fn next_column(&self, columns: Columns, array: Type) -> Option<Columns> {
        let length = self.types.length(array)?.fixed().unwrap_or(1);
        Some(Columns { stride: columns.stride.saturating_mul(length), ..columns })
    }

    /// The bytes from one element to the next: the textbook's `L.type.width`, in row-major layout.
    pub fn stride(&self, element: Type, columns: Option<Columns>) -> Operand {
        match columns {
            Some(columns) => (columns.stride as i32).into(),
            None => self.types.width_operand(element),
        }
    }

    /// The storage of some string literals in a row.
    pub fn string(&mut self, literals: &[Span]) -> (Place, Errors) {
        let (mut bytes, mut errors) = (Vec::new(), Errors::new());
        for &span in literals {
            let text = &self.source.text()[span.range()];
            let certain = text.is_ascii() || !self.source.is_guessed();
            errors +=
                require!(certain, span, "this string is in an unknown code page: save the file as UTF-8");
            match literals::string(text) {
                Ok(more) => bytes.extend(more),
                Err(message) => errors += error(span, message),
            }
        }
        let ty = self.types.array(Length::Fixed(bytes.len() as u32 + 1), Type::CHAR);
        let mut global = Global::new("string", self.types.storage(ty));
        global.hidden = true;
        global.init = (0..).zip(bytes.iter().map(|&byte| Datum::Const(Const::Char(byte as i8)))).collect();
        (Place::new(Base::Name(self.out.add_global(global)), None, ty), errors)
    }
}
