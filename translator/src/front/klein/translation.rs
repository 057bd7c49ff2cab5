//! Three-address code for Klein, with `code` attributes (sections 6.4.1 and 6.6).

sdd_runtime::sdd! {
    pub aspect translation;

    syn code: Code<Instr> for Body, E, V, B, Actuals;
    /// The parameter, temporary or constant that holds the value.
    syn place: Operand for E, V;
    syn places: Vec<Operand> for Actuals;
    /// What the code must do with the value.
    #[default(Goal::Value)]
    inh goal: Goal for E;
    inh true, false: Label for B;
    syn function: Option<Function> for Def;
    syn bodies: Vec<Option<Function>> for P;

    P -> Def+ { P.bodies = Def.function; }

    Def -> "function" id "(" Formals? ")" ":" type_name { cx.begin(id.lexeme, &Body.env.function); } Body {
        Def.function = Some(cx.end(Body.code));
    }
    | "function" id error { Def.function = None; }
    | error { Def.function = None; }

    Body -> "print" "(" E ")" Body1 { Body.code = code![E.code, at(E.span, print(E.place)), Body1.code]; }
          | E     { E.goal = Goal::Return; Body.code = E.code; }
          | error { Body.code = Code::new(); }

    E -> V { E.place = V.place; E.code = code![V.code, E.goal.reach(V.place, V.span)]; }
    | "(" E1 ")" { E1.goal = E.goal; E.place = E1.place; E.code = E1.code; }
    | B {
        let exits: (Label, Label) = match E.goal {
            Goal::Jump(if_true, if_false) => (if_true, if_false),
            _ => (cx.new_label(), cx.new_label()),
        };
        B.true = exits.0;
        B.false = exits.1;
        let fork: Fork = cx.fork(E.goal, Some(Scalar::Bool), B.span);
        E.place = fork.place();
        E.code = match E.goal {
            Goal::Jump(..) => B.code,
            _ => {
                let [yes, no] = [true, false].map(|value| (E.goal.reach(Const::Bool(value).into(), B.span), Const::Bool(value).into()));
                code![B.code, fork.branches(exits, yes, no)]
            }
        };
    }
    | "if" E1 "then" E2 "else" E3 {
        let exits: (Label, Label) = (cx.new_label(), cx.new_label());
        E1.goal = Goal::Jump(exits.0, exits.1);
        E2.goal = E3.goal = E.goal;
        let fork: Fork = cx.fork(E.goal, E.type, E.span);
        E.place = fork.place();
        E.code = code![E1.code, fork.branches(exits, (E2.code, E2.place), (E3.code, E3.place))];
    }

    V -> E1 op E2 {
        let t: Var = cx.temp(V.type);
        V.place = t.into();
        V.code = code![E1.code, E2.code, at(op.span, Op::Binary(t, E1.place, binary(op.lexeme), E2.place))];
    }
    | "-" E {
        let t: Var = cx.temp(V.type);
        V.place = t.into();
        V.code = code![E.code, at(V.span, Op::Unary(t, UnaryOp::Minus, E.place))];
    }
    | id "(" Actuals? ")" {
        let t: Var = cx.temp(V.type);
        let callee: Option<Callee> = V.env.functions.get(id.lexeme).map(|(id, _)| Callee::Function(id));
        V.place = t.into();
        let arguments: Vec<Operand> = Actuals.places.unwrap_or_default();
        V.code = code![Actuals.code, callee.map(|callee| at(id.span, Op::Call(Some(t), callee, arguments)))];
    }
    | id    { V.place = V.env.function.formal(id.lexeme).map_or(0.into(), |(var, _)| var.into()); V.code = Code::new(); }
    | num   { V.place = num.lexeme.parse::<i32>().unwrap_or(0).into(); V.code = Code::new(); }
    | truth { V.place = Const::Bool(truth.lexeme == "true").into(); V.code = Code::new(); }

    B -> E1 "or" E2 {
        let second: Label = cx.new_label();
        E1.goal = Goal::Jump(B.true, second);
        E2.goal = Goal::Jump(B.true, B.false);
        B.code = code![E1.code, at(E2.span, Op::Label(second)), E2.code];
    }
    | E1 "and" E2 {
        let second: Label = cx.new_label();
        E1.goal = Goal::Jump(second, B.false);
        E2.goal = Goal::Jump(B.true, B.false);
        B.code = code![E1.code, at(E2.span, Op::Label(second)), E2.code];
    }
    | "not" E { E.goal = Goal::Jump(B.false, B.true); B.code = E.code; }
    | E1 rel E2 {
        let test: Test = Test::Compare(E1.place, relation(rel.lexeme), E2.place);
        B.code = code![E1.code, E2.code, at(rel.span, Op::If(test, B.true)), at(rel.span, Op::Goto(B.false))];
    }

    Actuals -> E % "," { Actuals.places = E.place; Actuals.code = code![E.code]; }
}
