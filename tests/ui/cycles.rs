use sdd_runtime::sdd;

sdd! {
    grammar crossed;
    syn val: i32 for S;
    inh i1, i2: i32 for X;
    syn s1, s2: i32 for X;
    S -> X   { X.i1 = X.s2; X.i2 = X.s1; S.val = X.s1 + X.s2; }
    X -> "a" { X.s1 = X.i1 + 10; X.s2 = 1; }
       | "b" { X.s1 = 2; X.s2 = X.i2 + 20; }
       | "c" { X.s1 = X.i1; X.s2 = X.i2; }
}

sdd! {
    grammar local;
    token id = "[a-z]+";
    syn size: usize for E;
    P -> "print" E ";" { drop(E.size); }
    E -> "(" E1 ")" { let inner: usize = E.size - 2; E.size = inner + E1.size; }
       | id { E.size = 1; }
}

sdd! {
    grammar along_a_list;
    chain offset: u32 for D;
    inh width: u32 for D;
    syn place: u32 for D;
    P -> D* { D.offset_in = 0; D.width = D.place.iter().sum(); }
    D -> "d" { D.offset_out = D.width; D.place = D.offset_in; }
}

fn main() {}
