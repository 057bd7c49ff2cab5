//! Initialisers. A chain carries the offset of the next byte to fill from value to value.

sdd_runtime::sdd! {
    pub aspect initialisers;

    #[copy]
    inh object: Object for Init, Inits;
    /// The part of the object whose braces are open.
    #[copy]
    inh braces: Option<Part> for Init, Inits;
    chain filled: u32 for Init, Inits;

    Declarator -> Name "=" {
        let declared: (SymbolId, Errors) = cx.declare(Name.declared, true, Declarator.continue.is_some());
        Init.object = Object { symbol: declared.0, is_static: cx.is_static() };
        Init.braces = None;
        Init.filled_in = 0;
    } Init {
        Declarator.errors += declared.1.clone() + cx.complete(Init.object, Init.filled_out);
    }

    Init -> { let mark: Mark = cx.out.mark(); } E {
        let filler: Filler = if cx.is_string(E.place) { Filler::String } else { Filler::Value(E.type) };
        let found: (Part, Errors) = cx.part(Init.object, Init.braces, Init.filled_in, filler, E.span);
        let part: Part = found.0;
        let filled: (u32, Errors) = if filler == Filler::String && cx.is_text(part.ty) {
            cx.at(E.span).fill_text(Init.object, part, mark, E.span)
        } else if cx.types.assignable(part.ty, (E.type, E.value)) {
            cx.at(E.span).fill(Init.object, part, mark, E.addr, (E.type, E.value));
            (LOST, Errors::new())
        } else {
            (LOST, error(E.span, format!("`{}` cannot be initialised with `{}`", cx.show(part.ty), cx.show(E.type))))
        };
        Init.filled_out = if filled.1.is_empty() { cx.end(part, filled.0) } else { LOST };
        Init.errors += code![found.1.clone(), filled.1.clone()];
    }
    | "{" {
        let found: (Part, Errors) = cx.part(Init.object, Init.braces, Init.filled_in, Filler::Braces, Init.span);
        Inits.braces = Some(found.0);
    } Inits ","? "}" {
        Init.filled_out = cx.end(found.0, Inits.filled_out);
        Init.errors += found.1.clone();
    }
    | "{" "}" {
        let found: (Part, Errors) = cx.part(Init.object, Init.braces, Init.filled_in, Filler::Braces, Init.span);
        if found.0.ty != Type::ERROR && cx.types.is_scalar(found.0.ty) {
            cx.at(Init.span).store_zero(Init.object, found.0);
        };
        Init.filled_out = cx.end(found.0, 0);
        Init.errors += found.1.clone();
    }
    | "{" error "}" { cx.skip(error.span); Init.filled_out = LOST; }
}
