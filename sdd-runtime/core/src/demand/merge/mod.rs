//! Brings a file's nodes in line with a new parse, with as few changes as it finds. The two trees are
//! compared from the top, and a node keeps its identity if the new tree has one in its place.

mod displaced;

use foldhash::{HashMap, HashSet};
use typed_arena::Arena;

use super::inheritance::Origins;
use super::parked::Origin;
use super::{Definition, Document};
use crate::change::Change;
use crate::marker::Marking;
use crate::memos::{Dependency, Placement, reach};
use crate::parser::{Convert, Reparsed, States, inserted_value};
use crate::schema::{Occurrence, Repeat, Symbol};
use crate::tree::{Leaf, NodeId, Shape};

/// A new parse, and what its nodes need to become a document's.
pub(crate) struct Merge<'a, 't, 'src> {
    pub parsed: &'a Reparsed<'t>,
    pub change: Change,
    pub texts: &'src Arena<u8>,
    /// By node of the document.
    pub states: &'a mut Vec<Option<States>>,
}

struct Merger<'a, 'm, 't, 'src, G: Definition<'src>> {
    document: &'a mut Document<'src, G>,
    marking: &'a mut Marking<'m>,
    merge: Merge<'a, 't, 'src>,
    new: &'a Shape<'t>,
    /// The old subtrees that the parser has taken over.
    reused: HashSet<NodeId>,
    /// Old nodes, each with the new one in its place.
    pairs: Vec<(NodeId, NodeId)>,
    /// Old nodes that have lost their place.
    dropped: Vec<NodeId>,
    /// Old subtrees that have got another parent, each with its former origin.
    moved: Vec<(NodeId, Option<Origin>)>,
    /// By top, those of the subtrees that were parked.
    parked_origins: HashMap<NodeId, Option<Origin>>,
    origins: Origins,
}

/// A token with its value and with its lexeme in an arena.
pub(super) fn own_token<'src, T: Convert<'src>>(
    texts: &'src Arena<u8>,
    symbol: Symbol,
    Leaf { span, lexeme, is_inserted }: Leaf<'_>,
) -> (Leaf<'src>, Option<T>) {
    let Symbol::Token(terminal) = symbol else { return (Leaf { span, lexeme: "", is_inserted }, None) };
    let lexeme = &*texts.alloc_str(lexeme);
    let value =
        if is_inserted { inserted_value(terminal, lexeme) } else { T::convert(terminal, lexeme).ok() };
    (Leaf { span, lexeme, is_inserted }, Some(value.expect("the parser has got a value from the same text")))
}

impl<'src, G: Definition<'src, Token: Convert<'src>>> Document<'src, G> {
    /// Returns the file's node. That is `old` if there is one, and otherwise it has no parent yet.
    pub(crate) fn merge(
        &mut self,
        old: Option<NodeId>,
        merge: Merge<'_, '_, 'src>,
        marking: &mut Marking<'_>,
    ) -> NodeId {
        let new = &merge.parsed.shape;
        let reused = new.node_ids().filter_map(|node| new.stand_in(node)).collect();
        let pairs = Vec::from_iter(old.map(|old| (old, new.root)));
        let parked = old.and_then(|old| self.forest().parked.remove(&old)).unwrap_or_default();
        let mut merger = Merger {
            document: self,
            marking,
            merge,
            new,
            reused,
            pairs,
            dropped: parked.iter().map(|own| own.top).collect(),
            parked_origins: parked.iter().map(|own| (own.top, own.origin)).collect(),
            moved: Vec::new(),
            origins: Origins::new(G::SEMANTICS),
        };
        let file = old.unwrap_or_else(|| merger.import(new.root));
        while let Some((old, new)) = merger.pairs.pop() {
            merger.update(old, new);
        }
        let mut parked = merger.remove_dropped();
        merger.invalidate_moved(&mut parked);
        merger.update_skips();
        self.forest().parked.extend((!parked.is_empty()).then_some((file, parked)));
        file
    }
}

impl<'src, G: Definition<'src, Token: Convert<'src>>> Merger<'_, '_, '_, 'src, G> {
    fn old(&mut self) -> &Shape<'src> {
        self.document.forest().shape()
    }

    fn set_states(&mut self, own: NodeId, new: NodeId) {
        *reach(self.merge.states, own.index(), None) = self.merge.parsed.states[new.index()];
    }

    fn update(&mut self, old: NodeId, new: NodeId) {
        self.set_states(old, new);
        let span = self.marking.span(self.new.span(new));
        if span != self.old().span(old) {
            let forest = self.document.forest();
            forest.tree_mut().shape.set_span(old, span);
            for node in forest.above(old).into_iter().chain([old]) {
                self.document.invalidate(Dependency::placement(Placement::Spans, node.0));
            }
            self.document.invalidate(Dependency::placement(Placement::Span, old.0));
        }
        if !self.is_alike(old, new) {
            return self.rewrite(old, new);
        }
        let mut has_other_children = false;
        for (child, &Occurrence(symbol, _)) in self.new.production(new).body.iter().enumerate() {
            match symbol {
                Symbol::Nonterminal(_) => has_other_children |= self.update_subtrees((old, new), child),
                _ => self.update_tokens((old, new), child, symbol),
            }
        }
        // No sooner, as a list that is yet to be updated may hold nodes that have found another parent.
        if has_other_children {
            self.document.forest().linked_mut().adopt(old);
        }
    }

    /// Whether a node can keep its production and all children that are in no list. Rules rely on those.
    fn is_alike(&mut self, old: NodeId, new: NodeId) -> bool {
        let shape = self.document.forest().shape();
        let mut body = self.new.production(new).body.iter().enumerate();
        shape.production_index(old) == self.new.production_index(new)
            && body.all(|(child, occurrence)| {
                let (own, other) = (NodeId(shape.link(old, child)), NodeId(self.new.link(new, child)));
                !matches!(occurrence, Occurrence(Symbol::Nonterminal(_), Repeat::Once))
                    || self
                        .new
                        .stand_in(other)
                        .map_or_else(|| !self.reused.contains(&own), |same| same == own)
            })
    }

    fn rewrite(&mut self, old: NodeId, new: NodeId) {
        let children: Vec<_> = self.document.forest().children(old).collect();
        self.dropped.extend(children);
        self.document.remove_computed_trees(old);
        let new = self.import(new);
        self.document.forget_values(&[old]);
        self.document.invalidate(Dependency::ALL_NODES);
        self.document.forest().overwrite(old, new);
    }

    fn update_tokens(&mut self, (old, new): (NodeId, NodeId), child: usize, symbol: Symbol) {
        let (shape, links) = (self.new, self.new.elements(new, child));
        let mut own = self.old().elements(old, child).to_vec();
        let mut has_changed = own.len() != links.len();
        own.truncate(links.len());
        for (index, &link) in links.iter().enumerate() {
            let leaf = shape.leaf(new, symbol, link);
            let leaf = Leaf { span: self.marking.span(leaf.span), ..leaf };
            let tree = self.document.forest().tree_mut();
            let known = own.get(index).map(|&link| tree.shape.leaf(old, symbol, link)).filter(|known| {
                known.is_inserted == leaf.is_inserted
                    && (known.lexeme == leaf.lexeme || matches!(symbol, Symbol::Literal(_)))
            });
            match known {
                Some(known) if known.span == leaf.span => {}
                Some(_) => {
                    tree.shape.set_token_span(symbol, own[index], leaf.span);
                    self.document.invalidate(Dependency::placement(Placement::Spans, old.0));
                }
                None => {
                    let (leaf, value) = own_token(self.merge.texts, symbol, leaf);
                    own.resize(own.len().max(index + 1), 0);
                    (own[index], has_changed) = (tree.push_token(leaf, value), true);
                }
            }
        }
        if has_changed {
            self.document.forest().tree_mut().set_elements(old, child, &own);
            self.document.forest().linked_mut().refresh(old);
            self.document.invalidate(Dependency::node(old));
            self.document.invalidate(Dependency::placement(Placement::Spans, old.0));
        }
    }

    /// Returns whether a list has changed.
    fn update_subtrees(&mut self, (old, new): (NodeId, NodeId), child: usize) -> bool {
        let (shape, links) = (self.new, self.new.elements(new, child));
        if shape.production(new).body[child].1 == Repeat::Once {
            let pair = (NodeId(self.old().link(old, child)), NodeId(links[0]));
            self.pairs.extend(shape.stand_in(pair.1).is_none().then_some(pair));
            return false;
        }
        let before = self.old().elements(old, child).to_vec();
        let (mut left, mut after) = (&before[..], Vec::with_capacity(links.len()));
        for &link in links {
            after.push(self.element(NodeId(link), &mut left).0);
        }
        self.dropped.extend(left.iter().map(|&link| NodeId(link)));
        if after == before {
            return false;
        }
        self.document.remove_computed_trees(old);
        self.document.invalidate(Dependency::node(old));
        self.document.invalidate(Dependency::ALL_NODES);
        self.document.forest().tree_mut().set_elements(old, child, &after);
        true
    }

    /// The document's node for a new element of a list. It passes the old elements up to there.
    fn element(&mut self, new: NodeId, old: &mut &[u32]) -> NodeId {
        let (same, span) = (self.new.stand_in(new), self.new.span(new));
        while let Some((&link, rest)) = old.split_first() {
            let own = NodeId(link);
            if same == Some(own) {
                *old = rest;
                return own;
            }
            let place = self.old().span(own).range();
            let is_together = place.start == span.start() && place.is_empty() == span.range().is_empty()
                || place.start < span.end() && span.start() < place.end;
            if is_together && same.is_none() && !self.reused.contains(&own) {
                *old = rest;
                self.pairs.push((own, new));
                return own;
            } else if place.start > span.start() || span.range().is_empty() && place.end > span.start() {
                break;
            }
            *old = rest;
            self.dropped.push(own);
        }
        self.import(new)
    }

    /// Copies a new subtree into the document.
    fn import(&mut self, top: NodeId) -> NodeId {
        let shape = self.new;
        if let Some(reused) = shape.stand_in(top) {
            self.note_move(reused);
            return reused;
        }
        // In postorder, a subtree is all from its leftmost node to its top.
        let leftmost =
            |&node: &NodeId| shape.stand_in(node).is_none().then(|| Some(shape.subtrees(node).next()?.2))?;
        let first = std::iter::successors(Some(top), leftmost).last().expect("it starts at the top");
        let (tree, mut copies) = (self.document.forest().tree_mut(), Vec::<NodeId>::new());
        for node in (first.0..=top.0).map(NodeId) {
            let copy = shape.stand_in(node).unwrap_or_else(|| {
                let span = self.marking.span(shape.span(node));
                let token = |symbol, leaf: Leaf<'_>| {
                    own_token(self.merge.texts, symbol, Leaf { span: self.marking.span(leaf.span), ..leaf })
                };
                tree.push_like((shape, node), span, |child| copies[child.index() - first.index()], token)
            });
            copies.push(copy);
        }
        let (copy, reused) =
            self.document.forest().take_in(copies.pop().expect("the root is copied last"), 0);
        for (node, parent) in reused {
            self.note_move(node);
            self.document.forest().linked_mut().set_parent(node, parent);
        }
        let mut pending = vec![(copy, top)];
        while let Some((own, new)) = pending.pop() {
            self.set_states(own, new);
            let children = self.old().subtrees(own).zip(shape.subtrees(new)).map(|(own, new)| (own.2, new.2));
            pending.extend(children.filter(|pair| shape.stand_in(pair.1).is_none()));
        }
        copy
    }

    /// The parser has read the gaps at both ends of each new node, token and stand-in.
    fn update_skips(&mut self) {
        if !self.new.has_parsed_skips() && self.old().skips.is_empty() {
            return;
        }
        for node in self.new.node_ids().filter(|&node| self.new.stand_in(node).is_some()) {
            self.marking.span(self.new.span(node));
        }
        for &(offset, marker) in &self.marking.asked {
            let skips = &mut self.document.forest().tree_mut().shape.skips;
            let known = skips.get(&marker).into_iter().flatten().copied();
            if known.eq(self.new.parsed_skips(offset)) {
                continue;
            }
            let new =
                self.new.parsed_skips(offset).map(|(skip, text)| (skip, &*self.merge.texts.alloc_str(text)));
            skips.insert(marker, new.collect());
            self.document.invalidate(Dependency::placement(Placement::Skips, marker.0));
        }
    }
}
