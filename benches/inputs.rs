//! The calculator, and random text for it.

use fastrand::Rng;
use sdd_runtime::sdd;

sdd! {
    #[s_attributed]
    pub grammar calc;

    skip r"[ \n]+";
    token num: i64 = "[0-9]+";

    syn val: i64 for E, T, F;

    E -> E1 "+" T   { E.val = E1.val.wrapping_add(T.val); }
       | T          { E.val = T.val; }
    T -> T1 "*" F   { T.val = T1.val.wrapping_mul(F.val); }
       | F          { T.val = F.val; }
    F -> "(" E ")"  { F.val = E.val; }
       | num        { F.val = num.val; }
}

fn operand(text: &mut String, rng: &mut Rng, depth: u32) {
    if depth == 0 || rng.u8(..4) > 0 {
        return text.push_str(&rng.u32(..1000).to_string());
    }
    text.push('(');
    operand(text, rng, depth - 1);
    for _ in 0..rng.u8(1..4) {
        text.push_str(if rng.bool() { " + " } else { " * " });
        operand(text, rng, depth - 1);
    }
    text.push(')');
}

pub fn arithmetic(bytes: usize) -> String {
    let (mut text, mut rng) = (String::from("1"), Rng::with_seed(1));
    while text.len() < bytes {
        text.push_str(if rng.bool() { " + " } else { " * " });
        operand(&mut text, &mut rng, 8);
    }
    text
}
