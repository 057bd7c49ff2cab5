use sdd_runtime::sdd;

sdd! {
    grammar one_missing;
    syn val: i64 for E, T;
    E -> E1 "+" T { E.val = E1.val + T.val; }
       | T        {}
    T -> "1"      { T.val = 1; }
}

sdd! {
    grammar inherited_missing;
    inh true, false: u32 for B;
    syn sum: u32 for P, B;
    P -> B      { B.true = 1; B.false = 2; P.sum = B.sum; }
    B -> "!" B1 { B.sum = B1.sum; }
       | "b"    { B.sum = B.true + B.false; }
}

sdd! {
    grammar never_defined;
    syn size: u32 for P;
    P -> "a" {} | "b" {} | "c" {}
}

sdd! {
    grammar copy_cannot;
    #[copy] syn ty: u8 for E, T;
    #[copy] inh env: u8 for T;
    E -> T1 "+" T2 { T1.env = T2.env = 0; }
       | "[" T* "]" { T.env = 0; }
       | "e" {}
       | "t" T {}
    T -> "x" { T.ty = T.env; }
}

sdd! {
    grammar chain_never_starts;
    chain offset: u32 for D;
    P -> D* {}
    D -> "d" { D.offset_out = D.offset_in + 4; }
}

fn main() {
    let _: i64 = one_missing::run("1").unwrap().val + one_missing::parse("1").unwrap().eval().unwrap().val;
}
