//! The names of terms: choosing a label, and finding a term by what someone calls it.

use std::borrow::Cow;

use foldhash::HashMap;

use super::{Model, skos_xl};
use crate::graph::{Graph, Id, Literal, Prefixes, Vocab, iri};

/// A term's labels, the preferred ones first.
pub(crate) fn labels(graph: &Graph, id: Id) -> impl Iterator<Item = Literal<'_>> {
    let preferred =
        graph.values(id, Vocab::PrefLabel).chain(skos_xl::texts(graph, id, Vocab::XlPrefLabel));
    preferred
        .chain(graph.values(id, Vocab::Label))
        .filter_map(|label| graph.terms().literal(label))
        .filter(|label| !label.text.trim().is_empty())
}

/// How well a label's language suits someone who reads `wanted`, in order. Less is better.
pub(crate) fn rank(language: Option<&str>, wanted: &[String]) -> usize {
    fn primary(tag: &str) -> &str {
        tag.split('-').next().unwrap_or(tag)
    }
    let wish = language.and_then(|language| {
        let index = wanted.iter().position(|wanted| primary(wanted) == primary(language))?;
        Some(2 * index + usize::from(wanted[index] != language))
    });
    wish.unwrap_or(match language {
        Some("en") => 1000,
        None => 1001,
        Some(other) if primary(other) == "en" => 1002,
        Some(_) => 1003,
    })
}

pub(crate) fn label<'a>(graph: &'a Graph, id: Id, wanted: &[String]) -> Option<Cow<'a, str>> {
    labels(graph, id).min_by_key(|label| rank(label.language, wanted)).map(|label| label.text)
}

/// The language tags in a list such as `de, en;q=0.5`, the most wanted first.
pub(crate) fn languages(list: &str) -> Vec<String> {
    let mut tags: Vec<(f32, String)> = (list.split(',').take(16))
        .map(|item| {
            item.split_once(";q=")
                .map_or((1.0, item), |(tag, weight)| (weight.trim().parse().unwrap_or(0.0), tag))
        })
        .map(|(weight, tag)| (weight, tag.trim().to_lowercase().replace('_', "-")))
        .filter(|(weight, tag)| *weight > 0.0 && !tag.is_empty() && tag != "*")
        .collect();
    tags.sort_by(|a, b| b.0.total_cmp(&a.0));
    tags.into_iter().map(|(_, tag)| tag).collect()
}

/// A name as it is looked up: in lower case, with spaces for underscores.
pub(crate) fn fold(name: &str) -> String {
    name.to_lowercase()
        .split(|next: char| next == '_' || next.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

/// A name without its case, spaces and punctuation.
pub(crate) fn squeeze(name: &str) -> String {
    name.chars().filter(|next| next.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The IRIs that a name could stand for as it is written: in full, or as a CURIE.
pub(crate) fn readings(name: &str, prefixes: &[&Prefixes]) -> Vec<String> {
    let name = name.trim().trim_start_matches('<').trim_end_matches('>');
    let declared = prefixes.iter().filter_map(|prefixes| iri::expand(name, prefixes));
    let full = name.contains(':').then(|| iri::mend(name).into_owned());
    declared
        .chain(iri::expand(name, &Prefixes::new()))
        .chain(full)
        .chain(iri::expand_obo(name))
        .collect()
}

/// Finds the terms of one version by name.
pub(crate) struct Lexicon<'a> {
    model: &'a Model,
    by_name: HashMap<String, Vec<Id>>,
    by_label: HashMap<String, Vec<Id>>,
}

impl<'a> Lexicon<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        let mut lexicon = Self { model, by_name: HashMap::default(), by_label: HashMap::default() };
        for id in model.terms().iris().filter(|&id| lexicon_holds(model, id)) {
            lexicon
                .by_name
                .entry(fold(iri::local_name(model.terms().iri(id))))
                .or_default()
                .push(id);
            for label in labels(&model.graph, id) {
                lexicon.by_label.entry(fold(&label.text)).or_default().push(id);
            }
        }
        lexicon
    }

    /// The best matches for an IRI, CURIE, local name or label.
    pub(crate) fn find(&self, name: &str) -> Vec<Id> {
        let (model, terms) = (self.model, self.model.terms());
        let written = readings(name, &[&model.graph.prefixes])
            .into_iter()
            .filter_map(|iri| terms.find_iri(&iri));
        if let Some(id) = written.into_iter().find(|&id| lexicon_holds(model, id)) {
            return vec![id];
        }
        let local = name
            .split_once(':')
            .filter(|_| !iri::is_absolute(name))
            .map_or(name, |(_, local)| local);
        let mut found = self
            .by_name
            .get(&fold(local))
            .or(self.by_label.get(&fold(name)))
            .cloned()
            .unwrap_or_default();
        found.dedup();
        narrow(&mut found, |&id| iri::local_name(terms.iri(id)) == local);
        narrow(&mut found, |&id| model.has(id));
        found
    }
}

fn lexicon_holds(model: &Model, id: Id) -> bool {
    model.uses(id) || !model.graph.about(id).is_empty()
}

/// Keeps those that pass, if any do.
pub(crate) fn narrow<T>(items: &mut Vec<T>, passes: impl Fn(&T) -> bool) {
    if items.iter().any(&passes) {
        items.retain(passes);
    }
}
