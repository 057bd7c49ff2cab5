//! Lets a span tell the running rule what it has read. A span has no evaluator at hand.

use std::cell::RefCell;

use super::dependency::{Dependency, Placement};
use super::graph::Graph;

scoped_tls::scoped_thread_local!(static OBSERVER: RefCell<Graph>);

/// Makes the running rule depend on something of a marker.
pub fn observe(what: Placement, marker: u32) {
    if OBSERVER.is_set() {
        // While the graph is busy, a span is read only to compare two values.
        OBSERVER.with(|graph| {
            _ = graph.try_borrow_mut().map(|mut graph| graph.observe(Dependency::placement(what, marker)))
        });
    }
}

/// Does some work, in which spans report to this graph.
pub fn observing<R>(graph: &RefCell<Graph>, work: impl FnOnce() -> R) -> R {
    OBSERVER.set(graph, work)
}
