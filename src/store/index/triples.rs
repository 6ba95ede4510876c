//! What the index holds of a history. All of it is in the default graph.
//!
//! For `people`, a version `O2` and one change of its step give, with `v:` for
//! `urn:ontotrace:people/versions/`:
//!
//! ```text
//! v:O2 a ot:Version ; prov:wasRevisionOf v:O1 .                  # and so on, as in the export
//!
//! <urn:ontotrace:people/changes/0c1e…> a ot:Merge_Properties ;
//!     ot:step <urn:ontotrace:people/steps/O2> ; ot:severity ot:breaking ; ot:origin ot:log ;
//!     ot:about :address, :city, :street ; ot:ref "u8" ;
//!     ot:rename_from :city, :street ; ot:rename_to :address .
//! ```

use oxigraph::model::Triple;

use crate::change::Place;
use crate::error::Result;
use crate::graph::{Vocab, ns};
use crate::store::record::HistoryReader;
use crate::store::views::{ChangeView, RdfView};

/// The properties of a change that are in the index, besides its type. The others are read from
/// its record.
pub(crate) const CHANGE_PROPERTIES: [&str; 8] =
    ["ref", "step", "about", "mentions", "rename_from", "rename_to", "severity", "origin"];

/// Whether the index has every triple with this predicate that the export has, exactly as it is
/// there. That leaves out dates with a time, which Oxigraph writes in its own way.
pub(crate) fn is_complete(predicate: &str) -> bool {
    if let Some(name) = predicate.strip_prefix(ns::CHANGE) {
        return CHANGE_PROPERTIES.contains(&name)
            || ["history", "date", "commit", "content_hash"].contains(&name);
    }
    if let Some(name) = predicate.strip_prefix(ns::PROV) {
        return name != "generatedAtTime";
    }
    [Vocab::Type, Vocab::SubClassOf, Vocab::Label, Vocab::Comment]
        .iter()
        .any(|known| known.iri() == predicate)
}

/// Gives `add` the triples for the changes of the step that led to a version.
///
/// This stays off the thread pool, whose workers may themselves be waiting for the index.
pub(super) fn of_step(
    history: &HistoryReader<'_>,
    place: Place,
    add: &mut dyn FnMut(Triple) -> Result<()>,
) -> Result<()> {
    for change in ChangeView(history).of_step(place) {
        RdfView(history).describe_instance(&change?).into_iter().try_for_each(&mut *add)?;
    }
    Ok(())
}
