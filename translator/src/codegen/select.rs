//! The instruction selector: a syntax-directed definition over expression trees.
//!
//! As in Aho and Johnson's dynamic programming, each node has the cheapest tiling for every form in
//! which its parent could want its value, and the parent picks among them:
//!
//! | attribute | the value as |
//! | --- | --- |
//! | `op` | the result of one last instruction, whose destination is open |
//! | `reg` | a register |
//! | `operand` | a source operand in any addressing mode |
//! | `sum` | a constant plus at most one register |
//! | `cell` | the address of a place in memory, in any addressing mode |

use sdd_runtime::{Code, code, sdd};

use super::frame::Temporary;
use super::tile::{Order, Tile, cheapest, ershov};
use crate::machine::instr::{Address, Instr, Line, Opcode, Operand, Reg, Virtual, Width};
use crate::tac::{BinaryOp, Pos};

/// An access to memory, and what a fault in it is blamed on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Access {
    pub width: Width,
    pub pos: Pos,
    pub may_fault: bool,
}

/// A register or a constant, with the `LD` that would copy it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf<T> {
    pub value: T,
    pub load: Instr,
}

/// A new register for the result of `instr`.
fn fresh(temporaries: &mut Vec<Temporary>, instr: Instr) -> Reg {
    temporaries.push(Temporary { width: instr.opcode.signature().result.unwrap_or(Width::Word), slot: None });
    Reg::Virtual(Virtual(temporaries.len() as u32 - 1))
}

sdd! {
    #[no_parser]
    #[s_attributed]
    pub(super) grammar selector;

    context cx: Vec<Temporary>;

    token line: Line;
    token instr: Instr;
    token access: Access;
    token destination: Reg;
    token register: Leaf<Reg>;
    token constant: Leaf<Operand>;

    #[fold(Code::default(), |a, b| code![a, b])]
    syn code: Code<Line> for P, S;
    syn need: u32 for E;
    syn op: Tile<Instr> for E;
    syn reg: Tile<Reg> for E;
    syn operand, cell: Tile<Operand> for E;
    syn sum: Tile<Address> for E;

    P::Statements -> S* {}

    S::Ready -> line { S.code = code![line.val]; }
    S::Assign -> destination E { S.code = E.op.map(|instr| instr.writing(destination.val)).finish(); }
    S::Use -> instr E { S.code = E.operand.map(|operand| instr.val.reading(operand)).finish(); }
    S::UseBoth -> instr E1 E2 {
        S.code = Order::by_need(E1.need, E2.need).apply(instr.val, &E1.operand, &E2.operand).finish();
    }
    S::Store -> access E1 E2 {
        let order: Order = Order::by_need(E1.need, E2.need);
        let place: Tile<Operand> = E1.cell.blaming(access.val.may_fault.then_some(access.val.pos));
        let store: Tile<Instr> = order.join(&place, &E2.operand, |to, from| Instr::copy(access.val.width, to, from, access.val.pos));
        S.code = cheapest(store, [E2.op.in_memory(order, access.val.width, &place)]).finish();
    }

    E::Register -> register {
        E.need = 0;
        E.op = Tile::free(register.val.load);
        E.reg = Tile::free(register.val.value);
        E.operand = E.reg.as_operand();
        E.sum = E.reg.as_sum();
        E.cell = E.sum.map(Operand::Memory);
    }
    E::Constant -> constant {
        E.need = 0;
        E.op = Tile::free(constant.val.load);
        E.reg = E.op.in_register(fresh(cx, constant.val.load));
        E.operand = Tile::free(constant.val.value);
        E.sum = match constant.val.value {
            Operand::Constant(symbol, offset) => Tile::free(Address { symbol, offset, ..Address::default() }),
            _ => E.reg.as_sum(),
        };
        E.cell = cheapest(E.reg.as_sum().map(Operand::Memory), [E.sum.direct()]);
    }
    E::Load -> access E1 {
        let blame: Option<Pos> = access.val.may_fault.then_some(access.val.pos);
        let place: Tile<Operand> = E1.cell.blaming(blame);
        E.need = E1.need;
        E.op = place.map(|place| Instr::new(Opcode::Load(access.val.width), access.val.pos).reading(place));
        E.reg = E.op.in_register(fresh(cx, E.op.result));
        E.operand = cheapest(E.reg.as_operand(), [(access.val.width != Width::Byte).then_some(place)]);
        E.sum = E.reg.as_sum();
        E.cell = cheapest(E.sum.map(Operand::Memory), [E1.sum.indirect().filter(|_| access.val.width == Width::Word)]);
    }
    E::Add -> instr E1 E2 {
        let order: Order = Order::by_need(E1.need, E2.need);
        let result: Reg = fresh(cx, instr.val);
        let plain: Tile<Instr> = order.apply(instr.val, &E1.operand, &E2.operand);
        E.need = ershov(E1.need, E2.need);
        E.sum = cheapest(plain.in_register(result).as_sum(), [
            order.add_sums(&E1.sum, &E2.sum, result, instr.val.pos),
            order.add_operand(&E1.sum, &E2.operand, result, instr.val.pos),
            order.swapped().add_operand(&E2.sum, &E1.operand, result, instr.val.pos),
        ]);
        E.op = cheapest(plain, [Some(E.sum.computed(instr.val.pos))]);
        E.reg = E.op.in_register(fresh(cx, instr.val));
        E.operand = cheapest(E.reg.as_operand(), [E.sum.as_constant()]);
        E.cell = cheapest(E.reg.as_sum().map(Operand::Memory), [E.sum.direct()]);
    }
    E::Binary -> instr E1 E2 {
        let order: Order = Order::by_need(E1.need, E2.need);
        let negated: Option<Tile<Address>> = match (instr.val.opcode, E2.operand.result) {
            (Opcode::Word(BinaryOp::Sub), Operand::Constant(None, c)) => {
                Some(E1.sum.map(|sum| Address { offset: sum.offset.wrapping_sub(c), ..sum }))
            }
            _ => None,
        };
        let doubles: bool = instr.val.opcode == Opcode::Word(BinaryOp::Mul) && E2.operand.result == Operand::int(2);
        E.need = ershov(E1.need, E2.need);
        E.op = cheapest(order.apply(instr.val, &E1.operand, &E2.operand), [
            doubles.then(|| E1.reg.doubled(instr.val.pos)),
            negated.as_ref().map(|sum| sum.computed(instr.val.pos)),
        ]);
        E.reg = E.op.in_register(fresh(cx, instr.val));
        E.operand = E.reg.as_operand();
        E.sum = cheapest(E.reg.as_sum(), [negated]);
        E.cell = cheapest(E.reg.as_sum().map(Operand::Memory), [E.sum.direct()]);
    }
    E::Unary -> instr E1 {
        E.need = E1.need.max(1);
        E.op = E1.operand.map(|operand| instr.val.reading(operand));
        E.reg = E.op.in_register(fresh(cx, instr.val));
        E.operand = E.reg.as_operand();
        E.sum = E.reg.as_sum();
        E.cell = E.sum.map(Operand::Memory);
    }
}
