//! The tokens and productions of Klein.

sdd_runtime::sdd! {
    pub aspect syntax;

    start P, Line;

    skip r"[\s\u{200B}\u{FEFF}]+";
    #[extend(comment)]
    skip r"\(\*";

    #[name("a name")]
    token id = "[A-Za-z][A-Za-z0-9_]*";
    #[name("a number")]
    token num = "[0-9]+";
    token truth = "true" | "false";
    token type_name = "integer" | "boolean";
    token op = "+" | "-" | "*" | "/";
    token rel = "<" | "=";

    nonassoc "else";
    left "<" "=";
    left "or" "+" "-";
    left "and" "*" "/";
    right "not";

    P -> Def+ {}
    Line -> E {}
    Def::Function -> "function" id "(" Formals? ")" ":" type_name Body {}
    Def::BadHead  -> "function" id error {}
    Def::Error    -> error {}
    Formals -> Formal % "," {}
    Formal -> id ":" type_name {}
    Body::Print  -> "print" "(" E ")" Body1 {}
    Body::Result -> E {}
    Body::Error  -> error {}

    // A `V` computes a value, and a `B` jumps.
    E::Value     -> V {}
    E::Condition -> B {}
    E::Group     -> "(" E1 ")" {}
    E::If        -> "if" E1 "then" E2 "else" E3 {}

    V::Binary -> E1 op E2 {}
    V::Minus  -> #[prec("not")] "-" E {}
    V::Call   -> id "(" Actuals? ")" {}
    V::Name   -> id {}
    V::Number -> num {}
    V::Truth  -> truth {}

    B::Or      -> E1 "or" E2 {}
    B::And     -> E1 "and" E2 {}
    B::Not     -> "not" E {}
    B::Compare -> E1 rel E2 {}

    Actuals -> E % "," {}
}
