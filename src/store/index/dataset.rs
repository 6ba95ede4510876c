//! The histories as a dataset for SPARQL, which sees exactly what the N-Quads export has.
//!
//! The properties that changes are looked up by come from the index. Long text, such as summaries
//! and triples, is read from a change's record when a query asks for it.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use oxigraph::model::{Graph as Triples, NamedNode, Term, Triple};
use oxigraph::store::StorageError;
use spareval::{InternalQuad, QueryableDataset};

use super::Index;
use super::database::{Database, subject_iri};
use super::triples::{CHANGE_PROPERTIES, is_complete};
use crate::change::{Place, Position, ontology};
use crate::error::{Error, Result};
use crate::graph::{Vocab, ns};
use crate::store::record::{HistoryReader, Record, blocks};
use crate::store::views::{ChangeView, RdfView, iris};

static ONTOLOGY_GRAPH: LazyLock<Triples> =
    LazyLock::new(|| ontology().graph.rdf_triples().collect());

/// The properties of a change that are read from its record.
const RECORDED: [&str; 18] = [
    "id",
    "summary",
    "position",
    "from_version",
    "to_version",
    "confidence",
    "evidence",
    "arguments",
    "note",
    "author",
    "made_in",
    "made_on",
    "message",
    "released_in",
    "link",
    "reason",
    "added",
    "deleted",
];

type Found<'a> = Box<dyn Iterator<Item = Result<Triple>> + 'a>;

/// Some histories, each in a graph of its name and all of them in the default graph.
#[derive(Clone)]
pub(crate) struct Dataset<'a>(Rc<Inner<'a>>);

struct Inner<'a> {
    members: Vec<Rc<Member<'a>>>,
    database: Arc<Database>,
    /// Fails when the query has run out of time, so that a long scan with no match ends too.
    on_time: Box<dyn Fn() -> Result<()> + 'a>,
}

/// One history of a dataset.
struct Member<'a> {
    history: HistoryReader<'a>,
    /// The triples of the history itself, its versions and its steps.
    description: Triples,
    cursors: RefCell<Cursors>,
}

#[derive(Default)]
struct Cursors {
    changes: blocks::Cursor,
    deltas: blocks::Cursor,
    /// The change that was read last, since a query usually asks several things of one in a row.
    last: Option<(Position, Vec<Triple>)>,
}

impl Index {
    pub(in crate::store) fn dataset<'a>(
        &self,
        record: &Record,
        histories: Vec<HistoryReader<'a>>,
        on_time: impl Fn() -> Result<()> + 'a,
    ) -> Result<Dataset<'a>> {
        let database = self.covering(record, &histories)?;
        let member = |history: HistoryReader<'a>| {
            let description = RdfView(&history).describe().into_iter().collect();
            Rc::new(Member { history, description, cursors: RefCell::default() })
        };
        let members = histories.into_iter().map(member).collect();
        Ok(Dataset(Rc::new(Inner { members, database, on_time: Box::new(on_time) })))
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
    /// None if nothing can fit, since only an IRI is ever a subject or a predicate here.
    fn new(
        subject: Option<&Term>,
        predicate: Option<&Term>,
        object: Option<&Term>,
    ) -> Option<Self> {
        let iri = |term: Option<&Term>| term.cloned().map(NamedNode::try_from).transpose().ok();
        Some(Self { subject: iri(subject)?, predicate: iri(predicate)?, object: object.cloned() })
    }

    /// Whether a triple with the right subject fits.
    fn fits(&self, triple: &Triple) -> bool {
        self.predicate.as_ref().is_none_or(|predicate| *predicate == triple.predicate)
            && self.object.as_ref().is_none_or(|object| *object == triple.object)
    }

    fn find_in<'a>(&self, graph: &Triples) -> Found<'a> {
        let found: Vec<_> = match (&self.subject, &self.predicate) {
            (Some(subject), _) => graph.triples_for_subject(subject).collect(),
            (None, Some(predicate)) => graph.triples_for_predicate(predicate).collect(),
            (None, None) => graph.iter().collect(),
        };
        let fitting = found.into_iter().map(Triple::from).filter(|triple| self.fits(triple));
        Box::new(Vec::from_iter(fitting).into_iter().map(Ok))
    }

    /// The name of the predicate, if it is of the change ontology.
    fn property(&self) -> Option<&str> {
        self.predicate.as_ref()?.as_str().strip_prefix(ns::CHANGE)
    }

    fn is_indexed(&self) -> bool {
        self.predicate.as_ref().is_some_and(|predicate| predicate.as_str() == Vocab::Type.iri())
            || self.property().is_some_and(|name| CHANGE_PROPERTIES.contains(&name))
    }

    fn may_be_recorded(&self) -> bool {
        self.predicate.is_none() || self.property().is_some_and(|name| RECORDED.contains(&name))
    }
}

impl Member<'_> {
    /// The changes that may have a triple that fits.
    fn candidates(&self, pattern: &Pattern) -> Result<Vec<Position>> {
        let history = &self.history;
        let text = match &pattern.object {
            Some(Term::Literal(literal)) => Some(literal.value()),
            _ => None,
        };
        if let Some(subject) = &pattern.subject {
            return ChangeView(history).positions_of(subject.as_str());
        }
        if let (Some("id"), Some(id)) = (pattern.property(), text) {
            return ChangeView(history).positions_of(iris::change(history.name(), id).as_str());
        }
        let may_fit = |&place: &Place| match (pattern.property(), text) {
            (Some("to_version"), Some(label)) => history.label(place) == label,
            (Some("from_version"), Some(label)) => history.label(place - 1) == label,
            _ => true,
        };
        let steps = Place::all(history.stored().len()).skip(1).filter(may_fit);
        Ok(steps.flat_map(|place| history.stored()[place].positions()).collect())
    }

    /// The triples of one change that fit.
    fn read(&self, position: Position, pattern: &Pattern) -> Result<Vec<Triple>> {
        let cursors = &mut *self.cursors.borrow_mut();
        let wants_delta =
            pattern.predicate.is_none() || matches!(pattern.property(), Some("added" | "deleted"));
        if wants_delta || cursors.last.as_ref().is_none_or(|(last, _)| *last != position) {
            let mut change = ChangeView(&self.history).read(&mut cursors.changes, position)?;
            if wants_delta {
                ChangeView(&self.history).read_triples(&mut cursors.deltas, &mut change)?;
            }
            cursors.last = Some((position, RdfView(&self.history).describe_change(&change)));
        }
        let triples = cursors.last.iter().flat_map(|(_, triples)| triples);
        Ok(triples.filter(|triple| pattern.fits(triple)).cloned().collect())
    }
}

fn flatten<'a>(result: Result<impl IntoIterator<Item = Triple> + 'a>) -> Found<'a> {
    match result {
        Ok(triples) => Box::new(triples.into_iter().map(Ok)),
        Err(error) => Box::new(std::iter::once(Err(error))),
    }
}

impl<'a> Dataset<'a> {
    /// The index, if it holds just these histories. A query that uses only predicates for which
    /// [`Self::is_in_index`] then has the same answer there.
    pub(crate) fn as_oxigraph(&self) -> Option<&oxigraph::store::Store> {
        let names: Vec<&str> = self.0.members.iter().map(|member| member.history.name()).collect();
        self.0.database.holds_only(&names).then_some(&self.0.database.oxigraph)
    }

    pub(crate) fn is_in_index(predicate: &str) -> bool {
        is_complete(predicate)
    }

    /// Tells the store that its index failed a query, which `Store::steadily` then repeats.
    pub(crate) fn report(&self, error: &StorageError) -> Error {
        self.0.database.report(error)
    }

    pub(crate) fn change_count(&self) -> usize {
        self.0.members.iter().map(|member| member.history.change_count()).sum()
    }

    /// The triples of the change ontology and of some histories that fit.
    fn find(&self, members: &[Rc<Member<'a>>], pattern: &Pattern) -> Found<'a> {
        let mut parts = vec![pattern.find_in(&ONTOLOGY_GRAPH)];
        for member in members {
            parts.push(pattern.find_in(&member.description));
            if pattern.may_be_recorded() {
                parts.push(self.in_records(Rc::clone(member), pattern.clone()));
            }
        }
        if pattern.is_indexed() {
            parts.push(self.in_index(members.to_vec(), pattern));
        }
        Box::new(parts.into_iter().flatten())
    }

    fn in_records(&self, member: Rc<Member<'a>>, pattern: Pattern) -> Found<'a> {
        let dataset = self.clone();
        let positions = match member.candidates(&pattern) {
            Ok(positions) => positions,
            Err(error) => return Box::new(std::iter::once(Err(error))),
        };
        Box::new(positions.into_iter().flat_map(move |position| {
            flatten((dataset.0.on_time)().and_then(|()| member.read(position, &pattern)))
        }))
    }

    fn in_index(&self, members: Vec<Rc<Member<'a>>>, pattern: &Pattern) -> Found<'a> {
        let dataset = self.clone();
        // The index has other histories too, and versions that were added since the query began.
        let keep_if_ours = move |triple: Result<Triple>| -> Result<Option<Triple>> {
            let triple = triple?;
            for member in &members {
                if !ChangeView(&member.history).positions_of(subject_iri(&triple))?.is_empty() {
                    return Ok(Some(triple));
                }
            }
            (dataset.0.on_time)().map(|()| None)
        };
        let found = self.0.database.find(
            pattern.subject.as_ref(),
            pattern.predicate.as_ref().map(NamedNode::as_ref),
            pattern.object.as_ref().map(Term::as_ref),
        );
        Box::new(found.filter_map(move |triple| keep_if_ours(triple).transpose()))
    }

    fn graph_name(member: &Member<'_>) -> Term {
        iris::history(member.history.name()).into()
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
        let mut graphs: Vec<(Option<Term>, Found<'a>)> = Vec::new();
        match (Pattern::new(subject, predicate, object), graph_name) {
            (None, _) => {}
            (Some(pattern), Some(None)) => {
                graphs.push((None, self.find(&self.0.members, &pattern)))
            }
            (Some(pattern), wanted) => {
                for member in &self.0.members {
                    let name = Self::graph_name(member);
                    if wanted.flatten().is_none_or(|wanted| *wanted == name) {
                        graphs
                            .push((Some(name), self.find(std::slice::from_ref(member), &pattern)));
                    }
                }
            }
        }
        graphs.into_iter().flat_map(|(graph_name, triples)| {
            triples.map(move |triple| {
                let Triple { subject, predicate, object } = triple?;
                let (subject, predicate) = (subject.into(), predicate.into());
                Ok(InternalQuad { subject, predicate, object, graph_name: graph_name.clone() })
            })
        })
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Term>> + use<'a> {
        Vec::from_iter(self.0.members.iter().map(|member| Ok(Self::graph_name(member)))).into_iter()
    }

    fn internalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }

    fn externalize_term(&self, term: Term) -> Result<Term> {
        Ok(term)
    }
}
