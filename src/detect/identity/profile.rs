//! What a version says about a term in words, in a form that can be compared.

use foldhash::{HashMap, HashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::names::{Words, split_code, stem, words};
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

#[derive(Default)]
pub(super) struct Profile {
    /// A code that leads the local name, such as `E22`, and any stated identifiers.
    pub(super) codes: Vec<String>,
    /// The local name. It is empty if that is a mere number.
    pub(super) name: Words,
    pub(super) labels: Vec<Words>,
    /// The further labels in a language that already has one which spells the local name.
    pub(super) aliases: Vec<Words>,
    pub(super) synonyms: Vec<Words>,
    /// A hash of each definition, comment and longer note.
    pub(super) texts: Vec<u64>,
    /// The hashes of the stems of all words in those texts, sorted.
    pub(super) words: Vec<u64>,
    /// Whether the local name is a mere number, such as `GO_0000040`.
    pub(super) is_opaque: bool,
}

pub(super) fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

pub(super) fn hash_of_text(words: &[String]) -> u64 {
    hash(&words.join(" "))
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
            let Profile { texts, words, .. } = Profile::of(old, id, &HashSet::default());
            background.boilerplate.extend(texts.into_iter().filter(|&text| !seen.insert(text)));
            words.into_iter().for_each(|word| *background.words.entry(word).or_default() += 1);
        }
        background
    }
}

impl Profile {
    /// Texts whose hash is in `boilerplate` are left out.
    pub(super) fn of(model: &Model, id: Id, boilerplate: &HashSet<u64>) -> Self {
        let terms = model.terms();
        let (code, name) = split_code(iri::local_name(terms.iri(id)));
        let is_opaque = iri::is_opaque(terms.iri(id)) && code.is_none();

        let mut profile = Self {
            is_opaque,
            codes: Vec::from_iter(code.map(str::to_owned)),
            name: if is_opaque { Words::new() } else { words(name) },
            ..Self::default()
        };
        profile.add_labels(model, id);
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
        let labels = lexicon::labels(&model.graph, id);
        let labels: Vec<_> =
            labels.map(|label| (label.language, words(split_code(&label.text).1))).collect();
        let languages_of_name: Vec<_> =
            labels.iter().filter(|label| label.1 == self.name).map(|label| label.0).collect();
        for (language, label) in labels.into_iter().filter(|(_, label)| !label.is_empty()) {
            let is_alias = label != self.name && languages_of_name.contains(&language);
            if is_alias { &mut self.aliases } else { &mut self.labels }.push(label);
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
}
