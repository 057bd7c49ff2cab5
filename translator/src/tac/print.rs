//! The text of three-address code.

use std::fmt::{self, Display, Formatter, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Callee, Datum, Function, FunctionId, GlobalId, Label, LocalId, Names, Op, Program, Scope, Test, Type, Var,
};

/// A program as text, through [`Display`].
///
/// ```text
/// global int n = {5}
/// global record[12] r = {4: 2.5}
/// data char[3] string = {'h', 'i'}
/// global pointer p = {&string + 1}
///
/// function float half(int x)
///     local float t1, t2
///     t1 = (float) x
///     t2 = t1 / 2.0
///     return t2
/// end
///
/// argument bool verbose
/// local float t1
///     ifFalse verbose goto L1
///     param n
///     t1 = call half, 1
/// L1:
/// ```
///
/// Temporaries of type `int` are not declared, nor are functions without a body.
#[derive(Clone, Copy, Debug)]
pub struct Listing<'a> {
    program: &'a Program,
    declarations: bool,
    positions: Option<u32>,
}

impl<'a> Listing<'a> {
    /// The whole text, with labels.
    pub fn new(program: &'a Program) -> Self {
        Self { program, declarations: true, positions: None }
    }

    /// Leaves the declarations out, as the textbook does, if there is only top-level code.
    pub fn bare(mut self, bare: bool) -> Self {
        self.declarations = !bare || self.program.bodies().count() > 1;
        self
    }

    /// Numbers the instructions from `first` on, through all functions, in place of labels. Each
    /// `param` counts, and so does the end of a function if something jumps there.
    pub fn positions(mut self, first: Option<u32>) -> Self {
        self.positions = first;
        self
    }

    fn globals(&self, f: &mut Formatter, scope: &Scope) -> fmt::Result {
        let name = |id| scope.var(Var::Global(id));
        for (id, global) in (0..).map(GlobalId).zip(&self.program.globals) {
            let keyword = if global.hidden { "data" } else { "global" };
            write!(f, "{keyword} {} {}", global.ty, name(id))?;
            let mut next = 0;
            for (index, &(offset, datum)) in global.init.iter().enumerate() {
                f.write_str(if index == 0 { " = {" } else { ", " })?;
                if offset != next {
                    write!(f, "{offset}: ")?;
                }
                match datum {
                    Datum::Const(value) => write!(f, "{value}")?,
                    Datum::Address(id, 0) => write!(f, "&{}", name(id))?,
                    Datum::Address(id, bytes) => write!(f, "&{} + {bytes}", name(id))?,
                }
                next = offset + datum.width();
            }
            f.write_str(if global.init.is_empty() { "\n" } else { "}\n" })?;
        }
        Ok(())
    }

    /// Prints the instructions, and moves `position` past them.
    fn code(
        f: &mut Formatter,
        function: &Function,
        scope: &Scope,
        position: &mut Option<u64>,
    ) -> fmt::Result {
        let used: FxHashSet<Label> = function.code.iter().filter_map(|instr| instr.op.jump()).collect();
        let places = position.map(|first| places(function, first));
        let target = |label: Label| match &places {
            Some(places) => places[&label].to_string(),
            None => label.to_string(),
        };
        let mut pending = None;
        let mut line = |f: &mut Formatter, label: Option<Label>, text: &str| {
            let gap = if text.is_empty() { "" } else { " " };
            match (position.as_mut(), label) {
                (Some(next), _) => {
                    writeln!(f, "{}:{gap}{text}", std::mem::replace(next, *next + 1))
                }
                (None, Some(label)) => writeln!(f, "{label}:{gap}{text}"),
                (None, None) => writeln!(f, "    {text}"),
            }
        };
        for instr in &function.code {
            match instr.op {
                Op::Label(label) if used.contains(&label) => {
                    if let (Some(earlier), None) = (pending.replace(label), &places) {
                        line(f, Some(earlier), "")?;
                    }
                }
                Op::Label(_) => {}
                ref op => {
                    for text in scope.instruction(op, target).lines() {
                        line(f, pending.take(), text)?;
                    }
                }
            }
        }
        pending.map_or(Ok(()), |label| line(f, Some(label), ""))
    }
}

impl Datum {
    /// Its size in bytes.
    pub fn width(self) -> u32 {
        match self {
            Self::Const(value) => value.ty().width(),
            Self::Address(..) => Type::POINTER.width(),
        }
    }
}

/// The position of each label.
fn places(function: &Function, mut next: u64) -> FxHashMap<Label, u64> {
    let mut places = FxHashMap::default();
    for instr in &function.code {
        match &instr.op {
            Op::Label(label) => drop(places.insert(*label, next)),
            Op::Call(_, _, arguments) => next += 1 + arguments.len() as u64,
            _ => next += 1,
        }
    }
    places
}

fn typed_locals<'a>(function: &'a Function, scope: &'a Scope) -> impl Iterator<Item = (Type, &'a str)> {
    let ids = (0..).map(|index| Var::Local(LocalId(index)));
    function.locals.iter().zip(ids).map(|(local, id)| (local.ty, scope.var(id)))
}

/// Declares the locals, with neighbours of one type on a line.
fn locals(f: &mut Formatter, function: &Function, scope: &Scope, indent: &str) -> fmt::Result {
    const PER_LINE: usize = 12;
    let locals = typed_locals(function, scope).zip(&function.locals).skip(function.params);
    let declared = locals.filter(|(_, local)| local.name.is_some() || local.ty != Type::INT);
    let declared: Vec<_> = declared.map(|(typed, _)| typed).collect();
    for line in declared.chunk_by(|a, b| a.0 == b.0).flat_map(|run| run.chunks(PER_LINE)) {
        let names: Vec<_> = line.iter().map(|&(_, name)| name).collect();
        writeln!(f, "{indent}local {} {}", line[0].0, names.join(", "))?;
    }
    Ok(())
}

impl Display for Listing<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Program { globals, functions, top } = self.program;
        let names = Names::new(self.program);
        let top_scope = names.scope(top);
        let mut position = self.positions.map(u64::from);
        if self.declarations && !globals.is_empty() {
            self.globals(f, &top_scope)?;
            f.write_char('\n')?;
        }
        for (id, function) in (0..).map(FunctionId).zip(functions).filter(|(_, function)| function.defined) {
            let scope = names.scope(function);
            let params = typed_locals(function, &scope).take(function.params);
            let params: Vec<_> = params.map(|(ty, name)| format!("{ty} {name}")).collect();
            let result = function.result.map_or("void".into(), |ty| ty.to_string());
            writeln!(f, "function {result} {}({})", names.callee(Callee::Function(id)), params.join(", "))?;
            locals(f, function, &scope, "    ")?;
            Self::code(f, function, &scope, &mut position)?;
            f.write_str("end\n\n")?;
        }
        if self.declarations {
            for (ty, name) in typed_locals(top, &top_scope).take(top.params) {
                writeln!(f, "argument {ty} {name}")?;
            }
            locals(f, top, &top_scope, "")?;
        }
        Self::code(f, top, &top_scope, &mut position)
    }
}

impl Scope<'_> {
    /// The text of an instruction, with its labels as they are.
    pub(crate) fn text(&self, op: &Op) -> String {
        self.instruction(op, |label| label.to_string())
    }

    /// The text of an instruction, where `target` names labels. A call has a line for each `param`.
    pub(crate) fn instruction(&self, op: &Op, target: impl Fn(Label) -> String) -> String {
        let (var, operand) = (|var| self.var(var), |operand| self.operand(operand));
        let test = |test| match test {
            Test::NonZero(y) => operand(y).into_owned(),
            Test::Compare(y, relation, z) => format!("{} {relation} {}", operand(y), operand(z)),
        };
        match *op {
            Op::Label(label) => format!("{}:", target(label)),
            Op::Copy(to, y) => format!("{} = {}", var(to), operand(y)),
            Op::Unary(to, op, y) => format!("{} = {op} {}", var(to), operand(y)),
            Op::Binary(to, y, op, z) => format!("{} = {} {op} {}", var(to), operand(y), operand(z)),
            Op::LoadIndexed(to, a, i) => format!("{} = {}[{}]", var(to), var(a), operand(i)),
            Op::StoreIndexed(a, i, y) => format!("{}[{}] = {}", var(a), operand(i), operand(y)),
            Op::AddressOf(to, y) => format!("{} = &{}", var(to), var(y)),
            Op::Load(to, p) => format!("{} = *{}", var(to), operand(p)),
            Op::Store(p, y) => format!("*{} = {}", operand(p), operand(y)),
            Op::Goto(label) => format!("goto {}", target(label)),
            Op::If(condition, label) => format!("if {} goto {}", test(condition), target(label)),
            Op::IfFalse(condition, label) => {
                format!("ifFalse {} goto {}", test(condition), target(label))
            }
            Op::Call(to, callee, ref arguments) => {
                let params: String = arguments.iter().map(|&y| format!("param {}\n", operand(y))).collect();
                let to = to.map_or(String::new(), |to| format!("{} = ", var(to)));
                format!("{params}{to}call {}, {}", self.callee(callee), arguments.len())
            }
            Op::Return(None) => "return".into(),
            Op::Return(Some(y)) => format!("return {}", operand(y)),
            Op::Clear(x) => format!("clear {}", var(x)),
            Op::Alloc(to, n, None) => format!("{} = alloc {}", var(to), operand(n)),
            Op::Alloc(to, n, Some(p)) => {
                format!("{} = alloc {}, {}", var(to), operand(n), operand(p))
            }
            Op::Check(i, n) => format!("check {}, {}", operand(i), operand(n)),
        }
    }
}
