use sdd_runtime::sdd;

sdd! {
    grammar operators;
    token num = "[0-9]+";
    E -> E1 "+" E2 {} | E1 "*" E2 {} | "-" E1 {} | num {}
}

sdd! {
    grammar one_level_missing;
    token num = "[0-9]+";
    left "+";
    E -> E1 "+" E2 {} | E1 "!" {} | num {}
}

sdd! {
    grammar no_operator;
    left "x";
    E -> E1 E2 {} | "x" {}
}

sdd! {
    grammar dangling_else;
    P -> "{" S* "}" {}
    S -> "if" "b" S1 {} | "if" "b" S1 "else" S2 {} | "s" {}
}

sdd! {
    grammar two_reductions;
    token id = "[a-z]+";
    S -> Type ";" {} | Variable ";" {}
    Type -> id {}
    Variable -> id {}
}

sdd! {
    grammar needs_two_tokens;
    S -> A "x" "y" {} | B "x" "z" {}
    A -> "a" {}
    B -> "a" {}
}

sdd! {
    grammar endless;
    left "y";
    left HIGH;
    S -> A S1 "x" {} | "y" {}
    A -> #[prec(HIGH)] {}
}

sdd! {
    grammar too_long_to_show;
    S -> Long E {}
    Long -> Ten Ten Ten Ten Ten Ten Ten {}
    Ten -> "0" "1" "2" "3" "4" "5" "6" "7" "8" "9" {}
    E -> E1 "+" E2 {} | "x" {}
}

sdd! {
    grammar many_causes;
    S -> A {} | B {} | C {} | D {} | E {} | F {}
    A -> A1 "a" A2 {} | "1" {}
    B -> B1 "b" B2 {} | "2" {}
    C -> C1 "c" C2 {} | "3" {}
    D -> D1 "d" D2 {} | "4" {}
    E -> E1 "e" E2 {} | "5" {}
    F -> F1 "f" F2 {} | "6" {}
}

fn main() {}
