use sdd_runtime::sdd;

sdd! {
    grammar arrows;
    syn size: u8 for P;
    syn width: u8 for X;
    syn name: String for X;
    syn plus(more: u8): u8 for X;
    collection sizes: Vec<u8> for X;
    P -> "1" X  { P.size = X.ref->name; }
       | "2" X  { P.size = X.width->width; }
       | "3" X  { P.size = X->size; }
       | "4" X  { P.size = X->plus("one"); }
       | "5" X  { P.size = X.plus(1, 2); }
       | "6" X  { P.size = X->name.length(); }
       | "7" X* { P.size = X->width; }
       | "8" X  { P.size = [X.name].map(|name| name->width)[0]; }
       | "9" X  { P.size = pair!(X.name->width; 1); }
       | "a" X  { P.size = 0; X.width->sizes += 1; }
       | "b" X  { P.size = 0; X.ref->sizes += "one"; }
       | "c" X  { P.size = Default::default()->width; }
       | "d" X  { P.size = missing->width; }
    X -> "x" { X.width = 1; X.name = String::new(); X.plus(more) = more; }
}

#[macro_export]
macro_rules! pair {
    ($left:expr; $right:expr) => {
        $left + $right
    };
}

fn main() {}
