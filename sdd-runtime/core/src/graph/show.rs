//! Prints a value with `Debug` if its type has that, and a placeholder otherwise.
//!
//! Generated code calls `(&Shown(value)).show(f)`. Method lookup finds [`Show`] first, and reaches
//! [`Opaque`], one reference further, only when the bound fails.

use core::fmt;

/// A value to print.
pub struct Shown<'a, T>(pub &'a T);

/// For types with `Debug`.
pub trait Show {
    /// Prints the value.
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

impl<T: fmt::Debug> Show for Shown<'_, T> {
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// For all others.
pub trait Opaque {
    /// Prints the placeholder.
    fn show(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("…")
    }
}

impl<T> Opaque for &Shown<'_, T> {}

/// Makes a closure `Debug`.
pub struct Formatted<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result>(pub F);

impl<F: Fn(&mut fmt::Formatter<'_>) -> fmt::Result> fmt::Debug for Formatted<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}
