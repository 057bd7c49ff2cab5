//! The reader of three-address code: what `emit tac` prints, and listings typed from a textbook.

mod infer;
mod reader;
mod unit;
mod verify;

use std::ops::Add;

pub use listing::tokens;
use reader::{Name, Reader, constant, scalar};
use sdd_runtime::sdd;

use super::messages::{self, Phrase};
use super::operators::{binary, relation};
use super::{Checked, Errors};
use crate::source::Source;
use crate::tac::{BinaryOp, Const, Datum, Label, Op, Operand, Program, Test, Type, UnaryOp, Var};

sdd! {
    #[s_attributed]
    grammar listing;

    context cx: Reader<'src>;

    skip r"[[\s\u{200B}\u{FEFF}]--\n]+";
    skip r"//[^\n]*";
    #[name("the end of the line")]
    token newline = r"[\n;]";
    #[name("a name")]
    token id = r"[A-Za-z_][A-Za-z0-9_]*(\.[0-9]+)?";
    #[name("a constant")]
    #[prefer]
    token num = r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?|'([^'\\\n]|\\[^\n][0-9A-Fa-f]*)'|true|false|null|inf|nan";

    token assign = "=" | ":=";
    token op = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
    token rel = "<" | "<=" | ">" | ">=" | "==" | "=" | "!=" | "<>";
    token minus = "minus" | "uminus";
    token basic = "int" | "float" | "char" | "bool" | "pointer";
    token storage = "global" | "data";
    // Other texts have these keywords, where printed code may have them as names.
    token capital = "PARAM" | "CALL" | "RETURN" | "GOTO" | "LABEL" | "IF" | "THEN" | "ELSE"
        | "If" | "Then" | "Else" | "then" | "else";
    token param = "param" | "PARAM";
    token call = "call" | "CALL";
    token leave = "return" | "RETURN";
    token goto = "goto" | "GOTO";
    token when = "if" | "IF" | "If";
    token to = "goto" | "GOTO" | "then" | "THEN" | "Then";
    token otherwise = "else" | "ELSE" | "Else";

    syn name: Name<'src> for Id;
    syn var: Var for X;
    syn value: Const for K;
    syn operand: Operand for A;
    syn test: Test for Condition;
    syn label: Label for Target;
    syn type: Type for T;
    syn result: Option<Type> for Returns;
    syn typed: (Type, Name<'src>) for Formal;
    syn datum: Datum for Initial;
    syn item: (Option<Const>, Datum) for Item;
    syn items: Vec<(Option<Const>, Datum)> for Items;
    syn call: (Name<'src>, Option<Const>) for Call;
    #[fold(Errors::new(), Errors::add)]
    syn errors: Errors for P, Line, Mark, D, I, Call, Condition, Target, A, K, T, Returns, Formal, Items, Item, Initial;

    P -> Line % newline {}
    Line -> Mark Line1 {} | D {} | I {} | {} | error { cx.broken = true; }

    Mark -> Id ":"      { Mark.errors += cx.place(Id.name); }
          | "LABEL" Id  { Mark.errors += cx.place(Id.name); }
          | num ":"     { Mark.errors += cx.place(Name(num.lexeme, num.span)); }
          | num ")"     { Mark.errors += cx.place(Name(num.lexeme, num.span)); }
          | "(" num ")" { Mark.errors += cx.place(Name(num.lexeme, num.span)); }
    Target -> Id          { Target.label = cx.jump(Id.name); }
            | num         { Target.label = cx.jump(Name(num.lexeme, num.span)); }
            | "(" num ")" { Target.label = cx.jump(Name(num.lexeme, num.span)); }

    D -> storage T Id Items? { D.errors += cx.global(Id.name, T.type, storage.lexeme == "data", Items.items.unwrap_or_default()); }
       | "local" T Id % ","  { D.errors += Id.name.into_iter().map(|name| cx.local(name, T.type)).collect(); }
       | "argument" T Id     { D.errors += cx.argument(Id.name, T.type); }
       | "function" Returns Id "(" ")"              { D.errors += cx.begin(Id.name, Returns.result, Vec::new()); }
       | "function" Returns Id "(" Formal % "," ")" { D.errors += cx.begin(Id.name, Returns.result, Formal.typed); }
       | "end" { D.errors += cx.end(D.span); }
    Returns -> T { Returns.result = Some(T.type); } | "void" { Returns.result = None; }
    Formal -> T Id { Formal.typed = (T.type, Id.name); }
    T -> basic { T.type = scalar(basic.lexeme).into(); }
       | basic "[" K "]" {
           T.type = Type::Array(scalar(basic.lexeme), K.value.word() as u32);
           T.errors += verify::width(T.type, T.span);
       }
       | "record" "[" K "]" { T.type = Type::Record(K.value.word() as u32); T.errors += verify::width(T.type, T.span); }
    Items -> "=" "{" Item % "," "}" { Items.items = Item.item; }
    Item -> Initial { Item.item = (None, Initial.datum); } | K ":" Initial { Item.item = (Some(K.value), Initial.datum); }
    Initial -> K            { Initial.datum = Datum::Const(K.value); }
             | "&" Id       { Initial.datum = Datum::Address(cx.global_id(Id.name), 0); }
             | "&" Id "+" K { Initial.datum = Datum::Address(cx.global_id(Id.name), K.value.word()); }

    I -> X assign A               { cx.emit(I.span, Op::Copy(X.var, A.operand)); }
       | X assign A1 op A2        { cx.emit(I.span, Op::Binary(X.var, A1.operand, binary(op.lexeme), A2.operand)); }
       | X assign A1 rel A2       { cx.emit(I.span, Op::Binary(X.var, A1.operand, BinaryOp::Compare(relation(rel.lexeme)), A2.operand)); }
       | X1 assign "-" X2         { cx.emit(I.span, Op::Unary(X1.var, UnaryOp::Minus, X2.var.into())); }
       | X assign minus A         { cx.emit(I.span, Op::Unary(X.var, UnaryOp::Minus, A.operand)); }
       | X assign "not" A         { cx.emit(I.span, Op::Unary(X.var, UnaryOp::Not, A.operand)); }
       | X assign "~" A           { cx.emit(I.span, Op::Unary(X.var, UnaryOp::Complement, A.operand)); }
       | X assign "(" basic ")" A { cx.emit(I.span, Op::Unary(X.var, UnaryOp::Convert(scalar(basic.lexeme)), A.operand)); }
       | X1 assign X2 "[" A "]"   { cx.emit(I.span, Op::LoadIndexed(X1.var, X2.var, A.operand)); }
       | X "[" A1 "]" assign A2   { cx.emit(I.span, Op::StoreIndexed(X.var, A1.operand, A2.operand)); }
       | X1 assign "&" X2         { cx.emit(I.span, Op::AddressOf(X1.var, X2.var)); }
       | X assign "*" A           { cx.emit(I.span, Op::Load(X.var, A.operand)); }
       | "*" A1 assign A2         { cx.emit(I.span, Op::Store(A1.operand, A2.operand)); }
       | goto Target              { cx.emit(I.span, Op::Goto(Target.label)); }
       | when Condition to Target      { cx.emit(I.span, Op::If(Condition.test, Target.label)); }
       | "ifFalse" Condition to Target { cx.emit(I.span, Op::IfFalse(Condition.test, Target.label)); }
       | when Condition to Target1 otherwise Target2 {
           cx.emit(I.span, Op::If(Condition.test, Target1.label));
           cx.emit(I.span, Op::Goto(Target2.label));
       }
       | param A                    { cx.param(I.span, A.operand); }
       | Call                       { I.errors += cx.call(I.span, None, Call.call); }
       | X assign Call              { I.errors += cx.call(I.span, Some(X.var), Call.call); }
       | leave A?                   { cx.emit(I.span, Op::Return(A.operand)); }
       | "clear" X                  { cx.emit(I.span, Op::Clear(X.var)); }
       | X assign "alloc" A         { cx.emit(I.span, Op::Alloc(X.var, A.operand, None)); }
       | X assign "alloc" A1 "," A2 { cx.emit(I.span, Op::Alloc(X.var, A1.operand, Some(A2.operand))); }
       | "check" A1 "," A2          { cx.emit(I.span, Op::Check(A1.operand, A2.operand)); }

    Call -> call Id         { Call.call = (Id.name, None); }
          | call Id "," K   { Call.call = (Id.name, Some(K.value)); }
          | call Id K       { Call.call = (Id.name, Some(K.value)); }
          | call Id "(" ")" { Call.call = (Id.name, Some(Const::Int(0))); }
          | call Id "(" A % "," ")" {
              Call.call = (Id.name, Some(Const::Int(A.operand.len() as i32)));
              for operand in A.operand { cx.param(Call.span, operand) };
          }
    Condition -> A         { Condition.test = Test::NonZero(A.operand); }
               | A1 rel A2 { Condition.test = Test::Compare(A1.operand, relation(rel.lexeme), A2.operand); }

    A -> X { A.operand = X.var.into(); } | K { A.operand = K.value.into(); }
    X -> Id { X.var = cx.var(Id.name); }
    Id -> id { Id.name = Name(id.lexeme, id.span); } | capital { Id.name = Name(capital.lexeme, capital.span); }
    K -> num     { let read: (Const, Errors) = constant(num.lexeme, false, K.span); K.value = read.0; K.errors += read.1.clone(); }
       | "-" num { let read: (Const, Errors) = constant(num.lexeme, true, K.span); K.value = read.0; K.errors += read.1.clone(); }
}

const PHRASES: &[Phrase] = &[
    Phrase {
        name: "an instruction",
        witness: "`ifFalse`",
        tokens: "a name, a constant, `(`, `*`, `goto`, `if`, `ifFalse`, `param`, `call`, `return`, `clear`, \
                 `check`, `global`, `data`, `local`, `argument`, `function`, `end`, the end of the line, \
                 `PARAM`, `CALL`, `RETURN`, `GOTO`, `LABEL`, `IF`, `THEN`, `ELSE`, \
                 `If`, `Then`, `Else`, `then`, `else`, end of input",
    },
    Phrase {
        name: "an operator",
        witness: "`<=`",
        tokens: "`+`, `-`, `*`, `/`, `%`, `&`, `|`, `^`, `<<`, `>>`, `<`, `<=`, `>`, `>=`, `==`, `=`, `!=`, `<>`",
    },
    Phrase { name: "`goto`", witness: "`goto`", tokens: "`goto`, `GOTO`, `then`, `THEN`, `Then`" },
    Phrase {
        name: "a name",
        witness: "a name",
        tokens: "a name, `PARAM`, `CALL`, `RETURN`, `GOTO`, `LABEL`, `IF`, `THEN`, `ELSE`, \
                 `If`, `Then`, `Else`, `then`, `else`, `-`, `uminus`",
    },
    Phrase {
        name: "the end of the line",
        witness: "the end of the line",
        tokens: "the end of the line, end of input",
    },
];

pub fn translate(source: &Source) -> Checked<Program> {
    let text = source.text();
    let parsed = listing::recover(text);
    let is_token = |found: &str| tokens(found).all(|token| token.is_ok());
    let explain = |error| messages::syntax_error(text, error, PHRASES, is_token);
    let mut errors: Errors = parsed.errors.iter().map(explain).collect();
    let mut reader = Reader::default();
    if let Some(tree) = parsed.tree {
        errors += tree.eval(&mut reader).map_or_else(messages::failure, |output| output.errors);
    }
    // A broken line may have been any label or declaration, so nothing is known to be missing.
    let broken = reader.broken;
    let (program, late) = reader.finish();
    messages::unless(if broken { errors } else { errors + late }, || program)
}
