//! The reference page of a language of changes, made from its ontology.

use serde::Serialize;
use utoipa::ToSchema;

use crate::change::{Language, Severity, family_rank};
use crate::prose;

/// A type of change.
#[derive(Serialize, ToSchema)]
pub(crate) struct TypeEntry {
    pub(crate) name: String,
    pub(crate) family: String,
    /// How a log writes it. A parameter in braces takes a set.
    pub(crate) signature: String,
    pub(crate) severity: Severity,
    pub(crate) inverse: Option<String>,
    pub(crate) wording: String,
}

/// Every type of a language, by family.
#[derive(Serialize, ToSchema)]
pub(crate) struct Types {
    pub(crate) types: Vec<TypeEntry>,
}

impl Types {
    pub(crate) fn of(language: &Language) -> Self {
        let entries = language.types().map(|known| TypeEntry {
            name: known.name.clone(),
            family: known.family.clone(),
            signature: known.signature(),
            severity: known.severity,
            inverse: known.inverse.clone(),
            wording: known.wording.clone(),
        });
        let mut types: Vec<TypeEntry> = entries.collect();
        types.sort_by_key(|entry| (family_rank(&entry.family), entry.family.clone()));
        Self { types }
    }

    pub(crate) fn markdown(&self) -> String {
        let mut page = String::from(
            "# Change types\n\n`ontotrace types --format markdown` makes this page from [the change ontology](../change-ontology).\n\n\
             Each heading is a family. A parameter in braces takes a set. The severity is the default; [Answers](answers.md#severity) says when a change has another.\n",
        );
        for family in self.types.chunk_by(|a, b| a.family == b.family) {
            page += &format!(
                "\n## {}\n\n| type | severity | inverse | wording |\n|---|---|---|---|\n",
                prose::capitalised(&family[0].family)
            );
            for TypeEntry { signature, severity, inverse, wording, .. } in family {
                page += &format!(
                    "| `{signature}` | {} | {} | `{}` |\n",
                    severity.name(),
                    inverse.as_deref().unwrap_or_default(),
                    wording.replace('|', "\\|")
                );
            }
        }
        page
    }
}
