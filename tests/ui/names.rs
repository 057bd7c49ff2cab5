use sdd_runtime::sdd;

sdd! {
    grammar unknown_symbols;
    syn val: i64 for Expr, Term;
    Expr -> Expr1 "+" Trem { Expr.val = Expr1.val + Trem.val; }
          | number         { Expr.val = number.val; }
          | "-" number     { Expr.val = -number.val; }
    Term -> "1"            { Term.val = 1; }
}

sdd! {
    grammar unknown_attributes;
    token id = "[a-z]+";
    syn value: i64 for E;
    E -> "(" E1 ")" { E.value = E1.valeu.abs(); }
       | "-" E1     { E.vale = -E1.value; }
       | "?" E1     { E.value = E1.width; }
       | T          { E.value = T.value; }
       | id         { E.value = id.val; }
       | "#" id     { E.value = id.name; }
    T -> "1"        { T.value = 1; }
}

sdd! {
    grammar occurrences;
    syn val: i64 for E, T;
    E -> E "+" T   { E.val = E.val + T.val; }
       | "-" T1    { E.val = -T.val; }
       | "(" E1 ")" { E.val = T.val; }
    T -> "1"       { T.val = 1; }
}

sdd! {
    grammar nothing;
    R -> "x" R1 {} | epsilon {}
}

fn main() {}
