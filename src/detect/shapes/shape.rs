//! SHACL shapes, read from a version.

use crate::detect::step::Step;
use crate::graph::{Graph, Id, Side, Terms, Vocab, mix};
use crate::model::{Expr, shacl_name};

/// The parameters that validation ignores.
const NOTES: [&str; 9] = [
    "name",
    "description",
    "message",
    "order",
    "group",
    "defaultValue",
    "declare",
    "prefixes",
    "labelTemplate",
];
/// The parameters that only say something together with another.
const COMPANIONS: [&str; 5] =
    ["path", "flags", "ignoredProperties", "qualifiedValueShape", "qualifiedValueShapesDisjoint"];
/// A longer list is cut short, which also ends one that leads back to itself.
const MAX_ITEMS: usize = 100_000;

/// Whether a predicate bears on what a shape accepts.
pub(super) fn is_validating(terms: &Terms, predicate: Id) -> bool {
    shacl_name(terms, predicate).is_some_and(|name| !NOTES.contains(&name))
}

/// A node of one version that is used as a shape.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub(super) step: &'a Step<'a>,
    pub(super) side: Side,
    pub(super) id: Id,
}

/// One parameter of a shape with one of its values, such as `sh:maxCount 1`.
#[derive(Clone, Copy)]
pub(super) struct Constraint<'a> {
    pub(super) shape: Shape<'a>,
    pub(super) name: &'a str,
    pub(super) predicate: Id,
    pub(super) value: Id,
}

impl<'a> Shape<'a> {
    pub(super) fn graph(self) -> &'a Graph {
        &self.step.version(self.side).graph
    }

    /// Another shape of the same version.
    pub(super) fn at(self, id: Id) -> Self {
        Self { id, ..self }
    }

    /// Its name in the new version, if it has one.
    pub(super) fn name(self) -> Option<Id> {
        self.step.terms.is_iri(self.id).then(|| self.step.new_name(self.id, self.side))
    }

    fn parameters(self) -> impl Iterator<Item = Constraint<'a>> {
        self.graph().about(self.id).iter().filter_map(move |&[_, predicate, value]| {
            let name = shacl_name(self.step.terms, predicate)?;
            Some(Constraint { shape: self, name, predicate, value })
        })
    }

    pub(super) fn all(self, name: &'a str) -> impl Iterator<Item = Constraint<'a>> {
        self.parameters().filter(move |parameter| parameter.name == name)
    }

    pub(super) fn get(self, name: &'a str) -> Option<Constraint<'a>> {
        self.all(name).next()
    }

    pub(super) fn is_set(self, flag: &'a str) -> bool {
        self.all(flag).any(Constraint::is_true)
    }

    /// What it asks of data, and whom it asks it of. A shape that is switched off asks nothing.
    pub(super) fn constraints(self) -> Vec<Constraint<'a>> {
        let asks = |each: &Constraint<'_>| match each.name {
            "deactivated" | "severity" => false,
            "closed" | "uniqueLang" => each.is_true(),
            "minCount" | "qualifiedMinCount" => each.text().parse() != Ok(0u64),
            name => !NOTES.contains(&name) && !COMPANIONS.contains(&name),
        };
        let is_active = !self.is_set("deactivated");
        self.parameters().filter(|each| is_active && asks(each)).collect()
    }

    pub(super) fn properties(self) -> impl Iterator<Item = Self> {
        self.all("property").map(Constraint::inner)
    }

    pub(super) fn targets(self) -> impl Iterator<Item = Constraint<'a>> {
        self.parameters().filter(|parameter| parameter.is_target())
    }

    /// A shape that is a class applies to the instances of that class.
    pub(super) fn is_class(self) -> bool {
        let is = |class: Vocab| self.graph().says(self.id, Vocab::Type, class);
        is(Vocab::Class) || is(Vocab::RdfsClass)
    }

    /// Whether it validates data without another shape referring to it.
    pub(super) fn has_targets(self) -> bool {
        self.is_class() || self.targets().next().is_some()
    }

    /// A key that is the same in both versions for the same path.
    pub(super) fn path_key(self) -> Option<u64> {
        self.get("path").map(Constraint::value_key)
    }

    /// The keys of the paths that it allows if it is closed.
    pub(super) fn allowed_paths(self) -> Vec<u64> {
        self.properties().filter_map(Self::path_key).chain(self.ignored_paths()).collect()
    }

    pub(super) fn ignored_paths(self) -> impl Iterator<Item = u64> {
        let ignored = self.all("ignoredProperties").flat_map(Constraint::items);
        ignored.map(Constraint::value_key)
    }

    /// How grave it is to break it. Less is milder.
    pub(super) fn severity(self) -> usize {
        let name = self.get("severity").and_then(|each| shacl_name(self.step.terms, each.value));
        ["Info", "Warning"].iter().position(|&mild| Some(mild) == name).unwrap_or(2)
    }

    /// Each predicate that validation ignores, with a key of it and its value.
    pub(super) fn notes(self) -> impl Iterator<Item = (Id, u64)> {
        let terms = self.step.terms;
        let is_note = move |predicate: Id| {
            !is_validating(terms, predicate) && terms.vocab(predicate) != Some(Vocab::Type)
        };
        let notes = self.graph().about(self.id).iter().filter(move |triple| is_note(triple[1]));
        notes.map(move |&[_, predicate, value]| {
            let note = Constraint { shape: self, name: "", predicate, value };
            (self.step.new_name(predicate, self.side), note.key())
        })
    }
}

impl<'a> Constraint<'a> {
    pub(super) fn terms(self) -> &'a Terms {
        self.shape.step.terms
    }

    /// The value, taken as a shape.
    pub(super) fn inner(self) -> Shape<'a> {
        self.shape.at(self.value)
    }

    pub(super) fn expr(self) -> Expr {
        Expr::of(self.shape.graph(), self.value)
    }

    /// The text of a literal value, or the IRI of any other.
    pub(super) fn text(self) -> String {
        let literal = self.terms().literal(self.value);
        literal.map_or(self.terms().iri(self.value).to_owned(), |each| each.text.into())
    }

    fn is_true(self) -> bool {
        matches!(&*self.text(), "true" | "1")
    }

    pub(super) fn is_target(self) -> bool {
        self.name.starts_with("target")
    }

    /// The same parameter with each item of its list in turn.
    pub(super) fn items(self) -> impl Iterator<Item = Self> {
        let graph = self.shape.graph();
        let rest = |cell: &Id| graph.values(*cell, Vocab::Rest).next();
        let cells = std::iter::successors(Some(self.value), rest).take(MAX_ITEMS.min(graph.len()));
        let items = cells.flat_map(|cell| graph.values(cell, Vocab::First));
        items.map(move |value| Self { value, ..self })
    }

    fn value_key(self) -> u64 {
        let Shape { step, side, .. } = self.shape;
        self.expr().key(step.terms, &|id| step.new_name(id, side))
    }

    /// A key that is the same in both versions for the same parameter and value.
    pub(super) fn key(self) -> u64 {
        let Shape { step, side, .. } = self.shape;
        let own = self.expr().key_under(self.predicate, step.terms, &|id| step.new_name(id, side));
        let flags = self.shape.get("flags").filter(|_| self.name == "pattern");
        mix(own, flags.map_or(0, Self::value_key))
    }
}
