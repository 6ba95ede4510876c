//! The `meta` objects of OBO Graphs as annotations.

use super::Reader;
use super::document::{Meta, PropertyValue};
use crate::graph::{Id, Vocab, iri, ns};

/// The properties and values of the annotations on one axiom.
pub(super) type Notes = Vec<(Id, Id)>;

/// An annotation, with the annotations on it.
struct Annotation {
    property: Id,
    value: Id,
    notes: Notes,
}

impl Reader<'_> {
    /// Adds the annotations of an ontology or a term.
    pub(super) fn annotate(&mut self, subject: Id, label: Option<&str>, meta: Option<&Meta>) {
        if let Some(label) = label.filter(|label| !label.is_empty()) {
            let label = self.text(label);
            self.builder.state(subject, Vocab::Label, label);
        }
        for Annotation { property, value, notes } in self.annotations(meta) {
            self.builder.add_annotated([subject, property, value], &notes);
        }
    }

    /// The annotations on an axiom.
    pub(super) fn notes(&mut self, meta: Option<&Meta>) -> Notes {
        self.annotations(meta).into_iter().map(|note| (note.property, note.value)).collect()
    }

    fn annotations(&mut self, meta: Option<&Meta>) -> Vec<Annotation> {
        let Some(meta) = meta else { return Vec::new() };
        let mut all = Vec::new();
        for comment in meta.comments.iter().flatten() {
            let text = self.text(comment);
            all.push(self.plain(Vocab::Comment, text));
        }
        for subset in meta.subsets.iter().flatten() {
            // ROBOT puts quotes round a subset that is given as text.
            let subset = self.iri_or_text(subset.trim_matches('"'));
            all.push(self.plain(Vocab::InSubset, subset));
        }
        if meta.deprecated == Some(true) {
            let truth = self.builder.boolean(true);
            all.push(self.plain(Vocab::Deprecated, truth));
        }
        if let Some(definition) = &meta.definition {
            all.push(self.of_text(Vocab::OboDefinition.iri(), definition));
        }
        for xref in meta.xrefs.iter().flatten() {
            all.push(self.of_text(Vocab::HasDbXref.iri(), xref));
        }
        for synonym in meta.synonyms.iter().flatten() {
            let scope = synonym.pred.as_deref().unwrap_or("hasRelatedSynonym");
            all.push(self.of_text(&[ns::OBO_IN_OWL, iri::local_name(scope)].concat(), synonym));
        }
        for entry in meta.basic_property_values.iter().flatten() {
            all.extend(self.of_any_value(entry));
        }
        all
    }

    fn plain(&mut self, property: Vocab, value: Id) -> Annotation {
        Annotation { property: self.property(property.iri()), value, notes: Notes::new() }
    }

    fn of_text(&mut self, property: &str, entry: &PropertyValue) -> Annotation {
        Annotation {
            property: self.property(property),
            value: self.text(entry.val.as_deref().unwrap_or_default()),
            notes: self.notes_on(entry),
        }
    }

    /// The format keeps no datatypes, so the kind of a value is judged by its look.
    fn of_any_value(&mut self, entry: &PropertyValue) -> Option<Annotation> {
        let (name, text) = (entry.pred.as_deref()?, entry.val.as_deref().unwrap_or_default());
        let is_obo_flag = name.starts_with(ns::OBO_IN_OWL) || name == Vocab::Deprecated.iri();
        let value = match text.parse() {
            Ok(truth) if is_obo_flag => self.builder.boolean(truth),
            _ => self.iri_or_text(text),
        };
        Some(Annotation { property: self.property(name), value, notes: self.notes_on(entry) })
    }

    fn iri_or_text(&mut self, value: &str) -> Id {
        if iri::is_absolute(value) && oxiri::Iri::parse(value).is_ok() {
            self.builder.iri(value)
        } else {
            self.text(value)
        }
    }

    fn notes_on(&mut self, entry: &PropertyValue) -> Notes {
        let mut notes = self.notes(entry.meta.as_deref());
        for xref in entry.xrefs.iter().flatten() {
            notes.push((self.property(Vocab::HasDbXref.iri()), self.text(xref)));
        }
        if let Some(name) = entry.synonym_type.as_deref().filter(|name| !name.is_empty()) {
            let has_type = self.property(&[ns::OBO_IN_OWL, "hasSynonymType"].concat());
            notes.push((has_type, self.iri_or_text(name)));
        }
        notes
    }

    /// An annotation property. It is declared by its use, unless a node says what it is.
    fn property(&mut self, name: &str) -> Id {
        let property = self.id(name);
        self.declare_property(property, Vocab::AnnotationProperty);
        property
    }
}
