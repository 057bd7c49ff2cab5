//! Makes programs at random that are well defined by construction.
//!
//! Subscripts, divisors and shift counts are masked into range, floats stay small, loops count to
//! a bound, and functions call only earlier ones.

use fastrand::Rng;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    /// It ends, never faults, reads no input, and means the same in C.
    Portable,
    /// The same without floats and character output, so that TM can run it.
    Integers,
    /// With effects inside expressions, so that only Dragon's order of evaluation defines it.
    Ordered,
}

pub struct Generator {
    rng: Rng,
    flavour: Flavour,
    /// How many functions `f0`, `f1`, … have no effects, and how many `p0`, `p1`, … have.
    functions: usize,
    procedures: usize,
    /// Whether the function being made may change only its own variables.
    pure: bool,
    loops: usize,
    in_switch: bool,
    labels: usize,
}

const GLOBALS: &str = "\
struct point { int x; char tag; int v[4]; };
const int K = 3;
int g0 = 7, g1, g2 = -3 * 1000, row[8] = {1, 2, 3}, grid[4][3 + 1] = {{1}, 2, 3, 4, 5, {6, 7}}, plane[2][4];
char letter = 'q';
bool flag;
struct point home = {1, 'a', {2, 3}}, path[2];
int total(const int *from, int n) { return n > 0 ? *from + total(from + 1, n - 1) : 0; }
struct point moved(struct point p, int by) { p.x += by; p.v[by & 3] = by; return p; }
";

const LOCALS: &str = "\
int x = a + 1, y = 5, own[4] = {a, b}, *p = &y; char c = b; struct point here = home;
int n = (a & 3) + 1, sized[n][2];
for (int i = 0; i < n; i++) sized[i][0] = sized[i][1] = i;
";

impl Generator {
    pub fn new(seed: u64, flavour: Flavour) -> Self {
        let rng = Rng::with_seed(seed);
        Self { rng, flavour, functions: 0, procedures: 0, pure: true, loops: 0, in_switch: false, labels: 0 }
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn has_floats(&self) -> bool {
        self.flavour != Flavour::Integers
    }

    pub fn program(mut self) -> String {
        let mut text = String::from(GLOBALS);
        if self.has_floats() {
            text += "double real = 0.5;\n";
        }
        for index in 0..self.rng.usize(1..=2) {
            text += &format!("int f{index}(int a, int b) {}", self.body(2));
            self.functions += 1;
        }
        self.pure = false;
        for index in 0..self.rng.usize(1..=2) {
            text += &format!("int p{index}(int a, int b) {}", self.body(4));
            self.procedures += 1;
        }
        text += &format!("int work(int a, int b) {}", self.body(8));
        text + "int main(void) {\nint status = work(3, -20);\n\
            output(g0); output(g1); output(g2); output(letter); output(flag); output(total(row, 8));\n\
            for (int i = 0; i < 4; i++) { output(total(grid[i], 4)); output(plane[i & 1][i]); }\n\
            output(home.x + home.tag + path[0].x + path[1].v[1]);\nreturn status & 127;\n}\n"
    }

    fn body(&mut self, statements: usize) -> String {
        format!("{{\n{LOCALS}{}return {};\n}}\n", self.statements(statements, 2), self.value(2))
    }

    fn statements(&mut self, count: usize, depth: u32) -> String {
        (0..count).map(|_| self.statement(depth) + "\n").collect()
    }

    fn block(&mut self, depth: u32) -> String {
        let count = self.rng.usize(1..=3);
        format!("{{\n{}}}", self.statements(count, depth))
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 12 } else { 21 }) {
            0..4 => self.assignment(3) + ";",
            4 => format!("p = &{};", self.integer(1, true)),
            5 => format!("{} = moved({}, {});", self.record(true), self.record(false), self.value(1)),
            6 if self.loops > 0 => format!("if ({}) {};", self.value(1), self.pick(&["break", "continue"])),
            6 if self.in_switch => "break;".into(),
            7 if !self.pure && self.has_floats() => format!("real = {};", self.real()),
            8 if !self.pure && self.procedures > 0 => format!("x = {};", self.procedure(1)),
            9 if !self.pure && self.has_floats() => {
                format!("putchar('a' + ({} & 15));", self.value(1))
            }
            10 if self.rng.u8(..4) == 0 => {
                format!("if ({} > 9) return {};", self.value(1), self.value(1))
            }
            6..12 if !self.pure => format!("output({});", self.value(3)),
            6..12 => self.assignment(2) + ";",
            12 => format!("if ({}) {}", self.value(2), self.block(depth - 1)),
            13 | 14 => {
                format!("if ({}) {} else {}", self.value(2), self.block(depth - 1), self.block(depth - 1))
            }
            15..18 => self.repetition(depth - 1),
            18 => self.switch(depth - 1),
            19 => format!("{{ int x = a ^ {}; {} }}", self.constant(), self.block(depth - 1)),
            _ => {
                self.labels += 1;
                let label = self.labels;
                format!(
                    "{{ if ({}) goto skip{label}; {} skip{label}:; }}",
                    self.value(1),
                    self.block(depth - 1)
                )
            }
        }
    }

    fn repetition(&mut self, depth: u32) -> String {
        let (i, times) = (format!("i{}", self.loops), self.rng.u32(1..4));
        self.loops += 1;
        let body = self.block(depth);
        self.loops -= 1;
        match self.rng.u32(..3) {
            0 => format!("for (int {i} = 0; {i} < {times}; {i}++) {body}"),
            1 => format!("{{ int {i} = {times}; while ({i}-- > 0) {body} }}"),
            _ => format!("{{ int {i} = 0; do {body} while (++{i} < {times}); }}"),
        }
    }

    fn switch(&mut self, depth: u32) -> String {
        let outer = std::mem::replace(&mut self.in_switch, true);
        let mut heads = ["case 0", "case 1", "case 1 + 2", "case -1", "default"];
        self.rng.shuffle(&mut heads);
        let arm = |head: &&str| format!("{head}: {} {}\n", self.statement(depth), self.pick(&["break;", ""]));
        let arms: String = heads[..3].iter().map(arm).collect();
        self.in_switch = outer;
        format!("switch ({} % 4) {{\n{arms}}}", self.value(1))
    }

    fn assignment(&mut self, depth: u32) -> String {
        let target = self.scalar(depth.min(1), true);
        match self.rng.u32(..8) {
            0 => format!("({target}){}", self.pick(&["++", "--"])),
            1 => format!("{}({target})", self.pick(&["++", "--"])),
            2 => {
                format!("{target} {} ({} & 7) + 1", self.pick(&["/=", "%=", "<<=", ">>="]), self.value(depth))
            }
            3 | 4 => {
                format!("{target} {} {}", self.pick(&["+=", "-=", "*=", "&=", "|=", "^="]), self.value(depth))
            }
            _ => format!("{target} = {}", self.value(depth)),
        }
    }

    /// Whether a place may be global, which one that a pure function is to change may not.
    fn global(&mut self, to_change: bool) -> bool {
        !(to_change && self.pure) && self.rng.bool()
    }

    fn record(&mut self, to_change: bool) -> &'static str {
        if self.global(to_change) { self.pick(&["home", "path[0]", "path[1]", "(*path)"]) } else { "here" }
    }

    fn scalar(&mut self, depth: u32, to_change: bool) -> String {
        match self.rng.u32(..8) {
            0 if self.global(to_change) => self.pick(&["letter", "flag"]).into(),
            0 => "c".into(),
            1 => format!("{}.tag", self.record(to_change)),
            _ => self.integer(depth, to_change),
        }
    }

    /// A place of type `int` that lives as long as the function.
    fn integer(&mut self, depth: u32, to_change: bool) -> String {
        let global = self.global(to_change);
        if depth == 0 || self.rng.bool() {
            return self
                .pick(if global { &["g0", "g1", "g2"] } else { &["a", "b", "y", "*p", "own[1]"] })
                .into();
        }
        let (i, j) = (self.value(depth - 1), self.value(0));
        match (self.rng.u32(..5), global) {
            (0, true) => format!("row[{i} & 7]"),
            (1, true) => format!("grid[{i} & 3][{j} & 3]"),
            (2, true) => format!("plane[{i} & 1][{j} & 3]"),
            (0, false) => format!("*(own + ({i} & 3))"),
            (1, false) => format!("sized[({i} & 7) % n][{j} & 1]"),
            (3, _) => format!("(&{})->x", self.record(to_change)),
            _ => format!("{}.v[{i} & 3]", self.record(to_change)),
        }
    }

    fn constant(&mut self) -> String {
        match self.rng.u32(..6) {
            0 => self
                .pick(&["2147483647", "(-2147483647 - 1)", "0x7fff", "017", "'z'", "'\\n'", "true", "K"])
                .into(),
            1 => format!("({})", self.rng.i32(-100_000..100_000)),
            _ => self.rng.u32(..10).to_string(),
        }
    }

    fn procedure(&mut self, depth: u32) -> String {
        format!("p{}({}, {})", self.rng.usize(..self.procedures), self.value(depth), self.value(depth))
    }

    /// An integer expression that can stand as any operand.
    fn value(&mut self, depth: u32) -> String {
        let Some(below) = depth.checked_sub(1) else {
            return match self.rng.u32(..6) {
                0 | 1 => self.constant(),
                2 if self.loops > 0 => format!("i{}", self.rng.usize(..self.loops)),
                2 => "x".into(),
                _ => format!("({})", self.scalar(0, false)),
            };
        };
        let ordered = self.flavour == Flavour::Ordered;
        let (a, b) = (self.value(below), self.value(below / 2));
        match self.rng.u32(..if ordered { 24 } else { 18 }) {
            0..5 => format!("({a} {} {b})", self.pick(&["+", "-", "*", "+", "&", "|", "^"])),
            5 => format!("({a} {} (({b} & 7) + 1))", self.pick(&["/", "%", "<<", ">>"])),
            6 | 7 => format!("({a} {} {b})", self.pick(&["<", "<=", ">", ">=", "==", "!="])),
            8 => format!("({a} {} {b})", self.pick(&["&&", "||", ","])),
            9 => format!("({}{a})", self.pick(&["-", "~", "!", "+", "(char) ", "(bool) "])),
            10 => format!("({a} ? {b} : {})", self.value(below)),
            11 if self.functions > 0 && self.loops < 2 => {
                format!("f{}({a}, {b})", self.rng.usize(..self.functions))
            }
            12 if self.has_floats() => format!("((int) ({a} ? {} : 2))", self.real()),
            13 if self.has_floats() => format!("({} < {a})", self.real()),
            14 => format!("moved({}, {a}).x", self.record(false)),
            // A repeated operand gives `--dag` and the optimiser something to share.
            15 => format!("({a} + {b} * {a})"),
            18 if self.procedures > 0 && self.loops == 0 => {
                format!("({a} - {})", self.procedure(0))
            }
            18.. => format!("({a} + ({}) + {a})", self.assignment(below / 2)),
            _ => format!("({})", self.scalar(depth, false)),
        }
    }

    /// A float of at most 20,000.
    fn real(&mut self) -> String {
        let [a, b, c] = [(); 3].map(|()| match self.rng.u32(..3) {
            0 => format!("({} % 100)", self.value(0)),
            1 => "(real / 1e3)".into(),
            _ => self.pick(&["0.25", "-1.5", "3.", ".1e2"]).to_owned(),
        });
        format!("({a} * 1.0 * {b} {} {c})", self.pick(&["+", "-"]))
    }
}
