//! The language server. The statements of all files stand as if in one block.

use sdd_runtime::Ref;
use sdd_runtime::lsp::{self, Server};

use super::picojava::Language;
use super::picojava::symbols::{Decl, Use};
use super::{Kind, Problem};

pub fn server() -> Server<Language> {
    Server::<Language>::new()
        .extension("pj")
        .errors(|doc, file| {
            Ok(doc.at(file).problems()?.clone().into_iter().map(|Problem(at, what)| (at, what)))
        })
        .declaration(|doc, used: Ref<Use>| Ok(*doc.at(used).decl()?))
        .name(|doc, decl: Ref<Decl>| Ok(doc.at(decl).name()?.to_string()))
        .hover(|doc, decl: Ref<Decl>| Ok(doc.at(decl).hover()?.clone()))
        .visible(|doc, used: Ref<Use>| Ok(doc.at(used).visible()?.clone()))
        .kind(|doc, decl: Ref<Decl>| {
            Ok(if *doc.at(decl).kind()? == Kind::Class { lsp::Kind::Class } else { lsp::Kind::Variable })
        })
}

sdd_runtime::sdd! {
    pub aspect editor;

    syn decls: Vec<(&'src str, Ref<Decl>)> for File;

    // A workspace puts its files under this root.
    #[no_parser] Program::Files -> File* {
        let table: Table<'src> = File.decls.iter().flatten().rev().copied().collect();
        File.lookup(name) = table.get(name).copied();
        File.visible = File.decls.iter().flatten().map(|decl| decl.1).collect();
    }
    File::All -> Stmt* { File.decls = Stmt.declares.iter().flatten().map(|&decl| (decl->name, decl)).collect(); }

    /// The declarations that a name could refer to, the innermost first.
    #[copy] inh visible: Code<Ref<Decl>>;
    /// Those of a block, or of a class and its superclasses.
    #[default(code![])] syn members: Code<Ref<Decl>> for Block, Decl;
    syn hover: String for Decl;
    syn name: &'src str for Use;

    Program::Whole { Block.visible = code![]; }
    Block::All {
        Block.members = Stmt.declares.iter().copied().collect();
        Stmt.visible = code![Block.members, Block.visible];
    }
    Decl::Class { Decl.members = Block.members; Decl.hover = format!("class {id.lexeme}"); }
    Decl::Subclass {
        Decl.members = code![Block.members, Decl.superclass->members];
        Block.visible = code![Decl.superclass->members, Decl.visible];
        Decl.hover = format!("class {id.lexeme} extends {Use.name}");
    }
    Decl::Boolean  { Decl.hover = format!("boolean {id.lexeme}"); }
    Decl::Object   { Decl.hover = format!("{Use.name} {id.lexeme}"); }
    Access::Member { Use.visible = code![Access1.ty.class()->members]; }
    Use::Name      { Use.name = id.lexeme; }
}
