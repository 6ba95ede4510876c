//! The JSON that the store writes. These types are the store format.
//!
//! None of them contains a type of the API, so a new key in an answer never changes what is on
//! disk. To store something more, add a field that has a default and is left out when it is empty.
//! Never rename or remove one.

pub(super) mod change;
pub(super) mod details;
mod enums;
#[cfg(feature = "rocksdb")]
pub(super) mod format1;
pub(super) mod git;
pub(super) mod hashes;
pub(super) mod journal;
pub(super) mod reading;
pub(super) mod state;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Converts each item of a list.
fn convert_all<A, B: From<A>>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}
