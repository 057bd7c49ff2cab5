//! Programs of any size.

/// Copies of `template`, each with its number in place of `NN`, up to so many lines.
fn copies(template: &str, lines: usize) -> String {
    (1..=lines / template.lines().count()).map(|number| template.replace("NN", &number.to_string())).collect()
}

/// So many lines that are also C, in small functions.
pub fn many_functions(lines: usize) -> String {
    copies(include_str!("programs/module.c"), lines) + "int main(void) { return work_1(1) < 0; }\n"
}

/// So many lines that are also C, in one function.
pub fn one_function(lines: usize) -> String {
    let statements = copies(include_str!("programs/statements.c"), lines);
    format!("int values[8], seed;\nint main(void) {{\n    int total = 0;\n{statements}    return 0;\n}}\n")
}

pub fn nested_parentheses(depth: usize) -> String {
    format!("int x = 1; output({}x{});", "x - (".repeat(depth), ")".repeat(depth))
}

pub fn nested_statements(depth: usize) -> String {
    format!("int x = 1; {}output(x);{}", "if (x) { ".repeat(depth), " }".repeat(depth))
}

pub fn sum(terms: usize) -> String {
    format!("int x = 1; output(0{});", " + x".repeat(terms))
}

pub fn else_ifs(count: usize) -> String {
    let chain: String = (0..count).map(|n| format!("if (x == {n}) y = {n}; else\n")).collect();
    format!("int x = -1, y; {chain} y = -1; output(y);")
}
