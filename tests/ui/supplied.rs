use sdd_runtime::sdd;

enum Tok {
    Plus,
    Num(i64),
}

sdd! {
    grammar unmapped;
    tokens Tok { "+" = Tok::Plus; }
    token id;
    P -> id "+" "-" {}
}

sdd! {
    grammar with_regex;
    tokens Tok { "+" = Tok::Plus; }
    skip " +";
    P -> "+" {}
}

sdd! {
    grammar malformed;
    tokens Tok { "+" => Tok::Plus; }
    P -> "+" {}
}

sdd! {
    grammar mistyped;
    tokens Tok { num: u8 = Tok::Num(n) => n; }
    P -> num {}
}

fn main() {
    let _ = mistyped::run("", [Tok::Plus]);
}
