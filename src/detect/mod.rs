//! Finds the high-level changes between two versions.
//!
//! # Words
//!
//! - A *step* is a pair of an old and a new version.
//! - A *term* is a named class, property or individual, and its *role* says which. A version *has*
//!   the terms that it says something about, and *uses* those that it mentions. (`Terms` is the
//!   table of all IRIs, literals and blank nodes, as RDF uses that word. An `Id` indexes it.)
//! - A *log* is the user's list of the changes in a step. A *hint* is the user's word that two
//!   terms are one, or are not. Both are optional.
//!
//! # A worked example
//!
//! `Cat` is renamed to `Feline`, and its comment is reworded in the same step:
//!
//! ```text
//! old version                              new version
//! 1  Cat a owl:Class                       5  Feline a owl:Class
//! 2  Cat skos:definition "It purrs."       6  Feline skos:definition "It purrs."
//! 3  Cat rdfs:comment "Old."               7  Feline rdfs:comment "New."
//! 4  Kitten rdfs:subClassOf Cat            8  Kitten rdfs:subClassOf Feline
//! ```
//!
//! 1. **Difference** ([`difference`]). The triples that only one version has are grouped into
//!    statements. A statement is one axiom with all its blank nodes, so here it is one triple. A
//!    deleted or added statement is an *edit*. There are eight, and each must end up in exactly
//!    one change.
//! 2. **Identity** ([`identity`]) decides which old term is which new term. `Cat` vanished and
//!    `Feline` appeared. No log, hint or declaration links them, so they are scored. The same
//!    definition gives 3 points, and being the parent of `Kitten` gives 1. Both would give less if
//!    other unmatched terms shared them. A rename needs 3 points and no close rival, so the
//!    *succession* "Cat is renamed to Feline" is recorded.
//! 3. **Pairing** ([`pairing`]) reads each deleted statement with the new names. Now 1 says the
//!    same as 5, 2 as 6, and 4 as 8. These six edits only follow the rename, and are set aside for
//!    it. Edits 3 and 7 still differ, and both now count as being about `Feline`.
//! 4. **The log** ([`logged`]), if the user gave one, claims the edits that its operations
//!    describe. `Change_Comment(Feline, "Old.", "New.")` would claim 3 and 7 here.
//! 5. **The rules** ([`rules`]) explain what is left, and each makes *drafts* of changes. The
//!    succession becomes a `Rename_Class` with the six paired edits. Then each resource's remaining
//!    edits go through the rules in turn. The rule for annotations finds that `Feline` lost one
//!    comment and gained one, and makes a `Change_Comment` of 3 and 7.
//!    Last, [`severity`] judges each draft, by what follows from each version ([`crate::logic`]).
//! 6. **Finishing** ([`diff`]). Each draft gets the triples of its edits ([`deltas`]), its sentence
//!    ([`draft`]), its position ([`order`]) and its id. The result is "Renamed class Cat to Feline"
//!    and "Changed the comment of Feline from "Old." to "New."".
//!
//! `Diff::detect` runs these stages. A log is used at three more points: its names are resolved
//! before stage 1, its renames are the first source of stage 2, and in stage 6 an operation that
//! claimed nothing may adopt a change that the rules found. Terms that move between the files of a
//! version get their drafts from [`modules`], after stage 5.
//!
//! What a step does to the hierarchy that follows is worked out only when asked for ([`inferred`]).

mod deltas;
mod diff;
mod difference;
mod draft;
mod identity;
mod incidental;
mod inferred;
mod logged;
mod modules;
mod order;
mod pairing;
mod rules;
mod severity;
mod shapes;
mod step;

pub(crate) use diff::unused_hints;
pub use diff::{Diff, DiffOptions};
pub use identity::Tuning;
pub(crate) use identity::are_unrelated;
