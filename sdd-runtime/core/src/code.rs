//! A rope for `code` attributes.

use alloc::sync::Arc;
use alloc::vec;
use alloc::vec::Vec;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{Add, AddAssign};

/// A sequence whose concatenation and cloning take constant time. Build one with [`code!`](crate::code!).
///
/// ```
/// use sdd_runtime::{Code, code};
///
/// let body: Code<&str> = code!["x = 1"];
/// let whole: Code<&str> = code!["L1:", body.clone(), body, "goto L1"];
/// assert_eq!(whole.into_vec(), ["L1:", "x = 1", "x = 1", "goto L1"]);
/// ```
pub struct Code<T>(Option<Arc<Rope<T>>>);

/// Never empty, so that iteration takes time in proportion to the items.
struct Rope<T> {
    len: usize,
    pieces: Vec<Piece<T>>,
}

enum Piece<T> {
    Item(T),
    Rope(Arc<Rope<T>>),
}

/// A rope of at most this many pieces is merged into the one that it is appended to.
const SHORT: usize = 4;

/// Concatenates items and [`Code`]s, or `Option`s and `Vec`s of either: the textbook's `a || b`.
#[macro_export]
macro_rules! code {
    () => { $crate::Code::new() };
    ($($part:expr),+ $(,)?) => {{
        let mut code = $crate::Code::new();
        $($crate::__private::append(&mut code, $part);)+
        code
    }};
}

impl<T> Code<T> {
    /// The empty sequence. It does not allocate.
    pub const fn new() -> Self {
        Code(None)
    }

    /// The number of items, in constant time.
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |rope| rope.len)
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Adds an item at the end.
    pub fn push(&mut self, item: T) {
        self.grow(1, |pieces| pieces.push(Piece::Item(item)));
    }

    /// Adds another sequence at the end.
    #[inline]
    pub fn append(&mut self, other: Code<T>) {
        match other.0 {
            Some(other) if self.is_empty() => self.0 = Some(other),
            Some(other) => self.append_rope(other),
            None => {}
        }
    }

    #[inline(never)]
    fn append_rope(&mut self, mut other: Arc<Rope<T>>) {
        if other.pieces.len() <= SHORT
            && let Some(short) = Arc::get_mut(&mut other)
        {
            self.grow(short.len, |pieces| pieces.append(&mut short.pieces));
        } else {
            self.grow(other.len, |pieces| pieces.push(Piece::Rope(other)));
        }
    }

    /// Adds in place, unless a clone shares the rope.
    fn grow(&mut self, added: usize, add: impl FnOnce(&mut Vec<Piece<T>>)) {
        let len = self.len().saturating_add(added);
        if let Some(rope) = self.0.as_mut().and_then(Arc::get_mut) {
            rope.len = len;
            add(&mut rope.pieces);
        } else {
            let mut pieces = Vec::from_iter(self.0.take().map(Piece::Rope));
            add(&mut pieces);
            self.0 = Some(Arc::new(Rope { len, pieces }));
        }
    }

    /// The items in order.
    pub fn iter(&self) -> CodeIter<'_, T> {
        let open = self.0.iter().map(|rope| rope.pieces.iter()).collect();
        CodeIter { open, left: self.len() }
    }

    /// The items in order. Only those that a clone shares are cloned.
    pub fn into_vec(self) -> Vec<T>
    where
        T: Clone,
    {
        let mut items = Vec::with_capacity(self.len());
        let mut open = vec![Vec::from_iter(self.0.map(Piece::Rope)).into_iter()];
        while let Some(pieces) = open.last_mut() {
            match pieces.next() {
                Some(Piece::Item(item)) => items.push(item),
                Some(Piece::Rope(mut rope)) => match Arc::get_mut(&mut rope) {
                    Some(own) => open.push(core::mem::take(&mut own.pieces).into_iter()),
                    None => items.extend(Code(Some(rope)).iter().cloned()),
                },
                None => drop(open.pop()),
            }
        }
        items
    }
}

impl<T> Drop for Rope<T> {
    /// Unwinds nested ropes in a loop, since they are as deep as the parse tree.
    fn drop(&mut self) {
        while let Some(piece) = self.pieces.pop() {
            if let Piece::Rope(rope) = piece
                && let Some(mut last) = Arc::into_inner(rope)
            {
                self.pieces.append(&mut last.pieces);
            }
        }
    }
}

/// The iterator of [`Code::iter`].
pub struct CodeIter<'a, T> {
    open: Vec<core::slice::Iter<'a, Piece<T>>>,
    left: usize,
}

impl<'a, T> Iterator for CodeIter<'a, T> {
    type Item = &'a T;

    fn next(&mut self) -> Option<&'a T> {
        loop {
            match self.open.last_mut()?.next() {
                Some(Piece::Item(item)) => {
                    self.left = self.left.saturating_sub(1);
                    return Some(item);
                }
                Some(Piece::Rope(rope)) => self.open.push(rope.pieces.iter()),
                None => drop(self.open.pop()),
            }
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<T> ExactSizeIterator for CodeIter<'_, T> {}

impl<'a, T> IntoIterator for &'a Code<T> {
    type Item = &'a T;
    type IntoIter = CodeIter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: Clone> IntoIterator for Code<T> {
    type Item = T;
    type IntoIter = alloc::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.into_vec().into_iter()
    }
}

impl<T, P: Part<T>> Extend<P> for Code<T> {
    fn extend<I: IntoIterator<Item = P>>(&mut self, parts: I) {
        for part in parts {
            part.append_to(self);
        }
    }
}

impl<T, P: Part<T>> FromIterator<P> for Code<T> {
    fn from_iter<I: IntoIterator<Item = P>>(parts: I) -> Self {
        let mut code = Code::new();
        code.extend(parts);
        code
    }
}

impl<T> From<Vec<T>> for Code<T> {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T> Add for Code<T> {
    type Output = Self;

    #[inline]
    fn add(mut self, other: Self) -> Self {
        self.append(other);
        self
    }
}

impl<T> AddAssign for Code<T> {
    fn add_assign(&mut self, other: Self) {
        self.append(other);
    }
}

impl<T> Clone for Code<T> {
    fn clone(&self) -> Self {
        Code(self.0.clone())
    }
}

impl<T> Default for Code<T> {
    fn default() -> Self {
        Code::new()
    }
}

impl<T: fmt::Debug> fmt::Debug for Code<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() {
            return f.debug_list().entries(self).finish();
        }
        // Unlike `debug_list`, this stops when a writer that shortens the value has had enough.
        f.write_str("[")?;
        for (index, item) in self.iter().enumerate() {
            f.write_str(if index == 0 { "" } else { ", " })?;
            item.fmt(f)?;
        }
        f.write_str("]")
    }
}

impl<T: PartialEq> PartialEq for Code<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().eq(other)
    }
}

impl<T: Eq> Eq for Code<T> {}

impl<T: Hash> Hash for Code<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|item| item.hash(state));
    }
}

/// One step of `code![…]`.
#[inline]
pub fn append<T>(code: &mut Code<T>, part: impl Part<T>) {
    part.append_to(code);
}

/// What may stand in `code![…]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be part of a `Code<{T}>`",
    label = "expected `{T}` or `Code<{T}>`, or an `Option` or a `Vec` of either"
)]
pub trait Part<T> {
    /// Adds this to the end of `code`.
    fn append_to(self, code: &mut Code<T>);
}

#[diagnostic::do_not_recommend]
impl<T> Part<T> for T {
    fn append_to(self, code: &mut Code<T>) {
        code.push(self);
    }
}

#[diagnostic::do_not_recommend]
impl<T> Part<T> for Code<T> {
    fn append_to(self, code: &mut Code<T>) {
        code.append(self);
    }
}

macro_rules! collections_are_parts {
    ($($collection:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> Part<T> for $collection {
            fn append_to(self, code: &mut Code<T>) {
                code.extend(self);
            }
        }
    )*};
}

collections_are_parts!(Option<T>, Option<Code<T>>, Vec<T>, Vec<Code<T>>);
