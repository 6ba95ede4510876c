//! The formats with a line for each thing: CSV, SSSOM and RDF Patch.

use std::collections::BTreeMap;

use super::{Listing, terminal};
use crate::change::{Change, Effect, Origin};
use crate::check::Verdict;
use crate::downstream::Impact;
use crate::error::{Error, Result};
use crate::graph::{iri, ns};
use crate::provenance::Dates;

fn write<const N: usize>(
    separator: u8,
    headings: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> Result<String> {
    let failed = |error: &dyn std::fmt::Display| Error::system("cannot write the table", error);
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    for row in [headings.map(str::to_owned)].into_iter().chain(rows) {
        writer.write_record(row.map(|cell| no_formula(&terminal::inert(&cell)))).map_err(|error| failed(&error))?;
    }
    Ok(String::from_utf8_lossy(&writer.into_inner().map_err(|error| failed(&error))?).into_owned())
}

fn cell(value: &Option<impl ToString>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

pub(super) fn changes_csv(listing: &Listing<'_>) -> Result<String> {
    let headings = [
        "id",
        "ref",
        "from",
        "to",
        "type",
        "severity",
        "origin",
        "confidence",
        "about",
        "label",
        "summary",
        "sources",
        "targets",
        "module",
        "author",
    ];
    let row = |change: &Change| {
        let Change {
            id,
            reference,
            from,
            to,
            type_name,
            severity,
            origin,
            confidence,
            about,
            summary,
            sources,
            targets,
            module,
            author,
            ..
        } = change.clone();
        let label = cell(&(listing.labels)(&about));
        [
            id,
            cell(&reference),
            from,
            to,
            type_name,
            severity.name().into(),
            origin.name().into(),
            cell(&confidence),
            about,
            label,
            summary,
            sources.join(" "),
            targets.join(" "),
            cell(&module),
            cell(&author),
        ]
    };
    write(b',', headings, listing.changes.iter().map(row))
}

pub(super) fn violations_csv(verdict: &Verdict) -> Result<String> {
    let rows = verdict.violations.iter().chain(&verdict.waived).map(|one| {
        [
            one.level.to_string(),
            one.rule.to_string(),
            cell(&one.resource),
            one.message.clone(),
            one.remedy.clone(),
            cell(&one.waiver),
            cell(&one.change),
            verdict.required_bump.to_string(),
        ]
    });
    write(b',', ["level", "rule", "resource", "message", "remedy", "waiver", "change", "required_bump"], rows)
}

pub(crate) fn dates_csv(dates: &Dates) -> Result<String> {
    let headings = [
        "resource",
        "label",
        "baseline",
        "created",
        "created_date",
        "changed",
        "changed_date",
        "obsoleted",
        "obsoleted_date",
        "removed",
        "removed_date",
    ];
    let rows = dates.terms.iter().map(|term| {
        let [label, created_date, changed, changed_date, obsoleted, obsoleted_date, removed, removed_date] = [
            &term.label,
            &term.created_date,
            &term.changed,
            &term.changed_date,
            &term.obsoleted,
            &term.obsoleted_date,
            &term.removed,
            &term.removed_date,
        ]
        .map(cell);
        [
            term.resource.clone(),
            label,
            term.baseline.to_string(),
            term.created.clone(),
            created_date,
            changed,
            changed_date,
            obsoleted,
            obsoleted_date,
            removed,
            removed_date,
        ]
    });
    write(b',', headings, rows)
}

pub(crate) fn impact_csv(impact: &Impact) -> Result<String> {
    let rows = impact.affected.iter().map(|one| {
        [
            one.resource.clone(),
            cell(&one.label),
            one.uses.to_string(),
            one.happened.name().into(),
            cell(&one.version),
            one.replacements.join(" "),
            one.candidates.join(" "),
        ]
    });
    write(b',', ["resource", "label", "uses", "happened", "version", "replacements", "candidates"], rows)
}

/// One transaction for each step, with its deletions first.
pub(super) fn patch(changes: &[Change]) -> String {
    let mut patch = String::new();
    for step in changes.chunk_by(|a, b| a.to == b.to) {
        patch.push_str("TX .\n");
        patch
            .extend(step.iter().flat_map(|change| change.deleted.iter().flatten()).flat_map(|line| ["D ", line, "\n"]));
        patch.extend(step.iter().flat_map(|change| change.added.iter().flatten()).flat_map(|line| ["A ", line, "\n"]));
        patch.push_str("TC .\n");
    }
    patch.replace("##[", "#\\u0023[")
}

/// The successions, as a mapping set from old terms to new ones.
pub(super) fn sssom(listing: &Listing<'_>) -> Result<String> {
    let mut prefixes: BTreeMap<String, String> = BTreeMap::new();
    let mut curie = |full: &str| {
        let (namespace, local) = iri::split(full);
        let numbered = format!("ns{}", prefixes.len() + 1);
        let space = namespace
            .strip_prefix(ns::OBO)
            .and_then(|space| space.strip_suffix('_'))
            .filter(|space| !space.is_empty())
            .map_or(numbered, str::to_owned);
        format!("{}:{local}", prefixes.entry(namespace.to_owned()).or_insert(space))
    };
    let mut rows = Vec::new();
    for change in listing.changes.iter().filter(|change| change.is_succession()) {
        let predicate = match change.effect {
            Some(Effect::Renames) => "skos:exactMatch",
            Some(Effect::Splits | Effect::Spawns) => "skos:narrowMatch",
            _ => "IAO:0100001",
        };
        let justification =
            if change.origin == Origin::Inferred { "semapv:CompositeMatching" } else { "semapv:ManualMappingCuration" };
        for (source, target) in
            change.sources.iter().flat_map(|source| change.targets.iter().map(move |target| (source, target)))
        {
            let [source_label, target_label] = [source, target].map(|iri| cell(&(listing.labels)(iri)));
            let (from, to) = (change.from.clone(), change.to.clone());
            rows.push([
                curie(source),
                source_label,
                predicate.into(),
                curie(target),
                target_label,
                justification.into(),
                from,
                to,
                cell(&change.confidence),
                change.type_name.clone(),
            ]);
        }
    }
    let id = xxhash_rust::xxh3::xxh3_64(rows.as_flattened().concat().as_bytes());
    prefixes.extend(
        [
            (format!("{}IAO_", ns::OBO), "IAO"),
            (ns::SKOS.to_owned(), "skos"),
            ("https://w3id.org/semapv/vocab/".to_owned(), "semapv"),
        ]
        .map(|(iri, prefix)| (iri, prefix.to_owned())),
    );
    let map: String = prefixes.iter().map(|(namespace, prefix)| format!("#  {prefix}: \"{namespace}\"\n")).collect();
    let headings = [
        "subject_id",
        "subject_label",
        "predicate_id",
        "object_id",
        "object_label",
        "mapping_justification",
        "subject_source_version",
        "object_source_version",
        "confidence",
        "comment",
    ];
    let table = write(b'\t', headings, rows.into_iter())?;
    Ok(format!(
        "#curie_map:\n{map}#mapping_set_id: urn:ontotrace:successions:{id:016x}\n#license: https://w3id.org/sssom/license/unspecified\n{table}"
    ))
}

/// Text for a cell that no spreadsheet will take for a formula.
pub(super) fn no_formula(cell: &str) -> String {
    let risky = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with(['\t', '\r']);
    if risky { format!("'{cell}") } else { cell.to_owned() }
}
