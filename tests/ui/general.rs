use sdd_runtime::sdd;

sdd! {
    grammar overridden;
    syn size, depth: u32 for P;
    P::* { P.size = "none"; P.depth = P.sise; }
    P -> "a" { P.size = 1; P.depth = 1; }
       | "b" { P.size = 2; P.depth = 2; }
}

sdd! {
    grammar once;
    syn size, depth, width: u32 for P, Q;
    inh place: u32 for R;
    P::* { P.size = Q.size; P.depth = 1; P.depth = 2; tree T: R = |b| b.r_only(); }
    P::* { P.width = true; }
    Q::* { Q.size = 0; Q.depth = 0; refine Q.width = 1; }
    P -> "a" Q {} | "b" Q {} | "c" {}
    Q -> "d" {} | "e" {}
    R::Only -> "r" {}
}

sdd! {
    grammar circular;
    syn size, depth: u32 for P;
    P::* { P.size = P.depth; P.depth = P.size; }
    P -> "a" {} | "b" {}
}

sdd! {
    grammar circular_locals;
    syn size: u32 for P;
    P::* { let a: u32 = b; let b: u32 = a; P.size = a; }
    P -> "a" {} | "b" {}
}

sdd! {
    aspect replacing;
    P::* { refine P.size = 'x'; }
    P::Only { refine P.size = 2; }
}

sdd! {
    grammar replaced;
    with replacing;
    syn size: u32 for P;
    P::Only -> "a" { P.size = 1.5; }
}

fn main() {}
