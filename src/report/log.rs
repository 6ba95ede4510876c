//! Changes as a change log, which can be read again.

use super::{Listing, terminal};
use crate::changelog::write_call;

pub(super) fn write(listing: &Listing<'_>) -> String {
    listing.changes.iter().map(|change| terminal::inert(&write_call(change)) + "\n").collect()
}
