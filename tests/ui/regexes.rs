use sdd_runtime::sdd;

sdd! {
    grammar regexes;
    skip r"\s*";
    skip r"/\*.*?\*/";
    token open = "[a-z]+(";
    token first = "^#";
    token never = "[a&&b]";
    P -> open first never {}
}

sdd! {
    grammar overlaps;
    token name = "[a-z]+";
    token word = "[a-z][a-z]*";
    token hex = "[0-9A-F]+";
    token constant = "[A-Z]+";
    P -> name word hex constant {}
}

sdd! {
    grammar exponential;
    token tail = "[ab]*a[ab]{30}";
    P -> tail {}
}

fn main() {}
