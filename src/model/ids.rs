//! Typed indices, so that a node's number cannot be used as a link's.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }

        impl From<$name> for usize {
            fn from(id: $name) -> usize {
                id.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }

        impl<T> std::ops::IndexMut<$name> for [T] {
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.0 as usize]
            }
        }

        impl<T> std::ops::Index<$name> for [T] {
            type Output = T;
            fn index(&self, id: $name) -> &T {
                &self[id.0 as usize]
            }
        }
    };
}
pub(crate) use index_type;

index_type!(
    /// A node's place in the scenario's list.
    NodeId
);
index_type!(
    /// A link's place in [`super::Network::links`].
    LinkId
);
index_type!(
    /// A channel's place in [`super::Network::channels`].
    ChannelId
);
index_type!(
    /// A demand's place in the scenario's list.
    DemandId
);
index_type!(
    /// A row's place in [`super::Sinr::rates`].
    RateId
);

/// `enumerate` with typed indices.
pub trait Indexed<T> {
    fn indexed<'a, I: From<usize>>(&'a self) -> impl Iterator<Item = (I, &'a T)>
    where
        T: 'a;
}

impl<T> Indexed<T> for [T] {
    fn indexed<'a, I: From<usize>>(&'a self) -> impl Iterator<Item = (I, &'a T)>
    where
        T: 'a,
    {
        self.iter().enumerate().map(|(index, item)| (I::from(index), item))
    }
}
