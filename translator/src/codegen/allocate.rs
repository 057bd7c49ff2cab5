//! The global register allocator: priority-based colouring of live ranges, after Chow and Hennessy.
//!
//! Ranges are served in order of how much each saves for its length. One that finds no free register
//! stays in memory, where the machine can use it as an operand, so nothing has to be tried again.

use rustc_hash::FxHashMap;

use super::frame::{Frame, RESULT};
use super::rewrite::{Assignment, rewrite};
use crate::flow::{Access, BlockId, Occupancy, Point, Segment, live_ranges, loop_depths};
use crate::index::Groups;
use crate::machine::instr::{Instr, Line, Opcode, Operand, Reg, Virtual};

/// How many times a loop is guessed to run, and from what depth on all loops count alike.
const LOOP_RUNS: f64 = 8.0;
const MAX_DEPTH: u32 = 8;

struct Candidate {
    register: Virtual,
    segments: Vec<Segment>,
    priority: f64,
}

pub(super) fn allocate(code: Vec<Line>, frame: &mut Frame) -> Vec<Line> {
    let (blocks, predecessors, accesses) = flow(&code, frame.temporaries.len());
    let ranges = live_ranges(&blocks, &predecessors, &accesses);
    let mut unread = vec![false; code.len()];
    for segment in ranges.iter().flatten().flatten().filter(|segment| segment.start.is_write()) {
        unread[segment.start.instruction()] = segment.end.0 == segment.start.0 + 1;
    }
    // A register that is written once and comes from its slot never has to be saved.
    let mut in_slot = vec![false; accesses.len()];
    for &register in &frame.loaded {
        in_slot[register] = accesses[register].iter().filter(|access| access.point.is_write()).count() == 1;
    }
    let candidates = candidates(&code, frame, &accesses, ranges, &in_slot, &unread);
    let partners = partners(&code, accesses.len());

    let target = frame.target;
    let count = if frame.options.skeleton { 0 } else { target.registers };
    let assign = |count| {
        let (registers, occupancies) = colour(&candidates, &partners, count);
        Assignment { registers, occupancies, in_slot: &in_slot, unread: &unread }
    };
    let assignment = assign(count);
    match target.scratch {
        Some(scratch) => rewrite(code, frame, &assignment, scratch),
        None if assignment.needs_scratch(&code, frame) => {
            rewrite(code, frame, &assign(count - 2), [count - 2, count - 1])
        }
        None => rewrite(code, frame, &assignment, [0, 0]),
    }
}

fn virtual_in(operand: Operand) -> Option<Virtual> {
    match operand.register()? {
        Reg::Virtual(register) => Some(register),
        _ => None,
    }
}

/// The basic blocks, their predecessors, and the accesses to each virtual register.
fn flow(code: &[Line], registers: usize) -> (Vec<Segment>, Groups<BlockId>, Groups<Access>) {
    let mut accesses = Vec::new();
    let (mut blocks, mut start) = (Vec::new(), 0);
    let (mut places, mut jumps, mut falls) = (FxHashMap::default(), Vec::new(), Vec::new());
    for (index, line) in code.iter().enumerate() {
        let block = BlockId(blocks.len() as u32);
        let mut ends = matches!(code.get(index + 1), None | Some(Line::Label(_)));
        let mut falls_through = true;
        match line {
            Line::Label(label) => _ = places.insert(*label, block),
            Line::Comment(_) => {}
            Line::Instr(instr) => {
                let written = instr.to.filter(|to| to.address().is_none());
                let read = instr
                    .operands()
                    .skip(written.is_some().into())
                    .map(|operand| (operand, Point::read(index)));
                for (operand, point) in read.chain(written.map(|to| (to, Point::write(index)))) {
                    accesses
                        .extend(virtual_in(operand).map(|register| (register.0, Access { block, point })));
                }
                jumps.extend(instr.branch_target().map(|label| (block, label)));
                falls_through = instr.opcode.falls_through();
                ends |= instr.branch_target().is_some() || !falls_through;
            }
        }
        if ends {
            blocks.push(Point::read(std::mem::replace(&mut start, index + 1))..Point::read(index + 1));
            falls.extend((falls_through && start < code.len()).then_some(block));
        }
    }
    let falls = falls.into_iter().map(|from| (from.0 + 1, from));
    let edges: Vec<_> =
        falls.chain(jumps.into_iter().map(|(from, label)| (places[&label].0, from))).collect();
    let predecessors = Groups::new(blocks.len(), &edges);
    (blocks, predecessors, Groups::new(registers, &accesses))
}

/// The ranges that would gain from a register, best first.
fn candidates(
    code: &[Line],
    frame: &Frame,
    accesses: &Groups<Access>,
    ranges: Vec<Option<Vec<Segment>>>,
    in_slot: &[bool],
    unread: &[bool],
) -> Vec<Candidate> {
    let label = |line: &Line| {
        if let Line::Label(label) = line { Some(*label) } else { None }
    };
    let depths = loop_depths(code, label, |line| line.instr()?.branch_target());
    let runs = |index: usize| LOOP_RUNS.powi(depths[index].min(MAX_DEPTH) as i32);
    let mut calls_before = vec![0.0];
    for (index, line) in code.iter().enumerate() {
        let is_call = line.instr().is_some_and(|instr| instr.opcode == Opcode::Call);
        calls_before.push(calls_before[index] + if is_call { runs(index) } else { 0.0 });
    }

    let mut candidates = Vec::new();
    for (register, segments) in (0..).map(Virtual).zip(ranges) {
        let Some(segments) = segments.filter(|segments| !segments.is_empty()) else {
            continue;
        };
        let uses = accesses[register]
            .iter()
            .filter(|access| !access.point.is_write() || !unread[access.point.instruction()]);
        let mut gain: f64 = uses
            .map(|access| {
                runs(access.point.instruction()) * saving(&code[access.point.instruction()], register)
            })
            .sum();
        if frame.temporaries[register].slot.is_some() {
            // In memory it would need no load at the start.
            gain -= 2.5;
        }
        let mut length = 0.0;
        for Segment { start, end } in &segments {
            let crossed = calls_before[end.instruction()] - calls_before[start.0.div_ceil(2) as usize];
            gain -= crossed * if in_slot[register] { 2.0 } else { 4.0 };
            length += f64::from(end.0 - start.0);
        }
        if gain >= 0.0 {
            candidates.push(Candidate { register, segments, priority: gain / f64::sqrt(length) });
        }
    }
    candidates.sort_by(|a, b| b.priority.total_cmp(&a.priority));
    candidates
}

/// What one access would cost more if `register` were in memory.
fn saving(line: &Line, register: Virtual) -> f64 {
    let is_base = |operand: Operand| operand.address().is_some() && virtual_in(operand) == Some(register);
    if line.instr().is_some_and(|instr| instr.operands().any(is_base)) { 2.0 } else { 1.0 }
}

/// For each virtual register, those that it is copied from or to. Sharing a register saves the copy.
fn partners(code: &[Line], registers: usize) -> Groups<Reg> {
    let mut partners = Vec::new();
    let copy = |instr: &Instr| match instr.opcode {
        Opcode::Call => instr.to.zip(Some(RESULT.into())),
        _ => instr.as_copy(),
    };
    for copy in code.iter().filter_map(Line::instr).filter_map(copy) {
        let (Operand::Reg(to), Operand::Reg(from)) = copy else {
            continue;
        };
        for pair in [(to, from), (from, to)] {
            if let (Reg::Virtual(register), partner) = pair {
                partners.push((register.0, partner));
            }
        }
    }
    Groups::new(registers, &partners)
}

fn colour(
    candidates: &[Candidate],
    partners: &Groups<Reg>,
    count: u8,
) -> (Vec<Option<u8>>, Vec<Occupancy<Virtual>>) {
    let mut registers = vec![None; partners.len()];
    let mut occupancies = vec![Occupancy::new(); count.into()];
    for Candidate { register, segments, .. } in candidates {
        let preferred = partners[*register].iter().filter_map(|partner| match *partner {
            Reg::General(number) => Some(number),
            Reg::Virtual(partner) => registers[partner],
            _ => None,
        });
        // `R0` comes last, to leave it for the results of calls.
        let others = (1..count).chain(0..count.min(1));
        let mut choices = preferred.filter(|&number| number < count).take(4).chain(others);
        if let Some(number) = choices.find(|&number| occupancies[usize::from(number)].is_free(segments)) {
            occupancies[usize::from(number)].take(segments, *register);
            registers[*register] = Some(number);
        }
    }
    (registers, occupancies)
}
