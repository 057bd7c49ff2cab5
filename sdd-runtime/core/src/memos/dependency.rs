//! What a rule can depend on.

use crate::node::NodeId;

/// The number of a stored value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MemoId(pub u32);

impl MemoId {
    /// Stands for any value that nothing can change any more, as there will be no edits.
    pub const FINAL: MemoId = MemoId(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a rule has read, packed into four bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Dependency(u32);

pub enum Read {
    Memo(MemoId),
    /// A node's production, tokens and lists.
    Node(NodeId),
    /// What an edit of the text changes without a change to the tree, with its number.
    Placement(Placement, u32),
    /// Something that is gone.
    Nothing,
}

#[derive(Clone, Copy)]
pub enum Placement {
    /// Which markers bound the spans of a node and its children.
    Spans,
    /// The same for the node alone.
    Span,
    /// Where a marker stands.
    Offset,
    /// The named skips beside a marker.
    Skips,
}

impl Dependency {
    pub const NODE: u32 = 1 << 31;
    const PLACEMENT: u32 = 3 << 30;
    /// How many numbers each kind of [`Placement`] has.
    pub const PLACEMENTS: u32 = 1 << 28;
    /// Which nodes there are. No rule depends on the final memo, so its number is free for this.
    pub const ALL_NODES: Dependency = Dependency(MemoId::FINAL.0);
    pub const NOTHING: Dependency = Dependency(u32::MAX);

    #[inline]
    pub fn memo(memo: MemoId) -> Self {
        Dependency(memo.0)
    }

    #[inline]
    pub fn node(node: NodeId) -> Self {
        Dependency(Self::NODE | node.0)
    }

    #[inline]
    pub fn placement(kind: Placement, number: u32) -> Self {
        Dependency(Self::PLACEMENT + kind as u32 * Self::PLACEMENTS + number)
    }

    #[inline]
    pub fn unpack(self) -> Read {
        match self.0 {
            ..Self::NODE => Read::Memo(MemoId(self.0)),
            Self::NODE..Self::PLACEMENT => Read::Node(NodeId(self.0 - Self::NODE)),
            u32::MAX => Read::Nothing,
            packed => {
                let kinds = [Placement::Spans, Placement::Span, Placement::Offset, Placement::Skips];
                Read::Placement(
                    kinds[((packed - Self::PLACEMENT) / Self::PLACEMENTS) as usize],
                    packed % Self::PLACEMENTS,
                )
            }
        }
    }
}
