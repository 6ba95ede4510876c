//! Two graphs, with any log and hints, to changes.
//!
//! The triples that differ are grouped into statements. Identities are matched first, so that a statement which only
//! follows a rename or a move is known for what it is. Then the log, and after it the rules, claim what is left.

mod carry;
mod draft;
mod identity;
mod logged;
mod modules;
mod order;
mod rules;
mod step;

use std::collections::BTreeSet;

use rayon::prelude::*;

use self::draft::Draft;
use self::identity::Identity;
use self::step::Step;
use crate::change::{self, Change, Suggestion, Summary};
use crate::changelog::{Hints, Log};
use crate::error::{Problem, Result};
use crate::graph::{Graph, Id, Terms, Triple};
use crate::model::{Model, lexicon};

/// What is known about a step besides its two versions.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DiffOptions {
    /// A log. Its operations are checked against the versions, and detection explains the rest.
    pub log: Option<Log>,
    /// Matches to assert or forbid.
    pub hints: Option<Hints>,
    /// The languages of the labels in summaries, the most wanted first.
    pub languages: Vec<String>,
    /// How often the history has had this very step before, so that its ids do not repeat.
    pub(crate) repeat: u64,
}

/// The triples of one change.
#[derive(Default)]
pub(crate) struct Delta {
    pub(crate) added: Vec<Triple>,
    pub(crate) deleted: Vec<Triple>,
}

/// The changes between two versions.
pub struct Diff {
    pub(crate) changes: Vec<Change>,
    /// One for each change.
    pub(crate) deltas: Vec<Delta>,
    pub(crate) suggestions: Vec<Suggestion>,
    /// Both over one table of terms.
    pub(crate) old: Model,
    pub(crate) new: Model,
    /// Each term that a namespace move carried, with its new IRI.
    pub(crate) moved: Vec<(Id, Id)>,
    /// For each id, what it is called in the new version after moves and renames.
    same: Vec<Id>,
    /// What the two versions are called.
    pub(crate) labels: [String; 2],
    /// The places of the hints that applied.
    pub(crate) hints_used: BTreeSet<usize>,
}

impl Diff {
    /// Finds the changes from `old` to `new`. It fails only if a log does not fit them.
    ///
    /// ```
    /// # use ontotrace::{Diff, DiffOptions, Document, Limits, Source};
    /// let read = |text: &str| Document::read(Source::new("zoo.obo", text), &Limits::default());
    /// let old = read("[Term]\nid: ZOO:0001\nname: cat\n")?;
    /// let new = read("[Term]\nid: ZOO:0001\nname: house cat\n")?;
    /// let diff = Diff::between(&old.graph, &new.graph, &DiffOptions::default())?;
    /// assert_eq!(diff.changes()[0].summary, r#"Changed the label of ZOO:0001 from "cat" to "house cat""#);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn between(old: &Graph, new: &Graph, options: &DiffOptions) -> Result<Self> {
        Self::of_aligned(Graph::align(old, new), options)
    }

    /// The same, but frees the graphs as soon as it can.
    pub(crate) fn of_owned(old: Graph, new: Graph, options: &DiffOptions) -> Result<Self> {
        let aligned = Graph::align(&old, &new);
        drop((old, new));
        Self::of_aligned(aligned, options)
    }

    fn of_aligned((old, new): (Graph, Graph), options: &DiffOptions) -> Result<Self> {
        let (old, new) = rayon::join(|| Model::new(old), || Model::new(new));
        let (mut log, mut problems) =
            options.log.as_ref().map(|log| logged::resolve(log, &old, &new)).unwrap_or_default();
        let (mut step, (hash, _)) = rayon::join(
            || Step::new(&old, &new),
            || {
                rayon::join(
                    || old.graph.hash() ^ new.graph.hash().rotate_left(37),
                    || [old.hierarchy(), new.hierarchy()],
                )
            },
        );
        step.identity = Identity::find(&step, &log, options.hints.as_ref());

        let carried = carry::pair_up(&mut step);
        let (mut drafts, unmatched) = logged::claim(&mut step, &mut log);
        rules::explain(&step, &carried, &mut drafts);
        drafts.extend(modules::moves(&step));
        let deltas = draft::deltas(&step, &mut drafts);

        let label = |iri: &str| label_in(&old, &new, iri, &options.languages);
        let mut found: Vec<(Change, Delta)> = (drafts.into_par_iter().zip(deltas))
            .map(|(draft, delta): (Draft, _)| {
                let change = draft.finish(&log, &label);
                (
                    Change { module: modules::of_change(&change, &delta, &old, &new), ..change },
                    delta,
                )
            })
            .collect();
        problems.extend(logged::adopt(&mut found, &log, unmatched));
        if let Some(log) = &options.log {
            log.refuse(problems)?;
        }

        let (mut changes, deltas) = order::sorted(found);
        change::identify_all(&mut changes, (hash as u64).wrapping_add(options.repeat << 32));
        let Identity { same, moved, suggestions, hints_used, .. } = step.into_identity();
        Ok(Self {
            changes,
            deltas,
            suggestions,
            old,
            new,
            moved,
            same,
            hints_used,
            labels: Default::default(),
        })
    }

    /// The changes: those of the log in its order, then the rest by severity, type and resource.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// Near misses: pairs of terms that may be renames, and were not taken for such.
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.suggestions
    }

    /// The counts.
    pub fn summary(&self) -> Summary {
        self.summary_where(|_| true)
    }

    pub(crate) fn summary_where(&self, passes: impl Fn(&Change) -> bool) -> Summary {
        let mut summary = Summary::default();
        for (change, delta) in
            self.changes.iter().zip(&self.deltas).filter(|(change, _)| passes(change))
        {
            summary.count(&change.type_name, &change.family, change.severity, 1);
            summary.triples_added += delta.added.len();
            summary.triples_deleted += delta.deleted.len();
        }
        summary
    }

    /// The old and new namespace of each move.
    pub(crate) fn namespace_moves(&self) -> Vec<(&str, &str)> {
        let first = self.changes.iter().take_while(|change| {
            change.origin == change::Origin::Log || change.is_namespace_move()
        });
        first
            .filter(|change| change.is_namespace_move())
            .map(|change| (&*change.sources[0], &*change.targets[0]))
            .collect()
    }

    /// Fills in the `added` and `deleted` triples of every change.
    #[must_use]
    pub fn with_triples(mut self) -> Self {
        let terms = self.new.terms();
        self.changes.par_iter_mut().zip(&self.deltas).for_each(|(change, delta)| {
            let lines = |triples: &[Triple]| {
                Some(triples.iter().map(|triple| terms.line(triple)).collect())
            };
            (change.added, change.deleted) = (lines(&delta.added), lines(&delta.deleted));
        });
        self
    }

    /// Names the two versions in every change.
    #[must_use]
    pub fn labelled(mut self, from: &str, to: &str) -> Self {
        self.changes
            .iter_mut()
            .for_each(|change| (change.from, change.to) = (from.to_owned(), to.to_owned()));
        Self { labels: [from, to].map(str::to_owned), ..self }
    }

    pub(crate) fn terms(&self) -> &Terms {
        self.new.terms()
    }

    /// What a term of the old version is called in the new one.
    pub(crate) fn same(&self, id: Id) -> Id {
        self.same[id.index()]
    }

    pub(crate) fn label(&self, iri: &str, languages: &[String]) -> Option<String> {
        label_in(&self.old, &self.new, iri, languages)
    }
}

/// A warning for each hint that was not among those used.
pub(crate) fn unused_hints(hints: &Hints, used: &BTreeSet<usize>) -> Vec<Problem> {
    let unused = hints.pairs.iter().enumerate().filter(|(index, _)| !used.contains(index)).map(|(_, hint)| {
        {
            let cause = format!(
                "the hint {} → {} was not used: it needs a term that went and a term that is there afterwards",
                hint.old, hint.new
            );
            Problem::at(hint.line, cause)
        }
        .in_file(&hints.name)
    });
    hints.warnings.iter().cloned().chain(unused).collect()
}

/// The label in the new version, unless the term is gone or has just been relabelled as obsolete.
fn label_in(old: &Model, new: &Model, iri: &str, languages: &[String]) -> Option<String> {
    let id = new.terms().find_iri(iri)?;
    let [first, second] = if new.roles(id).is_obsolete() && !old.roles(id).is_obsolete() {
        [old, new]
    } else {
        [new, old]
    };
    lexicon::label(&first.graph, id, languages)
        .or_else(|| lexicon::label(&second.graph, id, languages))
        .map(String::from)
}
