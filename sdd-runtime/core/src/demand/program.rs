//! A document whose tree is made of the files of a workspace.

use std::sync::Arc;

use typed_arena::Arena;

use super::evaluator::Mode;
use super::linked::{Linked, LinkedTree};
use super::lock::Lock;
use super::merge::own_token;
use super::{Definition, Document};
use crate::marker::Marker;
use crate::memos::{Dependency, Placement};
use crate::parser::Convert;
use crate::schema::Syntax;
use crate::span::Span;
#[cfg(feature = "lsp")]
use crate::tree::AnyRef;
use crate::tree::{NodeId, Shape, Tree};

impl<'src, G: Definition<'src, Token: Convert<'src>>> Document<'src, G> {
    /// One without nodes, which cannot be asked anything yet.
    pub fn empty(syntax: &'static Syntax) -> Self {
        Document::for_workspace(Tree::new(syntax, None))
    }

    fn for_workspace(tree: Tree<'src, G::Token>) -> Self {
        Document::in_mode(LinkedTree(Arc::new(Linked::new(tree, G::COUNTS_ELEMENTS))), Mode::Workspace)
    }

    /// No question can be asked inside this.
    pub(crate) fn with_shape<R>(&self, work: impl FnOnce(&Shape<'src>) -> R) -> R {
        work(self.evaluator.forest.borrow().shape())
    }

    /// The node, if it stands in a file and not in a computed tree.
    #[cfg(feature = "lsp")]
    pub(crate) fn parsed_node(&self, node: AnyRef) -> Option<NodeId> {
        let forest = self.evaluator.forest.borrow();
        forest.check::<()>(node).ok().filter(|&node| forest.nesting(node) == 0)
    }

    #[cfg(feature = "lsp")]
    pub(crate) fn parent(&self, node: AnyRef) -> Option<AnyRef> {
        let parent = self.evaluator.forest.borrow().above(self.parsed_node(node)?)?;
        Some(self.any_reference(parent))
    }

    /// Whether a rule has read the offset of a marker.
    pub(crate) fn observed_markers(&mut self) -> impl Fn(Marker) -> bool {
        let readers = self.evaluator.graph.get_mut().memos.readers.as_ref();
        move |marker| {
            readers.is_some_and(|own| {
                own.of(Dependency::placement(Placement::Offset, marker.0)).next().is_some()
            })
        }
    }

    fn has_values(&mut self) -> bool {
        self.evaluator.graph.get_mut().memos.ids().next().is_some()
    }

    /// Does now what the first edit would have to, once there are values.
    pub(crate) fn prepare_for_edits(&mut self) {
        if self.has_values() {
            self.reverse_edges();
        }
    }

    /// Makes some changes to the files.
    pub(crate) fn edit_files<R>(&mut self, change: impl FnOnce(&mut Self) -> R) -> R {
        self.begin_edit();
        let result = self.around_hubs(change);
        // Edges are reversed faster all at once.
        if !self.has_values() {
            self.upkeep = None;
            self.evaluator.graph.get_mut().memos.readers = None;
        }
        result
    }

    pub(crate) fn move_marker(&mut self, marker: Marker) {
        self.invalidate(Dependency::placement(Placement::Offset, marker.0));
    }

    /// Makes a file's node the root. With the production that lists the files, it puts it at an index
    /// of that list.
    pub(crate) fn add_file(&mut self, file: NodeId, list: Option<(u16, usize)>) {
        let Some((production, index)) = list else {
            self.forest().tree_mut().shape.root = file;
            return;
        };
        let forest = self.forest();
        if forest.shape().production_index(forest.tree.root()) != usize::from(production) {
            let tree = forest.tree_mut();
            let files = tree.push_list(&[], std::iter::empty());
            let root = tree.push_node(production, Span::default(), &[files]);
            forest.tree_mut().shape.root = forest.take_in(root, 0).0;
        }
        let root = forest.tree.root();
        self.splice(root, 0, index, Some(file));
    }

    /// Takes a file out of the list.
    pub(crate) fn remove_file(&mut self, file: NodeId, index: usize) {
        let root = self.forest().tree.root();
        self.splice(root, 0, index, None);
        self.remove_parked(file);
        self.remove_all(vec![file]);
    }

    /// Becomes a copy of a document, without its values, and with the lexemes in another arena. All
    /// references to its own nodes stay valid.
    pub(crate) fn succeed<'old>(
        &mut self,
        old: &Document<'old, impl Definition<'old>>,
        texts: &'src Arena<u8>,
        is_alive: impl Fn(Marker) -> bool,
    ) {
        let forest = old.evaluator.forest.borrow();
        let (shape, mut tree) = (forest.shape(), Tree::new(forest.shape().syntax, None));
        for node in shape.node_ids() {
            if forest.is_present(node) && forest.nesting(node) == 0 {
                let token = |symbol, leaf| own_token(texts, symbol, leaf);
                tree.push_like((shape, node), shape.span(node), |child| child, token);
            } else {
                tree.push_node(0, Span::default(), &[]);
            }
        }
        tree.shape.root = shape.root;
        for (&marker, skips) in shape.skips.iter().filter(|skips| is_alive(*skips.0)) {
            tree.shape
                .skips
                .insert(marker, skips.iter().map(|&(skip, text)| (skip, &*texts.alloc_str(text))).collect());
        }
        *self = Document::for_workspace(tree);
        self.forest().succeed(&forest, &old.evaluator.retired.borrow().nodes);
        self.evaluator.rules_run.set(old.rules_run());
    }
}
