//! Compiles random grammars of every class, and holds all evaluators to the interpreter.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

use super::analyses::{Class, class};
use super::interpreter::{Interpreter, sentence};
use super::random::Model;
use super::seeds::seeds;
use super::{checked, run_program};

const PRELUDE: &str = r#"
#![deny(warnings)]

/// Not `Copy`, so that a wrong move does not compile.
#[derive(Clone, Debug, PartialEq)]
struct V(u64);

#[derive(Debug, Default, PartialEq)]
struct Log(Vec<(u64, u64)>);

impl Log {
    fn note(&mut self, rule: u64, value: V) -> V {
        self.0.push((rule, value.0));
        value
    }
}

thread_local!(static MIXED: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

fn mix(seed: u64, values: &[u64]) -> u64 {
    MIXED.set(MIXED.get() + 1);
    values.iter().fold(seed, |sum, value| (sum ^ value).wrapping_mul(0x0100_0000_01b3).rotate_left(7))
}

trait Look {
    fn look(&self) -> u64;
}

impl Look for V {
    fn look(&self) -> u64 {
        self.0
    }
}

impl Look for Vec<V> {
    fn look(&self) -> u64 {
        mix(2, &self.iter().map(V::look).collect::<Vec<_>>())
    }
}

impl Look for Option<V> {
    fn look(&self) -> u64 {
        Vec::from_iter(self.clone()).look()
    }
}

fn look(value: &impl Look) -> u64 {
    value.look()
}

fn take(value: impl Look) -> u64 {
    value.look()
}

macro_rules! check {
    ($grammar:ident, [$($field:ident),*], $($cx:ident)?, $cases:expr) => {
        let cases: &[(&str, &[u64], &[(u64, u64)])] = $cases;
        for &(text, values, effects) in cases {
            let case = format!("{} on {text}", stringify!($grammar));
            #[allow(unused_mut)]
            let [mut first, mut second, mut third] = [(); 3].map(|()| Log::default());
            let tree = $grammar::parse(text).unwrap();
            let run = $grammar::run(text $(, { let $cx = &mut first; $cx })?).unwrap();
            assert_eq!([$(run.$field.0),*], values, "{case}");
            assert_eq!(tree.eval($({ let $cx = &mut second; $cx })?).unwrap(), run, "{case}");
            assert_eq!(tree.annotate($({ let $cx = &mut third; $cx })?).unwrap().output(), run, "{case}");
            assert!(first == second && first == third, "the effects differ in order: {case}");
            first.0.sort();
            assert_eq!(first.0, effects, "{case}");
        }
    };
}

macro_rules! check_on_demand {
    ($grammar:ident, [$($field:ident),*], $cases:expr) => {
        let cases: &[(&str, &[u64], &[(u64, u64)])] = $cases;
        for &(text, values, _) in cases {
            let (case, tree) = (format!("{} on {text}", stringify!($grammar)), $grammar::parse(text).unwrap());
            MIXED.set(0);
            let traced = (tree.annotate().unwrap().output(), MIXED.take());
            assert_eq!([$(traced.0.$field.0),*], values, "{case}");
            // A trace stores every value. The others store fewer, and still run no rule twice.
            assert_eq!((tree.eval().unwrap(), MIXED.take()), traced, "{case}");
            assert_eq!((tree.document().output().unwrap(), MIXED.take()), traced, "{case}");
        }
    };
}
"#;

#[test]
fn all_evaluators_agree_with_the_interpreter() {
    let (mut program, mut main, mut chosen) = (PRELUDE.to_owned(), String::new(), BTreeMap::new());
    let per_class = seeds(5).count();
    for seed in 0.. {
        if chosen.len() == 5 && chosen.values().all(|&count| count >= per_class) {
            break;
        }
        let (model, name) = (Model::random(seed), format!("seed_{seed}"));
        let model = if seed % 4 == 3 { model.with_general_rules(seed) } else { model };
        let notation = model.notation_with_general_rules(&name);
        let (checked, _) = checked(&notation);
        let class = class(&checked);
        // Plans with several visits have the most to go wrong.
        let quota = if class == Class::Strong { 2 * per_class } else { per_class };
        if class == Class::Circular || chosen.get(&class) == Some(&quota) {
            continue;
        }
        *chosen.entry(class).or_insert(0) += 1;

        let mut rng = Rng::with_seed(seed);
        let cases = (0..8).map(|depth| {
            let text = sentence(&model, &mut rng, 0, depth % 4).join(" ");
            let mut interpreter = Interpreter::new(&model, &text);
            let values = interpreter.run().unwrap();
            interpreter.effects.sort_unstable();
            format!("({text:?}, &{values:?}, &{:?})", interpreter.effects)
        });
        let (cases, context) =
            (cases.collect::<Vec<_>>().join(", "), if model.has_context() { "cx" } else { "" });
        writeln!(program, "sdd_runtime::sdd! {{\n{notation}}}").unwrap();
        writeln!(
            main,
            "(|| {{ check!({name}, [{}], {context}, &[{cases}]); }})();",
            model.attributes[0].join(", ")
        )
        .unwrap();
        if seed % 4 == 1 {
            let (grown, fields) = (format!("grown_{seed}"), model.attributes[0].join(", "));
            model
                .in_aspects(&grown)
                .iter()
                .for_each(|part| writeln!(program, "sdd_runtime::sdd! {{\n{part}}}").unwrap());
            writeln!(main, "(|| {{ check!({grown}, [{fields}], {context}, &[{cases}]); }})();").unwrap();
        } else if seed % 2 == 0 {
            let fields = model.attributes[0].join(", ");
            writeln!(
                program,
                "sdd_runtime::sdd! {{\n{}}}",
                model.notation_on_demand(&format!("lazy_{seed}"))
            )
            .unwrap();
            writeln!(main, "(|| {{ check_on_demand!(lazy_{seed}, [{fields}], &[{cases}]); }})();").unwrap();
        }
    }
    assert!(program.matches("::* {").count() > per_class && program.matches(".index as").count() > per_class);
    run_program(&format!("{program}\nfn main() {{\n{main}}}\n"));
}
