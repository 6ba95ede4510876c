//! The states of a term, read as one life across all the namespaces it has been in.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Key;
use crate::change::{Change, Place};
use crate::error::Result;
use crate::graph::iri;
use crate::model::{Role, lexicon};
use crate::store::record::format::state::StateLine;
use crate::store::record::keys::{KeyHash, Keys};
use crate::store::record::objects::Objects;
use crate::store::record::{HistoryReader, State, blocks};

/// One term through a history.
#[derive(Clone, Debug, Default)]
pub(crate) struct Term {
    /// Its IRIs, the latest last.
    pub(crate) iris: Vec<String>,
    /// Its states in order, each with the IRI that it then had.
    pub(crate) states: Vec<(String, State)>,
}

impl Term {
    /// `states` are those of all its IRIs, in any order.
    pub(super) fn new(iri: &str, mut states: Vec<(String, State)>) -> Self {
        states.sort_by_key(|(_, state)| (state.version, !state.gone));
        let mut term = Self::default();
        for (iri, state) in states {
            term.iris.retain(|known| *known != iri);
            term.iris.push(iri.clone());
            match term.states.last() {
                Some(_) if state.mentioned || state.moved_to.is_some() => {}
                // A log does not repeat the labels that a version gave.
                Some((_, last)) if state.assumed && state.labels.is_empty() => term
                    .states
                    .push((iri, State { assumed: false, labels: last.labels.clone(), ..state })),
                None if state.assumed => {
                    term.states.push((iri.clone(), State::default()));
                    term.states.extend((!state.mentioned).then_some((iri, state)));
                }
                _ => term.states.push((iri, state)),
            }
        }
        term.iris.extend(term.iris.is_empty().then(|| iri.to_owned()));
        term
    }

    pub(crate) fn iri(&self) -> &str {
        self.iris.last().map_or("", String::as_str)
    }

    pub(crate) fn is(&self, iri: &str) -> bool {
        self.iris.iter().any(|own| own == iri)
    }

    pub(crate) fn is_any(&self, iris: &[String]) -> bool {
        iris.iter().any(|iri| self.is(iri))
    }

    pub(crate) fn ends_with(&self, change: &Change) -> bool {
        self.iris.iter().any(|iri| change.removes(iri))
    }

    /// Every label and synonym that it ever had, the latest first.
    pub(crate) fn wordings(&self) -> impl Iterator<Item = &String> {
        let states = self.states.iter().rev();
        states.flat_map(|(_, state)| {
            state.labels.iter().map(|(_, label)| label).chain(&state.synonyms)
        })
    }

    fn entry_at(&self, version: Place) -> Option<&(String, State)> {
        self.states.iter().rev().find(|(_, state)| state.version <= version)
    }

    pub(crate) fn at(&self, version: Place) -> Option<&State> {
        self.entry_at(version).map(|(_, state)| state)
    }

    /// Its IRI in a version, or its first if it was not there yet.
    pub(crate) fn iri_at(&self, version: Place) -> &str {
        self.entry_at(version).or(self.states.first()).map_or(self.iri(), |(iri, _)| iri)
    }

    /// The stretches of versions that have it. One that has not ended ends at `Place::NEVER`.
    pub(crate) fn spans(&self) -> Vec<Range<Place>> {
        let mut spans: Vec<Range<Place>> = Vec::new();
        for (_, state) in &self.states {
            match spans.last_mut().filter(|span| span.end == Place::NEVER) {
                Some(open) if state.gone => open.end = state.version,
                None if !state.gone => spans.push(state.version..Place::NEVER),
                _ => {}
            }
        }
        spans
    }

    /// The last label that it had up to a version, or else its first.
    pub(crate) fn label(&self, version: Place, languages: &[String]) -> Option<&str> {
        let labelled =
            || self.states.iter().map(|(_, state)| state).filter(|state| !state.labels.is_empty());
        let state = labelled()
            .rev()
            .find(|state| state.version <= version)
            .or_else(|| labelled().next())?;
        state
            .labels
            .iter()
            .min_by_key(|(language, _)| lexicon::rank(language.as_deref(), languages))
            .map(|(_, label)| label.as_str())
    }

    pub(crate) fn is_ontology(&self) -> bool {
        self.states.iter().any(|(_, state)| state.roles.contains(&Role::Ontology))
    }

    pub(crate) fn is_live(&self, version: Place) -> bool {
        self.at(version).is_some_and(|state| !state.gone && !state.obsolete)
    }
}

/// The terms of one history.
#[derive(Clone, Copy)]
pub(crate) struct TermView<'r>(pub(in crate::store) &'r HistoryReader<'r>);

impl<'r> TermView<'r> {
    /// The states that one version gives its terms, sorted by IRI.
    pub(super) fn states_in(self, place: Place) -> Result<Vec<(String, State)>> {
        let read = |objects: Objects<'_>, hash: &str| {
            let text = blocks::all(objects, hash)?;
            let state = |StateLine(iri, record)| (iri, record.into_state(place));
            blocks::parse_lines(&text).map(|line| line.map(state)).collect()
        };
        Ok(self.0.read_object(place, |hashes| &hashes.states, read)?.unwrap_or_default())
    }

    fn keys(self) -> Result<&'r Keys> {
        if let Some(keys) = self.0.content.keys.get() {
            return Ok(keys);
        }
        let read = |place| {
            let bytes =
                self.0.read_object(place, |hashes| &hashes.keys, |objects, hash| objects.get(hash));
            bytes.map(Option::unwrap_or_default)
        };
        let versions: Vec<Vec<u8>> =
            Place::all(self.0.stored().len()).map(read).collect::<Result<_>>()?;
        Ok(self.0.content.keys.get_or_init(|| Keys::new(&versions)))
    }

    /// The states that have a key with this hash, each with its IRI.
    fn states_with(self, key: KeyHash) -> Result<Vec<(String, State)>> {
        self.0.check_current()?;
        let mut cursor = blocks::Cursor::default();
        let mut states = Vec::new();
        for address in self.keys()?.find(key) {
            let version = Place::new(address.version as usize);
            let line: Option<StateLine> = self.0.read_object(
                version,
                |hashes| &hashes.states,
                |objects, hash| cursor.line(objects, hash, address.line as usize),
            )?;
            states.extend(line.map(|StateLine(iri, record)| (iri, record.into_state(version))));
        }
        Ok(states)
    }

    fn states(self, iri: &str) -> Result<Vec<(String, State)>> {
        let mut states = self.states_with(KeyHash::of_iri(iri))?;
        states.retain(|(found, _)| found == iri);
        Ok(states)
    }

    /// The term that has or had this IRI. It has no states if the history never describes it.
    pub(crate) fn term(self, iri: &str) -> Result<Term> {
        self.gather(iri, |iri| self.states(iri))
    }

    /// Collects a term from the states of single IRIs.
    pub(super) fn gather(
        self,
        iri: &str,
        states_of: impl Fn(&str) -> Result<Vec<(String, State)>>,
    ) -> Result<Term> {
        let mut seen = BTreeSet::new();
        // The states of an IRI, and of all that namespace moves lead to or from.
        let mut follow_moves = |start: &str| -> Result<Vec<(String, State)>> {
            let (mut open, mut states) = (vec![start.to_owned()], Vec::new());
            while let Some(next) = open.pop() {
                let found = if seen.insert(next.clone()) { states_of(&next)? } else { Vec::new() };
                for (_, state) in &found {
                    open.extend(state.moved_from.iter().chain(&state.moved_to).cloned());
                }
                states.extend(found);
            }
            Ok(states)
        };
        let mut states = follow_moves(iri)?;
        if states.is_empty() {
            return Ok(Term::new(iri, states));
        }
        // A term that was away while its namespace moved comes back under the new one. So a
        // namesake there is the same term, unless some version has them both.
        let (namespace, name) = iri::split(iri);
        for other in self.namespaces_like(namespace) {
            let namesake = follow_moves(&[other, name].concat())?;
            let own_spans = Term::new(iri, states.clone()).spans();
            let other_spans = Term::new(iri, namesake.clone()).spans();
            let overlaps =
                |a: &Range<Place>| other_spans.iter().any(|b| a.start < b.end && b.start < a.end);
            if !other_spans.is_empty() && !own_spans.iter().any(overlaps) {
                states.extend(namesake);
            }
        }
        Ok(Term::new(iri, states))
    }

    /// The term that had this IRI, or the same name in a namespace that became this one by stored
    /// moves or by `moves`.
    pub(crate) fn former_bearer(self, iri: &str, moves: &[(&str, &str)]) -> Result<Option<Term>> {
        let (namespace, name) = iri::split(iri);
        let direct = moves
            .iter()
            .filter(|(_, new)| *new == namespace)
            .map(|&(old, _)| old)
            .chain([namespace]);
        for namespace in direct
            .flat_map(|namespace| [namespace].into_iter().chain(self.namespaces_like(namespace)))
        {
            let term = self.term(&[namespace, name].concat())?;
            if !term.states.is_empty() {
                return Ok(Some(term));
            }
        }
        Ok(None)
    }

    /// The namespaces that this one moved to or from, at any remove.
    fn namespaces_like<'a>(self, namespace: &'a str) -> Vec<&'a str>
    where
        'r: 'a,
    {
        let mut family = vec![namespace];
        let mut next = 0;
        while let Some(&known) = family.get(next) {
            for (old, new) in self.0.stored().iter().flat_map(|stored| &stored.moves) {
                let other = if old == known { new } else { old };
                if (old == known || new == known) && !family.contains(&other.as_str()) {
                    family.push(other);
                }
            }
            next += 1;
        }
        family.split_off(1)
    }

    /// The terms that ever had this local name or label, whatever its case.
    pub(crate) fn named(self, kind: Key, name: &str) -> Result<Vec<Term>> {
        let wanted = lexicon::fold(name);
        let is_called_so = |(iri, state): &(String, State)| match kind {
            // A term that has moved to another namespace is found under its new IRI.
            _ if state.moved_to.is_some() => false,
            Key::Label => state.labels.iter().any(|(_, label)| lexicon::fold(label) == wanted),
            _ => lexicon::fold(iri::local_name(iri)) == wanted,
        };
        let states = self.states_with(KeyHash::of_name(name))?.into_iter().filter(is_called_so);
        let mut terms: Vec<Term> = Vec::new();
        for iri in BTreeSet::from_iter(states.map(|(iri, _)| iri)) {
            if terms.iter().all(|term| !term.is(&iri)) {
                terms.extend(Some(self.term(&iri)?).filter(|term| !term.states.is_empty()));
            }
        }
        Ok(terms)
    }
}
