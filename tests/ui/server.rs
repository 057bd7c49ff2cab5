use sdd_runtime::sdd;

sdd! {
    grammar served;
    syn n: u8 for P;
    P::Only -> "x" {}
}

fn main() {
    let _ = sdd_runtime::lsp::Server::<served::Language>::new();
}
