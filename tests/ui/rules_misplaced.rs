use sdd_runtime::sdd;

sdd! {
    grammar doubled;
    syn val: i64 for E;
    E -> "1" { E.val = 1; E.val = 2; }
}

sdd! {
    grammar wrong_sides;
    inh env: u8 for E;
    syn val: u8 for P, E;
    P -> E   { E.env = 0; E.val = 1; P.val = E.val; }
    E -> "x" { E.env = 1; E.val = E.env; }
}

sdd! {
    grammar from_the_input;
    token num: i64 = "[0-9]+";
    P -> num { num.val = 1; }
}

sdd! {
    grammar nested;
    syn val: i64 for E;
    E -> "1" { if true { E.val = 1; } else { E.val = 2; } }
}

sdd! {
    grammar added;
    syn val: i64 for E;
    #[fold(0, |a, b| a + b)] syn sum: i64 for E;
    E -> "1" { E.val += 1; }
       | "2" { E.val = 2; E.sum = 1; E.sum += 2; }
}

sdd! {
    grammar no_error_type;
    token id = "[a-z]+";
    syn val: i64 for E;
    E -> id { E.val = id.lexeme.parse()?; }
}

sdd! {
    grammar changed;
    syn items: Vec<u8> for L;
    L -> L1 "x" { L1.items.push(1); L.items = L1.items; } | { L.items = Vec::new(); }
}

fn main() {}
