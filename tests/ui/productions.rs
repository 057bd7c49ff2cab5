use sdd_runtime::sdd;

sdd! {
    grammar written_twice;
    P -> "x" {} | "x" {}
}

sdd! {
    grammar name_taken;
    P::One -> "x" {}
    P::One -> "y" {}
}

sdd! {
    #[no_parser] grammar which_one;
    E::Add -> E1 E2 {}
    E::Mul -> E1 E2 {}
    E -> E1 E2 {} | "x" {}
}

sdd! {
    grammar barren;
    P -> A {} | L {}
    A -> "a" B {}
    B -> "b" A {}
    L -> L1 "x" {}
}

fn main() {}
