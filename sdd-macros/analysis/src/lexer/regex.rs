//! Reads a token's regex or literal, and finds texts that it matches.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::diagnostic::Diagnostic;
use crate::grammar::Pattern;
use crate::iter::{IteratorExt, VecExt};

pub fn parse(pattern: &Pattern) -> Result<Hir, Diagnostic> {
    let error = |message: &str| Diagnostic::new(pattern.site, message);
    let expression = regex_syntax::parse(&pattern.regex).map_err(|fault| {
        let (reason, offset) = match &fault {
            regex_syntax::Error::Parse(fault) => (fault.kind().to_string(), fault.span().start.offset),
            regex_syntax::Error::Translate(fault) => (fault.kind().to_string(), fault.span().start.offset),
            other => (other.to_string(), 0),
        };
        let one_line = |text: &str| text.replace(|c: char| c.is_control(), " ");
        error(&format!("this regex is not valid: {reason}"))
            .line(format!("    {}", one_line(&pattern.regex)))
            .line(format!("    {}^", " ".repeat(pattern.regex[..offset].chars().count())))
            .help("to match a special character itself, put `\\` before it, in a raw string: `r\"\\(\"`")
    })?;
    let properties = expression.properties();
    match properties.minimum_len() {
        None => Err(error("this regex matches nothing")),
        _ if !properties.look_set().is_empty() => {
            Err(error("a token's regex cannot look at what is around it").help("remove `^`, `$` and `\\b`: a match starts where the last token ended, and is as long as it can be"))
        }
        Some(0) => Err(error("this regex matches the empty text").help("a token needs at least one character, so write `+` for `*`")),
        _ if is_lazy(&expression) => Err(error("a lazy repetition does not stop a token early: the longest match wins")
            .help("say what may stand inside, as in `/\\*([^*]|\\*+[^*/])*\\*+/`, or find the end with `#[extend(function)]`")),
        _ => Ok(expression),
    }
}

fn is_lazy(expression: &Hir) -> bool {
    matches!(expression.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || expression.kind().subs().iter().any(is_lazy)
}

/// A tree keeps only where a literal starts, so each case must have the same length in bytes.
pub fn any_case(text: &str) -> Hir {
    let class = |c: char| {
        let mut cases = vec![ClassUnicodeRange::new(c, c)];
        for other in [c.to_lowercase().collect_vec(), c.to_uppercase().collect_vec()] {
            if let [case] = other[..]
                && case.len_utf8() == c.len_utf8()
            {
                cases.push(ClassUnicodeRange::new(case, case));
            }
        }
        Hir::class(Class::Unicode(ClassUnicode::new(cases)))
    };
    Hir::concat(text.chars().map(class).collect_vec())
}

/// The first and last character of each run, in ascending order.
pub fn ranges(class: &Class) -> Vec<(char, char)> {
    match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect_vec(),
        Class::Bytes(class) => {
            class.iter().map(|range| (range.start().into(), range.end().into())).collect_vec()
        }
    }
}

/// A short text that matches. Another `variant` takes other characters and alternatives.
pub fn sample(expression: &Hir, variant: usize) -> Option<String> {
    match expression.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(String::new()),
        HirKind::Literal(literal) => Some(String::from_utf8_lossy(&literal.0).into_owned()),
        HirKind::Class(class) => {
            const READABLE: &str = "01abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
            let ranges = ranges(class);
            let holds = |c: &char| ranges.iter().any(|&(first, last)| (first..=last).contains(c));
            let mut choices = READABLE.chars().filter(holds).collect_vec();
            choices.push_all(ranges.iter().map(|range| range.0));
            choices.get(variant).or(choices.last()).map(char::to_string)
        }
        HirKind::Repetition(repetition) if repetition.min == 0 => Some(String::new()),
        HirKind::Repetition(repetition) => {
            Some(sample(&repetition.sub, variant)?.repeat(repetition.min as usize))
        }
        HirKind::Capture(capture) => sample(&capture.sub, variant),
        HirKind::Concat(parts) => {
            Some(parts.iter().map(|part| sample(part, variant)).try_collect_vec()?.join(""))
        }
        HirKind::Alternation(choices) => {
            choices.iter().filter_map(|choice| sample(choice, variant)).take(variant + 1).last()
        }
    }
}
