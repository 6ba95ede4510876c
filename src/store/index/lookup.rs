//! The questions that a history puts to the index.

use oxigraph::model::{Literal, NamedNode, Term, Triple};

use super::database::subject_iri;
use super::triples::{LABEL, NAME, STATE, obo_iri};
use crate::error::Result;
use crate::store::{History, names};

/// What terms or changes are looked up by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    /// Terms, by their local name.
    Name,
    /// Terms, by a label.
    Label,
    /// Changes, by their label in a log.
    Ref,
    /// Changes, by a resource that they are about.
    About,
    /// Changes, by any other resource that they name.
    Mentions,
}

/// Where one state of a term is.
pub(crate) struct StateAddress {
    /// The position of its version.
    pub(crate) version: usize,
    /// Its line in that version's object.
    pub(crate) line: usize,
}

impl History<'_> {
    /// The triples that fit a pattern. Some may be of other histories, or of later versions.
    fn find(
        &self,
        subject: Option<&NamedNode>,
        predicate: Option<&NamedNode>,
        object: Option<&Term>,
    ) -> Result<Vec<Triple>> {
        if self.stored().is_empty() {
            return Ok(Vec::new());
        }
        let (predicate, object) = (predicate.map(NamedNode::as_ref), object.map(Term::as_ref));
        loop {
            let covering = self.store.index.covering(self.store, std::slice::from_ref(self));
            let database = covering.map_err(|error| self.remember(error))?;
            let found = database.find(subject, predicate, object).collect();
            if database.trouble().is_none() {
                return self.check_current().and(found);
            }
        }
    }

    /// The position of the version that a predicate is of, if it ends so and is of this history.
    fn version_of(&self, predicate: &NamedNode, suffix: &str) -> Option<usize> {
        self.content.places.get(predicate.as_str().strip_suffix(suffix)?).copied()
    }

    /// The IRIs of the changes that a key finds. Some may be of other histories.
    pub(in crate::store) fn changes_in_index(&self, key: Key, value: &str) -> Result<Vec<String>> {
        let (property, object): (_, Term) = match key {
            Key::About => ("about", names::node(value).into()),
            Key::Mentions => ("mentions", names::node(value).into()),
            Key::Ref => ("ref", Literal::new_simple_literal(value).into()),
            Key::Name | Key::Label => return Ok(Vec::new()),
        };
        let triples = self.find(None, Some(&names::ot(property)), Some(&object))?;
        Ok(triples.iter().map(|triple| subject_iri(triple).to_owned()).collect())
    }

    /// The IRIs that may have had a local name or a label, which is given folded.
    pub(in crate::store) fn terms_in_index(&self, key: Key, folded: &str) -> Result<Vec<String>> {
        let suffix = if key == Key::Name { NAME } else { LABEL };
        let mut triples =
            self.find(None, None, Some(&Literal::new_simple_literal(folded).into()))?;
        triples.retain(|triple| self.version_of(&triple.predicate, suffix).is_some());
        let mut iris: Vec<String> =
            triples.iter().map(|triple| subject_iri(triple).to_owned()).collect();
        iris.sort_unstable();
        iris.dedup();
        iris.extend((key == Key::Name).then(|| obo_iri(folded)));
        Ok(iris)
    }

    pub(in crate::store) fn states_in_index(&self, iri: &str) -> Result<Vec<StateAddress>> {
        let address = |triple: &Triple| {
            let Term::Literal(line) = &triple.object else { return None };
            let version = self.version_of(&triple.predicate, STATE)?;
            Some(StateAddress { version, line: line.value().parse().ok()? })
        };
        Ok(self.find(Some(&names::node(iri)), None, None)?.iter().filter_map(address).collect())
    }
}
