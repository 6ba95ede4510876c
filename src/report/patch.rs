//! Changes as an RDF Patch.

use super::Listing;

/// One transaction for each step, with its deletions first.
pub(super) fn write(listing: &Listing<'_>) -> String {
    let mut patch = String::new();
    for step in listing.changes.chunk_by(|a, b| a.to == b.to) {
        let deleted = step.iter().flat_map(|change| change.deleted.iter().flatten());
        let added = step.iter().flat_map(|change| change.added.iter().flatten());
        patch.push_str("TX .\n");
        patch.extend(deleted.flat_map(|line| ["D ", line, "\n"]));
        patch.extend(added.flat_map(|line| ["A ", line, "\n"]));
        patch.push_str("TC .\n");
    }
    // A CI system would take `##[` in its log for a command. The escape means the same in RDF.
    patch.replace("##[", "#\\u0023[")
}
