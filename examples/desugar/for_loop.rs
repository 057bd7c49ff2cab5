//! `for i in a .. b do S` means `let limit = b in let i = a in while i < limit do { S i = i + 1; }`.
//! The children are placed in that tree and not copied, so nested loops take linear time.

sdd_runtime::sdd! {
    pub aspect for_loop;

    S::For -> "for" id "in" from:E ".." to:E "do" body:S {
        forward = |b| {
            // No program can spell this name, so it hides none of the program's.
            let (counter, limit) = (id.lexeme, "the limit");
            let read = |name| b.e_var(b.var_named(name));
            let step = b.s_assign(b.var_named(counter), b.e_add(read(counter), b.e_num(1)));
            let test = b.e_less(read(counter), read(limit));
            let repeat = b.s_while(test, b.s_block([b.place(body.ref), step]));
            b.s_let(limit, b.place(to.ref), b.s_let(counter, b.place(from.ref), repeat))
        };
    }
}
