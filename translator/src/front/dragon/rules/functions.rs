//! Prototypes, definitions and calls (section 6.9).

sdd_runtime::sdd! {
    pub aspect functions;

    syn head: Heading<'src> for Head;
    syn params: Vec<Symbol<'src>> for Params;
    syn symbol: Symbol<'src> for Param;
    syn arguments: Vec<Argument> for Args;
    syn argument: Argument for Arg;
    /// What the function around the statement returns. The top-level code has no such type.
    #[copy]
    inh result: Option<Type> for Items, Block, S;

    P -> Items? { Items.result = None; }

    Declarator -> { let mark: Mark = cx.out.mark(); } Head {
        cx.out.discard(mark);
        Declarator.errors += cx.function(&Head.head).1;
        Declarator.errors += require!(cx.top.kind() != ScopeKind::For, Head.span, "a `for` can declare only variables");
    }

    D -> T {
        let outermost: bool = cx.top.kind() == ScopeKind::File;
        if outermost { cx.begin_function() };
        Head.base = T.type;
    } Head {
        let name: Declared<'src> = Head.head.declared;
        let declared: (FunctionId, Errors) = cx.function(&Head.head);
        let entered: Errors = cx.enter_body(declared.0, &Head.head, D.span);
        let result: (Type, Errors) = match name.ty {
            Type::VOID => (Type::VOID, Errors::new()),
            ty => cx.storable(ty, name.span, || "the result".into()),
        };
        let end: Label = cx.new_label();
    } "{" Items? "}" {
        Items.result = Some(result.0);
        Items.next = end;
        cx.label(end);
        cx.top.leave();
        D.errors += if outermost { cx.end_function(declared.0, name.span) } else { Errors::new() };
        if !outermost { cx.excuse(name.name) };
        D.errors += code![declared.1.clone(), entered, result.1.clone()];
        D.errors += require!(outermost, name.span, "a function can be defined only at the top level");
    }

    Head -> Stars id "(" { cx.top.enter(ScopeKind::Prototype, Head.span); } Params? ")" {
        cx.top.leave();
        let result: (Type, Errors) = match cx.types.is_array(Stars.type) {
            true => (Type::ERROR, error(id.span, "a function cannot return an array".into())),
            false => cx.sized(Stars.type.plain(), id.span),
        };
        Head.head = Heading {
            declared: Declared { name: id.lexeme, span: id.span, ty: result.0 },
            params: Params.params.unwrap_or_default(),
        };
        Head.errors += result.1.clone();
    }

    Params -> Param % "," {
        let none: bool = matches!(Param.symbol.as_slice(), [Symbol { name: "", ty: Type::VOID, .. }]);
        let voids: Vec<Span> = Param.symbol.iter().filter(|param| param.ty.plain() == Type::VOID && !none).map(|param| param.span).collect();
        let usable: fn(Symbol<'src>) -> Symbol<'src> = |param| match param.ty.plain() {
            Type::VOID => Symbol { ty: Type::ERROR, ..param },
            _ => param,
        };
        Params.params = if none { Vec::new() } else { Param.symbol.into_iter().map(usable).collect() };
        Params.errors += voids.into_iter().map(|span| error(span, "a parameter cannot be `void`".into())).collect();
    }

    Param -> T Name {
        Name.base = T.type;
        let declared: (Symbol<'src>, Errors) = cx.parameter(Name.declared);
        Param.symbol = declared.0;
        Param.errors += declared.1.clone();
    }
    | T Stars {
        Stars.base = T.type;
        Param.symbol = cx.parameter(Declared { name: "", span: T.span, ty: Stars.type }).0;
    }

    E -> id "(" { let found: (Option<Callee>, Errors) = cx.callee(id.lexeme, id.span); } Args? ")" {
        let arguments: Vec<Argument> = Args.arguments.unwrap_or_default();
        let result: (Type, Errors) = match cx.result(found.0) {
            Type::VOID => (Type::VOID, Errors::new()),
            ty => cx.storable(ty, id.span, || "the result".into()),
        };
        E.type = result.0;
        E.addr = found.0.map_or(Addr::NONE, |callee| cx.at(id.span).call(callee, &arguments));
        E.errors += found.0.map(|callee| cx.check_call(id.lexeme, id.span, callee, &arguments)).unwrap_or_default();
        E.errors += code![found.1.clone(), result.1.clone()];
    }
    Args -> Arg % "," { Args.arguments = Arg.argument; }
    Arg -> E { Arg.argument = Argument { addr: E.addr, typed: (E.type, E.value), span: E.span }; }

    S::Return {
        let value: Operand = cx.at(S.span).convert(E.addr, E.type, S.result.unwrap_or(Type::INT));
        cx.emit(Op::Return(Some(value)));
    }
    S::ReturnVoid { cx.at(S.span).emit(Op::Return(None)); }
}
