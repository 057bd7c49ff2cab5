//! The numbers that are free for new nodes. Each production takes them a page at a time.

use super::pages::PAGE;
use crate::tree::NodeId;

#[derive(Clone, Default)]
pub(super) struct Vacancies {
    by_production: Vec<Vec<NodeId>>,
}

impl Vacancies {
    fn of(&mut self, production: usize) -> &mut Vec<NodeId> {
        crate::memos::reach(&mut self.by_production, production, Vec::new())
    }

    /// `len` is the number of nodes, vacant ones included.
    pub fn take(&mut self, production: usize, len: &mut usize) -> NodeId {
        let own = self.of(production);
        own.pop().unwrap_or_else(|| {
            let first = std::mem::replace(len, (*len + 1).next_multiple_of(PAGE));
            own.extend((first + 1..*len).rev().map(|node| NodeId(node as u32)));
            NodeId(first as u32)
        })
    }

    pub fn give_back(&mut self, production: usize, node: NodeId) {
        self.of(production).push(node);
    }
}
