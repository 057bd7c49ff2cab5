//! Vectors indexed by newtypes.

/// Lets each of these wrappers of a `u32` index a vector or a slice.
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
    )+};
}

pub(crate) use index_by;
