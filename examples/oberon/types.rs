//! Task 3: checks types. A node says what it expects of an expression, and each expression compares.

use std::fmt;
use std::rc::Rc;

use sdd_runtime::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Integer,
    Boolean,
    /// These two have the span where they are written, which tells them from all others.
    Array(Span, i32, Rc<Ty>),
    /// A field has its name, its type and the span of its name.
    Record(Span, Rc<[(String, Ty, Span)]>),
    /// The type of a mistake. It fits everywhere, so that one mistake gives one message.
    Unknown,
}

impl Ty {
    pub fn fits(&self, other: &Ty) -> bool {
        match (self, other) {
            (Ty::Array(own, ..), Ty::Array(other, ..)) | (Ty::Record(own, _), Ty::Record(other, _)) => {
                own == other
            }
            (Ty::Integer, Ty::Integer) | (Ty::Boolean, Ty::Boolean) | (Ty::Unknown, _) | (_, Ty::Unknown) => {
                true
            }
            _ => false,
        }
    }

    pub fn is_scalar(&self) -> bool {
        !matches!(self, Ty::Array(..) | Ty::Record(..))
    }
}

impl fmt::Display for Ty {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Ty::Integer => "an integer",
            Ty::Boolean => "a boolean",
            Ty::Array(..) => "an array",
            Ty::Record(..) => "a record",
            Ty::Unknown => "a value",
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Formal {
    pub ty: Ty,
    pub is_var: bool,
}

sdd_runtime::sdd! {
    pub aspect level1;
    with names::level1;

    #[default(Ty::Unknown)] inh ty: Ty for Def;
    #[copy] #[default(Ty::Unknown)] syn ty: Ty for Type, Use, Place, E;
    #[default(Ty::Integer)] inh expected: Ty for E;

    Universe::All  { Def.ty = if Def.index == 0 { Ty::Integer } else { Ty::Boolean }; }
    Constant::One  { Def.ty = Ty::Integer; }
    Alias::One     { Def.ty = Type.ty; }
    Variable::Some { Def.ty = Type.ty; }
    Use::Name      { Use.ty = if Use.errors.is_empty() { Use.def->ty.unwrap_or(Ty::Unknown) } else { Ty::Unknown }; }

    Statement::Assign {
        E.expected = Place.ty;
        Statement.errors += require(Place.ty.is_scalar(), Place.span, || format!("{Place.ty} cannot be assigned as a whole"));
    }
    Statement::While { E.expected = Ty::Boolean; }
    Branch::When     { E.expected = Ty::Boolean; }

    E::* {
        E.errors += require(E.ty.fits(&E.expected), E.span, || match E.expected.to_string() == E.ty.to_string() {
            true => format!("this is {E.ty} of another type"),
            false => format!("expected {E.expected}, found {E.ty}"),
        });
    }
    E::Compare    { E.ty = Ty::Boolean; }
    E::Arithmetic { E.ty = Ty::Integer; }
    E::Logic      { E.ty = E1.expected = E2.expected = Ty::Boolean; }
    E::Sign       { E.ty = Ty::Integer; }
    E::Not        { E.ty = E1.expected = Ty::Boolean; }
    E::Group      { E1.expected = Ty::Unknown; }
    E::Number     { E.ty = Ty::Integer; }
}

sdd_runtime::sdd! {
    pub aspect level2;
    with types::level1, names::level2;

    Statement::For {
        Statement.errors += require(Use.ty.fits(&Ty::Integer), Use.span, || format!("expected an integer, found {Use.ty}"));
    }
}

sdd_runtime::sdd! {
    pub aspect level3;
    with types::level2, names::level3;

    #[default(Vec::new())] inh formals: Vec<Formal> for Def, Arguments;
    inh formal: Option<Formal> for Argument;
    syn count: usize for Arguments;
    #[default(false)] syn is_variable: bool for E, Place;

    Universe::All {
        Def.formals = match PREDEFINED[Def.index].0 {
            name @ ("Read" | "Write") => vec![Formal { ty: Ty::Integer, is_var: name == "Read" }],
            _ => Vec::new(),
        };
    }
    Procedure::One {
        Def.formals = Block.parameters.iter().map(|(_, def)| Formal { ty: def->ty, is_var: def->kind == Kind::Reference }).collect();
    }
    Parameter::Some {
        Def.ty = Type.ty;
        Parameter.errors += require(Type.ty.is_scalar() || var.span.is_some(), Type.span, || format!("{Type.ty} is passed only as `VAR`"));
    }
    Statement::Call {
        let formals: Vec<Formal> = Use.def->formals.unwrap_or_default();
        let given: usize = Arguments.count.unwrap_or(0);
        Arguments.formals = formals;
        Statement.errors += require(given == formals.len() || !Use.errors.is_empty(), Statement.span, || {
            format!("expected {} arguments, found {given}", formals.len())
        });
    }
    Arguments::All { Argument.formal = Arguments.formals.get(Argument.index).cloned(); Arguments.count = Argument.span.len(); }
    Argument::One {
        E.expected = Argument.formal.map_or(Ty::Unknown, |formal| formal.ty);
        let needs_variable: bool = Argument.formal.is_some_and(|formal| formal.is_var);
        Argument.errors += require(E.is_variable || !needs_variable, E.span, || "a `VAR` parameter needs a variable".into());
    }
    E::Read     { E.is_variable = Place.is_variable; }
    Place::Name { Place.is_variable = Use.def->kind.is_none_or(Kind::is_variable); }
}

sdd_runtime::sdd! {
    pub aspect level4;
    with types::level3, names::level4;

    Type::Array { Type.ty = Ty::Array(Type.span, E.value.unwrap_or(i32::MAX), Type1.ty.into()); }
    Type::Record {
        Type.ty = Ty::Record(Type.span, Fields.defs.iter().flatten().map(|&(name, def)| (name.into(), def->ty, def->span)).collect());
    }
    Fields::Some { Def.ty = Type.ty; }
    Place::Field {
        Place.is_variable = true;
        let found: Option<Ty> = match &Place1.ty {
            Ty::Record(_, fields) => fields.iter().find(|field| field.0 == id.lexeme).map(|field| field.1.clone()),
            other => matches!(other, Ty::Unknown).then_some(Ty::Unknown),
        };
        Place.ty = found.unwrap_or(Ty::Unknown);
        Place.errors += require(found.is_some(), id.span, || format!("this is {Place1.ty} without a field `{id.lexeme}`"));
    }
    Place::Element {
        Place.is_variable = true;
        Place.ty = if let Ty::Array(_, _, element) = &Place1.ty { Ty::clone(element) } else { Ty::Unknown };
        Place.errors += match Place1.ty {
            Ty::Array(_, length, _) => require(E.value.is_none_or(|index| (0..length).contains(&index)), E.span, || {
                format!("this index is outside an array of {length}")
            }),
            other => require(matches!(other, Ty::Unknown), Place1.span, || format!("expected an array, found {other}")),
        };
    }
}
