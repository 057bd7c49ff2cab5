//! What a production's written rules define, and so what is left for the shorthands.

use std::cell::Cell;
use std::rc::Rc;

use proc_macro2::TokenStream;

use crate::grammar::{LocalId, Rule, Slot, TypeId};
use crate::iter::IteratorExt;

#[derive(Default)]
pub struct Written {
    pub targets: Vec<Slot>,
    /// A list's `_in`, and the local with its first value.
    pub chain_starts: Vec<(Slot, Slot)>,
    /// A fold, and a local that is added to it.
    pub additions: Vec<(Slot, Slot)>,
    pub refinements: Vec<Refinement>,
    /// Whether a mistake may hide a rule that the user did write.
    pub damaged: bool,
}

impl Written {
    pub fn chain_start(&self, slot: Slot) -> Option<Slot> {
        self.chain_starts.iter().find(|start| start.0 == slot).map(|start| start.1)
    }

    pub fn added_to(&self, slot: Slot) -> Vec<Slot> {
        self.additions.iter().filter(|added| added.0 == slot).map(|added| added.1).collect_vec()
    }
}

/// A rule with `refine`, which is not yet among its production's.
#[derive(Clone)]
pub struct Refinement {
    pub rule: Rule,
    pub earlier: Earlier,
    /// Its target, as it is written.
    pub name: String,
    /// The copies of a rule in `E::*` share this, so that they give one error.
    pub has_failed: Rc<Cell<bool>>,
}

/// How a refinement gets the earlier rule's value.
#[derive(Clone)]
pub enum Earlier {
    Unnamed,
    Local(LocalId),
    /// A local has one value, but the earlier rule runs for each element of a list. With the
    /// variables for the attribute's own parameters, if it has any.
    Argument(Option<(TokenStream, TypeId)>),
}
