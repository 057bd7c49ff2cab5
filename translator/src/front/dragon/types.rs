//! Type expressions. Equal ones are one entry of a table, so a type is a small number.

use rustc_hash::FxHashMap;
use sdd_runtime::Span;

use crate::tac::{self, MAX_WIDTH, Operand, Scalar, Var};

/// An index into [`Types`], and in its lowest bit, whether the type is `const`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Type(u32);

/// The outermost constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// The type of whatever has been reported. It passes every check, so no second message follows.
    Error,
    Void,
    Basic(Scalar),
    Pointer(Type),
    /// The elements are `const` if the array is.
    Array(Type, Length),
    Record(RecordId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Length {
    Unknown,
    Fixed(u32),
    /// The declaration's code leaves the number of elements and of bytes here.
    Computed {
        length: Operand,
        width: Var,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecordId(u32);

/// A structure. It is incomplete until it is `defined`.
#[derive(Debug, Default)]
pub struct Record<'src> {
    pub tag: Option<&'src str>,
    pub defined: Option<Span>,
    pub fields: Vec<Field<'src>>,
    by_name: FxHashMap<&'src str, usize>,
    width: u32,
    has_const: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Field<'src> {
    pub name: &'src str,
    pub span: Span,
    pub ty: Type,
    pub offset: u32,
}

/// What is often asked of a type, and would take a walk over it.
#[derive(Clone, Copy, Debug)]
struct Entry {
    shape: Shape,
    /// The element that is no array, and how many of them there are.
    leaves: Option<(Type, u32)>,
    variable: bool,
}

#[derive(Debug)]
pub struct Types<'src> {
    entries: Vec<Entry>,
    by_shape: FxHashMap<Shape, Type>,
    records: Vec<Record<'src>>,
}

impl Type {
    pub const ERROR: Self = Self(0);
    pub const VOID: Self = Self(2);
    pub const INT: Self = Self(4);
    pub const FLOAT: Self = Self(6);
    pub const CHAR: Self = Self(8);
    pub const BOOL: Self = Self(10);

    /// The type that a keyword names.
    pub fn named(keyword: &str) -> Self {
        match keyword {
            "int" => Self::INT,
            "char" => Self::CHAR,
            "bool" => Self::BOOL,
            "void" => Self::VOID,
            _ => Self::FLOAT,
        }
    }

    /// The type of a constant.
    pub fn of(value: tac::Const) -> Self {
        match value.ty() {
            Scalar::Float => Self::FLOAT,
            Scalar::Char => Self::CHAR,
            Scalar::Bool => Self::BOOL,
            Scalar::Int | Scalar::Pointer => Self::INT,
        }
    }

    /// Its place in [`Types::all`].
    pub fn number(self) -> u32 {
        self.0
    }

    pub fn is_const(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn const_if(self, constant: bool) -> Self {
        Self(self.0 | u32::from(constant && self != Self::ERROR))
    }

    pub fn plain(self) -> Self {
        Self(self.0 & !1)
    }
}

impl<'src> Types<'src> {
    pub fn new() -> Self {
        let mut types = Self { entries: Vec::new(), by_shape: FxHashMap::default(), records: Vec::new() };
        let basics = [Scalar::Int, Scalar::Float, Scalar::Char, Scalar::Bool].map(Shape::Basic);
        for shape in [Shape::Error, Shape::Void].into_iter().chain(basics) {
            types.intern(shape);
        }
        types
    }

    /// Every type so far, plain and `const`.
    pub fn all(&self) -> impl Iterator<Item = Type> {
        (0..2 * self.entries.len() as u32).map(Type)
    }

    fn entry(&self, ty: Type) -> &Entry {
        &self.entries[ty.0 as usize >> 1]
    }

    fn intern(&mut self, shape: Shape) -> Type {
        if let Some(&ty) = self.by_shape.get(&shape) {
            return ty;
        }
        let (leaves, variable) = match shape {
            Shape::Pointer(target) => (None, self.is_variable(target)),
            Shape::Array(element, length) => {
                let (leaf, count) = self.leaves(element);
                let times = length.fixed().unwrap_or(0);
                let computed = matches!(length, Length::Computed { .. });
                let variable = computed || self.is_variable(element);
                (Some((leaf, count.saturating_mul(times))), variable)
            }
            _ => (None, false),
        };
        let ty = Type((self.entries.len() as u32) << 1);
        self.entries.push(Entry { shape, leaves, variable });
        self.by_shape.insert(shape, ty);
        ty
    }

    pub fn pointer(&mut self, target: Type) -> Type {
        match target {
            Type::ERROR => target,
            _ => self.intern(Shape::Pointer(target)),
        }
    }

    pub fn array(&mut self, length: Length, element: Type) -> Type {
        match element {
            Type::ERROR => element,
            _ => self.intern(Shape::Array(element.plain(), length)).const_if(element.is_const()),
        }
    }

    /// A new structure, incomplete until it is [defined](Self::define).
    pub fn new_record(&mut self, tag: Option<&'src str>) -> Type {
        self.records.push(Record { tag, ..Record::default() });
        self.intern(Shape::Record(RecordId(self.records.len() as u32 - 1)))
    }

    /// Gives a structure its fields. Returns each that repeats a name, with the first of that name.
    pub fn define(
        &mut self,
        ty: Type,
        span: Span,
        fields: Vec<Field<'src>>,
        width: u32,
    ) -> Vec<(Field<'src>, Span)> {
        let Shape::Record(id) = self.shape(ty) else {
            return Vec::new();
        };
        let (mut by_name, mut repeated) = (FxHashMap::default(), Vec::new());
        for (index, field) in fields.iter().enumerate().filter(|(_, field)| !field.name.is_empty()) {
            let first = *by_name.entry(field.name).or_insert(index);
            if first != index {
                repeated.push((*field, fields[first].span));
            }
        }
        let has_const = fields.iter().any(|field| self.has_const(field.ty));
        let tag = self.records[id.0 as usize].tag;
        self.records[id.0 as usize] = Record { tag, defined: Some(span), fields, by_name, width, has_const };
        repeated
    }

    pub fn shape(&self, ty: Type) -> Shape {
        self.entry(ty).shape
    }

    pub fn records(&self) -> &[Record<'src>] {
        &self.records
    }

    pub fn record(&self, ty: Type) -> Option<&Record<'src>> {
        match self.shape(ty) {
            Shape::Record(id) => Some(&self.records[id.0 as usize]),
            _ => None,
        }
    }

    /// A field of a structure. It is `const` if the structure is.
    pub fn field(&self, ty: Type, name: &str) -> Option<Field<'src>> {
        let record = self.record(ty)?;
        let field = record.fields[*record.by_name.get(name)?];
        Some(Field { ty: field.ty.const_if(ty.is_const()), ..field })
    }

    /// The textbook's `t.elem`: the element of an array, or what a pointer points to.
    pub fn elem(&self, ty: Type) -> Type {
        match self.shape(ty) {
            Shape::Array(element, _) => element.const_if(ty.is_const()),
            Shape::Pointer(target) => target,
            _ => Type::ERROR,
        }
    }

    /// The length of an array.
    pub fn length(&self, ty: Type) -> Option<Length> {
        match self.shape(ty) {
            Shape::Array(_, length) => Some(length),
            _ => None,
        }
    }

    /// The element of an array of any dimension, and their number. Any other type is its own leaf.
    pub fn leaves(&self, ty: Type) -> (Type, u32) {
        self.entry(ty).leaves.unwrap_or((ty, 1))
    }

    /// Whether some part of the type is sized at run time.
    pub fn is_variable(&self, ty: Type) -> bool {
        self.entry(ty).variable
    }

    /// Whether the type, or a field of it, is `const`.
    pub fn has_const(&self, ty: Type) -> bool {
        let record = self.record(self.leaves(ty).0);
        ty.is_const() || record.is_some_and(|record| record.has_const)
    }

    /// Whether its width is known, at least at run time.
    pub fn is_complete(&self, ty: Type) -> bool {
        match self.shape(ty) {
            Shape::Void | Shape::Array(_, Length::Unknown) => false,
            Shape::Record(id) => self.records[id.0 as usize].defined.is_some(),
            _ => true,
        }
    }

    /// The textbook's `t.width`, or 0 if that is not known yet. It stops just above the limit.
    pub fn width(&self, ty: Type) -> u32 {
        self.storage(ty).width().min(MAX_WIDTH + 1)
    }

    /// The width, wherever it is found.
    pub fn width_operand(&self, ty: Type) -> Operand {
        match self.length(ty) {
            Some(Length::Computed { width, .. }) => width.into(),
            _ => (self.width(ty) as i32).into(),
        }
    }

    /// The type of a variable of the three-address code that holds such a value.
    pub fn storage(&self, ty: Type) -> tac::Type {
        match self.shape(ty) {
            Shape::Basic(scalar) => scalar.into(),
            Shape::Pointer(_) => tac::Type::POINTER,
            Shape::Error | Shape::Void => tac::Type::INT,
            Shape::Record(id) => tac::Type::Record(self.records[id.0 as usize].width),
            Shape::Array(..) => {
                let (leaf, count) = self.leaves(ty);
                match self.storage(leaf) {
                    tac::Type::Scalar(scalar) => tac::Type::Array(scalar, count),
                    block => tac::Type::Record(block.width().saturating_mul(count)),
                }
            }
        }
    }
}

impl Record<'_> {
    pub fn name(&self) -> String {
        format!("struct {}", self.tag.unwrap_or("{...}"))
    }
}

impl Length {
    pub fn fixed(self) -> Option<u32> {
        match self {
            Self::Fixed(length) => Some(length),
            _ => None,
        }
    }

    pub fn operand(self) -> Option<Operand> {
        match self {
            Self::Unknown => None,
            Self::Fixed(length) => Some((length as i32).into()),
            Self::Computed { length, .. } => Some(length),
        }
    }
}
