pub mod alone;
pub mod sizes;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Money {
    pub cents: i64,
}

impl Money {
    pub fn plus(&self, other: &Money) -> Money {
        Money { cents: self.cents + other.cents }
    }
}

#[derive(Default)]
pub struct Journal {
    pub lines: Vec<String>,
}

sdd_runtime::sdd! {
    pub grammar till;

    with sizes::sizes;
    context journal: Journal;
    error String;
    skip " +";
    token num: i64 = "[0-9]+";

    /// What it costs.
    syn price: Money for Bill, Item;
    inh type, rate: i64 for Item;
    chain count: u32 for Item;

    Bill::Items -> items:Item+ {
        items.type = items.rate = items.index as i64;
        items.count_in = 0;
        Bill.price = items.price.iter().fold(Money::default(), |sum, price| sum.plus(price));
    }
    /// One line of a bill.
    Item::Plain -> num {
        Item.price = Money { cents: cents.abs() * Item.rate };
        let cents: i64 = num.val.checked_mul(100).ok_or("too dear")?;
        if Item.type > 0 { journal.lines.push(format!("{num.lexeme}")); }
        Item.count_out = Item.count_in + 1;
    }
    Item::Twice -> "twice" Item1 {
        Item1.type = Item1.rate = 1;
        Item.price = (0..1).map(|_| Item1.price).fold(Item1.price, |sum, more| sum.plus(&more));
    }
}

pub fn total(text: &str) -> Money {
    let output = till::run(text, &mut Journal::default()).unwrap();
    let till::Output { size, .. } = output.clone();
    output.price.plus(&Money { cents: size as i64 })
}

sdd_runtime::sdd! {
    pub grammar scopes;

    skip " +";
    token id = "[a-z]+";

    /// As it is declared.
    syn name: String for Decl;
    syn decl: Option<Ref<Decl>> for Use;
    syn length: usize for Use, P;
    #[copy] inh lookup(name: String): Option<Ref<Decl>>;
    collection uses: Vec<Ref<Use>> for Decl;

    P -> Decl* Use {
        Use.lookup(wanted) = Decl.ref.iter().copied().find(|decl| decl->name == wanted);
        P.length = Use.length + Decl->uses.len();
    }
    Decl -> "let" id { Decl.name = id.lexeme.into(); }
    Use::Name -> id {
        Use.decl = Use.lookup(id.lexeme.into());
        Use.decl->uses += Use.ref;
        Use.length = Use.decl->name.map_or(0, |name| name.len());
    }
    Use::It -> "." { forward = |b| b.use_name("it"); }
}

pub fn nested() -> usize {
    #[derive(Clone)]
    struct Depth(usize);

    sdd_runtime::sdd! {
        grammar nest;
        syn depth: Depth for N;
        N -> "(" N1 ")" { N.depth = Depth(N1.depth.0 + 1); }
           | "x"        { N.depth = Depth(0); }
    }
    nest::run("(x)").unwrap().depth.0
}
