//! The tables that the rules of a listing fill.

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};
use sdd_runtime::Span;

use super::name::Name;
use super::unit::{Unit, numbered};
use super::{convert, infer, reuse, verify};
use crate::forms::keep_locals;
use crate::front::{Errors, counted, dragon, duplicate, error, require};
use crate::tac::{
    Builtin, Callee, Const, Datum, Function, FunctionId, Global, GlobalId, Label, MAX_WIDTH, Op, Operand,
    Program, Scalar, Test, Type, UnaryOp, Var,
};

#[derive(Debug, Default)]
pub struct Reader<'src> {
    /// Whether a line had a syntax error.
    pub broken: bool,
    program: Program,
    /// Each global, and where it is declared or first used.
    globals: FxHashMap<&'src str, (GlobalId, Span)>,
    undeclared: FxHashSet<Var>,
    functions: FxHashMap<&'src str, FunctionId>,
    bodies: FxHashMap<FunctionId, (Span, Unit<'src>)>,
    unit: Unit<'src>,
    /// The function that is open, and the top-level code meanwhile.
    open: Option<(FunctionId, Span, Unit<'src>)>,
}

pub fn scalar(keyword: &str) -> Scalar {
    match keyword.to_ascii_lowercase().as_str() {
        "float" => Scalar::Float,
        "char" => Scalar::Char,
        "bool" => Scalar::Bool,
        "pointer" => Scalar::Pointer,
        _ => Scalar::Int,
    }
}

pub fn constant(text: &str, negative: bool, span: Span) -> (Const, Errors) {
    let value = match text {
        "null" => Ok(Const::Null),
        "inf" => Ok(Const::Float(f64::INFINITY)),
        "nan" => Ok(Const::Float(f64::NAN)),
        _ => dragon::constant(text, negative),
    };
    match value {
        Ok(value) => (UnaryOp::Minus.apply(value).filter(|_| negative).unwrap_or(value), Errors::new()),
        Err(message) => (Const::Int(1), error(span, message)),
    }
}

/// The printer's suffix only keeps names apart, as in `x.1`.
fn stem(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

/// The bytes of all variables but those that are too large by themselves, which is reported.
fn total(types: impl Iterator<Item = Type>) -> u64 {
    types.map(Type::width).filter(|&width| width <= MAX_WIDTH).map(u64::from).sum()
}

fn twice(name: Name, first: Span) -> Errors {
    duplicate(name.1, first, format!("`{}` is declared twice, or after its first use", name.0))
}

impl<'src> Reader<'src> {
    /// The variable of that name. One that is not declared is a temporary if it looks like one.
    pub fn var(&mut self, name: Name<'src>) -> Var {
        if let Some(&(var, _)) = self.unit.locals.get(name.0) {
            return var;
        }
        if numbered(name.0, 't').is_none() || self.globals.contains_key(name.0) {
            return Var::Global(self.global_id(name));
        }
        let temp = self.unit.temp(name.0, Type::INT);
        self.unit.locals.insert(name.0, (temp, name.1));
        self.unit.undeclared.insert(temp);
        temp
    }

    /// The same, but `TRUE` and `False` are constants unless they have been declared or assigned.
    pub fn operand(&mut self, name: Name<'src>) -> Operand {
        let truth = [("true", true), ("false", false)]
            .into_iter()
            .find(|(word, _)| name.0.eq_ignore_ascii_case(word));
        match truth.filter(|_| !self.unit.locals.contains_key(name.0) && !self.globals.contains_key(name.0)) {
            Some((_, truth)) => Const::Bool(truth).into(),
            None => self.var(name).into(),
        }
    }

    pub fn global_id(&mut self, name: Name<'src>) -> GlobalId {
        let entry = self.globals.entry(name.0).or_insert_with(|| {
            let id = self.program.add_global(Global::new(stem(name.0), Type::INT));
            self.undeclared.insert(Var::Global(id));
            (id, name.1)
        });
        entry.0
    }

    pub fn global(
        &mut self,
        name: Name<'src>,
        ty: Type,
        hidden: bool,
        items: Vec<(Option<Const>, Datum)>,
    ) -> Errors {
        let id = self.global_id(name);
        if !self.undeclared.remove(&Var::Global(id)) {
            return twice(name, self.globals[name.0].1);
        }
        let init = verify::data(ty, items);
        let errors =
            require!(init.is_some(), name.1, "the values do not fit into `{}` in their order", name.0);
        self.program.globals[id.0 as usize] =
            Global { hidden, init: init.unwrap_or_default(), ..Global::new(stem(name.0), ty) };
        errors
    }

    pub fn local(&mut self, name: Name<'src>, ty: Type) -> Errors {
        let var = match numbered(name.0, 't') {
            Some(_) => self.unit.temp(name.0, ty),
            None => self.unit.function.add_local(stem(name.0), ty),
        };
        self.unit
            .locals
            .insert(name.0, (var, name.1))
            .map(|(_, first)| twice(name, first))
            .unwrap_or_default()
    }

    fn parameter(&mut self, name: Name<'src>, ty: Type) -> Errors {
        let errors = self.local(name, ty);
        self.unit.params.push(self.unit.locals[name.0].0);
        errors
    }

    pub fn argument(&mut self, name: Name<'src>, ty: Type) -> Errors {
        let allowed = self.open.is_none() && matches!(ty, Type::INT | Type::BOOL);
        self.parameter(name, ty)
            + require!(allowed, name.1, "an `argument` is an `int` or a `bool` of the top-level code")
    }

    fn function_id(&mut self, name: &'src str) -> FunctionId {
        let function =
            || Function { name: stem(name).into(), result: Some(Type::INT), ..Function::default() };
        *self.functions.entry(name).or_insert_with(|| self.program.add_function(function()))
    }

    pub fn begin(
        &mut self,
        name: Name<'src>,
        result: Option<Type>,
        params: Vec<(Type, Name<'src>)>,
    ) -> Errors {
        let mut errors = self.unclosed();
        let built_in = Builtin::ALL.iter().any(|builtin| builtin.name() == name.0);
        errors += require!(!built_in, name.1, "`{}` is built in", name.0);
        self.open = Some((self.function_id(name.0), name.1, mem::take(&mut self.unit)));
        self.unit.function =
            Function { name: stem(name.0).into(), result, defined: true, ..Function::default() };
        errors.extend(params.into_iter().map(|(ty, name)| self.parameter(name, ty)));
        errors
    }

    pub fn end(&mut self, span: Span) -> Errors {
        let Some((id, name, top)) = self.open.take() else {
            return match self.bodies.is_empty() {
                true => self.halt(span),
                false => require!(self.broken, span, "this `end` closes no function"),
            };
        };
        let unit = mem::replace(&mut self.unit, top);
        let first = self.bodies.insert(id, (name, unit));
        first
            .map(|(first, unit)| duplicate(name, first, format!("`{}` is defined twice", unit.function.name)))
            .unwrap_or_default()
    }

    /// Ends the function that is open, though it has no `end`.
    fn unclosed(&mut self) -> Errors {
        match self.open {
            Some((_, span, _)) => self.end(span) + require!(self.broken, span, "this function has no `end`"),
            None => Errors::new(),
        }
    }

    pub fn emit(&mut self, span: Span, op: Op) {
        self.unit.emit(span, op, |unit, var| self.program.type_of(&unit.function, var));
    }

    pub fn place(&mut self, name: Name<'src>) -> Errors {
        self.unit.place(name)
    }

    /// A column may name the block on each of its lines.
    pub fn begin_block(&mut self, name: Name<'src>) {
        drop(self.unit.place(name));
    }

    /// Jumps to `label` if the test has that outcome.
    pub fn branch(
        &mut self,
        span: Span,
        (test, outcome): (Test, bool),
        label: Label,
        otherwise: Option<Label>,
    ) {
        self.emit(span, if outcome { Op::If(test, label) } else { Op::IfFalse(test, label) });
        otherwise.into_iter().for_each(|label| self.emit(span, Op::Goto(label)));
    }

    pub fn print(&mut self, span: Span, value: Operand) {
        self.emit(span, Op::Call(None, Callee::Builtin(Builtin::Output), vec![value]));
    }

    pub fn read(&mut self, span: Span, to: Var) {
        self.emit(span, Op::Call(Some(to), Callee::Builtin(Builtin::Input), Vec::new()));
    }

    pub fn halt(&mut self, span: Span) -> Errors {
        self.emit(span, Op::Return(None));
        require!(self.open.is_none(), span, "only the top-level code can stop the program: write `return`")
    }

    pub fn jump(&mut self, name: Name<'src>) -> Label {
        self.unit.label(name)
    }

    pub fn param(&mut self, span: Span, value: Operand) {
        self.unit.param(span, value);
    }

    pub fn call(
        &mut self,
        span: Span,
        to: Option<Var>,
        (name, count): (Name<'src>, Option<Const>),
    ) -> Errors {
        let callee = match Builtin::ALL.iter().find(|builtin| builtin.name() == name.0) {
            Some(&builtin) => Callee::Builtin(builtin),
            None => Callee::Function(self.function_id(name.0)),
        };
        match self.unit.arguments(count.map(|count| count.word() as usize)) {
            Ok(arguments) => {
                self.emit(span, Op::Call(to, callee, arguments));
                Errors::new()
            }
            Err(there) => {
                require!(self.broken, span, "this call has only {} before it", counted(there, "`param`"))
            }
        }
    }

    /// The program, and the errors and warnings that show only in the whole of it.
    pub fn finish(mut self, fragment: bool) -> (Program, Errors) {
        let mut errors = self.unclosed();
        let mut bodies: Vec<_> = self.bodies.into_iter().collect();
        bodies.sort_unstable_by_key(|&(id, _)| id);
        let bodies = bodies.into_iter().map(|(id, (span, unit))| (Some(id), span, unit));
        let mut undeclared = infer::Undeclared::default();
        undeclared.extend(self.undeclared.into_iter().map(|var| (None, var)));
        let mut orders = Vec::new();
        for (id, span, mut unit) in bodies.chain([(None, Span::default(), self.unit)]) {
            errors += unit.close(fragment);
            let width = total(unit.function.locals.iter().map(|local| local.ty));
            errors +=
                require!(width <= MAX_WIDTH.into(), span, "the locals here take more than {MAX_WIDTH} bytes");
            reuse::split(&mut unit.function, &mut unit.undeclared);
            undeclared.extend(unit.undeclared.iter().map(|&var| (id, var)));
            orders.push(unit.order());
            unit.function.params = unit.params.len();
            *id.map_or(&mut self.program.top, |id| &mut self.program.functions[id.0 as usize]) =
                unit.function;
        }
        let width = total(self.program.globals.iter().map(|global| global.ty));
        errors += require!(
            width <= MAX_WIDTH.into(),
            Span::default(),
            "the globals take more than {MAX_WIDTH} bytes"
        );
        let targets = infer::types(&mut self.program, &undeclared);
        errors += convert::insert(&mut self.program, &undeclared, &targets);
        for (function, order) in self.program.bodies_mut().zip(orders) {
            reuse::join(function);
            keep_locals(function, &order);
        }
        errors += verify::code(&self.program);
        (self.program, errors)
    }
}
