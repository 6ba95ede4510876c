//! The JSON that the store writes. These types are the store format.
//!
//! None of them contains a type of the API, so a new key in an answer never changes what is on
//! disk. To store something more, add a field that has a default and is left out when it is empty.
//! Never rename or remove one.

pub(crate) mod change;
pub(crate) mod details;
mod enums;
#[cfg(feature = "rocksdb")]
pub(crate) mod format1;
pub(crate) mod journal;
pub(crate) mod state;

use super::is_default;

/// Converts each item of a list.
fn convert_all<A, B: From<A>>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}
