//! Checking a step against a stored history. `check` knows nothing of the store, so it is from here
//! that it learns which IRIs were given up.

use super::filter::Filter;
use crate::change::Place;
use crate::check::{Criteria, GivenUp, Past, Policy, Selection, Verdict};
use crate::detect::Diff;
use crate::error::Result;
use crate::store::{History, Key};

/// What narrows a check.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct CheckOptions<'a> {
    /// The rules' levels, limits and waivers.
    pub policy: Policy,
    /// The ontology's past, for the rules that need it.
    pub history: Option<&'a History<'a>>,
    /// The modules to judge. With none, all are.
    pub modules: Vec<String>,
    /// Language tags for labels, the most wanted first.
    pub languages: Vec<String>,
}

impl std::fmt::Debug for CheckOptions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CheckOptions")
            .field("policy", &self.policy)
            .field("history", &self.history.map(History::name))
            .field("modules", &self.modules)
            .field("languages", &self.languages)
            .finish()
    }
}

impl Diff {
    /// Judges the step by a policy.
    ///
    /// ```
    /// # use ontotrace::{Bump, CheckOptions, Diff, DiffOptions, Document, Rule};
    /// let old = Document::open("datasets/instruments/1.1.0.ttl")?;
    /// let new = Document::open("datasets/instruments/2.0.0.ttl")?;
    /// let diff = Diff::between(&old.graph, &new.graph, &DiffOptions::default())?;
    /// let verdict = diff.check(&CheckOptions::default())?;
    /// assert_eq!((verdict.passed, verdict.required_bump), (false, Bump::Major));
    /// assert!(verdict.violations.iter().any(|violation| violation.rule == Rule::RenamedTerm));
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn check(&self, options: &CheckOptions<'_>) -> Result<Verdict> {
        options.judge(self, Selection::EVERYTHING)
    }

    /// Judges only the changes and the terms that pass a filter. The verdict is final: its
    /// violations are filtered, and `passed` is that of those which remain.
    pub(crate) fn check_filtered(
        &self,
        options: &CheckOptions<'_>,
        filter: &Filter,
    ) -> Result<Verdict> {
        let selection = Selection {
            has_change: &|change| filter.passes(change),
            has_resource: &|iri| filter.passes_resource(iri),
        };
        options.judge(self, selection)
    }
}

impl CheckOptions<'_> {
    fn judge(&self, diff: &Diff, selection: Selection<'_>) -> Result<Verdict> {
        let lookup = self.history.map(|history| history.past_of(diff));
        let criteria = Criteria {
            policy: &self.policy,
            past: lookup.as_ref().map(|lookup| lookup as Past<'_>),
            modules: &self.modules,
            languages: &self.languages,
            selection,
        };
        criteria.judge(diff)
    }
}

impl History<'_> {
    /// A way to look up how an IRI was given up before a step.
    fn past_of(&self, diff: &Diff) -> impl Fn(&str) -> Result<Option<GivenUp>> {
        // The history may already hold the version that is checked, and later ones. Only what
        // happened up to the step's old version counts.
        let old_hash = Some(diff.old.graph.content_hash());
        let old_version = self
            .stored()
            .iter()
            .rposition(|stored| stored.version.hash == old_hash)
            .map(Place::new);
        let until = old_version.unwrap_or(self.last());
        let moves = diff.namespace_moves();
        move |iri| {
            let Some(term) = self.term_view().former_bearer(iri, &moves)? else { return Ok(None) };
            let mut ends = term.spans().into_iter().map(|span| span.end);
            let Some(end) = ends.rfind(|&end| end <= until) else { return Ok(None) };
            let mut changes = self.changes_of(Key::About, &term)?.into_iter();
            let change =
                changes.find(|change| change.place.version == end && term.ends_with(change));
            Ok(Some(GivenUp { version: self.label(end).to_owned(), change }))
        }
    }
}
