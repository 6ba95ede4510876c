//! What a rule looks at, and what it gives back.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::bump::Numbering;
use super::glossary::Glossary;
use super::inference::{self, Fact, Fault};
use super::preset::Preset;
use super::references::{self, Link, References};
use crate::change::wording::Style;
use crate::change::{Change, Effect, Inferences};
use crate::detect::Diff;
use crate::error::Result;
use crate::graph::{Id, Side, Vocab};
use crate::model::{Model, lexicon};
use crate::prose;

/// Looks up whether an IRI was given up before the step.
pub(crate) type Past<'a> = &'a dyn Fn(&str) -> Result<Option<GivenUp>>;

/// How an IRI last went out of use.
pub(crate) struct GivenUp {
    /// The label of the first version that lacked it.
    pub(crate) version: String,
    /// The change that ended its use, if that is known.
    pub(crate) change: Option<Change>,
}

impl GivenUp {
    /// "given up in 2.0.0 (Deleted class Drum)".
    pub(super) fn phrase(&self) -> String {
        match &self.change {
            Some(change) => format!("given up in {} ({})", self.version, change.summary),
            None => format!("given up in {}", self.version),
        }
    }
}

/// A change that introduces an IRI which was given up earlier.
pub(super) struct Comeback<'a> {
    pub(super) change: &'a Change,
    pub(super) iri: &'a str,
    pub(super) given_up: GivenUp,
}

impl Comeback<'_> {
    /// Whether a rename gave the IRI up, and another rename now brings it back.
    pub(super) fn undoes_a_rename(&self) -> bool {
        let is_rename = |change: &Change| change.effect == Some(Effect::Renames);
        is_rename(self.change) && self.given_up.change.as_ref().is_some_and(is_rename)
    }
}

/// The most changes of some kind that the policy allows.
pub(super) struct Limit<'a> {
    /// `total`, or the name of a severity, a family or a type.
    pub(super) kind: &'a str,
    pub(super) most: usize,
}

/// One thing that a rule has found wrong.
pub(super) struct Finding {
    pub(super) subject: Subject,
    pub(super) message: String,
    pub(super) remedy: String,
}

/// What a finding is about.
pub(super) enum Subject {
    /// One change, and the resource that it harms.
    Change { id: String, resource: String },
    /// A term of the new version, whichever changes led to its fault.
    Term(String),
    /// The new version as a whole.
    Release { ontology: Option<String> },
}

impl Subject {
    pub(super) fn change(change: &Change, resource: &str) -> Self {
        Self::Change { id: change.id.clone(), resource: resource.to_owned() }
    }
}

/// Something that was worked out for each of the two versions.
struct Both<T> {
    old: T,
    new: T,
}

impl<T: Send> Both<T> {
    fn in_parallel(old: impl FnOnce() -> T + Send, new: impl FnOnce() -> T + Send) -> Self {
        let (old, new) = rayon::join(old, new);
        Self { old, new }
    }
}

/// The step that is checked. What several rules need is worked out once, when the first one asks.
pub(super) struct Step<'a> {
    pub(super) diff: &'a Diff,
    /// The changes that are judged, without those that are about borrowed terms alone.
    pub(super) changes: Vec<&'a Change>,
    pub(super) borrowed: Vec<&'a Change>,
    /// The IRIs of the terms that begin in the step, whether or not those changes are judged.
    added: HashSet<&'a str>,
    pub(super) preset: Preset,
    pub(super) limits: Vec<Limit<'a>>,
    pub(super) comebacks: Vec<Comeback<'a>>,
    /// The version numbers, if both versions have one.
    pub(super) numbering: Option<Numbering>,
    /// The inferred changes of own classes, and the faults of any class.
    pub(super) inferences: Inferences,
    glossary: &'a Glossary<'a>,
    references: OnceCell<Both<References>>,
    facts: OnceCell<Both<Vec<Fact>>>,
}

impl<'a> Step<'a> {
    pub(super) fn new(
        diff: &'a Diff,
        glossary: &'a Glossary<'a>,
        judged: impl Iterator<Item = &'a Change>,
        preset: Preset,
        limits: Vec<Limit<'a>>,
        past: Option<Past<'_>>,
    ) -> Result<Self> {
        let (borrowed, changes): (Vec<_>, Vec<_>) =
            judged.partition(|change| glossary.is_borrowed(change));
        let comebacks = match past {
            Some(past) => comebacks(&changes, past)?,
            None => Vec::new(),
        };
        let introduced =
            |change: &'a Change| change.subjects().filter(|iri| change.introduces(iri));
        Ok(Self {
            added: diff.changes.iter().flat_map(introduced).collect(),
            diff,
            changes,
            borrowed,
            preset,
            limits,
            comebacks,
            numbering: Numbering::of(&diff.old.graph, &diff.new.graph),
            inferences: Inferences::default(),
            glossary,
            references: OnceCell::new(),
            facts: OnceCell::new(),
        })
    }

    /// How a message names a resource.
    pub(super) fn name(&self, iri: &str) -> String {
        self.glossary.name(iri, Style::Id)
    }

    /// How a message tells of a change.
    pub(super) fn sentence(&self, change: &Change) -> String {
        self.glossary.sentence(change)
    }

    /// Whether a change takes a term away from this IRI, and the step gives the IRI to another.
    pub(super) fn is_taken_over(&self, change: &Change, iri: &str) -> bool {
        change.removes(iri) && self.is_given_anew(iri)
    }

    /// Whether the old version has the IRI, and yet a term begins under it.
    pub(super) fn is_given_anew(&self, iri: &str) -> bool {
        self.added.contains(iri)
            && Side::BOTH
                .iter()
                .all(|side| side.pick(&self.diff.old, &self.diff.new).find(iri).is_some())
    }

    pub(super) fn name_of(&self, term: Id) -> String {
        self.name(self.diff.terms().iri(term))
    }

    /// How a message names something that may also be a literal or a blank node.
    pub(super) fn name_of_value(&self, id: Id) -> String {
        let terms = self.diff.terms();
        match terms.literal(id) {
            Some(literal) => format!("\"{:.60}\"", literal.text),
            None if terms.is_blank(id) => "an unnamed value".to_owned(),
            None => self.name(terms.iri(id)),
        }
    }

    /// "A, B, C and 2 more".
    pub(super) fn names_of(&self, terms: &[Id]) -> String {
        prose::list_some(terms, 3, |&term| self.name_of(term))
    }

    /// A term of the new version, as the subject of a finding.
    pub(super) fn term(&self, term: Id) -> Subject {
        Subject::Term(self.diff.terms().iri(term).to_owned())
    }

    /// The own terms that a change takes away, with their IRIs. A subset or a type of synonym is
    /// declared as a property, but is no term.
    pub(super) fn removed<'c>(&self, change: &'c Change) -> Vec<(&'c str, Id)> {
        let diff = self.diff;
        let removed = change.subjects().filter(|iri| change.removes(iri) && diff.is_own(iri));
        let removed: BTreeSet<&str> = removed.collect();
        let known = removed.into_iter().filter_map(|iri| Some((iri, diff.terms().find_iri(iri)?)));
        known.filter(|&(_, id)| !is_tag(&diff.old, id)).collect()
    }

    /// The own IRIs that a change takes out of use, though neither version deprecates them, and no
    /// successor has them as an alternative id.
    pub(super) fn removed_without_deprecation<'c>(&self, change: &'c Change) -> Vec<&'c str> {
        let diff = self.diff;
        let is_obsolete =
            |id: Id| diff.old.roles(id).is_obsolete() || diff.new.roles(id).is_obsolete();
        let successors = change.targets.iter().filter_map(|iri| diff.new.find(iri));
        let kept = successors.flat_map(|id| diff.new.graph.values(id, Vocab::HasAlternativeId));
        let kept: HashSet<Id> = kept.filter_map(|written| diff.new.named(written)).collect();
        let removed = self.removed(change).into_iter();
        removed
            .filter(|(_, id)| !is_obsolete(*id) && !kept.contains(id))
            .map(|(iri, _)| iri)
            .collect()
    }

    /// The own terms in use that a judged change has added, revived or given a label, each with the
    /// term that it was in the old version, if it was in use there.
    pub(super) fn newly_labelled(&self) -> Vec<(Id, Option<Id>)> {
        let Diff { old, new, .. } = self.diff;
        let subjects = self.changes.iter().flat_map(|change| change.subjects());
        let own = subjects.filter(|iri| self.diff.is_own(iri)).filter_map(|iri| new.find(iri));
        let live: BTreeSet<Id> = own.filter(|&id| is_in_use(new, id)).collect();
        let formers = old.graph.subjects().filter(|&id| is_in_use(old, id));
        let formers = formers.map(|id| (self.diff.new_name(id), id));
        let formers: HashMap<Id, Id> = formers.filter(|(id, _)| live.contains(id)).collect();
        let with_former = live.into_iter().map(|id| (id, formers.get(&id).copied()));
        let is_relabelled = |&(id, former): &(Id, Option<Id>)| {
            let label = lexicon::label(&new.graph, id, &[]);
            former.is_none_or(|former| lexicon::label(&old.graph, former, &[]) != label)
        };
        with_former.filter(is_relabelled).collect()
    }

    /// The links that `find` gives for the new version and not for the old, grouped by the term at
    /// fault.
    pub(super) fn new_links(
        &self,
        find: impl Fn(&Model, &References) -> Vec<Link>,
    ) -> references::LinksByTerm {
        let diff @ Diff { old, new, .. } = self.diff;
        let references = self.references.get_or_init(|| {
            Both::in_parallel(|| References::of(old, diff), || References::of(new, diff))
        });
        references::brought_in(self.diff, find(old, &references.old), find(new, &references.new))
    }

    /// The faults that `find` gives for the new version and not for the old.
    pub(super) fn new_faults(
        &self,
        find: impl Fn(&Model, &[Fact]) -> Vec<Fault> + Sync,
    ) -> BTreeSet<Fault> {
        let Diff { old, new, .. } = self.diff;
        let facts = self
            .facts
            .get_or_init(|| Both::in_parallel(|| inference::facts(old), || inference::facts(new)));
        let faults = Both::in_parallel(|| find(old, &facts.old), || find(new, &facts.new));
        inference::brought_in(self.diff, faults.old, faults.new)
    }
}

pub(super) fn is_in_use(model: &Model, id: Id) -> bool {
    model.roles(id).is_term() && !model.roles(id).is_obsolete()
}

/// Whether it is an OBO subset or type of synonym.
pub(super) fn is_tag(model: &Model, id: Id) -> bool {
    model.graph.says(id, Vocab::SubPropertyOf, Vocab::SubsetProperty) || model.is_synonym_type(id)
}

fn comebacks<'a>(changes: &[&'a Change], past: Past<'_>) -> Result<Vec<Comeback<'a>>> {
    let mut comebacks = Vec::new();
    for &change in changes {
        let introduced: BTreeSet<&str> =
            change.subjects().filter(|iri| change.introduces(iri)).collect();
        for iri in introduced {
            if let Some(given_up) = past(iri)? {
                comebacks.push(Comeback { change, iri, given_up });
            }
        }
    }
    Ok(comebacks)
}
