//! What a history lacks of its repository, which each answer from it has to say.

use std::collections::BTreeMap;

use super::lineage::Lineage;
use super::repository::UNSHALLOW;
use crate::error::Problem;
use crate::prose;
use crate::store::{Gap, Version};

pub(super) const UNFINISHED: &str =
    "the history lacks its later commits, since they are still being read or their ingest stopped";

/// The gaps that one update has found.
#[derive(Default)]
pub(super) struct Gaps {
    /// The warning for each gap that there is.
    pub(super) seen: BTreeMap<Gap, String>,
    /// Those of which this update cannot tell.
    pub(super) unseen: Vec<Gap>,
    /// Why each commit since the last version could not be read.
    pub(super) skipped: Vec<Problem>,
}

impl Gaps {
    pub(super) fn new(lineage: &Lineage<'_>, stored: &[Version]) -> Self {
        let mut gaps = Self { unseen: vec![Gap::Imports], ..Self::default() };
        let (commits, cut) = (&lineage.commits, lineage.repository.cut());
        let first = lineage.revisions.first().and_then(|first| commits.find(&first.commit));
        let is_cut = match first.filter(|_| !lineage.is_of_tags) {
            Some(first) => String::from_utf8_lossy(&cut).contains(&commits[first].id),
            None => !cut.is_empty(),
        };
        // A history may begin before a shallow clone does. And one that could not be made again
        // begins where it did, whatever the clone has by now.
        let begins_here = stored.first().is_none_or(|own| match lineage.number_of(own) {
            Some(own) => Some(own) <= first || lineage.is_of_tags,
            None => cut.is_empty() && own.commit.is_none(),
        });
        if !begins_here {
            gaps.unseen.push(Gap::Start);
        } else if is_cut {
            let cause = "the history was read from a shallow clone, so it starts late";
            gaps.seen.insert(Gap::Start, format!("{cause}; {UNSHALLOW}"));
        }
        gaps
    }

    /// Notes how the history ends: with which version, and with which of its imports unread.
    pub(super) fn end_with(&mut self, last: Option<&str>, unread: Option<Vec<String>>) {
        if let Some((last, problem)) = last.zip(self.skipped.last()) {
            let commits = match self.skipped.len() {
                1 => "commit".to_owned(),
                count => prose::counted(count, "commit"),
            };
            let cause =
                format!("the history ends at {last}, since the latest {commits} cannot be read");
            self.seen.insert(Gap::Rest, format!("{cause}: {problem}"));
        }
        let Some(unread) = unread else { return };
        self.unseen.retain(|&gap| gap != Gap::Imports);
        if !unread.is_empty() {
            let imports = prose::list_some(&unread, 3, |import| format!("<{import}>"));
            let cause = "the history has the terms there as they last were, if at all";
            self.seen.insert(
                Gap::Imports,
                format!("the latest version cannot read {imports}, so {cause}"),
            );
        }
    }
}
