//! Types as text: in messages, and in the textbook's notation.

use super::types::{Length, Record, Shape, Type, Types};

impl Types<'_> {
    /// The constructors from the outside in, as far as anyone would read, and what they stand on.
    fn layers(&self, mut ty: Type, most: usize) -> (Vec<Type>, String) {
        let mut layers = Vec::new();
        while matches!(self.shape(ty), Shape::Pointer(_) | Shape::Array(..)) {
            if layers.len() == most {
                return (layers, "…".into());
            }
            layers.push(ty);
            ty = self.elem(ty);
        }
        let base = match self.shape(ty) {
            Shape::Basic(scalar) => scalar.to_string(),
            _ => self.record(ty).map_or("void".into(), Record::name),
        };
        (layers, if ty.is_const() { format!("const {base}") } else { base })
    }

    /// The type as a program spells it: `int[2][3]`, `const char *`.
    pub fn show(&self, ty: Type) -> String {
        let (layers, mut text) = self.layers(ty, 24);
        let runs = layers.chunk_by(|&a, &b| self.length(a).is_some() && self.length(b).is_some());
        for &layer in runs.rev().flatten() {
            let star = if text.ends_with('*') { "*" } else { " *" };
            text += &match self.length(layer) {
                Some(length) => format!("[{}]", length.show()),
                None if layer.is_const() => format!("{star}const"),
                None => star.into(),
            };
        }
        text
    }

    /// The [expression](Self::expression) of every type, by its number.
    pub fn expressions(&self) -> impl Iterator<Item = String> {
        self.all().map(|ty| self.expression(ty))
    }

    /// The type as the textbook writes it: `array(2, array(3, int))`, `pointer(char)`.
    pub fn expression(&self, ty: Type) -> String {
        let (layers, base) = self.layers(ty, 256);
        let open = layers.iter().map(|&layer| match self.length(layer) {
            Some(length) => format!("array({}, ", length.show()),
            None => "pointer(".into(),
        });
        open.chain([base, ")".repeat(layers.len())]).collect()
    }
}

impl std::fmt::Debug for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        crate::tac::legend::write(f, "Type", self.number(), |legend| &legend.types)
    }
}

impl Length {
    fn show(self) -> String {
        match self {
            Self::Unknown => String::new(),
            Self::Fixed(length) => length.to_string(),
            Self::Computed { .. } => "*".into(),
        }
    }
}
