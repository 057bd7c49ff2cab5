//! The cheapest insertions and deletions after which three tokens fit, by Diekmann and Tratt's CPCT+.
//! Among equally cheap ones it takes the one that lets the parse go furthest. Unlike CPCT+, it counts
//! its work in steps, and thinks again about a repair that leads to further errors.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use crate::contract::END;
use crate::parser::input::TokenSource;
use crate::parser::lookahead::Lookahead;
use crate::parser::stack::{Stack, Trial};
use crate::parser::tables::LrRule;
use crate::sort::sort_by_key;

const SHIFTS: u8 = 3;
/// A repair after which so many tokens fit is as good as any.
const HORIZON: usize = 1000;
const NO_ERROR: u32 = u32::MAX;
/// So many steps go into second thoughts about a repair, as long as so many remain.
const SPARE_STEPS: isize = 50_000;
const RESERVED_STEPS: isize = 200_000;
/// A step is one terminal that is tried. Keeping a configuration takes about so many.
const STEPS_TO_KEEP: isize = 8;
const BYTES_PER_STEP: isize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Insert(u16),
    Delete,
    Shift,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Configuration {
    at: u32,
    /// Since the last change.
    shifts: u8,
    trial: Trial,
}

struct Node {
    configuration: Configuration,
    /// The node before it, and the step from there.
    origin: Option<(usize, Step)>,
}

/// A repair whose parse goes on, or has stopped at the next error.
#[derive(Clone)]
struct Runner {
    at: u32,
    trial: Trial,
    node: usize,
}

pub struct Search<'a, 'src> {
    stack: &'a mut Stack,
    source: &'a dyn TokenSource<'src>,
    insertable: &'a [u16],
    steps: &'a mut isize,
    /// In the order of their cost.
    nodes: Vec<Node>,
    /// So many have all their successors.
    changed: usize,
    seen: BTreeSet<Configuration>,
    /// By place, where they do not depend on the context.
    tokens: BTreeMap<u32, (Lookahead, u32)>,
}

impl<'a, 'src> Search<'a, 'src> {
    pub fn new(
        stack: &'a mut Stack,
        source: &'a dyn TokenSource<'src>,
        insertable: &'a [u16],
        steps: &'a mut isize,
    ) -> Self {
        Search {
            stack,
            source,
            insertable,
            steps,
            nodes: Vec::new(),
            changed: 0,
            seen: BTreeSet::new(),
            tokens: BTreeMap::new(),
        }
    }

    /// Gives `None` when the steps run out.
    pub fn cheapest(mut self, at: u32) -> Option<Vec<Step>> {
        self.add(Configuration { at, shifts: 0, trial: self.stack.trial() }, None);
        let cheapest = self.next_best()?;
        let best = self.with_spare_steps(|search| search.better_than(&cheapest)).unwrap_or(cheapest);
        Some(self.steps_to(best.node))
    }

    fn with_spare_steps<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let reserve = Some(*self.steps - SPARE_STEPS).filter(|&reserve| reserve > RESERVED_STEPS)?;
        *self.steps -= reserve;
        let outcome = work(self);
        *self.steps += reserve;
        outcome
    }

    /// The cheapest repair may cause errors further on. This is the next cheapest, if it costs less
    /// than mending those too.
    fn better_than(&mut self, cheapest: &Runner) -> Option<Runner> {
        (cheapest.at != NO_ERROR).then_some(())?;
        let dearer = self.next_best().filter(|dearer| dearer.at > cheapest.at)?;
        let (mut spent, mut last) = (self.cost(cheapest), cheapest.clone());
        while spent <= self.cost(&dearer) {
            (last.at < dearer.at).then_some(())?;
            let mut next = Search::new(self.stack, self.source, self.insertable, self.steps);
            next.add(Configuration { at: last.at, shifts: 0, trial: last.trial }, None);
            let Some(best) = next.next_best() else { break };
            (spent, last) = (spent + next.cost(&best), best);
        }
        Some(dearer)
    }

    fn cost(&self, runner: &Runner) -> usize {
        self.steps_to(runner.node).into_iter().filter(|&step| step != Step::Shift).count()
    }

    /// The best of the cheapest repairs that are not yet known.
    fn next_best(&mut self) -> Option<Runner> {
        let mut successes = Vec::new();
        while successes.is_empty() {
            let level = self.changed..self.nodes.len();
            (!level.is_empty()).then_some(())?;
            self.changed = level.end;
            for node in level {
                (*self.steps > 0).then_some(())?;
                self.change(node, &mut successes);
            }
        }
        // Other things being equal, it keeps the user's text, stays in one place, and closes
        // more than it opens.
        sort_by_key(&mut successes, |&node| {
            let steps = self.steps_to(node);
            let deletions = steps.iter().filter(|&&step| step == Step::Delete).count();
            (deletions, steps.len(), self.nodes[node].configuration.trial.height())
        });
        self.race(&successes)
    }

    fn read(&mut self, trial: &Trial, at: u32) -> (Lookahead, u32) {
        if let Some(&known) = self.tokens.get(&at) {
            return known;
        }
        let read = self.read_anew(trial, at);
        if !self.source.is_contextual() {
            self.tokens.insert(at, read);
        }
        read
    }

    fn read_anew(&mut self, trial: &Trial, at: u32) -> (Lookahead, u32) {
        let (token, after) = self.source.read(at, &mut |terminal| self.stack.fits_after(trial, terminal));
        *self.steps -= 1 + (after - at) as isize / BYTES_PER_STEP;
        (token, after)
    }

    /// Returns the node, unless a way there is known already.
    fn add(&mut self, configuration: Configuration, origin: Option<(usize, Step)>) -> Option<usize> {
        *self.steps -= STEPS_TO_KEEP;
        self.seen.insert(configuration.clone()).then(|| {
            self.nodes.push(Node { configuration, origin });
            self.nodes.len() - 1
        })
    }

    /// The trial after a terminal. What can only be reduced is, so that all kinds of operand meet.
    fn shifted(&mut self, trial: &Trial, terminal: u16) -> Option<Trial> {
        *self.steps -= 1;
        let mut trial = self.stack.fits_after(trial, terminal).then(|| trial.clone())?;
        self.stack.try_shift(&mut trial, terminal);
        let tables = self.stack.tables;
        let mut kernel = tables.kernel(self.stack.top(&trial));
        if let (Some((rule, dot)), None) = (kernel.next(), kernel.next()) {
            let LrRule(column, len, _) = tables.rules[rule];
            if dot == len {
                self.stack.try_reduce(&mut trial, len, column);
            }
        }
        Some(trial)
    }

    /// Adds the nodes that cost one more.
    fn change(&mut self, node: usize, successes: &mut Vec<usize>) {
        let Configuration { at, trial, .. } = self.nodes[node].configuration.clone();
        // To insert after deleting is the same as the other way round.
        if self.nodes[node].origin.is_none_or(|origin| origin.1 != Step::Delete) {
            for &terminal in self.insertable {
                if let Some(trial) = self.shifted(&trial, terminal) {
                    successes.extend(
                        self.go_on(Configuration { at, shifts: 0, trial }, (node, Step::Insert(terminal))),
                    );
                }
            }
        }
        let (token, after) = self.read(&trial, at);
        if token.terminal != END {
            successes.extend(self.go_on(Configuration { at: after, shifts: 0, trial }, (node, Step::Delete)));
        }
    }

    /// Adds a node and those that shifts lead to, which cost nothing. Returns it if that is a success.
    fn go_on(&mut self, mut configuration: Configuration, mut origin: (usize, Step)) -> Option<usize> {
        let mut changed = None;
        loop {
            let Configuration { at, shifts, ref trial } = configuration;
            let (token, after) = self.read(trial, at);
            let is_accepted = token.terminal == END && self.stack.fits_after(trial, END);
            let next = (token.terminal != END).then(|| self.shifted(trial, token.terminal)).flatten();
            let node = self.add(configuration, Some(origin))?;
            changed = changed.or(Some(node));
            if is_accepted || next.is_some() && shifts + 1 == SHIFTS {
                return changed;
            }
            (configuration, origin) =
                (Configuration { at: after, shifts: shifts + 1, trial: next? }, (node, Step::Shift));
        }
    }

    fn steps_to(&self, node: usize) -> Vec<Step> {
        let origins = core::iter::successors(self.nodes[node].origin, |origin| self.nodes[origin.0].origin);
        let mut steps: Vec<_> = origins.map(|origin| origin.1).collect();
        steps.reverse();
        steps
    }

    /// Lets the parses after these repairs go on side by side, the hindmost first. Returns the first
    /// of those that get furthest.
    fn race(&mut self, successes: &[usize]) -> Option<Runner> {
        let runners = successes.iter().map(|&node| {
            let Configuration { at, trial, .. } = self.nodes[node].configuration.clone();
            Runner { at, trial, node }
        });
        let mut runners = Vec::from_iter(runners);
        for _ in 0..HORIZON {
            let (hindmost, mut failed, mut accepted) =
                (runners.iter().map(|runner| runner.at).min(), None, None);
            *self.steps -= runners.len() as isize;
            runners.retain_mut(|runner| {
                if Some(runner.at) != hindmost {
                    return true;
                }
                let (token, after) = self.read_anew(&runner.trial, runner.at);
                let fits = self.stack.fits_after(&runner.trial, token.terminal);
                match (fits, token.terminal) {
                    (false, _) => _ = failed.get_or_insert_with(|| runner.clone()),
                    (true, END) => _ = accepted.get_or_insert_with(|| runner.clone()),
                    (true, terminal) => {
                        (_, runner.at) = (self.stack.try_shift(&mut runner.trial, terminal), after)
                    }
                }
                fits
            });
            runners.dedup_by(|later, earlier| (later.at, &later.trial) == (earlier.at, &earlier.trial));
            if let Some(runner) = accepted {
                return Some(Runner { at: NO_ERROR, ..runner });
            } else if runners.is_empty() {
                return failed;
            } else if *self.steps <= 0 {
                return runners.into_iter().next();
            }
        }
        runners.into_iter().next().map(|runner| Runner { at: NO_ERROR, ..runner })
    }
}
