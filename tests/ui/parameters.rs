use sdd_runtime::sdd;

sdd! {
    grammar calls;
    syn val: u8 for P;
    syn at(row: u8, column: u8): u8 for X;
    P -> "1" X  { P.val = X.at; }
       | "2" X* { P.val = X.at(1, 2)[0]; }
       | "3" X  { P.val = X.at(1, "two"); }
       | "4"    { P.val(n) = 1; }
    X -> "a" { X.at = 1; }
       | "b" { X.at(row) = row; }
       | "c" { X.at(0, column) = column; }
}

#[derive(Clone)]
struct Opaque;

sdd! {
    grammar declared;
    syn scaled(by: f64): u8 for P;
    #[circular(Opaque)] syn opaque: Opaque for P;
    P -> "x" { P.scaled(_) = 1; P.opaque = Opaque; }
}

sdd! {
    grammar no_bottom;
    #[circular] syn val: u8 for P;
    P -> "x" { P.val = 1; }
}

sdd! {
    grammar undefined;
    #[copy] inh scaled(by: u8): u8;
    syn at(row: u8): u8 for X;
    P -> X {}
    X -> "a" { X.at(row) = X.scaled(row); } | "b" {}
}

fn main() {}
