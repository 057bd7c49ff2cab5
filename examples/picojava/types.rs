//! The type of each variable and expression. A class type is a reference to its declaration.

use sdd_runtime::Ref;

use super::Decl;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Boolean,
    Class(Ref<Decl>),
    /// The type of a mistake. It fits everywhere, so that one mistake gives one message.
    Unknown,
}

impl Type {
    pub fn class(self) -> Option<Ref<Decl>> {
        match self {
            Type::Class(class) => Some(class),
            Type::Boolean | Type::Unknown => None,
        }
    }
}

sdd_runtime::sdd! {
    pub aspect types;

    #[default(Type::Unknown)] syn ty: Type for Decl;
    #[copy] syn ty: Type for Exp, Access;

    Decl -> "boolean" id ";" { Decl.ty = Type::Boolean; }
          | Use id ";" {
              Decl.ty = Use.decl.filter(|decl| decl->kind == Kind::Class).map_or(Type::Unknown, Type::Class);
          }

    Exp -> "true"  { Exp.ty = Type::Boolean; }
         | "false" { Exp.ty = Type::Boolean; }

    Access -> Use             { Access.ty = Use.decl.map_or(Type::Unknown, |decl| decl->ty); }
            | Access1 "." Use { Access.ty = Use.decl.map_or(Type::Unknown, |decl| decl->ty); }
}
