//! Task 5: writes C. Each name gets its offset as a suffix, so all types and procedures can stand at
//! the top.

use sdd_runtime::Span;

pub const PRELUDE: &str = include_str!("prelude.c");

/// For the array or the record that is written there, or else for a scalar.
pub fn c_type(written: Option<Span>) -> String {
    written.map_or("int32_t".into(), |span| format!("struct type_{}", span.start()))
}

pub fn c_operator(operator: &str) -> &str {
    let spelt =
        [("=", "=="), ("#", "!="), ("OR", "||"), ("&", "&&"), ("+", "ADD"), ("-", "SUB"), ("*", "MUL")];
    spelt.iter().find(|own| own.0 == operator).map_or(operator, |own| own.1)
}

sdd_runtime::sdd! {
    pub aspect level1;
    with types::level1;

    #[fold(String::new(), |a, b| a + &b)] syn c: String;
    /// What goes before the variables: types and prototypes. And what goes after them: functions.
    #[fold(String::new(), |a, b| a + &b)] syn c_before, c_after: String;
    syn c_name: String for Def;
    syn c_type: String for Def, Type;

    Def::Name { Def.c_name = format!("{id.lexeme}_{}", id.span.start()); Def.c_type = c_type(Def.ty.node()->span); }
    Type::*   { Type.c_type = c_type(Type.ty.node()->span); }
    Use::Name { Use.c = Use.def->c_name.unwrap_or_default(); }
    Block::Whole { Block.c = Variables.c.unwrap_or_default(); Block.c_body = Body.c.unwrap_or_default(); }
    syn c_body: String for Block;
    Module::Whole {
        Module.c = format!("{PRELUDE}{Block.c_before}{Block.c}{Block.c_after}{}}}\n", below("int main(void) {", &Block.c_body));
        Module.c_before = Module.c_after = String::new();
    }
    Variable::Some { Variable.c = Def.c_name.iter().map(|name| format!("{Type.c_type} {name} = {{0}};\n")).collect(); }

    Statement::Assign { Statement.c = format!("{Place.c} = {E.c};\n"); }
    Statement::If     { Statement.c = format!("{}{}}}\n", Branch.c.join("} else "), Else.c.unwrap_or_default()); }
    Statement::While  { Statement.c = below(&format!("while ({E.c}) {{"), &Statements.c) + "}\n"; }
    Branch::When      { Branch.c = below(&format!("if ({E.c}) {{"), &Statements.c); }
    Else::Otherwise   { Else.c = below("} else {", &Statements.c); }

    E::Compare    { E.c = format!("({E1.c} {} {E2.c})", c_operator(op.lexeme)); }
    E::Logic      { E.c = format!("({E1.c} {} {E2.c})", c_operator(op.lexeme)); }
    E::Arithmetic { E.c = format!("{}({E1.c}, {E2.c})", c_operator(op.lexeme)); }
    E::Sign       { E.c = format!("{}(0, {E1.c})", c_operator(op.lexeme)); }
    E::Not        { E.c = format!("!{E1.c}"); }
    E::Number     { E.c = num.val.to_string(); }
    E::Read       { E.c = E.value.map_or(Place.c, |value| value.to_string()); }
}

sdd_runtime::sdd! {
    pub aspect level2;
    with c::level1, types::level2, lower::level2;

    Statement::Hold { Statement.c = below("{", &format!("int32_t held = {E.c};\n{Statement1.c}")) + "}\n"; }
    E::Held         { E.c = "held".into(); }
    Case::Arm       { Case.c = Case.plain->c; }
}

sdd_runtime::sdd! {
    pub aspect level3;
    with c::level2, types::level3;

    /// A variable, as a procedure at some depth reaches it.
    syn c_place(depth: usize): String for Def;
    /// The prelude has these under their own names.
    #[default(false)] inh is_predefined: bool for Def;
    syn c_list: Vec<String> for Procedure, Arguments;
    #[default(Vec::new())] syn c_list: Vec<String> for Statement;

    Def::Name {
        refine Def.c_name = if Def.is_predefined { Def.name.into() } else { refined };
        Def.c_place(depth) = match Def.kind == Kind::Reference || Def.kind.is_variable() && Def.is_local && Def.depth != depth {
            true => format!("(*{Def.c_name})"),
            false => Def.c_name,
        };
    }
    Universe::All { Def.is_predefined = true; }
    Use::Name { refine Use.c = Use.def->c_place(Use.depth).unwrap_or_default(); }
    Procedure::One {
        Procedure.c_list = Block.parameters.iter().map(|(_, def)| format!("{} {}", def->c_type, def->c_place(Block.depth))).collect();
        let list: String = if Procedure.c_list.is_empty() { "void".into() } else { Procedure.c_list.join(", ") };
        Procedure.c_before += format!("void {Def.c_name}({list});\n");
        Procedure.c_after += below(&format!("void {Def.c_name}({list}) {{"), &(Block.c + &Block.c_body)) + "}\n";
    }
    Statement::Call {
        Statement.c_list = Arguments.c_list.unwrap_or_default();
        Statement.c = format!("{Use.c}({});\n", Statement.c_list.join(", "));
    }
    Arguments::All { Arguments.c_list = Argument.c; }
    Argument::One  { Argument.c = if Argument.formal.is_some_and(|formal| formal.is_var) { format!("&{E.c}") } else { E.c }; }
}

sdd_runtime::sdd! {
    pub aspect level4;
    with c::level3, types::level4;

    // C has no empty array and no empty structure.
    Type::Array  { Type.c_before += format!("{Type.c_type} {{ {Type1.c_type} at[{}]; }};\n", Type.length.max(1)); }
    Type::Record { Type.c_before += format!("{Type.c_type} {{ {}char end; }};\n", Fields.c.concat()); }
    Fields::Some { Fields.c = Def.name.iter().map(|name| format!("{Type.c_type} {name}_; ")).collect(); }
    Place::Field { Place.c = format!("{Place1.c}.{id.lexeme}_"); }
    Place::Element { Place.c = format!("{Place1.c}.at[INDEX({E.c}, {})]", Place1.ty.node()->length.unwrap_or(0)); }
}

sdd_runtime::sdd! {
    pub aspect level5;
    with c::level4, lower::level5;

    Procedure::One {
        refine Procedure.c_list =
            refined.into_iter().chain(Def.captures.iter().map(|def| format!("{} *{}", def->c_type, def->c_name))).collect();
    }
    Statement::Call {
        let captures: BTreeSet<Ref<Def>> = Use.def->captures.unwrap_or_default();
        refine Statement.c_list = refined.into_iter().chain(captures.iter().map(|def| format!("&{}", def->c_place(Statement.depth)))).collect();
    }
}
