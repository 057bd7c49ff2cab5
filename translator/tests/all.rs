//! The translator, through its library and its command.

mod back;
mod front;
mod support;
mod whole;
