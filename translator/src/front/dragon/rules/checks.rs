//! The static checks of expressions. A fold gathers every aspect's errors at the root.

sdd_runtime::sdd! {
    pub aspect checks;

    #[fold(Errors::new(), Errors::add)]
    syn errors: Errors;

    P -> Items? { P.errors += cx.check_links() + cx.check_areas(); }

    S::Return {
        let result: Type = S.result.unwrap_or(Type::INT);
        S.errors += match result {
            Type::VOID => error(E.span, "a `void` function cannot return a value".into()),
            _ => require!(cx.types.assignable(result, (E.type, E.value)), E.span,
                "the result must be `{}`, not `{}`", cx.show(result), cx.show(E.type)),
        };
    }
    S::ReturnVoid {
        let result: Type = S.result.unwrap_or(Type::VOID);
        S.errors += require!(matches!(result, Type::VOID | Type::ERROR), S.span,
            "this `return` needs a value of type `{}`", cx.show(result));
    }

    Test -> E { Test.errors += cx.check_condition(E.type, E.span); }

    B::Or  { B.errors += cx.check_condition(E1.type, E1.span) + cx.check_condition(E2.type, E2.span); }
    B::And { B.errors += cx.check_condition(E1.type, E1.span) + cx.check_condition(E2.type, E2.span); }
    B::Not { B.errors += cx.check_condition(E.type, E.span); }
    B::Compare {
        let common: Type = cx.types.compared((E1.type, E1.value), relation(rel.lexeme), (E2.type, E2.value));
        B.errors += require!(common.follows_from(&[E1.type, E2.type]), rel.span,
            "`{}` cannot compare `{}` with `{}`", rel.lexeme, cx.show(E1.type), cx.show(E2.type));
    }

    E::Binary {
        E.errors += require!(E.type.follows_from(&[E1.type, E2.type]), op.span,
            "`{}` cannot be applied to `{}` and `{}`", op.lexeme, cx.show(E1.type), cx.show(E2.type));
    }
    E::Signed {
        E.errors += require!(E.type.follows_from(&[E1.type]), sign.span,
            "`{}` cannot be applied to `{}`", sign.lexeme, cx.show(E1.type));
    }
    E::Cast {
        E.errors += require!(E.type.follows_from(&[Stars.type, E1.type]), E.span,
            "`{}` cannot be cast to `{}`", cx.show(E1.type), cx.show(Stars.type));
    }
    E::Conditional {
        E.errors += cx.check_condition(E1.type, E1.span);
        E.errors += require!(E.type.follows_from(&[E2.type, E3.type]), E2.span.to(E3.span),
            "the branches have different types, `{}` and `{}`", cx.show(E2.type), cx.show(E3.type));
    }
    E::Address {
        E.errors += require!(E.type.follows_from(&[E1.type]), E1.span, "this is not a variable, so it has no address");
    }
    E::Assign {
        E.errors += cx.check_target(E1.place, E1.type, E1.span);
        E.errors += require!(cx.types.assignable(E.type, (E2.type, E2.value)), E2.span,
            "`{}` cannot be assigned to `{}`", cx.show(E2.type), cx.show(E.type));
    }
    E::Update {
        E.errors += cx.check_target(E1.place, E1.type, E1.span);
        E.errors += require!(cx.types.updatable(E.type, binary(update.lexeme), E2.type), update.span,
            "`{}` cannot be applied to `{}` and `{}`", update.lexeme, cx.show(E.type), cx.show(E2.type));
    }
    E::PreStep {
        E.errors += cx.check_target(E1.place, E1.type, E1.span);
        E.errors += require!(cx.types.updatable(E.type, BinaryOp::Add, Type::INT), step.span,
            "`{}` cannot be applied to `{}`", step.lexeme, cx.show(E.type));
    }
    E::PostStep {
        E.errors += cx.check_target(E1.place, E1.type, E1.span);
        E.errors += require!(cx.types.updatable(E.type, BinaryOp::Add, Type::INT), step.span,
            "`{}` cannot be applied to `{}`", step.lexeme, cx.show(E.type));
    }
    E::Storage {
        E.errors += if E.type.follows_from(&[L.type]) { Errors::new() } else { cx.storable(L.type, L.span, || "a value".into()).1 };
    }

    L::Element   { L.errors += cx.check_subscript(L.type, (L1.type, L1.span), (E.type, E.span)); }
    L::Subscript { L.errors += cx.check_subscript(L.type, (E1.type, E1.span), (E2.type, E2.span)); }
    L::Field     { L.errors += cx.check_field(E.type, id.lexeme, id.span); }
    L::Arrow {
        L.errors += match cx.types.is_pointer(E.type) || E.type == Type::ERROR {
            true => cx.check_field(cx.types.elem(E.type), id.lexeme, id.span),
            false => error(E.span, format!("`->` needs a pointer to a structure, not `{}`", cx.show(E.type))),
        };
    }
    L::Deref {
        L.errors += require!(L.type.follows_from(&[E.type]), E.span, "`*` needs a pointer, not `{}`", cx.show(E.type));
    }
}
