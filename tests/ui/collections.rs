use sdd_runtime::sdd;

sdd! {
    grammar declared;
    collection count: usize for P;
    collection users: Vec<u8> for P;
    collection users: Vec<u16> for X;
    P -> X { P.ref->count += 1; }
    X -> "x" {}
}

sdd! {
    grammar contributed;
    collection users: Vec<u8> for P;
    syn size: u8 for P;
    P -> "1"   { P.size = 1; P.users = Vec::new(); }
       | "2"   { P.size = 1; P.ref->size += 1; }
       | "3" X { P.size = 1; X.ref->users += 1; }
       | "4"   { P.size = 1; P.ref->users += "one"; }
    X -> "x" {}
}

fn main() {}
