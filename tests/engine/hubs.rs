//! Edits of a workspace that reach several values with many readers, against a fresh evaluation.

use fastrand::Rng;
use pretty_assertions::assert_eq;
use sdd_runtime::{Workspace, sdd};

sdd! {
    grammar cells;

    skip " +";
    token num: usize = "[0-9]+";
    #[copy] inh cell(index: usize): Ref<Cell>;
    syn val: usize for Cell;
    syn all: Vec<usize> for P;

    P -> Cell* {
        let cells: Vec<Ref<Cell>> = Cell.ref;
        Cell.cell(index) = cells[index];
        P.all = Cell.val;
    }
    Cell -> num ":" num1* ";" {
        Cell.val = {
            let mut sum = num.val;
            for &index in &num1.val {
                sum = (3 * sum + Cell.cell(index)->val) % 7;
            }
            sum
        };
    }
}

/// It reads only the cells with a lower rank, and some of them twice.
fn cell(rng: &mut Rng, lower: &[usize]) -> String {
    let reads = (0..rng.u8(..5)).filter_map(|_| rng.choice(lower).map(|index| format!(" {index}")));
    let reads = String::from_iter(reads);
    format!("{}:{reads};", rng.u8(..7))
}

#[test]
fn whichever_changes_first_all_readers_get_the_new_values() {
    const CELLS: usize = 10;
    // With the last, two values that are yet to be marked have both run again, and one reads the other.
    for seed in (0..60).chain([1050]) {
        let (mut rng, mut ranked) = (Rng::with_seed(seed), Vec::from_iter(0..CELLS));
        rng.shuffle(&mut ranked);
        let mut cells = vec![String::new(); CELLS];
        (0..CELLS).for_each(|rank| cells[ranked[rank]] = cell(&mut rng, &ranked[..rank]));
        let readers = (0..CELLS).filter(|_| rng.bool()).map(|index| format!("0: {index};").repeat(40));
        cells.extend(readers);

        let mut workspace = Workspace::<cells::Language>::new();
        for _ in 0..10 {
            let text = cells.concat();
            let file = workspace.set("a", &text).unwrap();
            let all = workspace.read(file, |document, _| document.output().unwrap().all).unwrap();
            assert_eq!(all, cells::run(&text).unwrap().all, "seed {seed}: {text}");
            let rank = rng.usize(..CELLS);
            cells[ranked[rank]] = cell(&mut rng, &ranked[..rank]);
        }
    }
}

#[test]
fn no_call_is_remembered_at_a_computed_node_that_has_gone() {
    sdd! {
        grammar binding;
        token id = "[a-z]";
        #[copy] inh look(number: u8): String for E;
        #[fold(String::new(), |a, b| a + &b)] syn out: String for P, E;
        syn first: Ref<E> for E;
        inh seen: String for Dot;
        syn seen: Vec<String> for P;

        P -> E Dot* {
            E.look(_) = String::new();
            Dot.seen = format!("{}{}", E.first->out, Dot.index);
            P.seen = Dot.seen;
        }
        Dot -> "." {}
        E::Use -> "?"              { E.out = E.look(0); E.first = E.ref; }
        E::Row -> "(" E1+ ")"      { E.first = E1.first[0]; }
        E::Let -> "#" id E1        { E1.look(_) = id.lexeme.to_owned(); E.first = E1.first; }
        E::Bind -> "@" id Dot* E1  { forward = |b| b.e_let(id.lexeme, b.place(E1.ref)); E.first = E1.first; Dot.seen = String::new(); }
        E::Same -> "=" E1          { forward = |b| b.place(E1.ref); E.first = E1.first; }
    }
    let mut workspace = Workspace::<binding::Language>::new();
    for (head, name) in [("@a", "a"), ("@b.", "b")] {
        let file = workspace.set("a", &format!("{head}({}){}", "=?".repeat(40), ".".repeat(40))).unwrap();
        let output = workspace.read(file, |document, _| document.output().unwrap()).unwrap();
        assert_eq!((output.out, &output.seen[7]), (name.repeat(40), &format!("{name}7")));
    }
}

sdd! {
    /// The root answers all questions, so its table and its calls have many readers.
    grammar sheet;

    skip " +";
    token id = "[a-z]+";
    token num: u32 = "[0-9]+";
    #[copy] inh value(name: &'src str): u32;
    syn cell: (&'src str, Ref<E>) for Cell;
    #[fold(0, |a, b| a + b)] syn val: u32;

    P -> Cell* {
        let table: Vec<(&'src str, Ref<E>)> = Cell.cell;
        Cell.value(name) = table.iter().find(|own| own.0 == name).map(|own| own.1)->val.unwrap_or(0);
    }
    Cell -> id "=" E ";" { Cell.cell = (id.lexeme, E.ref); }
    E -> id { E.val = E.value(id.lexeme); } | num { E.val = num.val; }
}

#[test]
fn a_change_to_a_table_spares_those_who_get_the_same_answer_and_hides_no_cycle() {
    let mut workspace = Workspace::<sheet::Language>::new();
    let text = format!("a = z; b = a; one = 1; {}", "c = a; d = one; ".repeat(500));
    let file = workspace.set("a", &text).unwrap();
    let mut after = |range, new| {
        workspace.edit(file, range, new).unwrap();
        workspace
            .read(file, |document, _| (document.output().map(|output| output.val).ok(), document.rules_run()))
            .unwrap()
    };
    let (loaded, renamed) = (after(0..0, ""), after(7..8, "e"));
    assert_eq!((loaded.0, renamed.0), (Some(501), Some(501)));
    assert!(renamed.1 - loaded.1 < loaded.1 / 10, "{renamed:?} after {loaded:?}");
    // With these, `a` would come out as 0 again if nothing saw that it needs itself.
    assert_eq!([after(4..5, "c").0, after(4..5, "z").0, after(4..5, "e").0], [None, Some(501), None]);
    assert_eq!(after(4..5, "one").0, Some(1003));
}

#[test]
fn a_cycle_is_listed_with_lines_and_columns() {
    let mut workspace = Workspace::<sheet::Language>::new();
    let file = workspace.set("a", "a = a;").unwrap();
    workspace.edit(file, 0..0, "b = 1; ").unwrap();
    let in_workspace = workspace.read(file, |document, _| document.output().unwrap_err().to_string());
    assert_eq!(in_workspace.unwrap(), sheet::run("b = 1; a = a;").unwrap_err().to_string());
}
