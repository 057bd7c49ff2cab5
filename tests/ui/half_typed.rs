use sdd_runtime::sdd;

sdd! {
    grammar typing;
    syn text: String for E;
    E -> "(" E1 ")" { E.text = E1.text. ; }
       | "x"        { E.text = 1; }
}

fn main() {
    let _: String = typing::run("x").unwrap().text;
}
