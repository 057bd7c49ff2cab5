//! The intermediate forms of the textbook, as tables and listings.
