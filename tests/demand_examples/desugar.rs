use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::examples::desugar::{SAMPLE, extended, translate};

#[test]
fn the_sample_prints_sums_of_squares() {
    assert_eq!(translate(SAMPLE).unwrap(), "1\n5\n14\n30\n");
}

#[test]
fn mistakes() {
    let message = |text| translate(text).unwrap_err().to_string();
    assert_eq!(message("for i in 0 .. i do {}"), "1:15: this name is not declared");
    assert_eq!(message("{ for i in 0 .. 1 do {} print i; }"), "1:31: this name is not declared");
    assert_eq!(message("let x = 2 in while 1 do x = x * x;"), "1:29: this overflows");
    assert_eq!(message("{ for i in 0 .. 1 do i = 9223372036854775807; }"), "1:3: this overflows");
    assert_eq!(message("{ for i in 0 .. 2 do i = 0; }"), "1:3: stopped after 1000000 iterations");
}

#[test]
fn nested_loops_take_linear_work() {
    let nest = |depth| "for i in 0 .. 1 do ".repeat(depth) + "print i;";
    let rules = |depth| {
        let text = nest(depth);
        let document = extended::parse(&text).unwrap().document();
        document.output().unwrap();
        document.rules_run()
    };
    assert!(rules(200) <= 11 * rules(20));
    assert_eq!(translate(&nest(12_000)).unwrap(), "0\n");
}

/// A variable, if any, plus a constant.
#[derive(Clone, Copy)]
struct Sum(Option<char>, i64);

enum Stmt {
    Print(Sum),
    Increase(char, i64),
    Let(char, Sum, Vec<Stmt>),
    For(char, Sum, Sum, Vec<Stmt>),
}

fn random_block(rng: &mut Rng, scope: &[char], depth: u32) -> Vec<Stmt> {
    let sum = |rng: &mut Rng| Sum(rng.choice(scope).copied().filter(|_| rng.bool()), rng.i64(0..4));
    let stmt = |rng: &mut Rng| {
        let name = rng.char('i'..='k');
        let body = |rng: &mut Rng| random_block(rng, &[scope, &[name]].concat(), depth - 1);
        match (rng.u32(if depth == 0 { 3..6 } else { 0..6 }), rng.choice(scope)) {
            (0, _) => Stmt::Let(name, sum(rng), body(rng)),
            (1 | 2, _) => Stmt::For(name, sum(rng), sum(rng), body(rng)),
            (3, Some(&var)) => Stmt::Increase(var, rng.i64(0..2)),
            _ => Stmt::Print(sum(rng)),
        }
    };
    (0..rng.u32(1..4)).map(|_| stmt(rng)).collect()
}

fn spell(block: &[Stmt]) -> String {
    let sum = |&Sum(var, constant): &Sum| format!("{} + {constant}", var.unwrap_or('0'));
    let stmts = block.iter().map(|stmt| match stmt {
        Stmt::Print(value) => format!("print {};", sum(value)),
        Stmt::Increase(var, step) => format!("{var} = {var} + {step};"),
        Stmt::Let(var, value, body) => format!("let {var} = {} in {}", sum(value), spell(body)),
        Stmt::For(var, from, to, body) => {
            format!("for {var} in {} .. {} do {}", sum(from), sum(to), spell(body))
        }
    });
    format!("{{ {} }}", stmts.collect::<String>())
}

#[derive(Default)]
struct Interpreter {
    vars: Vec<(char, i64)>,
    printed: String,
}

impl Interpreter {
    fn var(&mut self, name: char) -> &mut i64 {
        &mut self.vars.iter_mut().rfind(|(var, _)| *var == name).unwrap().1
    }

    fn value(&mut self, Sum(var, constant): Sum) -> i64 {
        var.map_or(0, |var| *self.var(var)) + constant
    }

    fn run(&mut self, block: &[Stmt]) {
        for stmt in block {
            match *stmt {
                Stmt::Print(sum) => {
                    let value = self.value(sum);
                    self.printed += &format!("{value}\n");
                }
                Stmt::Increase(var, step) => *self.var(var) += step,
                Stmt::Let(var, sum, ref body) => {
                    let value = self.value(sum);
                    self.vars.push((var, value));
                    self.run(body);
                    self.vars.pop();
                }
                Stmt::For(var, from, to, ref body) => {
                    let (from, to) = (self.value(from), self.value(to));
                    self.vars.push((var, from));
                    while *self.var(var) < to {
                        self.run(body);
                        *self.var(var) += 1;
                    }
                    self.vars.pop();
                }
            }
        }
    }
}

#[test]
fn random_programs_agree_with_an_interpreter() {
    for seed in 0..400 {
        let program = random_block(&mut Rng::with_seed(seed), &[], 3);
        let mut interpreter = Interpreter::default();
        interpreter.run(&program);
        let text = spell(&program);
        assert_eq!(translate(&text).unwrap(), interpreter.printed, "{text}");
    }
}
