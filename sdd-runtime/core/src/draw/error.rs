//! Why a picture was not made.

use std::path::PathBuf;
use std::{fmt, io};

/// Why a picture was not made.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// No instance in the tree has a name that was asked for.
    #[non_exhaustive]
    UnknownName {
        /// The name that was asked for.
        name: String,
        /// The tree's attributes, sorted.
        known: Vec<String>,
    },
    /// The picture would pass a limit.
    #[non_exhaustive]
    TooLarge {
        /// What there are too many of.
        what: &'static str,
        /// How many there may be.
        limit: usize,
    },
    /// An edge of a [`Diagram`](super::Diagram) ends at a vertex that it does not have.
    UnknownVertex,
    /// A file could not be written. It is left as it was.
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
}

impl Error {
    pub(super) fn unless_within(count: usize, limit: usize, what: &'static str) -> Result<(), Error> {
        if count <= limit { Ok(()) } else { Err(Error::TooLarge { what, limit }) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownName { name, known } if known.is_empty() => {
                write!(f, "this tree has no attribute `{name}`, nor any other")
            }
            Self::UnknownName { name, known } => {
                write!(f, "this tree has no attribute `{name}`; it has {}", known.join(", "))
            }
            Self::TooLarge { what, limit } => {
                write!(f, "the picture needs more than {limit} {what}; draw a smaller part of the input")
            }
            Self::UnknownVertex => f.write_str("an edge ends at a vertex of another diagram"),
            Self::Write { path, source } => write!(f, "cannot write {}: {source}", path.display()),
        }
    }
}

impl std::error::Error for Error {}
