#![deny(warnings)]

use sdd_runtime::sdd;

sdd! {
    grammar undecided;
    #[default(0)] inh i, j: u8 for Y;
    #[default(0)] syn s, t: u8 for Y;
    S -> Y { Y.i = Y.t; Y.j = Y.s; }
       | Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y {}
    Y -> "y" { Y.s = Y.i; }
       | "z" { Y.t = Y.j; }
}

fn main() {}
