//! The definitions that the textbook draws, and some that are awkward to draw.

use std::fmt;

use sdd_runtime::{Code, code, sdd};

sdd! {
    pub grammar calc;

    skip r"\s+";
    token digit: i64 = "[0-9]";
    syn val: i64 for E, T, F;

    E -> E1 "+" T   { E.val = E1.val + T.val; }
       | T          { E.val = T.val; }
    T -> T1 "*" F   { T.val = T1.val * F.val; }
       | F          { T.val = F.val; }
    F -> "(" E ")"  { F.val = E.val; }
       | digit      { F.val = digit.val; }
}

sdd! {
    pub grammar top_down;

    token digit: i64 = "[0-9]";
    syn val: i64 for T, F;
    inh inh: i64 for R;
    syn syn: i64 for R;

    T -> F R        { R.inh = F.val; T.val = R.syn; }
    R -> "*" F R1   { R1.inh = R.inh * F.val; R.syn = R1.syn; }
       |            { R.syn = R.inh; }
    F -> digit      { F.val = digit.val; }
}

#[derive(Clone)]
pub enum Type {
    Integer,
    Float,
    Array(u32, Box<Type>),
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Integer => f.write_str("integer"),
            Type::Float => f.write_str("float"),
            Type::Array(length, element) => write!(f, "array({length}, {element:?})"),
        }
    }
}

sdd! {
    pub grammar declarations;

    context cx: Vec<(&'src str, Type)>;
    skip " +";
    token id = "id[0-9]";
    syn type: Type for T;
    inh inh: Type for L;

    D -> T L        { L.inh = T.type; }
    T -> "int"      { T.type = Type::Integer; }
       | "float"    { T.type = Type::Float; }
    L -> L1 "," id  { L1.inh = L.inh; cx.push((id.lexeme, L.inh)); }
       | id         { cx.push((id.lexeme, L.inh)); }
}

sdd! {
    pub grammar arrays;

    token num: u32 = "[0-9]+";
    syn t: Type for T, B, C;
    inh b: Type for C;

    T -> B C            { T.t = C.t; C.b = B.t; }
    B -> "int"          { B.t = Type::Integer; }
       | "float"        { B.t = Type::Float; }
    C -> "[" num "]" C1 { C.t = Type::Array(num.val, Box::new(C1.t)); C1.b = C.b; }
       |                { C.t = C.b; }
}

/// Its `Debug` escapes nothing.
#[derive(Clone)]
pub struct Raw(String);

impl fmt::Debug for Raw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

#[derive(Clone)]
pub struct WithoutDebug;

sdd! {
    pub grammar words;

    token word = "[^|]+";
    syn raw: Raw for W;
    syn secret: WithoutDebug for P;
    syn all: Code<Raw> for P;

    P -> W % "|" { P.secret = WithoutDebug; P.all = W.raw.into_iter().collect(); }
    W -> word    { W.raw = Raw(word.lexeme.into()); }
}

sdd! {
    /// Every node has the list of all items below it, so the text of all values is quadratic.
    pub grammar growing;

    syn items: Code<&'src str> for L;

    L -> L1 item:"an item;" { L.items = code![L1.items, item.lexeme]; }
       |                    { L.items = Code::new(); }
}

sdd! {
    /// The long production exhausts the test for circularity, so the cycle of `(z!)` is left for run time.
    #[allow(deprecated)]
    pub grammar undecided;

    #[default(0)] inh i, j: u8 for Y, Z, W;
    #[default(0)] syn s, t: u8 for Y, Z, W;

    S -> Y         { Y.i = Y.t; Y.j = Y.s; }
       | "(" A ")" {}
       | Long      {}
    A -> Z "!"     { Z.i = Z.s; }
    Z -> W         { W.i = Z.i; Z.s = W.s; }
    W -> "z"       { W.s = W.i; }
    Long -> Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y Y {}
    Y -> "x"       { Y.s = Y.i; }
       | "y"       { Y.t = Y.j; }
}
