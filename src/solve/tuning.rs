//! Declares the values that steer a method. None of them affects whether a plan or a bound is true.

/// Declares a struct and its one instance together, so that each value stands beside its name and its reason.
macro_rules! settings {
    (
        $(#[$doc:meta])*
        $instance:ident: $name:ident { $($(#[$reason:meta])+ $field:ident: $type:ty = $value:expr,)* }
    ) => {
        $(#[$doc])*
        pub struct $name {
            $($(#[$reason])+ pub $field: $type,)*
        }

        pub const $instance: $name = $name { $($field: $value,)* };
    };
}

pub(crate) use settings;
