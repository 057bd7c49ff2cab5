//! Names for the numbers in attribute values, so that a picture says `t1` and `array(3, int)`.
//!
//! A variable or a type is an index into a table, and may lie anywhere inside a value that derives
//! `Debug`. That trait takes no tables, so as in rustc they are lent to the thread while it prints.

use std::cell::RefCell;
use std::fmt::{self, Debug, Display, Formatter};
use std::rc::Rc;

use sdd_runtime::Span;

use super::{Const, GlobalId, Label, LocalId, Operand, Var};

thread_local! {
    static LENT: RefCell<Option<Legend>> = const { RefCell::new(None) };
}

/// The names that hold in one function. Each list is in the order of the numbers.
#[derive(Clone, Default)]
pub struct Legend {
    pub types: Rc<[String]>,
    pub globals: Rc<[String]>,
    pub locals: Rc<[String]>,
}

impl Legend {
    /// Runs `print`, in which `Debug` uses these names.
    pub fn lend<T>(&self, print: impl FnOnce() -> T) -> T {
        let outer = LENT.replace(Some(self.clone()));
        let printed = print();
        LENT.set(outer);
        printed
    }
}

/// Of the entries for the functions, in the order of the text, the one that holds a span.
pub fn entry_at<T>(functions: &[(Span, T)], span: Span) -> Option<&T> {
    let next = functions.partition_point(|(function, _)| function.end() <= span.start());
    functions.get(next).filter(|(function, _)| function.to(span) == *function).map(|(_, entry)| entry)
}

/// Writes the name from one list of the legend. Without one, it writes `Kind(number)`.
pub fn write(f: &mut Formatter, kind: &str, number: u32, list: fn(&Legend) -> &[String]) -> fmt::Result {
    LENT.with_borrow(|legend| match legend.as_ref().and_then(|legend| list(legend).get(number as usize)) {
        Some(name) => f.write_str(name),
        None => write!(f, "{kind}({number})"),
    })
}

impl Debug for Var {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match *self {
            Self::Global(GlobalId(number)) => write(f, "Global", number, |legend| &legend.globals),
            Self::Local(LocalId(number)) => write(f, "Local", number, |legend| &legend.locals),
        }
    }
}

impl Debug for Operand {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Var(var) => Debug::fmt(var, f),
            Self::Const(value) => Display::fmt(value, f),
        }
    }
}

impl Debug for Const {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Debug for Label {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        // The front ends that are drawn count labels from 1, and give 0 to what does not jump.
        if self.0 == 0 && LENT.with_borrow(Option::is_some) {
            f.write_str("none")
        } else {
            Display::fmt(self, f)
        }
    }
}
