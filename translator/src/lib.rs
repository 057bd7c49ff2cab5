//! The Dragon Book's compiler, written as syntax-directed definitions.
