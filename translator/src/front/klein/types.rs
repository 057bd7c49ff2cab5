//! Klein's type checker.
//!
//! Functions come in any order, so their signatures flow up to the root, and from there down into
//! the bodies. The engine sees that this takes two visits of each `Def`, and plans them.

sdd_runtime::sdd! {
    pub aspect types;

    syn signature: Option<Signature<'src>> for Def;
    syn formals: Vec<Formal<'src>> for Formals;
    syn formal: Formal<'src> for Formal;
    inh functions: Rc<Functions<'src>> for Def;
    #[copy]
    inh env: Env<'src>;

    /// `None` where an error has been reported.
    syn type: Option<Scalar> for E, V;
    syn types: Vec<(Option<Scalar>, Span)> for Actuals;
    #[fold(Errors::new(), Errors::add)]
    syn errors: Errors;

    syn table: Rc<Functions<'src>> for P;

    P -> Def+ {
        P.table = Rc::new(Functions::new(Def.signature));
        Def.functions = P.table;
        P.errors += P.table.check();
    }

    Def::Function {
        let signature: Rc<Typed<'src>> = Typed::new(Formals.formals.unwrap_or_default(), scalar(type_name.lexeme));
        Def.signature = Some(Signature { name: id.lexeme, span: id.span, typed: Some(signature.clone()) });
        Body.env = Env { functions: Def.functions, function: signature.clone() };
        Def.errors += check_name(id.lexeme, id.span) + signature.check();
    }
    Def::BadHead { Def.signature = Some(Signature { name: id.lexeme, span: id.span, typed: None }); }
    Def::Error   { Def.signature = None; }

    Formals -> Formal % "," { Formals.formals = Formal.formal; }
    Formal -> id ":" type_name {
        Formal.formal = Formal { name: id.lexeme, span: id.span, ty: scalar(type_name.lexeme) };
        Formal.errors += check_name(id.lexeme, id.span);
    }

    Body::Result { Body.errors += expect(Body.env.function.result, E.type, E.span, "the result of this function"); }

    E::Value     { E.type = V.type; }
    E::Condition { E.type = Some(Scalar::Bool); }
    E::Group     { E.type = E1.type; }
    E::If {
        E.type = E2.type.filter(|_| E2.type == E3.type);
        E.errors += expect(Scalar::Bool, E1.type, E1.span, "a condition");
        E.errors += E2.type.map(|ty| expect(ty, E3.type, E3.span, "like the `then` part, the `else` part")).unwrap_or_default();
    }

    V::Binary {
        V.type = Some(Scalar::Int);
        V.errors += operands(op.lexeme, Scalar::Int, &[(E1.type, E1.span), (E2.type, E2.span)]);
    }
    V::Minus { V.type = Some(Scalar::Int); V.errors += operands("-", Scalar::Int, &[(E.type, E.span)]); }
    V::Call {
        V.type = V.env.functions.get(id.lexeme).map(|(_, callee)| callee.result);
        V.errors += V.env.functions.check_call(id.lexeme, id.span, &Actuals.types.unwrap_or_default());
    }
    V::Name {
        V.type = V.env.function.formal(id.lexeme).map(|(_, ty)| ty);
        V.errors += require!(V.type.is_some(), id.span, "`{}` is not a parameter of this function", id.lexeme);
    }
    V::Number {
        V.type = Some(Scalar::Int);
        V.errors += require!(num.lexeme == "0" || !num.lexeme.starts_with('0'), num.span, "a number cannot start with 0");
        V.errors += require!(num.lexeme.parse::<i32>().is_ok(), num.span, "this number is too large: the largest is {}", i32::MAX);
    }
    V::Truth { V.type = Some(Scalar::Bool); }

    B::Or      { B.errors += operands("or", Scalar::Bool, &[(E1.type, E1.span), (E2.type, E2.span)]); }
    B::And     { B.errors += operands("and", Scalar::Bool, &[(E1.type, E1.span), (E2.type, E2.span)]); }
    B::Not     { B.errors += operands("not", Scalar::Bool, &[(E.type, E.span)]); }
    B::Compare { B.errors += operands(rel.lexeme, Scalar::Int, &[(E1.type, E1.span), (E2.type, E2.span)]); }

    Actuals -> E % "," { Actuals.types = E.type.into_iter().zip(E.span).collect(); }
}
