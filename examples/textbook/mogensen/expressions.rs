//! Expressions and calls (figure 7.3). A parent makes the places of its operands before it visits
//! any of them, so those rules stand before the symbols.

sdd_runtime::sdd! {
    pub aspect expressions;

    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";
    token binop = "|" | "&" | "+" | "-" | "*" | "/";

    left "|";
    left "&";
    left "+" "-";
    left "*" "/";
    right UNOP;

    inh place: Var for Exp;
    syn code: Code<Instr<'src>> for Exp, Exps;
    syn args: Code<Var> for Exps;

    Exp -> num { Exp.code = code![Assign(Exp.place, Num(num.val))]; }
         | id  { Exp.code = code![Assign(Exp.place, Id(Exp.vtable.scalar(id.lexeme)?))]; }
         | #[prec(UNOP)] "-" Exp1 {
             Exp1.place = cx.new_var();
             Exp.code = code![Exp1.code, Unop(Exp.place, "-", Exp1.place)];
         }
         | { Exp1.place = cx.new_var(); Exp2.place = cx.new_var(); } Exp1 binop Exp2 {
             Exp.code = code![
                 Exp1.code, Exp2.code,
                 Binop(Exp.place, Exp1.place, binop.lexeme, Id(Exp2.place)),
             ];
         }
         | id "(" Exps ")" {
             let fname: Function<'src> = Exp.ftable.lookup(id.lexeme)?;
             Exp.code = code![Exps.code, Call(Exp.place, fname, Exps.args)];
         }
         | "(" Exp1 ")" { Exp1.place = Exp.place; Exp.code = Exp1.code; }

    Exps -> Exp { Exp.place = cx.new_var(); Exps.code = Exp.code; Exps.args = code![Exp.place]; }
          | Exp "," Exps1 {
              Exp.place = cx.new_var();
              Exps.code = code![Exp.code, Exps1.code];
              Exps.args = code![Exp.place, Exps1.args];
          }
}
