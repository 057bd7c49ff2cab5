//! Declarations (figure 7.12). A declaration synthesizes a new symbol table, which only the
//! statement after it inherits. Arrays live on a heap that grows upwards from `HP`.

sdd_runtime::sdd! {
    pub aspect declarations;

    syn vtable1: Vtable<'src> for Decl;
    syn code: Code<Instr<'src>> for Decl;
    syn size: u32 for Dim;

    Stat -> Decl ";" Stat1 { Stat1.vtable = Decl.vtable1; Stat.code = code![Decl.code, Stat1.code]; }

    Decl -> "int" id {
              Decl.vtable1 = Decl.vtable.bind(id.lexeme, Binding::Scalar(cx.new_var()));
              Decl.code = code![];
          }
          | "int" id Dim+ {
              let base: Var = cx.new_var();
              let bytes: u32 = Dim.size.iter().copied().try_fold(4, u32::checked_mul)
                  .ok_or("this array is too large")?;
              let dims: Dims = Dim.size.into_iter().collect();
              Decl.vtable1 = Decl.vtable.bind(id.lexeme, Binding::Array(Array { base, dims }));
              Decl.code = code![Assign(base, Id(Var::Hp)), Binop(Var::Hp, Var::Hp, "+", Num(bytes))];
          }

    Dim -> "[" num "]" { Dim.size = num.val; }
}
