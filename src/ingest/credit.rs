//! Which commits of a branch made each change of its merge.
//!
//! Each commit comes with the triples that it added and deleted. Say that one commit adds a class
//! with a definition, a second mends that definition, and a third removes an old synonym. The new
//! class goes to the first, which added the triple that declares it. Its definition goes to the
//! second, which added the text that was merged. The removal goes to the third.

use xxhash_rust::xxh3::xxh3_64;

use crate::change::{Change, Effect};
use crate::detect::Diff;
use crate::graph::{Side, Terms, Triple, Vocab};
use crate::store::Contribution;

/// The hash by which a [`Contribution`] gives a triple.
pub(super) fn triple_key(terms: &Terms, triple: &Triple) -> u64 {
    xxh3_64(terms.line(triple).as_bytes())
}

/// The hashes by which a [`Contribution`] gives the words of some text.
pub(super) fn word_keys(text: &str) -> impl DoubleEndedIterator<Item = u64> {
    let words = text.split(|next: char| !next.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| xxh3_64(word.as_bytes()))
}

/// Notes in each change the commits that may have made it. One that none accounts for, such as the
/// resolution of a conflict, gets none.
pub(super) fn assign(diff: &mut Diff, contributions: &[Contribution]) {
    if contributions.is_empty() {
        return;
    }
    let terms = diff.new.terms();
    for (change, delta) in diff.changes.iter_mut().zip(&diff.deltas) {
        let added = delta.added.iter().map(|triple| (Side::New, triple));
        let deleted = delta.deleted.iter().map(|triple| (Side::Old, triple));
        let edits: Vec<TripleEdit> = added
            .chain(deleted)
            .map(|(side, triple)| TripleEdit::new(change, terms, side, triple))
            .collect();
        change.made_by = makers(change, &edits, contributions);
    }
}

/// How much a triple says about who made its change. The most telling sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// It declares or deprecates the term, in a change that begins, ends or obsoletes that.
    Status,
    Addition,
    Deletion,
    /// It is part of a blank-node structure, which several terms may share.
    Structure,
}

/// A triple that a change adds or deletes.
struct TripleEdit {
    side: Side,
    key: u64,
    weight: Weight,
}

impl TripleEdit {
    fn new(change: &Change, terms: &Terms, side: Side, triple: &Triple) -> Self {
        let [subject, predicate, _] = *triple;
        let gives_status = match change.effect {
            None | Some(Effect::Redirects) => false,
            Some(Effect::Obsoletes | Effect::Revives) => predicate == terms.id(Vocab::Deprecated),
            Some(_) => predicate == terms.id(Vocab::Type),
        };
        let weight = match side {
            _ if terms.is_blank(subject) => Weight::Structure,
            _ if gives_status => Weight::Status,
            Side::New => Weight::Addition,
            Side::Old => Weight::Deletion,
        };
        Self { side, key: triple_key(terms, triple), weight }
    }

    /// The commit that first wrote an added triple, or that last took a deleted one out.
    fn maker(&self, contributions: &[Contribution]) -> Option<usize> {
        let made_it = |contribution: &Contribution| match contribution {
            Contribution::Everything => true,
            Contribution::Triples { added, deleted } => {
                self.side.pick(deleted, added).contains(&self.key)
            }
            Contribution::Words(_) | Contribution::Unknown => false,
        };
        match self.side {
            Side::New => contributions.iter().position(made_it),
            Side::Old => contributions.iter().rposition(made_it),
        }
    }
}

/// The commits behind the most telling triples of a change.
fn makers(change: &Change, edits: &[TripleEdit], contributions: &[Contribution]) -> Vec<usize> {
    let weight = edits.iter().map(|edit| edit.weight).min();
    let telling = edits.iter().filter(|edit| Some(edit.weight) == weight);
    let found: Vec<Option<usize>> = telling.map(|edit| edit.maker(contributions)).collect();
    let mut makers: Vec<usize> = found.iter().flatten().copied().collect();
    if makers.len() < found.len() {
        makers.extend(unparsed_suspects(change, contributions));
    }
    makers.sort_unstable();
    makers.dedup();
    makers
}

/// The commits whose triples are unknown, and whose edits name the term of a change.
fn unparsed_suspects(change: &Change, contributions: &[Contribution]) -> Vec<usize> {
    // Whatever the syntax, a term is written with the last word of its IRI.
    let name = word_keys(&change.about).next_back().unwrap_or_default();
    let names_term = |&index: &usize| match &contributions[index] {
        Contribution::Words(words) => words.contains(&name),
        _ => false,
    };
    (0..contributions.len()).filter(names_term).collect()
}
