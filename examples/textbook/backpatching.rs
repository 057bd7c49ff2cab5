//! Control flow in one bottom-up pass (Dragon Book, figures 6.43, 6.45 and 6.46). Where `flow`
//! inherits labels, this scheme emits jumps without targets, synthesizes lists of them, and fills
//! them in later. So it is S-attributed, and runs while the parser does.
//!
//! `code![i]` is the book's `makelist(i)`, and `+` its `merge`.

#[path = "../helpers/runner.rs"]
mod runner;
#[path = "../helpers/tac.rs"]
mod tac;

use sdd_runtime::{Code, Error, code, sdd};
use tac::{Addr, Addr::*, Edition, Instr, Instr::*, Names};

sdd! {
    #[s_attributed]
    pub grammar backpatching;

    context cx: Emitter<'src>;
    skip r"\s+";
    token id = "[a-z][a-z0-9]*";
    token num: u32 = "[0-9]+";
    token op = "+" | "-" | "*" | "/";
    token rel = "<" | "<=" | "==" | "!=" | ">=" | ">";

    nonassoc THEN;
    nonassoc "else";
    left "||";
    left "&&";
    right "!";
    left "+" "-";
    left "*" "/";

    syn truelist, falselist: Code<Index> for B;
    syn nextlist: Code<Index> for L, S, N;
    syn instr: Index for M;
    syn addr: Addr<'src> for E;

    P -> L M { cx.backpatch(L.nextlist, M.instr); }
       | B   {}

    M -> { M.instr = cx.next_instr(); }
    // The book's `N` is empty. Holding the `else`, it lets precedence settle the dangling one.
    N -> "else" { N.nextlist = code![cx.emit(Line::Goto(None))]; }

    L -> L1 M S { cx.backpatch(L1.nextlist, M.instr); L.nextlist = S.nextlist; }
       | S      { L.nextlist = S.nextlist; }

    S -> #[prec(THEN)] "if" "(" B ")" M S1 {
           cx.backpatch(B.truelist, M.instr);
           S.nextlist = B.falselist + S1.nextlist;
       }
       | "if" "(" B ")" M1 S1 N M2 S2 {
           cx.backpatch(B.truelist, M1.instr);
           cx.backpatch(B.falselist, M2.instr);
           S.nextlist = S1.nextlist + N.nextlist + S2.nextlist;
       }
       | "while" M1 "(" B ")" M2 S1 {
           cx.backpatch(S1.nextlist, M1.instr);
           cx.backpatch(B.truelist, M2.instr);
           S.nextlist = B.falselist;
           cx.emit(Line::Goto(Some(M1.instr)));
       }
       | "{" L "}"    { S.nextlist = L.nextlist; }
       | id "=" E ";" { S.nextlist = code![]; cx.emit(Line::Plain(Assign(Name(id.lexeme), E.addr))); }

    B -> B1 "||" M B2 {
           cx.backpatch(B1.falselist, M.instr);
           B.truelist = B1.truelist + B2.truelist;
           B.falselist = B2.falselist;
       }
       | B1 "&&" M B2 {
           cx.backpatch(B1.truelist, M.instr);
           B.truelist = B2.truelist;
           B.falselist = B1.falselist + B2.falselist;
       }
       | E1 rel E2 {
           B.truelist = code![cx.emit(Line::If(E1.addr, rel.lexeme, E2.addr, None))];
           B.falselist = code![cx.emit(Line::Goto(None))];
       }
       | "!" B1     { B.truelist = B1.falselist; B.falselist = B1.truelist; }
       | "(" B1 ")" { B.truelist = B1.truelist; B.falselist = B1.falselist; }
       | "true"     { B.truelist = code![cx.emit(Line::Goto(None))]; B.falselist = code![]; }
       | "false"    { B.falselist = code![cx.emit(Line::Goto(None))]; B.truelist = code![]; }

    E -> E1 op E2 {
           E.addr = cx.names.new_temp();
           cx.emit(Line::Plain(Binary(E.addr, E1.addr, op.lexeme, E2.addr)));
       }
       | "(" E1 ")" { E.addr = E1.addr; }
       | id         { E.addr = Name(id.lexeme); }
       | num        { E.addr = Const(num.val); }
}

/// The position of an instruction.
#[derive(Clone, Copy)]
struct Index(usize);

/// The book numbers instructions from here.
const FIRST: usize = 100;

/// An instruction. A jump's target may still be open.
enum Line<'src> {
    Plain(Instr<'src>),
    Goto(Option<Index>),
    If(Addr<'src>, &'src str, Addr<'src>, Option<Index>),
}

#[derive(Default)]
pub struct Emitter<'src> {
    names: Names,
    lines: Vec<Line<'src>>,
}

impl<'src> Emitter<'src> {
    fn next_instr(&self) -> Index {
        Index(FIRST + self.lines.len())
    }

    fn emit(&mut self, line: Line<'src>) -> Index {
        let index = self.next_instr();
        self.lines.push(line);
        index
    }

    fn backpatch(&mut self, jumps: Code<Index>, to: Index) {
        for Index(jump) in jumps {
            if let Line::Goto(target) | Line::If(.., target) = &mut self.lines[jump - FIRST] {
                *target = Some(to);
            }
        }
    }
}

/// A bare condition, whose jumps to the outside stay open. Statements are accepted too.
pub const TEXTBOOK: &str = "x < 100 || x > 200 && x != y";

pub fn translate(input: &str) -> Result<String, Error> {
    let mut emitter = Emitter::default();
    backpatching::run(input, &mut emitter)?;
    let show = |target: Option<Index>| target.map_or("_".into(), |Index(target)| target.to_string());
    let row = |(index, line)| match line {
        Line::Plain(instr) => format!("{index}: {}\n", Edition::Second.spell(instr)),
        Line::Goto(target) => format!("{index}: goto {}\n", show(target)),
        Line::If(x, rel, y, target) => format!("{index}: if {x} {rel} {y} goto {}\n", show(target)),
    };
    Ok((FIRST..).zip(emitter.lines).map(row).collect())
}

fn main() -> std::process::ExitCode {
    runner::run(TEXTBOOK, translate)
}
