//! Holds each example to the result that its source prints, and to its rules on other inputs.
#![allow(dead_code, clippy::duplicate_mod)]

use std::fmt::Display;

use pretty_assertions::assert_eq;

#[path = "../examples/textbook/appendix_a.rs"]
mod appendix_a;
#[path = "../examples/textbook/array_references.rs"]
mod array_references;
#[path = "../examples/textbook/array_types.rs"]
mod array_types;
#[path = "../examples/textbook/assignment_tree.rs"]
mod assignment_tree;
#[path = "../examples/textbook/backpatching.rs"]
mod backpatching;
#[path = "../examples/textbook/binary_numbers.rs"]
mod binary_numbers;
#[path = "../examples/textbook/calculator.rs"]
mod calculator;
#[path = "../examples/textbook/cps.rs"]
mod cps;
#[path = "../examples/textbook/dag.rs"]
mod dag;
#[path = "../examples/textbook/declarations.rs"]
mod declarations;
#[path = "../examples/textbook/dependency_graph.rs"]
mod dependency_graph;
#[path = "../examples/textbook/expression_code.rs"]
mod expression_code;
#[path = "../examples/textbook/fall_through.rs"]
mod fall_through;
#[path = "../examples/textbook/flow.rs"]
mod flow;
#[path = "../examples/textbook/incremental.rs"]
mod incremental;
#[path = "../examples/indentation.rs"]
mod indentation;
#[path = "../examples/textbook/mogensen/main.rs"]
mod mogensen;
#[path = "../examples/textbook/offsets.rs"]
mod offsets;
#[path = "../examples/textbook/postfix.rs"]
mod postfix;
#[path = "../examples/textbook/postfix_scheme.rs"]
mod postfix_scheme;
#[path = "../examples/textbook/repmin.rs"]
mod repmin;
#[path = "../examples/script.rs"]
mod script;
#[path = "../examples/textbook/syntax_tree.rs"]
mod syntax_tree;
#[path = "../examples/textbook/templates.rs"]
mod templates;
#[path = "../examples/textbook/three_address.rs"]
mod three_address;
#[path = "../examples/textbook/top_down_calculator.rs"]
mod top_down_calculator;
#[path = "../examples/textbook/value_numbers.rs"]
mod value_numbers;

/// Compares with `expected`, where ` | ` also ends a line and the width of a space does not count.
#[track_caller]
fn check(printed: Result<String, impl Display>, expected: &str) {
    let lines = |text: &str| -> Vec<String> {
        text.trim().lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
    };
    match printed {
        Ok(printed) => assert_eq!(lines(&printed), lines(&expected.replace(" | ", "\n"))),
        Err(error) => panic!("{error}"),
    }
}

#[track_caller]
fn refuse(printed: Result<String, impl Display>, expected: &str) {
    assert_eq!(printed.map_err(|error| error.to_string()), Err(expected.into()));
}

#[test]
fn calculator() {
    check(calculator::translate(calculator::TEXTBOOK), "19");
    check(calculator::translate("(3 + 4) * (5 + 6)"), "77");
    refuse(calculator::translate("1+9223372036854775807"), "1:1: the sum is too large");
    refuse(calculator::translate("1+4294967296*4294967296"), "1:3: the product is too large");
}

#[test]
fn top_down_calculator() {
    check(top_down_calculator::translate(top_down_calculator::TEXTBOOK), "15");
    check(top_down_calculator::translate("2*3*4 + (1+2)*5 + 6"), "45");
    refuse(top_down_calculator::translate("4294967296*4294967296"), "1:11: the product is too large");
}

#[test]
fn dependency_graph() {
    check(
        dependency_graph::translate(dependency_graph::TEXTBOOK),
        "1) digit.val = 3 | 2) F.val = 3 <- 1 | 3) R.inh = 3 <- 2
         4) digit.val = 5 | 5) F.val = 5 <- 4 | 6) R.inh = 15 <- 3 <- 5
         7) R.syn = 15 <- 6 | 8) R.syn = 15 <- 7 | 9) T.val = 15 <- 8",
    );
}

#[test]
fn postfix() {
    check(postfix::translate(postfix::TEXTBOOK), "a b c uminus * b c uminus * + assign");
    check(postfix::translate("9-(5+2)"), "9 5 2 + -");
}

#[test]
fn postfix_scheme() {
    check(
        postfix_scheme::translate(postfix_scheme::TEXTBOOK),
        "left-recursive: 95-2+ | right-recursive: 95-2+",
    );
}

#[test]
fn declarations() {
    check(declarations::translate(declarations::TEXTBOOK), "id1: float | id2: float | id3: float");
    refuse(declarations::translate("int a, b, a"), "1:5: the last name is declared twice");
}

#[test]
fn array_types() {
    check(array_types::translate(array_types::TEXTBOOK), "array(2, array(3, integer))");
    check(array_types::translate("float"), "float");
}

#[test]
fn offsets() {
    check(
        offsets::translate(offsets::TEXTBOOK),
        "table 0
         i: integer, offset 0, width 4
         a: array(10, real), offset 4, width 80
         p: record(table 1), offset 84, width 12
         x: real, offset 96, width 8
         table 1
         x: real, offset 0, width 8
         next: pointer(integer), offset 8, width 4",
    );
    refuse(offsets::translate("a: real; a: real"), "1:10: this name is declared twice");
    refuse(offsets::translate("a: array [4000000000] of real"), "1:4: this does not fit in 4 GiB");
}

#[test]
fn syntax_tree() {
    check(
        syntax_tree::translate(syntax_tree::TEXTBOOK),
        "p1 = Leaf(id, entry-a) | p2 = Leaf(num, 4) | p3 = Node('-', p1, p2)
         p4 = Leaf(id, entry-c) | p5 = Node('+', p3, p4)",
    );
    check(
        syntax_tree::translate("a*a"),
        "p1 = Leaf(id, entry-a) | p2 = Leaf(id, entry-a) | p3 = Node('*', p1, p2)",
    );
}

#[test]
fn dag() {
    check(
        dag::translate(dag::TEXTBOOK),
        "p1 = Leaf(id, entry-a) | p2 = Leaf(id, entry-a) = p1
         p3 = Leaf(id, entry-b) | p4 = Leaf(id, entry-c) | p5 = Node('-', p3, p4)
         p6 = Node('*', p1, p5) | p7 = Node('+', p1, p6)
         p8 = Leaf(id, entry-b) = p3 | p9 = Leaf(id, entry-c) = p4 | p10 = Node('-', p3, p4) = p5
         p11 = Leaf(id, entry-d) | p12 = Node('*', p5, p11) | p13 = Node('+', p7, p12)",
    );
}

#[test]
fn assignment_tree() {
    check(
        assignment_tree::translate(assignment_tree::TEXTBOOK),
        "0 id b | 1 id c | 2 uminus 1 | 3 * 0 2 | 4 id b | 5 id c | 6 uminus 5 | 7 * 4 6
         8 + 3 7 | 9 id a | 10 assign 9 8",
    );
}

#[test]
fn value_numbers() {
    check(value_numbers::translate(value_numbers::TEXTBOOK), "1 id i | 2 num 10 | 3 + 1 2 | 4 assign 1 3");
    check(
        value_numbers::translate("a := b * -c + b * -c"),
        "1 id b | 2 id c | 3 uminus 2 | 4 * 1 3 | 5 + 4 4 | 6 id a | 7 assign 6 5",
    );
}

#[test]
fn three_address() {
    check(
        three_address::translate(three_address::TEXTBOOK),
        "t1 := -c | t2 := b * t1 | t3 := -c | t4 := b * t3 | t5 := t2 + t4 | a := t5",
    );
    check(
        three_address::translate("while i + n do i := k"),
        "L1: t1 := i + n | if t1 = 0 goto L2 | i := k | goto L1 | L2:",
    );
}

#[test]
fn expression_code() {
    check(
        expression_code::translate(expression_code::TEXTBOOK),
        "t1 = minus c | t2 = b * t1 | t3 = minus c | t4 = b * t3 | t5 = t2 + t4 | a = t5",
    );
    check(expression_code::translate("x = a * b + t1;"), "t1 = a * b | t2 = t1 + t1' | x = t2");
}

#[test]
fn incremental() {
    check(incremental::translate(incremental::TEXTBOOK), "t1 = a + b | t2 = minus t1 | c = t2");
    check(incremental::translate("x = a + b * c;"), "t1 = b * c | t2 = a + t1 | x = t2");
}

#[test]
fn array_references() {
    check(
        array_references::translate(array_references::TEXTBOOK),
        "t1 = i * 12 | t2 = j * 4 | t3 = t1 + t2 | t4 = a[t3] | t5 = c + t4",
    );
    check(array_references::translate("float[5] a; int i; a[i] = 1;"), "t1 = i * 8 | a[t1] = 1");
    refuse(array_references::translate("int[2] a; a[i]"), "1:13: this name is not declared");
    refuse(array_references::translate("int[2] a; a[0][1]"), "1:11: there are too many subscripts");
    refuse(array_references::translate("int[2][3] a; 1 + a[0]"), "1:18: there are too few subscripts");
    refuse(array_references::translate("int[65536][65536] a;"), "1:1: this does not fit in 4 GiB");
}

#[test]
fn flow() {
    const { assert!(flow::flow::PROPERTIES.l_attributed && !flow::flow::PROPERTIES.s_attributed) };
    check(
        flow::translate(flow::TEXTBOOK),
        "if x < 100 goto L2 | goto L3
         L3: if x > 200 goto L4 | goto L1
         L4: if x != y goto L2 | goto L1
         L2: x = 0
         L1:",
    );
    check(
        flow::translate("while (a < b) if (c < d) x = y + z; else x = 0; y = 1;"),
        "L3: if a < b goto L4 | goto L2
         L4: if c < d goto L5 | goto L6
         L5: t1 = y + z | x = t1 | goto L3
         L6: x = 0 | goto L3
         L2: y = 1
         L1:",
    );
    check(flow::translate("if (!(true && false)) x = 1;"), "goto L3 | L3: goto L2 | L2: x = 1 | L1:");
}

#[test]
fn fall_through() {
    check(
        fall_through::translate(fall_through::TEXTBOOK),
        "if x < 100 goto L2 | ifFalse x > 200 goto L1 | ifFalse x != y goto L1 | L2: x = 0 | L1:",
    );
    check(
        fall_through::translate("while (a < b) if (c < d) x = y + z; else x = 0; y = 1;"),
        "L3: ifFalse a < b goto L2 | ifFalse c < d goto L4 | t1 = y + z | x = t1 | goto L3
         L4: x = 0 | goto L3
         L2: y = 1
         L1:",
    );
    check(
        fall_through::translate("if (!(a < b && true)) x = 1;"),
        "ifFalse a < b goto L2 | goto L1 | L2: x = 1 | L1:",
    );
}

#[test]
fn backpatching() {
    check(
        backpatching::translate(backpatching::TEXTBOOK),
        "100: if x < 100 goto _ | 101: goto 102 | 102: if x > 200 goto 104
         103: goto _ | 104: if x != y goto _ | 105: goto _",
    );
    check(
        backpatching::translate("while (a < b) if (c < d) x = y + z; else x = 0; y = 1;"),
        "100: if a < b goto 102 | 101: goto 109 | 102: if c < d goto 104 | 103: goto 107
         104: t1 = y + z | 105: x = t1 | 106: goto 100 | 107: x = 0 | 108: goto 100 | 109: y = 1",
    );
    check(backpatching::translate("if (!true) x = 1;"), "100: goto 102 | 101: x = 1");
}

#[test]
fn templates() {
    check(
        templates::translate(templates::TEXTBOOK),
        "t1 := 1 | t2 := n - t1 | t3 := n * acc | PARAM t2 | PARAM t3 | t4 := CALL rem 2",
    );
    check(
        templates::translate("if a = b then x := -y"),
        "if a = b goto L1 | goto L2 | L1: t1 := -y | x := t1 | L2:",
    );
    check(
        templates::translate("while a do f(a)"),
        "L1: if a = 0 goto L2 | PARAM a | t1 := CALL f 1 | goto L1 | L2:",
    );
}

#[test]
fn mogensen_expressions() {
    check(
        mogensen::translate(mogensen::TEXTBOOK),
        "t1 := 3 | t4 := v0 | t5 := v1 | t3 := t4 - t5 | t6 := v2 | t2 := CALL _f(t3,t6) | t0 := t1 + t2",
    );
    check(mogensen::translate("-x * y"), "t3 := v0 | t1 := -t3 | t2 := v1 | t0 := t1 * t2");
    refuse(mogensen::translate("1 + h(x)"), "1:5: this function is not declared");
}

#[test]
fn mogensen_statements() {
    check(
        mogensen::translate("if x < 1 then y := 2 else y := 3"),
        "t1 := v0 | t2 := 1 | IF t1 < t2 THEN l1 ELSE l2
         LABEL l1 | v1 := 2 | GOTO l3 | LABEL l2 | v1 := 3 | LABEL l3",
    );
    check(
        mogensen::translate("while true do break; x := 1"),
        "LABEL l1 | GOTO l2 | LABEL l2 | GOTO l3 | GOTO l1 | LABEL l3 | v0 := 1",
    );
    check(mogensen::translate("repeat x := true until false"), "LABEL l1 | v0 := 1 | GOTO l1 | LABEL l2");
    check(
        mogensen::translate("z := [x && !y]"),
        "v2 := 0 | t1 := v0 | IF t1 != 0 THEN l3 ELSE l2
         LABEL l3 | t2 := v1 | IF t2 != 0 THEN l2 ELSE l1
         LABEL l1 | v2 := 1 | LABEL l2",
    );
    refuse(mogensen::translate("x := 1; break"), "1:9: `break` is outside a loop");
}

#[test]
fn mogensen_arrays_and_declarations() {
    check(
        mogensen::translate("int a[10]; x := a[y]"),
        "t1 := HP | HP := HP + 40 | t2 := v1 | t2 := t2 * 4 | t2 := t2 + t1 | v0 := M[t2]",
    );
    check(
        mogensen::translate("int a[2][3]; a[x][y] := z"),
        "t1 := HP | HP := HP + 24 | t2 := v0 | t3 := v1 | t2 := t2 * 3 | t2 := t2 + t3
         t2 := t2 * 4 | t2 := t2 + t1 | t4 := v2 | M[t2] := t4",
    );
    check(mogensen::translate("{ int x; x := 1 }; x := 2"), "t1 := 1 | v0 := 2");
    refuse(mogensen::translate("{ int i; i := 1 }; x := i"), "1:25: this name is not declared");
    refuse(mogensen::translate("int a[2][3]; x := a[1]"), "1:19: there are too few subscripts");
    refuse(mogensen::translate("int a[2]; x := a[1][1]"), "1:16: there are too many subscripts");
    refuse(mogensen::translate("int a[4000000000]; x := 1"), "1:1: this array is too large");
}

#[test]
fn cps() {
    const { assert!(!cps::cps::PROPERTIES.l_attributed) };
    check(
        cps::translate(cps::TEXTBOOK),
        "(define (pyth& x y k)
           (*& x x (lambda (v1)
           (*& y y (lambda (v2)
           (+& v1 v2 (lambda (v3)
           (sqrt& v3 k))))))))
         (define (*& x y k) | (k (* x y)))
         (define (+& x y k) | (k (+ x y)))
         (define (sqrt& x k) | (k (sqrt x)))",
    );
    check(
        cps::translate("(define (f k) (f (if k 2 3)))"),
        "(define (f& k% k) | (let ((k1 (lambda (v1) | (f& v1 k)))) | (if k% (k1 2) (k1 3))))",
    );
    refuse(cps::translate("(define (f x) y)"), "1:15: this name is no parameter");
    refuse(cps::translate("(define (f x) (g x))"), "1:15: this function is not defined");
    refuse(cps::translate("(define (f x) (f))"), "1:15: the number of arguments is wrong");
    refuse(cps::translate("(define (f x x) x)"), "1:1: two parameters have one name");
}

#[test]
fn appendix_a() {
    assert_eq!(appendix_a::translate("{ int i; i = 1; i = 2; }").unwrap(), "L1:\ti = 1\nL3:\ti = 2\nL2:");
    check(
        appendix_a::translate(appendix_a::TEXTBOOK),
        "L1:L3: i = i + 1 | L5: t1 = i * 8 | t2 = a [ t1 ] | if t2 < v goto L3
         L4: j = j - 1 | L7: t3 = j * 8 | t4 = a [ t3 ] | if t4 > v goto L4
         L6: iffalse i >= j goto L8 | L9: goto L2
         L8: t5 = i * 8 | x = a [ t5 ]
         L10: t6 = i * 8 | t7 = j * 8 | t8 = a [ t7 ] | a [ t6 ] = t8
         L11: t9 = j * 8 | a [ t9 ] = x | goto L1
         L2:",
    );
    check(
        appendix_a::translate("{ bool p; bool q; p = p || !q; }"),
        "L1: if p goto L5 | if q goto L3
         L5: t1 = true | goto L4 | L3: t1 = false | L4: p = t1 | L2:",
    );
    check(
        appendix_a::translate("{ int i; ; {} if (true) ; else i = -i; { ; } }"),
        "L1:L4: goto L3 | L5: i = minus i | L3:L2:",
    );
    check(
        appendix_a::translate("{ bool[2] b; int i; b[0] = i + 1 < 2; }"),
        "L1: t1 = 0 * 1 | b [ t1 ] = i + 1 < 2 | L2:",
    );
    check(appendix_a::translate("{ float x; x = 3.14159 * 20000000.; }"), "L1: x = 3.1415896 * 2.0E7 | L2:");
}

#[test]
fn appendix_a_refuses() {
    refuse(appendix_a::translate("{ { int i; } i = 1; }"), "1:14: this name is not declared");
    refuse(appendix_a::translate("{ int i; if (i) ; }"), "1:13: a boolean is required");
    refuse(appendix_a::translate("{ int i; i = 1 + true; }"), "1:14: a number is required");
    refuse(appendix_a::translate("{ if (1 < 1.0) ; }"), "1:7: both sides need one basic type");
    refuse(appendix_a::translate("{ int i; i[0] = 1; }"), "1:10: only an array takes a subscript");
    refuse(appendix_a::translate("{ int[2][65536][65536] a; }"), "1:3: this array is too large");
    refuse(appendix_a::translate("{ break; }"), "1:3: `break` is outside a loop");
}

#[test]
fn binary_numbers() {
    const { assert!(!binary_numbers::binary::PROPERTIES.one_pass) };
    check(binary_numbers::translate(binary_numbers::TEXTBOOK), "13.25");
    check(binary_numbers::translate("101.101"), "5.625");
    refuse(binary_numbers::translate(&"1".repeat(2000)), "1:1: the number is too large");
}

#[test]
fn repmin() {
    check(repmin::translate(repmin::TEXTBOOK), "((2 2) (2 (2 2)))");
    check(repmin::translate("(-1 4)"), "(-1 -1)");
}

#[test]
fn deep_inputs_do_not_overflow_the_stack() {
    const DEPTH: usize = 30_000;
    let nest = |open: &str, core: &str, close: &str| open.repeat(DEPTH) + core + &close.repeat(DEPTH);
    let lines = |listing: String| listing.lines().count();

    let ty = array_types::translate(&nest("", "int", "[1]")).unwrap();
    assert_eq!(ty, nest("array(1, ", "integer", ")"));
    assert_eq!(lines(offsets::translate(&nest("r: record ", "x: real", " end")).unwrap()), 2 * DEPTH + 2);
    assert_eq!(lines(flow::translate(&nest("if (true) ", "x = 1;", "")).unwrap()), DEPTH + 2);
    assert_eq!(lines(mogensen::translate(&nest("int i; ", "i := 1", "")).unwrap()), 1);
    let program = format!("(define (f x) {})", nest("(f ", "x", ")"));
    assert_eq!(lines(cps::translate(&program).unwrap()), DEPTH + 1);
    let program = format!("{{ int i; i = {}; }}", nest("-", "i", ""));
    assert_eq!(lines(appendix_a::translate(&program).unwrap()), DEPTH + 1);
}

#[test]
fn indentation() {
    check(indentation::translate(indentation::SAMPLE), "if a { b; if c { d; } } e;");
    check(indentation::translate("\r\nif a:\r\n if b:\r\n   c"), "if a { if b { c; } }");
    refuse(indentation::translate("if a:\nb"), "2:1: expected an indented block, found `b`");
    refuse(indentation::translate("if a:\n   b\n c"), "3:2: no block starts in this column");
}

#[test]
fn script() {
    let expected = r##"# Halves and quarters.
let größe = total / 2 / 2;
if line.if ~ /a +\/ b/ {
    print "# {größe + "of {n / 2}  all"} ";
    # Nothing more.
}
"##;
    assert_eq!(script::translate(script::SAMPLE).unwrap(), expected);
    assert_eq!(script::translate(expected).unwrap(), expected);
    refuse(script::translate("print \"a {} b\";"), "1:11: expected an expression, found `}`");
}
