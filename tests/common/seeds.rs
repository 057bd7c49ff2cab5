//! How many cases a random test tries. CI sets `SEEDS=2`, and a hunt for faults can set more.

/// The seeds to try: `usual` many, times `$SEEDS`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("SEEDS").map_or(1, |factor| factor.parse().expect("SEEDS is a number"))
}
