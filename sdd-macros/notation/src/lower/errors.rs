//! Collects the errors of all parts of the lowering, and withholds those that would only follow.

use std::cell::RefCell;

use crate::diagnostic::Diagnostic;
use crate::grammar::Symbol;
use crate::map::IndexMap;

pub struct Errors {
    reported: RefCell<Vec<Diagnostic>>,
    /// The mistake in the notation that makes all other errors doubtful, if there is one.
    unreadable: RefCell<Option<Diagnostic>>,
    /// The attributes whose declaration is at fault, for one symbol or else for all.
    doubtful: RefCell<IndexMap<(Option<Symbol>, String), Diagnostic>>,
}

impl Errors {
    /// Goes on from the errors in the notation.
    pub fn new(earlier: Vec<Diagnostic>) -> Self {
        let unreadable = earlier.first().cloned().into();
        Errors { reported: earlier.into(), unreadable, doubtful: RefCell::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.reported.borrow().is_empty()
    }

    pub fn into_vec(self) -> Vec<Diagnostic> {
        self.reported.into_inner()
    }

    /// Returns an error that is reported.
    pub fn report(&self, error: Diagnostic) -> Diagnostic {
        self.unreadable.borrow().clone().unwrap_or_else(|| {
            self.reported.borrow_mut().push(error.clone());
            error
        })
    }

    /// Reports this error, and no more after it.
    pub fn report_last(&self, error: Diagnostic) {
        self.unreadable.replace(Some(self.report(error)));
    }

    /// Makes a reported error stand for every later use of an attribute.
    pub fn doubt(&self, symbol: Option<Symbol>, attribute: &str, error: Diagnostic) {
        self.doubtful.borrow_mut().insert((symbol, attribute.into()), error);
    }

    pub fn doubt_about(&self, symbol: Option<Symbol>, attribute: &str) -> Option<Diagnostic> {
        let doubtful = self.doubtful.borrow();
        [None, symbol].into_iter().find_map(|symbol| doubtful.get(&(symbol, attribute.into())).cloned())
    }
}
