//! Grammars of any size.

/// An L-attributed language with so many productions, half of them statements and half
/// expressions. Each has a keyword of its own, so states, symbols and rules all grow.
pub fn language(productions: usize) -> String {
    let mut text = String::from(
        r#"grammar large;
        skip " +";
        token num: u64 = "[0-9]+";
        #[copy] inh scale: u64 for S, E;
        syn val: u64 for P, S, E;
        P -> S* { S.scale = 2; P.val = S.val.iter().sum(); }
        E -> num { E.val = num.val * E.scale; }
        "#,
    );
    for n in 1..productions / 2 {
        text += &format!("S -> \"s{n}\" E \";\" {{ S.val = E.val + {n}; }}\n");
        text += &format!("E -> \"e{n}\" \"(\" E1 \")\" {{ E1.scale = {n}; E.val = E1.val + E.scale; }}\n");
    }
    format!("sdd_runtime::sdd! {{\n{text}}}\n")
}
