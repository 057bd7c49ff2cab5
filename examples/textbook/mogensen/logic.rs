//! Sequential logical operators, values as conditions and conditions as values (figure 7.8).
//!
//! The book's grammar is abstract: with both `Exp -> Cond` and `Cond -> Exp`, every text would have
//! endless readings. So a condition that serves as a value is written in brackets: `x := [y < z]`.

sdd_runtime::sdd! {
    pub aspect logic;

    left "||";
    left "&&";
    right "!";
    // Where both readings fit, `true` is a condition and `(x)` an expression.
    nonassoc VALUE;
    nonassoc CONDITION;
    nonassoc ")";

    Exp -> #[prec(VALUE)] "true"  { Exp.code = code![Assign(Exp.place, Num(1))]; }
         | #[prec(VALUE)] "false" { Exp.code = code![Assign(Exp.place, Num(0))]; }
         | "[" Cond "]" {
             Cond.true = cx.new_label();
             Cond.false = cx.new_label();
             // As printed, the place is cleared first, so the condition in `x := [x < y]` sees 0.
             Exp.code = code![
                 Assign(Exp.place, Num(0)), Cond.code,
                 Mark(Cond.true), Assign(Exp.place, Num(1)),
                 Mark(Cond.false),
             ];
         }

    Cond -> #[prec(CONDITION)] "true"  { Cond.code = code![Goto(Cond.true)]; }
          | #[prec(CONDITION)] "false" { Cond.code = code![Goto(Cond.false)]; }
          | "!" Cond1     { Cond1.true = Cond.false; Cond1.false = Cond.true; Cond.code = Cond1.code; }
          | "(" Cond1 ")" { Cond1.true = Cond.true; Cond1.false = Cond.false; Cond.code = Cond1.code; }
          | Cond1 "&&" Cond2 {
              Cond1.true = cx.new_label();
              Cond2.true = Cond.true;
              Cond1.false = Cond2.false = Cond.false;
              Cond.code = code![Cond1.code, Mark(Cond1.true), Cond2.code];
          }
          | Cond1 "||" Cond2 {
              Cond1.true = Cond2.true = Cond.true;
              Cond1.false = cx.new_label();
              Cond2.false = Cond.false;
              Cond.code = code![Cond1.code, Mark(Cond1.false), Cond2.code];
          }
          | #[prec(CONDITION)] Exp {
              Exp.place = cx.new_var();
              Cond.code = code![Exp.code, If(Exp.place, "!=", Num(0), Cond.true, Cond.false)];
          }
}
