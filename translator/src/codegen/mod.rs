//! Code generation for the target machine and for TM, which takes the same code through one more step.
//!
//! A function is lowered to scalar operations and given a frame. Then either each instruction is
//! expanded from a skeleton, or expression trees go through the instruction selector, the register
//! allocator and the peephole pass.

mod allocate;
mod cuts;
mod frame;
pub(crate) mod lower;
mod nodes;
mod peephole;
mod rewrite;
mod select;
mod skeleton;
mod tile;
mod trees;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flow::Globals;
use crate::machine::instr::{Label, Line};
use crate::machine::{Assembly, DEFAULT_REGISTERS, REGISTERS, is_register};
use crate::tac::{self, Callee, Function, FunctionId, GlobalId, Local, Names, Op, Program, Var};
use frame::Frame;

/// How to generate code.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// One template for each three-address instruction, with every variable in memory.
    pub skeleton: bool,
    /// How many general registers to use, within what the machine can have.
    pub registers: Option<u8>,
    /// Whether to put the three-address code into comments.
    pub comments: bool,
}

/// All that the shared code generator knows of a machine.
#[derive(Debug)]
pub(crate) struct Target {
    /// The registers that can hold variables.
    pub registers: u8,
    /// Two further registers, for spilled operands. Without them, two of the others are taken
    /// where the need arises.
    pub scratch: Option<[u8; 2]>,
    /// The bytes of three-address code that one address of the machine stands for.
    pub unit: u32,
    /// The bytes of a block that one word moves.
    pub stride: u32,
    /// What is added to an address to make a pointer, so that those near `null` are invalid.
    pub null_gap: i32,
    /// Whether a call pushes its return address, or leaves it just below `SP`.
    pub call_pushes: bool,
    /// Whether `--skeleton` means the textbook's templates, or just code without trees.
    pub has_templates: bool,
}

impl Target {
    pub fn machine(registers: u8) -> Self {
        Self {
            registers,
            scratch: None,
            unit: 1,
            stride: 4,
            null_gap: 0,
            call_pushes: true,
            has_templates: true,
        }
    }

    /// How many addresses so many bytes take.
    pub fn size(&self, bytes: u32) -> u32 {
        bytes.div_ceil(self.unit)
    }
}

impl Assembly {
    /// Generates code for a program.
    pub fn compile(program: &Program, options: &Options) -> Self {
        let registers = options.registers.unwrap_or(DEFAULT_REGISTERS);
        let target = Target::machine(registers.clamp(*REGISTERS.start(), *REGISTERS.end()));
        generate(program, &target, options)
    }
}

/// The top-level code comes first, then the functions that have a body.
pub(crate) fn generate(program: &Program, target: &Target, options: &Options) -> Assembly {
    let (names, globals) = (Names::new(program), Globals::new(program));
    let top_scope = names.scope(&program.top);
    let ids = || (0..program.functions.len() as u32).map(FunctionId);
    let mut labels = Labels {
        names: ids().map(|id| symbol(names.callee(Callee::Function(id)))).collect(),
        taken: FxHashSet::default(),
        spare: program.bodies().map(Function::unused_label).max().unwrap_or(1),
    };
    let mut lines = Vec::new();
    for id in [None].into_iter().chain(ids().filter(|&id| program.functions[id].defined).map(Some)) {
        let function = id.map_or(&program.top, |id| &program.functions[id]);
        let lowered = lower::lower(program, function, id.is_none(), target.stride);
        let places = labels.place(&lowered.function);
        let mut comments = FxHashMap::default();
        if options.comments {
            let scope = names.scope(function);
            for (instr, &start) in function
                .code
                .iter()
                .zip(&lowered.starts)
                .filter(|(instr, _)| !matches!(instr.op, Op::Label(_)))
            {
                let text = scope.instruction(&instr.op, |label| labels.names[places[&label]].clone());
                comments.insert(start, text.replace('\n', "; "));
            }
        }
        let mut frame = Frame::new(&globals, &lowered, target, options, places, comments);
        let code = if options.skeleton && target.has_templates {
            let code = skeleton::expand(&mut frame);
            frame.finish(code)
        } else {
            let code = trees::select(&mut frame);
            let code = allocate::allocate(peephole::tidy_jumps(code), &mut frame);
            peephole::improve(frame.finish(code))
        };
        lines.extend(id.map(|id| Line::Label(Label(id.0))));
        lines.extend(code);
    }
    let argument =
        |(id, param): (_, &Local)| Local::new(Some(symbol(top_scope.var(Var::Local(id))).into()), param.ty);
    Assembly {
        warnings: Vec::new(),
        globals: program.globals.clone(),
        symbols: (0..program.globals.len() as u32)
            .map(|id| symbol(top_scope.var(Var::Global(GlobalId(id)))))
            .collect(),
        arguments: program
            .top
            .local_ids()
            .zip(&program.top.locals)
            .take(program.top.params)
            .map(argument)
            .collect(),
        labels: labels.names,
        lines,
        has_stack: true,
    }
}

/// No printed name of three-address code ends in `.0`, so this keeps them distinct.
fn symbol(name: &str) -> String {
    if is_register(name) { format!("{name}.0") } else { name.into() }
}

/// The program's labels. Those of the functions come first, in their order.
struct Labels {
    names: Vec<String>,
    taken: FxHashSet<u32>,
    spare: u32,
}

impl Labels {
    /// Each label keeps its number, unless another function has it.
    fn place(&mut self, function: &Function) -> FxHashMap<tac::Label, Label> {
        let mut places = FxHashMap::default();
        for instr in &function.code {
            let Op::Label(label) = instr.op else { continue };
            let mut number = label.0;
            while !self.taken.insert(number) {
                (number, self.spare) = (self.spare, self.spare + 1);
            }
            places.insert(label, Label(self.names.len() as u32));
            self.names.push(tac::Label(number).to_string());
        }
        places
    }
}
