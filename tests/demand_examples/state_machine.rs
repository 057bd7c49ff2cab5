use fastrand::Rng;
use pretty_assertions::assert_eq;

use crate::examples::state_machine::{SAMPLE, translate};

#[test]
fn the_sample() {
    assert_eq!(
        translate(SAMPLE).unwrap(),
        "Closed\n    push -> Open\n    lock -> Locked\nOpen\n    pull -> Closed\n\
         Locked\n    unlock -> Closed\nJammed (unreachable)\n    kick -> Open\n"
    );
}

#[test]
fn mistakes() {
    let message = |text| translate(text).unwrap_err().to_string();
    assert_eq!(message("states A; A -> B on go;"), "1:16: this state is not declared");
    assert_eq!(message("states A, B, A;"), "1:14: this state is declared already");
}

fn assert_agrees_with_search(states: usize, edges: &[(usize, usize)]) {
    let names: Vec<_> = (0..states).map(|state| format!("S{state}")).collect();
    let mut text = format!("states {};\n", names.join(", "));
    let mut exits = vec![Vec::new(); states];
    for (event, &(from, to)) in edges.iter().enumerate() {
        text += &format!("S{from} -> S{to} on e{event};\n");
        exits[from].push((event, to));
    }

    let (mut reached, mut pending) = (vec![false; states], vec![0]);
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reached[state], true) {
            pending.extend(exits[state].iter().map(|&(_, to)| to));
        }
    }

    let mut expected = String::new();
    for state in 0..states {
        expected += &format!("S{state}{}\n", if reached[state] { "" } else { " (unreachable)" });
        expected.extend(exits[state].iter().map(|(event, to)| format!("    e{event} -> S{to}\n")));
    }
    assert_eq!(translate(&text).unwrap(), expected, "{text}");
}

#[test]
fn random_machines_agree_with_search() {
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let states = rng.usize(1..16);
        let edges: Vec<_> =
            (0..rng.usize(..3 * states)).map(|_| (rng.usize(..states), rng.usize(..states))).collect();
        assert_agrees_with_search(states, &edges);
    }
}

#[test]
fn a_long_ring() {
    const STATES: usize = 12_000;
    let edges: Vec<_> = (0..STATES).map(|state| ((state + 1) % STATES, state)).collect();
    assert_agrees_with_search(STATES, &edges);
}
