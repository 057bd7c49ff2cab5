//! Seeded random programs, on every target, under each pass and variant, and with few registers.

use translator::front::Language;
use translator::opt::Pass;
use translator::tac::{Listing, Program};

use crate::support::agreement::{Reference, run_every_way};
use crate::support::generator::{Flavour, Generator};
use crate::support::native::{assert_means_the_same_in_c, assert_target_c_agrees};
use crate::support::{Seen, compile, interpret, optimised, random_code, seeds};

/// Every other seed takes the target `c` with `-O`.
fn check_target_c(seed: u64, program: &Program, seen: &Seen) {
    let passes = if seed.is_multiple_of(2) { Pass::STANDARD } else { &[] };
    assert_target_c_agrees(&optimised(program, passes), seen, &format!("seed {seed}"));
}

fn check(flavour: Flavour, usual: u64) {
    for seed in seeds(usual) {
        let text = format!("// seed {seed}\n{}", Generator::new(seed, flavour).program());
        let (program, seen) = (compile(&text), run_every_way(&text, Language::Dragon, &[]));
        assert!(seen.end.is_ok(), "{:?}\n{text}", seen.end);
        assert!(flavour != Flavour::Integers || translator::tm::check(&program).is_ok());
        check_target_c(seed, &program, &seen);
        if flavour != Flavour::Ordered {
            assert_means_the_same_in_c(&text, &seen);
        }
    }
}

#[test]
fn programs_that_are_also_c() {
    check(Flavour::Portable, 3);
}

#[test]
fn programs_that_fit_tm() {
    check(Flavour::Integers, 3);
}

#[test]
fn programs_with_effects_inside_expressions() {
    check(Flavour::Ordered, 2);
}

#[test]
fn code_that_no_front_end_would_make() {
    let fits_tm = |&seed: &u64| {
        let program = random_code::program(seed);
        let origin = format!("seed {seed}\n{}", Listing::new(&program));
        let reference = Reference::new(program, &[], &origin);
        reference.check_passes();
        reference.check_targets();
        reference.fits_tm()
    };
    assert!(seeds(40).filter(fits_tm).count() > 0, "some programs fit TM");
}

#[test]
fn such_code_as_c() {
    for seed in seeds(4) {
        let program = random_code::program(seed);
        check_target_c(seed, &program, &interpret(&program, &[]));
    }
}
