use sdd_runtime::sdd;

sdd! {
    grammar sugar;
    inh depth: u8 for E;
    syn val: u8 for P, E;
    P -> E { E.depth = 0; P.val = E.val; }
    E::X -> "x" { E.val = E.depth; }
    E -> "1"    { forward = 1; }
       | "2"    { forward = |b| b.e_x(); forward = |b| b.e_x(); }
       | "3" E1 { tree E1: E = |b| b.e_x(); E.val = 1; }
       | "4"    { tree W: Expr = |b| b.e_x(); E.val = W.val; }
       | "5"    { tree W: E = |b| b.e_x(); E.val = W.val; }
       | "6"    { tree W: E = |b| b.e_x(); W.depth = 1; W.val = 2; E.val = 1; }
       | "7"    { forward = |b| b.p_1(b.e_x()); }
       | "8" E1 { forward = |b| b.e_x(); }
}

sdd! {
    grammar chosen_by_child;
    inh depth: u8 for E;
    syn val: u8 for P, E;
    P -> E { E.depth = 0; P.val = E.val; }
    E::X -> "x" { E.val = E.depth; }
    E -> "?" E1 { forward = |b| if E1.val > 0 { b.place(E1.ref) } else { b.e_x() }; }
}

fn main() {}
