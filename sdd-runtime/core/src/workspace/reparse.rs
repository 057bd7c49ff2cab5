//! Parses a file after a change, and offers the parser the subtrees that lie outside the change.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Language;
use crate::change::Change;
use crate::error::{Error, ErrorKind};
use crate::marker::Buffer;
use crate::parser::{Candidate, Candidates, Reparsed, States, Unchanged};
use crate::span::Span;
use crate::tree::{NodeId, Shape};

/// A file before a change.
pub(super) struct Before<'a, 'src> {
    pub text: &'a str,
    pub shape: &'a Shape<'src>,
    pub top: NodeId,
    /// The subtrees that an earlier change has hidden.
    pub parked: Vec<NodeId>,
    /// By node.
    pub states: &'a [Option<States>],
    pub change: Change,
}

struct Subtrees<'a, 'src> {
    before: &'a Before<'a, 'src>,
    unchanged: Unchanged,
    /// Those that the parser has not passed, the next one last. Their spans are in the old text.
    pending: Vec<(NodeId, Span)>,
}

impl Subtrees<'_, '_> {
    fn push(&mut self, nodes: impl Iterator<Item = NodeId>) {
        let (shape, first) = (self.before.shape, self.pending.len());
        self.pending.extend(nodes.map(|node| (node, shape.span(node).range().into())));
        self.pending[first..].reverse();
    }

    fn push_children(&mut self, node: NodeId) {
        self.push(self.before.shape.subtrees(node).map(|subtree| subtree.2));
    }
}

/// Those of the old tree, and else the parked ones.
struct Offers<'a, 'src> {
    in_tree: Subtrees<'a, 'src>,
    parked: Subtrees<'a, 'src>,
    is_latest_parked: bool,
}

impl<'a, 'src> Offers<'a, 'src> {
    fn new(before: &'a Before<'a, 'src>, unchanged: Unchanged) -> Self {
        let subtrees = |unchanged| Subtrees { before, unchanged, pending: Vec::new() };
        // A lexer looks only ahead, so all after the change gives the tokens that it once has.
        let (mut in_tree, mut parked) = (subtrees(unchanged), subtrees(Unchanged { until: 0, from: 0 }));
        in_tree.push_children(before.top);
        parked.push(before.parked.iter().copied());
        Offers { in_tree, parked, is_latest_parked: false }
    }
}

impl Candidates for Offers<'_, '_> {
    fn starting_at(&mut self, offset: u32) -> Option<Candidate> {
        let in_tree = self.in_tree.starting_at(offset);
        self.is_latest_parked = in_tree.is_none();
        in_tree.or_else(|| self.parked.starting_at(offset))
    }

    fn refuse(&mut self) {
        if self.is_latest_parked { self.parked.refuse() } else { self.in_tree.refuse() }
    }
}

impl Candidates for Subtrees<'_, '_> {
    fn starting_at(&mut self, offset: u32) -> Option<Candidate> {
        let (change, Unchanged { until, from }) = (self.before.change, self.unchanged);
        loop {
            let &(node, old) = self.pending.last()?;
            let span = Span { start: change.moved(old.start), end: change.moved(old.end) };
            let is_unchanged = old.end <= until || old.start >= change.old_end && span.start >= from;
            match self.before.states[node.index()] {
                _ if span.end <= offset => _ = self.pending.pop(),
                _ if span.start > offset => return None,
                Some(states) if is_unchanged && span.start == offset => {
                    return Some(Candidate { node, span, states });
                }
                _ => self.refuse(),
            }
        }
    }

    fn refuse(&mut self) {
        if let Some((node, _)) = self.pending.pop() {
            self.push_children(node);
        }
    }
}

/// The user's conversions and filters run in here. If one panics, the file has no tree.
pub(super) fn reparse<'t, L: Language>(
    text: &'t str,
    before: Option<Before<'_, '_>>,
) -> (Option<Reparsed<'t>>, Vec<Error>) {
    let refusal = |message: &str| {
        (None, vec![Error::new(ErrorKind::Tree { message: message.into() }, Span::default(), Some(text))])
    };
    if !Buffer::has_room(text) {
        return refusal("the workspaces of this thread would have 256 MiB of text or more");
    }
    let parse = || {
        L::with_parser(text, |parser| {
            let mut subtrees = before.as_ref().filter(|_| parser.source().is_plain()).map(|before| {
                let unchanged =
                    L::with_parser(before.text, |old| parser.unchanged(old.source(), before.change));
                Offers::new(before, unchanged)
            });
            match parser.parse(subtrees.as_mut().map(|subtrees| subtrees as &mut dyn Candidates)) {
                // The file's node must stay the one at the top.
                (Some(Reparsed { shape, .. }), _) if shape.stand_in(shape.root).is_some() => {
                    parser.parse(None)
                }
                parsed => parsed,
            }
        })
    };
    catch_unwind(AssertUnwindSafe(parse))
        .unwrap_or_else(|_| refusal("a function of the grammar has panicked on this text"))
}
