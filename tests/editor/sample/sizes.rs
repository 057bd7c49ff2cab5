sdd_runtime::sdd! {
    pub aspect sizes;

    /// What the till prints.
    syn label: String for Item;
    #[fold(0, |a, b| a + b)] syn size: usize;

    Item::*     { Item.label = String::from("item"); Item.size += Item.label.len(); }
    Bill::Items { journal.lines.extend(items.label); }
    Item::Twice { refine Item.price = refined.plus(&Money::default()); }
}
