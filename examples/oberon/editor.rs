//! The language server, and the few attributes that only it needs.

use sdd_runtime::Ref;
use sdd_runtime::lsp::{self, Server};

use super::Kind;
use super::checker5::Language;
use super::checker5::symbols::{Def, Place, Procedure, Use};

pub fn server() -> Server<Language> {
    Server::<Language>::new()
        .errors(|doc, module| Ok(doc.at(module).errors()?.clone()))
        .declaration(|doc, used: Ref<Use>| Ok(*doc.at(used).def()?))
        // The name after a procedure's `END`, and that of a field.
        .declaration(|doc, procedure: Ref<Procedure>| Ok(doc.children::<Def>(procedure).pop()))
        .declaration(|doc, place: Ref<Place>| Ok(*doc.at(place).field()?))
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

impl<Node> super::Ty<Node> {
    pub fn keyword(&self) -> &'static str {
        match self {
            Self::Integer => "INTEGER",
            Self::Boolean => "BOOLEAN",
            _ => "UNKNOWN",
        }
    }
}

sdd_runtime::sdd! {
    pub aspect level5;
    with types::level4, names::level5;

    syn hover: String for Def;
    /// A type as it is written, without the types of a record's fields.
    syn spelt: String for Def, Type;
    /// The names that the scopes around a node declare.
    #[copy] inh around: Code<&'src str>;
    syn visible: Vec<Ref<Def>> for Use;

    Module::Whole { Block.around = PREDEFINED.iter().map(|own| own.0).collect(); }
    Block::Whole  { Constants.around = Types.around = Variables.around = Procedures.around = Body.around = Block.around + Block.table.keys().copied().collect(); }
    Use::Name     { Use.visible = Use.around.iter().filter_map(|name| Use.lookup(name, Use.horizon)).collect(); }
    Type::Named   { Type.spelt = Use.def->spelt.unwrap_or("UNKNOWN".into()); }
    Type::Array   { Type.spelt = format!("ARRAY {Type.length} OF {Type1.spelt}"); }
    Type::Record  { Type.spelt = format!("RECORD {} END", Vec::from_iter(Fields.defs.iter().flatten().map(|def| def.0)).join(", ")); }
    Def::Name {
        Def.spelt = Def.ty.node()->spelt.unwrap_or(Def.ty.keyword().into());
        let formals: Vec<String> = Def.formals.iter().map(|own| {
            format!("{}{}", if own.is_var { "VAR " } else { "" }, own.ty.node()->spelt.unwrap_or(own.ty.keyword().into()))
        }).collect();
        Def.hover = match Def.kind {
            Kind::Procedure => format!("PROCEDURE {Def.name}({})", formals.join("; ")),
            Kind::Type => format!("TYPE {Def.name} = {Def.spelt}"),
            Kind::Constant => format!("CONST {Def.name}: {Def.spelt}"),
            _ => format!("VAR {Def.name}: {Def.spelt}"),
        };
    }
}
