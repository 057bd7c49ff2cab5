//! A graph from a flat list. Transitions are written apart from their states, and *collections* bring
//! each to the state that it leaves and to the one that it enters. A state is reachable if it is the
//! first, or if a reachable one leads to it: a circular definition, solved from `false` upwards.

#[path = "helpers/runner.rs"]
mod runner;

use std::collections::HashMap;

use machine::symbols::State;
use sdd_runtime::{Error, sdd};

sdd! {
    pub grammar machine;

    error &'static str;
    skip r"\s+";
    #[name("a name")]
    token id = "[A-Za-z][A-Za-z0-9]*";

    syn name: &'src str for State;
    inh initial: Ref<State> for State;
    #[copy] inh lookup(name: &'src str): Option<Ref<State>>;
    syn state: Ref<State> for Name;

    collection exits: Vec<(&'src str, Ref<State>)> for State;
    collection sources: Vec<Ref<State>> for State;
    #[circular(false)] syn reachable: bool for State;

    Machine -> "states" State % "," ";" Transition* {
        let states: HashMap<&'src str, Ref<State>> = State.name.into_iter().zip(State.ref).rev().collect();
        State.lookup(name) = Transition.lookup(name) = states.get(name).copied();
        State.initial = State.ref[0];
    }

    State -> id {
        State.name = id.lexeme;
        State.reachable = if State.lookup(id.lexeme) != Some(State.ref) {
            return Err("this state is declared already");
        } else {
            State.initial == State.ref || State.sources.iter().any(|source| source->reachable)
        };
    }

    Transition -> from:Name "->" to:Name "on" event:id ";" {
        from.state->exits += (event.lexeme, to.state);
        to.state->sources += from.state;
    }

    Name -> id { Name.state = Name.lookup(id.lexeme).ok_or("this state is not declared")?; }
}

pub const SAMPLE: &str = "\
states Closed, Open, Locked, Jammed;
Closed -> Open on push;
Open -> Closed on pull;
Closed -> Locked on lock;
Locked -> Closed on unlock;
Jammed -> Open on kick;
";

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let document = machine::parse(input)?.document();
    let mut report = String::new();
    for state in document.all::<State>() {
        let state = document.at(state);
        report += &format!("{}{}\n", *state.name()?, if *state.reachable()? { "" } else { " (unreachable)" });
        for &(event, target) in state.exits()?.iter() {
            report += &format!("    {event} -> {}\n", *document.at(target).name()?);
        }
    }
    Ok(report)
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
