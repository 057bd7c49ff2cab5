//! Which attributes share a function and a column, and the tables that the columns stand in.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::policy::AttributeSet;
use crate::expand::names::{alias, number};
use crate::grammar::{Attribute, AttributeId, Direction, Grammar, LocalId, NonterminalId, Slot, TypeId};
use crate::index::{Id, IdVec, ids};
use crate::map::IndexMap;

ids!(FamilyId);

/// The attributes of several nonterminals that are declared alike.
pub struct Family<'g> {
    pub attribute: &'g Attribute,
    pub members: Vec<(NonterminalId, AttributeId)>,
    pub column: Column,
    /// Whether each member has a `get` of its own. That chooses among fewer rules, and the processor
    /// learns each one's choices apart.
    pub is_split: bool,
}

/// What a table holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Value(TypeId),
    /// For an attribute with parameters, the rule that answers its calls.
    Callee,
    Contributions,
}

impl Kind {
    /// The type that stands for it in the runtime's functions.
    pub fn marker(self) -> TokenStream {
        match self {
            Kind::Value(ty) => {
                let ty = number(ty);
                quote!(Type<#ty, __ONCE>)
            }
            Kind::Callee => quote!(Callees<__ONCE>),
            Kind::Contributions => quote!(ContributionLists<__ONCE>),
        }
    }

    /// The way in which it is stored.
    pub fn storage(self) -> TokenStream {
        match self {
            Kind::Value(ty) => format_ident!("Storage{}", ty.index()).into_token_stream(),
            Kind::Callee => quote!(rt::Cloned<true>),
            Kind::Contributions => quote!(rt::Cloned<false>),
        }
    }

    pub fn outcome(self) -> TokenStream {
        let (ty, storage) = (self.ty(), self.storage());
        quote!(rt::Outcome<#ty, #storage>)
    }

    pub fn ty(self) -> TokenStream {
        match self {
            Kind::Value(ty) => alias(ty),
            Kind::Callee => quote!(rt::Callee),
            Kind::Contributions => quote!(rt::Contributions),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Column {
    pub kind: Kind,
    pub index: u32,
}

impl Column {
    /// Its value at `node`, stored.
    pub fn stored(self) -> TokenStream {
        let (marker, index) = (self.kind.marker(), self.index);
        quote!(cx.stored::<#marker>(#index, node))
    }

    /// The same, in more code that is faster where the value is known.
    pub fn cached(self) -> TokenStream {
        let (marker, index) = (self.kind.marker(), self.index);
        quote!(cx.cached::<#marker, #index>(node))
    }

    /// The same, for the user's code.
    pub fn input(self) -> TokenStream {
        let (marker, index) = (self.kind.marker(), self.index);
        quote!(cx.input::<#marker, #index>(node))
    }

    /// The same, if no reference leads to it.
    pub fn lent(self) -> TokenStream {
        let (marker, index) = (self.kind.marker(), self.index);
        quote!(cx.lent::<#marker, #index>(node))
    }
}

/// The types of an attribute's parameters and of its value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature {
    pub arguments: TypeId,
    pub answer: TypeId,
}

impl Signature {
    pub fn of(attribute: &Attribute) -> Option<Self> {
        Some(Signature { arguments: attribute.parameters?, answer: attribute.ty })
    }

    pub fn marker(self) -> TokenStream {
        let (arguments, answer) = (number(self.arguments), number(self.answer));
        quote!(Signature<#arguments, #answer, __ONCE>)
    }
}

/// A column's values, or a function's answers: what they are, their rule, and their first value if
/// they are circular.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Definition {
    pub subject: Subject,
    pub rule: Ident,
    pub bottom: Option<Ident>,
}

/// As the runtime's.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    Attribute(String),
    Slot(Slot),
    Tree(LocalId),
    Callee,
    Contributions,
}

/// Numbers things, and equal ones alike.
#[derive(Default)]
pub struct Definitions {
    pub all: Vec<Definition>,
    numbers: IndexMap<Definition, u32>,
}

impl Definitions {
    pub fn add(&mut self, source: Definition) -> u32 {
        *self.numbers.get_or_insert_with(source, |source| {
            self.all.push(source.clone());
            self.all.len() as u32 - 1
        })
    }
}

#[derive(Default)]
pub struct Tables {
    pub columns: IndexMap<Kind, Definitions>,
    /// With the numbers of the functions that give a constant.
    pub functions: IndexMap<Signature, (Definitions, Vec<u32>)>,
}

impl Tables {
    pub fn column(&mut self, kind: Kind, source: Definition) -> Column {
        Column { kind, index: self.columns.get_or_insert_default(kind).add(source) }
    }

    pub fn function(&mut self, signature: Signature, source: Definition, is_constant: bool) -> u32 {
        let (sources, constants) = self.functions.get_or_insert_default(signature);
        let function = sources.add(source);
        constants.extend((is_constant && !constants.contains(&function)).then_some(function));
        function
    }
}

pub struct Layout<'g> {
    pub families: IdVec<FamilyId, Family<'g>>,
    by_attribute: IdVec<NonterminalId, IdVec<AttributeId, FamilyId>>,
    pub followed: AttributeSet,
    /// The attributes whose every rule is worth storing.
    costly: AttributeSet,
}

impl<'g> Layout<'g> {
    pub fn new(
        grammar: &'g Grammar,
        followed: AttributeSet,
        costly: AttributeSet,
        tables: &mut Tables,
    ) -> Self {
        let (mut families, mut known) = (IdVec::<FamilyId, Family>::default(), IndexMap::new());
        let by_attribute = grammar.nonterminals.entries().map(|(nonterminal, symbol)| {
            let own = symbol.attributes.entries().map(|(id, attribute)| {
                let Attribute { name, direction, ty, parameters, bottom, collection, .. } = attribute;
                let family =
                    *known.get_or_insert_with((name, direction, ty, parameters, bottom, collection), |_| {
                        let column = column_for(FamilyId(families.len()), attribute, tables);
                        let is_split = grammar.on_demand.is_some()
                            && *direction == Direction::Synthesized
                            && bottom.is_none();
                        families.push(Family { attribute, members: Vec::new(), column, is_split })
                    });
                families[family].members.push((nonterminal, id));
                family
            });
            own.collect()
        });
        Layout { by_attribute: by_attribute.collect(), families, followed, costly }
    }

    pub fn family(&self, nonterminal: NonterminalId, attribute: AttributeId) -> FamilyId {
        self.by_attribute[nonterminal][attribute]
    }

    /// The function that gives an attribute's value.
    pub fn getter(&self, nonterminal: NonterminalId, attribute: AttributeId) -> Ident {
        self.function("get", nonterminal, attribute)
    }

    /// The function that answers a call which comes through a reference.
    pub fn caller(&self, nonterminal: NonterminalId, attribute: AttributeId) -> Ident {
        self.function("call", nonterminal, attribute)
    }

    fn function(&self, purpose: &str, nonterminal: NonterminalId, attribute: AttributeId) -> Ident {
        let family = self.family(nonterminal, attribute);
        match self.families[family].is_split {
            true => format_ident!("{purpose}_{}_{}", family.index(), nonterminal.index()),
            false => family.function(purpose),
        }
    }

    /// The column in which one of several readers can look at once, whichever rule applies.
    pub fn column_if_shared(&self, nonterminal: NonterminalId, attribute: AttributeId) -> Option<Column> {
        self.costly
            .contains(&(nonterminal, attribute))
            .then(|| self.families[self.family(nonterminal, attribute)].column)
    }
}

fn column_for(id: FamilyId, attribute: &Attribute, tables: &mut Tables) -> Column {
    let rule = id.function("define");
    if attribute.parameters.is_some() {
        return tables.column(Kind::Callee, Definition { subject: Subject::Callee, rule, bottom: None });
    }
    let (subject, bottom) =
        (Subject::Attribute(attribute.name.clone()), attribute.bottom.map(|_| id.function("bottom")));
    tables.column(Kind::Value(attribute.ty), Definition { subject, rule, bottom })
}

impl FamilyId {
    /// The name of one of its functions.
    pub fn function(self, purpose: &str) -> Ident {
        format_ident!("{purpose}_{}", self.index())
    }
}
