//! The front end of the Dragon Book's Appendix A as one translation scheme: lexer, parser, type
//! checker and code generator. `appendix_a FILE` prints what the book's Java program prints.
//!
//! The book's methods `gen`, `reduce`, `jumping` and `toString` are four values of one inherited
//! attribute, `want`. Their parameters are the inherited labels, where `None` means "fall through".

use std::collections::HashMap;
use std::io::Write;
use std::process::ExitCode;

use sdd_runtime::{Code, Error, code, sdd};

sdd! {
    #[one_pass]
    pub grammar front;

    context cx: Compiler<'src>;
    error Mistake;

    skip r"\s+";
    #[name("a name")] token id = r"\p{L}[\p{L}0-9]*";
    #[name("an integer")] token num: i32 = "[0-9]+";
    #[name("a real")] token real: f32 = r"[0-9]+\.[0-9]*" => accumulate;
    token rel = "==" | "!=" | "<" | "<=" | ">" | ">=";
    token op = "+" | "-" | "*" | "/";

    nonassoc THEN; nonassoc "else";
    left "||";
    left "&&";
    left "==" "!=";
    nonassoc "<" "<=" ">" ">=";
    left "+" "-";
    left "*" "/";
    right "!";

    #[copy] inh begin, next: Label;
    #[copy] #[default(None)] inh exit: Option<Label>;
    #[default(None)] inh true, false: Option<Label> for Test, E, B;
    #[copy] inh want: Want for E, B, L;
    syn text: Text for E, B, L;
    syn type: Type for Basic, E;
    syn width: i32 for Basic, Dim;
    syn var: Var<'src> for Name, L;

    P -> { Outer.begin = cx.label(); Outer.next = cx.label(); cx.place(Outer.begin); }
         Outer { cx.place(Outer.next); }
    Outer -> Block {} | Empty {}

    Block -> "{" { cx.scopes.push(HashMap::new()); } Decl* Stmts "}" { cx.scopes.pop(); }
    Empty -> "{" { cx.scopes.push(HashMap::new()); } Decl* "}"       { cx.scopes.pop(); }

    Decl  -> Basic Dim* id ";" { cx.declare(id.lexeme, Basic.type, Basic.width, &Dim.width)?; }
    Dim   -> "[" num "]" { Dim.width = num.val; }
    Basic -> "int"   { Basic.type = Type::Int;   Basic.width = 4; }
           | "float" { Basic.type = Type::Float; Basic.width = 8; }
           | "char"  { Basic.type = Type::Char;  Basic.width = 1; }
           | "bool"  { Basic.type = Type::Bool;  Basic.width = 1; }
    Name  -> id { Name.var = cx.lookup(id.lexeme)?; }

    // A null statement gets no label, so the grammar tells it from the others.
    Null  -> ";" {} | Empty {}
    Body  -> S {} | Null {}
    Stmts -> Body {}
           | Null Stmts1 {}
           | S { cx.place(S.next); } Stmts1 { S.next = Stmts1.begin = cx.label(); }

    S -> Block {}
       | Name "=" E ";" {
           E.want = Want::Value;
           Name.var.ty().accept(E.type)?;
           cx.assign(word(Name.var.name), E.text);
       }
       | L "=" E ";" {
           L.want = E.want = Want::Address;
           L.var.ty().accept(E.type)?;
           cx.assign(element(L.var.name, L.text), E.text);
       }
       | #[prec(THEN)] "if" { Body.begin = cx.label(); } Test { cx.place(Body.begin); } Body {
           Test.false = Some(S.next);
       }
       | "if" { Body1.begin = cx.label(); let other: Label = cx.label(); }
         Test { cx.place(Body1.begin); } Body1
         "else" { cx.goto(S.next); cx.place(other); } Body2 {
           Test.false = Some(other);
           Body2.begin = other;
       }
       | "while" Test { Body.begin = cx.label(); cx.place(Body.begin); } Body {
           Test.false = Body.exit = Some(S.next);
           Body.next = S.begin;
           cx.goto(S.begin);
       }
       | "do" Body "while" { cx.place(Body.next); } Test ";" {
           Body.next = cx.label();
           Body.exit = Some(S.next);
           Test.true = Some(S.begin);
       }
       | "break" ";" { cx.goto(S.exit.ok_or("`break` is outside a loop")?); }

    Test -> "(" E ")" { E.want = Want::Jump; E.true = Test.true; E.false = Test.false; E.type.boolean()?; }

    B -> E1 "||" E2 {
           E1.true = B.true.or_else(|| (B.want == Want::Jump).then(|| cx.label()));
           E2.true = B.true; E2.false = B.false;
           B.text = infix(E1.text, "||", E2.text);
           E1.type.boolean().and(E2.type.boolean())?;
           if B.true.is_none() { cx.place(E1.true); }
       }
       | E1 "&&" E2 {
           E1.false = B.false.or_else(|| (B.want == Want::Jump).then(|| cx.label()));
           E2.true = B.true; E2.false = B.false;
           B.text = infix(E1.text, "&&", E2.text);
           E1.type.boolean().and(E2.type.boolean())?;
           if B.false.is_none() { cx.place(E1.false); }
       }
       | "!" E { E.true = B.false; E.false = B.true; B.text = word("!") + E.text; E.type.boolean()?; }
       | E1 rel E2 {
           E1.want = E2.want = B.want.of_operand();
           B.text = infix(E1.text, rel.lexeme, E2.text);
           E1.type.compare(E2.type)?;
           cx.branch(&B.text, B.true, B.false);
       }

    E -> B {
           let value: Option<Truth> = (E.want == Want::Value)
               .then(|| Truth { if_false: cx.label(), after: cx.label(), temp: cx.temp() });
           B.want = if matches!(E.want, Want::Value | Want::Jump) { Want::Jump } else { Want::Text };
           B.true = E.true;
           B.false = value.as_ref().map(|value| value.if_false).or(E.false);
           E.type = Type::Bool;
           E.text = match value { Some(value) => cx.settle(value), None => B.text };
       }
       | E1 op E2 {
           E1.want = E2.want = E.want.of_operand();
           E.type = E1.type.widen(E2.type)?;
           E.text = cx.reduce(E.want, infix(E1.text, op.lexeme, E2.text));
       }
       | #[prec("!")] "-" E1 {
           E1.want = E.want.of_operand();
           E.type = E1.type.widen(Type::Int)?;
           E.text = cx.reduce(E.want, word("minus") + E1.text);
       }
       | L {
           L.want = E.want.of_operand();
           E.type = L.var.ty();
           E.text = cx.reduce(E.want, element(L.var.name, L.text));
           cx.branch(&E.text, E.true, E.false);
       }
       | "(" E1 ")" { E1.true = E.true; E1.false = E.false; E.type = E1.type; E.text = E1.text; }
       | Name { E.type = Name.var.ty(); E.text = word(Name.var.name); cx.branch(&E.text, E.true, E.false); }
       | "true"  { E.type = Type::Bool;    E.text = word("true");  cx.goto(E.true); }
       | "false" { E.type = Type::Bool;    E.text = word("false"); cx.goto(E.false); }
       | num     { E.type = Type::Int;     E.text = word(num.val); }
       | real    { E.type = Type::Float;   E.text = decimal(real.val); }

    // `L.text` is the offset of the element.
    L -> Name "[" E "]" {
           L.var = (Name.var).index(E.type)?;
           L.text = cx.reduce(L.want, infix(E.text, "*", word(L.var.width)));
       }
       | L1 "[" E "]" {
           L.var = (L1.var).index(E.type)?;
           let step: Text = cx.reduce(L.want, infix(E.text, "*", word(L.var.width)));
           L.text = cx.reduce(L.want, infix(L1.text, "+", step));
       }
}

type Mistake = &'static str;

/// What a construct asks of an expression in it.
#[derive(Clone, Copy, PartialEq)]
enum Want {
    /// The right side of an instruction.
    Value,
    /// A name, a constant or a temporary.
    Address,
    /// Jumps to `true` and `false`.
    Jump,
    /// No code. Asked for the address of a condition, the book's program spells the condition out.
    Text,
}

impl Want {
    fn of_operand(self) -> Want {
        if self == Want::Text { Want::Text } else { Want::Address }
    }
}

/// The numeric types stand in the order in which they widen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Type {
    Char,
    Int,
    Float,
    Bool,
    Array,
}

impl Type {
    fn widen(self, other: Type) -> Result<Type, Mistake> {
        Some(self.max(other)).filter(|&wider| wider <= Type::Float).ok_or("a number is required")
    }

    fn boolean(self) -> Result<(), Mistake> {
        if self == Type::Bool { Ok(()) } else { Err("a boolean is required") }
    }

    fn compare(self, other: Type) -> Result<(), Mistake> {
        if self == other && self != Type::Array { Ok(()) } else { Err("both sides need one basic type") }
    }

    fn accept(self, value: Type) -> Result<(), Mistake> {
        if self.widen(value).is_ok() { Ok(()) } else { self.compare(value) }
    }
}

/// A variable, or the part of an array that the subscripts so far select.
#[derive(Clone)]
struct Var<'src> {
    name: &'src str,
    basic: Type,
    /// The bytes that the last subscript steps over.
    width: i32,
    /// The same for each subscript to come, the next one last.
    widths: Vec<i32>,
}

impl Var<'_> {
    fn ty(&self) -> Type {
        if self.widths.is_empty() { self.basic } else { Type::Array }
    }

    fn index(mut self, subscript: Type) -> Result<Self, Mistake> {
        subscript.widen(Type::Int)?;
        self.width = self.widths.pop().ok_or("only an array takes a subscript")?;
        Ok(self)
    }
}

/// Words of the listing, which are printed with a space between them.
type Text = Code<String>;

fn word(text: impl ToString) -> Text {
    code![text.to_string()]
}

fn infix(left: Text, op: &str, right: Text) -> Text {
    left + word(op) + right
}

fn element(array: &str, offset: Text) -> Text {
    word(array) + word("[") + offset + word("]")
}

/// Prints a real as Java does: with a digit after the point, and an exponent if it is far from 1.
fn decimal(value: f32) -> Text {
    match format!("{value:E}") {
        _ if value == 0.0 || (1e-3..1e7).contains(&value) => word(format!("{value:?}")),
        text if text.contains('.') => word(text),
        text => word(text.replace('E', ".0E")),
    }
}

/// Reads a real as the book's lexer does, rounding after each digit: 3.14159 becomes 3.1415896.
fn accumulate(lexeme: &str) -> Option<f32> {
    let (whole, fraction) = lexeme.split_once('.')?;
    let start = (whole.parse::<i32>().ok()? as f32, 10.0);
    let add = |(sum, scale): (f32, f32), digit: u8| (sum + f32::from(digit - b'0') / scale, scale * 10.0);
    Some(fraction.bytes().fold(start, add).0)
}

#[derive(Clone, Copy)]
struct Label(u32);

/// What it takes to turn jumps into a value.
#[derive(Clone)]
struct Truth {
    if_false: Label,
    after: Label,
    temp: Text,
}

#[derive(Default)]
pub struct Compiler<'src> {
    scopes: Vec<HashMap<&'src str, Var<'src>>>,
    labels: u32,
    temps: u32,
    listing: String,
}

impl<'src> Compiler<'src> {
    fn declare(&mut self, name: &'src str, basic: Type, width: i32, dims: &[i32]) -> Result<(), Mistake> {
        let (mut widths, mut next) = (Vec::new(), Some(width));
        for &dim in dims.iter().rev() {
            widths.push(next.ok_or("this array is too large")?);
            next = next.and_then(|width| width.checked_mul(dim));
        }
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name, Var { name, basic, width, widths });
        }
        Ok(())
    }

    fn lookup(&self, name: &str) -> Result<Var<'src>, Mistake> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).cloned().ok_or("this name is not declared")
    }

    fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    fn temp(&mut self) -> Text {
        self.temps += 1;
        word(format!("t{}", self.temps))
    }

    fn place(&mut self, label: impl Into<Option<Label>>) {
        self.listing.extend(label.into().map(|Label(number)| format!("L{number}:")));
    }

    fn emit(&mut self, instruction: Text) {
        self.listing += &format!("\t{}\n", instruction.into_vec().join(" "));
    }

    fn assign(&mut self, target: Text, value: Text) {
        self.emit(infix(target, "=", value));
    }

    fn goto(&mut self, label: impl Into<Option<Label>>) {
        if let Some(Label(number)) = label.into() {
            self.emit(word(format!("goto L{number}")));
        }
    }

    fn branch(&mut self, test: &Text, if_true: Option<Label>, if_false: Option<Label>) {
        let (keyword, Label(number), otherwise) = match (if_true, if_false) {
            (Some(target), otherwise) => ("if", target, otherwise),
            (None, Some(target)) => ("iffalse", target, None),
            (None, None) => return,
        };
        self.emit(word(keyword) + test.clone() + word(format!("goto L{number}")));
        self.goto(otherwise);
    }

    /// Computes an operation into a temporary, unless it is wanted as it stands.
    fn reduce(&mut self, want: Want, operation: Text) -> Text {
        if matches!(want, Want::Value | Want::Text) {
            return operation;
        }
        let temp = self.temp();
        self.assign(temp.clone(), operation);
        temp
    }

    /// Follows a condition that falls through when true, and gives the temporary with its value.
    fn settle(&mut self, Truth { if_false, after, temp }: Truth) -> Text {
        self.assign(temp.clone(), word("true"));
        self.goto(after);
        self.place(if_false);
        self.assign(temp.clone(), word("false"));
        self.place(after);
        temp
    }
}

pub const TEXTBOOK: &str = "{ int i; int j; float v; float x; float[100] a;
    while (true) { do i = i+1; while (a[i] < v); do j = j-1; while (a[j] > v);
                   if (i >= j) break; x = a[i]; a[i] = a[j]; a[j] = x; } }";

pub fn translate(input: &str) -> Result<String, Error<Mistake>> {
    let mut compiler = Compiler::default();
    front::run(input, &mut compiler)?;
    Ok(compiler.listing)
}

fn main() -> ExitCode {
    let file = std::env::args_os().nth(1);
    let name = file.as_ref().map_or("input".into(), |file| file.to_string_lossy());
    let printed = (file.as_ref().map_or(Ok(TEXTBOOK.into()), std::fs::read_to_string))
        .map_err(|error| format!("error: cannot read {name}: {error}"))
        .and_then(|text| translate(&text).map_err(|error| error.render(&name, &text)))
        // A closed pipe is no failure.
        .map(|listing| _ = writeln!(std::io::stdout(), "{listing}"));
    printed.inspect_err(|message| eprintln!("{message}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
