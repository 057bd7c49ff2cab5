//! Random PicoJava programs.

use fastrand::Rng;

/// Few names, used at random: much shadowing, many mistakes, and cycles of classes.
pub fn tangled(rng: &mut Rng, depth: u32) -> String {
    let name = |rng: &mut Rng| ["a", "b", "c", "d", "e"][rng.usize(..5)];
    let path = |rng: &mut Rng| (0..rng.usize(1..4)).map(|_| name(rng)).collect::<Vec<_>>().join(".");
    let stmt = |rng: &mut Rng| match rng.u32(if depth == 0 { 4..10 } else { 0..10 }) {
        0 => format!("class {} {{ {} }}", name(rng), tangled(rng, depth - 1)),
        1 | 2 => format!("class {} extends {} {{ {} }}", name(rng), name(rng), tangled(rng, depth - 1)),
        3 => format!("while ({}) {{ {} }}", path(rng), tangled(rng, depth - 1)),
        4 => format!("boolean {};", name(rng)),
        5 | 6 => format!("{} {};", name(rng), name(rng)),
        7 => format!("{} = true;", path(rng)),
        _ => format!("{} = {};", path(rng), path(rng)),
    };
    (0..rng.usize(..7)).map(|_| stmt(rng)).collect::<Vec<_>>().join(" ")
}

const FIELDS: usize = 4;

/// A correct program. Its classes stand in shallow hierarchies. Each has fields, and loops with locals
/// that use own and inherited fields, alone and through other objects.
pub fn realistic(rng: &mut Rng, classes: usize) -> String {
    let parents: Vec<_> = (0..classes).map(|c| (c % 8 != 0).then(|| rng.usize(c - c % 8..c))).collect();
    let links: Vec<[usize; FIELDS]> =
        (0..classes).map(|_| [(); FIELDS].map(|()| rng.usize(..classes))).collect();
    // A field of the class or of a superclass, as its owner and its number.
    let field = |rng: &mut Rng, mut class: usize| {
        while let Some(parent) = parents[class].filter(|_| rng.u32(..3) == 0) {
            class = parent;
        }
        (class, rng.usize(..FIELDS))
    };
    let flag = |rng: &mut Rng, mut class: usize| {
        let mut path = String::new();
        while rng.u32(..3) == 0 {
            let (owner, number) = field(rng, class);
            path += &format!("link{owner}_{number}.");
            class = links[owner][number];
        }
        let (owner, number) = field(rng, class);
        path + &format!("flag{owner}_{number}")
    };

    let mut text = String::new();
    for class in 0..classes {
        let extends = parents[class].map_or(String::new(), |parent| format!(" extends Class{parent}"));
        text += &format!("class Class{class}{extends} {{\n");
        for (number, link) in links[class].iter().enumerate() {
            text += &format!("  boolean flag{class}_{number};\n  Class{link} link{class}_{number};\n");
        }
        for _ in 0..3 {
            let other = rng.usize(..classes);
            text +=
                &format!("  while ({}) {{\n    boolean done;\n    Class{other} item;\n", flag(rng, class));
            for _ in 0..2 {
                text += &format!("    done = {};\n", flag(rng, class));
                text += &format!("    {} = item.{};\n", flag(rng, class), flag(rng, other));
            }
            text +=
                &format!("    while (done) {{ item.{} = done; done = false; }}\n  }}\n", flag(rng, other));
        }
        text += "}\n";
    }
    text
}
