//! The base language, translated for a stack machine. Its productions have names, which extensions
//! use to build trees.

sdd_runtime::sdd! {
    pub aspect base;

    error &'static str;
    skip r"\s+";
    #[name("a name")]
    token id = "[a-z][a-z0-9]*";
    #[name("a number")]
    token num: i64 = "[0-9]+";
    nonassoc "<";
    left "+" "-";
    left "*";

    // A variable lives on the stack, above those that were declared around it.
    #[copy] inh free: Slot for S;
    #[copy] inh slot(name: &'src str): Option<Slot>;
    syn place: Slot for Var;
    #[copy] syn code: Code<Instr> for Program, S, E;

    Program -> S { S.free = Slot(0); S.slot(_) = None; }

    S::Let -> "let" id "=" E "in" S1 {
        S1.free = Slot(S.free.0 + 1);
        S1.slot(name) = if name == id.lexeme { Some(S.free) } else { S.slot(name) };
        S.code = code![E.code, S1.code, Instr::Pop];
    }
    S::Assign -> Var "=" E ";" { S.code = code![E.code, Instr::Store(Var.place)]; }
    S::Print -> "print" E ";"  { S.code = code![E.code, Instr::Print]; }
    S::Block -> "{" S1* "}"    { S.code = code![S1.code]; }
    S::While -> "while" E "do" S1 {
        let exit: Instr = Instr::SkipIfZero(S1.code.len() + 1);
        let repeat: Instr = Instr::Back(E.code.len() + S1.code.len() + 2, S.span);
        S.code = code![E.code, exit, S1.code, repeat];
    }

    E::Num -> num         { E.code = code![Instr::Push(num.val)]; }
    E::Var -> Var         { E.code = code![Instr::Load(Var.place)]; }
    E::Less -> E1 "<" E2  { E.code = code![E1.code, E2.code, Instr::Apply(Operator::Less, E.span)]; }
    E::Add -> E1 "+" E2   { E.code = code![E1.code, E2.code, Instr::Apply(Operator::Add, E.span)]; }
    E::Sub -> E1 "-" E2   { E.code = code![E1.code, E2.code, Instr::Apply(Operator::Sub, E.span)]; }
    E::Mul -> E1 "*" E2   { E.code = code![E1.code, E2.code, Instr::Apply(Operator::Mul, E.span)]; }
    E::Group -> "(" E1 ")" {}

    Var::Named -> id { Var.place = Var.slot(id.lexeme).ok_or("this name is not declared")?; }
}
