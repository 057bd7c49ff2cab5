//! Flow of control (section 6.6.3), with the code generated on the fly.

sdd_runtime::sdd! {
    pub aspect statements;

    /// The label of the code that follows.
    #[copy]
    inh next: Label for Items, Block, S;

    P -> { let end: Label = cx.new_label(); cx.program = P.span; } Items? {
        Items.next = end;
        cx.label(end);
        P.errors += cx.call_main();
    }

    Items -> { S.next = cx.new_label(); } S { cx.label(S.next); } Items1 {}

    Block -> "{" { cx.enter_block(Block.span); } Items? "}" { cx.top.leave(); }

    S -> "if" { B.true = cx.new_label(); B.false = S1.next = S.next; }
         "(" B:Test ")" { cx.label(B.true); }
         S1 {}

    S -> "if" { B.true = cx.new_label(); B.false = cx.new_label(); S1.next = S2.next = S.next; }
         "(" B:Test ")" { cx.label(B.true); }
         S1 { cx.emit(Op::Goto(S.next)); }
         "else" { cx.label(B.false); }
         S2 {}

    S -> "while" {
             let begin: Label = cx.new_label();
             B.true = cx.new_label();
             B.false = S.next;
             S1.next = begin;
             cx.label(begin);
         }
         "(" B:Test ")" { cx.label(B.true); }
         S1 { cx.at(S.span).emit(Op::Goto(begin)); }

    S -> "do" { let begin: Label = cx.new_label(); S1.next = cx.new_label(); cx.label(begin); }
         S1 { cx.label(S1.next); }
         "while" "(" B:Test ")" ";" { B.true = begin; B.false = S.next; }

    S -> "repeat" { let begin: Label = cx.new_label(); S1.next = cx.new_label(); cx.label(begin); }
         S1 { cx.label(S1.next); }
         "until" "(" B:Test ")" ";" { B.true = S.next; B.false = begin; }

    // The step is written before the body and runs after it, so its code is moved.
    S -> "for" "(" { cx.top.enter(ScopeKind::For, S.span); }
         Start {
             let begin: Label = cx.new_label();
             let body: Label = cx.new_label();
             S1.next = cx.new_label();
             cx.label(begin);
         }
         B:Test? ";" { let mark: Mark = cx.out.mark(); }
         E? ")" { let stepping: Vec<Instr> = cx.out.cut(mark); cx.label(body); }
         S1 {
             B.true = body;
             B.false = S.next;
             cx.label(S1.next);
             cx.out.paste(stepping);
             cx.at(S.span).emit(Op::Goto(begin));
             cx.top.leave();
         }
}
