//! Types, variables and structures (section 6.3).

sdd_runtime::sdd! {
    pub aspect declarations;

    /// The type so far, which the rest of the declaration builds on.
    #[copy]
    inh base: Type;
    syn type: Type for T, Base, Stars, C;
    syn declared: Declared<'src> for Name;
    /// Whether the type is all that the declaration has, as in `struct node;`. That does not hold
    /// for the types within it.
    #[copy]
    #[default(false)]
    #[allow(gaps)]
    inh alone: bool for T, Base;

    chain offset: u32;
    // The fields of a structure within a structure are its own.
    #[fold(Code::new(), Code::add)]
    #[allow(gaps)]
    syn fields: Code<Field<'src>> for Field, Member;

    D -> T Declarator % "," ";" { Declarator.base = T.type; }
       | T ";" {
           T.alone = true;
           D.errors += require!(T.type == Type::ERROR || cx.types.record(T.type).is_some(), T.span, "this declares nothing");
       }

    Declarator -> Name { Declarator.errors += cx.declare(Name.declared, false, Declarator.continue.is_some()).1; }

    Name -> Stars id C {
        C.base = Stars.type;
        Name.declared = Declared { name: id.lexeme, span: id.span, ty: C.type };
    }

    T -> Base C { C.base = Base.type; T.type = C.type; }

    C -> "[" { let mark: Mark = cx.out.mark(); }
         E { let length: Operand = cx.at(E.span).length(mark, E.addr, E.type, E.value); }
         "]" C1 {
        let element: (Type, Errors) = cx.storable(C1.type, C.span, || "an element".into());
        let array: (Type, Errors) = match E.type {
            Type::ERROR => (Type::ERROR, Errors::new()),
            ty if ty.is_integer() => cx.array(length, element.0, E.span),
            ty => (Type::ERROR, error(E.span, format!("a length must be an integer, not `{}`", cx.show(ty)))),
        };
        C.type = array.0;
        C.errors += code![element.1.clone(), array.1.clone()];
    }
    | "[" "]" C1 {
        let element: (Type, Errors) = cx.storable(C1.type, C.span, || "an element".into());
        C.type = cx.types.array(Length::Unknown, element.0);
        C.errors += element.1.clone();
    }
    | { C.type = C.base; }

    Stars -> star:"*" qualifier:"const"? Stars1 {
        let to_void: bool = Stars.base.plain() == Type::VOID;
        Stars1.base = if to_void { Type::ERROR } else { cx.types.pointer(Stars.base).const_if(qualifier.span.is_some()) };
        Stars.type = Stars1.type;
        Stars.errors += require!(!to_void, star.span, "`void *` is not in the language: point to the type that is meant");
    }
    | { Stars.type = Stars.base; }

    Base -> basic         { Base.type = Type::named(basic.lexeme); }
          | "const" Base1 { Base.type = Base1.type.const_if(true); }
          | Base1 "const" { Base.type = Base1.type.const_if(true); }
          | "struct" id   { Base.type = cx.tagged(id.lexeme, id.span, Base.alone); }
          | keyword:"struct" id? {
              let span: Span = id.span.unwrap_or(keyword.span);
              let record: Type = match id.lexeme {
                  Some(tag) => cx.tagged(tag, span, true),
                  None => cx.types.new_record(None),
              };
          } "{" Field+ "}" {
              Field.offset_in = 0;
              let width: u32 = Field.offset_out.last().copied().unwrap_or(0);
              let defined: (Type, Errors) = cx.define(record, span, Field.fields.into_iter().flatten().collect(), width);
              Base.type = defined.0;
              Base.errors += defined.1.clone();
          }

    Field -> T Member % "," ";" { Member.base = T.type; }
           | error ";"? {
               cx.skip(error.span);
               // A nameless field stands for whatever was meant, so that initialisers stay quiet.
               Field.fields = code![Field { name: "", span: error.span, ty: Type::ERROR, offset: Field.offset_in }];
               Field.offset_out = Field.offset_in.saturating_add(cx.types.width(Type::ERROR));
           }

    Member -> Name {
        let name: Declared<'src> = Name.declared;
        let stored: (Type, Errors) = cx.storable(name.ty, name.span, || format!("the field `{}`", name.name));
        let sized: (Type, Errors) = cx.sized(stored.0, name.span);
        Member.fields = code![Field { name: name.name, span: name.span, ty: sized.0, offset: Member.offset_in }];
        Member.offset_out = Member.offset_in.saturating_add(cx.types.width(sized.0));
        Member.errors += code![stored.1.clone(), sized.1.clone()];
    }
}
