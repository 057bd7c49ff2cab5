//! A grammar in several parts.

use pretty_assertions::assert_eq;
use sdd_runtime::sdd;

use crate::agreed;

mod parts {
    use sdd_runtime::sdd;

    sdd! {
        pub aspect syntax;

        token num: i64 = "[0-9]+";
        left "+";

        E::Add -> E1 "+" E2 {}
        E -> num {}
    }

    sdd! {
        pub aspect values;
        with parts::syntax;

        syn val: i64 for E;

        E -> left:E "+" right:E { let sum: i64 = left.val + right.val; E.val = sum; }
           | num                { E.val = num.val; }
    }

    sdd! {
        /// Adds a production, with rules for another aspect's attribute.
        pub aspect negation;
        with self::parts::syntax;

        right "-";

        E -> "-" E1 { E.val = -E1.val; log.push(format!("-{}", E1.val)); }
        E::Add -> E1 { let sum: &str = "+"; log.push(format!("{sum}")); } "+" E2 {}
    }
}

sdd! {
    grammar small;
    with parts::values;
}

sdd! {
    grammar large;
    with parts::values, parts::negation;

    context log: Vec<String>;
}

#[test]
fn aspects_add_attributes_rules_and_productions() {
    assert_eq!(agreed!(small, "1+2+4").val, 7);
    assert!(small::run("-1").is_err());
    let (output, log) = agreed!(large, "-1+-2", Vec::new());
    assert_eq!((output.val, log.join(" ").as_str()), (-3, "-1 + -2"));
}

mod numbering {
    sdd_runtime::sdd! {
        pub aspect numbering;

        inh number: usize for X;

        P -> X { X.number = { log.push('n'); 1 }; }
        X -> "x" { log.push_str(&X.number.to_string()); }
    }
}

sdd! {
    grammar scoped;
    with numbering::numbering;

    context log: String;

    P -> { log.push('('); } X { log.push(')'); }
}

#[test]
fn an_aspect_does_not_move_anothers_effects() {
    assert_eq!(agreed!(scoped, "x", String::new()).1, "(n1)");
}
