//! The assignments and expressions that the figures on control flow take for granted (Dragon Book,
//! figure 6.19). An aspect lets several grammars share them.

sdd_runtime::sdd! {
    pub aspect operands;

    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";
    token op = "+" | "-" | "*" | "/";
    token rel = "<" | "<=" | "==" | "!=" | ">=" | ">";

    left "+" "-";
    left "*" "/";
    right NEGATE;

    syn addr: Addr<'src> for E;
    syn code: Code<Instr<'src>> for A, E;

    A -> id "=" E ";" { A.code = code![E.code, Assign(Name(id.lexeme), E.addr)]; }

    E -> E1 op E2 {
           E.addr = cx.new_temp();
           E.code = code![E1.code, E2.code, Binary(E.addr, E1.addr, op.lexeme, E2.addr)];
       }
       | #[prec(NEGATE)] "-" E1 { E.addr = cx.new_temp(); E.code = code![E1.code, Minus(E.addr, E1.addr)]; }
       | "(" E1 ")" { E.addr = E1.addr; E.code = E1.code; }
       | id         { E.addr = Name(id.lexeme); E.code = code![]; }
       | num        { E.addr = Const(num.val); E.code = code![]; }
}
