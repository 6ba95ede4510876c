//! For those who depend on an ontology: which of the terms that they use have changed, and their files brought up to date.

mod rewrite;
mod usage;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use strum::IntoStaticStr;
use utoipa::ToSchema;

use self::usage::Usage;
use crate::change::{Change, Effect};
use crate::error::{Error, Problem, Result};
use crate::formats::Source;
use crate::limits::Limits;
use crate::prose;
use crate::provenance::{Fate, FateStatus, Resolved, Window};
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

/// For each name as the file writes it, its IRI and that of its replacement.
type Replacements = BTreeMap<String, (String, String)>;

impl History<'_> {
    /// The terms in some RDF, an ontology, a SPARQL query or a list of ids that have changed in a window.
    pub fn impact(&self, file: Source, window: &Window, limits: &Limits) -> Result<Impact> {
        let name = file.name.clone();
        Ok(self.assess(&Usage::read(file, limits)?, &name, window)?.0)
    }

    /// The file with each changed term replaced, where just one term stands for it now. With `as_update`, the SPARQL
    /// Update that does so.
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
        let (mut affected, mut replacements, mut unknown) =
            (BTreeMap::<String, Affected>::new(), Replacements::new(), Vec::new());
        let mut used = std::collections::BTreeSet::new();
        for (name, &uses) in &usage.names {
            let Some(found) = self.used_term(name, usage.is_list())? else {
                unknown.extend(usage.is_list().then_some(name.as_str()));
                continue;
            };
            let iri = if name.contains(':') {
                found.iri.clone()
            } else {
                found.term.iri_at(from).to_owned()
            };
            used.insert(iri.clone());
            let Some(changed) = affected_by(
                self.fate_of(Resolved { iri: iri.clone(), term: found.term }, &window)?,
            ) else {
                continue;
            };
            if let [replacement] = &changed.current[..] {
                replacements.insert(name.clone(), (iri.clone(), replacement.clone()));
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
            let some = unknown.iter().take(10).copied().collect::<Vec<_>>().join(", ");
            warnings.push(
                Problem::new(format!(
                    "{} in the list match no term, or several: {some}",
                    prose::counted(unknown.len(), "name")
                ))
                .in_file(file),
            );
        }
        let mut affected: Vec<Affected> = affected.into_values().collect();
        affected.sort_by_key(|affected| affected.happened);
        Ok((
            Impact {
                from: self.label(from).to_owned(),
                to: self.label(to).to_owned(),
                terms_used: used.len(),
                affected,
                warnings,
            },
            replacements,
        ))
    }

    /// The one term that a name in a list, or else an IRI, stands for. An ontology counts only if its IRI has changed.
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

/// None if the term can still be used as it is written.
fn affected_by(
    Fate { resource, label, status, current, candidates, path }: Fate,
) -> Option<Affected> {
    let on_the_way = |change: &&Change| {
        path.lanes.iter().any(|lane| {
            lane.holds_any(&change.sources)
                || (change.targets.is_empty() && lane.iris.contains(&change.about))
        })
    };
    let kind = |change: &Change| match change.effect? {
        Effect::Removes => Some(Happened::Deleted),
        Effect::Splits => Some(Happened::Split),
        Effect::Obsoletes => Some(Happened::Obsoleted),
        Effect::Merges | Effect::Absorbs => Some(Happened::Merged),
        Effect::Renames => Some(Happened::Renamed),
        _ => None,
    };
    let events: Vec<(Happened, &Change)> = path
        .changes
        .iter()
        .filter(on_the_way)
        .filter_map(|change| Some((kind(change)?, change)))
        .collect();
    let happened = match status {
        FateStatus::Present if current == [resource.clone()] => return None,
        FateStatus::Present => Happened::Moved,
        FateStatus::Deleted => Happened::Deleted,
        FateStatus::Obsolete => Happened::Obsoleted,
        FateStatus::Replaced => events
            .iter()
            .map(|event| event.0)
            .filter(|&kind| kind != Happened::Deleted)
            .min()
            .unwrap_or(Happened::Obsoleted),
    };
    let cause = events.iter().find(|event| event.0 == happened).map(|event| event.1).or(path
        .changes
        .iter()
        .rfind(|change| happened == Happened::Moved && change.is_namespace_move()));
    let confidence = events.iter().filter_map(|event| event.1.confidence).min_by(f64::total_cmp);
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
