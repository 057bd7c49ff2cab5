//! Arrays in one and many dimensions (figures 7.9 and 7.11), in row-major order. `Calc` is the
//! book's `CalcIndex`: it counts elements by Horner's rule, and `Index` makes that an address.

sdd_runtime::sdd! {
    pub aspect arrays;

    syn code: Code<Instr<'src>> for Index, Calc;
    syn address: Var for Index;
    syn t, base: Var for Calc;
    syn dims: Dims for Calc;

    Exp -> Index { Exp.code = code![Index.code, Load(Exp.place, Index.address)]; }

    Stat -> Index ":=" Exp {
        Exp.place = cx.new_var();
        Stat.code = code![Index.code, Exp.code, Store(Index.address, Exp.place)];
    }

    Index -> Calc {
        if !Calc.dims.is_empty() { return Err("there are too few subscripts"); }
        let t: Var = Calc.t;
        Index.address = t;
        Index.code = code![Calc.code, Binop(t, t, "*", Num(4)), Binop(t, t, "+", Id(Calc.base))];
    }

    Calc -> id "[" Exp "]" {
              let array: Array = Calc.vtable.array(id.lexeme)?;
              Calc.base = array.base;
              Calc.dims = array.dims.drop_first().unwrap_or_default();
              Calc.t = Exp.place = cx.new_var();
              Calc.code = Exp.code;
          }
          | Calc1 "[" Exp "]" {
              let dim: u32 = *Calc1.dims.first().ok_or("there are too many subscripts")?;
              let t: Var = Calc1.t;
              Exp.place = cx.new_var();
              Calc.t = t;
              Calc.base = Calc1.base;
              Calc.dims = Calc1.dims.drop_first().unwrap_or_default();
              Calc.code = code![
                  Calc1.code, Exp.code,
                  Binop(t, t, "*", Num(dim)), Binop(t, t, "+", Id(Exp.place)),
              ];
          }
}
