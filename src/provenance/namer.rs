//! From a term to what people call it.

use std::collections::HashMap;

use parking_lot::Mutex;

use crate::change::Place;
use crate::graph::iri;
use crate::model::lexicon::fold;
use crate::prose;
use crate::store::{History, Term};

/// A label is cut to this many characters.
pub(super) const MAX_LABEL: usize = 200;

/// Gives the names of terms for people to read, and remembers those that it has looked up.
pub(crate) struct Namer<'a> {
    history: &'a History<'a>,
    languages: &'a [String],
    /// The version whose labels it gives, unless another is asked for.
    version: Place,
    terms: Mutex<HashMap<String, Term>>,
}

impl<'a> Namer<'a> {
    pub(crate) fn new(history: &'a History<'a>, languages: &'a [String]) -> Self {
        Self { history, languages, version: history.last(), terms: Mutex::default() }
    }

    /// Gives the labels of an earlier version than the latest.
    pub(crate) fn at_version(self, version: Place) -> Self {
        Self { version, ..self }
    }

    pub(super) fn languages(&self) -> &[String] {
        self.languages
    }

    pub(crate) fn version(&self) -> Place {
        self.version
    }

    /// The label of a term in a version. If the store cannot be read there is none, and
    /// `Store::read` then fails the whole answer.
    pub(crate) fn label_at(&self, iri: &str, version: Place) -> Option<String> {
        self.with_term(iri, |term| {
            term.label(version, self.languages).map(|label| prose::one_line(label, MAX_LABEL))
        })
    }

    /// Whether the history describes the term in any version.
    pub(crate) fn knows(&self, iri: &str) -> bool {
        self.with_term(iri, |term| !term.states.is_empty())
    }

    fn with_term<T>(&self, iri: &str, read: impl FnOnce(&Term) -> T) -> T {
        let mut terms = self.terms.lock();
        read(
            terms
                .entry(iri.to_owned())
                .or_insert_with(|| self.history.term(iri).unwrap_or_default()),
        )
    }

    pub(crate) fn label(&self, iri: &str) -> Option<String> {
        self.label_at(iri, self.version)
    }

    pub(crate) fn curie(&self, iri: &str) -> String {
        let short = iri::short_name(iri);
        let prefixes = self.history.prefixes();
        let mut curies = prefixes.into_iter().map(|prefixes| iri::curie(iri, prefixes));
        curies.find(|curie| *curie != short).unwrap_or(short).into()
    }

    /// The label, or else the short name.
    pub(crate) fn name(&self, iri: &str) -> String {
        self.label(iri).unwrap_or_else(|| iri::short_name(iri).into())
    }

    /// The label and the CURIE.
    pub(crate) fn title(&self, iri: &str) -> String {
        self.title_with(iri, self.label(iri).as_deref())
    }

    /// The same with a label that is known. The IRI may have another now, or mean another term.
    pub(crate) fn title_with(&self, iri: &str, label: Option<&str>) -> String {
        let curie = self.curie(iri);
        label
            .map(|label| prose::one_line(label, MAX_LABEL))
            .filter(|label| fold(label) != fold(iri::local_name(iri)) && *label != curie)
            .map_or_else(|| curie.clone(), |label| format!("{label} ({curie})"))
    }
}
