//! A history as tables, in SQL that both SQLite and PostgreSQL take.

use std::fmt::Write;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::terminal::inert;
use crate::change::{Change, Place};
use crate::error::Result;
use crate::graph::iri;
use crate::provenance::{ChangeQuery, Life, Window, moment};
use crate::store::History;

const SCHEMA: &str = include_str!("schema.sql");
/// The most rows that one statement inserts.
const BATCH: usize = 500;

/// A script that replaces the rows of this history, and leaves those of others.
pub(crate) fn write(history: &History<'_>, languages: &[String]) -> Result<String> {
    let terms = Terms::of(history)?;
    let mut changes = history.changes(&Window::whole(languages), &ChangeQuery::default())?.changes;
    changes.sort_by_key(moment);

    let versions = history.stored().iter().map(|stored| {
        let (place, version) = (stored.place, &stored.version);
        let release = history.version_view().release_at(place);
        json!([
            place.index(),
            version.label,
            version.date,
            version.author,
            version.comment,
            version.commit,
            release
        ])
    });
    let last = history.last();
    let term_rows = terms.lives.iter().enumerate().map(|(id, Life { term, .. })| {
        let spans = term.spans();
        let gone = spans.last().map(|span| span.end).filter(|&end| end <= last);
        let (name, label) = (iri::short_name(term.iri()), term.label(last, languages));
        json!([
            id,
            term.iri(),
            name,
            label,
            spans.first().map(|span| span.start.index()),
            gone.map(Place::index),
            term.is_live(last)
        ])
    });
    let change_rows = changes.iter().enumerate().map(|(position, change)| {
        let Change { id, type_name, family, severity, origin, summary, author, date, .. } = change;
        let term = terms.id(&change.about, change);
        json!([
            id,
            position,
            change.place.version.index(),
            term,
            type_name,
            family,
            severity,
            origin,
            summary,
            author,
            date
        ])
    });
    let successions = changes.iter().flat_map(|change| {
        terms.successions(change).map(move |(source, target)| {
            json!([change.id, change.place.version.index(), source, target])
        })
    });

    let tables = [
        ("versions", versions.collect()),
        ("terms", term_rows.collect()),
        ("changes", change_rows.collect()),
        ("successions", successions.collect()),
    ];
    Ok(script(history.name(), tables))
}

fn script(history: &str, tables: [(&str, Vec<Value>); 4]) -> String {
    let mut script = format!("BEGIN;\n{SCHEMA}");
    let name = literal(&history.into());
    for (table, rows) in tables {
        _ = writeln!(script, "DELETE FROM {table} WHERE history = {name};");
        for batch in rows.chunks(BATCH) {
            let row = |row: &Value| {
                let cells: Vec<String> =
                    row.as_array().into_iter().flatten().map(literal).collect();
                format!("({name}, {})", cells.join(", "))
            };
            let rows: Vec<String> = batch.iter().map(row).collect();
            _ = writeln!(script, "INSERT INTO {table} VALUES\n{};", rows.join(",\n"));
        }
    }
    script + "COMMIT;\n"
}

fn literal(value: &Value) -> String {
    match value {
        Value::String(text) => format!("'{}'", inert(text).replace('\'', "''")),
        other => other.to_string().to_uppercase(),
    }
}

/// Each lifetime of each IRI is a term. Its id is its index.
struct Terms {
    lives: Vec<Life>,
    by_iri: HashMap<String, Vec<usize>>,
}

impl Terms {
    fn of(history: &History<'_>) -> Result<Self> {
        let mut terms = Self { lives: Vec::new(), by_iri: HashMap::default() };
        for entry in history.catalog()? {
            for life in history.lives(entry.term.clone())? {
                for iri in &life.term.iris {
                    terms.by_iri.entry(iri.clone()).or_default().push(terms.lives.len());
                }
                terms.lives.push(life);
            }
        }
        Ok(terms)
    }

    /// The term that an IRI means in a change.
    fn id(&self, iri: &str, change: &Change) -> Option<usize> {
        self.by_iri.get(iri)?.iter().copied().find(|&id| self.lives[id].owns(change))
    }

    /// The pairs of a source and a target. The terms of a namespace move stay the same terms.
    fn successions(&self, change: &Change) -> impl Iterator<Item = (usize, usize)> + use<> {
        let ids = |iris: &[String]| -> Vec<usize> {
            iris.iter().filter_map(|iri| self.id(iri, change)).collect()
        };
        let (sources, targets) = (ids(&change.sources), ids(&change.targets));
        let pairs =
            sources.iter().flat_map(|&source| targets.iter().map(move |&target| (source, target)));
        Vec::from_iter(
            pairs.filter(|(source, target)| source != target && !change.is_namespace_move()),
        )
        .into_iter()
    }
}
