//! The syntax. The other aspects know these productions by their names.

sdd_runtime::sdd! {
    pub aspect syntax;

    skip r"\s+";
    #[name("a name")]
    token id = "[A-Za-z_][A-Za-z0-9_]*";

    Program::Whole -> Block {}
    Block::All -> Stmt* {}

    Stmt::Declare -> Decl {}
    Stmt::Assign -> Access "=" Exp ";" {}
    Stmt::While -> "while" "(" Exp ")" "{" Block "}" {}

    Decl::Class -> "class" id "{" Block "}" {}
    Decl::Subclass -> "class" id "extends" Use "{" Block "}" {}
    Decl::Boolean -> "boolean" id ";" {}
    Decl::Object -> Use id ";" {}

    Exp::True -> "true" {}
    Exp::False -> "false" {}
    Exp::Read -> Access {}
    Access::Plain -> Use {}
    Access::Member -> Access1 "." Use {}
    Use::Name -> id {}
}
