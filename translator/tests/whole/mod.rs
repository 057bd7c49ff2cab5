//! From source to output: random programs, the samples, the command line and the manual.

mod command_line;
#[cfg(unix)]
mod examples;
mod random;
mod samples;
