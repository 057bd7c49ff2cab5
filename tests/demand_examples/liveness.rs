use std::collections::BTreeSet;

use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::examples::liveness::{SAMPLE, translate};

#[test]
fn the_sample() {
    assert_eq!(
        translate(SAMPLE).unwrap(),
        "a = 0            in {n} out {a n}\n\
         b = 1            in {a n} out {a b n}\n\
         t = 0            in {a b n} out {a b n} dead\n\
         while 0 < n      in {a b n} out {a b n}\n\
         t = a + b        in {a b n} out {b n t}\n\
         a = b            in {b n t} out {a n t}\n\
         b = t            in {a n t} out {a b n}\n\
         n = n - 1        in {a b n} out {a b n}\n\
         return a         in {a} out {}\n"
    );
}

#[test]
fn break_needs_a_loop() {
    assert_eq!(translate("if x { break; }").unwrap_err().to_string(), "1:8: `break` is outside a loop");
}

#[test]
fn a_long_loop() {
    let report = translate(&format!("while c {{ {} }} return r;", "x = x + 1;".repeat(12_000))).unwrap();
    assert_eq!(report.lines().filter(|line| line.ends_with("in {c r x} out {c r x}")).count(), 12_001);
}

#[derive(Default)]
struct Vertex {
    reads: BTreeSet<char>,
    writes: Option<char>,
    successors: Vec<usize>,
}

/// Writes a random program and backpatches its flow graph, with the vertices in source order.
struct Writer {
    rng: Rng,
    text: String,
    graph: Vec<Vertex>,
    /// For each open loop, its `break`s.
    breaks: Vec<Vec<usize>>,
}

impl Writer {
    fn link(&mut self, from: Vec<usize>, to: usize) {
        from.into_iter().for_each(|from| self.graph[from].successors.push(to));
    }

    /// Takes the vertices that fall into the block, and gives those that fall out of it.
    fn block(&mut self, mut open: Vec<usize>, depth: u32) -> Vec<usize> {
        for _ in 0..self.rng.u32(..5) {
            let here = self.graph.len();
            let [x, y, z] = [(); 3].map(|()| self.rng.char('a'..='h'));
            self.graph.push(Vertex { reads: [y, z].into(), ..Vertex::default() });
            self.link(open, here);
            open = match (self.rng.u32(if depth == 0 { 3..10 } else { 0..10 }), self.breaks.last_mut()) {
                (0, _) => [self.braces(&format!("if {y} < {z}"), here, depth), vec![here]].concat(),
                (1, _) => {
                    [self.braces(&format!("if {y} < {z}"), here, depth), self.braces("else", here, depth)]
                        .concat()
                }
                (2, _) => {
                    self.breaks.push(vec![here]);
                    let ends = self.braces(&format!("while {y} < {z}"), here, depth);
                    self.link(ends, here);
                    self.breaks.pop().unwrap()
                }
                (3, Some(breaks)) => {
                    breaks.push(here);
                    self.graph[here].reads.clear();
                    self.text += "break;\n";
                    vec![]
                }
                (4, _) => {
                    self.text += &format!("return {y} * {z};\n");
                    vec![]
                }
                _ => {
                    self.graph[here].writes = Some(x);
                    self.text += &format!("{x} = ({y} + 1) - {z};\n");
                    vec![here]
                }
            };
        }
        open
    }

    fn braces(&mut self, heading: &str, from: usize, depth: u32) -> Vec<usize> {
        self.text += &format!("{heading} {{\n");
        let open = self.block(vec![from], depth - 1);
        self.text += "}\n";
        open
    }
}

/// The textbook's algorithm 9.14.
fn iterate(graph: &[Vertex]) -> Vec<[BTreeSet<char>; 2]> {
    let mut live = vec![[BTreeSet::new(), BTreeSet::new()]; graph.len()];
    loop {
        let old = live.clone();
        for (vertex, sets) in graph.iter().zip(&mut live) {
            let out: BTreeSet<_> =
                vertex.successors.iter().flat_map(|&next| &old[next][0]).copied().collect();
            let kept = out.iter().filter(|&&var| Some(var) != vertex.writes);
            *sets = [kept.chain(&vertex.reads).copied().collect(), out];
        }
        if live == old {
            return live;
        }
    }
}

#[test]
fn random_programs_agree_with_iteration() {
    let spell = |set: BTreeSet<char>| set.into_iter().map(String::from).collect::<Vec<_>>().join(" ");
    for seed in 0..400 {
        let mut writer =
            Writer { rng: Rng::with_seed(seed), text: String::new(), graph: vec![], breaks: vec![] };
        writer.block(vec![], 4);
        let expected: Vec<_> = iterate(&writer.graph)
            .into_iter()
            .map(|[before, after]| format!("{{{}}} out {{{}}}", spell(before), spell(after)))
            .collect();
        let report = translate(&writer.text).unwrap();
        let found: Vec<_> =
            report.lines().map(|line| line.split_once(" in ").unwrap().1.trim_end_matches(" dead")).collect();
        assert_eq!(found, expected, "{}", writer.text);
    }
}
