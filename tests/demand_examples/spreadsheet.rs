use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::examples::spreadsheet::{Fault, SAMPLE, Spreadsheet, Value, translate};

#[test]
fn the_sample() {
    let report = translate(SAMPLE).unwrap();
    let sheets: Vec<_> = report.lines().filter_map(|line| Some(line.split_once("; (")?.0.trim())).collect();
    assert_eq!(
        sheets,
        [
            "price = 20; count = 3; net = 60; tax = 12; total = 72",
            "price = 20; count = 3; net = 60; tax = 15; total = 75",
            "price = 20; count = 3; net = 60; tax = 15; total = 75",
            "price = 20; count = #cycle; net = #cycle; tax = 15; total = #cycle",
            "price = 20; count = #no cell boxes; net = #no cell boxes; tax = 15; total = #no cell boxes",
            "price = 20; count = 12; net = 240; tax = 15; total = 255; boxes = 2",
        ]
    );
}

#[test]
fn mistakes() {
    let message = |text| translate(text).unwrap_err().to_string();
    assert!(message("a = 1;\na = 2\nb = a + * 2").starts_with("3:9: expected"));
    assert_eq!(message("a = 1;\n2 = a"), "2:1: expected `name = formula`, or `name =`");
    let sheet = Spreadsheet::new("a = 1 / 0; b = 9223372036854775807 + 1;").unwrap();
    assert_eq!(sheet.values().unwrap(), [("a", Err(Fault::DivisionByZero)), ("b", Err(Fault::Overflow))]);
}

const NAMES: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];

enum Formula {
    Number(i64),
    Cell(&'static str),
    Binary(Box<Formula>, char, Box<Formula>),
}

impl Formula {
    fn random(rng: &mut Rng, depth: u32) -> Formula {
        match rng.u32(..if depth == 0 { 3 } else { 6 }) {
            0 | 1 => Formula::Number(rng.i64(0..10)),
            2 => Formula::Cell(rng.choice(NAMES).unwrap()),
            _ => {
                let [a, b] = [(); 2].map(|()| Box::new(Formula::random(rng, depth - 1)));
                Formula::Binary(a, rng.choice("+-*/".chars().collect::<Vec<_>>()).unwrap(), b)
            }
        }
    }

    fn spell(&self) -> String {
        match self {
            Formula::Number(number) => number.to_string(),
            Formula::Cell(name) => (*name).into(),
            Formula::Binary(a, operator, b) => format!("({} {operator} {})", a.spell(), b.spell()),
        }
    }

    /// From left to right, with the cells that are waiting.
    fn value(&self, cells: &[(&'static str, &Formula)], waiting: &[&str]) -> Value<'static> {
        match *self {
            Formula::Number(number) => Ok(number),
            Formula::Cell(name) if waiting.contains(&name) => Err(Fault::Cycle),
            Formula::Cell(name) => {
                let (_, formula) = cells.iter().find(|cell| cell.0 == name).ok_or(Fault::Missing(name))?;
                formula.value(cells, &[waiting, &[name]].concat())
            }
            Formula::Binary(ref a, operator, ref b) => {
                let (a, b) = (i128::from(a.value(cells, waiting)?), i128::from(b.value(cells, waiting)?));
                let exact = match operator {
                    '+' => a + b,
                    '-' => a - b,
                    '*' => a * b,
                    _ => a.checked_div(b).ok_or(Fault::DivisionByZero)?,
                };
                exact.try_into().map_err(|_| Fault::Overflow)
            }
        }
    }
}

#[test]
fn random_edits_agree_with_a_fresh_sheet_and_with_an_interpreter() {
    let mut cycles = 0;
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let formulas: Vec<_> = (0..50).map(|_| Formula::random(rng, 2)).collect();
        let texts: Vec<_> = formulas.iter().map(Formula::spell).collect();
        let mut sheet = Spreadsheet::new("").unwrap();
        let mut cells: Vec<(&str, &Formula)> = Vec::new();
        for (formula, text) in formulas.iter().zip(&texts) {
            let name = rng.choice(NAMES).unwrap();
            if rng.u32(..8) == 0 {
                sheet.clear(name).unwrap();
                cells.retain(|cell| cell.0 != name);
            } else {
                sheet.set(name, text).unwrap();
                match cells.iter_mut().find(|cell| cell.0 == name) {
                    Some(cell) => cell.1 = formula,
                    None => cells.push((name, formula)),
                }
            }
            // Sometimes several edits come before a question.
            if rng.u32(..4) == 0 {
                continue;
            }
            let whole: String = cells.iter().map(|(name, f)| format!("{name} = {};", f.spell())).collect();
            let expected: Vec<_> = cells.iter().map(|&(name, f)| (name, f.value(&cells, &[name]))).collect();
            assert_eq!(sheet.values().unwrap(), expected, "seed {seed}: {whole}");
            assert_eq!(Spreadsheet::new(&whole).unwrap().values().unwrap(), expected, "{whole}");
            cycles += usize::from(expected.iter().any(|cell| cell.1 == Err(Fault::Cycle)));
        }
    }
    assert!(cycles > 100, "only {cycles} sheets have a cycle");
}

#[test]
fn an_edit_runs_few_rules() {
    // Cell n is the sum of cells 2n and 2n + 1, so ten sums stand above each leaf.
    const LEAVES: usize = 1024;
    let rng = &mut Rng::with_seed(1);
    let formula = |n| if n < LEAVES { format!("c{} + c{}", 2 * n, 2 * n + 1) } else { "0".into() };
    let text: String = (1..2 * LEAVES).map(|n| format!("c{n} = {};", formula(n))).collect();
    let names: Vec<_> = (LEAVES..2 * LEAVES).map(|n| format!("c{n}")).collect();
    let numbers: Vec<_> = (0..100).map(|number| number.to_string()).collect();

    let (mut sheet, mut leaves) = (Spreadsheet::new(&text).unwrap(), [0; LEAVES]);
    sheet.values().unwrap();
    for _ in 0..30 {
        let (leaf, number) = (rng.usize(..LEAVES), rng.usize(..numbers.len()));
        leaves[leaf] = number as i64;
        // The second time the value comes out equal, and the sums above the leaf stay as they are.
        for limit in [40, 6] {
            let before = sheet.document.rules_run();
            sheet.set(&names[leaf], &numbers[number]).unwrap();
            assert_eq!(sheet.values().unwrap()[0], ("c1", Ok(leaves.iter().sum())));
            let rules = sheet.document.rules_run() - before;
            assert!(rules <= limit, "{rules} rules ran");
        }
    }
}

#[test]
fn a_long_chain_is_closed_and_opened() {
    const CELLS: usize = 12_000;
    let text: String = (0..CELLS).map(|n| format!("c{n} = c{} + 1;", n + 1)).collect();
    let last = format!("c{CELLS}");
    let mut sheet = Spreadsheet::new(&text).unwrap();
    for (formula, value) in [("0", Ok(CELLS as i64)), ("c0", Err(Fault::Cycle)), ("1", Ok(CELLS as i64 + 1))]
    {
        sheet.set(&last, formula).unwrap();
        assert_eq!(sheet.values().unwrap()[0], ("c0", value));
    }
}
