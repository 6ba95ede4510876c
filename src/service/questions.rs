//! The questions about one history.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::term::Asker;
use super::{
    At, Between, Folding, Look, Reply, Selection, Start, Steps, Subject, Top, Topic, Triples,
    Words, export, feed, histories, listing,
};
use crate::error::{Error, Result};
use crate::formats::write_triples;
use crate::provenance::{Fate, Namer, Window};
use crate::report::{self, Format};
use crate::store::{History, Version, linked_prefixes};

const MAX_FATES: usize = 100_000;

pub(crate) enum Question {
    History,
    Versions,
    Version(String),
    Changes(Between, Selection, Steps),
    Change(String),
    When(Subject, Between),
    How(Subject, Between, Triples),
    Why(Start, Between, Triples, Folding),
    Fate(Subject, Between, Triples, Folding),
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

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct FatesRequest {
    /// Terms, by any of their names.
    resources: Vec<String>,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Fates {
    fates: Vec<Fate>,
    unresolved: Vec<Unresolved>,
}

/// A name that does not stand for just one term.
#[derive(Serialize, ToSchema)]
struct Unresolved {
    /// The name as it was given.
    resource: String,
    /// The IRIs of the terms that it fits: none, or several.
    matches: Vec<String>,
}

impl Question {
    pub(crate) fn answer(&self, history: &History<'_>, look: &Look) -> Result<Reply> {
        let (languages, pen) = (look.languages(), look.pen());
        let asker = Asker { history, look, namer: Namer::new(history, &languages) };
        match self {
            Self::History => histories::history(history, look),
            Self::Versions => {
                let all = Versions { versions: history.versions(), revision: history.revision() };
                Reply::json_or_text(look, &all, || Ok(report::versions(&all.versions, pen)))
            }
            Self::Version(label) => version(history, label, look),
            Self::Changes(between, selection, steps) => {
                listing::changes(history, &between.window(look), selection, steps, look)
            }
            Self::Change(id) => change(history, id, look),
            Self::When(subject, between) => asker.when(subject, between),
            Self::How(subject, between, triples) => asker.how(subject, between, triples),
            Self::Why(start, between, triples, folding) => {
                asker.why(start, between, triples, folding)
            }
            Self::Fate(subject, between, triples, folding) => {
                asker.fate(subject, between, triples, folding)
            }
            Self::Fates(FatesRequest { resources }, between) => {
                fates(history, resources, &between.window(look))
            }
            Self::Blame(subject, between) => asker.blame(subject, between),
            Self::Diagram(subject, between) => asker.diagram(subject, between),
            Self::Dates(between) => match history.dates(&between.window(look))? {
                dates if look.format() == Format::Csv => {
                    Ok(Reply::new(Format::Csv, report::dates_csv(&dates)?))
                }
                dates => Reply::json_or_text(look, &dates, || Ok(report::dates(&dates, pen))),
            },
            Self::Statistics(between, top) => {
                let statistics = history.statistics(&between.window(look), top.count())?;
                Reply::json_or_text(look, &statistics, || Ok(report::statistics(&statistics, pen)))
            }
            Self::Search(words, top) => {
                histories::hits(history.search(&words.q, top.count(), &languages)?, look)
            }
            Self::Export(at) => export::export(history, at, look),
            Self::Feed(topic) => Ok(Reply::new(
                Format::Atom,
                feed::write(history, topic.resource.as_deref(), &languages)?,
            )),
            Self::Verify => histories::verify(std::slice::from_ref(history), look),
        }
    }
}

fn version(history: &History<'_>, label: &str, look: &Look) -> Result<Reply> {
    let place = history.place(label)?;
    let version = &history.stored()[place].version;
    linked(look.format(), || history.describe_version(place)).unwrap_or_else(|| {
        Reply::json_or_text(look, version, || {
            Ok(report::versions(std::slice::from_ref(version), look.pen()))
        })
    })
}

fn change(history: &History<'_>, id: &str, look: &Look) -> Result<Reply> {
    let mut changes = [history.change(id)?];
    history.add_triples(&mut changes)?;
    history.translate(&mut changes, &look.languages());
    let [change] = &changes;
    linked(look.format(), || history.describe_change(change)).unwrap_or_else(|| {
        Reply::json_or_text(look, change, || Ok(report::change_in_full(change, look.pen())))
    })
}

/// The triples in an RDF syntax, if the format is one.
fn linked(
    format: Format,
    triples: impl FnOnce() -> Vec<oxigraph::model::Triple>,
) -> Option<Result<Reply>> {
    let (syntax, mut body) = (format.rdf_syntax()?, Vec::new());
    let written = write_triples(triples().into_iter(), syntax, &linked_prefixes(), &mut body);
    Some(
        written
            .map(|()| Reply::new(format, body))
            .map_err(|error| Error::system("cannot write RDF", error)),
    )
}

fn fates(history: &History<'_>, resources: &[String], window: &Window) -> Result<Reply> {
    if resources.len() > MAX_FATES {
        return Err(Error::limit(format!(
            "one request may ask for the fate of at most {MAX_FATES} terms"
        )));
    }
    history.places(window)?;
    let mut all = Fates { fates: Vec::new(), unresolved: Vec::new() };
    for name in resources {
        match <[_; 1]>::try_from(history.matches(name)?) {
            Ok([found]) => all.fates.push(history.fate_of(found, window)?),
            Err(found) => {
                let matches = found.into_iter().map(|found| found.iri).collect();
                all.unresolved.push(Unresolved { resource: name.clone(), matches });
            }
        }
    }
    Reply::json(&all)
}
