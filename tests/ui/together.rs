use sdd_runtime::sdd;

sdd! {
    #[l_attributed] grammar many;
    token num: i64 = "[0-9]*";
    syn val: i64 for P, E;
    inh base: i64 for E;
    P -> E1 "," E2 { E1.base = E2.val; E2.base = 10; P.val = E1.val; }
    E -> E1 "+" E2 { E1.base = E2.base = E.base; E.val = E1.val + E2.vla; }
       | num       { E.val = "one"; }
       | "?"       {}
}

sdd! {
    grammar open_list;
    syn n: u8 for P, ..;
    P -> "x" { P.n = 1; }
}

fn main() {}
