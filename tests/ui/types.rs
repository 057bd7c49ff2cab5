use sdd_runtime::sdd;

struct Unique;

// A message that quoted the standard library would depend on whether its source is installed.
struct Log;

impl Log {
    fn push(&mut self, _: u8) {}
}

sdd! {
    grammar mismatches;
    context cx: Log;
    token num: i64 = "[0-9]+";
    syn val: i64 for E;
    syn text: String for T;
    E -> T         { E.val = T.text; }
       | "#" num   { E.val = num.lexeme.length(); }
       | "!" num   { E.val = 0; cx.push(num.val); }
       | "?" T     { E.val = missing(T.text); }
    T -> "t"       { T.text = "t"; }
}

sdd! {
    grammar bounds;
    token a: Unique = "a";
    token b: u8 = "b" => |text| text.len();
    #[fold(0, |a, b| a > b)] syn sum: u8 for P;
    syn code: sdd_runtime::Code<u8> for P;
    P -> a b { P.code = sdd_runtime::code![b.val, "text"]; drop(a.val); }
}

fn main() {}
