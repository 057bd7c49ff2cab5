//! Three-address code for arithmetic and assignments, by incremental translation (section 6.4.2).

sdd_runtime::sdd! {
    pub aspect expressions;

    /// The name, temporary or constant that holds the value.
    syn addr: Addr for E;

    E -> E1 op E2 {
        let a1: Operand = cx.at(op.span).widen(E1.addr, E1.type, E.type);
        let a2: Operand = cx.widen(E2.addr, E2.type, E.type);
        let result: Addr = cx.temp(E.type, |t| Op::Binary(t, a1, binary(op.lexeme), a2));
        E.addr = cx.in_elements(result, E1.type, E2.type);
    }
    | sign E1 {
        E.addr = match unary(sign.lexeme) {
            Some(op) => {
                let a = cx.at(sign.span).convert(E1.addr, E1.type, E.type);
                cx.temp(E.type, |t| Op::Unary(t, op, a))
            }
            None => cx.at(sign.span).cast(E1.addr, E1.type, E.type),
        };
    }
    | "(" E1 ")"         { E.addr = E1.addr; }
    | "(" T Stars ")" E1 { E.addr = cx.at(E.span).cast(E1.addr, E1.type, E.type); }
    | E1 "," E2          { E.addr = E2.addr; }
    | constant           { E.addr = E.value.map_or(Addr::NONE, Addr::fixed); }

    | E1 "=" E2 {
        E1.want = Want::Place;
        E.addr = cx.at(E.span).store(E1.place.unwrap_or(Place::UNKNOWN), E2.addr, E2.type);
    }
    | E1 update E2 {
        E1.want = Want::Place;
        E.addr = cx.at(update.span).update(E1.place, binary(update.lexeme), E2.addr, E2.type).new;
    }
    | step E1 {
        E1.want = Want::Place;
        E.addr = cx.at(E.span).update(E1.place, binary(step.lexeme), Addr::fixed(1), Type::INT).new;
    }
    | E1 step {
        E1.want = Want::Place;
        E.addr = cx.at(E.span).update(E1.place, binary(step.lexeme), Addr::fixed(1), Type::INT).old;
    }
    | "&" E1 {
        E1.want = Want::Address;
        E.addr = cx.at(E.span).address(E1.place.unwrap_or(Place::UNKNOWN));
    }
}
