//! Which of a version's files says what.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Graph, Prefixes, Terms, Triple, Vocab, iri};

/// The modules of a version that is several files. Like prefixes, they are no part of its content.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Modules {
    /// The first is the one that imports the others.
    pub(crate) names: Vec<String>,
    /// The module that says most about each IRI.
    homes: BTreeMap<String, usize>,
    /// The module of each triple that is stated outside its subject's home, by its [`key`].
    away: BTreeMap<String, usize>,
}

/// A triple with a named subject, without the name of any blank node.
fn key(terms: &Terms, triple: &Triple) -> String {
    triple.map(|id| if terms.is_blank(id) { "[]" } else { terms.text(id) }).join(" ")
}

impl Modules {
    /// Whether a module is one of those that a user named, in full or by the end of its name. With
    /// none named, all are.
    pub(crate) fn is_among(module: Option<&str>, wanted: &[String]) -> bool {
        let is_named = |module: &str, name: &str| {
            let last = iri::last_part(module);
            module == name || last == name || last.split('.').next() == name.split('.').next()
        };
        wanted.is_empty()
            || module.is_none_or(|module| wanted.iter().any(|name| is_named(module, name)))
    }

    pub(crate) fn home(&self, iri: &str) -> Option<&str> {
        self.names.get(*self.homes.get(iri)?).map(String::as_str)
    }

    pub(crate) fn of_triple(&self, terms: &Terms, triple: &Triple) -> Option<&str> {
        let away = self.away.get(&key(terms, triple)).and_then(|&module| self.names.get(module));
        away.map(String::as_str).or_else(|| self.home(terms.iri(triple[0])))
    }
}

impl Graph {
    /// One graph of several named modules. What two of them both say is there once.
    pub(crate) fn of_modules(parts: &[(String, Self)]) -> Self {
        let mut modules = Modules {
            names: parts.iter().map(|(name, _)| name.clone()).collect(),
            ..Modules::default()
        };
        let mut weights: BTreeMap<&str, (bool, usize)> = BTreeMap::new();
        let mut prefixes = Prefixes::new();
        for (module, (_, graph)) in parts.iter().enumerate().rev() {
            let terms = graph.terms();
            prefixes.extend(graph.prefixes.clone());
            for subject in graph.subjects() {
                let weight = (
                    graph.values(subject, Vocab::Type).next().is_some(),
                    graph.about(subject).len(),
                );
                if weights.get(terms.iri(subject)).is_none_or(|known| weight >= *known) {
                    weights.insert(terms.iri(subject), weight);
                    modules.homes.insert(terms.iri(subject).to_owned(), module);
                }
            }
        }
        for (module, (_, graph)) in parts.iter().enumerate() {
            let visitors = graph
                .subjects()
                .filter(|&subject| modules.homes.get(graph.terms().iri(subject)) != Some(&module));
            let stated = visitors
                .flat_map(|subject| graph.about(subject))
                .filter(|triple| triple[1] != graph.terms().id(Vocab::Type));
            modules.away.extend(
                stated.map(|triple| (key(graph.terms(), triple), module)).collect::<Vec<_>>(),
            );
        }
        Self { modules: Some(modules.into()), prefixes, ..Self::union(parts) }
    }

    /// Blank nodes are named after their content, so equal names are equal structures.
    fn union(parts: &[(String, Self)]) -> Self {
        let (first, second) = match parts {
            [] => return Self::empty(),
            [(_, only)] => return only.clone(),
            _ => parts.split_at(parts.len() / 2),
        };
        let (first, second) = Self::align(&Self::union(first), &Self::union(second));
        let mut triples = [first.triples(), second.triples()].concat();
        // This sort merges the two runs as they are.
        triples.sort();
        triples.dedup();
        Self::new(first.terms, triples, Prefixes::new())
    }
}
