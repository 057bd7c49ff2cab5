//! Task 3: checks types. A node says what it expects of an expression, and each expression compares.

use std::fmt;

/// An array or a record is the `Node` where it is written, so types are equal by name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ty<Node> {
    Integer,
    Boolean,
    Array(Node),
    Record(Node),
    /// The type of a mistake. It fits everywhere, so that one mistake gives one message.
    Unknown,
}

impl<Node: Copy + PartialEq> Ty<Node> {
    pub fn fits(self, other: Self) -> bool {
        self == other || self == Ty::Unknown || other == Ty::Unknown
    }

    /// A scalar has none.
    pub fn node(self) -> Option<Node> {
        if let Ty::Array(node) | Ty::Record(node) = self { Some(node) } else { None }
    }
}

impl<Node> fmt::Display for Ty<Node> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Ty::Integer => "an integer",
            Ty::Boolean => "a boolean",
            Ty::Array(_) => "an array",
            Ty::Record(_) => "a record",
            Ty::Unknown => "a value",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Formal<Node> {
    pub ty: Ty<Node>,
    pub is_var: bool,
}

sdd_runtime::sdd! {
    pub aspect level1;
    with names::level1;

    #[default(Ty::Unknown)] inh ty: Ty<Ref<Type>> for Def;
    #[copy] #[default(Ty::Unknown)] syn ty: Ty<Ref<Type>> for Type, Use, Place, E;
    #[default(Ty::Integer)] inh expected: Ty<Ref<Type>> for E;

    Universe::All  { Def.ty = if Def.index == 0 { Ty::Integer } else { Ty::Boolean }; }
    Constant::One  { Def.ty = Ty::Integer; }
    Alias::One     { Def.ty = Type.ty; }
    Variable::Some { Def.ty = Type.ty; }
    Use::Name      { Use.ty = if Use.errors.is_empty() { Use.def->ty.unwrap_or(Ty::Unknown) } else { Ty::Unknown }; }

    Statement::Assign {
        E.expected = Place.ty;
        Statement.errors += require(Place.ty.node().is_none(), Place.span, || format!("{Place.ty} cannot be assigned as a whole"));
    }
    Statement::While { E.expected = Ty::Boolean; }
    Branch::When     { E.expected = Ty::Boolean; }

    E::* {
        E.errors += require(E.ty.fits(E.expected), E.span, || match E.expected.to_string() == E.ty.to_string() {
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
        Statement.errors += require(Use.ty.fits(Ty::Integer), Use.span, || format!("expected an integer, found {Use.ty}"));
    }
}

sdd_runtime::sdd! {
    pub aspect level3;
    with types::level2, names::level3;

    #[default(Vec::new())] inh formals: Vec<Formal<Ref<Type>>> for Def, Arguments;
    inh formal: Option<Formal<Ref<Type>>> for Argument;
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
        Parameter.errors += require(Type.ty.node().is_none() || var.span.is_some(), Type.span, || format!("{Type.ty} is passed only as `VAR`"));
    }
    Statement::Call {
        let formals: Vec<Formal<Ref<Type>>> = Use.def->formals.unwrap_or_default();
        let given: usize = Arguments.count.unwrap_or(0);
        Arguments.formals = formals;
        Statement.errors += require(given == formals.len() || !Use.errors.is_empty(), Statement.span, || {
            format!("expected {} arguments, found {given}", formals.len())
        });
    }
    Arguments::All { Argument.formal = Arguments.formals.get(Argument.index).copied(); Arguments.count = Argument.span.len(); }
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

    #[default(0)] syn length: i32 for Type;
    #[default(Ty::Unknown)] syn element: Ty<Ref<Type>> for Type;
    #[default(None)] syn field: Option<Ref<Def>> for Place;

    Type::Array  { Type.ty = Ty::Array(Type.ref); Type.length = E.value.unwrap_or(i32::MAX); Type.element = Type1.ty; }
    Type::Record { Type.ty = Ty::Record(Type.ref); }
    Fields::Some { Def.ty = Type.ty; }
    Place::Field {
        Place.is_variable = true;
        Place.field = Place1.ty.node()->member(id.lexeme).flatten();
        Place.ty = Place.field->ty.unwrap_or(Ty::Unknown);
        Place.errors += require(Place.field.is_some() || Place1.ty == Ty::Unknown, id.span, || {
            format!("this is {Place1.ty} without a field `{id.lexeme}`")
        });
    }
    Place::Element {
        Place.is_variable = true;
        Place.ty = Place1.ty.node()->element.unwrap_or(Ty::Unknown);
        Place.errors += match Place1.ty {
            Ty::Array(array) => {
                let length = array->length;
                require(E.value.is_none_or(|index| (0..length).contains(&index)), E.span, || format!("this index is outside an array of {length}"))
            }
            other => require(other == Ty::Unknown, Place1.span, || format!("expected an array, found {other}")),
        };
    }
}
