//! Tilings of an expression tree: the values that the selector's rules compute with.

use sdd_runtime::{Code, code};

use crate::machine::instr::{Address, Instr, Line, Opcode, Operand, Reg, Width};
use crate::tac::{BinaryOp, Pos};

/// Code that covers a tree, and leaves its value in the form `T`.
#[derive(Clone, Debug)]
pub(super) struct Tile<T> {
    /// Of `code` alone.
    spent: u32,
    code: Code<Line>,
    pub result: T,
}

/// What a form of value adds to the cost when it is used.
pub(super) trait Form: Copy {
    fn cost(self) -> u32;
}

impl Form for Reg {
    fn cost(self) -> u32 {
        0
    }
}

impl Form for Operand {
    fn cost(self) -> u32 {
        Operand::cost(self)
    }
}

impl Form for Address {
    fn cost(self) -> u32 {
        1
    }
}

/// An instruction whose destination is still open.
impl Form for Instr {
    fn cost(self) -> u32 {
        Instr::cost(&self)
    }
}

/// `first`, unless one of the `others` is cheaper.
pub(super) fn cheapest<T: Form>(
    first: Tile<T>,
    others: impl IntoIterator<Item = Option<Tile<T>>>,
) -> Tile<T> {
    let cost = |tile: &Tile<T>| tile.spent + tile.result.cost();
    others.into_iter().flatten().fold(
        first,
        |best, other| {
            if cost(&other) < cost(&best) { other } else { best }
        },
    )
}

/// Ershov's number of a node with two children: how many registers it needs.
pub(super) fn ershov(left: u32, right: u32) -> u32 {
    if left == right { left + 1 } else { left.max(right) }
}

/// The order in which two subtrees run: the one that needs more registers goes first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    right_first: bool,
}

impl Order {
    pub fn by_need(left: u32, right: u32) -> Self {
        Self { right_first: right > left }
    }

    pub fn swapped(self) -> Self {
        Self { right_first: !self.right_first }
    }

    pub fn join<A: Copy, B: Copy, T>(
        self,
        left: &Tile<A>,
        right: &Tile<B>,
        result: impl FnOnce(A, B) -> T,
    ) -> Tile<T> {
        let (first, second) =
            if self.right_first { (&right.code, &left.code) } else { (&left.code, &right.code) };
        Tile {
            spent: left.spent + right.spent,
            code: code![first.clone(), second.clone()],
            result: result(left.result, right.result),
        }
    }

    /// `instr` with both values as its sources.
    pub fn apply<A: Copy + Into<Operand>, B: Copy + Into<Operand>>(
        self,
        instr: Instr,
        left: &Tile<A>,
        right: &Tile<B>,
    ) -> Tile<Instr> {
        self.join(left, right, |left, right| instr.reading(left).reading(right))
    }

    /// The sum of two addresses as one, with at most an `ADD` of their registers into `spare`.
    pub fn add_sums(
        self,
        left: &Tile<Address>,
        right: &Tile<Address>,
        spare: Reg,
        pos: Pos,
    ) -> Option<Tile<Address>> {
        let (a, b) = (left.result, right.result);
        if a.symbol.is_some() && b.symbol.is_some() {
            return None;
        }
        let sum = Address {
            symbol: a.symbol.or(b.symbol),
            offset: a.offset.wrapping_add(b.offset),
            base: a.base.or(b.base),
            blame: None,
        };
        let joined = self.join(left, right, |_, _| sum);
        Some(match a.base.zip(b.base) {
            Some((a, b)) => joined
                .then(add(pos).writing(spare).reading(a).reading(b), Address { base: Some(spare), ..sum }),
            None => joined,
        })
    }

    /// The sum of an address and any operand, which is added to its register.
    pub fn add_operand(
        self,
        left: &Tile<Address>,
        right: &Tile<Operand>,
        spare: Reg,
        pos: Pos,
    ) -> Option<Tile<Address>> {
        let instr = add(pos).writing(spare).reading(left.result.base?).reading(right.result);
        Some(self.join(left, right, |_, _| ()).then(instr, Address { base: Some(spare), ..left.result }))
    }
}

fn add(pos: Pos) -> Instr {
    Instr::new(Opcode::Word(BinaryOp::Add), pos)
}

impl<T: Copy> Tile<T> {
    /// A value that is there without any code.
    pub fn free(result: T) -> Self {
        Self { spent: 0, code: Code::default(), result }
    }

    pub fn map<U>(&self, result: impl FnOnce(T) -> U) -> Tile<U> {
        Tile { spent: self.spent, code: self.code.clone(), result: result(self.result) }
    }

    fn then<U>(self, instr: Instr, result: U) -> Tile<U> {
        Tile { spent: self.spent + instr.cost(), code: code![self.code, Line::Instr(instr)], result }
    }
}

impl Tile<Instr> {
    pub fn finish(self) -> Code<Line> {
        code![self.code, Line::Instr(self.result)]
    }

    /// Closes the instruction with a register as its destination.
    pub fn in_register(&self, reg: Reg) -> Tile<Reg> {
        self.clone().then(self.result.writing(reg), reg)
    }

    /// Closes the instruction with a place in memory, which only a store can do for a byte.
    pub fn in_memory(&self, order: Order, width: Width, place: &Tile<Operand>) -> Option<Tile<Instr>> {
        let is_load = matches!(self.result.opcode, Opcode::Load(_));
        (width != Width::Byte && !is_load)
            .then(|| order.join(place, self, |place, instr| instr.writing(place)))
    }
}

impl Tile<Reg> {
    pub fn as_operand(&self) -> Tile<Operand> {
        self.map(Operand::Reg)
    }

    pub fn as_sum(&self) -> Tile<Address> {
        self.map(|reg| Address::at(reg, 0))
    }

    /// `x * 2` as `x + x`, which has no constant to pay for.
    pub fn doubled(&self, pos: Pos) -> Tile<Instr> {
        self.map(|reg| add(pos).reading(reg).reading(reg))
    }
}

impl Tile<Address> {
    /// The instruction that computes the address.
    pub fn computed(&self, pos: Pos) -> Tile<Instr> {
        self.map(|address| match address.base {
            Some(base) if address.displacement() != Operand::int(0) => {
                add(pos).reading(base).reading(address.displacement())
            }
            base => Instr::new(Opcode::Load(Width::Word), pos)
                .reading(base.map_or(address.displacement(), Operand::Reg)),
        })
    }

    /// The address as a constant operand, if it has no register.
    pub fn as_constant(&self) -> Option<Tile<Operand>> {
        self.result.base.is_none().then(|| self.map(Address::displacement))
    }

    /// `x`, `a(r)` or `100(r)`. A bare number is no addressing mode.
    pub fn direct(&self) -> Option<Tile<Operand>> {
        (self.result.base.is_some() || self.result.symbol.is_some()).then(|| self.map(Operand::Memory))
    }

    /// `*r` or `*100(r)`: the place that the word at this address points to.
    pub fn indirect(&self) -> Option<Tile<Operand>> {
        let mode = if self.result.displacement() == Operand::int(0) {
            Operand::IndirectReg
        } else {
            Operand::Indirect
        };
        self.result.base.map(|_| self.map(mode))
    }
}

impl Tile<Operand> {
    /// Blames a fault at this place on `pos`.
    pub fn blaming(&self, pos: Option<Pos>) -> Self {
        self.map(|mut place| {
            place.address_mut().into_iter().for_each(|address| address.blame = pos);
            place
        })
    }
}
