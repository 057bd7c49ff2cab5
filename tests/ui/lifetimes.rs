use sdd_runtime::sdd;

sdd! {
    grammar undeclared;
    syn name: &'a str for P;
    P -> "x" { P.name = "x"; }
}

sdd! {
    grammar generic<T>;
    P -> "x" {}
}

sdd! {
    grammar twice<'a, 'a>;
    P -> "x" {}
}

sdd! {
    aspect own<'a>;
    P -> "y" {}
}

sdd! {
    grammar with_aspect;
    with own;
    P -> "x" {}
}

sdd! {
    grammar in_token<'a>;
    token word: &'a str = "[a-z]+" => |text| text;
    P -> word {}
}

sdd! {
    grammar too_short<'a>;
    token word = "[a-z]+";
    syn name: &'a str for P;
    P -> word { P.name = word.lexeme; }
}

fn main() {}
