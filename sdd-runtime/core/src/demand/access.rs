//! Which values need not be stored: those with one reader, and most in a run of copies.

use super::{Columns, Definition, Evaluator};
use crate::tree::NodeId;

const SHORT_LIST: usize = 32;

/// What a reader knows of the value that it asks for.
#[derive(Clone, Copy, PartialEq)]
pub struct Access(u8);

impl Access {
    /// Nothing else reads it, and this reader asks once.
    pub const SOLE: Access = Access(0);
    /// It may be asked for again. Higher numbers count the copying rules passed on the way.
    pub const SHARED: Access = Access(1);
    /// A question passes this many copying rules without a look at their values,
    const NEAR: u8 = 12;
    /// and if it has found none after this many, it stores one.
    const FAR: u8 = 24;

    /// The same, for a value that has further readers.
    #[inline(always)]
    pub fn shared(self) -> Access {
        Access(self.0.max(1))
    }

    /// The same after one more copying rule, if a question can pass that without a look at its value.
    #[inline(always)]
    pub fn passed(self) -> Option<Access> {
        (1..Access::NEAR).contains(&self.0).then_some(Access(self.0 + 1))
    }
}

impl<'src, G: Definition<'src>> Evaluator<'src, G> {
    /// Whether a value can go to this reader without being stored. The stack grows only at those
    /// that are stored.
    #[inline(always)]
    pub fn moves(&self, access: Access) -> bool {
        G::IS_ONCE && access == Access::SOLE && !self.floor_for_moves.get().is_passed()
    }

    /// The same for a list of an attribute of each element. A document has stored those already, so it
    /// gathers a short one again. In a workspace it is often the same after a key, and spares its reader.
    #[inline(always)]
    pub fn moves_list(&self, access: Access, len: impl FnOnce() -> usize) -> bool {
        if G::IS_ONCE {
            return self.moves(access);
        }
        access == Access::SOLE && !self.is_in_workspace() && !self.value_needs_frame() && len() <= SHORT_LIST
    }

    /// How to go on at a copy that can be one of a long run. Few of those are stored, but enough that
    /// a question soon meets one. Without an access, the value is to be stored.
    #[inline(always)]
    pub fn passes<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
        access: Access,
    ) -> Option<Access> {
        if self.moves(access) {
            return Some(access);
        }
        access.shared().passed().or_else(|| self.passes_far::<V>(column, node, access))
    }

    #[inline(never)]
    fn passes_far<V: Columns<'src, Grammar = G>>(
        &self,
        column: u32,
        node: NodeId,
        access: Access,
    ) -> Option<Access> {
        let is_stored = self.column::<V>(column).has_value(node);
        self.rules_run.set(self.rules_run.get() + u64::from(!is_stored));
        (!is_stored && access.0 < Access::FAR).then_some(Access(access.0 + 1))
    }
}
