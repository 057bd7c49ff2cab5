pub mod programs;
mod resolver;
mod syntax;

use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::examples::picojava::picojava::symbols::{Decl, Use};
use crate::examples::picojava::{SAMPLE, picojava, translate};

fn problems(text: &str) -> Vec<String> {
    let report = translate(text).unwrap();
    report.lines().filter(|line| line.contains("error")).map(|line| line.replace(" error:", "")).collect()
}

#[test]
fn the_sample() {
    assert_eq!(
        translate(SAMPLE).unwrap(),
        "1:1: Shape is used at 1:32, 2:22\n\
         1:15: visible is used at 2:37, 4:11\n\
         1:32: next is used at 2:48, 4:6, 5:13\n\
         2:1: Circle is used at 3:1\n\
         3:1: unit is used at 2:55, 4:1, 5:1, 5:8\n\
         6:1: Egg is used at 7:19\n\
         7:1: Hen is used at 6:19\n\
         5:8: error: this value does not fit the variable's type\n\
         6:7: error: the superclasses of this class form a cycle\n\
         7:7: error: the superclasses of this class form a cycle\n"
    );
}

#[test]
fn each_mistake_gives_one_message() {
    for (text, message) in [
        ("x.y.z = true;", "1:1: this name is not declared"),
        ("boolean b; b.b = true;", "1:14: this name is not declared"),
        ("class A {} A a; boolean b; a.b = b;", "1:30: this name is not declared"),
        ("boolean b; boolean b;", "1:12: this block already declares the name"),
        ("boolean b; b c; c.d = c;", "1:12: a class is required"),
        ("boolean b; class A extends b {}", "1:28: a class is required"),
        ("class A {} A = true;", "1:12: a variable is required"),
        ("class A extends A {} A a; a = a;", "1:7: the superclasses of this class form a cycle"),
        ("class A {} A a; while (a) {}", "1:24: a boolean is required"),
        ("class A {} A a; a = false;", "1:21: this value does not fit the variable's type"),
    ] {
        assert_eq!(problems(text), [message], "{text}");
    }
    assert!(translate("class {").unwrap_err().to_string().starts_with("1:7: expected a name"));
}

fn assert_binds_as_the_resolver(text: &str) {
    let document = picojava::parse(text).unwrap().document();
    let decl = |used| *document.at::<Use>(used).decl().unwrap();
    let uses = document.all::<Use>();
    let expected = resolver::resolve(&syntax::parse(text));
    let found: Vec<_> = uses.iter().map(|&u| decl(u).map(|d| document.at(d).span().range().start)).collect();
    assert_eq!(found, expected, "{text}");

    for declared in document.all::<Decl>() {
        let start = Some(document.at(declared).span().range().start);
        let users: Vec<_> =
            uses.iter().zip(&expected).filter(|(_, to)| **to == start).map(|(&u, _)| u).collect();
        assert_eq!(*document.at(declared).uses().unwrap(), users, "{text}");
    }
}

#[test]
fn tangled_programs_bind_as_the_resolver_binds_them() {
    let mut cyclic = 0;
    for seed in 0..300 {
        let text = programs::tangled(&mut Rng::with_seed(seed), 3);
        assert_binds_as_the_resolver(&text);
        cyclic += usize::from(problems(&text).iter().any(|problem| problem.contains("cycle")));
    }
    assert!(cyclic > 30, "only {cyclic} programs have a cycle");
}

#[test]
fn a_realistic_program_is_correct() {
    let text = programs::realistic(&mut Rng::with_seed(1), 24);
    assert_binds_as_the_resolver(&text);
    assert_eq!(problems(&text), [""; 0]);
}

#[test]
fn long_hierarchies_and_deep_nests() {
    const DEPTH: usize = 12_000;
    let line: String = (0..DEPTH).map(|n| format!("class C{n} extends C{} {{}}\n", n + 1)).collect();
    let ended = format!("{line}class C{DEPTH} {{ boolean b; }} C0 c; C{DEPTH} top; c.b = true; top = c;");
    assert_eq!(problems(&ended), [""; 0]);
    assert_eq!(problems(&format!("{line}class C{DEPTH} extends C0 {{}}")).len(), DEPTH + 1);
    assert_eq!(
        problems(&format!("boolean b;{}{}", "while (b) {\n".repeat(DEPTH), "}".repeat(DEPTH))),
        [""; 0]
    );
}
