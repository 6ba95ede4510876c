//! The path backwards: the changes of a term and of its predecessors.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Window;
use super::path::{Moment, Path, moment};
use super::walk::Walk;
use crate::error::Result;
use crate::store::{History, Key};

/// Which changes count as a term's.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema, strum::EnumString,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Scope {
    /// The changes about it.
    #[default]
    About,
    /// Also the changes that name it in any argument.
    Mentions,
}

/// Why a term is as it is.
#[derive(Clone, Debug, PartialEq, Serialize, ToSchema)]
#[non_exhaustive]
pub struct Why {
    /// The term's IRI.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// The changes about it and its predecessors.
    #[serde(flatten)]
    pub path: Path,
}

const END_OF_STEP: (u8, usize) = (u8::MAX, usize::MAX);

impl History<'_> {
    /// The changes about a term and, through each succession, those about its predecessors up to that step.
    pub fn why(&self, resource: &str, scope: Scope, window: &Window) -> Result<Why> {
        let (found, (from, to)) = (self.resolved_by(resource, window)?, self.places(window)?);
        let label = found.term.label(to, &window.languages).map(str::to_owned);
        let mut walk = Walk::new(self);
        let start = walk.enter(found.term)?;
        go_back(&mut walk, vec![start], from, (to, END_OF_STEP.0, END_OF_STEP.1), scope)?;
        Ok(Why { resource: found.iri, label, path: walk.finish(&window.languages) })
    }

    /// A change, and the changes about its resource and predecessors that came before it.
    pub fn why_change(&self, id: &str, scope: Scope, window: &Window) -> Result<Why> {
        let (change, from) = (self.change(id)?, self.places(window)?.0);
        let mut walk = Walk::new(self);
        let starts = change
            .subjects()
            .filter(|iri| *iri == change.about || change.leads_from(iri))
            .map(|iri| walk.visit(iri))
            .collect::<Result<Vec<_>>>()?;
        go_back(&mut walk, starts.clone(), from, moment(&change), scope)?;
        for start in starts {
            walk.take(start, &change);
        }
        let label =
            walk.visited[0].term.label(change.place.version, &window.languages).map(str::to_owned);
        Ok(Why { resource: change.about, label, path: walk.finish(&window.languages) })
    }
}

/// Each predecessor is followed up to the step of its succession and no further, so a cycle of renames ends.
fn go_back(
    walk: &mut Walk<'_>,
    starts: Vec<usize>,
    from: usize,
    last: Moment,
    scope: Scope,
) -> Result<()> {
    let mut open: std::collections::VecDeque<(usize, usize)> =
        starts.into_iter().map(|start| (start, last.0)).collect();
    while let Some((place, until)) = open.pop_front() {
        for succession in walk.take_all(place, from + 1..=until, |change| moment(change) <= last)? {
            if walk.visited[place].term.is_any(&succession.targets) {
                for source in &succession.sources {
                    open.push_back((walk.visit(source)?, succession.place.version));
                }
            }
        }
        if scope == Scope::Mentions {
            let mentions = walk.changes_with(Key::Mentions, &walk.visited[place].term)?;
            for change in mentions
                .iter()
                .filter(|change| change.is_between(from, until) && moment(change) <= last)
            {
                walk.take(place, change);
            }
        }
    }
    Ok(())
}
