//! Ten times the input, beside the input.

use crate::harness::{report, time};
use crate::inputs::{arithmetic, calc};

pub fn rows() {
    type Job = fn(&str) -> i64;
    let jobs: [(&str, Job); 4] = [
        ("run", |text| calc::run(text).unwrap().val),
        ("parse and eval", |text| calc::parse(text).unwrap().eval().unwrap().val),
        ("parse and annotate", |text| calc::parse(text).unwrap().annotate().unwrap().output().val),
        ("parse and ask a document", |text| calc::parse(text).unwrap().document().output().unwrap().val),
    ];
    // Both trees are too large for the caches.
    let (large, small) = (arithmetic(40_000_000), arithmetic(4_000_000));
    for (job, work) in jobs {
        let job = format!("ten times the input, {job}");
        report(&job, (0..5).map(|_| (time(|| work(&large)), time(|| work(&small)))));
    }
}
