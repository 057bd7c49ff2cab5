//! The version, wrong calls, completions and colour.

use pretty_assertions::assert_eq;

use crate::support::command::{finish, translator, words};

#[test]
fn the_version_is_the_crates() {
    let version = finish(&mut words("--version"), "").output();
    assert_eq!(version, format!("translator {}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn a_wrong_call_exits_with_2() {
    finish(&mut words(""), "").assert_fails(2, &["Usage", "Examples"]);
    finish(&mut words("run"), "").assert_fails(2, &["<FILE>"]);
    translator("emit quad", "x = 1").assert_fails(2, &["similar value exists: 'quads'"]);
    translator("emit ssa --positions 1", "x = 1").assert_fails(2, &["no --positions"]);
}

#[test]
fn completions_know_the_commands_and_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = finish(&mut words(&format!("completions {shell}")), "").output();
        assert!(["emit", "fall-through", "max-steps"].iter().all(|word| script.contains(word)), "{script}");
    }
}

#[test]
fn colour_respects_pipes_and_no_color() {
    for call in ["check -e x=", "check no-such-file", "check --no-such-flag", "--help"] {
        let is_coloured = |variables: &[&str]| {
            let mut command = words(call);
            let run = finish(command.envs(variables.iter().map(|name| (name, "1"))), "");
            (run.stdout + &run.stderr).contains('\x1B')
        };
        assert!(!is_coloured(&[]), "{call}");
        assert!(is_coloured(&["CLICOLOR_FORCE"]), "{call}");
        assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]), "{call}");
    }
}
