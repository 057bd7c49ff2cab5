//! The programs in `samples/`.

use std::fs;

use pretty_assertions::assert_eq;
use translator::front::{Language, Options};

use crate::support::agreement::Reference;
use crate::support::command::{SAMPLES, translator};
use crate::support::native::assert_means_the_same_in_c;

/// Each sample's name, text, language and arguments.
fn samples() -> impl Iterator<Item = (String, String, Language, &'static [i32])> {
    fs::read_dir(SAMPLES).unwrap().map(|entry| {
        let entry = entry.unwrap();
        let (name, text) =
            (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap());
        match name.ends_with(".kln") {
            true => (name, text, Language::Klein, &[20][..]),
            false => (name, text, Language::Dragon, &[][..]),
        }
    })
}

#[test]
fn each_prints_its_known_answer_under_every_variant() {
    for (name, text, language, arguments) in samples() {
        let seen = Reference::translated(&text, language, Options::default(), arguments).seen;
        let known = match name.as_str() {
            // Below 20, the longest sequence starts at 18 and takes 20 steps.
            "collatz.kln" => "18\n20\n",
            "sieve.dragon" => "1229\n9973\n",
            "queens.dragon" => "2\n10\n4\n40\n92\n",
            "integral.dragon" => "3141592\n",
            "matrix.dragon" => "-179952\n-27416\n",
            "quicksort.dragon" => "69\n33152\n65455\n",
            _ => {
                assert_means_the_same_in_c(&text, &seen);
                continue;
            }
        };
        assert_eq!(seen.printed(), (known, Ok(0)), "{name}");
    }
}

#[test]
fn optimised_code_costs_at_most_a_third_of_skeletons() {
    for (name, text, language, arguments) in samples() {
        let rest = match language {
            Language::Klein => format!("--lang klein -- {}", arguments[0]),
            _ => String::new(),
        };
        let [best, skeleton] =
            ["-O", "--skeleton"].map(|flag| translator(&format!("run --stats {flag} {rest}"), &text));
        let costs = [&best, &skeleton].map(|run| run.statistic("cost"));
        assert!(3 * costs[0] <= costs[1], "{name}: {costs:?}");
        assert_eq!(best.output(), skeleton.output(), "{name}");
    }
}
