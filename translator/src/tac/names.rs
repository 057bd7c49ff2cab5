//! A distinct printed name for every variable and function.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builtin, Callee, Function, LocalId, Operand, Program, Var};

/// The names of a program's globals and functions.
///
/// A name is kept unless it is taken, is a word of the text format, or looks like a temporary or a
/// label. Then it gets a suffix: `x.1`, `x.2`. So no local hides a global. Functions are named
/// apart from variables, and the built-ins come first.
#[derive(Debug)]
pub(crate) struct Names<'p> {
    globals: Vec<Cow<'p, str>>,
    functions: Vec<Cow<'p, str>>,
    variables: Namespace<'p>,
}

/// The names inside one function.
#[derive(Debug)]
pub(crate) struct Scope<'a> {
    names: &'a Names<'a>,
    /// The names of the locals, one after another, and where each of them is.
    text: String,
    locals: Vec<Range<usize>>,
}

#[derive(Debug, Default)]
struct Namespace<'p> {
    taken: FxHashSet<Cow<'p, str>>,
    suffixes: FxHashMap<&'p str, u32>,
}

impl<'p> Namespace<'p> {
    fn claim(&mut self, wanted: &'p str, outer: Option<&Namespace>) -> Cow<'p, str> {
        let mut name = Cow::Borrowed(wanted);
        while is_reserved(&name)
            || outer.is_some_and(|outer| outer.taken.contains(&name))
            || !self.taken.insert(name.clone())
        {
            let stem = wanted.split('.').next().unwrap_or(wanted);
            let start = outer.and_then(|outer| outer.suffixes.get(stem)).map_or(0, |last| *last);
            let suffix = self.suffixes.entry(stem).or_insert(start);
            *suffix += 1;
            name = format!("{stem}.{suffix}").into();
        }
        name
    }
}

/// Whether it is a word of the text format, or looks like a temporary or a label.
#[rustfmt::skip]
fn is_reserved(name: &str) -> bool {
    let numbered = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    name.strip_prefix(['t', 'L']).is_some_and(numbered) || matches!(name,
        "alloc" | "argument" | "bool" | "call" | "char" | "check" | "clear" | "data" | "end" | "false" | "float"
        | "function" | "global" | "goto" | "if" | "ifFalse" | "inf" | "int" | "local" | "minus" | "nan" | "not"
        | "null" | "param" | "pointer" | "record" | "return" | "true" | "uminus" | "void")
}

impl<'p> Names<'p> {
    /// Names everything that is visible in the whole program.
    pub fn new(program: &'p Program) -> Self {
        let (mut variables, mut callees) = (Namespace::default(), Namespace::default());
        for builtin in Builtin::ALL {
            callees.claim(builtin.name(), None);
        }
        let globals = program.globals.iter().map(|global| variables.claim(&global.name, None)).collect();
        let functions =
            program.functions.iter().map(|function| callees.claim(&function.name, None)).collect();
        Self { globals, functions, variables }
    }

    /// Names the locals of one of the program's functions, or of its top-level code.
    pub fn scope(&self, function: &Function) -> Scope<'_> {
        let (mut namespace, mut temps) = (Namespace::default(), 0u32);
        namespace.taken.reserve(function.locals.iter().filter(|local| local.name.is_some()).count());
        let mut text = String::with_capacity(8 * function.locals.len());
        let locals = function.locals.iter().map(|local| {
            let start = text.len();
            match &local.name {
                Some(name) => text.push_str(&namespace.claim(name, Some(&self.variables))),
                None => {
                    temps += 1;
                    text.push('t');
                    text.push_str(itoa::Buffer::new().format(temps));
                }
            }
            start..text.len()
        });
        Scope { names: self, locals: locals.collect(), text }
    }

    /// The name of a function.
    pub fn callee(&self, callee: Callee) -> &str {
        match callee {
            Callee::Function(id) => &self.functions[id],
            Callee::Builtin(builtin) => builtin.name(),
        }
    }
}

impl Scope<'_> {
    /// The name of a variable or a temporary.
    #[inline]
    pub fn var(&self, var: Var) -> &str {
        match var {
            Var::Global(id) => &self.names.globals[id],
            Var::Local(id) => &self.text[self.locals[id].clone()],
        }
    }

    pub(crate) fn rename(&mut self, id: LocalId, name: &str) {
        self.locals[id] = self.text.len()..self.text.len() + name.len();
        self.text.push_str(name);
    }

    /// The text of an operand.
    pub fn operand(&self, operand: Operand) -> Cow<'_, str> {
        match operand {
            Operand::Var(var) => self.var(var).into(),
            Operand::Const(value) => value.to_string().into(),
        }
    }

    /// The name of a function.
    pub fn callee(&self, callee: Callee) -> &str {
        self.names.callee(callee)
    }
}
