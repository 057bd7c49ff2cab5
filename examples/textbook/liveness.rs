//! Live variables, by the equations of section 9.2.5 of the textbook. The flow graph is no separate
//! structure: each statement has references to its successors. Loops make the equations circular, and
//! their least solution is the answer.

#[path = "../helpers/runner.rs"]
mod runner;

use std::collections::BTreeSet;

use liveness::symbols::Stmt;
use sdd_runtime::{Error, Ref, sdd};

type Vars<'src> = BTreeSet<&'src str>;

/// Where control goes. `None` is the end of the program.
type Target = Option<Ref<Stmt>>;

sdd! {
    pub grammar liveness;

    error &'static str;
    skip r"\s+";
    #[name("a name")]
    token id = "[a-z][a-z0-9]*";
    #[name("a number")]
    token num = "[0-9]+";
    token op = "+" | "-" | "*" | "/" | "<" | "==";
    left op;

    // The flow graph.
    #[copy] inh next: Target for Stmts, Stmt;
    #[copy] inh enclosing: Option<Ref<Stmt>> for Stmts, Stmt;
    syn entry: Target for Stmts;
    syn successors: Vec<Target> for Stmt;

    // What a statement does itself, without the statements inside it.
    #[copy] #[default(Vars::new())] syn reads: Vars<'src> for Stmt, Exp;
    #[default(None)] syn writes: Option<&'src str> for Stmt;

    // The equations are the same for all statements, so `Stmts` states them once.
    #[circular(Vars::new())] inh live_in: Vars<'src> for Stmt;
    inh live_out: Vars<'src> for Stmt;

    Program -> Stmts { Stmts.next = None; Stmts.enclosing = None; }

    Stmts -> { Stmts.entry = Stmts.next; }
           | Stmt Stmts1 {
               Stmts.entry = Some(Stmt.ref);
               Stmt.next = Stmts1.entry;
               Stmt.live_out = Stmt.successors.iter().flatten().flat_map(|next| next->live_in).collect();
               Stmt.live_in = &Stmt.reads | &(&Stmt.live_out - &Vars::from_iter(Stmt.writes));
           }

    Stmt -> id "=" Exp ";"   { Stmt.writes = Some(id.lexeme); Stmt.successors = vec![Stmt.next]; }
          | "return" Exp ";" { Stmt.successors = vec![None]; }
          | "break" ";" {
              Stmt.successors = vec![Stmt.enclosing.ok_or("`break` is outside a loop")?->next];
          }
          | "if" Exp "{" Stmts "}" { Stmt.successors = vec![Stmts.entry, Stmt.next]; }
          | "if" Exp "{" Stmts1 "}" "else" "{" Stmts2 "}" {
              Stmt.successors = vec![Stmts1.entry, Stmts2.entry];
          }
          | "while" Exp "{" Stmts "}" {
              Stmts.next = Some(Stmt.ref);
              Stmts.enclosing = Some(Stmt.ref);
              Stmt.successors = vec![Stmts.entry, Stmt.next];
          }

    Exp -> id           { Exp.reads = [id.lexeme].into(); }
         | num          {}
         | "(" Exp1 ")" {}
         | Exp1 op Exp2 { Exp.reads = &Exp1.reads | &Exp2.reads; }
}

pub const SAMPLE: &str = "\
a = 0;
b = 1;
t = 0;
while 0 < n {
    t = a + b;
    a = b;
    b = t;
    n = n - 1;
}
return a;
";

/// Lists the statements with what is live before and after each, and marks useless assignments.
pub fn translate(input: &str) -> Result<String, Error<&'static str>> {
    let document = liveness::parse(input)?.document();
    let spell = |vars: &Vars| Vec::from_iter(vars.iter().copied()).join(" ");
    let mut stmts: Vec<_> = document.all::<Stmt>().into_iter().map(|stmt| document.at(stmt)).collect();
    stmts.sort_by_key(|stmt| stmt.span().range().start);

    let mut report = String::new();
    for stmt in stmts {
        let text = input[stmt.span().range()].split(['{', ';']).next().unwrap_or_default().trim();
        let (live_in, live_out) = (stmt.live_in()?, stmt.live_out()?);
        let dead = if stmt.writes()?.is_some_and(|var| !live_out.contains(var)) { " dead" } else { "" };
        report += &format!("{text:<16} in {{{}}} out {{{}}}{dead}\n", spell(&live_in), spell(&live_out));
    }
    Ok(report)
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
