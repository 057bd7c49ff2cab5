#[path = "parts/sizes.rs"]
mod sizes;

sdd_runtime::sdd! {
    grammar nest;
    with sizes::sizes;
    N -> "(" N1 ")" {} | "x" {}
}

fn main() {
    let _: usize = nest::run("x").unwrap().size;
}
