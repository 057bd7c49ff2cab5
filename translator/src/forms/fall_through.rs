//! Code without redundant `goto`s (section 6.6.5).

use crate::tac::{Instr, Op, Program};

/// Drops each jump to the next instruction, and turns a test that jumps over a `goto` into `ifFalse`.
///
/// This gives the code of the textbook's rules with the label `fall`, for every front end.
pub fn fall_through(program: &mut Program) {
    for function in program.bodies_mut() {
        let mut code: Vec<Instr> = Vec::with_capacity(function.code.len());
        let mut labels = Vec::new();
        for instr in function.code.drain(..) {
            if let Op::Label(_) = instr.op {
                labels.push(instr);
            } else {
                arrive(&mut code, &mut labels);
                code.push(instr);
            }
        }
        arrive(&mut code, &mut labels);
        function.code = code;
    }
}

/// Appends a run of labels, after simplifying the jumps to them that end the code.
fn arrive(code: &mut Vec<Instr>, labels: &mut Vec<Instr>) {
    let is_next = |label| labels.iter().any(|instr| instr.op == Op::Label(label));
    match code.as_mut_slice() {
        [.., Instr { op: Op::Goto(label), .. }] if is_next(*label) => drop(code.pop()),
        [.., test, Instr { op: Op::Goto(otherwise), .. }] => {
            if let Op::If(condition, label) = test.op
                && is_next(label)
            {
                test.op = Op::IfFalse(condition, *otherwise);
                code.pop();
            }
        }
        _ => {}
    }
    code.append(labels);
}
