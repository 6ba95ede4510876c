//! What a version says about a term in words, in a form that can be compared.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::names::{self, Words, split_code, stem, without_prefix, words};
use crate::graph::{Id, Vocab, iri};
use crate::model::{AxiomKind, Expr, Model, lexicon};

/// An annotation with fewer words is a date, an author's name or the like, which many terms share.
const MIN_WORDS_IN_NOTE: usize = 8;
/// What people write where a definition is still missing.
const PLACEHOLDERS: [&str; 8] = [
    "to do",
    "n a",
    "no definition",
    "no description",
    "to be defined",
    "to be done",
    "definition needed",
    "needs definition",
];
/// So many surviving terms are read to learn what is usual in an ontology's texts.
const SAMPLE: usize = 600;
/// Only so many names of a term are compared.
const MAX_NAMES: usize = 8;
/// Names that are less alike share no more than any two might.
const RELATED: f64 = 0.35;

#[derive(Default)]
pub(super) struct Profile {
    /// A code that leads the local name, such as `E22`, and any stated identifiers.
    pub(super) codes: Vec<String>,
    /// The local name. It is empty if that is a mere number.
    pub(super) name: Words,
    pub(super) labels: Vec<Words>,
    /// The further labels in a language that already has one which spells the local name.
    pub(super) aliases: Vec<Words>,
    /// Each label that ends in a gloss, without it: `bank` for "bank (of a river)".
    unglossed: Vec<Words>,
    pub(super) synonyms: Vec<Words>,
    /// The names that its notes say it had.
    pub(super) former_names: Vec<Words>,
    /// The name with that of its class or domain before or after it: `knot kind reef` for the
    /// individual `reef` of the class `KnotKind`.
    pub(super) qualified: Vec<Words>,
    /// A hash of each definition, comment and longer note.
    pub(super) texts: Vec<u64>,
    /// The hashes of the stems of all words in those texts, sorted.
    pub(super) words: Vec<u64>,
    /// Whether the local name is a mere number, such as `GO_0000040`.
    pub(super) is_opaque: bool,
    pub(super) is_obsolete: bool,
    /// Whether the values of a property are literals, if it is declared either way.
    pub(super) takes_literals: Option<bool>,
}

pub(super) fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

pub(super) fn hash_of_text(words: &[String]) -> u64 {
    hash(&words.join(" "))
}

fn takes_literals(model: &Model, property: Id) -> Option<bool> {
    let is = |kind: Vocab| model.graph.says(property, Vocab::Type, kind);
    let takes_literals = is(Vocab::DatatypeProperty);
    (takes_literals != is(Vocab::ObjectProperty)).then_some(takes_literals)
}

/// What is usual in the texts of an ontology, and so says little about any one term.
#[derive(Default)]
pub(super) struct Background {
    /// The hashes of the texts that several terms have.
    pub(super) boilerplate: HashSet<u64>,
    /// How many of the sampled terms have each word.
    pub(super) words: HashMap<u64, u32>,
}

impl Background {
    /// Reads an even sample of the old version's terms that the new one has too.
    pub(super) fn of(old: &Model, new: &Model) -> Self {
        let survivors = old.graph.subjects().filter(|&id| old.roles(id).is_term() && new.has(id));
        let survivors: Vec<Id> = survivors.collect();
        let (mut background, mut seen) = (Self::default(), HashSet::default());
        for &id in survivors.iter().step_by(survivors.len().div_ceil(SAMPLE).max(1)) {
            let Profile { texts, words, .. } = Profile::of(old, id);
            background.boilerplate.extend(texts.into_iter().filter(|&text| !seen.insert(text)));
            words.into_iter().for_each(|word| *background.words.entry(word).or_default() += 1);
        }
        background
    }
}

impl Profile {
    pub(super) fn of(model: &Model, id: Id) -> Self {
        Self::without(model, id, &HashSet::default())
    }

    /// Texts whose hash is in `boilerplate` are left out.
    pub(super) fn without(model: &Model, id: Id, boilerplate: &HashSet<u64>) -> Self {
        let terms = model.terms();
        let (code, name) = split_code(iri::local_name(terms.iri(id)));
        let is_opaque = iri::is_opaque(terms.iri(id)) && code.is_none();

        let mut profile = Self {
            is_opaque,
            is_obsolete: model.roles(id).is_obsolete(),
            takes_literals: takes_literals(model, id),
            codes: Vec::from_iter(code.map(str::to_owned)),
            name: if is_opaque { Words::new() } else { words(name) },
            ..Self::default()
        };
        profile.add_labels(model, id);
        profile.add_qualified_names(model, id);
        profile.add_former_names(model, id);
        for &[_, predicate, object] in model.graph.about(id) {
            let Some(literal) = terms.literal(object) else { continue };
            let kind = AxiomKind::of_predicate(terms, predicate, &Expr::Term(object));
            match (terms.vocab(predicate), kind) {
                (Some(Vocab::Notation | Vocab::Identifier | Vocab::DcIdentifier), _) => {
                    profile.codes.push(literal.text.trim().to_owned());
                }
                (_, Some(AxiomKind::Label)) => {}
                (_, Some(AxiomKind::Synonym)) => profile.synonyms.push(words(&literal.text)),
                (_, Some(AxiomKind::Definition | AxiomKind::Comment)) => {
                    profile.add_text(&words(&literal.text), boilerplate);
                }
                _ => {
                    let note = words(&literal.text);
                    if note.len() >= MIN_WORDS_IN_NOTE {
                        profile.add_text(&note, boilerplate);
                    }
                }
            }
        }
        profile.words.sort_unstable();
        profile.words.dedup();
        profile.codes.sort_unstable();
        profile.codes.dedup();
        profile
    }

    fn add_labels(&mut self, model: &Model, id: Id) {
        for label in lexicon::labels(&model.graph, id) {
            let glossed = label.text.strip_suffix(')').and_then(|text| text.rsplit_once(" ("));
            self.unglossed.extend(glossed.map(|(name, _)| words(name)));
        }
        let labels = lexicon::labels(&model.graph, id);
        let labels: Vec<_> = labels
            .map(|label| (label.language, words(split_code(without_prefix(&label.text)).1)))
            .collect();
        let languages_of_name: Vec<_> =
            labels.iter().filter(|label| label.1 == self.name).map(|label| label.0).collect();
        for (language, label) in labels.into_iter().filter(|(_, label)| !label.is_empty()) {
            let is_alias = label != self.name && languages_of_name.contains(&language);
            if is_alias { &mut self.aliases } else { &mut self.labels }.push(label);
        }
    }

    /// A change note is often a node, with the text and a date.
    fn add_former_names(&mut self, model: &Model, id: Id) {
        let (graph, terms) = (&model.graph, model.terms());
        for &[_, predicate, object] in graph.about(id) {
            let is_node = terms.is_blank(object) && !iri::is_reserved(terms.iri(predicate));
            let parts = if is_node { graph.about(object) } else { &[] };
            let notes = parts.iter().map(|triple| triple[2]).chain([object]);
            let notes = notes.filter_map(|note| terms.literal(note));
            self.former_names.extend(notes.filter_map(|note| names::former_name(&note.text)));
        }
    }

    fn add_qualified_names(&mut self, model: &Model, id: Id) {
        let (graph, terms) = (&model.graph, model.terms());
        let classes = graph.values(id, Vocab::Type).chain(graph.values(id, Vocab::Domain));
        let classes = classes.filter(|&class| terms.is_iri(class) && terms.vocab(class).is_none());
        let Some(name) = self.names().next().cloned() else { return };
        for class in classes.take(MAX_NAMES) {
            let class = match lexicon::label(graph, class, &[]) {
                Some(label) if iri::is_opaque(terms.iri(class)) => words(&label),
                _ => words(iri::local_name(terms.iri(class))),
            };
            self.qualified.extend([[&class[..], &name].concat(), [&name[..], &class].concat()]);
        }
    }

    fn add_text(&mut self, text: &[String], boilerplate: &HashSet<u64>) {
        let whole = hash_of_text(text);
        let is_placeholder =
            text.len() < 2 || PLACEHOLDERS.iter().any(|known| hash(known) == whole);
        if is_placeholder || boilerplate.contains(&whole) || self.texts.contains(&whole) {
            return;
        }
        self.texts.push(whole);
        self.words.extend(text.iter().map(|word| hash(stem(word))));
    }

    /// The local name, each label and each alias.
    pub(super) fn names(&self) -> impl Iterator<Item = &Words> {
        let all = [&self.name].into_iter().chain(&self.labels).chain(&self.aliases);
        all.filter(|words| !words.is_empty()).take(MAX_NAMES)
    }

    /// Each of its names with each of the other's.
    pub(super) fn pairs_of_names<'a>(
        &'a self,
        other: &'a Self,
    ) -> impl Iterator<Item = (&'a Words, &'a Words)> {
        // Two glosses are there to tell their terms apart, so then neither is left out.
        let is_one_glossed = self.unglossed.is_empty() || other.unglossed.is_empty();
        let names = move |of: &'a Self| {
            of.names().chain(of.unglossed.iter().take(MAX_NAMES).filter(move |_| is_one_glossed))
        };
        names(self).flat_map(move |own| names(other).map(move |others| (own, others)))
    }

    pub(super) fn shares_a_name(&self, other: &Self) -> bool {
        self.pairs_of_names(other).any(|(own, others)| own == others)
    }

    pub(super) fn shares_a_text(&self, other: &Self) -> bool {
        self.texts.iter().any(|text| other.texts.contains(text))
    }

    /// How alike the closest two names are, from 0 to 1.
    pub(super) fn likeness_of_names(&self, other: &Self) -> f64 {
        self.pairs_of_names(other).map(|(a, b)| names::likeness(a, b)).fold(0.0, f64::max)
    }

    /// Whether neither is called anything like the other, not even by a synonym.
    pub(super) fn has_unrelated_labels(&self, other: &Self) -> bool {
        let is_like_any = |label: &Words, of: &Self| {
            let mut known = of.labels.iter().chain(&of.aliases).chain(&of.synonyms);
            known.any(|name| names::likeness(label, name) >= RELATED)
        };
        let is_known_to = |one: &Self, of: &Self| {
            one.labels.is_empty() || one.labels.iter().take(MAX_NAMES).any(|l| is_like_any(l, of))
        };
        !is_known_to(self, other) && !is_known_to(other, self)
    }

    /// Whether one is an object property, and the other a datatype property.
    pub(super) fn differs_in_values(&self, other: &Self) -> bool {
        self.takes_literals.zip(other.takes_literals).is_some_and(|(own, others)| own != others)
    }
}
