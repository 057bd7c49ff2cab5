//! Array references (section 6.4.4), and the other expressions that name storage.

sdd_runtime::sdd! {
    pub aspect arrays;

    /// The variable that is referred into, or the pointer that leads to the storage.
    syn array: Base for L;
    /// The offset from there, in bytes.
    #[default(None)]
    syn addr: Option<Operand> for L;
    #[default(None)]
    syn columns: Option<Columns> for L;
    /// A field of `f()` is storage too, but nothing that can be assigned to.
    #[default(true)]
    syn lvalue: bool for L;

    #[default(Want::Value)]
    inh want: Want for E, L;
    #[default(None)]
    syn place: Option<Place> for E;

    E -> L {
        L.want = E.want;
        let place: Place = Place::new(L.array, L.addr, L.type);
        E.place = L.lvalue.then_some(place);
        E.addr = match (E.want, L.value) {
            (Want::Value, Some(value)) => Addr::fixed(value),
            (Want::Value, None) => cx.at(L.span).load(place),
            (Want::Place | Want::Address, _) if L.lvalue => Addr::NONE,
            (Want::Place | Want::Address, _) => cx.at(L.span).load(place),
        };
        // A pointer into an array would show how it is laid out.
        if let Some(columns) = L.columns && (E.want == Want::Address || cx.types.is_array(L.type)) {
            cx.row_major.insert(columns.declared);
        };
    }
    | "(" E1 ")" { E1.want = E.want; E.place = E1.place; }

    L -> id {
        let symbol: Symbol<'src> = cx.get(id.lexeme, id.span);
        L.array = symbol.base();
        L.type = if L.array == Base::Unknown { Type::ERROR } else { symbol.ty };
        L.columns = cx.columns(&symbol);
        L.value = symbol.value();
        L.errors += match symbol.meaning {
            Meaning::Unknown => cx.undeclared(id.lexeme, id.span),
            Meaning::Function(_) | Meaning::Builtin(_) => error(id.span, format!("`{}` is a function, so it can only be called", id.lexeme)),
            _ => Errors::new(),
        };
    }
    | L1 { let first: Place = cx.at(L1.span).elements(Place::new(L1.array, L1.addr, L1.type)); } "[" E "]" {
        L1.want = L.want;
        let split: Subscript = cx.at(L.span).subscript(first, E.addr, E.type);
        cx.check_bounds(split.index, L1.type, L.want);
        L.array = split.elements.array;
        L.type = cx.types.subscripted(L1.type, E.type);
        L.columns = L1.columns.and_then(|columns| cx.next_column(columns, L1.type));
        let stride: Operand = cx.stride(L.type, L1.columns.filter(|_| L.columns.is_some()));
        let t: Operand = cx.words(split.index, BinaryOp::Mul, stride);
        L.addr = cx.offset(split.elements.addr, t);
    }
    | E1 "[" E2 "]" {
        let split: Subscript = cx.at(L.span).subscript(Place::new(Base::Pointer(E1.addr), None, E1.type), E2.addr, E2.type);
        L.array = split.elements.array;
        L.type = cx.types.subscripted(E1.type, E2.type);
        let stride: Operand = cx.stride(L.type, None);
        L.addr = Some(cx.words(split.index, BinaryOp::Mul, stride));
    }
    | E "." id {
        E.want = Want::Place;
        let record: Place = E.place.unwrap_or_else(|| cx.holder(E.addr, E.type));
        let field: Option<Field<'src>> = cx.types.field(E.type, id.lexeme);
        L.array = record.array;
        L.type = field.map_or(Type::ERROR, |field| field.ty);
        L.addr = cx.at(L.span).offset(record.addr, field.map_or(0, |field| field.offset as i32).into());
        L.lvalue = E.place.is_some() || L.type == Type::ERROR;
    }
    | E "->" id {
        let field: Option<Field<'src>> = cx.types.field(cx.types.elem(E.type), id.lexeme);
        L.array = Base::Pointer(E.addr);
        L.type = field.map_or(Type::ERROR, |field| field.ty);
        L.addr = Some(field.map_or(0, |field| field.offset as i32).into());
    }
    | "*" E {
        L.array = Base::Pointer(E.addr);
        L.type = cx.types.elem(E.type);
    }
    | string+ {
        let text: (Place, Errors) = cx.string(&string.span);
        L.array = text.0.array;
        L.type = text.0.ty;
        L.errors += text.1.clone();
    }
}
