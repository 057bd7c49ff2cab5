//! The tokens and productions of the Dragon language. The other aspects add the rules. They name a
//! production, or repeat it where they follow the textbook or put actions between its symbols.

sdd_runtime::sdd! {
    pub aspect syntax;

    start P;

    skip r"[\s\u{200B}\u{FEFF}]+";
    skip r"//[^\n]*";
    #[extend(literals::block_comment)]
    skip r"/\*";

    #[name("a name")]
    token id = "[A-Za-z_][A-Za-z0-9_]*";
    // As in C, `1x` and `1.2.3` are one bad number each, not several tokens.
    #[name("a constant")]
    #[prefer]
    token constant = r"\.?[0-9]([0-9A-Za-z_.]|[eEpP][+-])*|'([^'\\\n]|\\.)*'|true|false";
    #[name("a string")]
    token string = r#""([^"\\\n]|\\.)*""#;

    token basic = "int" | "float" | "double" | "char" | "bool" | "void";
    token op = "*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "&" | "^" | "|";
    token rel = "<" | "<=" | ">" | ">=" | "==" | "!=";
    token sign = "-" | "+" | "~";
    token step = "++" | "--";
    token update = "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=";

    // No production takes these, so each is a syntax error, which `left_out` explains.
    #[allow(unused)]
    token reserved = "long|short|signed|unsigned|static|extern|auto|register|volatile|inline|typedef|enum|union|sizeof";
    // The preprocessor takes these out.
    #[allow(unused)]
    #[extend(literals::directive)]
    token directive = "#";

    nonassoc THEN;
    nonassoc "else";
    left "const";
    left ",";
    right "=" "*=" "/=" "%=" "+=" "-=" "<<=" ">>=" "&=" "^=" "|=";
    right "?" ":";
    left "||";
    left "&&";
    left "|";
    left "^";
    left "&";
    left "==" "!=";
    left "<" "<=" ">" ">=";
    left "<<" ">>";
    left "+" "-";
    left "*" "/" "%";
    right PREFIX;
    left "[" "." "->" "++" "--";

    P -> Items? {}
    Items -> S Items1 {} | S {} | D Items1 {} | D {} | error {}
    Block -> "{" Items? "}" {}

    // Declarations. `T` and `C` are the textbook's: a type, and the brackets of an array.
    D -> T Declarator % "," ";" {}
       | T ";" {}
    D::Function -> T Head "{" Items? "}" {}
    Declarator::Variable    -> Name {}
    Declarator::Initialised -> Name "=" Init {}
    Declarator::Prototype   -> Head {}
    Name -> Stars id C {}
    Head -> Stars id "(" Params? ")" {}
    Params -> Param % "," {}
    Param -> T Name {} | T Stars {}

    T -> Base C {}
    Base -> basic {}
          | "const" Base1 {}
          | Base1 "const" {}
          | "struct" id {}
          | "struct" id? "{" Field+ "}" {}
    C -> "[" E "]" C1 {} | "[" "]" C1 {} | {}
    Stars -> "*" qualifier:"const"? Stars1 {} | {}
    Field -> T Member % "," ";" {} | error ";"? {}
    Member -> Name {}

    Init::Value -> #[prec(",")] E {}
    Init::List  -> "{" Inits ","? "}" {}
    Init::Empty -> "{" "}" {}
    Init::Error -> "{" error "}" {}
    Inits -> Inits1 "," Init {} | Init {}

    // Statements.
    S::Expression -> E ";" {}
    S::Empty      -> ";" {}
    S::Block      -> Block {}
    S::If         -> #[prec(THEN)] "if" "(" Test ")" S1 {}
    S::IfElse     -> "if" "(" Test ")" S1 "else" S2 {}
    S::While      -> "while" "(" Test ")" S1 {}
    S::Do         -> "do" S1 "while" "(" Test ")" ";" {}
    S::Repeat     -> "repeat" S1 "until" "(" Test ")" ";" {}
    S::For        -> "for" "(" Start Test? ";" E? ")" S1 {}
    S::Switch     -> "switch" "(" E ")" S1 {}
    S::Case       -> "case" E ":" S1 {}
    S::Default    -> "default" ":" S1 {}
    S::Labelled   -> id ":" S1 {}
    S::Goto       -> "goto" id ";" {}
    S::Break      -> "break" ";" {}
    S::Continue   -> "continue" ";" {}
    S::Return     -> "return" E ";" {}
    S::ReturnVoid -> "return" ";" {}
    S::Error      -> error ";" {}
    S::ErrorBlock -> #[prec(THEN)] error Block {}
    S::ErrorElse  -> error Block "else" S1 {}
    Start -> D {} | E ";" {} | ";" {}
    Test -> E {}

    // Expressions. An `L` names storage and a `B` is translated into jumps; either is an `E` too.
    E::Binary      -> E1 op E2 {}
    E::Signed      -> #[prec(PREFIX)] sign E1 {}
    E::Cast        -> #[prec(PREFIX)] "(" T Stars ")" E1 {}
    E::Address     -> #[prec(PREFIX)] "&" E1 {}
    E::PreStep     -> #[prec(PREFIX)] step E1 {}
    E::PostStep    -> E1 step {}
    E::Assign      -> E1 "=" E2 {}
    E::Update      -> E1 update E2 {}
    E::Conditional -> E1 "?" E2 ":" E3 {}
    E::Comma       -> E1 "," E2 {}
    E::Group       -> "(" E1 ")" {}
    E::Call        -> id "(" Args? ")" {}
    E::Constant    -> constant {}
    E::Storage     -> #[prec(PREFIX)] L {}
    E::Condition   -> B {}
    Args -> Arg % "," {}
    Arg -> #[prec(",")] E {}

    L::Name      -> id {}
    L::Element   -> L1 "[" E "]" {}
    L::Subscript -> E1 "[" E2 "]" {}
    L::Field     -> E "." id {}
    L::Arrow     -> E "->" id {}
    L::Deref     -> #[prec(PREFIX)] "*" E {}
    L::String    -> string+ {}

    B::Or      -> E1 "||" E2 {}
    B::And     -> E1 "&&" E2 {}
    B::Not     -> #[prec(PREFIX)] "!" E {}
    B::Compare -> E1 rel E2 {}
}
