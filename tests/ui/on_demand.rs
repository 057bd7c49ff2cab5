use sdd_runtime::sdd;

sdd! {
    grammar with_context;
    context count: u32;
    syn this: Ref<P> for P;
    P -> "x" { P.this = P.ref; }
}

sdd! {
    grammar with_action;
    #[circular(0)] syn n: u8 for P;
    P -> "x" { P.n = P.n; println!("here"); }
}

sdd! {
    #[l_attributed]
    grammar demanded;
    syn a, b: u8 for P;
    P -> "x" { P.a = P.ref->b; P.b = 1; }
}

sdd! {
    grammar still_circular;
    #[circular(0)] syn fine: u8 for P;
    syn a, b: u8 for P;
    P -> "x" { P.a = P.b + P.fine; P.b = P.a; P.fine = P.a; }
}

sdd! {
    grammar references;
    syn size: u8 for P;
    syn first: Option<Ref<X>> for P;
    syn width: u8 for X;
    syn ref: u8 for X;
    P -> "1" X  { P.size = X.ref->widht; P.first = None; }
       | "2" X  { P.size = X.ref->size; P.first = P.ref.into_iter().next(); }
       | "3" X? { P.size = X.width->width; P.first = X.ref; }
       | "4" X  { P.size = { X.ref->width = 1; 1 }; P.first = None; }
    X -> "x" { X.width = 1; }
}

sdd! {
    grammar plain_with_effects;
    P -> "x" { println!("here"); }
}

fn main() {
    plain_with_effects::parse("x").unwrap().document();
}
