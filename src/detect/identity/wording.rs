//! A term's label and definitions, to tell cheaply where they stand in each version.

use std::borrow::Cow;

use foldhash::HashSet;

use super::names;
use super::profile::{Profile, hash};
use crate::graph::{Id, Sides};
use crate::model::{AxiomKind, Expr, Model, lexicon};

/// A definition with fewer words says too little to tell where a term went.
pub(super) const WORDS_IN_DEFINITION: usize = 4;
/// Definitions that are less alike share no more than any two of one field might.
const RELATED: f64 = 0.25;
/// Words that any definition may have, besides the short ones.
const COMMON: [&str; 9] = ["that", "which", "with", "from", "into", "this", "some", "such", "have"];

pub(super) struct Wording {
    pub(super) labels: Vec<u64>,
    pub(super) definitions: Vec<u64>,
}

impl Wording {
    pub(super) fn of(model: &Model, id: Id) -> Self {
        let is_telling =
            |text: &Cow<'_, str>| text.split_whitespace().nth(WORDS_IN_DEFINITION - 1).is_some();
        let definitions =
            definitions(model, id).into_iter().filter(is_telling).map(|text| key(&text));
        let labels =
            lexicon::labels(&model.graph, id).map(|it| key(names::without_prefix(&it.text)));
        Self { labels: labels.collect(), definitions: definitions.collect() }
    }

    pub(super) fn shares_a_definition(&self, other: &Self) -> bool {
        self.definitions.iter().any(|definition| other.definitions.contains(definition))
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = u64> {
        self.labels.iter().chain(&self.definitions).copied()
    }

    /// Whether both have labels, and none is the same.
    pub(super) fn differs_in_label(&self, other: &Self) -> bool {
        !self.labels.is_empty()
            && !other.labels.is_empty()
            && !self.labels.iter().any(|label| other.labels.contains(label))
    }
}

/// A term's definitions or, if it has none, its comments, in which many ontologies define terms.
fn definitions(model: &Model, id: Id) -> Vec<Cow<'_, str>> {
    let terms = model.terms();
    let of_kind = |kind: AxiomKind| -> Vec<Cow<'_, str>> {
        let texts = model.graph.about(id).iter().filter(|&&[_, predicate, object]| {
            terms.is_literal(object)
                && AxiomKind::of_predicate(terms, predicate, &Expr::Term(object)) == Some(kind)
        });
        texts.filter_map(|triple| Some(terms.literal(triple[2])?.text)).collect()
    };
    let definitions = of_kind(AxiomKind::Definition);
    if definitions.is_empty() { of_kind(AxiomKind::Comment) } else { definitions }
}

/// The share of their longer words that two terms' definitions have in common. None unless both
/// are defined.
pub(super) fn likeness_of_definitions(terms: Sides<(&Model, Id)>) -> Option<f64> {
    let Sides { old, new } = Sides::from_fn(|side| -> HashSet<u64> {
        let (model, id) = terms[side];
        let words = definitions(model, id).into_iter().flat_map(|text| names::words(&text));
        let telling = words.filter(|word| word.len() >= 4 && !COMMON.contains(&word.as_str()));
        telling.map(|word| hash(names::stem(&word))).collect()
    });
    let shared = old.intersection(&new).count();
    (!old.is_empty() && !new.is_empty())
        .then(|| 2.0 * shared as f64 / (old.len() + new.len()) as f64)
}

/// Whether two terms are both labelled and defined, and in neither respect alike.
pub(crate) fn are_unrelated(terms: Sides<(&Model, Id)>) -> bool {
    let profile = |(model, id)| Profile::of(model, id);
    likeness_of_definitions(terms).is_some_and(|likeness| likeness < RELATED)
        && profile(terms.old).has_unrelated_labels(&profile(terms.new))
}

/// The key of the label that a term is shown by.
pub(super) fn label_key(model: &Model, id: Id) -> Option<u64> {
    lexicon::label(&model.graph, id, &[]).map(|label| key(names::without_prefix(&label)))
}

/// A hash that ignores case, spaces and the punctuation that only joins words.
pub(super) fn key(text: &str) -> u64 {
    hash(&names::letters(text).collect::<String>())
}
