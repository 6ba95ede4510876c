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
//!
//! :address <v:O2#state> 0 ; <v:O2#name> "address" .
//! ```
//!
//! The last line is for finding terms, and SPARQL does not see it. It says that the state of
//! `address` from O2 on is the first in that version's object, and what the term is called then.

use oxigraph::model::{Literal, NamedNode, Triple};

use crate::error::Result;
use crate::graph::{Vocab, iri, ns};
use crate::model::lexicon::fold;
use crate::store::{History, names};

/// The properties of a change that are in the index, besides its type. The others are read from
/// its record.
pub(crate) const CHANGE_PROPERTIES: [&str; 8] =
    ["ref", "step", "about", "mentions", "rename_from", "rename_to", "severity", "origin"];

/// What follows a version's IRI in the predicates that lead from a term.
pub(super) const STATE: &str = "#state";
pub(super) const NAME: &str = "#name";
pub(super) const LABEL: &str = "#label";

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

/// The OBO term that a folded local name would be of. Such a term needs no triple for its name.
pub(super) fn obo_iri(folded: &str) -> String {
    [ns::OBO, &folded.to_uppercase().replace(' ', "_")].concat()
}

/// Gives `add` the triples for the changes and the states of terms in one version.
///
/// This stays off the thread pool, whose workers may themselves be waiting for the index.
pub(super) fn of_version(
    history: &History<'_>,
    place: usize,
    add: &mut dyn FnMut(Triple) -> Result<()>,
) -> Result<()> {
    for change in history.step_changes(place) {
        history.describe_instance(&change?).into_iter().try_for_each(&mut *add)?;
    }
    let version = names::version(history.name(), history.label(place));
    let [has_state, has_name, has_label] =
        [STATE, NAME, LABEL].map(|suffix| names::node([version.as_str(), suffix].concat()));
    for (line, (term, state)) in (0i64..).zip(history.states_in(place)?) {
        let triple = |predicate: &NamedNode, object: Literal| {
            Triple::new(names::node(&*term), predicate.clone(), object)
        };
        add(triple(&has_state, line.into()))?;
        // A term that has moved to another namespace is found under its new IRI.
        if state.moved_to.is_some() {
            continue;
        }
        let name = fold(iri::local_name(&term));
        if obo_iri(&name) != term {
            add(triple(&has_name, name.into()))?;
        }
        let mut labels: Vec<String> = state.labels.iter().map(|(_, label)| fold(label)).collect();
        labels.sort_unstable();
        labels.dedup();
        labels.into_iter().try_for_each(|label| add(triple(&has_label, label.into())))?;
    }
    Ok(())
}
