//! Puts conflicts into words: one message per cause, with an input and what would settle it.

use super::Parser;
use super::automaton::StateId;
use super::cfg::{Column, LrRuleId, Meaning};
use super::example::{Examples, Reading};
use super::table::Action;
use crate::contract::END;
use crate::diagnostic::{Diagnostic, listed};
use crate::grammar::{Grammar, ProductionId, TerminalId};
use crate::index::IdSet;
use crate::iter::IteratorExt;
use crate::map::IndexSet;
use crate::sort::sort_by_key;

const MESSAGES: usize = 5;

#[derive(Clone, Copy)]
struct Conflict {
    state: StateId,
    terminal: Column,
    rule: LrRuleId,
    other: Action,
}

/// Conflicts that share one of these have one cause.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Culprit {
    Production(ProductionId),
    Shifted(Column),
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    parser: &'a Parser,
    examples: Examples<'a>,
}

pub fn explain(grammar: &Grammar, parser: &Parser) -> Vec<Diagnostic> {
    let mut causes: Vec<(IndexSet<Culprit>, Vec<Conflict>)> = Vec::new();
    for &((state, terminal), ref actions) in &parser.table.conflicts {
        let [Action::Reduce(rule), other, ..] = actions[..] else { continue };
        let culprits = actions.iter().map(|action| match *action {
            Action::Reduce(rule) => Culprit::Production(parser.cfg.rules[rule].origin),
            _ => Culprit::Shifted(terminal),
        });
        let mut cause: (IndexSet<_>, _) = (culprits.collect(), Vec::new());
        let own = cause.0.clone();
        for (culprits, mut conflicts) in
            causes.extract_if(.., |known| own.iter().any(|culprit| known.0.contains(culprit)))
        {
            cause.0.extend(culprits.iter().copied());
            std::mem::swap(&mut cause.1, &mut conflicts);
            cause.1.extend(conflicts);
        }
        cause.1.push(Conflict { state, terminal, rule, other });
        causes.push(cause);
    }
    let explainer = Explainer { grammar, parser, examples: Examples::new(parser) };
    let mut causes = causes.into_iter().map(|cause| (explainer.clearest(&cause.1), cause.1)).collect_vec();
    sort_by_key(&mut causes, |cause| cause.0.rule);
    let mut errors =
        causes.iter().take(MESSAGES).map(|(shown, all)| explainer.explain(*shown, all)).collect_vec();
    if let Some(last) = errors.pop_if(|_| causes.len() > MESSAGES) {
        errors.push(
            last.line(format!("note: only {MESSAGES} of {} independent conflicts are shown", causes.len())),
        );
    }
    errors
}

impl Explainer<'_> {
    fn operator(&self, rule: LrRuleId) -> Option<TerminalId> {
        self.parser.cfg.last_terminal(&self.parser.cfg.rules[rule].body)
    }

    /// An operator against itself is the easiest to understand.
    fn clearest(&self, conflicts: &[Conflict]) -> Conflict {
        let rank = |conflict: &&Conflict| {
            (
                self.operator(conflict.rule) != Some(TerminalId(conflict.terminal.0)),
                conflict.rule,
                conflict.state,
                conflict.terminal,
            )
        };
        *conflicts.iter().min_by_key(rank).expect("a cause has a conflict")
    }

    fn rule_text(&self, rule: LrRuleId) -> String {
        let own = &self.parser.cfg.rules[rule];
        match own.meaning {
            Meaning::Production { .. } => self.grammar.productions[own.origin].text.clone(),
            _ => self.parser.cfg.rule_text(rule),
        }
    }

    fn words(&self, tokens: &[Column]) -> Vec<String> {
        tokens
            .iter()
            .filter(|token| token.0 != END.0)
            .map(|token| self.grammar.terminals[TerminalId(token.0)].name.clone())
            .collect_vec()
    }

    /// The input, with the node that tells this reading from the other in brackets.
    fn reading(&self, reading: &Reading) -> String {
        let mut words = self.words(&reading.tokens);
        let Some((rule, start, end)) = reading.node else {
            return format!("{}  as it stands", words.join(" "));
        };
        let head = &self.parser.cfg.names[self.parser.cfg.rules[rule].head];
        let inside = words.drain(start..end).fold(format!("[{head}"), |inside, word| inside + " " + &word);
        words.insert(start, inside + "]");
        format!("{}  by `{}`", words.join(" "), self.rule_text(rule))
    }

    fn explain(&self, conflict: Conflict, cause: &[Conflict]) -> Diagnostic {
        let Conflict { state, terminal, rule, other } = conflict;
        let kind = if matches!(other, Action::Go(_)) { "shift/reduce" } else { "reduce/reduce" };
        let site = self.grammar.productions[self.parser.cfg.rules[rule].origin].site;
        let next = match terminal.0 == END.0 {
            true => "the end of the input".into(),
            false => format!("`{}`", self.grammar.terminals[TerminalId(terminal.0)].name),
        };
        let Some(([one, two], before)) = self.examples.find(state, terminal, rule, other) else {
            let second = match other {
                Action::Reduce(rule) => format!("reduce `{}`", self.rule_text(rule)),
                _ => "shift it".into(),
            };
            let message = format!(
                "{kind} conflict: before {next}, the parser can reduce `{}` or {second}",
                self.rule_text(rule)
            );
            return Diagnostic::new(site, message).help(self.remedy(conflict, cause));
        };
        let is_ambiguous = one.tokens == two.tokens;
        let quoted = |tokens: &[Column]| {
            Some(self.words(tokens).join(" ")).filter(|text| !text.is_empty()).map(|text| format!("`{text}`"))
        };
        let message = match is_ambiguous {
            true => format!("{} has two readings", quoted(&one.tokens).unwrap_or("the empty input".into())),
            false => {
                let place = quoted(&one.tokens[..before])
                    .map_or("at the start".into(), |text| format!("after {text}"));
                format!("{place}, seeing {next} is not enough to choose between two readings")
            }
        };
        let error = Diagnostic::new(site, format!("{kind} conflict: {message}"))
            .line(format!("  1. {}", self.reading(&one)))
            .line(format!("  2. {}", self.reading(&two)));
        if is_ambiguous {
            return error.help(self.remedy(conflict, cause));
        }
        let head = &self.parser.cfg.names[self.parser.cfg.rules[rule].head];
        let error = error.help(format!(
            "to accept both inputs, let the parser choose later, say by writing the body of `{head}` where it is used"
        ));
        match self.as_yacc(conflict) {
            Some((reading, how)) => {
                error.help(format!("to take only the {reading} reading, as yacc does, {how}"))
            }
            None => error,
        }
    }

    /// The reading that yacc takes, by shifting or by the earlier production, and how to ask for it.
    fn as_yacc(&self, Conflict { terminal, rule, other, .. }: Conflict) -> Option<(&'static str, String)> {
        let rules = &self.parser.cfg.rules;
        if let Action::Reduce(other) = other {
            let (first, second) = (rules[rule].origin, rules[other].origin);
            let [high, low] =
                [first.min(second), first.max(second)].map(|id| &self.grammar.productions[id].text);
            let how = format!(
                "declare `nonassoc LOW; nonassoc HIGH;`, and put `#[prec(HIGH)]` on `{high}` and `#[prec(LOW)]` on `{low}`"
            );
            return (first != second).then_some((if first < second { "first" } else { "second" }, how));
        }
        let token = &self.grammar.terminals[TerminalId(terminal.0)];
        let name = token.written();
        let how = match (rules[rule].precedence, token.precedence) {
            _ if terminal.0 == END.0 => return None,
            (None, None) if self.operator(rule) == Some(TerminalId(terminal.0)) => {
                format!("declare `right {name};`")
            }
            (None, None) => format!(
                "declare `nonassoc NAME; nonassoc {name};` and put `#[prec(NAME)]` on this production"
            ),
            (None, Some(_)) => format!(
                "put `#[prec(NAME)]` on this production, and declare `nonassoc NAME;` before the level of `{name}`"
            ),
            (Some(_), _) => format!("declare `left {name};` after this production's level"),
        };
        Some(("second", how))
    }

    fn remedy(&self, conflict: Conflict, cause: &[Conflict]) -> String {
        let (token, rule) = (TerminalId(conflict.terminal.0), &self.parser.cfg.rules[conflict.rule]);
        let Some((reading, how)) = self.as_yacc(conflict) else {
            return "no precedence settles this; change the production so that the input has one reading"
                .into();
        };
        let as_yacc = format!("for the {reading} reading, which yacc takes, {how}");
        let name = self.grammar.terminals[token].written();
        match (conflict.other, rule.precedence, self.grammar.terminals[token].precedence) {
            (Action::Reduce(_), ..) => {
                format!("keep one production and tell the cases apart in its rules; or, {as_yacc}")
            }
            (_, None, None) if self.operator(conflict.rule) == Some(token) => format!(
                "declare `left {name};` for the first reading, or `right {name};` for the second{}",
                self.further_levels(token, cause)
            ),
            (_, None, None) => format!("{as_yacc}; for the first, swap the declarations"),
            (_, None, Some(_)) => format!("{as_yacc}; for the first, after it"),
            (_, Some(_), _) => format!("{as_yacc}; for the first, before it"),
        }
    }

    /// Names the other tokens that these conflicts need a level for.
    fn further_levels(&self, named: TerminalId, cause: &[Conflict]) -> String {
        let (terminals, rules) = (&self.grammar.terminals, &self.parser.cfg.rules);
        let mut missing = IdSet::new();
        for conflict in cause.iter().filter(|conflict| matches!(conflict.other, Action::Go(_))) {
            missing
                .extend(self.operator(conflict.rule).filter(|_| rules[conflict.rule].precedence.is_none()));
            missing.insert(TerminalId(conflict.terminal.0));
        }
        let lacks_level = |&token: &TerminalId| token != END && terminals[token].precedence.is_none();
        let missing = missing.iter().filter(|token| *token != named && lacks_level(token)).collect_vec();
        match missing.is_empty() {
            true => String::new(),
            false => format!(
                "; do likewise for {}, lowest first",
                listed(missing.iter().map(|&token| terminals[token].written()))
            ),
        }
    }
}
