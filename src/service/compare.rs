//! The requests that are about files, and need no store: diff and check.

use serde::Serialize;
use utoipa::ToSchema;

use super::locate::Files;
use super::{Body, Look, Reply, Selection, Uploaded};
use crate::change::{Change, Language, Suggestion, Summary};
use crate::changelog::{Hints, Log};
use crate::check::{Policy, Verdict};
use crate::detect::{Diff, DiffOptions, unused_hints};
use crate::error::{Problem, Result};
use crate::formats::Source;
use crate::ingest::label_for_display;
use crate::limits::Limits;
use crate::provenance::{CheckOptions, Filter};
use crate::report::{Format, Listing, write_with_changes};
use crate::store::History;

/// Two versions, and what is known of the step between them.
pub(crate) struct Comparison {
    pub(crate) versions: [Uploaded; 2],
    pub(crate) log: Option<Source>,
    pub(crate) hints: Option<Source>,
    pub(crate) language: Option<Source>,
    pub(crate) policy: Option<Source>,
}

/// The changes between two files.
#[derive(Serialize, ToSchema)]
pub(crate) struct DiffReport {
    summary: Summary,
    changes: Vec<Change>,
    /// Near misses: pairs that may be renames, and were not taken for such.
    suggestions: Vec<Suggestion>,
}

pub(super) fn read_language(language: Option<Source>, limits: &Limits) -> Result<Language> {
    Ok(language.map(|source| Language::read(source, limits)).transpose()?.unwrap_or_default())
}

impl Comparison {
    /// The diff, and the warnings.
    pub(super) fn run(self, look: &Look, limits: &Limits) -> Result<(Diff, Vec<Problem>)> {
        let Self { versions: [old, new], log, hints, language, .. } = self;
        let (old, new) = rayon::join(|| old.document(limits), || new.document(limits));
        let (old, new, language) = (old?, new?, read_language(language, limits)?);
        let options = DiffOptions {
            log: log.map(|source| Log::read(source, &language, limits)).transpose()?,
            hints: hints.map(|source| Hints::read(source, limits)).transpose()?,
            languages: look.languages(),
            ..DiffOptions::default()
        };
        let [from, to] = label_for_display([&old, &new]);
        let diff = Diff::of_owned(old.graph, new.graph, &options)?.labelled(&from, &to);
        let of_log = options.log.iter().flat_map(|log| log.warnings.clone());
        let of_hints = options.hints.iter().flat_map(|hints| unused_hints(hints, &diff.hints_used));
        let warnings =
            old.warnings.into_iter().chain(new.warnings).chain(of_log).chain(of_hints).collect();
        Ok((diff, warnings))
    }

    pub(crate) fn diff(self, selection: &Selection, look: &Look, limits: &Limits) -> Result<Reply> {
        let (diff, warnings) = self.run(look, limits)?;
        let filter = Filter::new(&selection.query()?, &diff)?;
        Ok(write_diff(diff, &filter, None, selection, look)?.warned(&warnings))
    }

    pub(crate) fn check(
        mut self,
        history: Option<&History<'_>>,
        selection: &Selection,
        look: &Look,
        limits: &Limits,
    ) -> Result<Reply> {
        let policy = self
            .policy
            .take()
            .map(|source| Policy::read(source, limits))
            .transpose()?
            .unwrap_or_default();
        let (format, file) = (look.format(), self.versions[1].file.name.clone());
        let files = matches!(format, Format::Github | Format::Junit)
            .then(|| Files::of(&self.versions[1], limits));
        let (diff, warnings) = self.run(look, limits)?;
        let filter = Filter::new(&selection.query()?, &diff)?;
        let options = CheckOptions {
            policy,
            history,
            modules: selection.query()?.modules,
            languages: look.languages(),
        };
        let mut verdict = diff.check_filtered(&options, &filter)?;
        if let Some(files) = files {
            files.locate(&mut verdict.violations);
        }
        let reply = if format == Format::Json {
            Reply::json(&verdict)?
        } else {
            write_diff(diff, &filter, Some((&verdict, &file)), selection, look)?
        };
        Ok(Reply { failed: !verdict.passed, ..reply.warned(&warnings) })
    }
}

/// `checked` is the verdict and the file of a check.
pub(super) fn write_diff(
    mut diff: Diff,
    filter: &Filter,
    checked: Option<(&Verdict, &str)>,
    selection: &Selection,
    look: &Look,
) -> Result<Reply> {
    if selection.triples || look.format() == Format::RdfPatch {
        diff = diff.with_triples();
    }
    let summary = diff.summary_where(|change| filter.passes(change));
    let (mut changes, mut suggestions) =
        (std::mem::take(&mut diff.changes), std::mem::take(&mut diff.suggestions));
    changes.retain(|change| filter.passes(change));
    suggestions.retain(|_| selection.is_everything());
    let languages = look.languages();
    let listing = Listing {
        from: &diff.labels[0],
        to: &diff.labels[1],
        summary: &summary,
        changes: &changes,
        suggestions: &suggestions,
        labels: &|iri| diff.label(iri, &languages),
        verdict: checked.map(|(verdict, _)| verdict),
        file: checked.map_or("", |(_, file)| file),
        limit: selection.text_limit(),
    };
    if look.format() != Format::Json {
        return write_listing(&listing, look);
    }
    let body = Body::Streamed(Box::new(move |out| {
        // Freeing a large diff takes long enough to be done aside.
        rayon::spawn(move || drop(diff));
        let written = write_with_changes(
            &DiffReport { summary, changes: Vec::new(), suggestions },
            &changes,
            out,
        );
        rayon::spawn(move || drop(changes));
        written
    }));
    Ok(Reply { body, ..Reply::new(Format::Json, "") })
}

pub(super) fn write_listing(listing: &Listing<'_>, look: &Look) -> Result<Reply> {
    let (body, remark) = listing.write(look.format(), look.pen())?;
    Ok(Reply { warnings: Vec::from_iter(remark), ..Reply::new(look.format(), body) })
}
