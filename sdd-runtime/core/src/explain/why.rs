//! One application of a rule, in words.

use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};

use crate::graph::{Instance, Node, Rule};

/// The rule that made an instance, and the instances that it read. It displays as:
///
/// ```text
/// E.val = 19
///   by    E.val = E1.val + T.val  (src/calc.rs:12)
///   in    E -> E1 "+" T  on "3*5+4"
///   from  E.val = 15  on "3*5"
///   from  T.val = 4  on "4"
/// ```
pub struct Why<'a, V> {
    instance: Instance<'a, V>,
}

impl<'a, V> Instance<'a, V> {
    /// Why it has its value.
    pub fn why(self) -> Why<'a, V> {
        Why { instance: self }
    }
}

impl<'a, V> Why<'a, V> {
    /// The rule, with its text, file and line.
    pub fn rule(&self) -> Rule {
        self.instance.rule()
    }

    /// What the rule read. Each can be asked [`why`](Instance::why) in turn.
    pub fn inputs(&self) -> Vec<Instance<'a, V>> {
        self.instance.inputs().collect()
    }
}

impl<V: Debug> Display for Why<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rule, node) = (self.rule(), self.instance.applied_at());
        let text = rule.text().replace('\n', "\n        ");
        write!(f, "{}\n  by    {text}  ({}:{})", self.instance, rule.file(), rule.line())?;
        write!(f, "\n  in    {}{}", node.production().unwrap_or_default(), Excerpt(node))?;
        self.instance.inputs().try_for_each(|input| write!(f, "\n  from  {input}{}", Excerpt(input.node())))
    }
}

impl<V: Debug> Debug for Why<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// The start of a node's text, which tells two instances of one attribute apart.
struct Excerpt<'a, V>(Node<'a, V>);

impl<V> Display for Excerpt<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MAX_CHARS: usize = 32;
        let text = self.0.text();
        match text.char_indices().nth(MAX_CHARS) {
            Some((end, _)) => write!(f, "  on {:?}…", &text[..end]),
            None if text.is_empty() => Ok(()),
            None => write!(f, "  on {text:?}"),
        }
    }
}
