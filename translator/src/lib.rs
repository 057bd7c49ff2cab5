#![doc = include_str!("../README.md")]
//!
//! Data flows one way: [`source`] text goes through a [`front`] end to [three-address code](tac),
//! which [`forms`] prints in other shapes, [`opt`] improves, and the back ends run.
#![warn(missing_docs)]

pub mod c;
pub mod codegen;
pub mod exec;
pub mod flow;
pub mod forms;
pub mod front;
mod index;
pub mod interpreter;
pub mod machine;
pub mod opt;
pub mod pictures;
pub mod source;
pub mod ssa;
pub mod tac;
pub mod tm;
