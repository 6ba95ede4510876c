//! How the variants of enums are spelt on disk.

use serde::{Deserialize, Serialize};

use crate::change::{Effect, Origin, ReasonKind, Severity};
use crate::model::Role;

/// Declares an enum's twin for the disk. A variant that is added to the enum does not compile until
/// it is listed here too.
macro_rules! on_disk {
    ($record:ident for $own:ident: $($variant:ident),+) => {
        #[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub(super) enum $record {
            $($variant),+
        }

        impl From<$own> for $record {
            fn from(value: $own) -> Self {
                match value {
                    $($own::$variant => Self::$variant),+
                }
            }
        }

        impl From<$record> for $own {
            fn from(record: $record) -> Self {
                match record {
                    $($record::$variant => Self::$variant),+
                }
            }
        }
    };
}

on_disk!(SeverityRecord for Severity: Breaking, Additive, Editorial, Cosmetic);
on_disk!(OriginRecord for Origin: Log, Hint, Declared, Exact, Inferred);
on_disk!(ReasonKindRecord for ReasonKind: Obsolescence, Deprecation, Note, Tracker);
on_disk!(RoleRecord for Role: Class, Property, Individual, Ontology);
on_disk!(EffectRecord for Effect: Introduces, Removes, Renames, Merges, Absorbs, Splits, Spawns,
    Moves, Obsoletes, Redirects, Revives);
