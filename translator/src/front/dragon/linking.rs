//! The whole program: the call of `main`, and the functions that calls lead to.

use super::context::{Context, Signature};
use super::emitter::Finished;
use super::types::Type;
use super::{headers, stdio};
use crate::front::{Errors, require};
use crate::tac::{Builtin, Callee, Function, Op, Program};

impl Context<'_> {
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
                let advice =
                    headers::missing(name).map_or("", |_| ", and most of C's library is not in the language");
                return require!(excused, call, "`{name}` is declared but never defined{advice}");
            };
            let takes = match (builtin, params.as_slice()) {
                (Builtin::Output, [value]) => value.is_arithmetic(),
                (Builtin::PutChar, [value]) => value.is_integer(),
                (Builtin::Input | Builtin::GetChar | Builtin::PeekChar, []) => true,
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

    pub fn finish_top(&mut self) -> Finished {
        std::mem::take(&mut self.out.body).finish(&mut Vec::new())
    }

    /// The program with that top-level code, once the rules have found no error.
    pub fn link(self, top: Function) -> Program {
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
            top,
        };
        if builtins.iter().any(Option::is_some) {
            for instr in program.bodies_mut().flat_map(|function| &mut function.code) {
                if let Op::Call(to, callee, _) = &mut instr.op
                    && let Callee::Function(id) = *callee
                    && let Some(builtin) = builtins[id.0 as usize]
                {
                    *callee = Callee::Builtin(builtin);
                    *to = to.filter(|_| builtin != Builtin::Output);
                }
            }
        }
        stdio::link(&mut program, &self.stdio_calls);
        program
    }
}
