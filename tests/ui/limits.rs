use sdd_runtime::sdd;

// The smallest input with the cycle has 2^8 tokens.
sdd! {
    grammar long_witness;
    syn a: u8 for P;
    P -> A { P.a = P.a + 1; }
    A -> B B B B {}
    B -> C C C C {}
    C -> D D D D {}
    D -> "x" "x" "x" "x" {}
}

sdd! {
    #[s_attributed]
    aspect marked;
    P -> "x" {}
}

sdd! {
    grammar host;
    with marked;
}

fn main() {}
