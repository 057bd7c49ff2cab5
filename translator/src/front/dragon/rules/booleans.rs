//! Jumping code for conditions (section 6.6.4).
//!
//! In the textbook `B` and `E` are apart, and here they mix as in C. So the operands `B1` and `B2`
//! are occurrences of `E`, and `cx.branch` jumps on one that has turned out to be a plain value.

sdd_runtime::sdd! {
    pub aspect booleans;

    /// Where control flows if the condition is true, and if it is false.
    inh true, false: Label for B, Test;
    #[default(NOWHERE)]
    inh true, false: Label for E;

    B -> { B1.true = B.true; B1.false = cx.new_label(); B2.true = B.true; B2.false = B.false; }
         B1:E { cx.branch(B1.addr, B1.true, B1.false); }
         "||" { cx.label(B1.false); }
         B2:E { cx.branch(B2.addr, B2.true, B2.false); }

    B -> { B1.true = cx.new_label(); B1.false = B.false; B2.true = B.true; B2.false = B.false; }
         B1:E { cx.branch(B1.addr, B1.true, B1.false); }
         "&&" { cx.label(B1.true); }
         B2:E { cx.branch(B2.addr, B2.true, B2.false); }

    B -> "!" B1:E {
        B1.true = B.false;
        B1.false = B.true;
        cx.branch(B1.addr, B1.true, B1.false);
    }

    B -> E1 rel E2 {
        let common: Type = cx.types.compared((E1.type, E1.value), relation(rel.lexeme), (E2.type, E2.value));
        let a1: Operand = cx.at(rel.span).convert(E1.addr, E1.type, common);
        let a2: Operand = cx.convert(E2.addr, E2.type, common);
        cx.emit(Op::If(tac::Test::Compare(a1, relation(rel.lexeme), a2), B.true));
        cx.emit(Op::Goto(B.false));
    }

    // A value as a condition.
    Test -> E {
        E.true = Test.true;
        E.false = Test.false;
        cx.at(E.span).branch(E.addr, E.true, E.false);
    }

    // A condition as a value, unless the construct around it wants only the jumps.
    E -> {
        let tested: bool = E.true != NOWHERE;
        B.true = if tested { E.true } else { cx.new_label() };
        B.false = if tested { E.false } else { cx.new_label() };
    } B {
        E.addr = if tested { Addr::NONE } else { cx.truth_value(B.true, B.false) };
    }

    E -> "(" E1 ")" { E1.true = E.true; E1.false = E.false; }

    E -> { B1.true = cx.new_label(); B1.false = cx.new_label(); let after: Label = cx.new_label(); }
         B1:E "?" { cx.at(B1.span).branch(B1.addr, B1.true, B1.false); cx.label(B1.true); }
         E1 ":" {
             let first: Operand = cx.out.operand(E1.addr);
             let mark: Mark = cx.out.mark();
             cx.emit(Op::Goto(after));
             cx.label(B1.false);
         }
         E2 {
             E.addr = cx.join(E.type, mark, (first, E1.type), (E2.addr, E2.type));
             cx.label(after);
         }
}
