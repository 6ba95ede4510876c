//! The terms of a step as its files know them: what they are called, and whose they are.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use crate::change::wording::{Names, Style};
use crate::change::{Change, Family, Language, Origin, Severity};
use crate::detect::Diff;
use crate::graph::{Prefixes, iri};

/// Words changes with the prefixes of the two files. A change's own `summary` has none, because it
/// must be the same in every syntax.
pub(crate) struct Glossary<'a> {
    diff: &'a Diff,
    languages: &'a [String],
    prefixes: Prefixes,
    /// The IRIs that went, and whose local name another that went has too.
    namesakes: OnceLock<HashSet<String>>,
}

impl<'a> Glossary<'a> {
    pub(crate) fn new(diff: &'a Diff, languages: &'a [String]) -> Self {
        // Where the two files give one prefix to different namespaces, the new file wins.
        let mut prefixes = diff.old.graph.prefixes.clone();
        prefixes.extend(diff.new.graph.prefixes.clone());
        prefixes.retain(|prefix, _| !is_generated(prefix));
        Self { diff, languages, prefixes, namesakes: OnceLock::new() }
    }

    pub(crate) fn name(&self, iri: &str, style: Style) -> String {
        self.with_names(|names| names.name(iri, style))
    }

    pub(crate) fn sentence(&self, change: &Change) -> String {
        let known = Language::built_in().find(&change.type_name);
        // A user's own language may word a type in its own way. And an id that was taken over has
        // two labels, of which the summary has the right one.
        let is_taken_over =
            change.subjects().any(|iri| change.removes(iri) && self.diff.new.find(iri).is_some());
        match known.filter(|_| change.origin != Origin::Log && !is_taken_over) {
            Some(known) => {
                self.with_names(|names| names.sentence(&known.wording, &change.arguments))
            }
            None => change.summary.clone(),
        }
    }

    /// Whether a change is about borrowed terms alone. One that puts a borrowed term in an axiom
    /// with an own one is not, since it may change what the own term means.
    pub(crate) fn is_borrowed(&self, change: &Change) -> bool {
        let is_own = |iri: &str| iri.is_empty() || self.diff.is_own(iri);
        if change.is_in(Family::Header) || change.subjects().any(is_own) {
            return false;
        }
        let is_logical = change.effect.is_none() && change.severity < Severity::Editorial;
        !(is_logical && change.arguments.mentions().any(is_own))
    }

    fn with_names(&self, write: impl FnOnce(Names<'_>) -> String) -> String {
        write(Names {
            labels: &|iri| self.diff.label(iri, self.languages),
            prefixes: &self.prefixes,
            is_own: &|iri| self.diff.is_own(iri),
            has_namesake: &|iri| self.namesakes.get_or_init(|| namesakes(self.diff)).contains(iri),
        })
    }
}

fn namesakes(diff @ Diff { old, new, .. }: &Diff) -> HashSet<String> {
    let mut by_name: HashMap<&str, Vec<&str>> = HashMap::default();
    for id in old.graph.subjects().filter(|&id| old.roles(id).is_term() && !new.has(id)) {
        let iri = diff.terms().iri(id);
        by_name.entry(iri::local_name(iri)).or_default().push(iri);
    }
    by_name.into_values().filter(|all| all.len() > 1).flatten().map(str::to_owned).collect()
}

/// Whether a tool made the prefix up, as with `ns1` and `j.0`. It would tell a reader nothing.
fn is_generated(prefix: &str) -> bool {
    let stem = prefix.trim_end_matches(|last: char| last.is_ascii_digit());
    stem != prefix && ["ns", "j.", "n"].contains(&stem)
}
