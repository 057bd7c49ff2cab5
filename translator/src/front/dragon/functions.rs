//! The table of functions, calls, and the linking of the whole program.

use std::mem;

use sdd_runtime::Span;

use super::context::{Context, Unit};
use super::emitter::{Addr, Body, Finished};
use super::scopes::{Meaning, ScopeKind, Symbol};
use super::storage::Declared;
use super::types::Type;
use super::typing::Typed;
use crate::front::{Errors, counted, duplicate, error, require};
use crate::tac::{self, Builtin, Callee, Function, FunctionId, Op, Operand, Program};

#[derive(Debug)]
pub struct Signature<'src> {
    pub name: &'src str,
    /// Where it is first declared.
    span: Span,
    pub result: Type,
    /// A function that a snippet calls without declaring it takes anything.
    pub params: Option<Vec<Type>>,
    pub body: Option<(Span, Finished)>,
    first_call: Option<Span>,
}

/// The head of a function. The type of `declared` is the result.
#[derive(Clone, Debug)]
pub struct Heading<'src> {
    pub declared: Declared<'src>,
    pub params: Vec<Symbol<'src>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub addr: Addr,
    pub typed: Typed,
    pub span: Span,
}

impl<'src> Context<'src> {
    /// Enters a parameter into the scope of a prototype. An array is passed as a pointer.
    pub fn parameter(&mut self, declared: Declared<'src>) -> (Symbol<'src>, Errors) {
        let Declared { name, span, ty } = declared;
        let ty = if self.types.is_array(ty) { self.types.decay(ty) } else { ty };
        let meaning = match ty.plain() {
            Type::VOID => Meaning::Unknown,
            _ => Meaning::Variable(self.out.body.function.add_local(name, self.types.storage(ty))),
        };
        if name.is_empty() {
            return (self.symbol(name, span, ty, meaning), Errors::new());
        }
        let (id, errors) = self.put(Declared { ty, ..declared }, meaning);
        (*self.top.symbol_mut(id), errors)
    }

    /// Declares a function in the present scope.
    pub fn function(&mut self, head: &Heading<'src>) -> (FunctionId, Errors) {
        let (id, conflict) = self.signature(head);
        let (_, repeated) = self.put(Declared { ty: Type::VOID, ..head.declared }, Meaning::Function(id));
        (id, conflict + repeated)
    }

    /// Opens the scope of a function's body, which is that of its parameters too.
    pub fn enter_body(&mut self, id: FunctionId, head: &Heading<'src>, span: Span) -> Errors {
        self.unit.function = Some(id);
        self.top.enter(ScopeKind::Block, span);
        let mut errors = Errors::new();
        for &param in &head.params {
            let (ty, incomplete) = self.storable(param.ty, param.span, || "a parameter".into());
            errors +=
                incomplete + require!(!param.name.is_empty(), param.span, "this parameter needs a name");
            self.top.put(Symbol { ty, owner: Some(id), ..param });
            if let Meaning::Variable(var) = param.meaning {
                self.out.body.params.push(var);
            }
        }
        errors
    }

    /// Enters a function into the table, or holds it to the declaration that is there.
    fn signature(&mut self, head: &Heading<'src>) -> (FunctionId, Errors) {
        let Declared { name, span, ty: result } = head.declared;
        let params: Vec<Type> = head.params.iter().map(|param| param.ty.plain()).collect();
        let Some(&id) = self.function_ids.get(name) else {
            return (self.add_function(name, span, result, Some(params)), Errors::new());
        };
        let first = &self.functions[id.0 as usize];
        let same = |(&a, &b): (&Type, &Type)| self.types.compatible(a, b);
        let agrees = same((&first.result, &result))
            && first
                .params
                .as_ref()
                .is_some_and(|known| known.len() == params.len() && known.iter().zip(&params).all(same));
        if agrees {
            return (id, Errors::new());
        }
        let errors = duplicate(span, first.span, format!("`{name}` is declared with two different types"));
        self.functions[id.0 as usize].params = None;
        (id, errors)
    }

    fn add_function(
        &mut self,
        name: &'src str,
        span: Span,
        result: Type,
        params: Option<Vec<Type>>,
    ) -> FunctionId {
        let id = FunctionId(self.functions.len() as u32);
        self.functions.push(Signature { name, span, result, params, body: None, first_call: None });
        self.function_ids.insert(name, id);
        id
    }

    /// Sets the top-level code aside.
    pub fn begin_function(&mut self) {
        self.suspended = Some((mem::take(&mut self.out.body), mem::take(&mut self.unit)));
        self.out.body.function.code = mem::take(&mut self.spare_code);
    }

    /// Keeps the code since [`Self::begin_function`] as the body of a function, named at `span`.
    pub fn end_function(&mut self, id: FunctionId, span: Span) -> Errors {
        let (top, unit): (Body, Unit) = self.suspended.take().unwrap_or_default();
        let body = mem::replace(&mut self.out.body, top).finish(&mut self.spare_code);
        self.unit = unit;
        let function = &mut self.functions[id.0 as usize];
        match function.body {
            Some((first, _)) => duplicate(span, first, format!("`{}` is defined twice", function.name)),
            None => {
                function.body = Some((span, body));
                Errors::new()
            }
        }
    }

    /// What `name(…)` calls. In a snippet, an undeclared name is a function that gives an `int`.
    pub fn callee(&mut self, name: &'src str, span: Span) -> (Option<Callee>, Errors) {
        let id = match self.top.get(name).map(|symbol| (symbol.meaning, symbol.ty)) {
            Some((Meaning::Builtin(builtin), _)) => {
                return (Some(Callee::Builtin(builtin)), Errors::new());
            }
            Some((_, Type::ERROR)) => return (None, Errors::new()),
            Some((Meaning::Function(id), _)) => id,
            Some(_) => {
                return (None, error(span, format!("`{name}` is a variable, not a function")));
            }
            None if !self.options.snippet => return (None, self.undeclared(name, span)),
            None => match self.function_ids.get(name) {
                Some(&id) => id,
                None => self.add_function(name, span, Type::INT, None),
            },
        };
        self.functions[id.0 as usize].first_call.get_or_insert(span);
        (Some(Callee::Function(id)), Errors::new())
    }

    /// The type that a call gives.
    pub fn result(&self, callee: Option<Callee>) -> Type {
        match callee {
            None => Type::ERROR,
            Some(Callee::Builtin(Builtin::Output)) => Type::VOID,
            Some(Callee::Builtin(_)) => Type::INT,
            Some(Callee::Function(id)) => self.functions[id.0 as usize].result,
        }
    }

    /// The types of the parameters, if they are known. `output` takes any number as it is.
    fn params(&self, callee: Callee, arguments: &[Argument]) -> Option<&[Type]> {
        let is_float = arguments.first().is_some_and(|first| first.typed.0 == Type::FLOAT);
        match callee {
            Callee::Function(id) => self.functions[id.0 as usize].params.as_deref(),
            Callee::Builtin(Builtin::Output) if is_float => Some(&[Type::FLOAT]),
            Callee::Builtin(Builtin::Output | Builtin::PutChar) => Some(&[Type::INT]),
            Callee::Builtin(_) => Some(&[]),
        }
    }

    /// Checks the number and the types of the arguments.
    pub fn check_call(&self, name: &str, span: Span, callee: Callee, arguments: &[Argument]) -> Errors {
        let Some(params) = self.params(callee, arguments) else {
            let has_value = |argument: &Argument| {
                require!(argument.typed.0 != Type::VOID, argument.span, "this argument has no value")
            };
            return arguments.iter().map(has_value).collect();
        };
        if params.len() != arguments.len() {
            return error(
                span,
                format!("`{name}` takes {}, not {}", counted(params.len(), "argument"), arguments.len()),
            );
        }
        let check = |(number, (&param, argument)): (usize, (&Type, &Argument))| {
            require!(
                self.types.assignable(param, argument.typed),
                argument.span,
                "argument {number} of `{name}` must be `{}`, not `{}`",
                self.show(param),
                self.show(argument.typed.0)
            )
        };
        (1..).zip(params.iter().zip(arguments)).map(check).collect()
    }

    /// `param` for each argument, and the `call`.
    pub fn call(&mut self, callee: Callee, arguments: &[Argument]) -> Addr {
        let mut operands: Vec<Operand> = Vec::with_capacity(arguments.len());
        for (index, &Argument { addr, typed: (ty, _), .. }) in arguments.iter().enumerate() {
            let param = self.params(callee, arguments).and_then(|params| params.get(index).copied());
            operands.push(self.convert(addr, ty, param.unwrap_or(ty)));
        }
        let addr = match self.result(Some(callee)) {
            Type::VOID => {
                self.emit(Op::Call(None, callee, operands));
                Addr::NONE
            }
            result => self.temp(result, |t| Op::Call(Some(t), callee, operands)),
        };
        if matches!(callee, Callee::Function(_)) && self.params(callee, arguments).is_some() {
            self.out.wrote(None);
        }
        addr
    }

    /// Ends the top-level code with a call of `main`, if there is one.
    pub fn call_main(&mut self) -> Errors {
        let Some(&id) = self.function_ids.get("main") else {
            return Errors::new();
        };
        let main = &mut self.functions[id.0 as usize];
        let (span, result) = (main.body.as_ref().map_or(main.span, |body| body.0), main.result);
        if main.body.is_none() {
            return Errors::new();
        }
        let simple =
            main.params.as_ref().is_none_or(Vec::is_empty) && (result == Type::VOID || result.is_integer());
        let status = self.at(span).call(Callee::Function(id), &[]);
        if result != Type::VOID {
            let status = self.out.operand(status);
            self.emit(Op::Return(Some(status)));
        }
        require!(simple, span, "`main` must have no parameters, and return `int` or `void`")
    }

    /// The built-in function that a prototype without a body declares.
    fn builtin(function: &Signature) -> Option<Builtin> {
        let named = Builtin::ALL.iter().find(|builtin| builtin.name() == function.name);
        named.copied().filter(|_| function.body.is_none())
    }

    /// Checks that every function that is called exists.
    pub fn check_links(&self) -> Errors {
        let check = |function: &Signature| {
            let Signature { name, span, result, .. } = *function;
            let (Some(call), None, Some(params)) = (function.first_call, &function.body, &function.params)
            else {
                return Errors::new();
            };
            let Some(builtin) = Self::builtin(function) else {
                let excused = self.options.snippet || self.was_skipped(name);
                return require!(excused, call, "`{name}` is declared but never defined");
            };
            let takes = match (builtin, params.as_slice()) {
                (Builtin::Output, [value]) => value.is_arithmetic(),
                (Builtin::PutChar, [value]) => value.is_integer(),
                (Builtin::Input | Builtin::GetChar, []) => true,
                _ => false,
            };
            let gives = matches!(result, Type::INT | Type::VOID | Type::ERROR);
            require!(
                takes && gives,
                span,
                "this is not the type of the built-in `{name}`, and no other is defined"
            )
        };
        self.functions.iter().map(check).collect()
    }

    /// The program, once the rules have found no error.
    pub fn link(self) -> Program {
        let builtins: Vec<_> = self.functions.iter().map(Self::builtin).collect();
        let types = self.types;
        let finish = |signature: Signature| Function {
            name: signature.name.into(),
            result: (signature.result != Type::VOID).then(|| types.storage(signature.result)),
            ..signature.body.map(|(_, body)| body.function).unwrap_or_default()
        };
        let mut program = Program {
            globals: self.out.globals,
            functions: self.functions.into_iter().map(finish).collect(),
            top: self.out.body.finish(&mut Vec::new()).function,
        };
        if builtins.iter().any(Option::is_some) {
            for instr in program.bodies_mut().flat_map(|function| &mut function.code) {
                if let Op::Call(to, callee, _) = &mut instr.op
                    && let Callee::Function(id) = *callee
                    && let Some(builtin) = builtins[id.0 as usize]
                {
                    *callee = Callee::Builtin(builtin);
                    *to = to.filter(|_| builtin != tac::Builtin::Output);
                }
            }
        }
        program
    }
}
