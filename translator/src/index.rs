//! Vectors, and lists of lists, indexed by newtypes.

/// A list for each index, all in one allocation. A large function has hundreds of thousands of them.
#[derive(Debug)]
pub(crate) struct Groups<T> {
    /// Where each list starts, and where the last one ends.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Groups<T> {
    /// Sorts items into `count` lists by their keys, keeping their order.
    pub fn new(count: usize, keyed: &[(u32, T)]) -> Self {
        let mut starts = vec![0; count + 1];
        keyed.iter().for_each(|&(key, _)| starts[key as usize] += 1);
        (1..=count).for_each(|key| starts[key] += starts[key - 1]);
        let mut items: Vec<T> = keyed.iter().map(|&(_, item)| item).collect();
        for &(key, item) in keyed.iter().rev() {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = item;
        }
        Self { starts, items }
    }
}

impl<T> Groups<T> {
    pub fn get(&self, key: u32) -> &[T] {
        &self.items[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        (0..self.len() as u32).map(|key| self.get(key))
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The number of items in all lists.
    pub fn total(&self) -> usize {
        self.items.len()
    }
}

/// Lets each of these wrappers of a `u32` index a vector, a slice or [`Groups`].
macro_rules! index_by {
    (@ $id:ty, $container:ty) => {
        impl<T> std::ops::Index<$id> for $container {
            type Output = T;

            fn index(&self, id: $id) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$id> for $container {
            fn index_mut(&mut self, id: $id) -> &mut T {
                &mut self[id.0 as usize]
            }
        }
    };
    ($($id:ty),+) => {$(
        $crate::index::index_by!(@ $id, Vec<T>);
        $crate::index::index_by!(@ $id, [T]);

        impl<T> std::ops::Index<$id> for $crate::index::Groups<T> {
            type Output = [T];

            fn index(&self, id: $id) -> &[T] {
                self.get(id.0)
            }
        }
    )+};
}

pub(crate) use index_by;
