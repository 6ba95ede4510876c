//! A history as a labelled property graph, for Neo4j's importer and as Cypher. [`SCHEMA`] describes
//! it.

use std::collections::BTreeSet;
use std::fmt::Write;

use foldhash::HashMap;
use serde_json::{Value, json};

use super::terminal::inert;
use crate::change::Place;
use crate::error::{Error, Result};
use crate::graph::iri;
use crate::provenance::{ChangeQuery, Window, moment};
use crate::store::History;

/// The schema of the graph, in GBS.
pub(crate) const SCHEMA: &str = include_str!("property-graph.gbs");
/// The most rows that one Cypher statement creates.
const BATCH: usize = 500;

/// The nodes of one label, or the arcs of one type.
struct Table {
    name: &'static str,
    /// For arcs, the labels of their ends, whose ids are the first two columns.
    ends: Option<[&'static str; 2]>,
    /// The name of each column. One that is not text has its type after a colon.
    columns: &'static [&'static str],
    /// Each row is a JSON array, with a value for each column.
    rows: Vec<Value>,
}

pub(crate) struct PropertyGraph([Table; 8]);

fn empty_tables() -> [Table; 8] {
    let nodes = |name, columns| Table { name, ends: None, columns, rows: Vec::new() };
    let arcs = |name, ends| Table {
        name,
        ends: Some(ends),
        columns: &["source", "target"],
        rows: Vec::new(),
    };
    [
        nodes("Term", &["id", "name", "label", "live:boolean"]),
        nodes("Version", &["id", "position:int", "date", "author", "comment"]),
        nodes("Change", &["id", "type", "severity", "origin", "summary"]),
        arcs("NEXT", ["Version"; 2]),
        arcs("IN_VERSION", ["Change", "Version"]),
        arcs("ABOUT", ["Change", "Term"]),
        arcs("DEPENDS_ON", ["Change"; 2]),
        Table {
            columns: &["source", "target", "change", "position:int"],
            ..arcs("SUCCEEDED_BY", ["Term"; 2])
        },
    ]
}

impl PropertyGraph {
    pub(crate) fn of(history: &History<'_>, languages: &[String]) -> Result<Self> {
        let mut tables = empty_tables();
        let [terms, versions, changes, next, in_version, about, depends_on, succeeded_by] =
            tables.each_mut().map(|table| &mut table.rows);
        let (last, mut ids) = (history.last(), HashMap::default());
        for term in history.catalog()?.iter().map(|entry| &entry.term) {
            terms.push(json!([
                term.iri(),
                iri::short_name(term.iri()),
                term.label(last, languages),
                term.is_live(last)
            ]));
            ids.extend(term.iris.iter().map(|iri| (iri.as_str(), term.iri())));
        }
        for (position, version) in history.versions().into_iter().enumerate() {
            next.extend(
                Place::new(position)
                    .previous()
                    .map(|before| json!([history.label(before), version.label])),
            );
            versions.push(json!([
                version.label,
                position,
                version.date,
                version.author,
                version.comment
            ]));
        }
        let window = Window::whole(languages);
        let mut all = history.changes(&window, &ChangeQuery::default())?.changes;
        all.sort_by_key(moment);
        let mut latest: HashMap<&str, &str> = HashMap::default();
        for change in &all {
            changes.push(json!([
                change.id,
                change.type_name,
                change.severity,
                change.origin,
                change.summary
            ]));
            in_version.push(json!([change.id, change.to]));
            if change.is_namespace_move() {
                continue;
            }
            let known = |iri: &str| ids.get(iri).copied();
            let own: BTreeSet<&str> = change.subjects().filter_map(known).collect();
            about.extend(own.iter().map(|term| json!([change.id, term])));
            let earlier: BTreeSet<&str> =
                own.iter().filter_map(|term| latest.insert(term, &change.id)).collect();
            depends_on.extend(earlier.into_iter().map(|earlier| json!([change.id, earlier])));
            for source in change.sources.iter().filter_map(|iri| known(iri)) {
                let targets = change
                    .targets
                    .iter()
                    .filter_map(|iri| known(iri))
                    .filter(|&target| target != source);
                succeeded_by.extend(targets.map(|target| {
                    json!([source, target, change.id, change.place.version.index()])
                }));
            }
        }
        Ok(Self(tables))
    }

    /// Statements for an empty database, one to a line.
    pub(crate) fn cypher(&self) -> String {
        let mut script = String::new();
        for Table { name, ends, columns, rows } in &self.0 {
            let names: Vec<&str> =
                columns.iter().filter_map(|column| column.split(':').next()).collect();
            let properties: Vec<String> = names[if ends.is_some() { 2 } else { 0 }..]
                .iter()
                .map(|name| format!("{name}: r.{name}"))
                .collect();
            let properties = if properties.is_empty() {
                String::new()
            } else {
                format!(" {{{}}}", properties.join(", "))
            };
            let create = match ends {
                Some([from, to]) => {
                    format!(
                        "MATCH (a:{from} {{id: r.source}}), (b:{to} {{id: r.target}}) CREATE (a)-[:{name}{properties}]->(b)"
                    )
                }
                None => {
                    _ = writeln!(script, "CREATE INDEX FOR (n:{name}) ON (n.id);");
                    format!("CREATE (:{name}{properties})")
                }
            };
            // With no control characters in it, JSON's way to write a value is Cypher's too.
            for batch in rows.chunks(BATCH) {
                let map = |row| {
                    names
                        .iter()
                        .zip(cells(row))
                        .map(|(name, cell)| format!("{name}: {cell}"))
                        .collect::<Vec<_>>()
                        .join(", ")
                };
                _ = writeln!(
                    script,
                    "UNWIND [{{{}}}] AS r {create};",
                    batch.iter().map(map).collect::<Vec<_>>().join("}, {")
                );
            }
        }
        script
    }

    /// A tar archive with a CSV file for each table, and the schema.
    pub(crate) fn neo4j(&self) -> Result<Vec<u8>> {
        let pack = || -> std::io::Result<Vec<u8>> {
            let mut archive = tar::Builder::new(Vec::new());
            let files =
                self.0.iter().map(|table| Ok((format!("{}.csv", table.name), table.csv()?)));
            for file in files.chain([std::io::Result::Ok(("schema.gbs".to_owned(), SCHEMA.into()))])
            {
                let ((name, bytes), mut header) = (file?, tar::Header::new_ustar());
                header.set_size(bytes.len() as u64);
                header.set_mode(0o644);
                archive.append_data(&mut header, name, &bytes[..])?;
            }
            archive.into_inner()
        };
        pack().map_err(|error| Error::system("cannot write the archive", error))
    }
}

fn cells(row: &Value) -> impl Iterator<Item = Value> {
    row.as_array()
        .into_iter()
        .flatten()
        .map(|cell| cell.as_str().map_or_else(|| cell.clone(), |text| inert(text).into()))
}

impl Table {
    fn csv(&self) -> std::io::Result<Vec<u8>> {
        let (keys, last) = match self.ends {
            Some([from, to]) => {
                (vec![format!(":START_ID({from})"), format!(":END_ID({to})")], ":TYPE")
            }
            None => (vec![format!("id:ID({})", self.name)], ":LABEL"),
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(
            keys.iter()
                .map(String::as_str)
                .chain(self.columns[keys.len()..].iter().copied())
                .chain([last]),
        )?;
        for row in &self.rows {
            let texts = cells(row).map(|cell| match cell {
                Value::Null => String::new(),
                Value::String(text) => text,
                other => other.to_string(),
            });
            writer.write_record(texts.chain([self.name.to_owned()]))?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}
