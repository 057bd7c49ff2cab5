sdd_runtime::sdd! {
    pub aspect sizes;
    syn size: usize for N;
    N -> "(" N1 ")" { N.size = N1.sise + 2; }
       | "x"        { N.size = "one"; }
       | "y"        {}
}
