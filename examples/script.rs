//! A formatter for a small scripting language, with no lexer written by hand. Strings hold
//! expressions that hold strings, `/` divides or starts a pattern, a keyword can name a field, and
//! the comments between statements are kept.

#[path = "helpers/runner.rs"]
mod runner;

use sdd_runtime::{Error, sdd};

fn lines(comments: &[&str], margin: &str) -> String {
    comments.iter().map(|comment| format!("{margin}{}\n", comment.trim_end())).collect()
}

sdd! {
    /// Lays a script out.
    #[l_attributed]
    #[contextual]
    pub grammar script;

    skip r"\s+";
    skip comment = "#.*";

    #[name("a name")]
    token id = r"\p{XID_Start}\p{XID_Continue}*";
    token num = "[0-9]+";
    token pattern = r"/([^/\\\n]|\\.)+/";
    /// Inside a string, blanks and `#` are text.
    #[immediate]
    token text = r#"([^"{\\]|\\.)+"#;

    nonassoc "~";
    left "+" "-";
    left "*" "/";
    left ".";

    #[copy]
    inh margin: String;
    syn out: String for P, Block, S, Plain, End, E, Part;

    P -> Block { Block.margin = String::new(); P.out = Block.out; }
    Block -> S* End { Block.out = S.out.concat() + &End.out; }
    // An empty symbol has the comments that no statement follows.
    End -> { End.out = lines(&End.comment, &End.margin); }

    #[name("a statement")]
    S -> Plain { S.out = format!("{}{S.margin}{Plain.out}\n", lines(&S.comment, &S.margin)); }
    Plain -> "let" id "=" E ";"   { Plain.out = format!("let {id.lexeme} = {E.out};"); }
           | "print" E ";"        { Plain.out = format!("print {E.out};"); }
           | "if" E "{" Block "}" {
               Block.margin = format!("{Plain.margin}    ");
               Plain.out = format!("if {E.out} {{\n{Block.out}{Plain.margin}}}");
           }

    #[name("an expression")]
    E -> E1 op:("~" | "+" | "-" | "*" | "/") E2 { E.out = format!("{E1.out} {op.lexeme} {E2.out}"); }
       | E1 "." id        { E.out = format!("{E1.out}.{id.lexeme}"); }
       | "(" E1 ")"       { E.out = format!("({E1.out})"); }
       | "\"" Part* "\""  { E.out = format!("\"{}\"", Part.out.concat()); }
       | id               { E.out = id.lexeme.into(); }
       | num              { E.out = num.lexeme.into(); }
       | pattern          { E.out = pattern.lexeme.into(); }

    Part -> text      { Part.out = text.lexeme.into(); }
          | "{" E "}" { Part.out = format!("{{{E.out}}}"); }
}

pub const SAMPLE: &str = r##"# Halves and quarters.
let größe=total/2/ 2;if line.if~/a +\/ b/{print"# {  größe+"of {n/2}  all" } ";
  # Nothing more.
}"##;

pub fn translate(input: &str) -> Result<String, Error> {
    Ok(script::run(input)?.out)
}

fn main() -> std::process::ExitCode {
    runner::run(SAMPLE, translate)
}
