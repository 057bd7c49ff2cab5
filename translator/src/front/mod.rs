//! The front ends: Dragon, Klein and the reader of three-address code.
