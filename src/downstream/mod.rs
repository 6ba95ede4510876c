//! For those who depend on an ontology: which of the terms that they use have changed, and their
//! files brought up to date.

mod rewrite;
mod usage;

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;
use utoipa::ToSchema;

use self::rewrite::{Replacement, Replacements};
use self::usage::Usage;
use crate::change::{Change, Effect};
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::limits::Limits;
use crate::prose;
use crate::provenance::{Fate, FateStatus, Path, Resolved, Window};
use crate::store::History;

/// What has happened to a term that is used. If several things have, this is the gravest.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    ToSchema,
    IntoStaticStr,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Happened {
    /// It is gone with no successor.
    Deleted,
    /// It goes on as several terms.
    Split,
    /// It is deprecated, with or without a replacement.
    Obsoleted,
    /// It goes on as part of another term.
    Merged,
    /// It goes on under another name.
    Renamed,
    /// It goes on in another namespace.
    Moved,
}

impl Happened {
    /// The name in lower case, as JSON has it.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// A term that is used and has since changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Affected {
    /// Its IRI, as it is used.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// How often it is used.
    pub uses: usize,
    /// What has happened to it.
    pub happened: Happened,
    /// The version in which that happened.
    pub version: Option<String>,
    /// What stands for it now. A migration replaces it if this is exactly one term.
    pub current: Vec<String>,
    /// The terms that its obsoletion asks people to consider.
    pub candidates: Vec<String>,
    /// The least confidence of the inferred successions on the way, if there are any.
    pub confidence: Option<f64>,
}

/// How a file is affected by what has changed since it was written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Impact {
    /// The version that it was written against.
    pub from: String,
    /// The version that it is compared with.
    pub to: String,
    /// How many of the history's terms it uses.
    pub terms_used: usize,
    /// Those that have changed, the gravest first.
    pub affected: Vec<Affected>,
    /// What was odd in the file, such as names in a list that the history does not know.
    pub warnings: Vec<Problem>,
}

/// A file brought up to date.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Migration {
    /// The new text of the file, or the SPARQL Update that does the same to a store.
    pub content: String,
    /// All that had changed. What has not exactly one replacement is left as it was.
    #[serde(flatten)]
    pub impact: Impact,
}

impl History<'_> {
    /// The terms in some RDF, an ontology, a SPARQL query or a list of ids that have changed in a
    /// window.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let file = Source::new("terms.txt", "Violin\n");
    /// let impact = history.impact(file, &Window::default(), &Limits::default())?;
    /// assert_eq!(impact.affected[0].happened, Happened::Renamed);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn impact(&self, file: Source, window: &Window, limits: &Limits) -> Result<Impact> {
        let name = file.name.clone();
        Ok(self.assess(&Usage::read(file, limits)?, &name, window)?.0)
    }

    /// The file with each changed term replaced, where just one term stands for it now. With
    /// `as_update`, the SPARQL Update that does so.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let file = Source::new("terms.txt", "Violin\n");
    /// let migration = history.migrate(file, &Window::default(), false, &Limits::default())?;
    /// assert_eq!(migration.content, "Fiddle\n");
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn migrate(
        &self,
        file: Source,
        window: &Window,
        as_update: bool,
        limits: &Limits,
    ) -> Result<Migration> {
        let name = file.name.clone();
        let usage = Usage::read(file, limits)?;
        let (impact, replacements) = self.assess(&usage, &name, window)?;
        let content = if as_update {
            rewrite::update(&replacements)
        } else {
            rewrite::file(usage, &replacements, &self.prefixes())
                .map_err(|error| error.in_file(&name))?
        };
        Ok(Migration { content, impact })
    }

    fn assess(&self, usage: &Usage, file: &str, window: &Window) -> Result<(Impact, Replacements)> {
        let (from, to) = self.places(window)?;
        let window = Window { from: Some(self.label(from).to_owned()), ..window.clone() };
        let mut affected: BTreeMap<String, Affected> = BTreeMap::new();
        let mut replacements = Replacements::new();
        let (mut used, mut unknown) = (BTreeSet::new(), Vec::new());
        for (name, &uses) in &usage.names {
            let Some(found) = self.used_term(name, usage.is_list())? else {
                // RDF is full of other ontologies' IRIs, but a list should name only our terms.
                if usage.is_list() {
                    unknown.push(name.as_str());
                }
                continue;
            };
            // A bare name or a label means the IRI that the term had when the file was written.
            let iri = if name.contains(':') {
                found.iri.clone()
            } else {
                found.term.iri_at(from).to_owned()
            };
            used.insert(iri.clone());
            let fate = self.fate_of(Resolved { iri: iri.clone(), term: found.term }, &window)?;
            let Some(changed) = affected_by(fate) else { continue };
            if let [only] = &changed.current[..] {
                replacements
                    .insert(name.clone(), Replacement { old: iri.clone(), new: only.clone() });
            }
            affected.entry(iri).or_insert(changed).uses += uses;
        }
        if used.is_empty() && usage.is_list() {
            return Err(Error::input(format!(
                "this is not RDF, an ontology or SPARQL, and as a list it has no term of {}",
                self.name()
            ))
            .in_file(file));
        }
        let mut warnings = usage.warnings.clone();
        if !unknown.is_empty() {
            let count = prose::counted(unknown.len(), "name");
            let some = unknown[..unknown.len().min(10)].join(", ");
            let message = format!("{count} in the list match no term, or several: {some}");
            warnings.push(Problem::new(message).in_file(file));
        }
        let mut affected: Vec<Affected> = affected.into_values().collect();
        affected.sort_by_key(|affected| affected.happened);
        let (from, to) = (self.label(from).to_owned(), self.label(to).to_owned());
        Ok((Impact { from, to, terms_used: used.len(), affected, warnings }, replacements))
    }

    /// The one term that a name in a list, or else an IRI, stands for. An ontology counts only if
    /// its IRI has changed.
    fn used_term(&self, name: &str, is_listed: bool) -> Result<Option<Resolved>> {
        let found = if is_listed {
            <[_; 1]>::try_from(self.matches(name)?).ok().map(|[found]| found)
        } else {
            Some(Resolved { iri: name.to_owned(), term: self.term(name)? })
                .filter(|found| !found.term.states.is_empty())
        };
        Ok(found.filter(|found| !found.term.is_ontology() || found.term.iris.len() > 1))
    }
}

/// A change that ended a term or one of its successors.
struct Event<'a> {
    happened: Happened,
    change: &'a Change,
}

fn events_on(path: &Path) -> Vec<Event<'_>> {
    let mut events = Vec::new();
    for change in &path.changes {
        let happened = match change.effect {
            Some(Effect::Removes) => Happened::Deleted,
            Some(Effect::Splits) => Happened::Split,
            Some(Effect::Obsoletes) => Happened::Obsoleted,
            Some(Effect::Merges | Effect::Absorbs) => Happened::Merged,
            Some(Effect::Renames) => Happened::Renamed,
            _ => continue,
        };
        // The path also has changes that only lead into its terms, such as a merge of others.
        let ends_a_term = path.lanes.iter().any(|lane| {
            lane.holds_any(&change.sources)
                || (change.targets.is_empty() && lane.iris.contains(&change.about))
        });
        if ends_a_term {
            events.push(Event { happened, change });
        }
    }
    events
}

/// None if the term can still be used as it is written.
fn affected_by(
    Fate { resource, label, status, current, candidates, path }: Fate,
) -> Option<Affected> {
    let events = events_on(&path);
    let happened = match status {
        FateStatus::Present if current == [resource.clone()] => return None,
        FateStatus::Present => Happened::Moved,
        FateStatus::Deleted => Happened::Deleted,
        FateStatus::Obsolete => Happened::Obsoleted,
        FateStatus::Replaced => {
            // The term lives on, so the deletion of one of its successors is not what happened to
            // it.
            let kinds = events.iter().map(|event| event.happened);
            kinds.filter(|&kind| kind != Happened::Deleted).min().unwrap_or(Happened::Obsoleted)
        }
    };
    let cause = match happened {
        Happened::Moved => path.changes.iter().rfind(|change| change.is_namespace_move()),
        _ => events.iter().find(|event| event.happened == happened).map(|event| event.change),
    };
    let confidence =
        events.iter().filter_map(|event| event.change.confidence).min_by(f64::total_cmp);
    Some(Affected {
        version: cause.map(|change| change.to.clone()),
        resource,
        label,
        uses: 0,
        happened,
        current,
        candidates,
        confidence,
    })
}
