//! The path backwards: the changes of a term and of its predecessors.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lifetime::Followed;
use super::path::{Moment, Path, moment};
use super::walk::{Visit, Walk};
use super::{Lifetime, Window};
use crate::change::Place;
use crate::error::Result;
use crate::store::History;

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
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Why {
    /// The term's IRI.
    pub resource: String,
    /// Its label.
    pub label: Option<String>,
    /// The other terms that have had its IRI, oldest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_lifetimes: Vec<Lifetime>,
    /// The changes about it and its predecessors.
    #[serde(flatten)]
    pub path: Path,
}

impl History<'_> {
    /// The changes about a term and, through each succession, those about its predecessors up to
    /// that step.
    ///
    /// ```
    /// # use ontotrace::*;
    /// # let store = Store::in_memory()?;
    /// # for version in ["1.1.0", "2.0.0"] {
    /// #     let document = Document::open(format!("datasets/instruments/{version}.ttl"))?;
    /// #     store.ingest("music", vec![(document, Metadata::default())], &Default::default())?;
    /// # }
    /// # let history = store.history("music")?;
    /// let why = history.why("Fiddle", Scope::About, &Window::default())?;
    /// assert_eq!(why.path.changes[0].sources, [history.resolve("Violin")?]);
    /// # Ok::<(), ontotrace::Error>(())
    /// ```
    pub fn why(&self, resource: &str, scope: Scope, window: &Window) -> Result<Why> {
        let (from, to) = self.places(window)?;
        let Followed { iri, life, others } = self.followed_by(resource, window)?;
        let label = life.term.label(to, &window.languages).map(str::to_owned);
        let mut walk = Walk::new(self);
        let start = walk.enter(life);
        go_back(&mut walk, vec![start], from, Moment::end_of_step(to), scope)?;
        let path = walk.finish(&window.languages);
        Ok(Why { resource: iri, label, other_lifetimes: others, path })
    }

    /// A change, and the changes about its resource and predecessors that came before it.
    pub fn why_change(&self, id: &str, scope: Scope, window: &Window) -> Result<Why> {
        let (change, (from, _)) = (self.change(id)?, self.places(window)?);
        let mut walk = Walk::new(self);
        let mut starts = Vec::new();
        for iri in change.subjects().filter(|iri| *iri == change.about || change.leads_from(iri)) {
            starts.push(walk.visit(iri, &change)?);
        }
        go_back(&mut walk, starts.clone(), from, moment(&change), scope)?;
        for &start in &starts {
            walk.take(start, &change);
        }
        let first_term = starts.first().map(|&start| &walk[start].term);
        let label = first_term.and_then(|term| term.label(change.place.version, &window.languages));
        let label = label.map(str::to_owned);
        let other_lifetimes = self.lifetimes_beside(&change, &window.languages)?;
        let path = walk.finish(&window.languages);
        Ok(Why { resource: change.about, label, other_lifetimes, path })
    }
}

/// Each predecessor is followed up to the step of its succession and no further, so a cycle of
/// renames ends.
fn go_back(
    walk: &mut Walk<'_>,
    starts: Vec<Visit>,
    from: Place,
    last: Moment,
    scope: Scope,
) -> Result<()> {
    let mut open: VecDeque<(Visit, Place)> =
        starts.into_iter().map(|start| (start, last.version)).collect();
    while let Some((visit, until)) = open.pop_front() {
        for succession in walk.take_all(visit, from + 1..=until, |change| moment(change) <= last)? {
            if walk[visit].term.is_any(&succession.targets) {
                for source in &succession.sources {
                    open.push_back((walk.visit(source, &succession)?, succession.place.version));
                }
            }
        }
        if scope == Scope::Mentions {
            for change in &walk.mentions(visit)? {
                if change.is_between(from, until) && moment(change) <= last {
                    walk.take(visit, change);
                }
            }
        }
    }
    Ok(())
}
