//! The optimiser, the back ends, and running programs.

mod c;
mod machine;
mod optimiser;
mod running;
mod tm;
