//! JSON in sdd and in LALRPOP. Both make the same value, whose strings keep their escapes.

use fastrand::Rng;
use logos::Logos;

#[derive(Clone, Debug, PartialEq)]
pub enum Json<'src> {
    Null,
    Bool(bool),
    Number(f64),
    String(&'src str),
    Array(Vec<Json<'src>>),
    Object(Vec<(&'src str, Json<'src>)>),
}

sdd_runtime::sdd! {
    #[s_attributed]
    pub grammar ours;

    skip r"[ \t\r\n]+";
    token number: f64 = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
    token string = r#""([^"\\]|\\.)*""#;

    syn val: Json<'src> for Value;
    syn pair: (&'src str, Json<'src>) for Member;

    Value -> number               { Value.val = Json::Number(number.val); }
           | string               { Value.val = Json::String(string.lexeme); }
           | "true"               { Value.val = Json::Bool(true); }
           | "false"              { Value.val = Json::Bool(false); }
           | "null"               { Value.val = Json::Null; }
           | "[" "]"              { Value.val = Json::Array(Vec::new()); }
           | "[" Value1 % "," "]" { Value.val = Json::Array(Value1.val); }
           | "{" "}"              { Value.val = Json::Object(Vec::new()); }
           | "{" Member % "," "}" { Value.val = Json::Object(Member.pair); }
    Member -> string ":" Value    { Member.pair = (string.lexeme, Value.val); }
}

lalrpop_util::lalrpop_mod!(parser, "/json.rs");

#[derive(Logos, Clone, Debug)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'src> {
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex(r#""([^"\\]|\\.)*""#)]
    String(&'src str),
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[token("[")]
    OpenArray,
    #[token("]")]
    CloseArray,
    #[token("{")]
    OpenObject,
    #[token("}")]
    CloseObject,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}

pub fn theirs(text: &str) -> Option<Json<'_>> {
    let tokens = Token::lexer(text).spanned().map(|(token, span)| Ok((span.start, token?, span.end)));
    parser::ValueParser::new().parse(tokens).ok()
}

fn value(rng: &mut Rng, depth: u32) -> String {
    let word =
        |rng: &mut Rng| format!("{:?}", (0..rng.u8(2..12)).map(|_| rng.lowercase()).collect::<String>());
    match rng.u8(..if depth == 0 { 6 } else { 9 }) {
        0 => ["true", "false", "null"][rng.usize(..3)].into(),
        1 => rng.i32(-999..99_999).to_string(),
        2 => format!("{:.3}", rng.f64() * 100.0),
        3..6 => word(rng),
        6 => format!("[{}]", (0..rng.u8(..6)).map(|_| value(rng, depth - 1)).collect::<Vec<_>>().join(", ")),
        _ => {
            let members = (0..rng.u8(..8)).map(|_| format!("{}: {}", word(rng), value(rng, depth - 1)));
            format!("{{{}}}", members.collect::<Vec<_>>().join(", "))
        }
    }
}

pub fn document(bytes: usize) -> String {
    let (mut text, mut rng) = (String::from("[null"), Rng::with_seed(1));
    while text.len() < bytes {
        text += ",\n";
        text += &value(&mut rng, 4);
    }
    text + "]"
}
