use sdd_runtime::sdd;

sdd! {
    grammar undefined;
    #[copy] inh depth: u32;
    #[fold(0, |a, b| a + b)] syn sum: u32;
    P -> Header Body { Body.depth = 1; }
    Header -> "h" Name {}
    Body -> "b" Name {}
    Name -> "x" { Name.sum = Name.depth; }
}

sdd! {
    grammar unlisted;
    syn size: u32;
    P -> "x" {}
}

sdd! {
    grammar misnamed;
    syn size: u32 for P;
    P::While -> "x" {}
    P::Whilst { P.size = 1; }
}

sdd! {
    aspect refining;
    inh place: usize for Q;
    P::One { refine P.size = refined + 1; Q.place = 1; }
    P::Two { P.size = 2; refine P.size = 3; Q.place = 2; }
    P::Three { P.size = Q.index as u32; Q.place = 3; }
}

sdd! {
    grammar refined;
    with refining;
    syn size: u32 for P;
    P::One -> "1" Q {}
    P::Two -> "2" Q {}
    P::Three -> "3" Q* {}
    Q -> "q" {}
}

sdd! {
    grammar unparsed;
    P -> "p" Q {}
    #[no_parser]
    Q -> "q" {}
}

sdd! {
    grammar spelt;
    #[fold(Vec::new(), |a, b| [a, b].concat())] syn errors: Vec<String> for P;
    #[default(Vec::new())] syn errors: Vec<std::string::String> for S;
    P -> S* {}
    S -> "s" {}
}

sdd! {
    grammar folder;
    #[no_parser] Folder -> File* {}
    File -> "f" {}
}

fn main() {}
