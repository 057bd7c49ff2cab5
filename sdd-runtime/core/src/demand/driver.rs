//! Deep evaluation on a stack that cannot grow. A rule that would go too deep is deferred: all rules
//! above the driver are given up, but their frames stay. The driver then runs those again, innermost
//! first, so each finds the value that it was waiting for.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::depth::Driver;
use super::stop::Reason;
use super::{Definition, Evaluator, Stop};
use crate::eval::CAN_GROW;

/// A rule that has been given up this often gets a driver for each of its inputs. Otherwise one
/// with many deep inputs would start again for each.
const RESTARTS: u8 = 2;

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// Whether the running rule must not be given up.
    pub(super) fn is_anchored(&self) -> bool {
        let frames = &self.graph.borrow().frames;
        self.resumed.get().is_none()
            && frames.last().is_some_and(|frame| frame.restarts >= RESTARTS)
            && self.driver.get().has_room(frames.len())
    }

    /// For a read in a closure, which cannot simply be left.
    #[inline(always)]
    pub fn anchor(&self) -> &Self {
        if !CAN_GROW && let Some(frame) = self.graph.borrow_mut().frames.last_mut() {
            frame.restarts = RESTARTS;
        }
        self
    }

    /// Does some work to its end, however often it is deferred.
    pub(super) fn drive<T>(&self, work: impl Fn() -> Result<T, Stop>) -> Result<T, Stop> {
        if CAN_GROW {
            return caught(work);
        }
        let graph = self.graph.borrow();
        let (outer, checks, reads) = (self.driver.get(), graph.checks.len(), graph.reads.len());
        let (driver, direct_calls) = (outer.above(graph.frames.len()), self.direct_calls.get());
        drop(graph);
        let outcome = loop {
            self.driver.set(driver);
            let outcome = caught(&work);
            if outcome.is_ok() || self.resume(driver, checks, direct_calls).is_err() {
                break outcome;
            }
            self.graph.borrow_mut().reads.truncate(reads);
        };
        self.driver.set(outer);
        outcome
    }

    /// After a stop: if that has deferred a rule, ends all frames above a driver.
    fn resume(&self, driver: Driver, checks: usize, direct_calls: u32) -> Result<(), Stop> {
        loop {
            self.reason.borrow_mut().take_if(|reason| matches!(reason, Reason::Deferred)).ok_or(Stop(()))?;
            self.direct_calls.set(direct_calls);
            self.graph.borrow_mut().checks.truncate(checks);
            if caught(|| self.run_frames(driver)).is_ok() {
                return Ok(());
            }
        }
    }

    fn run_frames(&self, driver: Driver) -> Result<(), Stop> {
        while self.graph.borrow().frames.len() > driver.first_frame {
            let mut graph = self.graph.borrow_mut();
            if graph.is_settled() {
                graph.close();
                continue;
            }
            let frame = graph.frames.last_mut().expect("a rule is running");
            frame.restarts = frame.restarts.saturating_add(1);
            let (memo, own_reads) = (frame.memo, frame.first_read + usize::from(graph.is_tracked));
            graph.reads.truncate(own_reads);
            self.driver.set(Driver { first_frame: graph.frames.len() - 1, ..driver });
            self.resumed.set(Some(memo));
            let key = graph.memos[memo].key;
            drop(graph);
            self.table(key).force(self, key)?;
        }
        Ok(())
    }
}

/// Ends the unwinding by which a stop leaves a closure.
#[inline(always)]
fn caught<T>(work: impl FnOnce() -> Result<T, Stop>) -> Result<T, Stop> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| match panic.downcast::<Stop>() {
        Ok(stop) => Err(*stop),
        Err(panic) => resume_unwind(panic),
    })
}
