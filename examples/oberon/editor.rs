//! The language server, and the few attributes that only it needs.

use sdd_runtime::Ref;
use sdd_runtime::lsp::{self, Server};

use super::checker5::Language;
use super::checker5::symbols::{Def, Place, Procedure, Use};
use super::{Kind, Ty};

pub fn server() -> Server<Language> {
    Server::<Language>::new()
        .errors(|doc, module| Ok(doc.at(module).errors()?.clone()))
        .declaration(|doc, used: Ref<Use>| Ok(*doc.at(used).def()?))
        // The name after a procedure's `END`, and that of a field.
        .declaration(|doc, procedure: Ref<Procedure>| Ok(doc.children::<Def>(procedure).pop()))
        .declaration(|doc, place: Ref<Place>| {
            Ok(doc.at(place).field()?.and_then(|at| doc.find::<Def>(at.start())))
        })
        .name(|doc, def: Ref<Def>| Ok(doc.at(def).name()?.to_string()))
        .hover(|doc, def: Ref<Def>| Ok(doc.at(def).hover()?.clone()))
        .visible(|doc, used: Ref<Use>| Ok(doc.at(used).visible()?.clone()))
        .kind(|doc, def: Ref<Def>| {
            Ok(match *doc.at(def).kind()? {
                Kind::Constant => lsp::Kind::Constant,
                Kind::Type => lsp::Kind::Type,
                Kind::Variable | Kind::Reference => lsp::Kind::Variable,
                Kind::Procedure => lsp::Kind::Function,
            })
        })
}

/// A type as it is written, without the types of a record's fields.
pub fn spelt(ty: &Ty) -> String {
    match ty {
        Ty::Integer | Ty::Boolean | Ty::Unknown => format!("{ty:?}").to_uppercase(),
        Ty::Array(_, length, element) => format!("ARRAY {length} OF {}", spelt(element)),
        Ty::Record(_, fields) => {
            format!("RECORD {} END", Vec::from_iter(fields.iter().map(|field| &*field.0)).join(", "))
        }
    }
}

sdd_runtime::sdd! {
    pub aspect level5;
    with types::level4, names::level5;

    syn hover: String for Def;
    /// Where the field that it selects is declared.
    #[default(None)] syn field: Option<Span> for Place;
    /// The names that the scopes around a node declare.
    #[copy] inh around: Code<&'src str>;
    syn visible: Vec<Ref<Def>> for Use;

    Module::Whole { Block.around = PREDEFINED.iter().map(|own| own.0).collect(); }
    Block::Whole  { Constants.around = Types.around = Variables.around = Procedures.around = Body.around = Block.around + Block.table.keys().copied().collect(); }
    Use::Name     { Use.visible = Use.around.iter().filter_map(|name| Use.lookup(name, Use.horizon)).collect(); }
    Place::Field  { Place.field = if let Ty::Record(_, all) = &Place1.ty { all.iter().find(|own| own.0 == id.lexeme).map(|own| own.2) } else { None }; }
    Def::Name {
        let formals: Vec<String> = Def.formals.iter().map(|own| format!("{}{}", if own.is_var { "VAR " } else { "" }, editor::spelt(&own.ty))).collect();
        Def.hover = match (Def.kind, editor::spelt(&Def.ty)) {
            (Kind::Procedure, _) => format!("PROCEDURE {Def.name}({})", formals.join("; ")),
            (Kind::Type, ty) => format!("TYPE {Def.name} = {ty}"),
            (Kind::Constant, ty) => format!("CONST {Def.name}: {ty}"),
            (_, ty) => format!("VAR {Def.name}: {ty}"),
        };
    }
}
