use sdd_runtime::sdd;

sdd! {
    grammar inherited_start;
    inh depth: u8 for P;
    syn val: u8 for P;
    P -> "x" { P.val = P.depth; }
}

sdd! {
    grammar twice;
    context cx: u8;
    context other: u8;
    error u8;
    error u16;
    start P;
    start P;
    token id = "[a-z]+";
    token id = "[A-Z]+";
    left "+";
    right "+";
    syn val: u8 for P;
    syn val: u16 for P;
    syn span: u8 for P;
    P -> id "+" { P.val = 0; }
}

sdd! {
    grammar tokens_misused;
    start id;
    token id = "[a-z]+";
    token num = "[0-9]+" => str::len;
    token name;
    token Word = "[A-Z]+";
    syn val: u8 for id, Nothing;
    P -> id "" num name P1 % P {}
       | #[prec(UMINUS)] "-" {}
    Word -> {}
}

sdd! {
    grammar markers;
    #[cpy] syn a: u8 for P;
    #[name("x")] syn b: u8 for P;
    #[fold(0)] syn c: u8 for P;
    #[] syn d: u8 for P;
    P -> "x" {}
}

sdd! {
    grammar fold_and_copy;
    #[copy] #[fold(0, |a, b| a + b)] syn sum: u8 for P;
    P -> "x" {}
}

sdd! {
    grammar empty;
}

fn main() {}
