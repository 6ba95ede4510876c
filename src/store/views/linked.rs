//! Histories, versions and changes as RDF, in the terms of the change ontology and PROV-O.

use std::io::Write;

use oxigraph::model::{Literal, NamedNode, Term, Triple};

use super::changes::ChangeView;
use super::iris::{self, node, ot};
use crate::change::{Change, Place, ontology};
use crate::error::Result;
use crate::graph::{Prefixes, Vocab, iri, ns};
use crate::store::record::step::{about, distinct};
use crate::store::record::{HistoryReader, instant, storage};

/// The prefixes that make this RDF short.
pub(crate) fn prefixes() -> Prefixes {
    [("ot", ns::CHANGE), ("prov", ns::PROV)]
        .map(|(prefix, namespace)| (prefix.to_owned(), namespace.to_owned()))
        .into()
}

fn prov(name: &str) -> NamedNode {
    node([ns::PROV, name].concat())
}

fn text(text: &str) -> Term {
    Literal::new_simple_literal(text).into()
}

/// The triples of one subject.
struct Description {
    subject: NamedNode,
    triples: Vec<Triple>,
}

impl Description {
    fn of(subject: NamedNode, classes: impl IntoIterator<Item = NamedNode>) -> Self {
        let mut description = Self { subject, triples: Vec::new() };
        description.add(node(Vocab::Type.iri()), classes);
        description
    }

    fn add<T: Into<Term>>(
        &mut self,
        predicate: NamedNode,
        objects: impl IntoIterator<Item = T>,
    ) -> &mut Self {
        self.triples.extend(
            objects
                .into_iter()
                .map(|object| Triple::new(self.subject.clone(), predicate.clone(), object)),
        );
        self
    }

    fn texts(
        &mut self,
        property: &str,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> &mut Self {
        self.add(ot(property), texts.into_iter().map(|one| text(one.as_ref())))
    }

    /// Says who made a change, and in which commit and release.
    fn credit(&mut self, change: &Change) -> &mut Self {
        if change.commit.is_none() {
            return self.texts("author", &change.author);
        }
        self.texts("author", &change.authors)
            .texts("made_in", &change.commit)
            .texts("made_on", &change.date)
            .texts("message", &change.comment)
            .texts("released_in", &change.release)
            .add(ot("link"), change.links.iter().flat_map(|link| &link.url).map(node))
    }

    /// Links a change to its resources, its severity and its origin.
    fn link(&mut self, change: &Change) -> &mut Self {
        self.add(ot("about"), about(change).into_iter().map(node))
            .add(ot("mentions"), mentions(change).into_iter().map(node))
            .add(ot("rename_from"), change.sources.iter().map(node))
            .add(ot("rename_to"), change.targets.iter().map(node))
            .add(ot("severity"), [ot(change.severity.name())])
            .add(ot("origin"), [ot(change.origin.name())])
    }
}

/// The other resources in a change's arguments. The vocabularies of RDF, OWL and OBO are left out,
/// since they are in so many changes that an index of them would be large and useless.
pub(crate) fn mentions(change: &Change) -> Vec<&str> {
    let about = about(change);
    let is_vocabulary = |iri: &str| {
        (iri::is_reserved(iri) && !iri.starts_with(ns::XSD))
            || iri.starts_with(ns::OBO_IN_OWL)
            || iri == Vocab::OboDefinition.iri()
    };
    let is_other = |iri: &&str| about.binary_search(iri).is_err() && !is_vocabulary(iri);
    distinct(change.arguments.mentions().filter(is_other))
}

fn typed(text: String, datatype: &str) -> Literal {
    Literal::new_typed_literal(text, node([ns::XSD, datatype].concat()))
}

/// One history as RDF.
#[derive(Clone, Copy)]
pub(crate) struct RdfView<'r>(pub(in crate::store) &'r HistoryReader<'r>);

impl RdfView<'_> {
    /// A change with its type alone.
    fn start_description(self, change: &Change) -> Description {
        let foreign = self.0.stored()[change.place.version].type_iris.get(&change.type_name);
        let class = foreign.map_or_else(|| ot(&change.type_name), node);
        Description::of(iris::change(self.0.name(), &change.id), [class])
    }

    /// What the index holds of a change: its type, and its `CHANGE_PROPERTIES`.
    pub(in crate::store) fn describe_instance(self, change: &Change) -> Vec<Triple> {
        let mut description = self.start_description(change);
        description
            .texts("ref", &change.reference)
            .add(ot("step"), [iris::step(self.0.name(), &change.to)])
            .link(change);
        description.triples.dedup();
        description.triples
    }

    /// All of a change, with its triples if it has them.
    pub(crate) fn describe_change(self, change: &Change) -> Vec<Triple> {
        let joined = |lines: &Option<Vec<String>>| {
            lines.as_ref().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n") + "\n")
        };
        let mut description = self.start_description(change);
        description
            .texts("id", [&change.id])
            .texts("ref", &change.reference)
            .texts("summary", [&change.summary])
            .add(ot("step"), [iris::step(self.0.name(), &change.to)])
            .add(ot("position"), [Literal::from(change.place.index as i64)])
            .texts("from_version", [&change.from])
            .texts("to_version", [&change.to])
            .link(change)
            .add(ot("confidence"), change.confidence.map(|sure| typed(sure.to_string(), "decimal")))
            .texts("evidence", &change.evidence)
            .texts("arguments", serde_json::to_string(&change.arguments))
            .texts("note", change.notes.iter().map(|note| &note.text))
            .texts("reason", change.reasons.iter().map(|reason| &reason.text))
            .credit(change)
            .texts("added", joined(&change.added))
            .texts("deleted", joined(&change.deleted));
        description.triples.dedup();
        description.triples
    }

    /// A version, with the step that led to it and its author.
    pub(crate) fn describe_version(self, place: Place) -> Vec<Triple> {
        let version = &self.0.stored()[place].version;
        let own = iris::version(self.0.name(), &version.label);
        let previous =
            place.previous().map(|before| iris::version(self.0.name(), self.0.label(before)));
        let author = version.author.as_ref().map(|name| iris::author(self.0.name(), name));
        let time = version.date.as_deref().map(|date| typed(instant(date), "dateTime"));
        let label = node(Vocab::Label.iri());

        let mut entity = Description::of(own.clone(), [ot("Version"), prov("Entity")]);
        entity
            .add(label.clone(), [text(&version.label)])
            .add(ot("history"), [iris::history(self.0.name())])
            .add(ot("position"), [Literal::from(place.index() as i64)])
            .texts("date", &version.date)
            .texts("commit", &version.commit)
            .texts("content_hash", &version.hash)
            .add(node(Vocab::Comment.iri()), version.comment.as_deref().map(text))
            .add(prov("generatedAtTime"), time)
            .add(prov("wasAttributedTo"), author.clone())
            .add(prov("wasRevisionOf"), previous.clone());
        let mut triples = entity.triples;
        if let Some(previous) = previous {
            let iri = iris::step(self.0.name(), &version.label);
            let mut step = Description::of(iri, [ot("Step"), prov("Activity")]);
            step.add(prov("used"), [previous])
                .add(prov("generated"), [own])
                .add(prov("wasAssociatedWith"), author.clone());
            triples.extend(step.triples);
        }
        if let Some(author) = author {
            let mut agent = Description::of(author, [ot("Author"), prov("Agent")]);
            agent.add(label, version.author.as_deref().map(text));
            triples.extend(agent.triples);
        }
        triples
    }

    /// The history and all its versions. Nothing is said of one with no versions.
    pub(in crate::store) fn describe(self) -> Vec<Triple> {
        if self.0.stored().is_empty() {
            return Vec::new();
        }
        let mut history = Description::of(iris::history(self.0.name()), [ot("History")]);
        history.add(node(Vocab::Label.iri()), [text(self.0.name())]);
        // Several versions may describe one author.
        let mut seen = foldhash::HashSet::default();
        let versions =
            Place::all(self.0.stored().len()).flat_map(|place| self.describe_version(place));
        history.triples.extend(versions.filter(|triple| seen.insert(triple.clone())));
        history.triples
    }

    /// Writes the whole history as N-Quads in a graph named after it: the change ontology, the
    /// versions, and every change with its triples.
    pub(crate) fn write_nquads(self, mut out: impl Write) -> Result<()> {
        let graph = iris::history(self.0.name());
        let mut write = |triples: &[Triple]| {
            triples
                .iter()
                .try_for_each(|triple| writeln!(out, "{triple} {graph} ."))
                .map_err(storage)
        };
        write(&Vec::from_iter(ontology().graph.rdf_triples()))?;
        write(&self.describe())?;
        for stored in self.0.stored() {
            for places in Vec::from_iter(stored.positions()).chunks(4096) {
                let mut changes = ChangeView(self.0).at(places)?;
                ChangeView(self.0).add_triples(&mut changes)?;
                changes.iter().try_for_each(|change| write(&self.describe_change(change)))?;
            }
        }
        Ok(())
    }
}
