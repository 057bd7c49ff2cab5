//! Statements and simple conditions (figures 7.5 and 7.6). `break` follows the book's sketch: each
//! loop hands its exit down as one more inherited attribute.

sdd_runtime::sdd! {
    pub aspect statements;

    token relop = "=" | "!=" | "<" | ">" | "<=" | ">=";

    right ";";
    nonassoc "then" "do";
    nonassoc "else";

    #[copy] #[default(None)] inh exit: Option<Label> for Stat;
    inh true, false: Label for Cond;
    syn code: Code<Instr<'src>> for Stat, Cond;

    Stat -> Stat1 ";" Stat2 { Stat.code = code![Stat1.code, Stat2.code]; }
          | "{" Stat1 "}"   { Stat.code = Stat1.code; }
          | id ":=" Exp     { Exp.place = Stat.vtable.scalar(id.lexeme)?; Stat.code = Exp.code; }
          | "if" Cond "then" Stat1 {
              Cond.true = cx.new_label();
              Cond.false = cx.new_label();
              Stat.code = code![Cond.code, Mark(Cond.true), Stat1.code, Mark(Cond.false)];
          }
          | "if" { Cond.true = cx.new_label(); Cond.false = cx.new_label(); let end: Label = cx.new_label(); }
            Cond "then" Stat1 "else" Stat2 {
              Stat.code = code![
                  Cond.code, Mark(Cond.true), Stat1.code, Goto(end),
                  Mark(Cond.false), Stat2.code, Mark(end),
              ];
          }
          | "while" Cond "do" Stat1 {
              let begin: Label = cx.new_label();
              Cond.true = cx.new_label();
              Cond.false = cx.new_label();
              Stat1.exit = Some(Cond.false);
              Stat.code = code![
                  Mark(begin), Cond.code,
                  Mark(Cond.true), Stat1.code, Goto(begin),
                  Mark(Cond.false),
              ];
          }
          | "repeat" Stat1 "until" Cond {
              let begin: Label = cx.new_label();
              let end: Label = cx.new_label();
              Stat1.exit = Some(end);
              Cond.true = end;
              Cond.false = begin;
              Stat.code = code![Mark(begin), Stat1.code, Cond.code, Mark(end)];
          }
          | "break" { Stat.code = code![Goto(Stat.exit.ok_or("`break` is outside a loop")?)]; }

    Cond -> { Exp1.place = cx.new_var(); Exp2.place = cx.new_var(); } Exp1 relop Exp2 {
        Cond.code = code![
            Exp1.code, Exp2.code,
            If(Exp1.place, relop.lexeme, Id(Exp2.place), Cond.true, Cond.false),
        ];
    }
}
