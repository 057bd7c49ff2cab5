//! Decides which regex wins where two match one text, and reports those that cannot be told apart.

use super::dfa::{Dfa, StateId};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Pattern, PatternId, TerminalId};
use crate::index::{IdSet, IdVec};
use crate::iter::IteratorExt;
use crate::lr::Parser;
use crate::map::IndexSet;

pub struct Overlaps<'g> {
    grammar: &'g Grammar,
    dfa: &'g Dfa,
    /// Each set of regexes that some text matches, and where a shortest such text leads.
    sets: Vec<(IdSet<PatternId>, StateId)>,
    /// For each regex, those that match all of its texts.
    wider: IdVec<PatternId, IdSet<PatternId>>,
}

impl<'g> Overlaps<'g> {
    pub fn new(grammar: &'g Grammar, dfa: &'g Dfa) -> Self {
        let regexes: IdSet<_> = grammar.patterns.ids().collect();
        let (mut sets, mut seen) = (Vec::new(), IndexSet::new());
        let mut wider = grammar.patterns.map(|_| regexes.clone());
        for (id, state) in dfa.states.entries() {
            let set: IdSet<_> =
                state.matched.iter().copied().filter(|&pattern| regexes.contains(pattern)).collect();
            if seen.insert(set.clone()) {
                for pattern in set.iter() {
                    wider[pattern] = wider[pattern].intersection(&set);
                }
                sets.push((set, id));
            }
        }
        Overlaps { grammar, dfa, sets, wider }
    }

    fn is_narrower(&self, a: PatternId, b: PatternId) -> bool {
        self.wider[a].contains(b) && !self.wider[b].contains(a)
    }

    /// The higher wins.
    pub fn rank(&self, pattern: PatternId) -> impl Ord + use<> {
        let above = self.wider[pattern].iter().filter(|&other| self.is_narrower(pattern, other)).count();
        (self.grammar.patterns[pattern].preferred, above, pattern)
    }

    /// The pairs that nothing settles, where these regexes all match. The earlier comes first.
    fn unsettled(&self, rivals: &[PatternId]) -> Vec<(PatternId, PatternId)> {
        let Some(&winner) = rivals.iter().max_by_key(|&&pattern| self.rank(pattern)) else {
            return Vec::new();
        };
        let patterns = &self.grammar.patterns;
        let losers = rivals.iter().filter(|&&loser| {
            let both_skip = [winner, loser]
                .iter()
                .all(|&one| patterns[one].token.is_none() && patterns[one].kept_as.is_none());
            loser != winner
                && !both_skip
                && patterns[winner].preferred == patterns[loser].preferred
                && !self.is_narrower(winner, loser)
        });
        losers.map(|&loser| (winner.min(loser), winner.max(loser))).collect_vec()
    }

    /// The parts of a set that compete at one place of a text.
    fn contests(&self, set: &IdSet<PatternId>, parser: Option<&Parser>) -> Vec<Vec<PatternId>> {
        let (all, patterns) = (set.iter().collect_vec(), &self.grammar.patterns);
        if !self.grammar.is_contextual {
            return vec![all];
        }
        let is_settled = all.iter().all(|&a| all.iter().all(|&b| self.unsettled(&[a, b]).is_empty()));
        let Some(parser) = parser.filter(|_| !is_settled) else { return Vec::new() };
        let contest = |tokens: IdSet<TerminalId>| {
            let can_come = |pattern: &Pattern| pattern.token.is_some_and(|token| tokens.contains(token));
            let skips = !all.iter().any(|&one| patterns[one].is_immediate && can_come(&patterns[one]));
            let competes = |pattern: &Pattern| can_come(pattern) || skips && pattern.token.is_none();
            all.iter().copied().filter(|&one| competes(&patterns[one])).collect_vec()
        };
        let tokens = all.iter().filter_map(|&pattern| patterns[pattern].token).collect();
        parser.expected_together(&tokens).into_iter().map(contest).collect_vec()
    }

    pub fn report(&self, parser: Option<&Parser>, errors: &mut Vec<Diagnostic>) {
        let mut reported = IdSet::new();
        for (set, state) in &self.sets {
            for (earlier, later) in
                self.contests(set, parser).iter().flat_map(|rivals| self.unsettled(rivals))
            {
                if reported.insert(later) {
                    errors.push(self.error(earlier, later, *state));
                }
            }
        }
    }

    fn error(&self, earlier: PatternId, later: PatternId, state: StateId) -> Diagnostic {
        let patterns = &self.grammar.patterns;
        let name = |pattern: &Pattern| {
            let token = pattern.token.map(|token| &self.grammar.terminals[token].name);
            token.or(pattern.kept_as.as_ref()).map_or("a `skip`".into(), |name| format!("`{name}`"))
        };
        let (one, other) = (&patterns[earlier], &patterns[later]);
        let message = format!(
            "{} and {} cannot be told apart: both match {:?}",
            name(one),
            name(other),
            self.dfa.text(state)
        );
        let help = if self.grammar.is_contextual && one.token.is_some() != other.token.is_some() {
            "narrow one regex, or put `#[immediate]` on the token, so that it is tried before anything is skipped"
        } else if self.wider[earlier].contains(later) && self.wider[later].contains(earlier) {
            "they match the very same texts, so use one token for both"
        } else {
            "narrow one regex, or put `#[prefer]` on the one that should win"
        };
        Diagnostic::new(other.site, message).help(help)
    }
}
