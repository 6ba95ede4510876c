//! The changes between two versions, and the stages that find them.

use std::collections::BTreeSet;
use std::fmt;

use rayon::prelude::*;

use super::difference::Difference;
use super::draft::{Delta, Draft, Finished};
use super::identity::{self, Identity, Tuning};
use super::step::Step;
use super::{deltas, logged, modules, order, pairing, rules, severity};
use crate::change::{self, Change, Origin, Suggestion, Summary};
use crate::changelog::{Hints, Log};
use crate::error::{Problem, Result};
use crate::graph::{Graph, Id, Terms, Triple};
use crate::model::{Conventions, Model, Ownership, lexicon};
use crate::prose;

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
    /// The ontology's own terms, as beginnings of IRIs, prefixes or OBO id spaces. All others are
    /// borrowed. If there are none, they are worked out from the two versions.
    pub own: Vec<String>,
    /// A project's own predicates from a term to its replacement, as IRIs, CURIEs or local names.
    /// Those with a usual name, such as `isReplacedBy`, are known without this.
    pub replaced_by: Vec<String>,
    #[doc(hidden)]
    pub tuning: Tuning,
    /// How often the history has had this very step before, so that its ids do not repeat.
    pub(crate) repeat: u64,
}

impl DiffOptions {
    pub(crate) fn with_conventions(self, Conventions { own, replaced_by }: Conventions) -> Self {
        Self { own, replaced_by, ..self }
    }

    pub(crate) fn conventions(&self) -> Conventions {
        Conventions { own: self.own.clone(), replaced_by: self.replaced_by.clone() }
    }
}

/// The changes between two versions.
pub struct Diff {
    pub(crate) changes: Vec<Change>,
    /// The triples of each change, in the same order.
    pub(crate) deltas: Vec<Delta>,
    pub(crate) suggestions: Vec<Suggestion>,
    /// The two versions share one table of terms, so an [`Id`] means the same in both.
    pub(crate) old: Model,
    pub(crate) new: Model,
    /// Each term that a namespace move carried, with its new IRI.
    pub(crate) moved: Vec<(Id, Id)>,
    /// For each id, what it is called in the new version after moves and renames.
    new_names: Vec<Id>,
    ownership: Ownership,
    /// What the two versions are called.
    pub(crate) labels: [String; 2],
    /// The indexes of the hints that applied.
    pub(crate) hints_used: BTreeSet<usize>,
    reasoning_steps: usize,
}

impl Diff {
    /// Finds the changes from `old` to `new`. It fails only if a log or `own` does not fit them.
    ///
    /// ```
    /// # use ontotrace::{Diff, DiffOptions, Document, Limits, Source};
    /// let read = |text: &str| Document::read(Source::new("zoo.obo", text), &Limits::default());
    /// let old = read("[Term]\nid: ZOO:0001\nname: cat\n")?;
    /// let new = read("[Term]\nid: ZOO:0001\nname: house cat\n")?;
    /// let diff = Diff::between(&old.graph, &new.graph, &DiffOptions::default())?;
    /// let summary = &diff.changes()[0].summary;
    /// assert_eq!(summary, r#"Changed the label of ZOO:0001 from "cat" to "house cat""#);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn between(old: &Graph, new: &Graph, options: &DiffOptions) -> Result<Self> {
        Ownership::check(&options.own, &[old, new], |_| Ok(false))?;
        Self::in_history(old, new, options)
    }

    /// The same as [`Self::between`], but an own namespace need not be in these two versions.
    pub(crate) fn in_history(old: &Graph, new: &Graph, options: &DiffOptions) -> Result<Self> {
        Self::detect(Graph::align(old, new), options)
    }

    /// The same as [`Self::between`], but frees the graphs as soon as it can.
    pub(crate) fn of_owned(old: Graph, new: Graph, options: &DiffOptions) -> Result<Self> {
        Ownership::check(&options.own, &[&old, &new], |_| Ok(false))?;
        let aligned = Graph::align(&old, &new);
        drop((old, new));
        Self::detect(aligned, options)
    }

    /// Runs the stages that the module's worked example follows.
    fn detect((old, new): (Graph, Graph), options: &DiffOptions) -> Result<Self> {
        let model = |graph| Model::with_replaced_by(graph, &options.replaced_by);
        let (old, new) = rayon::join(|| model(old), || model(new));
        let ownership = Ownership::of(&[&old, &new], &options.own);

        let resolved = options.log.as_ref().map(|log| logged::resolve(log, &old, &new));
        let (mut log, mut problems) = resolved.unwrap_or_default();
        let (difference, step_hash) = rayon::join(
            || Difference::new(&old, &new, &ownership),
            || {
                // The rules need both hierarchies, so they are built now, while a core is free.
                let hierarchies = || [old.hierarchy(), new.hierarchy()];
                rayon::join(|| step_hash(&old.graph, &new.graph, options.repeat), hierarchies).0
            },
        );

        let identity = identity::find(&difference, &log, options.hints.as_ref(), options.tuning);
        let mut step = Step::new(difference, identity);
        let paired = pairing::pair(&mut step);
        let (mut drafts, unmatched) = logged::claim(&mut step, &mut log);
        rules::explain(&step, &paired, &mut drafts);
        let cases = severity::triage(&step, &log, &mut drafts);
        drafts.extend(modules::moves(&step));

        let label = |iri: &str| label_in(&old, &new, iri, &options.languages);
        let finish = |(draft, delta): (Draft, Delta)| {
            let mut finished = draft.finish(delta, &log, &label);
            name_reused_id(&mut finished.change, &step, &options.languages);
            finished.change.module = modules::of_change(&finished, &old, &new);
            finished
        };
        let finish_all = || {
            let deltas = deltas::share_out(&step, &mut drafts);
            let folded = Vec::from_iter(drafts.iter().map(deltas::is_folded));
            (folded, drafts.into_par_iter().zip(deltas).map(finish).collect::<Vec<Finished>>())
        };
        // Reasoning takes one thread, so the others write the sentences meanwhile.
        let (verdicts, (folded, mut finished)) = rayon::join(|| cases.judge(&step), finish_all);
        let (reasoning_steps, mut folded) = (verdicts.steps, folded.into_iter());
        verdicts.pronounce(&mut finished, &label);
        finished.retain(|_| folded.next() == Some(false));
        problems.extend(logged::adopt(&mut finished, &log, unmatched));
        if let Some(log) = &options.log {
            log.refuse(problems)?;
        }
        let (mut changes, deltas) = order::sorted(finished);
        change::identify_all(&mut changes, step_hash);

        let Identity { new_names, moved, suggestions, hints_used, .. } = step.into_identity();
        let labels = Default::default();
        Ok(Self {
            changes,
            deltas,
            suggestions,
            old,
            new,
            moved,
            new_names,
            ownership,
            labels,
            hints_used,
            reasoning_steps,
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

    /// How much work it took to judge the logical changes. Tests hold it to the size of the input.
    #[doc(hidden)]
    pub fn reasoning_steps(&self) -> usize {
        self.reasoning_steps
    }

    /// The warning about the changes whose severity is not settled, if there are any.
    pub(crate) fn unsettled(&self) -> Option<Problem> {
        let count = self.changes.iter().filter(|change| change.unsettled).count();
        let cause = format!(
            "the budget for reasoning ran out before it settled the severity of {}; what is not \
             settled counts as breaking",
            prose::counted(count, "change")
        );
        (count > 0).then(|| Problem::new(cause))
    }

    /// Whether the term is the ontology's own, and not borrowed from another.
    pub fn is_own(&self, iri: &str) -> bool {
        self.ownership.is_own(iri)
    }

    /// The counts.
    pub fn summary(&self) -> Summary {
        self.summary_where(|_| true)
    }

    pub(crate) fn summary_where(&self, passes: impl Fn(&Change) -> bool) -> Summary {
        let mut summary = Summary::default();
        for (change, delta) in self.changes.iter().zip(&self.deltas) {
            if passes(change) {
                summary.count(&change.type_name, &change.family, change.severity, 1);
                summary.triples_added += delta.added.len();
                summary.triples_deleted += delta.deleted.len();
            }
        }
        summary
    }

    /// The old and new namespace of each move.
    pub(crate) fn namespace_moves(&self) -> Vec<(&str, &str)> {
        // Only the log's changes are sorted before the moves, so the search can end early.
        let may_be_move =
            |change: &&Change| change.origin == Origin::Log || change.is_namespace_move();
        let first = self.changes.iter().take_while(may_be_move);
        let moves = first.filter(|change| change.is_namespace_move());
        moves.map(|change| (&*change.sources[0], &*change.targets[0])).collect()
    }

    /// Fills in the `added` and `deleted` triples of every change.
    #[must_use]
    pub fn with_triples(mut self) -> Self {
        let terms = self.new.terms();
        let lines = |triples: &[Triple]| triples.iter().map(|triple| terms.line(triple)).collect();
        self.changes.par_iter_mut().zip(&self.deltas).for_each(|(change, delta)| {
            change.added = Some(lines(&delta.added));
            change.deleted = Some(lines(&delta.deleted));
        });
        self
    }

    /// Names the two versions in every change.
    #[must_use]
    pub fn labelled(mut self, from: &str, to: &str) -> Self {
        for change in &mut self.changes {
            (change.from, change.to) = (from.to_owned(), to.to_owned());
        }
        Self { labels: [from, to].map(str::to_owned), ..self }
    }

    pub(crate) fn terms(&self) -> &Terms {
        self.new.terms()
    }

    /// What a term of the old version is called in the new one.
    pub(crate) fn new_name(&self, id: Id) -> Id {
        self.new_names[id.index()]
    }

    pub(crate) fn label(&self, iri: &str, languages: &[String]) -> Option<String> {
        label_in(&self.old, &self.new, iri, languages)
    }
}

impl fmt::Debug for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diff")
            .field("changes", &self.changes)
            .field("suggestions", &self.suggestions)
            .finish_non_exhaustive()
    }
}

/// The seed of the ids of a step's changes. Stored histories depend on it.
fn step_hash(old: &Graph, new: &Graph, repeat: u64) -> u64 {
    let (old, new) = Graph::hashes_of_aligned(old, new);
    let versions = old ^ new.rotate_left(37);
    (versions as u64).wrapping_add(repeat << 32)
}

/// The warnings about a file of hints, with one for each hint that was not among those used.
pub(crate) fn unused_hints(hints: &Hints, used: &BTreeSet<usize>) -> Vec<Problem> {
    let mut warnings = hints.warnings.clone();
    for (_, hint) in hints.pairs.iter().enumerate().filter(|(index, _)| !used.contains(index)) {
        let cause = format!(
            "the hint {} → {} was not used: it needs a term that went and a term that is there \
             afterwards",
            hint.old, hint.new
        );
        warnings.push(Problem::at(hint.line, cause).in_file(&hints.name));
    }
    warnings
}

/// An id that now stands for something else has its new label everywhere, but in the change that
/// takes the old term away from it.
fn name_reused_id(change: &mut Change, step: &Step<'_>, languages: &[String]) {
    let is_reused =
        |iri: &str| step.terms.find_iri(iri).is_some_and(|id| step.identity.is_reused(id));
    let ended = change.subjects().filter(|iri| change.removes(iri) && is_reused(iri));
    let ended: Vec<String> = ended.map(str::to_owned).collect();
    if !ended.is_empty() {
        change.reword(&|iri| match ended.iter().any(|ended| ended == iri) {
            true => label_in(step.new, step.old, iri, languages),
            false => label_in(step.old, step.new, iri, languages),
        });
    }
}

/// The label in the new version, unless the term is gone or has just been relabelled as obsolete.
fn label_in(old: &Model, new: &Model, iri: &str, languages: &[String]) -> Option<String> {
    let id = new.terms().find_iri(iri)?;
    let is_newly_obsolete = new.roles(id).is_obsolete() && !old.roles(id).is_obsolete();
    let versions = if is_newly_obsolete { [old, new] } else { [new, old] };
    versions.iter().find_map(|model| lexicon::label(&model.graph, id, languages)).map(String::from)
}
