//! Decides which term of the old version is which term of the new.
//!
//! A term that is in both versions under one IRI needs no matching. The others have *vanished* or
//! *appeared*, and are *unmatched* until some source accounts for them. The sources are heard from
//! the most to the least trusted, and each decides only about terms that are still unmatched:
//!
//! 1. [`stated`]: the user's log, and then the user's hints.
//! 2. [`namespaces`]: many terms that keep their local names under another namespace.
//! 3. [`declared`]: what the ontology says, as with `alt_id` or `dcterms:replaces`.
//! 4. [`reused`]: ids whose labels and definitions have moved to other ids.
//! 5. [`inferred`]: how alike the terms are, for renames and inverses.
//! 6. [`twins`]: a term of the same name that is there already, or that several old ones fit.
//! 7. [`merges`]: where a term's words and uses went, for merges and splits.
//!
//! A term that is still unmatched was deleted, and gets [`candidates`]. Only the ontology's own
//! terms are matched by inference. The result is an [`Identity`].

mod candidates;
mod codes;
mod declared;
mod direction;
mod doubts;
mod inferred;
mod links;
mod matcher;
mod merges;
mod names;
mod namespaces;
mod profile;
mod reused;
mod score;
mod stated;
mod table;
mod tuning;
mod twins;
mod uses;
mod wording;

use self::matcher::Matcher;
pub(super) use self::table::{Identity, Manner, Move, MoveId, Succession, SuccessionId};
pub use self::tuning::Tuning;
pub(crate) use self::wording::are_unrelated;
use super::difference::Difference;
use crate::changelog::{Hints, Logged};

pub(super) fn find(
    difference: &Difference<'_>,
    log: &[Logged],
    hints: Option<&Hints>,
    tuning: Tuning,
) -> Identity {
    let mut matcher = Matcher::new(difference);
    stated::by_log(&mut matcher, log);
    if let Some(hints) = hints {
        stated::by_hints(&mut matcher, hints);
    }
    namespaces::find_moves(&mut matcher, log);
    namespaces::find_ontology_rename(&mut matcher);
    declared::find_new_notations(&mut matcher);
    declared::find_merges(&mut matcher);
    declared::find_splits(&mut matcher);
    reused::find(&mut matcher);
    inferred::find(&mut matcher, tuning);
    inferred::find_followers_of_inverses(&mut matcher);
    // This comes last, because a term can be renamed and made obsolete in one step.
    declared::find_obsoletions(&mut matcher);
    candidates::suggest_for_obsolete(&mut matcher);
    matcher.finish()
}
