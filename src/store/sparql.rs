//! The histories as a dataset for SPARQL.
//!
//! The index holds what changes are looked up by. Their other properties are read from each
//! change's record when a query asks for them, so that a query sees exactly what the N-Quads export
//! has.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::LazyLock;

use oxigraph::model::{Graph as Triples, NamedNode, Term, Triple};
use spareval::{InternalQuad, QueryableDataset};

use super::{History, Key, Store, blocks, layout};
use crate::change::{Position, ontology};
use crate::error::{Error, Result};
use crate::graph::{Vocab, ns};

/// The properties of a change that are quads of the index.
const INDEXED: [&str; 2] = ["rename_from", "rename_to"];
/// Those that are in its record.
const RECORDED: [&str; 17] = [
    "about",
    "mentions",
    "id",
    "ref",
    "summary",
    "step",
    "position",
    "from_version",
    "to_version",
    "severity",
    "origin",
    "confidence",
    "evidence",
    "arguments",
    "note",
    "added",
    "deleted",
];

static ONTOLOGY_GRAPH: LazyLock<Triples> =
    LazyLock::new(|| ontology().graph.rdf_triples().collect());

/// A change, by the place of its history and its own, with its triples.
type Described = ((usize, Position), Rc<Vec<Triple>>);
type Found<'a> = Box<dyn Iterator<Item = Result<Triple>> + 'a>;

/// Some histories, each in a graph of its name and all of them in the default graph.
#[derive(Clone)]
pub(crate) struct Dataset<'a>(Rc<Inner<'a>>);

struct Inner<'a> {
    histories: Vec<(History<'a>, Triples)>,
    /// Of records, and of triples.
    readers: RefCell<[blocks::Reader; 2]>,
    /// A query usually asks several things of one change in a row.
    last: RefCell<Option<Described>>,
    /// Fails when the query has run out of time, so that a long scan with no match ends too.
    on_time: Box<dyn Fn() -> Result<()> + 'a>,
}

impl Store {
    /// All histories, or the one that is named.
    pub(crate) fn dataset<'a>(
        &'a self,
        name: Option<&str>,
        on_time: impl Fn() -> Result<()> + 'a,
    ) -> Result<Dataset<'a>> {
        let histories =
            name.map_or_else(|| self.histories(), |name| Ok(vec![self.history(name)?]))?;
        let histories = histories
            .into_iter()
            .map(|history| (history.clone(), history.describe().into_iter().collect()))
            .collect();
        Ok(Dataset(Rc::new(Inner {
            histories,
            readers: RefCell::default(),
            last: RefCell::default(),
            on_time: Box::new(on_time),
        })))
    }
}

/// A triple in which None stands for anything.
#[derive(Clone)]
struct Pattern {
    subject: Option<NamedNode>,
    predicate: Option<NamedNode>,
    object: Option<Term>,
}

impl Pattern {
    fn fits(&self, triple: &Triple) -> bool {
        self.predicate.as_ref().is_none_or(|predicate| *predicate == triple.predicate)
            && self.object.as_ref().is_none_or(|object| *object == triple.object)
    }

    fn find_in(&self, graph: &Triples) -> Vec<Triple> {
        let found: Vec<_> = match (&self.subject, &self.predicate) {
            (Some(subject), _) => graph.triples_for_subject(subject).collect(),
            (None, Some(predicate)) => graph.triples_for_predicate(predicate).collect(),
            (None, None) => graph.iter().collect(),
        };
        found.into_iter().map(Triple::from).filter(|triple| self.fits(triple)).collect()
    }

    /// The name of the predicate, if it is of the change ontology.
    fn property(&self) -> Option<&str> {
        self.predicate.as_ref()?.as_str().strip_prefix(ns::CHANGE)
    }
}

impl<'a> Dataset<'a> {
    /// The triples of one change that fit. `owner` is the place of its history.
    fn of_change(&self, owner: usize, place: Position, pattern: &Pattern) -> Result<Vec<Triple>> {
        (self.0.on_time)()?;
        let wants_triples =
            pattern.predicate.is_none() || matches!(pattern.property(), Some("added" | "deleted"));
        let known = self
            .0
            .last
            .borrow()
            .clone()
            .filter(|(last, _)| *last == (owner, place) && !wants_triples);
        let triples = match known {
            Some((_, triples)) => triples,
            None => {
                let (history, [records, deltas]) =
                    (&self.0.histories[owner].0, &mut *self.0.readers.borrow_mut());
                let mut change = history.read(records, place)?;
                if wants_triples {
                    history.read_triples(deltas, &mut change)?;
                }
                let triples = Rc::new(history.describe_change(&change));
                self.0.last.replace(Some(((owner, place), Rc::clone(&triples))));
                triples
            }
        };
        Ok(triples.iter().filter(|triple| pattern.fits(triple)).cloned().collect())
    }

    /// The changes that may have a triple that fits.
    fn candidates(history: &History<'_>, pattern: &Pattern) -> Result<Vec<Position>> {
        let is_type = pattern
            .predicate
            .as_ref()
            .is_some_and(|predicate| predicate.as_str() == Vocab::Type.iri());
        match (&pattern.subject, pattern.property(), pattern.object.as_ref()) {
            (Some(subject), ..) => history.place_of(subject).map(Vec::from_iter),
            (None, Some("id"), Some(Term::Literal(id))) => {
                history.place_of(&layout::change(history.name(), id.value())).map(Vec::from_iter)
            }
            (None, Some("about"), Some(Term::NamedNode(resource))) => {
                history.places_with(Key::About, resource.as_str())
            }
            (None, Some("mentions"), Some(Term::NamedNode(resource))) => {
                history.places_with(Key::Mentions, resource.as_str())
            }
            (None, property, object)
                if (is_type && object.is_some())
                    || property.is_some_and(|name| INDEXED.contains(&name)) =>
            {
                let mut places = std::collections::BTreeSet::new();
                for quad in layout::find(
                    &history.store.index,
                    None,
                    pattern.predicate.as_ref(),
                    object.map(Term::as_ref),
                ) {
                    places.extend(history.place_of(&layout::node(layout::subject_iri(&quad?)))?);
                }
                Ok(places.into_iter().collect())
            }
            (None, property, _)
                if pattern.predicate.is_some()
                    && !is_type
                    && !property.is_some_and(|name| RECORDED.contains(&name)) =>
            {
                Ok(Vec::new())
            }
            (None, property, object) => {
                let may_fit = |&place: &usize| match (property, object) {
                    (Some("to_version"), Some(Term::Literal(label))) => {
                        history.label(place) == label.value()
                    }
                    (Some("from_version"), Some(Term::Literal(label))) => {
                        history.label(place - 1) == label.value()
                    }
                    (Some("step"), Some(Term::NamedNode(step))) => history.step_iri(place) == *step,
                    _ => true,
                };
                Ok((1..history.stored().len())
                    .filter(may_fit)
                    .flat_map(|version| history.stored()[version].positions())
                    .collect())
            }
        }
    }

    fn in_history(&self, owner: usize, pattern: Pattern) -> Found<'a> {
        let (dataset, (history, described)) = (self.clone(), &self.0.histories[owner]);
        let stated = pattern.find_in(described).into_iter().map(Ok);
        let places = match Self::candidates(history, &pattern) {
            Ok(places) => places,
            Err(error) => return Box::new([Err(error)].into_iter()),
        };
        Box::new(stated.chain(places.into_iter().flat_map(move |place| {
            match dataset.of_change(owner, place, &pattern) {
                Ok(triples) => triples.into_iter().map(Ok).collect(),
                Err(error) => vec![Err(error)],
            }
        })))
    }
}

impl<'a> QueryableDataset<'a> for Dataset<'a> {
    type InternalTerm = Term;
    type Error = Error;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
        graph_name: Option<Option<&Term>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Term>>> + use<'a> {
        // Only an IRI can be a subject or a predicate here.
        let named = |term: Option<&Term>| {
            term.map(|term| NamedNode::try_from(term.clone())).transpose().ok()
        };
        let pattern = named(subject).zip(named(predicate)).map(|(subject, predicate)| Pattern {
            subject,
            predicate,
            object: object.cloned(),
        });
        let mut graphs: Vec<(Option<Term>, Found<'a>)> = Vec::new();
        if let Some(pattern) = pattern {
            let stated =
                || -> Found<'a> { Box::new(pattern.find_in(&ONTOLOGY_GRAPH).into_iter().map(Ok)) };
            graphs.extend((graph_name == Some(None)).then(|| (None, stated())));
            for (place, (history, _)) in self.0.histories.iter().enumerate() {
                let name = Term::from(layout::history(history.name()));
                match graph_name {
                    Some(None) => graphs.push((None, self.in_history(place, pattern.clone()))),
                    Some(Some(other)) if *other != name => {}
                    _ => graphs.push((
                        Some(name),
                        Box::new(stated().chain(self.in_history(place, pattern.clone()))),
                    )),
                }
            }
        }
        graphs.into_iter().flat_map(|(graph_name, triples)| {
            triples.map(move |triple| {
                let Triple { subject, predicate, object } = triple?;
                Ok(InternalQuad {
                    subject: subject.into(),
                    predicate: predicate.into(),
                    object,
                    graph_name: graph_name.clone(),
                })
            })
        })
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Term>> + use<'a> {
        self.0
            .histories
            .iter()
            .map(|(history, _)| Ok(layout::history(history.name()).into()))
            .collect::<Vec<_>>()
            .into_iter()
    }

    fn internalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }

    fn externalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }
}
