//! Nullable, FIRST and FOLLOW, as section 4.4.2 of the textbook defines them. The definitions are
//! recursive, and the book says to apply them until nothing changes. `#[circular]` does that, so only
//! the equations are left to write.
//!
//! In the input, a nonterminal starts with a capital and has one rule. An empty alternative is ε.

#[path = "../helpers/runner.rs"]
mod runner;

use std::collections::{BTreeSet, HashMap};

use first_follow::symbols::Rule;
use sdd_runtime::{Error, sdd};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lookahead<'src> {
    Terminal(&'src str),
    End,
}

type Set<'src> = BTreeSet<Lookahead<'src>>;

sdd! {
    pub grammar first_follow;

    error &'static str;
    skip r"\s+";
    #[name("a nonterminal")]
    token nonterminal = "[A-Z][A-Za-z0-9]*'*";
    #[name("a terminal")]
    token terminal = r"[a-z][a-z0-9]*|[-+*/=<>,()\[\]]";

    syn name: &'src str for Rule;
    inh start: Ref<Rule> for Rule;
    #[copy] inh rule(name: &'src str): Option<Ref<Rule>> for Rule, Body;
    #[copy] inh head: Ref<Rule> for Body;

    #[circular(false)] syn nullable: bool for Rule;
    #[circular(Set::new())] syn first, follow: Set<'src> for Rule;
    // A `Body` is any tail of an alternative.
    syn nullable: bool for Body;
    syn first: Set<'src> for Body;
    // The tails that stand just after the nonterminal.
    collection tails: Vec<Ref<Body>> for Rule;

    Grammar -> Rule+ {
        let rules: HashMap<&'src str, Ref<Rule>> = Rule.name.into_iter().zip(Rule.ref).rev().collect();
        Rule.rule(name) = rules.get(name).copied();
        Rule.start = Rule.ref[0];
    }

    Rule -> nonterminal "->" Body % "|" ";" {
        Rule.name = nonterminal.lexeme;
        Body.head = Rule.ref;
        Rule.nullable = if Rule.rule(Rule.name) != Some(Rule.ref) {
            return Err("this nonterminal has a rule already");
        } else {
            Body.nullable.contains(&true)
        };
        Rule.first = Body.first.into_iter().flatten().collect();
        Rule.follow = {
            let mut follow = Set::from_iter((Rule.start == Rule.ref).then_some(Lookahead::End));
            for tail in &Rule.tails {
                follow.extend(tail->first);
                if tail->nullable {
                    follow.extend(tail->head->follow);
                }
            }
            follow
        };
    }

    Body -> { Body.nullable = true; Body.first = Set::new(); }
          | terminal Body1 {
              Body.nullable = false;
              Body.first = [Lookahead::Terminal(terminal.lexeme)].into();
          }
          | nonterminal Body1 {
              let rule: Ref<Rule> = Body.rule(nonterminal.lexeme).ok_or("this nonterminal has no rule")?;
              rule->tails += Body1.ref;
              Body.nullable = rule->nullable && Body1.nullable;
              Body.first = if rule->nullable { &rule->first | &Body1.first } else { rule->first };
          }
}

/// Grammar 4.28.
pub const TEXTBOOK: &str = "\
E  -> T E' ;
E' -> + T E' | ;
T  -> F T' ;
T' -> * F T' | ;
F  -> ( E ) | id ;
";

fn spell<'src>(set: &Set<'src>) -> impl Iterator<Item = &'src str> {
    set.iter().map(|lookahead| match *lookahead {
        Lookahead::Terminal(terminal) => terminal,
        Lookahead::End => "$",
    })
}

pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let document = first_follow::parse(input)?.document();
    let mut report = String::new();
    for rule in document.all::<Rule>() {
        let rule = document.at(rule);
        let first: Vec<_> = spell(&*rule.first()?).chain(rule.nullable()?.then_some("ε")).collect();
        let follow: Vec<_> = spell(&*rule.follow()?).collect();
        report +=
            &format!("{}: FIRST {{{}}} FOLLOW {{{}}}\n", *rule.name()?, first.join(" "), follow.join(" "));
    }
    Ok(report)
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
