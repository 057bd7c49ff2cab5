//! The grammar of a listing. Its rules hand each line to the [`Reader`].
//!
//! A keyword may be in any case, and may be a name too. Only the prefix operators are reserved in
//! small letters, since `x = minus - 1` could be read in two ways.

use std::ops::Add;

use sdd_runtime::sdd;

use super::name::Name;
use super::reader::{Reader, constant, scalar};
use super::verify;
use crate::front::Errors;
use crate::front::operators::{binary, relation};
use crate::tac::{BinaryOp, Const, Datum, Label, Op, Operand, Scalar, Test, Type, UnaryOp, Var};

sdd! {
    #[s_attributed]
    #[ignore_case]
    pub(super) grammar listing;

    context cx: Reader<'src>;

    skip r"[[\s\u{200B}\u{FEFF}]--\n]+";
    skip r"//[^\n]*|/\*([^*\n]|\*+[^*/\n])*\*+/";
    #[name("the end of the line")]
    token newline = r"[\n;]";
    #[name("a name")]
    token id = r"[A-Za-z_][A-Za-z0-9_]*(\.[0-9]+)?";
    #[name("a constant")]
    #[prefer]
    token num = r"[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?|'([^'\\\n]|\\[^\n][0-9A-Fa-f]*)'|true|false|null|inf|nan";
    #[name("a name")]
    token block = "B[0-9]+";
    #[name("`minus`")]
    token minus = "u?minus";
    #[name("`not`")]
    #[prefer]
    token not = "not|!";
    #[name("`alloc`")]
    token alloc = "alloc";
    #[name("a name")]
    token capital_minus = "U?MINUS|U?Minus|Uminus";
    #[name("a name")]
    token capital_not = "NOT|Not";

    token assign = "=" | ":=";
    token op = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | "&&" | "||"
        | "<" | "<=" | ">" | ">=" | "==" | "=" | "!=" | "<>";
    token rel = "<" | "<=" | ">" | ">=" | "==" | "=" | "!=" | "<>";
    token word_op = "and" | "or" | "mod" | "div";
    token basic = "int" | "float" | "char" | "bool" | "pointer";
    token widen = "inttofloat" | "inttoreal";
    token storage = "global" | "data";
    token when = "if" | "ifTrue" | "ifnz";
    token unless = "ifFalse" | "if_false" | "ifz" | "ifnot";
    token print = "print" | "write";
    token halt = "halt" | "stop" | "exit";
    token prefix = "call" | "inttofloat" | "inttoreal";
    token keyword = "and" | "or" | "mod" | "div" | "int" | "float" | "char" | "bool" | "pointer"
        | "global" | "data" | "if" | "ifTrue" | "ifnz" | "ifFalse" | "if_false" | "ifz" | "ifnot"
        | "print" | "write" | "read" | "halt" | "stop" | "exit" | "then" | "else" | "label" | "param"
        | "return" | "clear" | "check" | "local" | "argument" | "function" | "end" | "void" | "record";

    syn name: Name<'src> for Id, Word;
    syn var: Var for X;
    syn value: Const for K;
    syn operand: Operand for A, Left, Bare, Plain, Argument;
    syn unary: (UnaryOp, Operand) for Unary;
    syn binary: (Operand, BinaryOp, Operand) for Binary;
    /// A test, and the outcome on which the jump is taken.
    syn test: (Test, bool) for If, Condition;
    syn label: Label for Target, Then, Else;
    syn type: Type for T;
    syn result: Option<Type> for Returns;
    syn typed: (Type, Name<'src>) for Formal;
    syn datum: Datum for Initial;
    syn item: (Option<Const>, Datum) for Item;
    syn items: Vec<(Option<Const>, Datum)> for Items;
    syn call: (Name<'src>, Option<Const>) for Call;
    #[fold(Errors::new(), Errors::add)]
    syn errors: Errors;

    P -> Line % newline {}
    Line -> Mark Line1 {} | D {} | I {} | {} | error { cx.broken = true; }

    Mark -> Word ":"          { Mark.errors += cx.place(Word.name); }
          | "label" Word ":"? { Mark.errors += cx.place(Word.name); }
          | block             { cx.begin_block(Name(block.lexeme, block.span)); }
          | num               { Mark.errors += cx.place(Name::position(num.lexeme, num.span)); }
          | num ":"           { Mark.errors += cx.place(Name::position(num.lexeme, num.span)); }
          | num ")"           { Mark.errors += cx.place(Name::position(num.lexeme, num.span)); }
          | "(" num ")" ":"?  { Mark.errors += cx.place(Name::position(num.lexeme, num.span)); }
    Target -> Word         { Target.label = cx.jump(Word.name); }
            | "(" Word ")" { Target.label = cx.jump(Word.name); }
            | num          { Target.label = cx.jump(Name::position(num.lexeme, num.span)); }
            | "(" num ")"  { Target.label = cx.jump(Name::position(num.lexeme, num.span)); }

    D -> storage T Id Items? { D.errors += cx.global(Id.name, T.type, storage.lexeme.eq_ignore_ascii_case("data"), Items.items.unwrap_or_default()); }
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
       | X assign Unary           { cx.emit(I.span, Op::Unary(X.var, Unary.unary.0, Unary.unary.1)); }
       | X assign Binary          { cx.emit(I.span, Op::Binary(X.var, Binary.binary.0, Binary.binary.1, Binary.binary.2)); }
       | X1 assign X2 "[" A "]"   { cx.emit(I.span, Op::LoadIndexed(X1.var, X2.var, A.operand)); }
       | X "[" A1 "]" assign A2   { cx.emit(I.span, Op::StoreIndexed(X.var, A1.operand, A2.operand)); }
       | X1 assign "&" X2         { cx.emit(I.span, Op::AddressOf(X1.var, X2.var)); }
       | X assign "*" A           { cx.emit(I.span, Op::Load(X.var, A.operand)); }
       | "*" A1 assign A2         { cx.emit(I.span, Op::Store(A1.operand, A2.operand)); }
       | "goto" Target            { cx.emit(I.span, Op::Goto(Target.label)); }
       | If Then Else?            { cx.branch(I.span, If.test, Then.label, Else.label); }
       | "param" Argument         { cx.param(I.span, Argument.operand); }
       | Call                     { I.errors += cx.call(I.span, None, Call.call); }
       | X assign Call            { I.errors += cx.call(I.span, Some(X.var), Call.call); }
       | "return" Argument?       { cx.emit(I.span, Op::Return(Argument.operand)); }
       | print Argument           { cx.print(I.span, Argument.operand); }
       | "read" X                 { cx.read(I.span, X.var); }
       | halt                     { I.errors += cx.halt(I.span); }
       | "clear" X                { cx.emit(I.span, Op::Clear(X.var)); }
       | X assign alloc A         { cx.emit(I.span, Op::Alloc(X.var, A.operand, None)); }
       | X assign alloc A1 "," A2 { cx.emit(I.span, Op::Alloc(X.var, A1.operand, Some(A2.operand))); }
       | "check" A1 "," A2        { cx.emit(I.span, Op::Check(A1.operand, A2.operand)); }

    Unary -> "-" X               { Unary.unary = (UnaryOp::Minus, X.var.into()); }
           | minus Argument      { Unary.unary = (UnaryOp::Minus, Argument.operand); }
           | capital_minus Bare  { Unary.unary = (UnaryOp::Minus, Bare.operand); }
           | not Argument        { Unary.unary = (UnaryOp::Not, Argument.operand); }
           | capital_not Bare    { Unary.unary = (UnaryOp::Not, Bare.operand); }
           | "~" A               { Unary.unary = (UnaryOp::Complement, A.operand); }
           | "(" basic ")" A     { Unary.unary = (UnaryOp::Convert(scalar(basic.lexeme)), A.operand); }
           | basic "(" A ")"     { Unary.unary = (UnaryOp::Convert(scalar(basic.lexeme)), A.operand); }
           | widen Bare          { Unary.unary = (UnaryOp::Convert(Scalar::Float), Bare.operand); }
           | widen "(" A ")"     { Unary.unary = (UnaryOp::Convert(Scalar::Float), A.operand); }
    Binary -> A1 op A2           { Binary.binary = (A1.operand, binary(op.lexeme), A2.operand); }
            | Left word_op A     { Binary.binary = (Left.operand, word_operator(word_op.lexeme), A.operand); }
            | "(" Plain op A ")" { Binary.binary = (Plain.operand, binary(op.lexeme), A.operand); }

    Call -> "call" Id         { Call.call = (Id.name, None); }
          | "call" Id "," K   { Call.call = (Id.name, Some(K.value)); }
          | "call" Id K       { Call.call = (Id.name, Some(K.value)); }
          | "call" Id "(" ")" { Call.call = (Id.name, Some(Const::Int(0))); }
          | "call" Id "(" A % "," ")" {
              Call.call = (Id.name, Some(Const::Int(A.operand.len() as i32)));
              for operand in A.operand { cx.param(Call.span, operand) };
          }

    If -> when Condition   { If.test = Condition.test; }
        | unless Condition { If.test = (Condition.test.0, !Condition.test.1); }
    Condition -> A                  { Condition.test = (Test::NonZero(A.operand), true); }
               | A1 rel A2          { Condition.test = (Test::Compare(A1.operand, relation(rel.lexeme), A2.operand), true); }
               | "(" Condition1 ")" { Condition.test = Condition1.test; }
               | not Condition1     { Condition.test = (Condition1.test.0, !Condition1.test.1); }
               | capital_not Plain  { Condition.test = (Test::NonZero(Plain.operand), false); }
               | capital_not "(" Condition1 ")" { Condition.test = (Condition1.test.0, !Condition1.test.1); }
    Then -> "goto" Target        { Then.label = Target.label; }
          | "then" Target        { Then.label = Target.label; }
          | "then" "goto" Target { Then.label = Target.label; }
    Else -> "else" Target        { Else.label = Target.label; }
          | "else" "goto" Target { Else.label = Target.label; }

    Argument -> A { Argument.operand = A.operand; } | "(" A ")" { Argument.operand = A.operand; }
    A -> Id { A.operand = cx.operand(Id.name); } | K { A.operand = K.value.into(); }
    // Fewer and fewer operands, for the places where an `A` would be ambiguous.
    Left -> Bare    { Left.operand = Bare.operand; }
          | "-" num { let read: (Const, Errors) = constant(num.lexeme, true, Left.span); Left.operand = read.0.into(); Left.errors += read.1.clone(); }
    Bare -> Plain   { Bare.operand = Plain.operand; }
          | keyword { Bare.operand = cx.operand(Name(keyword.lexeme, keyword.span)); }
    Plain -> id    { Plain.operand = cx.operand(Name(id.lexeme, id.span)); }
           | block { Plain.operand = cx.operand(Name(block.lexeme, block.span)); }
           | num   { let read: (Const, Errors) = constant(num.lexeme, false, num.span); Plain.operand = read.0.into(); Plain.errors += read.1.clone(); }
    X -> Id { X.var = cx.var(Id.name); }
    Id -> Word { Id.name = Word.name; } | goto:"goto" { Id.name = Name(goto.lexeme, goto.span); }
    Word -> id            { Word.name = Name(id.lexeme, id.span); }
          | block         { Word.name = Name(block.lexeme, block.span); }
          | keyword       { Word.name = Name(keyword.lexeme, keyword.span); }
          | prefix        { Word.name = Name(prefix.lexeme, prefix.span); }
          | capital_minus { Word.name = Name(capital_minus.lexeme, capital_minus.span); }
          | capital_not   { Word.name = Name(capital_not.lexeme, capital_not.span); }
    K -> num     { let read: (Const, Errors) = constant(num.lexeme, false, K.span); K.value = read.0; K.errors += read.1.clone(); }
       | "-" num { let read: (Const, Errors) = constant(num.lexeme, true, K.span); K.value = read.0; K.errors += read.1.clone(); }
}

fn word_operator(word: &str) -> BinaryOp {
    match word.to_ascii_lowercase().as_str() {
        "and" => BinaryOp::LogicalAnd,
        "or" => BinaryOp::LogicalOr,
        "mod" => BinaryOp::Rem,
        _ => BinaryOp::Div,
    }
}
