//! Task 2: binds each use to its declaration, and evaluates constants.

use sdd_runtime::{Code, Span, code};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Constant,
    Type,
    Variable,
    /// A `VAR` parameter.
    Reference,
    Procedure,
}

impl Kind {
    pub fn is_variable(self) -> bool {
        matches!(self, Kind::Variable | Kind::Reference)
    }
}

/// The names that every module has, with the values of the constants.
pub const PREDEFINED: [(&str, Kind, Option<i32>); 7] = [
    ("INTEGER", Kind::Type, None),
    ("BOOLEAN", Kind::Type, None),
    ("FALSE", Kind::Constant, Some(0)),
    ("TRUE", Kind::Constant, Some(1)),
    ("Read", Kind::Procedure, None),
    ("Write", Kind::Procedure, None),
    ("WriteLn", Kind::Procedure, None),
];

pub type Errors = Code<(Span, String)>;

/// An error, unless a condition holds.
pub fn require(holds: bool, at: Span, message: impl FnOnce() -> String) -> Errors {
    if holds { code![] } else { code![(at, message())] }
}

/// An expression with a mistake of its own gets no second message.
pub fn constant(value: Option<i32>, own: &Errors, at: Span) -> Errors {
    require(value.is_some() || !own.is_empty(), at, || {
        "this must be a constant, without overflow or division by 0".into()
    })
}

/// `DIV` rounds down, and `MOD` has the sign of the divisor.
pub fn calculate(a: Option<i32>, operator: &str, b: Option<i32>) -> Option<i32> {
    let (a, b) = (a?, b?);
    let quotient = || Some(a.checked_div(b)? - i32::from(a % b != 0 && (a < 0) != (b < 0)));
    match operator {
        "+" => a.checked_add(b),
        "-" => a.checked_sub(b),
        "*" => a.checked_mul(b),
        "DIV" => quotient(),
        _ => Some(a.wrapping_sub(quotient()?.wrapping_mul(b))),
    }
}

sdd_runtime::sdd! {
    pub aspect level1;
    with syntax::level1;

    #[fold(code![], |a, b| a + b)] syn errors: Errors;

    syn name: &'src str for Def;
    #[default(Kind::Variable)] inh kind: Kind for Def;
    /// The declarations below a node, up to the nearest scope.
    #[fold(code![], |a, b| a + b)] syn defs: Code<(&'src str, Ref<Def>)>;
    #[default(code![])] inh parameters: Code<(&'src str, Ref<Def>)> for Block;
    syn table: HashMap<&'src str, Ref<Def>> for Block;
    /// The first declaration of a name in the scope itself.
    #[copy] inh first(name: &'src str): Option<Ref<Def>>;
    /// The innermost declaration of a name that stands before a span.
    #[copy] inh lookup(name: &'src str, before: Option<Span>): Option<Ref<Def>>;
    /// A declaration sees only those before it, and a statement sees all. Spans keep their order
    /// through an edit, while offsets change.
    #[copy] inh horizon: Option<Span>;
    syn def: Option<Ref<Def>> for Use;
    inh fits: fn(Kind) -> bool for Use;
    #[default("a variable")] inh role: &'static str for Use;

    #[default(None)] inh value: Option<i32> for Def;
    #[default(None)] syn value: Option<i32> for E, Place;
    #[default(false)] inh is_assigned: bool for Place;

    Module::Whole {
        // With the module's span they would be new whenever that changes, and so would every use's binding.
        tree Predefined: Universe = |b| b.universe_all(PREDEFINED.map(|own| b.def_name(own.0).at(0..0)));
        Block.lookup(name, _) = Predefined.defs.iter().find(|def| def.0 == name).map(|def| def.1);
        Block.horizon = None;
        Module.errors += require(id.lexeme == closing.lexeme, closing.span, || format!("expected `{id.lexeme}`"));
        Module.defs = code![];
    }
    #[no_parser]
    Universe::All -> Def* {
        Def.kind = PREDEFINED[Def.index].1;
        Def.value = PREDEFINED[Def.index].2;
        Def.first(_) = None;
    }

    Block::Whole {
        let own: Code<(&'src str, Ref<Def>)> = code![Block.parameters, Constants.defs, Types.defs, Variables.defs, Procedures.defs];
        // Backwards, so that the first declaration of a name wins.
        Block.table = own.into_vec().into_iter().rev().collect();
        Constants.first(name) = Types.first(name) = Variables.first(name) = Block.table.get(name).copied();
        Constants.lookup(name, before) = Types.lookup(name, before) = Variables.lookup(name, before) = Body.lookup(name, before) =
            Block.find(name, before);
        Block.find(name, before) = match Block.table.get(name) {
            Some(&def) if before.is_none() || Some(def->span) < before => Some(def),
            _ => Block.lookup(name, before),
        };
    }
    syn find(name: &'src str, before: Option<Span>): Option<Ref<Def>> for Block;

    Def::Name {
        Def.name = id.lexeme;
        Def.defs += code![(id.lexeme, Def.ref)];
        Def.errors += require(Def.first(id.lexeme) == Some(Def.ref), id.span, || format!("`{id.lexeme}` is declared twice"));
    }
    Use::Name {
        Use.def = Use.lookup(id.lexeme, Use.horizon);
        Use.errors += match Use.def->kind {
            None => code![(id.span, format!("`{id.lexeme}` is not declared"))],
            Some(kind) => require(Use.fits(kind), id.span, || format!("`{id.lexeme}` is not {Use.role}")),
        };
    }

    Constant::One {
        Def.kind = Kind::Constant;
        Def.value = E.value;
        E.horizon = Some(Def.span);
        Constant.errors += constant(E.value, &E.errors, E.span);
    }
    Alias::One        { Def.kind = Kind::Type; Type.horizon = Some(Def.span); }
    Variable::Some    { Type.horizon = Def.span.first().copied(); }
    Type::Named       { Use.fits = |kind| kind == Kind::Type; Use.role = "a type"; }
    Statement::Assign { Place.is_assigned = true; }

    E::Arithmetic { E.value = calculate(E1.value, op.lexeme, E2.value); }
    E::Sign       { E.value = calculate(Some(0), op.lexeme, E1.value); }
    E::Group      { E.value = E1.value; }
    E::Number     { E.value = Some(num.val); }
    E::Read       { E.value = Place.value; }
    Place::Name {
        Use.fits = if Place.is_assigned { Kind::is_variable } else { |kind| kind.is_variable() || kind == Kind::Constant };
        Use.role = if Place.is_assigned { "a variable" } else { "a value" };
        Place.value = Use.def->value.flatten();
    }
}

sdd_runtime::sdd! {
    pub aspect level2;
    with names::level1, syntax::level2;

    syn size: i32 for Step;
    syn range: (i32, i32) for Label;

    Statement::For { Use.fits = Kind::is_variable; }
    Step::By {
        Step.size = E.value.unwrap_or(1);
        Step.errors += constant(E.value, &E.errors, E.span) + require(Step.size != 0, E.span, || "a step cannot be 0".into());
    }
    Label::One {
        Label.range = (E.value.unwrap_or(0), E.value.unwrap_or(0));
        Label.errors += constant(E.value, &E.errors, E.span);
    }
    Label::Range {
        Label.range = (first.value.unwrap_or(0), last.value.unwrap_or(0));
        Label.errors += constant(first.value, &first.errors, first.span) + constant(last.value, &last.errors, last.span);
    }
}

sdd_runtime::sdd! {
    pub aspect level3;
    with names::level2, syntax::level3;

    /// How many procedures stand around a node.
    #[copy] #[default(0)] inh depth: usize;
    /// For a procedure, all of its text.
    #[default(None)] inh extent: Option<Span> for Def;
    syn is_in_reach: bool for Use;

    Block::Whole {
        Procedures.first(name) = Block.table.get(name).copied();
        Procedures.lookup(name, before) = Block.find(name, before);
    }
    Procedure::One {
        Def.kind = Kind::Procedure;
        Def.extent = Some(Procedure.span);
        Procedure.defs = Def.defs;
        Parameters.depth = Block.depth = Procedure.depth + 1;
        Parameters.first(name) = Block.table.get(name).copied();
        Block.parameters = code![Parameters.defs];
        Procedure.errors += require(Def.name == closing.lexeme, closing.span, || format!("expected `{Def.name}`"));
    }
    Parameter::Some { Def.kind = if var.span.is_some() { Kind::Reference } else { Kind::Variable }; }
    Statement::Call { Use.fits = |kind| kind == Kind::Procedure; Use.role = "a procedure"; }

    // A nested procedure reaches neither the variables of those around it, nor those themselves.
    Use::Name {
        Use.is_in_reach = match Use.def {
            Some(def) if def->kind.is_variable() => def->depth == 0 || def->depth == Use.depth,
            Some(def) => def->extent.is_none_or(|extent| extent.to(id.span) != extent) || def->depth + 1 == Use.depth,
            None => true,
        };
        Use.errors += require(Use.is_in_reach, id.span, || format!("a nested procedure reaches `{id.lexeme}` only at level 5"));
    }
    Def::Name { Def.is_local = Def.depth > 0; }
    syn is_local: bool for Def;
}

sdd_runtime::sdd! {
    pub aspect level4;
    with names::level3, syntax::level4;

    #[default(None)] syn member(name: &'src str): Option<Ref<Def>> for Type;

    Type::Array {
        Type.errors += constant(E.value, &E.errors, E.span)
            + require(E.value.is_none_or(|length| length >= 0), E.span, || "a length cannot be negative".into());
    }
    Type::Record {
        let fields: HashMap<&'src str, Ref<Def>> = code![Fields.defs].into_vec().into_iter().rev().collect();
        Fields.first(name) = Type.member(name) = fields.get(name).copied();
        Type.defs = code![];
    }
    Place::Field   { Place1.is_assigned = Place.is_assigned; }
    Place::Element { Place1.is_assigned = Place.is_assigned; }
}

sdd_runtime::sdd! {
    pub aspect level5;
    with names::level4;

    Use::Name { refine Use.is_in_reach = true; }
}
