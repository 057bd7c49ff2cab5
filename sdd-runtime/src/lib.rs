#![doc = include_str!("../README.md")]
#![warn(missing_docs)]
#![no_std]

#[doc(inline)]
pub use sdd_core::*;

const _: () = {
    use sdd_core::__private::contract::*;
    sdd_macros::contract!();
};

/// Compiles a syntax-directed definition into a module, or declares an aspect of one.
///
/// The [crate's front page](crate) has an example, and `docs/notation.md` the reference.
#[macro_export]
macro_rules! sdd {
    // `$crate` lets the expansion find this crate under any name.
    ($($definition:tt)*) => { $crate::__private::expand! { [$crate] { $($definition)* } } };
}

/// Everything that generated code calls. It changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use sdd_core::__private::*;
    pub use sdd_macros::{expand, view};
}
