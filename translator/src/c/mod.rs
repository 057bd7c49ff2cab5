//! C as an intermediate language: one portable file, with the same memory, wrapping arithmetic and
//! faults as the other targets, and no undefined behaviour.

mod function;

use crate::exec::{Fault, FaultKind, Outcome, STACK_FLOOR, Settings, data_layout, decode};
use crate::source::Source;
use crate::tac::{Const, Datum, GlobalId, Names, Pos, Program, Var};
use function::{Writer, identifier, literal};

const HEADERS: &str = "\
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/resource.h>
#endif
";

/// The faults that C code can report, by the numbers that it has for them.
const FAULTS: &[FaultKind] = {
    use FaultKind::*;
    &[
        DivisionByZero,
        BadAddress,
        StackOverflow,
        OutOfMemory,
        OutOfBounds,
        NegativeSize,
        EndOfInput,
        BadInput,
        Undefined,
    ]
};

/// A program of its own, which reports a fault with its line in `source`.
pub fn translate(program: &Program, source: &Source) -> Result<String, Fault> {
    let lines: Vec<usize> = source.text().match_indices('\n').map(|(offset, _)| offset).collect();
    let line = |pos: Pos| 1 + lines.partition_point(|&end| end < pos.0 as usize) as u32;
    let messages: Vec<String> = FAULTS.iter().map(|kind| string(&kind.to_string())).collect();
    let fault = format!(
        r#"_Noreturn void fault(enum Fault kind, uint32_t line) {{
    static const char *const messages[] = {{
        {}
    }};
    fflush(stdout);
    fprintf(stderr, "error: %s\n --> %s:%" PRIu32 "\n", messages[kind], {}, line);
    exit(1);
}}
"#,
        messages.join(",\n        "),
        string(source.name()),
    );
    let addresses = data_layout(&program.globals, None).map_err(|kind| kind.at(Pos(0)))?;
    Ok(file(program, &addresses, &line, &fault, "return status & 255;"))
}

/// A program to be compiled and started for one run. It takes the arguments on its command line, and
/// tells how it ended in the file [`Hosted::REPORT`] of its working directory.
#[derive(Debug)]
pub struct Hosted<'a> {
    program: &'a Program,
    settings: &'a Settings,
    addresses: Vec<u32>,
}

impl<'a> Hosted<'a> {
    /// The name of the report.
    pub const REPORT: &'static str = "report";

    /// Fails if the globals do not fit in memory. [`Settings::max_steps`] has no effect.
    pub fn new(program: &'a Program, settings: &'a Settings) -> Result<Self, Fault> {
        let addresses = data_layout(&program.globals, settings.memory).map_err(|kind| kind.at(Pos(0)))?;
        Ok(Self { program, settings, addresses })
    }

    /// The C file.
    pub fn text(&self) -> String {
        let report = format!(
            r#"_Noreturn void report(int kind, uint32_t number, const unsigned char *globals) {{
    FILE *file = fflush(stdout) || ferror(stdout) ? NULL : fopen({}, "wb");
    if (!file) exit(1);
    fprintf(file, "%d %" PRIu32 "\n", kind, number);
    if (globals) fwrite(globals, 1, MEMORY_SIZE - STACK_TOP, file);
    exit(fclose(file) != 0);
}}

_Noreturn void fault(enum Fault kind, uint32_t offset) {{ report(kind, offset, NULL); }}
"#,
            string(Self::REPORT)
        );
        let globals = if self.settings.variables { "memory + STACK_TOP" } else { "NULL" };
        file(
            self.program,
            &self.addresses,
            &|pos| pos.0,
            &report,
            &format!("report(-1, (uint32_t)status, {globals});"),
        )
    }

    /// What a report says, unless it is damaged. Native code counts no instructions.
    pub fn outcome(&self, report: &[u8]) -> Option<Outcome> {
        let (line, globals) = report.split_at(report.iter().position(|&byte| byte == b'\n')? + 1);
        let (kind, number) = str::from_utf8(line).ok()?.trim_end().split_once(' ')?;
        let number: u32 = number.parse().ok()?;
        let end = match kind.parse::<usize>() {
            Ok(kind) => Err(FAULTS.get(kind)?.at(Pos(number))),
            Err(_) => Ok(number as i32),
        };
        let read = |id: GlobalId, offset: u32, ty| {
            let start = self.addresses[id] - self.addresses[0] + offset;
            decode(globals.get(start as usize..).unwrap_or_default(), ty)
        };
        Some(Outcome::new(end, 0).with_variables(self.settings, &self.program.globals, read))
    }
}

/// `fault` defines the function of that name, which gets what `place` makes of a position. `exit` ends
/// `main`, given `status`.
fn file(program: &Program, addresses: &[u32], place: &dyn Fn(Pos) -> u32, fault: &str, exit: &str) -> String {
    let names = Names::new(program);
    let scope = names.scope(&program.top);
    let global = |id| identifier('g', scope.var(Var::Global(id)));
    let kinds: Vec<String> = FAULTS.iter().map(|kind| format!("{kind:?}")).collect();
    let (stack_top, size) = (addresses[0], addresses[program.globals.len()]);
    let params = program.top.local_ids().take(program.top.params).map(Var::Local);
    let params: Vec<String> =
        params.map(|var| format!("{}:{}", scope.var(var), program.type_of(&program.top, var))).collect();

    let mut text = format!(
        "{HEADERS}\nenum {{ STACK_FLOOR = {STACK_FLOOR}, STACK_TOP = {stack_top}, MEMORY_SIZE = {size} }};\n\
         enum Fault {{\n    {}\n}};\n\n{fault}\n\
         _Noreturn void usage(void) {{\n    fputs({}, stderr);\n    exit(2);\n}}\n\n{}\n",
        kinds.join(",\n    "),
        string(&format!("error: the program takes the arguments ({})\n", params.join(", "))),
        include_str!("runtime.c"),
    );
    let mut data = String::new();
    for (id, init) in (0..).map(GlobalId).zip(program.globals.iter().map(|global| &global.init)) {
        text += &format!("enum {{ {} = STACK_TOP + {} }};\n", global(id), addresses[id] - stack_top);
        for &(offset, datum) in init {
            let (width, value) = match datum {
                Datum::Const(value) => (datum.width(), literal(value)),
                Datum::Address(to, bytes) => {
                    (datum.width(), literal(Const::Int(bytes.wrapping_add_unsigned(addresses[to]))))
                }
            };
            data += &format!("        {{{} + {offset}, {width}, {value}}},\n", global(id));
        }
    }
    text += &Writer::functions(program, &names, place);

    text += "\nint main(int argc, char **argv) {\n    char c_stack = 0;\n";
    text +=
        &format!("    if (argc != {}) usage();\n    (void)argv;\n    start(&c_stack);\n", params.len() + 1);
    if !data.is_empty() {
        text += &format!(
            "    static const struct {{ int32_t address, width; double value; }} data[] = {{\n{data}    }};\n"
        );
        text += "    for (size_t i = 0; i < sizeof data / sizeof *data; i++) {
        if (data[i].width == 1) set_byte(data[i].address, to_int(data[i].value));
        if (data[i].width == 4) set_word(data[i].address, to_int(data[i].value));
        if (data[i].width == 8) set_float(data[i].address, data[i].value);
    }\n";
    }
    let arguments: Vec<String> = (1..=params.len()).map(|index| format!("argument(argv[{index}])")).collect();
    text + &format!("    int32_t status = top_level({});\n    {exit}\n}}\n", arguments.join(", "))
}

/// A string literal. Whatever could mean something to C, a trigraph included, is escaped.
fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'\n' => "\\n".into(),
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
