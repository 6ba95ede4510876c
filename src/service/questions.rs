//! The questions about one history.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{At, Between, Depth, Look, Reply, Selection, Start, Steps, Subject, Top, Topic, Words, compare, feed};
use crate::change::{Change, Summary};
use crate::diagram::{Drawing, Picture};
use crate::error::{Error, Result};
use crate::formats::write_triples;
use crate::prose;
use crate::provenance::{Fate, Hit, Namer, Path, Window};
use crate::report::property_graph::{self, PropertyGraph};
use crate::report::{self, Format, Listing};
use crate::store::{History, Store, Version, linked_prefixes};

/// How many changes a page has, unless another number is asked for.
const PAGE: usize = 1000;
const MAX_FATES: usize = 100_000;

pub(crate) enum Question {
    Versions,
    Version(String),
    Changes(Between, Selection, Steps),
    Change(String),
    When(Subject, Between),
    How(Subject, Between, Depth),
    Why(Start, Between, Depth),
    Fate(Subject, Between, Depth),
    Fates(FatesRequest, Between),
    Blame(Subject, Between),
    Diagram(Subject, Between),
    Dates(Between),
    Statistics(Between, Top),
    Search(Words, Top),
    Export(At),
    Feed(Topic),
    Verify,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub(crate) struct Versions {
    pub(crate) versions: Vec<Version>,
    /// What to send as `If-Match` with an edit.
    pub(crate) revision: String,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Hits {
    hits: Vec<Hit>,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FatesRequest {
    /// Terms, by any of their names.
    resources: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Fates {
    fates: Vec<Fate>,
    /// The names that match no term, or several.
    unresolved: Vec<String>,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub(crate) struct HistoryEntry {
    pub(crate) name: String,
    versions: usize,
    changes: usize,
    /// The label of its latest version.
    latest: String,
}

#[derive(Serialize, Deserialize, ToSchema)]
pub(crate) struct Histories {
    pub(crate) histories: Vec<HistoryEntry>,
}

pub(crate) fn histories(store: &Store, look: &Look) -> Result<Reply> {
    let entry = |history: &History<'_>| HistoryEntry {
        name: history.name().to_owned(),
        versions: history.stored().len(),
        changes: history.change_count(),
        latest: history.label(history.last()).to_owned(),
    };
    let all = Histories { histories: store.histories()?.iter().map(entry).collect() };
    Reply::json_or_text(look, &all, || {
        let rows = all.histories.iter().map(|one| {
            vec![one.name.clone(), one.versions.to_string(), prose::number(one.changes), one.latest.clone()]
        });
        let table = look.pen().table(&["history", "versions", "changes", "latest"], &rows.collect::<Vec<_>>());
        Ok(if all.histories.is_empty() {
            "The store is empty; `ontotrace ingest` starts a history.\n".to_owned()
        } else {
            table
        })
    })
}

/// Searches every history.
pub(crate) fn search(store: &Store, words: &Words, top: &Top, look: &Look) -> Result<Reply> {
    let hits = Hits { hits: store.search(&words.q, top.count(), &look.languages())? };
    Reply::json_or_text(look, &hits, || Ok(report::hits(&hits.hits, look.pen())))
}

impl Question {
    pub(crate) fn answer(&self, history: &History<'_>, look: &Look) -> Result<Reply> {
        let (languages, pen, format) = (look.languages(), look.pen(), look.format());
        let namer = Namer::new(history, &languages);
        let fill =
            |changes: &mut [Change], depth: &Depth| if depth.triples { history.add_triples(changes) } else { Ok(()) };
        let picture = |path: &Path, window: &Window, depth: &Depth| {
            let picture = Picture::new(history, path, history.places(window)?.0, depth.unfold, &namer);
            match format {
                Format::Svg => Ok(Reply::new(format, picture.svg(None).into_string() + "\n")),
                Format::Dot => Ok(Reply::new(format, picture.dot())),
                Format::Mermaid => Ok(Reply::new(format, picture.mermaid())),
                other => Err(other.refused(Format::PATHS)),
            }
        };
        let name = |iri: &str| namer.title(iri);
        let is_plain = Format::PLAIN.contains(&format);
        match self {
            Self::Versions => {
                let all = Versions { versions: history.versions(), revision: history.revision() };
                Reply::json_or_text(look, &all, || Ok(report::versions(&all.versions, pen)))
            }
            Self::Version(label) => {
                let place = history.place(label)?;
                let version = &history.stored()[place].version;
                linked(format, || history.describe_version(place)).unwrap_or_else(|| {
                    Reply::json_or_text(look, version, || Ok(report::versions(std::slice::from_ref(version), pen)))
                })
            }
            Self::Changes(between, selection, steps) => changes(history, &between.window(look), selection, steps, look),
            Self::Change(id) => {
                let mut change = [history.change(id)?];
                history.add_triples(&mut change)?;
                history.translate(&mut change, &languages);
                linked(format, || history.describe_change(&change[0])).unwrap_or_else(|| {
                    Reply::json_or_text(look, &change[0], || Ok(report::change_in_full(&change[0], pen)))
                })
            }
            Self::When(Subject { resource }, between) => {
                let when = history.when(resource, &between.window(look))?;
                Reply::json_or_text(look, &when, || Ok(report::when(&when, &namer, pen)))
            }
            Self::How(Subject { resource }, between, depth) => {
                let window = between.window(look);
                let mut how = history.how(resource, &window)?;
                fill(how.change.as_mut_slice(), depth)?;
                Reply::json_or_text(look, &how, || {
                    Ok(report::how(&how, &report::opening(history, resource, &window, &name), &namer, pen))
                })
            }
            Self::Why(Start { resource, change, scope }, between, depth) => {
                let window = between.window(look);
                let mut why = match (resource, change) {
                    (Some(resource), None) => history.why(resource, *scope, &window)?,
                    (None, Some(change)) => history.why_change(change, *scope, &window)?,
                    _ => return Err(Error::input("give either a resource or a change")),
                };
                fill(&mut why.path.changes, depth)?;
                let opening = || {
                    change.as_ref().map_or_else(
                        || report::opening(history, &why.resource, &window, &name),
                        |id| format!("The path to {id}."),
                    )
                };
                if is_plain {
                    Reply::json_or_text(look, &why, || Ok(report::why(&why, &opening(), &namer, pen)))
                } else {
                    picture(&why.path, &window, depth)
                }
            }
            Self::Fate(Subject { resource }, between, depth) => {
                let window = between.window(look);
                let mut fate = history.fate(resource, &window)?;
                fill(&mut fate.path.changes, depth)?;
                if is_plain {
                    Reply::json_or_text(look, &fate, || Ok(report::fate(&fate, &namer, pen)))
                } else {
                    picture(&fate.path, &window, depth)
                }
            }
            Self::Fates(FatesRequest { resources }, between) => fates(history, resources, &between.window(look)),
            Self::Blame(Subject { resource }, between) => {
                let blame = history.blame(resource, &between.window(look))?;
                Reply::json_or_text(look, &blame, || Ok(report::blame(&blame, &namer, pen)))
            }
            Self::Diagram(Subject { resource }, between) => {
                let (from, to) = history.places(&between.window(look))?;
                let drawing = Drawing::new(history, resource, between.from.as_ref().map(|_| from), to, &namer)?;
                Ok(Reply::new(Format::Svg, drawing.svg(None).into_string() + "\n"))
            }
            Self::Dates(between) => {
                let dates = history.dates(&between.window(look))?;
                if format == Format::Csv {
                    Ok(Reply::new(format, report::dates_csv(&dates)?))
                } else {
                    Reply::json_or_text(look, &dates, || Ok(report::dates(&dates, pen)))
                }
            }
            Self::Statistics(between, top) => {
                let statistics = history.statistics(&between.window(look), top.count())?;
                Reply::json_or_text(look, &statistics, || Ok(report::statistics(&statistics, pen)))
            }
            Self::Search(words, top) => {
                let hits = Hits { hits: history.search(&words.q, top.count(), &languages)? };
                Reply::json_or_text(look, &hits, || Ok(report::hits(&hits.hits, pen)))
            }
            Self::Export(at) => export(history, at, look),
            Self::Feed(topic) => {
                Ok(Reply::new(Format::Atom, feed::write(history, topic.resource.as_deref(), &languages)?))
            }
            Self::Verify => {
                let verified = history.verify()?;
                let counts =
                    [(verified.versions, "version"), (verified.replayed, "step"), (verified.changes, "change")];
                let [versions, steps, changes] = counts.map(|(count, noun)| prose::counted(count, noun));
                Reply::json_or_text(look, &verified, || {
                    Ok(format!("{} is sound: {versions}, {steps} replayed, {changes} read.\n", verified.history))
                })
            }
        }
    }
}

/// The triples in an RDF syntax, if the format is one.
fn linked(format: Format, triples: impl FnOnce() -> Vec<oxigraph::model::Triple>) -> Option<Result<Reply>> {
    let (syntax, mut body) = (format.rdf_syntax()?, Vec::new());
    let written = write_triples(triples().into_iter(), syntax, &linked_prefixes(), &mut body);
    Some(written.map(|()| Reply::new(format, body)).map_err(|error| Error::system("cannot write RDF", error)))
}

fn fates(history: &History<'_>, resources: &[String], window: &Window) -> Result<Reply> {
    if resources.len() > MAX_FATES {
        return Err(Error::limit(format!("one request may ask for the fate of at most {MAX_FATES} terms")));
    }
    history.places(window)?;
    let mut all = Fates { fates: Vec::new(), unresolved: Vec::new() };
    for name in resources {
        match <[_; 1]>::try_from(history.matches(name)?) {
            Ok([found]) => all.fates.push(history.fate_of(found, window)?),
            Err(_) => all.unresolved.push(name.clone()),
        }
    }
    Reply::json(&all)
}

fn changes(history: &History<'_>, window: &Window, selection: &Selection, steps: &Steps, look: &Look) -> Result<Reply> {
    let (format, mut query) = (look.format(), selection.query()?);
    if steps.net {
        return compare::write_diff(history.net_changes(window)?, &history.filter(&query)?, selection, look);
    }
    // Only JSON has a place for the cursor of a next page.
    (query.cursor, query.limit) = (steps.cursor.clone(), (format == Format::Json).then(|| selection.limit_or(PAGE)));
    if format == Format::Sssom && query.types.is_empty() {
        query.types = vec!["identity".to_owned(), "obsoletion".to_owned()];
    }
    let mut page = history.changes(window, &query)?;
    if selection.triples || format == Format::RdfPatch {
        history.add_triples(&mut page.changes)?;
    }
    if format == Format::Json {
        return Reply::json(&page);
    }
    let (from, to) = history.places(window)?;
    let mut suggestions = Vec::new();
    for place in (from + 1..=to).filter(|_| selection.is_everything()) {
        suggestions.extend(history.details(place)?.suggestions);
    }
    let namer = Namer::new(history, &window.languages);
    let listing = Listing {
        from: history.label(from),
        to: history.label(to),
        summary: &Summary::of(&page.changes),
        changes: &page.changes,
        suggestions: &suggestions,
        labels: &|iri| namer.label_at(iri, to),
        verdict: None,
        file: "",
        limit: selection.text_limit(),
    };
    compare::write_listing(&listing, look)
}

fn export(history: &History<'_>, At { version }: &At, look: &Look) -> Result<Reply> {
    let (format, mut body) = (look.format.unwrap_or(Format::Turtle), Vec::new());
    let whole = Window { to: version.clone(), languages: look.languages(), ..Window::default() };
    match (format, format.rdf_syntax().or((format == Format::Json).then_some(crate::formats::ExportFormat::Jsonld))) {
        (_, Some(syntax)) => {
            let model = history.model(history.places(&whole)?.1)?;
            model.graph.write(syntax, &mut body).map_err(|error| {
                Error::input(format!("this version cannot be written as {}: {error}", format.name()))
            })?;
        }
        (Format::Sssom, _) => return changes(history, &whole, &Selection::default(), &Steps::default(), look),
        (Format::Nquads | Format::Cypher | Format::Neo4j | Format::Gbs, _) if version.is_some() => {
            return Err(Error::input(format!("{} is the whole history, so it takes no version", format.name())));
        }
        (Format::Nquads, _) => history.write_nquads(&mut body)?,
        (Format::Cypher, _) => body = PropertyGraph::of(history, &whole.languages)?.cypher().into(),
        (Format::Neo4j, _) => body = PropertyGraph::of(history, &whole.languages)?.neo4j()?,
        (Format::Gbs, _) => body = property_graph::SCHEMA.into(),
        _ => return Err(format.refused(Format::EXPORTS)),
    }
    Ok(Reply::new(format, body))
}
