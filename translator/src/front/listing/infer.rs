//! The types of the names that a listing does not declare.
//!
//! Such a name is an `int`. But it is an array if it is only ever indexed, it has the type of a
//! conversion that is assigned to it, and it is a `float` if it meets one in an instruction.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::tac::{
    BinaryOp, Callee, Const, Function, FunctionId, LocalId, Op, Operand, Program, Scalar, Test, Type,
    UnaryOp, Var,
};

/// The number of elements of an array that is not declared.
const ARRAY_LENGTH: u32 = 1000;

/// A variable, and the function if it is local to one.
type Key = (Option<FunctionId>, Var);
pub type Undeclared = FxHashSet<Key>;

fn key(owner: Option<FunctionId>, var: Var) -> Key {
    (owner.filter(|_| matches!(var, Var::Local(_))), var)
}

fn body(program: &Program, owner: Option<FunctionId>) -> &Function {
    owner.map_or(&program.top, |id| &program.functions[id.0 as usize])
}

fn body_mut(program: &mut Program, owner: Option<FunctionId>) -> &mut Function {
    owner.map_or(&mut program.top, |id| &mut program.functions[id.0 as usize])
}

fn type_mut(program: &mut Program, (owner, var): Key) -> &mut Type {
    match var {
        Var::Global(id) => &mut program.globals[id.0 as usize].ty,
        Var::Local(id) => &mut body_mut(program, owner).locals[id.0 as usize].ty,
    }
}

fn owners(program: &Program) -> impl Iterator<Item = Option<FunctionId>> + use<> {
    (0..program.functions.len() as u32).map(|index| Some(FunctionId(index))).chain([None])
}

fn instructions(program: &Program) -> impl Iterator<Item = (Option<FunctionId>, &Op)> {
    owners(program).flat_map(|owner| body(program, owner).code.iter().map(move |instr| (owner, &instr.op)))
}

pub fn types(program: &mut Program, undeclared: &Undeclared) {
    for (key, ty) in shapes(program) {
        if undeclared.contains(&key) {
            *type_mut(program, key) = ty;
        }
    }
    for key in floats(program, undeclared) {
        let ty = type_mut(program, key);
        *ty = if let Type::Array(_, length) = *ty { Type::Array(Scalar::Float, length) } else { Type::FLOAT };
    }
    for owner in owners(program) {
        let mut code = std::mem::take(&mut body_mut(program, owner).code);
        for instr in &mut code {
            widen_constants(program, owner, &mut instr.op);
        }
        body_mut(program, owner).code = code;
    }
}

/// The types that arrays and the targets of conversions would have, if they are not declared.
fn shapes(program: &Program) -> Vec<(Key, Type)> {
    let (mut shapes, mut words) = (Vec::new(), FxHashSet::default());
    for (owner, op) in instructions(program) {
        match *op {
            Op::Unary(to, UnaryOp::Convert(ty), _) => shapes.push((key(owner, to), ty.into())),
            Op::LoadIndexed(_, a @ Var::Global(_), _) | Op::StoreIndexed(a @ Var::Global(_), ..) => {
                shapes.push((key(owner, a), Type::Array(Scalar::Int, ARRAY_LENGTH)));
            }
            _ => {}
        }
        words.extend(op.target().filter(|_| !matches!(op, Op::Clear(_))));
    }
    shapes.retain(|&((_, var), ty)| ty.scalar().is_some() || !words.contains(&var));
    shapes
}

/// One side of a likeness.
#[derive(Clone, Copy)]
enum Term {
    Variable(Key),
    /// The operand at this place of the instruction, which is a constant.
    Constant(usize, Const),
    Known(Option<Type>),
}

/// The sets of things in an instruction that are all floats if one is.
fn alike(program: &Program, owner: Option<FunctionId>, op: &Op) -> Vec<Vec<Term>> {
    let var = |var| Term::Variable(key(owner, var));
    let operand = |place, operand| match operand {
        Operand::Var(name) => var(name),
        Operand::Const(value) => Term::Constant(place, value),
    };
    let is_array = |a| matches!(program.type_of(body(program, owner), a), Type::Array(..));
    vec![match *op {
        Op::Copy(to, y) | Op::Unary(to, UnaryOp::Minus, y) => vec![var(to), operand(0, y)],
        Op::Binary(_, y, BinaryOp::Compare(_), z)
        | Op::If(Test::Compare(y, _, z), _)
        | Op::IfFalse(Test::Compare(y, _, z), _) => {
            vec![operand(0, y), operand(1, z)]
        }
        Op::Binary(to, y, _, z) => vec![var(to), operand(0, y), operand(1, z)],
        Op::LoadIndexed(to, a, _) if is_array(a) => vec![var(to), var(a)],
        Op::StoreIndexed(a, _, y) if is_array(a) => vec![var(a), operand(1, y)],
        Op::Return(Some(y)) => vec![Term::Known(body(program, owner).result), operand(0, y)],
        Op::Call(to, Callee::Function(id), ref arguments) if body(program, Some(id)).defined => {
            let callee = body(program, Some(id));
            let params =
                (0..callee.params as u32).map(|index| Term::Variable((Some(id), Var::Local(LocalId(index)))));
            let passed = params
                .zip(arguments.iter().enumerate())
                .map(|(param, (place, &y))| vec![param, operand(place, y)]);
            return passed.chain(to.map(|to| vec![var(to), Term::Known(callee.result)])).collect();
        }
        _ => Vec::new(),
    }]
}

fn is_float(program: &Program, term: Term) -> bool {
    let ty = match term {
        Term::Variable((owner, var)) => Some(program.type_of(body(program, owner), var)),
        Term::Constant(_, value) => Some(value.ty().into()),
        Term::Known(ty) => ty,
    };
    matches!(ty, Some(Type::FLOAT | Type::Array(Scalar::Float, _)))
}

/// The undeclared names that a chain of instructions ties to a float.
fn floats(program: &Program, undeclared: &Undeclared) -> FxHashSet<Key> {
    let (mut ties, mut found) = (FxHashMap::<Key, Vec<Key>>::default(), Vec::new());
    for set in instructions(program).flat_map(|(owner, op)| alike(program, owner, op)) {
        let open = set.iter().filter_map(|&term| match term {
            Term::Variable(key) if undeclared.contains(&key) => Some(key),
            _ => None,
        });
        if set.iter().any(|&term| is_float(program, term)) {
            found.extend(open);
        } else {
            open.clone().for_each(|key| ties.entry(key).or_default().extend(open.clone()));
        }
    }
    let mut floats = FxHashSet::default();
    while let Some(key) = found.pop() {
        floats.insert(key);
        found.extend(ties.remove(&key).unwrap_or_default());
    }
    floats
}

/// Lets `x = f * 2` mean `2.0`.
fn widen_constants(program: &Program, owner: Option<FunctionId>, op: &mut Op) {
    let sets = alike(program, owner, op).into_iter();
    let floating = sets.filter(|set| set.iter().any(|&term| is_float(program, term))).flatten();
    let places: FxHashSet<usize> = floating
        .filter_map(|term| match term {
            Term::Constant(place, Const::Int(_)) => Some(place),
            _ => None,
        })
        .collect();
    let mut place = 0;
    op.operands_mut(|operand| {
        if let (true, Operand::Const(value)) = (places.contains(&place), &mut *operand) {
            *value = Const::Float(value.float());
        }
        place += 1;
    });
}
