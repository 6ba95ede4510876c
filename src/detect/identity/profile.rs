//! What a version says about a term in words, in a form that can be compared.

use xxhash_rust::xxh3::xxh3_64;

use super::names::{Words, split_code, stem, words};
use crate::graph::{Id, Vocab, iri};
use crate::model::{AxiomKind, Expr, Model, lexicon};

/// An annotation with fewer words is a date, an author's name or the like, which many terms share.
const MIN_WORDS_IN_NOTE: usize = 8;
/// Only so many names of a term are compared.
const MAX_NAMES: usize = 8;

#[derive(Default)]
pub(super) struct Profile {
    /// A code that leads the local name, such as `E22`, and any stated identifiers.
    pub(super) codes: Vec<String>,
    /// The local name. It is empty if that is a mere number.
    pub(super) name: Words,
    pub(super) labels: Vec<Words>,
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

impl Profile {
    pub(super) fn of(model: &Model, id: Id) -> Self {
        let terms = model.terms();
        let (code, name) = split_code(iri::local_name(terms.iri(id)));
        let is_opaque = iri::is_opaque(terms.iri(id)) && code.is_none();
        let labels =
            lexicon::labels(&model.graph, id).map(|label| words(split_code(&label.text).1));
        let mut profile = Self {
            is_opaque,
            codes: Vec::from_iter(code.map(str::to_owned)),
            name: if is_opaque { Words::new() } else { words(name) },
            labels: labels.filter(|label| !label.is_empty()).collect(),
            ..Self::default()
        };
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
                    profile.add_text(&words(&literal.text));
                }
                _ => {
                    let note = words(&literal.text);
                    if note.len() >= MIN_WORDS_IN_NOTE {
                        profile.add_text(&note);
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

    fn add_text(&mut self, text: &[String]) {
        self.texts.push(hash(&text.join(" ")));
        self.words.extend(text.iter().map(|word| hash(stem(word))));
    }

    /// The local name and each label.
    pub(super) fn names(&self) -> impl Iterator<Item = &Words> {
        let all = [&self.name].into_iter().chain(&self.labels);
        all.filter(|words| !words.is_empty()).take(MAX_NAMES)
    }
}
