use sdd_runtime::sdd;

sdd! {
    #[s_attributed] grammar not_s;
    inh depth: u8 for N;
    syn val: u8 for P, N;
    P -> N { N.depth = 0; P.val = N.val; }
    N -> "x" { N.val = N.depth; }
}

sdd! {
    #[l_attributed] grammar not_l;
    token num: u8 = "[0-9]";
    inh i: u8 for X;
    syn s: u8 for P, X;
    P -> X1 "," X2 { let later: u8 = X2.s; X1.i = later; X2.i = 0; P.s = X1.s; }
       | X num     { X.i = num.val; P.s = X.s; }
       | X "!"     { X.i = P.s; P.s = 1; }
    X -> "x" { X.s = X.i; }
}

sdd! {
    #[one_pass] grammar two_passes;
    inh i: u8 for X;
    syn s, t: u8 for X;
    P -> X { X.i = X.s; drop(X.t); }
    X -> "x" { X.s = 1; X.t = X.i; }
}

sdd! {
    #[strongly_non_circular] grammar not_strong;
    inh i1, i2: i32 for X;
    syn s1, s2: i32 for X;
    S -> X   { X.i1 = X.s2; X.i2 = X.s1; }
    X -> "a" { X.s1 = X.i1; X.s2 = 1; }
       | "b" { X.s1 = 2; X.s2 = X.i2; }
}

fn main() {
    const _: () = assert!(not_s::PROPERTIES.s_attributed);
}
