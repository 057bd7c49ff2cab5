// No grammar takes this in yet.
sdd_runtime::sdd! {
    pub aspect alone;

    syn note: String for Item;

    Item -> num { Item.note = Item.price.cents.to_string() + num.lexeme; }
}
