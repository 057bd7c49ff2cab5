//! The Dragon Book's compiler, written as syntax-directed definitions.
//!
//! Data flows one way: [`source`] text goes through a [`front`] end to [three-address code](tac),
//! which [`forms`] prints in other shapes and the back ends run.

pub mod forms;
pub mod front;
pub mod source;
pub mod tac;
