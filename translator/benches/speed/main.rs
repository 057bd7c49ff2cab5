//! The translator beside C compilers, and at one size beside ten times that.
//!
//! `cargo bench -p translator` runs every part, and `cargo bench -p translator -- front` just one.

mod measure;
mod texts;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use measure::{Usage, is_installed, pair};

/// Makes a program of some size.
type Maker = fn(usize) -> String;

fn command(program: &str, words: &str, file: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(words.split(' ')).arg(file).current_dir(env!("CARGO_TARGET_TMPDIR"));
    command
}

fn translator(words: &str, file: &Path) -> Command {
    command(env!("CARGO_BIN_EXE_translator"), words, file)
}

/// Writes a file that stays, for a profiler.
fn saved(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name.replace(' ', "-"));
    fs::write(&path, text).expect("the target folder can be written");
    path
}

fn compared(name: &str, [ours, peer]: [Usage; 2]) -> String {
    let ratio = ours.seconds / peer.seconds;
    format!("  {name:40} {:8.1} ms {:8.1} ms {ratio:6.2}x", ours.seconds * 1e3, peer.seconds * 1e3)
}

fn front() {
    println!("`emit tac` on 100,000 lines, beside `tcc -c`");
    if is_installed("tcc") {
        let file = saved("front.c", &texts::many_functions(100_000));
        let usages = pair(20, 3, [translator("emit tac", &file), command("tcc", "-o front.o -c", &file)]);
        println!("{}", compared("many functions", usages));
    }
}

fn simulator() {
    const PRELUDE: &str = "#include <stdio.h>\nvoid output(int x) { printf(\"%d\\n\", x); }\n";
    println!("`run -O` on the target machine, beside the program from `cc -O0`");
    if !is_installed("cc") {
        return;
    }
    for (name, text) in [
        ("sieve", include_str!("programs/sieve.c")),
        ("matrix", include_str!("programs/matrix.c")),
        ("fibonacci", include_str!("programs/fibonacci.c")),
        ("queens", include_str!("programs/queens.c")),
        ("mandelbrot", include_str!("programs/mandelbrot.c")),
    ] {
        let in_c = saved(&format!("{name}.c"), &format!("{PRELUDE}{text}"));
        let binary = in_c.with_extension(env::consts::EXE_EXTENSION);
        let compiled = command("cc", "-O0 -ffp-contract=off -o", &binary).arg(&in_c).status();
        assert!(compiled.is_ok_and(|status| status.success()), "`cc` takes {name}");
        let mut both = [translator("run -O", &saved(&format!("{name}.dragon"), text)), Command::new(binary)];
        let [ours, theirs] = both.each_mut().map(|command| command.output().expect("it starts").stdout);
        assert_eq!(ours, theirs, "{name} prints the same");
        println!("{}", compared(name, pair(3, 10, both)));
    }
}

fn scale(words: &str, shapes: &[(&str, Maker, usize)]) {
    println!("`{words}` at one size, beside a tenth of that");
    for &(name, maker, size) in shapes {
        let at = |size| translator(words, &saved(&format!("{name} {size}.dragon"), &maker(size)));
        let [large, small] = pair(3, 10, [at(size), at(size / 10)]);
        let times = compared(&format!("{name}, {size}"), [large, small]);
        println!("{times} {:6} MiB {:6.2}x", large.bytes >> 20, large.bytes as f64 / small.bytes as f64);
    }
}

const SHAPES: [(&str, Maker, usize); 6] = [
    ("lines in many functions", texts::many_functions, 100_000),
    ("lines in one function", texts::one_function, 100_000),
    ("nested parentheses", texts::nested_parentheses, 200_000),
    ("nested statements", texts::nested_statements, 200_000),
    ("terms of a sum", texts::sum, 200_000),
    ("else ifs", texts::else_ifs, 50_000),
];

fn main() {
    let parts: [(&str, fn()); 4] = [
        ("front", front),
        ("simulator", simulator),
        ("scaling", || scale("run", &SHAPES)),
        ("optimiser", || ["emit tac -O", "run -O"].into_iter().for_each(|words| scale(words, &SHAPES[..2]))),
    ];
    // Only `cargo bench` passes this flag. A debug build would measure nothing of use.
    if env::args().any(|argument| argument == "--bench") {
        let wanted = env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
        parts.into_iter().filter(|(name, _)| name.contains(&wanted)).for_each(|(_, part)| part());
    }
}
