//! The peephole pass: redundant loads and stores, needless jumps, and unreachable code.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::instr::{Instr, Label, Line, Opcode, Operand};
use crate::tac::BinaryOp;

/// How many jumps in a row are followed, since they may form a circle.
const MAX_HOPS: usize = 8;

/// Looks at each instruction together with the one before it.
pub(super) fn improve(code: Vec<Line>) -> Vec<Line> {
    let mut lines = Vec::with_capacity(code.len());
    let mut previous: Option<Instr> = None;
    for line in code {
        match line {
            Line::Instr(instr) => {
                if let Some(instr) = simplified(instr, previous.as_ref()) {
                    previous = Some(instr);
                    lines.push(instr.into());
                }
            }
            Line::Label(_) => {
                previous = None;
                lines.push(line);
            }
            Line::Comment(_) => lines.push(line),
        }
    }
    tidy_jumps(lines)
}

fn simplified(mut instr: Instr, previous: Option<&Instr>) -> Option<Instr> {
    if let (Opcode::Word(op), Some(to), [Some(y), Some(Operand::Constant(None, c))]) =
        (instr.opcode, instr.to, instr.sources)
        && matches!((op, c), (BinaryOp::Add | BinaryOp::Sub, 0) | (BinaryOp::Mul | BinaryOp::Div, 1))
    {
        instr = Instr::copy(instr.opcode.signature().source_width, to, y, instr.pos);
    }
    // After a copy between a register and memory the two are equal, unless it changed the address.
    let width = instr.opcode.signature().source_width;
    let equal = match previous
        .filter(|previous| previous.opcode.signature().source_width == width)
        .and_then(Instr::as_copy)
    {
        Some((Operand::Reg(reg), place @ Operand::Memory(_))) if place.register() != Some(reg) => {
            Some((reg, place))
        }
        Some((place @ Operand::Memory(_), Operand::Reg(reg))) => Some((reg, place)),
        _ => None,
    };
    if let Some((reg, place)) = equal {
        instr
            .sources
            .iter_mut()
            .flatten()
            .filter(|source| **source == place)
            .for_each(|source| *source = reg.into());
        if instr.as_copy() == Some((place, reg.into())) {
            return None;
        }
    }
    match instr.as_copy() {
        Some((to @ Operand::Reg(_), from)) if to == from => None,
        _ => Some(instr),
    }
}

/// Shortens jumps to jumps, and drops jumps to the next line, jumps over jumps and unreachable code.
pub(super) fn tidy_jumps(mut code: Vec<Line>) -> Vec<Line> {
    follow_jumps(&mut code);
    let code = reachable(code);
    // Backwards, so that what follows a jump is already final.
    let mut lines: Vec<Line> = Vec::with_capacity(code.len());
    let mut ahead = FxHashSet::default();
    // The last line kept, if it is a jump with no label before it, and the labels just after it.
    let mut jump: Option<(usize, Label, FxHashSet<Label>)> = None;
    for line in without_unused_labels(code).into_iter().rev() {
        match line {
            Line::Comment(_) => lines.push(line),
            Line::Label(label) => {
                ahead.insert(label);
                jump = None;
                lines.push(line);
            }
            Line::Instr(instr)
                if instr.branch_target().is_some_and(|label| ahead.contains(&label))
                    && !may_fault(&instr) => {}
            Line::Instr(mut instr) => {
                if let Some((index, target, past)) = jump.take()
                    && let Some(opposite) = opposite(instr.opcode)
                        .filter(|_| instr.target.is_some_and(|label| past.contains(&label)))
                {
                    lines.remove(index);
                    instr = Instr { opcode: opposite, ..instr.jumping(target) };
                }
                let past = std::mem::take(&mut ahead);
                jump = instr
                    .target
                    .filter(|_| instr.opcode == Opcode::Jump)
                    .map(|target| (lines.len(), target, past));
                lines.push(instr.into());
            }
        }
    }
    lines.reverse();
    without_unused_labels(lines)
}

fn may_fault(instr: &Instr) -> bool {
    instr.operands().filter_map(Operand::address).any(|address| address.blame.is_some())
}

fn opposite(branch: Opcode) -> Option<Opcode> {
    match branch {
        Opcode::Branch(relation) => Some(Opcode::Branch(relation.negated())),
        Opcode::BranchZero(relation) => Some(Opcode::BranchZero(relation.negated())),
        _ => None,
    }
}

fn follow_jumps(code: &mut [Line]) {
    let (mut leads_to, mut next) = (FxHashMap::default(), None);
    for line in code.iter().rev() {
        match line {
            Line::Label(label) => {
                leads_to.extend(next.map(|next| (*label, leads_to.get(&next).copied().unwrap_or(next))))
            }
            Line::Instr(instr) => next = instr.target.filter(|_| instr.opcode == Opcode::Jump),
            Line::Comment(_) => {}
        }
    }
    for line in code {
        if let Line::Instr(Instr { target: Some(target), .. }) = line {
            *target = std::iter::successors(Some(*target), |label| leads_to.get(label).copied())
                .take(MAX_HOPS)
                .last()
                .unwrap_or(*target);
        }
    }
}

fn reachable(code: Vec<Line>) -> Vec<Line> {
    let label = |(index, line): (usize, &Line)| {
        if let Line::Label(label) = line { Some((*label, index)) } else { None }
    };
    let places: FxHashMap<Label, usize> = code.iter().enumerate().filter_map(label).collect();
    let (mut reached, mut pending) = (vec![false; code.len()], vec![0]);
    while let Some(index) = pending.pop() {
        if index < code.len() && !std::mem::replace(&mut reached[index], true) {
            let instr = code[index].instr();
            pending.extend(instr.and_then(Instr::branch_target).map(|label| places[&label]));
            pending.extend(instr.is_none_or(|instr| instr.opcode.falls_through()).then_some(index + 1));
        }
    }
    code.into_iter().zip(reached).filter_map(|(line, reached)| reached.then_some(line)).collect()
}

pub(super) fn without_unused_labels(mut code: Vec<Line>) -> Vec<Line> {
    let used: FxHashSet<Label> = code.iter().filter_map(|line| line.instr()?.target).collect();
    code.retain(|line| !matches!(line, Line::Label(label) if !used.contains(label)));
    code
}
