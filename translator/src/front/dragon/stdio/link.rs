//! Writes the function for each call of `printf` and `scanf` in Dragon, and adds it to the program.
//!
//! Only numbers go from the program into that text.

use std::collections::BTreeMap;
use std::mem;

use super::Call;
use crate::front::dragon::formats::{Conversion, Kind, Padding, Piece, Routine};
use crate::front::{Options, dragon};
use crate::source::Source;
use crate::tac::{Callee, Function, FunctionId, Op, Pos, Program};

pub fn link(program: &mut Program, calls: &BTreeMap<FunctionId, Call>) {
    if calls.is_empty() {
        return;
    }
    let mut text = String::from(include_str!("helpers.dragon"));
    text.extend(calls.iter().map(|(id, call)| call.definition(id.0)));
    let library = dragon::translate(&Source::new("stdio", text), Options::default());
    let mut library = library.expect("the helpers and the templates are valid").functions;

    // A helper joins the program when it is first called, and is blamed on that call.
    let first = library.len() - calls.len();
    let mut places = vec![None; first];
    let mut pending = Vec::new();
    for ((&id, call), function) in calls.iter().zip(library.split_off(first)).rev() {
        let function = Function { name: call.routine.name().into(), ..function };
        pending.push((id, function, Pos(call.span.start() as u32)));
    }
    while let Some((id, mut function, pos)) = pending.pop() {
        for instr in &mut function.code {
            instr.pos = pos;
            if let Op::Call(_, Callee::Function(helper), _) = &mut instr.op {
                *helper = *places[*helper].get_or_insert_with(|| {
                    let place = program.add_function(Function::default());
                    pending.push((place, mem::take(&mut library[*helper]), pos));
                    place
                });
            }
        }
        program.functions[id] = function;
    }
}

impl Call {
    fn definition(&self, number: u32) -> String {
        let (mut params, mut body, mut count) = (String::new(), String::new(), 0);
        for piece in &self.pieces {
            // At the end of the input, `scanf` gives `EOF` unless it has read a value.
            let stop = format!(
                "return {};",
                if count == 0 { "__peekchar() < 0 ? -1 : 0".into() } else { count.to_string() }
            );
            body += &match (self.routine, piece) {
                (Routine::Printf, Piece::Text(bytes)) if bytes.len() > 1 => {
                    format!("length += print_bytes(&format[{}], {});", bytes.start, bytes.len())
                }
                (Routine::Printf, &(Piece::Text(std::ops::Range { start: at, .. }) | Piece::Percent(at))) => {
                    format!("putchar({}); length++;", self.format[at])
                }
                (Routine::Scanf, Piece::Text(bytes)) => {
                    self.format[bytes.clone()].iter().map(|&byte| expect(byte, &stop)).collect()
                }
                (Routine::Scanf, Piece::Percent(_)) => expect(b' ', &stop) + &expect(b'%', &stop),
                (routine, &Piece::Conversion(conversion)) => {
                    count += 1;
                    let name = format!("value{count}");
                    let (ty, code) = match routine {
                        Routine::Printf => print(conversion, &name),
                        Routine::Scanf => scan(conversion, &name, count - 1, &stop),
                    };
                    params += &format!(", {ty} {name}");
                    format!("{{ {code} }}")
                }
            };
        }
        let body = match self.routine {
            Routine::Printf => format!("int length; {body} return length;"),
            Routine::Scanf => format!("{body} return {count};"),
        };
        format!("int call{number}(const char *format{params}) {{ {body} }}\n")
    }
}

/// The type of a value, and the code that prints it.
fn print(Conversion { kind, width, padding }: Conversion, value: &str) -> (&'static str, String) {
    let (ty, measure, size) = match kind {
        Kind::Integer => ("int", String::new(), format!("length_of_int({value})")),
        Kind::Character => ("int", String::new(), "1".into()),
        Kind::String => ("const char *", format!("int size; while ({value}[size]) size++;"), "size".into()),
    };
    let room = width.map(|width| format!("{width} - {size}"));
    let code = match kind {
        Kind::Integer => {
            let zeros = room.as_deref().filter(|_| padding == Padding::Zeros).unwrap_or("0");
            format!("length += print_int({value}, {zeros});")
        }
        Kind::Character => format!("putchar({value}); length++;"),
        Kind::String => format!("length += print_bytes({value}, size);"),
    };
    let spaces = room.map_or(String::new(), |room| format!("length += print_copies(' ', {room});"));
    let padded = match padding {
        Padding::SpacesBefore => spaces + &code,
        Padding::SpacesAfter => code + &spaces,
        Padding::Zeros => code,
    };
    (ty, measure + &padded)
}

fn expect(byte: u8, stop: &str) -> String {
    match byte {
        b' ' | b'\t'..=b'\r' => "skip_spaces();".into(),
        _ => format!("if (__peekchar() != {byte}) {stop} getchar();"),
    }
}

/// The type of an address, and the code that reads a value to it, after `done` others.
fn scan(
    Conversion { kind, width, .. }: Conversion,
    to: &str,
    done: u32,
    stop: &str,
) -> (&'static str, String) {
    let width = width.unwrap_or(if kind == Kind::Character { 1 } else { i32::MAX as u32 });
    let start = format!("if (__peekchar() < 0) {stop} int n;");
    let fill = |also| format!("while (n < {width} && __peekchar() >= 0{also}) {to}[n++] = getchar();");
    match kind {
        Kind::Integer => {
            ("int *", format!("skip_spaces(); {start} if (!scan_int(&n, {width})) return {done}; *{to} = n;"))
        }
        Kind::Character => ("char *", start + &fill("")),
        Kind::String => {
            ("char *", format!("skip_spaces(); {start} {} {to}[n] = 0;", fill(" && !is_space(__peekchar())")))
        }
    }
}
