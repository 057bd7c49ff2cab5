use sdd_runtime::sdd;

sdd! {
    grammar locals;
    syn val: i64 for E;
    E -> "1" { let one = 1; E.val = one; }
       | "2" { let mut two: i64 = 2; E.val = two; }
       | "3" { let (a, b): (i64, i64) = (1, 2); E.val = a + b; }
       | "4" { let four: i64 = 2; let four: i64 = 4; E.val = four; }
       | "5" { fn five() -> i64 { 5 } E.val = 5; }
}

fn main() {}
