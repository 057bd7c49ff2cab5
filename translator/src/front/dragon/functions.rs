//! The table of functions: their prototypes, parameters and bodies.

use std::mem;

use sdd_runtime::Span;

use super::context::{Context, Signature, Unit};
use super::emitter::Body;
use super::scopes::{Meaning, ScopeKind, Symbol};
use super::storage::Declared;
use super::types::Type;
use crate::front::{Errors, duplicate, require};
use crate::tac::FunctionId;

/// The head of a function. The type of `declared` is the result.
#[derive(Clone, Debug)]
pub struct Heading<'src> {
    pub declared: Declared<'src>,
    pub params: Vec<Symbol<'src>>,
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

    pub fn add_function(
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
}
