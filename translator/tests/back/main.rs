//! The optimiser, the back ends, and running programs.

mod c;
mod command;
mod machine;
mod optimiser;
mod random_code;
mod running;
mod targets;
mod tm;
