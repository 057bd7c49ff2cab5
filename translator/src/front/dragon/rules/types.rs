//! The type of each expression (section 6.5), and its value if it is a constant.

sdd_runtime::sdd! {
    pub aspect types;

    syn type: Type for E, L;
    #[default(None)]
    syn value: Option<Const> for E, L;
    syn truth: Option<bool> for B;
    /// Whether a `-` stands right before it.
    #[default(false)]
    inh negated: bool for E;

    E::Binary {
        E.type = cx.types.result(E1.type, binary(op.lexeme), E2.type);
        E.value = E1.value.zip(E2.value).and_then(|(a, b)| binary(op.lexeme).apply(a, b));
    }
    E::Signed {
        E1.negated = sign.lexeme == "-";
        E.type = E1.type.signed(sign.lexeme);
        E.value = E1.value.and_then(|a| E.type.constant(unary(sign.lexeme).map_or(Some(a), |op| op.apply(a))?));
    }
    E::Cast {
        Stars.base = T.type;
        E.type = if cx.types.castable(Stars.type, E1.type) { Stars.type.plain() } else { Type::ERROR };
        E.value = E1.value.and_then(|a| E.type.constant(a));
    }
    E::Conditional {
        E.type = cx.types.either((E2.type, E2.value), (E3.type, E3.value));
        E.value = match (E1.value, E2.value, E3.value) {
            (Some(test), Some(a), Some(b)) => E.type.constant(if test.is_true() { a } else { b }),
            _ => None,
        };
    }
    E::Constant {
        let literal: Result<Const, String> = literals::constant(constant.lexeme, E.negated);
        E.value = literal.as_ref().ok().copied();
        E.type = E.value.map_or(Type::ERROR, Type::of);
        E.errors += literal.as_ref().err().map(|message| error(constant.span, message.clone())).unwrap_or_default();
    }
    E::Address   { E.type = if E1.place.is_some() { cx.types.pointer(E1.type) } else { Type::ERROR }; }
    E::PreStep   { E.type = cx.types.assigned(E1.place); }
    E::PostStep  { E.type = cx.types.assigned(E1.place); }
    E::Assign    { E.type = cx.types.assigned(E1.place); }
    E::Update    { E.type = cx.types.assigned(E1.place); }
    E::Comma     { E.type = E2.type; }
    E::Group     { E.type = E1.type; E.value = E1.value; }
    E::Condition { E.type = Type::BOOL; E.value = B.truth.map(Const::Bool); }
    E::Storage {
        E.type = match E.want {
            Want::Value if cx.types.is_array(L.type) || cx.types.is_complete(L.type) => cx.types.decay(L.type),
            Want::Value => Type::ERROR,
            Want::Place | Want::Address => L.type,
        };
        E.value = L.value;
    }

    B::Or      { B.truth = E1.value.zip(E2.value).map(|(a, b)| a.is_true() || b.is_true()); }
    B::And     { B.truth = E1.value.zip(E2.value).map(|(a, b)| a.is_true() && b.is_true()); }
    B::Not     { B.truth = E.value.map(|a| !a.is_true()); }
    B::Compare { B.truth = E1.value.zip(E2.value).map(|(a, b)| relation(rel.lexeme).holds(a.float(), b.float())); }
}
