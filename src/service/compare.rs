//! The requests that are about files, and need no store: diff and check.

use std::sync::Arc;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::locate::Files;
use super::message::QueryGroup;
use super::parameters::{OutputOptions, Selection, without_blanks};
use super::reply::{Body, Reply};
use crate::change::{Change, Inferences, InferredChange, Suggestion, Summary};
use crate::changelog::{Hints, Log};
use crate::check::{Glossary, Policy, Preset, Verdict};
use crate::detect::{Diff, DiffOptions, unused_hints};
use crate::error::{Error, Problem, Result};
use crate::formats::{Document, Series, Source};
use crate::ingest::label_for_display;
use crate::ingest::upload::{UploadedVersion, read_language};
use crate::limits::Limits;
use crate::model;
use crate::provenance::{CheckOptions, Filter};
use crate::report::{Format, Listing, write_with_changes};
use crate::store::History;

#[derive(Clone, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct ConventionOptions {
    #[doc = "A namespace or prefix of the ontology's own terms; all others are borrowed. The \
             default is worked out from the ontology"]
    #[arg(long, value_name = "NAMESPACE")]
    pub(crate) own: Vec<String>,
    /// A predicate of the project's own that leads from a term to its replacement
    #[arg(long, value_name = "PREDICATE")]
    pub(crate) replaced_by: Vec<String>,
}

impl QueryGroup for ConventionOptions {}

impl ConventionOptions {
    pub(crate) fn given(&self) -> model::Conventions {
        let [own, replaced_by] = [&self.own, &self.replaced_by].map(|list| without_blanks(list));
        model::Conventions { own, replaced_by }
    }

    /// What a flag leaves unsaid is taken from the policy.
    fn or_those_of(&self, policy: &Policy) -> Self {
        let of_policy = model::Conventions {
            own: policy.own().to_vec(),
            replaced_by: policy.replaced_by().to_vec(),
        };
        let model::Conventions { own, replaced_by } = self.given().or(&of_policy);
        Self { own, replaced_by }
    }
}

#[derive(Clone, Copy, Debug, Default, Args, Serialize, Deserialize, IntoParams)]
#[serde(default)]
#[into_params(parameter_in = Query)]
pub(crate) struct Occasion {
    /// What the check is for. In a pull request, curation passes and the version is not judged. The
    /// default is the policy's `preset`, or else `release`
    #[arg(long, value_parser = preset_parser())]
    #[param(inline)]
    pub(crate) preset: Option<Preset>,
}

impl QueryGroup for Occasion {}

fn preset_parser() -> impl TypedValueParser<Value = Preset> {
    PossibleValuesParser::new(["release", "pull-request"]).try_map(|name| name.parse::<Preset>())
}

/// Two versions, and what is known of the step between them.
pub(crate) struct Comparison {
    pub(crate) versions: [UploadedVersion; 2],
    pub(crate) log: Option<Source>,
    pub(crate) hints: Option<Source>,
    pub(crate) language: Option<Source>,
    pub(crate) policy: Option<Source>,
    pub(crate) conventions: ConventionOptions,
}

/// The changes between two files.
#[derive(Serialize, ToSchema)]
pub(crate) struct DiffReport {
    summary: Summary,
    /// The counts of those changes that are about borrowed terms alone.
    borrowed: Summary,
    changes: Vec<Change>,
    /// Near misses: pairs that may be renames, and were not taken for such.
    suggestions: Vec<Suggestion>,
    /// What the changes did to the hierarchy that follows, if that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    inferred: Option<Vec<InferredChange>>,
    /// With that, how many axioms are wholly or partly outside OWL 2 EL.
    #[serde(skip_serializing_if = "Option::is_none")]
    axioms_left_out: Option<usize>,
}

impl Comparison {
    /// Compares the versions. Gives the diff, and the warnings from reading the files.
    pub(super) fn run(
        self,
        options: &OutputOptions,
        limits: &Limits,
    ) -> Result<(Diff, Vec<Problem>)> {
        self.run_unless_unreadable(options, limits, |error, _| Err(error))
    }

    /// If the new version can be read and the old cannot, `instead` gives what to compare with.
    fn run_unless_unreadable(
        self,
        options: &OutputOptions,
        limits: &Limits,
        instead: impl FnOnce(Error, &Document) -> Result<Document>,
    ) -> Result<(Diff, Vec<Problem>)> {
        let Self { versions, log, hints, language, conventions, .. } = self;
        let read = UploadedVersion::documents(versions.into(), &mut Series::default(), limits);
        let [old, new] = read.try_into().map_err(|_| Error::input("give two versions"))?;
        let (old, new) = match (old, new) {
            (Err(error), Ok(new)) => (instead(error, &new)?, new),
            (old, new) => (old?, new?),
        };
        let language = read_language(language, limits)?;
        let diff_options = DiffOptions {
            log: log.map(|source| Log::read(source, &language, limits)).transpose()?,
            hints: hints.map(|source| Hints::read(source, limits)).transpose()?,
            languages: options.languages(),
            ..DiffOptions::default().with_conventions(conventions.given())
        };
        let [from, to] = label_for_display([&old, &new]);
        let diff = Diff::of_owned(old.graph, new.graph, &diff_options)?.labelled(&from, &to);

        let of_log = diff_options.log.iter().flat_map(|log| log.warnings.clone());
        let of_hints =
            diff_options.hints.iter().flat_map(|hints| unused_hints(hints, &diff.hints_used));
        let of_files = old.warnings.into_iter().chain(new.warnings);
        let warnings = of_files.chain(of_log).chain(of_hints).chain(diff.unsettled()).collect();
        Ok((diff, warnings))
    }

    pub(crate) fn diff(
        self,
        selection: &Selection,
        options: &OutputOptions,
        limits: &Limits,
    ) -> Result<Reply> {
        let revisions = self.versions.each_ref().map(|version| tag_in(&version.file.name));
        let (mut diff, warnings) = self.run(options, limits)?;
        for (label, tag) in diff.labels.iter_mut().zip(revisions) {
            *label = tag.filter(|_| options.format() == Format::Notes).unwrap_or(label.clone());
        }
        let filter = Filter::new(&selection.query()?, &diff)?;
        Ok(write_diff(diff, &filter, None, selection, options)?.with_warnings(&warnings))
    }

    pub(crate) fn check(
        mut self,
        history: Option<&History<'_>>,
        occasion: Occasion,
        selection: &Selection,
        options: &OutputOptions,
        limits: &Limits,
    ) -> Result<Reply> {
        let policy = self
            .policy
            .take()
            .map(|source| Policy::read(source, limits))
            .transpose()?
            .unwrap_or_default();
        let preset = occasion.preset.unwrap_or(policy.preset());
        let policy = policy.with_preset(preset);
        self.conventions = self.conventions.or_those_of(&policy);
        let (format, file) = (options.format(), self.versions[1].file.name.clone());
        let files = matches!(format, Format::Github | Format::Junit)
            .then(|| Files::of(&self.versions[1], limits));
        // Nobody could mend a file if the fault of its last version failed the check.
        let (mut note, name) = (None, self.versions[0].file.name.clone());
        let instead = |error, new: &Document| match error {
            Error::Input(problems) if preset == Preset::PullRequest => {
                note = problems.first().map(|cause| {
                    format!(
                        "The new version can be read, but no change was judged, since the old one \
                         cannot: {cause}"
                    )
                });
                Ok(Document { name, graph: new.graph.clone(), warnings: Vec::new() })
            }
            other => Err(other),
        };
        let (diff, mut warnings) = self.run_unless_unreadable(options, limits, instead)?;
        warnings.extend(history.iter().flat_map(|history| history.gaps()));
        let filter = Filter::new(&selection.query()?, &diff)?;
        let check_options = CheckOptions {
            policy,
            history,
            modules: selection.query()?.modules,
            languages: options.languages(),
        };
        let mut verdict = diff.check_filtered(&check_options, &filter)?;
        verdict.notes.extend(note);
        if let Some(files) = files {
            files.locate(&mut verdict.violations, &diff);
        }
        let reply = if format == Format::Json {
            Reply { remains: Some(Box::new(diff)), ..Reply::json(&verdict)? }
        } else {
            write_diff(
                diff,
                &filter,
                Some(Checked { verdict: &verdict, file: &file }),
                selection,
                options,
            )?
        };
        Ok(Reply { failed: !verdict.passed, ..reply.with_warnings(&warnings) })
    }
}

/// The `v1.0` of `v1.0:zoo.obo`. `HEAD` names no release, and one letter is a drive of Windows.
fn tag_in(file: &str) -> Option<String> {
    let (revision, _) = file.split_once(':')?;
    (revision.len() > 1 && !revision.starts_with("HEAD")).then(|| revision.to_owned())
}

/// What a check adds to the report of a diff.
#[derive(Clone, Copy)]
pub(super) struct Checked<'a> {
    verdict: &'a Verdict,
    /// The name of the file that was checked.
    file: &'a str,
}

/// The inferred changes that pass the filter, if they were asked for.
pub(super) fn inferences(
    diff: &Diff,
    filter: &Filter,
    selection: &Selection,
    options: &OutputOptions,
) -> Result<Option<Inferences>> {
    if !selection.inferred {
        return Ok(None);
    } else if !matches!(options.format(), Format::Text | Format::Markdown | Format::Json) {
        return Err(Error::input("only the formats text, markdown and json show inferred changes"));
    }
    let passes = |class: &str| filter.passes_inferred(class, diff);
    Ok(Some(diff.inferences_for(&passes, &options.languages())?.about(&passes)))
}

/// Writes the changes that pass the filter.
pub(super) fn write_diff(
    mut diff: Diff,
    filter: &Filter,
    checked: Option<Checked<'_>>,
    selection: &Selection,
    options: &OutputOptions,
) -> Result<Reply> {
    if selection.triples || options.format().needs_triples() {
        diff = diff.with_triples();
    }
    let of_check = |Checked { verdict, .. }: Checked<'_>| Inferences {
        inferred: verdict.inferred.clone(),
        axioms_left_out: verdict.axioms_left_out,
    };
    let inferences =
        inferences(&diff, filter, selection, options)?.or_else(|| checked.map(of_check));
    let summary = diff.summary_where(|change| filter.passes(change));
    let languages = options.languages();
    let glossary = Glossary::new(&diff, &languages);
    let borrowed =
        diff.summary_where(|change| glossary.is_borrowed(change) && filter.passes(change));
    let mut changes = std::mem::take(&mut diff.changes);
    changes.retain(|change| filter.passes(change));
    let suggestions =
        if selection.is_everything() { std::mem::take(&mut diff.suggestions) } else { Vec::new() };
    let glossary = Glossary::new(&diff, &languages);
    let listing = Listing {
        from: &diff.labels[0],
        to: &diff.labels[1],
        summary: &summary,
        changes: &changes,
        suggestions: &suggestions,
        labels: &|iri| diff.label(iri, &languages),
        glossary: Some(&glossary),
        inferences: inferences.as_ref(),
        verdict: checked.map(|checked| checked.verdict),
        file: checked.map_or("", |checked| checked.file),
        limit: selection.text_limit(),
    };
    if options.format() != Format::Json {
        let reply = write_listing(&listing, options)?;
        return Ok(Reply { remains: Some(Box::new((diff, changes))), ..reply });
    }
    let changes = Arc::new(changes);
    let remains = Box::new((diff, Arc::clone(&changes)));
    let (inferred, axioms_left_out) =
        inferences.map(|all| (all.inferred, all.axioms_left_out)).unzip();
    let report = DiffReport {
        summary,
        borrowed,
        changes: Vec::new(),
        suggestions,
        inferred,
        axioms_left_out,
    };
    let body = Body::Streamed(Box::new(move |out| write_with_changes(&report, &changes, out)));
    Ok(Reply { body, remains: Some(remains), ..Reply::new(Format::Json, "") })
}

pub(super) fn write_listing(listing: &Listing<'_>, options: &OutputOptions) -> Result<Reply> {
    let (body, remark) = listing.write(options.format(), options.pen())?;
    Ok(Reply { warnings: Vec::from_iter(remark), ..Reply::new(options.format(), body) })
}
