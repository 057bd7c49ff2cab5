//! A distinct printed name for every variable and function.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builtin, Callee, Function, LocalId, Operand, Program, Var};

/// The words of the text format.
const KEYWORDS: &[&str] = &[
    "alloc", "argument", "bool", "call", "char", "check", "clear", "data", "end", "false", "float",
    "function", "global", "goto", "if", "ifFalse", "inf", "int", "local", "minus", "nan", "not", "null",
    "param", "pointer", "record", "return", "true", "uminus", "void",
];

/// The names of a program's globals and functions.
///
/// A name is kept unless it is taken, is a word of the text format, or looks like a temporary or a
/// label. Then it gets a suffix: `x.1`, `x.2`. So no local hides a global. Functions are named
/// apart from variables, and the built-ins come first.
#[derive(Debug)]
pub struct Names {
    globals: Vec<String>,
    functions: Vec<String>,
    variables: Namespace,
}

/// The names inside one function.
#[derive(Debug)]
pub struct Scope<'a> {
    names: &'a Names,
    locals: Vec<String>,
}

#[derive(Debug, Default)]
struct Namespace {
    taken: FxHashSet<String>,
    suffixes: FxHashMap<String, u32>,
}

impl Namespace {
    fn claim(&mut self, wanted: &str, outer: Option<&Self>) -> String {
        let free =
            |name: &str| !self.taken.contains(name) && !outer.is_some_and(|outer| outer.taken.contains(name));
        let mut name = wanted.to_owned();
        if is_reserved(wanted) || !free(wanted) {
            let stem = wanted.split('.').next().unwrap_or(wanted);
            let start = outer.and_then(|outer| outer.suffixes.get(stem)).map_or(0, |last| *last);
            let suffix = self.suffixes.entry(stem.to_owned()).or_insert(start);
            name = loop {
                *suffix += 1;
                let name = format!("{stem}.{suffix}");
                if free(&name) {
                    break name;
                }
            };
        }
        self.taken.insert(name.clone());
        name
    }
}

fn is_reserved(name: &str) -> bool {
    let numbered = |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    KEYWORDS.contains(&name) || name.strip_prefix(['t', 'L']).is_some_and(numbered)
}

impl Names {
    /// Names everything that is visible in the whole program.
    pub fn new(program: &Program) -> Self {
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
        let (mut namespace, mut temps) = (Namespace::default(), 0);
        let locals = function.locals.iter().map(|local| match &local.name {
            Some(name) => namespace.claim(name, Some(&self.variables)),
            None => {
                temps += 1;
                format!("t{temps}")
            }
        });
        Scope { names: self, locals: locals.collect() }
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
    pub fn var(&self, var: Var) -> &str {
        match var {
            Var::Global(id) => &self.names.globals[id],
            Var::Local(id) => &self.locals[id],
        }
    }

    pub(crate) fn rename(&mut self, id: LocalId, name: String) {
        self.locals[id] = name;
    }

    /// The text of an operand.
    pub fn operand(&self, operand: Operand) -> std::borrow::Cow<'_, str> {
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
