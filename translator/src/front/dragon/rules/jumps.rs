//! `break`, `continue`, `switch` and `goto` (sections 6.7.4 and 6.8).
//!
//! The enclosing loop and `switch` flow down as inherited attributes. Cases and labels flow up in folds.
//! The `for` lists leave out `D`: a function's body has its own labels, and no `switch` reaches into it.

sdd_runtime::sdd! {
    pub aspect jumps;

    /// Where `break` goes, if it may stand here.
    #[copy]
    #[default(None)]
    #[allow(gaps)]
    inh break: Option<Label> for Items, Block, S;
    /// Where `continue` goes. A declaration that has this attribute stands in a loop.
    #[copy]
    #[default(None)]
    inh continue: Option<Label>;
    #[copy]
    #[default(false)]
    #[allow(gaps)]
    inh in_switch: bool for Items, Block, S;

    #[fold(Code::new(), Code::add)]
    #[allow(gaps)]
    syn cases: Code<Case> for Items, Block, S;
    #[fold(Code::new(), Code::add)]
    #[allow(gaps)]
    syn labels: Code<Named<'src>> for Items, Block, S;

    P -> Items? { P.errors += cx.check_labels(&Items.labels.unwrap_or_default()); }
    D::Function { D.errors += cx.check_labels(&Items.labels.unwrap_or_default()); }

    S::While  { S1.break = Some(S.next); S1.continue = Some(S1.next); }
    S::Do     { S1.break = Some(S.next); S1.continue = Some(S1.next); }
    S::Repeat { S1.break = Some(S.next); S1.continue = Some(S1.next); }
    S::For    { S1.break = Some(S.next); S1.continue = Some(S1.next); }

    S::Break {
        cx.at(S.span).emit(Op::Goto(S.break.unwrap_or(NOWHERE)));
        S.errors += require!(S.break.is_some(), S.span, "`break` is outside of any loop or `switch`");
    }
    S::Continue {
        cx.at(S.span).emit(Op::Goto(S.continue.unwrap_or(NOWHERE)));
        S.errors += require!(S.continue.is_some(), S.span, "`continue` is outside of any loop");
    }

    // The tests come after the body, when all the cases are known.
    S -> keyword:"switch" "(" E ")" {
        let value: Operand = cx.at(E.span).convert(E.addr, E.type, Type::INT);
        let test: Label = cx.new_label();
        cx.emit(Op::Goto(test));
    } S1 {
        S1.break = Some(S.next);
        S1.in_switch = true;
        cx.at(E.span).emit(Op::Goto(S.next));
        cx.label(test);
        cx.dispatch(value, &S1.cases, S.next);
        S.cases = Code::new();
        S.errors += check_cases(&S1.cases, keyword.span);
        S.errors += require!(E.type.is_integer(), E.span, "`switch` needs an integer, not `{}`", cx.show(E.type));
    }
    | keyword:"case" { let mark: Mark = cx.out.mark(); } E ":" {
        let key: Option<i32> = E.value.filter(|_| E.type.is_integer()).map(Const::word);
        if key.is_some() { cx.out.discard(mark) };
        let label: Label = cx.new_label();
        let case: Case = cx.target(key, E.span, label);
    } S1 {
        S.cases = code![key.map(|_| case), S1.cases];
        S.errors += require!(S.in_switch, keyword.span, "`case` is outside of any `switch`");
        S.errors += require!(key.is_some() || E.type == Type::ERROR, E.span, "a `case` needs a constant integer");
    }
    | keyword:"default" ":" { let label: Label = cx.new_label(); let case: Case = cx.target(None, keyword.span, label); } S1 {
        S.cases = code![case, S1.cases];
        S.errors += require!(S.in_switch, keyword.span, "`default` is outside of any `switch`");
    }

    S -> id ":" {
        let label: Label = cx.named_label(id.lexeme);
        let target: Target<&'src str> = cx.target(id.lexeme, id.span, label);
        cx.unit.after_label = true;
    } S1 {
        S.labels = code![Named::Label(target), S1.labels];
    }
    S::Goto {
        let label: Label = cx.named_label(id.lexeme);
        cx.at(S.span).emit(Op::Goto(label));
        S.labels = code![Named::Goto(id.lexeme, id.span)];
    }

    // What the parser gave up may have been the head of any loop, `switch` or function.
    S -> error ";" { cx.skip(error.span); }
       | error { cx.skip(error.span); } Block {
           Block.break = Block.continue = Some(NOWHERE);
           Block.in_switch = true;
           Block.result = Some(Type::ERROR);
           S.cases = Code::new();
           S.labels = Code::new();
           cx.excuse_labels(&Block.labels);
       }
       | error { cx.skip(error.span); } Block "else" S1 {}
    Items -> error { cx.skip(error.span); }
}
