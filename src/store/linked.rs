//! Histories, versions and changes as RDF, in the terms of the change ontology and PROV-O.

use std::io::Write;

use oxigraph::model::{Literal, NamedNode, Term, Triple};

use super::layout::{self, node, word};
use super::step::{resources, type_of};
use super::{History, storage};
use crate::change::{Change, ontology};
use crate::error::Result;
use crate::graph::{Prefixes, Vocab, iri, ns};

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
        self.add(word(property), texts.into_iter().map(|one| text(one.as_ref())))
    }
}

impl History<'_> {
    fn part_iri(&self, kind: &str, name: &str) -> NamedNode {
        node(format!("{}/{kind}/{}", layout::history(self.name()).as_str(), iri::encode(name)))
    }

    pub(super) fn step_iri(&self, place: usize) -> NamedNode {
        self.part_iri("steps", self.label(place))
    }

    /// A change, with its triples if it has them.
    pub(crate) fn describe_change(&self, change: &Change) -> Vec<Triple> {
        let [about, mentions] = resources(change);
        let joined = |lines: &Option<Vec<String>>| {
            lines.as_ref().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n") + "\n")
        };
        let mut description = Description::of(
            layout::change(self.name(), &change.id),
            [type_of(&self.stored()[change.place.version], change)],
        );
        description
            .texts("id", [&change.id])
            .texts("ref", &change.reference)
            .texts("summary", [&change.summary])
            .add(word("step"), [self.step_iri(change.place.version)])
            .add(word("position"), [oxigraph::model::Literal::from(change.place.index as i64)])
            .texts("from_version", [&change.from])
            .texts("to_version", [&change.to])
            .add(word("about"), about.into_iter().map(node))
            .add(word("mentions"), mentions.into_iter().map(node))
            .add(word("rename_from"), change.sources.iter().map(node))
            .add(word("rename_to"), change.targets.iter().map(node))
            .add(word("severity"), [word(change.severity.name())])
            .add(word("origin"), [word(change.origin.name())])
            .add(
                word("confidence"),
                change.confidence.map(|sure| {
                    Literal::new_typed_literal(
                        sure.to_string(),
                        node([ns::XSD, "decimal"].concat()),
                    )
                }),
            )
            .texts("evidence", &change.evidence)
            .texts("arguments", serde_json::to_string(&change.arguments))
            .texts("note", change.notes.iter().map(|note| &note.text))
            .texts("added", joined(&change.added))
            .texts("deleted", joined(&change.deleted));
        description.triples.dedup();
        description.triples
    }

    /// A version, with the step that led to it and its author.
    pub(crate) fn describe_version(&self, place: usize) -> Vec<Triple> {
        let version = &self.stored()[place].version;
        let iri = |place: usize| self.part_iri("versions", self.label(place));
        let label = node(Vocab::Label.iri());
        let author = version.author.as_ref().map(|name| (self.part_iri("authors", name), name));
        let instant = version.date.as_deref().map(super::instant);
        let mut entity = Description::of(iri(place), [word("Version"), prov("Entity")]);
        entity
            .add(label.clone(), [text(&version.label)])
            .add(word("history"), [layout::history(self.name())])
            .add(word("position"), [oxigraph::model::Literal::from(place as i64)])
            .texts("date", &version.date)
            .texts("commit", &version.commit)
            .texts("content_hash", &version.hash)
            .add(node(Vocab::Comment.iri()), version.comment.as_deref().map(text))
            .add(
                prov("generatedAtTime"),
                instant.map(|instant| {
                    Literal::new_typed_literal(instant, node([ns::XSD, "dateTime"].concat()))
                }),
            )
            .add(prov("wasAttributedTo"), author.clone().map(|(iri, _)| iri))
            .add(prov("wasRevisionOf"), place.checked_sub(1).map(iri));
        if let Some(before) = place.checked_sub(1) {
            let mut step = Description::of(self.step_iri(place), [word("Step"), prov("Activity")]);
            step.add(prov("used"), [iri(before)])
                .add(prov("generated"), [iri(place)])
                .add(prov("wasAssociatedWith"), author.clone().map(|(iri, _)| iri));
            entity.triples.append(&mut step.triples);
        }
        if let Some((iri, name)) = author {
            entity.triples.append(
                &mut Description::of(iri, [word("Author"), prov("Agent")])
                    .add(label, [text(name)])
                    .triples,
            );
        }
        entity.triples
    }

    /// The history and all its versions.
    pub(super) fn describe(&self) -> Vec<Triple> {
        let mut history = Description::of(layout::history(self.name()), [word("History")]);
        history.add(node(Vocab::Label.iri()), [text(self.name())]);
        let mut seen = foldhash::HashSet::default();
        history.triples.extend(
            (0..self.stored().len())
                .flat_map(|place| self.describe_version(place))
                .filter(|triple| seen.insert(triple.clone())),
        );
        history.triples
    }

    /// Writes the whole history as N-Quads in a graph named after it: the change ontology, the
    /// versions, and every change with its triples.
    pub fn write_nquads(&self, mut out: impl Write) -> Result<()> {
        let graph = layout::history(self.name());
        let mut write = |triples: &[Triple]| {
            triples
                .iter()
                .try_for_each(|triple| writeln!(out, "{triple} {graph} ."))
                .map_err(storage)
        };
        write(&Vec::from_iter(ontology().graph.rdf_triples()))?;
        write(&self.describe())?;
        for stored in self.stored() {
            for places in Vec::from_iter(stored.positions()).chunks(4096) {
                let mut changes = self.changes_at(places)?;
                self.add_triples(&mut changes)?;
                changes.iter().try_for_each(|change| write(&self.describe_change(change)))?;
            }
        }
        Ok(())
    }
}
