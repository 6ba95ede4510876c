//! What is known of a term that came or went, in a form that can be compared.

use xxhash_rust::xxh3::xxh3_64;

use crate::graph::{Id, Vocab, iri};
use crate::model::{AxiomKind, Expr, Model, Role, lexicon};

/// Words that naming conventions add and drop.
const FILLERS: [&str; 9] = ["has", "have", "had", "is", "are", "was", "a", "an", "the"];

/// Two names that differ in such a pair are siblings, however much else they share.
const OPPOSITES: [(&str, &str); 22] = [
    ("min", "max"),
    ("minimum", "maximum"),
    ("start", "end"),
    ("begin", "end"),
    ("from", "to"),
    ("first", "last"),
    ("before", "after"),
    ("left", "right"),
    ("upper", "lower"),
    ("high", "low"),
    ("input", "output"),
    ("source", "target"),
    ("positive", "negative"),
    ("male", "female"),
    ("birth", "death"),
    ("parent", "child"),
    ("sub", "super"),
    ("previous", "next"),
    ("internal", "external"),
    ("import", "export"),
    ("latitude", "longitude"),
    ("width", "height"),
];

#[derive(Default)]
pub(super) struct Profile {
    /// A leading code such as `E22`, or a stated identifier.
    pub(super) codes: Vec<String>,
    /// The words of the local name, unless it is opaque.
    pub(super) name: Vec<String>,
    /// The words of each label.
    pub(super) labels: Vec<Vec<String>>,
    pub(super) synonyms: Vec<Vec<String>>,
    /// A hash of each definition and comment.
    pub(super) texts: Vec<u64>,
    /// The sorted hashes of their words, and of the words of other notes.
    pub(super) words: Vec<u64>,
    /// Whether the IRI is a number, which no rewording would give a reason to change.
    pub(super) opaque: bool,
}

pub(super) fn hash(text: &str) -> u64 {
    xxh3_64(text.as_bytes())
}

impl Profile {
    pub(super) fn of(model: &Model, id: Id) -> Self {
        let terms = model.terms();
        let (local, opaque) = (iri::local_name(terms.iri(id)), iri::is_opaque(terms.iri(id)));
        let (code, name) = split_code(local);
        let mut profile = Self {
            opaque: opaque && code.is_none(),
            codes: Vec::from_iter(code.map(str::to_owned)),
            ..Self::default()
        };
        profile.name = if profile.opaque { Vec::new() } else { words(name) };
        profile.labels = lexicon::labels(&model.graph, id)
            .map(|label| words(split_code(&label.text).1))
            .collect();
        for &[_, predicate, object] in model.graph.about(id) {
            let Some(literal) = terms.literal(object) else { continue };
            let said = words(&literal.text);
            match AxiomKind::of_predicate(terms, predicate, &Expr::Term(object)) {
                _ if matches!(
                    terms.vocab(predicate),
                    Some(Vocab::Notation | Vocab::Identifier | Vocab::DcIdentifier)
                ) =>
                {
                    profile.codes.push(literal.text.trim().to_owned());
                }
                Some(AxiomKind::Synonym) => profile.synonyms.push(said),
                Some(AxiomKind::Label) => {}
                facet => {
                    // A date or an author's name is shared by many terms, and is no note.
                    let is_definition =
                        matches!(facet, Some(AxiomKind::Definition | AxiomKind::Comment));
                    profile
                        .texts
                        .extend((is_definition || said.len() >= 8).then(|| hash(&said.join(" "))));
                    profile.words.extend(
                        said.iter()
                            .filter(|_| is_definition || said.len() >= 8)
                            .map(|word| hash(stem(word))),
                    );
                }
            }
        }
        profile.labels.retain(|label| !label.is_empty());
        profile.words.sort_unstable();
        profile.words.dedup();
        profile.codes.sort_unstable();
        profile.codes.dedup();
        profile
    }

    /// The name and each label.
    pub(super) fn names(&self) -> impl Iterator<Item = &Vec<String>> {
        [&self.name].into_iter().chain(&self.labels).filter(|words| !words.is_empty()).take(8)
    }
}

/// What may be matched with what.
pub(super) fn family(model: &Model, id: Id) -> Option<Role> {
    model.roles(id).main()
}

/// A code such as `P14i` before the words of a name, and the rest.
fn split_code(name: &str) -> (Option<&str>, &str) {
    match name.split_once(['_', '.', ' ']) {
        Some((code, rest))
            if code.len() <= 8
                && code.starts_with(char::is_alphabetic)
                && code.contains(char::is_numeric)
                && rest.starts_with(char::is_alphabetic) =>
        {
            (Some(code), rest)
        }
        _ => (None, name),
    }
}

/// The words of a name or a text, in lower case. `unitSymbolHTML2` has four.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for run in text.split(|next: char| !next.is_alphanumeric()).filter(|run| !run.is_empty()) {
        let chars: Vec<(usize, char)> = run.char_indices().collect();
        let mut start = 0;
        for (index, &(at, this)) in chars.iter().enumerate().skip(1) {
            let (before, after) = (chars[index - 1].1, chars.get(index + 1).map(|next| next.1));
            let capital = this.is_uppercase()
                && (before.is_lowercase() || after.is_some_and(char::is_lowercase));
            if capital || this.is_numeric() != before.is_numeric() {
                words.push(run[std::mem::replace(&mut start, at)..at].to_lowercase());
            }
        }
        words.push(run[start..].to_lowercase());
    }
    words
}

/// A word without the commonest English endings.
pub(super) fn stem(word: &str) -> &str {
    let stripped =
        ["ing", "ly", "ed", "es", "s", "e"].iter().find_map(|ending| word.strip_suffix(ending));
    stripped.filter(|stem| stem.len() >= 3).unwrap_or(word)
}

/// How alike two names are, from 0 to 1.
pub(super) fn name_likeness(a: &[String], b: &[String]) -> f64 {
    if a.concat() == b.concat() {
        return 1.0;
    }
    let [a, b] = [a, b].map(|words| {
        words
            .iter()
            .map(String::as_str)
            .filter(|word| !FILLERS.contains(word))
            .take(16)
            .collect::<Vec<_>>()
    });
    let matched = |from: &[&str], to: &[&str]| -> f64 {
        from.iter().map(|x| to.iter().map(|y| word_likeness(x, y)).fold(0.0, f64::max)).sum()
    };
    0.95 * (matched(&a, &b) + matched(&b, &a)) / (a.len() + b.len()).max(1) as f64
}

fn word_likeness(a: &str, b: &str) -> f64 {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    match () {
        () if a == b => 1.0,
        () if short.len() < 3 || a.contains(char::is_numeric) || b.contains(char::is_numeric) => {
            0.0
        }
        () if stem(a) == stem(b) => 0.9,
        () if long.starts_with(short) => 0.7,
        () if short.len() >= 5 && long.len() <= 32 && strsim::osa_distance(a, b) == 1 => 0.85,
        () => 0.0,
    }
}

/// Whether one name is the inverse of the other, or each has a word whose opposite, or another number, the other has.
pub(super) fn are_opposed(a: &[String], b: &[String]) -> bool {
    let only = |words: &[String], others: &[String], word: &str| {
        words.iter().any(|w| stem(w) == stem(word)) && others.iter().all(|w| stem(w) != stem(word))
    };
    let numbered = |words: &[String], others: &[String]| {
        words.iter().any(|word| word.starts_with(char::is_numeric) && !others.contains(word))
    };
    // `partOf` and `hasPart`, or `ownedBy` and `owns`.
    let is_passive_of = |words: &[String], others: &[String]| match words {
        [.., head, last] if last == "of" || last == "by" => {
            !others.contains(last) && others.last().is_some_and(|other| stem(other) == stem(head))
        }
        _ => false,
    };
    is_passive_of(a, b)
        || is_passive_of(b, a)
        || (numbered(a, b) && numbered(b, a))
        || OPPOSITES
            .iter()
            .any(|(x, y)| (only(a, b, x) && only(b, a, y)) || (only(a, b, y) && only(b, a, x)))
}

/// The words that one name drops and that another adds, if they also have some in common.
pub(super) fn edit(old: &[String], new: &[String]) -> Option<[Vec<String>; 2]> {
    let [dropped, added] = [(old, new), (new, old)].map(|(these, those)| {
        these.iter().filter(|word| !those.contains(word)).cloned().collect::<Vec<_>>()
    });
    (dropped.len() < old.len() && dropped.len() + added.len() > 0).then_some([dropped, added])
}
