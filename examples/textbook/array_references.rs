//! Array references (Dragon Book, figures 6.22 and 6.24). `L.type` loses a dimension at each
//! subscript, and its width scales that subscript. `L.addr` sums the offset, in row-major order.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use std::collections::HashMap;
use std::rc::Rc;

use sdd_runtime::{Error, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Names};

sdd! {
    #[s_attributed]
    pub grammar arrays;

    context cx: Emitter<'src>;
    error Mistake;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";

    left "+";

    syn addr: Addr<'src> for E, L;
    syn array: Addr<'src> for L;
    syn type: Type for L;
    syn width: u32 for B;
    syn length: u32 for C;

    P -> D* S* E? {}

    D -> B C* id ";"  { cx.put(id.lexeme, Type::new(B.width, &C.length)?)?; }
    B -> "int"        { B.width = 4; }
       | "float"      { B.width = 8; }
    C -> "[" num "]"  { C.length = num.val; }

    S -> id "=" E ";" { cx.get(id.lexeme)?.scalar()?; cx.emit(Assign(Name(id.lexeme), E.addr)); }
       | L "=" E ";"  { L.type.scalar()?; cx.emit(Store(L.array, L.addr, E.addr)); }

    E -> E1 "+" E2 { E.addr = cx.names.new_temp(); cx.emit(Binary(E.addr, E1.addr, "+", E2.addr)); }
       | L         { L.type.scalar()?; E.addr = cx.names.new_temp(); cx.emit(Load(E.addr, L.array, L.addr)); }
       | id        { cx.get(id.lexeme)?.scalar()?; E.addr = Name(id.lexeme); }
       | num       { E.addr = Const(num.val); }

    L -> id "[" E "]" {
           L.array = Name(id.lexeme);
           L.type = cx.get(id.lexeme)?.elem()?;
           L.addr = cx.names.new_temp();
           cx.emit(Binary(L.addr, E.addr, "*", Const(L.type.width())));
       }
       | L1 "[" E "]" {
           L.array = L1.array;
           L.type = L1.type.elem()?;
           let t: Addr<'src> = cx.names.new_temp();
           L.addr = cx.names.new_temp();
           cx.emit(Binary(t, E.addr, "*", Const(L.type.width())));
           cx.emit(Binary(L.addr, L1.addr, "+", t));
       }
}

type Mistake = &'static str;

/// All that addressing needs to know of a type.
#[derive(Clone)]
struct Type {
    /// The widths of an element, a row, and so on: 4, 12 and 24 for `int[2][3]`.
    widths: Rc<[u32]>,
    dimensions: usize,
}

impl Type {
    fn new(mut width: u32, lengths: &[u32]) -> Result<Type, Mistake> {
        let mut widths = vec![width];
        for &length in lengths.iter().rev() {
            width = width.checked_mul(length).ok_or("this does not fit in 4 GiB")?;
            widths.push(width);
        }
        Ok(Type { widths: widths.into(), dimensions: lengths.len() })
    }

    fn width(&self) -> u32 {
        self.widths[self.dimensions]
    }

    fn elem(&self) -> Result<Type, Mistake> {
        let dimensions = self.dimensions.checked_sub(1).ok_or("there are too many subscripts")?;
        Ok(Type { dimensions, ..self.clone() })
    }

    fn scalar(&self) -> Result<(), Mistake> {
        if self.dimensions == 0 { Ok(()) } else { Err("there are too few subscripts") }
    }
}

#[derive(Default)]
pub struct Emitter<'src> {
    top: HashMap<&'src str, Type>,
    names: Names,
    code: Vec<Instr<'src>>,
}

impl<'src> Emitter<'src> {
    fn put(&mut self, name: &'src str, ty: Type) -> Result<(), Mistake> {
        self.top.insert(name, ty).map_or(Ok(()), |_| Err("this name is declared twice"))
    }

    fn get(&self, name: &str) -> Result<&Type, Mistake> {
        self.top.get(name).ok_or("this name is not declared")
    }

    fn emit(&mut self, instr: Instr<'src>) {
        self.code.push(instr);
    }
}

pub const TEXTBOOK: &str = "int[2][3] a; int c; int i; int j; c + a[i][j]";

pub fn translate(input: &str) -> Result<String, Error<Mistake>> {
    let mut emitter = Emitter::default();
    arrays::run(input, &mut emitter)?;
    Ok(Edition::Second.listing(emitter.code))
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
