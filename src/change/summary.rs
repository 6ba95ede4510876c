//! Counting changes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Change, Severity};

/// Counts of some changes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[non_exhaustive]
pub struct Summary {
    /// The number of changes.
    pub total: usize,
    /// Their number by type.
    pub by_type: BTreeMap<String, usize>,
    /// Their number by family.
    pub by_family: BTreeMap<String, usize>,
    /// Their number by severity.
    #[schema(value_type = BTreeMap<String, usize>)]
    pub by_severity: BTreeMap<Severity, usize>,
    /// The number of triples they add.
    pub triples_added: usize,
    /// The number of triples they delete.
    pub triples_deleted: usize,
}

impl Summary {
    pub(crate) fn count(
        &mut self,
        type_name: &str,
        family: &str,
        severity: Severity,
        count: usize,
    ) {
        for (counts, name) in [(&mut self.by_type, type_name), (&mut self.by_family, family)] {
            match counts.get_mut(name) {
                Some(known) => *known += count,
                None => _ = counts.insert(name.to_owned(), count),
            }
        }
        *self.by_severity.entry(severity).or_default() += count;
        self.total += count;
    }

    pub(crate) fn of(changes: &[Change]) -> Self {
        let mut summary = Self::default();
        changes.iter().for_each(|change| {
            summary.count(&change.type_name, &change.family, change.severity, 1)
        });
        summary
    }
}
