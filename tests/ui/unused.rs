#![deny(dead_code)]

use sdd_runtime::sdd;

sdd! {
    grammar noisy;
    token id = "[a-z]+";
    #[allow(unused)] token num = "[0-9]+";
    syn size, depth: u8 for X;
    #[allow(dead_code)] syn quiet: u8 for X;
    P -> X { assert!(X.size > 0); }
    X -> "x" { X.size = X.depth = X.quiet = 1; }
    Island -> "y" {}
    #[allow(unused)] Reef -> "z" {}
}

sdd! {
    #[allow(unused)] grammar silenced;
    token id = "[a-z]+";
    P -> "x" {}
}

fn main() {}
